import fs from "node:fs";
import test from "ava";
import NRF24, { POWER_UP_MS } from "../../dist/drivers/nrf24/nrf24.js";
import { EventLoop } from "../../dist/hosts/simulator/event-loop.js";
import { Bench } from "../support/radios.js";

const source = fs.readFileSync("drivers/nrf24/example/main.js", "utf8").replaceAll("\r\n", "\n");

/** Runs the example with the SDK's modules replaced by simulated ones. Returns what it prints. */
function flash(bench) {
  const { spi, csn } = bench.socket().options;
  const printed = [];
  const loop = new EventLoop(bench.timeline);
  const set = (callback, ms, repeatMs) => {
    const timer = loop.timer(() => {
      timer.start(repeatMs);
      callback();
    });
    timer.start(ms);
  };
  class Digital extends csn.io {
    constructor({ pin }) {
      super({ pin: pin === 5 ? "csn" : "ce" });
    }
  }
  class Radio extends NRF24 {
    constructor(options) {
      super({ ...options, clock: { now: () => bench.nowMs } });
    }
  }
  const modules = {
    NRF24: Radio,
    POWER_UP_MS,
    Digital,
    SPI: spi.io,
    Timer: { set, repeat: (callback, ms) => set(callback, ms, ms) },
    trace: (text) => printed.push(text),
  };
  new Function(...Object.keys(modules), source.replace(/^import .*$/gm, ""))(...Object.values(modules));
  return printed;
}

test("two boards that run the example hear each other", (t) => {
  const bench = new Bench();
  const first = flash(bench);
  bench.run(500);
  const second = flash(bench);
  bench.run(1200);
  t.is(first.join(""), "failed\nheard 0\nsent\nheard 1\n");
  t.is(second.join(""), "sent\nheard 1\nsent\n");
});

test("the manual shows that example", (t) => {
  t.true(
    fs
      .readFileSync("docs/driver.md", "utf8")
      .replaceAll("\r\n", "\n")
      .includes(source.slice(source.indexOf("import"))),
  );
});
