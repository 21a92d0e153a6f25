import ava from "ava";
import NRF24 from "../../dist/drivers/nrf24/nrf24.js";
import { addUno, compile } from "../support/arduino.js";
import { ALL_TYPES, LAB } from "../support/boards.js";
import { finish, readAll } from "../support/radios.js";
import { network, TestSimulation } from "../support/simulation.js";
import { needing } from "../support/tools.js";

const test = needing(ava, "arduino-builder");

async function running(t, description, bodies) {
  const sketch = await compile(description, bodies);
  t.deepEqual(sketch.warnings, []);
  const sim = network();
  const uno = addUno(sim, sketch);
  sim.configure({ pollMs: 100 });
  sim.settle();
  return { sim, uno, sketch };
}

test("a board with four sensors takes at most 8 KB of flash and 600 bytes of RAM", async (t) => {
  const sensors = [
    { name: "door", recipe: "door", pin: 2 },
    { name: "light", recipe: "ldr", pin: "A0" },
    ALL_TYPES[0],
    ALL_TYPES[8],
  ];
  const { sketch } = await running(t, { name: "Four", sensors });
  t.log(`${sketch.flashBytes} bytes of flash, ${sketch.ramBytes} of RAM`);
  t.true(sketch.flashBytes <= 8000 && sketch.ramBytes <= 600);
});

test("the recipes that need no library work on their pins", async (t) => {
  const { sim, uno } = await running(t, {
    name: "Parts",
    sensors: [
      { name: "button", recipe: "button", pin: 2 },
      { name: "pir", recipe: "pir", pin: "D4" },
      { name: "hatch", recipe: "door", pin: "A5", invert: true },
      { name: "knob", recipe: "analog", pin: 1 },
      { name: "ldr", recipe: "ldr", pin: "A0" },
      { name: "range", recipe: "hc-sr04", pin: 7, echoPin: 8 },
    ],
    actuators: [
      { name: "relay", recipe: "relay", pin: 6, invert: true },
      { name: "lamp", recipe: "dimmer", pin: 5 },
    ],
  });
  const values = () => ["button", "pir", "hatch", "range"].map((name) => sim.value("Parts", name));
  t.deepEqual([...values(), uno.isHigh(6)], [false, false, false, null, true]);

  let wasTriggered = false;
  uno.onPins = () => {
    if (wasTriggered && !uno.isHigh(7))
      for (const [us, level] of [
        [450, true],
        [450 + 5800, false],
      ])
        sim.timeline.after(us, () => uno.drive(8, level));
    wasTriggered = uno.isHigh(7);
  };
  for (const [pin, level] of [
    [2, false],
    [4, true],
    [19, false],
    [15, 1.25],
    [14, 4],
  ])
    uno.drive(pin, level);
  sim.http("PUT", "/api/boards/Parts/actuators/relay", { value: true });
  sim.http("PUT", "/api/boards/Parts/actuators/lamp", { value: 25 });
  sim.run(1800);
  t.deepEqual(
    [...values(), sim.value("Parts", "knob"), sim.value("Parts", "ldr"), uno.isHigh(6)],
    [true, true, true, 100, 256, 80, false],
  );
  const highs = Array.from({ length: 1000 }, () => [sim.run(0.037), uno.isHigh(5)][1]).filter(Boolean).length;
  t.true(highs > 230 && highs < 270, `${highs} of 1000`);
});

test("names stay text in the C++, whatever they hold", async (t) => {
  const names = [
    '"); asm("rjmp 0"); /',
    "a\\",
    "*/ #error x /*",
    "??/",
    "x\n#error y",
    "{{runtime}} $& 😀",
    "ü1",
    "a b",
    "a-b",
    "温度",
    "湿度",
    "\u2028\u202e",
  ];
  const { sim } = await running(t, {
    name: names[4],
    sensors: names.map((name) => ({ name, type: "text", value: name, unit: '\\\n"' })),
  });
  t.deepEqual(
    sim.board(names[4]).points.map(({ name, value, unit }) => [name, value, unit]),
    names.map((name) => [name, name, '\\\n"']),
  );
});

test("the extremes of every type compile and arrive", async (t) => {
  const values = [
    ["u32", 4294967295],
    ["i32", -2147483648],
    ["i16", -32768],
    ["i8", -128],
    ["float", 3e38],
    ["double", 1e-30],
    ["float", 5],
    ["text", null],
    ["bool", null],
  ];
  const { sim } = await running(t, {
    name: "1 of",
    sensors: values.map(([type, value], i) => ({ name: `${i}`, type, value })),
  });
  t.deepEqual(
    sim.board("1 of").points.map(({ value }) => value),
    values.map(([, value]) => value),
  );
});

test("the owner's code can clamp, refuse, block, and return too much", async (t) => {
  const { sim } = await running(
    t,
    { ...LAB, sensors: [...LAB.sensors, { name: "long", type: "text" }] },
    {
      read_temp: "for (uint32_t start = millis(); millis() - start < 200;); return NAN;",
      read_door: "delay(30); return true;",
      read_long: `return "x${"é".repeat(20)}";`,
      write_level: "return value > 50 ? 50 : value;",
      write_fan: "return value ? noValue() : false;",
    },
  );
  t.deepEqual(
    ["temp", "door", "long"].map((name) => sim.value("Lab", name)),
    [null, true, `x${"é".repeat(12)}`],
  );
  t.deepEqual(sim.http("PUT", "/api/boards/Lab/actuators/level", { value: 80 }).json, {
    value: 50,
    confirmed: true,
  });
  t.is(sim.http("PUT", "/api/boards/Lab/actuators/fan", { value: true }).status, 502);
  t.is(sim.board("Lab").misses, 0);
});

test("a generated board speaks the stock protocol to a master that only echoes", async (t) => {
  const sim = new TestSimulation();
  const uno = addUno(sim, await compile({ ...LAB, actuators: [{ name: "fan", recipe: "relay", pin: 4 }] }));
  const { wires, clock } = sim.startProcessor();
  const address = (low) => [low, 0xf0, 0xf0, 0xf0, 0xf0];
  const radio = new NRF24({
    ...wires,
    clock,
    channel: 10,
    destination: address(0xe1),
    pipes: [undefined, { address: address(0xd2) }],
  });
  const hear = () => {
    radio.listen();
    sim.until(() => radio.available, 1000);
    sim.run(0.3);
    return Buffer.from(readAll(radio)[0]);
  };
  const say = (...bytes) => {
    radio.send(bytes);
    t.is(finish(radio), "sent");
  };
  const ask = (byte) => hear(say(byte));

  say(...hear());
  radio.setChannel(20);
  t.is(hear()[0], 1);
  t.deepEqual([...ask(1).subarray(20, 25)], [0, 1, 0, 1, 1]);
  t.deepEqual([ask(0xf0)[0], ask(30)[0]], [1, 1]);
  say(0xff);
  radio.setChannel(30);
  t.is(ask(0).readFloatLE(), 21.5);
  for (const [command, isOn] of [
    [0xf1, true],
    [0xf2, false],
  ]) {
    say(command);
    sim.run(5);
    t.is(uno.isHigh(4), isOn);
  }
});
