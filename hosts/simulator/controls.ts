import { HttpError, json } from "../../src/http/messages.js";
import { type Call, fieldsBody, type Result, type Route, route } from "../../src/http/router.js";
import { type Value, valueProblem, type ValueType } from "../../src/network/values.js";
import type { BoardModel } from "./boards/board-model.js";
import type { Simulation } from "./simulation.js";

export interface SimulatorView {
  boards: { name: string; powered: boolean; sensors: { name: string; type: ValueType; value: Value }[] }[];
  jammed: number[];
  radioPlugged: boolean;
}

function view(simulation: Simulation): SimulatorView {
  const sensorsOf = ({ description, values }: BoardModel): SimulatorView["boards"][number]["sensors"] =>
    description.parts
      .filter((part) => !part.isActuator)
      .map(({ name, type, index }) => ({ name, type, value: values[index] }));
  return {
    boards: [
      ...simulation.boards.map((board) => ({
        name: board.name,
        powered: board.isPowered,
        sensors: sensorsOf(board),
      })),
      ...simulation.unos.map((uno) => ({ name: uno.name, powered: uno.isPowered, sensors: [] })),
    ],
    jammed: [...simulation.air.interference].filter(({ from, to }) => from === to).map(({ from }) => from),
    radioPlugged: simulation.masterChip.isPowered,
  };
}

function numberOf({ parts }: Call, limit: number, what: string): number {
  if (!/^\d+$/.test(parts[0]) || Number(parts[0]) >= limit)
    throw new HttpError(404, `the ${what}s are numbered from 0 to ${limit - 1}`);
  return Number(parts[0]);
}

function changeBoard(simulation: Simulation, call: Call): Result {
  const boards = [...simulation.boards, ...simulation.unos];
  const number = numberOf(call, boards.length, "board");
  return fieldsBody(call, ["powered", "sensor", "value"], (fields) => {
    const powered = fields.boolean("powered");
    const name = fields.text("sensor", 64);
    if (name !== undefined || fields.has("value")) {
      const model = simulation.boards.at(number);
      const part =
        model?.description.parts.find((each) => each.name === name && !each.isActuator) ??
        fields.fail("sensor", "must name a sensor of a modelled board");
      const value = fields.any("value") ?? null;
      const problem = value === null ? undefined : valueProblem(part, value);
      if (problem) fields.fail("value", `must be ${problem}`);
      model?.set(part.name, value as Value);
    }
    if (powered) boards[number].powerOn();
    else if (powered === false) boards[number].powerOff();
    return json(view(simulation));
  });
}

function jamChannel(simulation: Simulation, call: Call): Result {
  const channel = numberOf(call, 126, "channel");
  const { interference } = simulation.air;
  return fieldsBody(call, ["jammed"], (fields) => {
    const jammed = fields.boolean("jammed") ?? fields.missing("jammed");
    for (const source of interference)
      if (source.from === channel && source.to === channel) interference.delete(source);
    if (jammed) interference.add({ from: channel, to: channel, dutyPercent: 100 });
    return json(view(simulation));
  });
}

/** Routes that only the simulator has: they change the world around the master. */
export function controlRoutes(simulation: Simulation): Route[] {
  return [
    route("GET /api/simulator", "read", () => json(view(simulation))),
    route("PATCH /api/simulator/boards/{number}", "admin", (call) => changeBoard(simulation, call)),
    route("PUT /api/simulator/channels/{number}", "admin", (call) => jamChannel(simulation, call)),
    route("PUT /api/simulator/radio", "admin", (call) =>
      fieldsBody(call, ["plugged"], (fields) => {
        const { masterChip } = simulation;
        if (!(fields.boolean("plugged") ?? fields.missing("plugged"))) masterChip.powerOff();
        else if (!masterChip.isPowered) masterChip.powerOn();
        return json(view(simulation));
      }),
    ),
  ];
}
