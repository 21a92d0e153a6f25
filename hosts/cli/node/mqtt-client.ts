import mqtt from "mqtt";
import type { MqttClient, MqttOptions } from "../../../src/platform.js";

const KEEP_ALIVE_S = 20;
const MAX_UNSENT_BYTES = 16 * 1024;

export function connectMqtt(options: MqttOptions): MqttClient {
  const { host, port, clientId, username, password, will } = options;
  const client = mqtt.connect({
    protocol: "mqtt",
    host,
    port,
    clientId,
    username,
    password,
    protocolVersion: 4,
    keepalive: KEEP_ALIVE_S,
    reconnectPeriod: 0,
    will: { ...will, retain: true, qos: 0 },
  });
  let isSubscribed = false;
  let isClosed = false;
  const close = (): void => {
    isClosed = true;
    client.end(true);
  };
  const lose = (reason: string): void => {
    if (isClosed) return;
    close();
    options.onLost(reason);
  };
  const ready = (): void => {
    if (!isClosed) options.onReady();
  };
  client.on("error", (error) => lose(error.message || "the broker cannot be reached"));
  client.on("close", () => lose("the connection was lost"));
  client.on("message", (topic, payload, { retain }) => {
    if (!retain && !isClosed) options.onMessage(topic, payload);
  });
  client.on("connect", () => {
    client.stream.on("drain", ready);
    client.subscribe(options.topics, (error) => {
      if (error) return lose(error.message);
      isSubscribed = true;
      ready();
    });
  });
  return {
    get isReady() {
      return isSubscribed && !isClosed && client.stream.writableLength < MAX_UNSENT_BYTES;
    },
    publish: (topic, payload) => {
      client.publish(topic, payload, { retain: true }, ready);
    },
    close,
  };
}
