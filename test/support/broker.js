import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import mqtt from "mqtt";
import { findTool, scratchFolder } from "./tools.js";
import { eventually } from "./wait.js";

export async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Mosquitto on loopback. It keeps nothing across a restart. */
export class Broker {
  #process;
  #client;
  /** The last payload on each topic since the broker started, and every message in order. */
  topics = new Map();
  messages = [];

  async start() {
    this.port ??= await freePort();
    this.url = `mqtt://127.0.0.1:${this.port}`;
    const config = path.join(scratchFolder(), "mosquitto.conf");
    fs.writeFileSync(config, `listener ${this.port} 127.0.0.1\nallow_anonymous true\n`);
    this.#process = spawn(findTool("mosquitto"), ["-c", config], { stdio: "ignore" });
    this.topics.clear();
    this.messages = [];
    this.#client = await eventually("the broker starts", () =>
      mqtt.connectAsync(this.url, { reconnectPeriod: 0 }, false).catch(() => false),
    );
    this.#client.on("error", () => {});
    this.#client.on("message", (topic, payload) => {
      this.topics.set(topic, String(payload));
      this.messages.push([topic, String(payload)]);
    });
    await this.#client.subscribeAsync("#");
    return this;
  }

  publish(topic, payload, retain = false) {
    return this.#client.publishAsync(topic, payload, { retain, qos: 1 });
  }

  sees(topic, payload) {
    return eventually(`${topic} is "${payload}"`, () => this.topics.get(topic) === payload);
  }

  async stop() {
    this.#client.end(true);
    if (this.#process.kill("SIGKILL")) await once(this.#process, "exit");
  }
}
