import { readNetwork } from "../../src/generator/description.js";
import type { World } from "./world.js";

const DEMO_NETWORK = {
  boards: [
    {
      name: "Entrance",
      sensors: [
        { name: "door", type: "bool", interrupt: true, value: false },
        { name: "outside", type: "float", value: 8.5 },
      ],
    },
    {
      name: "Workshop",
      sensors: [
        { name: "temperature", recipe: "dht22", pin: 4, value: 21.5 },
        { name: "humidity", recipe: "dht22-humidity", pin: 4, value: 44 },
        { name: "motion", recipe: "pir", pin: 2 },
      ],
      actuators: [
        { name: "fan", recipe: "relay", pin: 7 },
        { name: "lights", recipe: "dimmer", pin: 3, value: 60 },
      ],
    },
    {
      name: "Kitchen",
      firmware: "generated",
      sensors: [
        { name: "fridge", recipe: "ds18b20", pin: 4, value: 4.2, slowMs: 750 },
        { name: "power", type: "u16", unit: "W", kind: "power", value: 140 },
        { name: "coffee", type: "text", value: "fresh" },
      ],
    },
  ],
};

const STEP_US = 2_000_000;

/** A small hackerspace beside a Wi-Fi network, with values that wander. */
export function addDemo(world: World): void {
  const random = world.random.fork();
  const boards = readNetwork(DEMO_NETWORK).map((description) => world.addBoard(description));
  world.air.interference.add({ from: 26, to: 48, dutyPercent: 30 });
  world.air.interference.add({ from: 51, to: 73, dutyPercent: 8 });
  const wander = (): void => {
    for (const board of boards)
      for (const { name, type, kind, value: usual, isActuator } of board.description.parts) {
        const value = board.get(name);
        if (kind === "motion" && random.chance(10)) board.set(name, !value);
        if (isActuator || typeof value !== "number") continue;
        const [step, scale] = type === "float" ? [0.15, 10] : [6, 1];
        board.set(
          name,
          Math.round((value + random.between(-step, step) + (Number(usual) - value) / 20) * scale) / scale,
        );
      }
    world.timeline.after(STEP_US, wander);
  };
  world.timeline.after(STEP_US, wander);
}
