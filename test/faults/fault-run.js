import { isAllowed } from "../../dist/src/master/channel-plan.js";
import { TestSimulation } from "../support/simulation.js";

const STEP_MS = 100;
const RECOVERY_MS = 90_000;
/** A value's upper digits say whose it is, so that a misplaced one shows. */
const TAG = 10_000;
const tagOf = (board, index) => board * 10 + index + 1;
const SETTINGS = { minChannel: 30, maxChannel: 76, pollMs: 1000 };

export class Violation extends Error {
  constructor(check, detail) {
    super(`${check}: ${detail}`);
    this.check = check;
  }
}

function addBoards(sim) {
  const { random } = sim;
  for (let number = 0; number < 8; number++) {
    const isStock = number % 2 === 0;
    const sensors = [0, 1, 2].map((index) => ({
      name: `s${index}`,
      type: "u32",
      interrupt: index === 0,
      value: tagOf(number, index) * TAG,
      slowMs: index === 2 && number < 2 ? 750 : index === 2 && number === 2 ? 25 : 0,
    }));
    const isClone = random.chance(40);
    sim.add(
      {
        name: `B${number}`,
        firmware: isStock ? "stock" : "generated",
        sensors,
        actuators: [{ name: "out", type: isStock ? "bool" : "u32" }],
      },
      { powerUpUs: random.between(150, 4500), invertsNoAck: isClone, isPlus: !isClone || random.chance(50) },
    );
  }
}

/** Watches the invariants, and returns a function that sends a command whose fate it follows. */
function watchInvariants(sim, counts, fail) {
  const commands = sim.boards.map(() => ({ issued: [], applied: [] }));
  const remember = (list, value) => list.push(value) > 50 && list.shift();
  sim.onStart.push(({ table }) =>
    table.listen({
      valueChanged({ board, index, isActuator, name, value }) {
        counts.values++;
        if (!isActuator && Math.floor(value / TAG) !== tagOf(Number(board.name.slice(1)), index))
          fail("wrong sensor", `${board.name} ${name} was given ${value}`);
      },
    }),
  );
  sim.boards.forEach((board, number) => {
    board.onApplied = (_, value) => {
      remember(commands[number].applied, value);
      // On and off carry no tag, so they must at least have been asked of this board a moment ago.
      if (!commands[number].issued.some((issued) => issued.value === value && sim.nowMs - issued.atMs < 5000))
        fail("wrong board", `${board.name} was set to ${value}`);
    };
  });
  sim.air.observers.add(({ sender, channel }) => {
    if (sender === "master" && channel !== 10 && channel !== 20 && !isAllowed(channel, SETTINGS))
      fail("wrong channel", `the master sent on ${channel}`);
  });
  return (number) => {
    const point = sim.board(`B${number}`)?.point("out");
    if (!point) return;
    const value =
      point.type === "bool" ? sim.random.chance(50) : tagOf(number, 3) * TAG + (counts.commands % TAG);
    counts.commands++;
    remember(commands[number].issued, { value, atMs: sim.nowMs });
    sim.app.commands.set(point, value, (outcome, applied) => {
      if (outcome !== "confirmed") return;
      counts.confirmed++;
      if (applied !== value || !commands[number].applied.includes(value))
        fail("false confirmation", `B${number} never applied ${value}`);
    });
  };
}

/** Junk never comes on a stock board's own channel and address: nothing could tell that from a reply. */
function sendJunk({ random, air, app }) {
  const board = app.table.boards[random.below(app.table.boards.length)];
  const payload = random.fill(new Uint8Array(32));
  const target =
    board?.address && random.chance(50)
      ? { channel: board.channel, address: `c6${board.address.toString(16).padStart(8, "0")}` }
      : undefined;
  // To an extended board's address it is shaped like a reply, as only the master is under test.
  if (target) payload[0] = 0x81;
  const packet = {
    rateKbps: 1000,
    crcBytes: 2,
    pid: random.below(4),
    noAck: false,
    isDynamic: false,
    isAck: false,
    payload,
  };
  air.transmit("junk", {
    ...packet,
    ...(target ?? { channel: random.chance(70) ? 10 : 20, address: "f0f0f0f0d2" }),
  });
}

/** Each starts a fault, and may return the function that ends it. */
function faultsOf(sim) {
  const { random, air, masterChip } = sim;
  const anyBoard = () => sim.boards[random.below(sim.boards.length)];
  const lose = (setting) => () => {
    air[setting] = random.between(0, 30);
    return () => (air[setting] = 0);
  };
  return [
    lose("lossPercent"),
    lose("lossPercent"),
    lose("ackLossPercent"),
    function jam() {
      const channel = [10, 20, ...sim.app.table.boards.map((board) => board.channel)][
        random.below(2 + sim.app.table.boards.length)
      ];
      const source = {
        from: channel,
        to: channel,
        dutyPercent: random.between(40, 130),
        isWeak: random.chance(50),
      };
      air.interference.add(source);
      return () => air.interference.delete(source);
    },
    function cutBoard() {
      const board = anyBoard();
      board.powerOff();
      return () => board.powerOn();
    },
    function cutMaster() {
      sim.cutMasterPower(random.chance(50));
      sim.run(random.chance(70) ? random.between(300, 3000) : 15_000);
      sim.startMaster();
    },
    () => masterChip.brownOut(),
    () => void (masterChip.rxIsStuck = true),
    function unplugRadio() {
      masterChip.powerOff();
      return () => masterChip.isPowered || masterChip.powerOn();
    },
  ];
}

/** Runs faults for `durationMs`, then lifts them. Returns counts, or throws a Violation that names the seed. */
export function faultRun(seed, durationMs, onProgress) {
  // The clock passes 2^31 or 2^32 milliseconds soon after the start.
  const sim = new TestSimulation({
    seed,
    startMs: 2 ** (31 + (seed % 2)) - 5000,
    hasIrqWire: seed % 3 > 0,
    masterChip: { ceAbortsAck: seed % 4 === 0 },
  });
  const { random } = sim;
  const startMs = sim.nowMs;
  const counts = { faults: 0, values: 0, commands: 0, confirmed: 0 };
  let violation;
  const fail = (check, detail) => {
    const replay = `npm run soak -- --seed ${seed} --minutes ${durationMs / 60_000}`;
    violation ??= new Violation(
      check,
      `${detail}, at ${Math.round(sim.nowMs - startMs)} ms. Replay with: ${replay}`,
    );
  };
  const run = (ms) => {
    sim.run(ms);
    if (violation) throw violation;
  };
  const changeValue = (number, index) =>
    sim.boards[number].set(`s${index}`, tagOf(number, index) * TAG + random.below(TAG));

  addBoards(sim);
  const command = watchInvariants(sim, counts, fail);
  sim.startMaster();
  sim.configure(SETTINGS);
  sim.app.storage.flush();

  const faults = faultsOf(sim);
  let lasting = [];
  while (sim.nowMs - startMs < durationMs) {
    changeValue(random.below(8), random.below(3));
    if (random.chance(15)) command(random.below(8));
    if (random.chance(20)) sendJunk(sim);
    if (random.chance(3)) {
      counts.faults++;
      const end = faults[random.below(faults.length)]();
      if (end) lasting.push({ end, atMs: sim.nowMs + random.between(50, random.chance(70) ? 3000 : 20_000) });
    }
    lasting = lasting.filter(({ end, atMs }) => atMs > sim.nowMs || void end());
    run(random.between(0, 2 * STEP_MS));
    onProgress?.(sim.nowMs - startMs, counts);
  }

  for (const { end } of lasting) end();
  sim.boards.forEach((_, number) => [0, 1, 2].forEach((index) => changeValue(number, index)));
  const missing = () =>
    sim.boards.filter(
      (board) =>
        !sim.board(board.name)?.online ||
        ["s0", "s1", "s2"].some((name) => sim.value(board.name, name) !== board.get(name)),
    );
  for (const calmMs = sim.nowMs; missing().length > 0; run(STEP_MS))
    if (sim.nowMs - calmMs > RECOVERY_MS)
      fail("no return", `${missing().map(({ name }) => name)} did not come back`);
  return counts;
}
