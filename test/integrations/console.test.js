import test from "ava";
import { MemoryStream } from "../../dist/hosts/simulator/platform/memory-stream.js";
import { ALL_TYPES, CLIMATE, LAB } from "../support/boards.js";
import { network } from "../support/simulation.js";

function withConsole(boards) {
  const console = new MemoryStream();
  const sim = network([], { services: { console } });
  for (const board of boards) sim.settle(void sim.add(board));
  const type = (text) => {
    console.send(text);
    sim.run(200);
    return console.takeText();
  };
  return { sim, console, type };
}

test("RAS and LAS print as the original does", (t) => {
  const { type } = withConsole([CLIMATE]);
  t.is(type("RAS\n"), "RAS\r\n\ntemp\t21.50\r\n\nhum\t40.25\r\n\ndoor\t0\r\n");
  t.is(
    type("LAS\r\n"),
    "LAS\r\n\nRegister\tClimate 0 temp 0\r\n\nRegister\tClimate 0 hum 1\r\n\nRegister\tClimate 0 door 2\r\n",
  );
});

test("RAS prints all ten types, and a name cannot add a line", (t) => {
  const { type } = withConsole([
    { name: "All", sensors: [...ALL_TYPES, { name: "x\ndoor\t1", type: "u8" }] },
  ]);
  t.deepEqual(type("RAS\n").trim().split("\r\n\n").slice(1), [
    "text\topen",
    "b\t1",
    "u8\t200",
    "i8\t-100",
    "u16\t60000",
    "i16\t-30000",
    "u32\t4000000000",
    "i32\t-2000000000",
    "f\t21.30",
    "d\t1013.25",
    "x?door?1\t0",
  ]);
});

test("an interrupt sensor's change prints a line, and no other does", (t) => {
  const { sim, type } = withConsole([CLIMATE]);
  sim.boards[0].set("temp", 3);
  sim.boards[0].set("door", true);
  sim.run(6000);
  t.is(type(""), "door\t1\r\n");
});

test("SAS reaches stock and generated boards, past number 9", (t) => {
  const { sim, type } = withConsole(
    Array.from({ length: 12 }, (_, n) => ({
      ...LAB,
      name: `B${n}`,
      firmware: n === 10 ? "stock" : "generated",
    })),
  );
  t.is(type("SAS 10 1\r\nSAS 11 1\nSAS 1 1\nSAS 1 0\n"), "SAS 10 1\r\nSAS 11 1\r\nSAS 1 1\r\nSAS 1 0\r\n");
  t.deepEqual(
    sim.boards.flatMap((board, n) => (board.get("fan") ? [n] : [])),
    [10, 11],
  );
  for (const line of ["SAS 12 1", "SAS -1 1", "SAS 1 2", "SAS", "HELP", "x".repeat(5000)])
    t.regex(type(`${line}\n`), /\r\nError: .*\r\n$/);
});

test("a reader that stops holds up nothing, and its backlog is bounded", (t) => {
  const { sim, console, type } = withConsole([LAB]);
  console.setRoom(0);
  for (let i = 0; i < 100; i++) {
    sim.boards[0].set("door", i % 2 === 0);
    sim.until(() => sim.value("Lab", "door") === (i % 2 === 0), 100);
  }
  console.setRoom(Infinity);
  t.is(type("").split("\n").length - 1, 33);
});
