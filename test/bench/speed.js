// Figures in virtual time. docs/performance.md gives the method of each.
import { doorBoards, LAB } from "../support/boards.js";
import { network, TestSimulation } from "../support/simulation.js";

const SEEDS = 20;
const MANY_JOIN_SEEDS = 400;
const JOIN_LIMIT_MS = 120_000;
const CHANGES = 1000;

function percentile(values, percent) {
  return values.toSorted((a, b) => a - b)[
    Math.min(values.length - 1, Math.floor((values.length * percent) / 100))
  ];
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Opens or closes a door at a random moment, and waits for the event on an open /api/events stream. */
function doorLatencies(sim, boards, count) {
  const { stream } = sim.begin("GET", "/api/events");
  const latencies = Array.from({ length: count }, () => {
    sim.run(sim.random.between(0, 50));
    const board = boards[sim.random.below(boards.length)];
    const event = `"boardId":"${board.name}","sensor":"door","value":${!board.get("door")}`;
    board.set("door", !board.get("door"));
    return sim.until(() => stream.takeText().includes(event));
  });
  stream.hangUp();
  return latencies;
}

function doors(count, options) {
  const sim = network(doorBoards(count), options);
  const { clock } = sim.processor;
  const [startMs, busyUs] = [sim.nowMs, clock.busyUs];
  const latencies = doorLatencies(sim, sim.boards, CHANGES);
  return {
    median: median(latencies),
    worst: percentile(latencies, 100),
    loopPercent: (clock.busyUs - busyUs) / 10 / (sim.nowMs - startMs),
    longestTurnMs: clock.longestTurnUs / 1000,
  };
}

function joinTimes(options, profile, seeds = SEEDS) {
  return Array.from({ length: seeds }, (_, i) => {
    const sim = network([], { ...options, seed: i + 1 });
    const startMs = sim.nowMs;
    for (const board of doorBoards(8)) sim.add(board, profile);
    sim.runUntil(() => sim.app.table.boards.filter((board) => board.online).length === 8, JOIN_LIMIT_MS);
    return sim.nowMs - startMs;
  });
}

function pollMs(options) {
  const sim = network(doorBoards(8), options);
  const replies = () => sim.app.table.boards.reduce((sum, board) => sum + board.replies, 0);
  sim.configure({ interruptPollMs: 0 });
  sim.run(2000);
  const before = replies();
  sim.run(10_000);
  return 10_000 / (replies() - before);
}

/** The changes follow straight on the power cut, so they include the time in which the master finds out. */
function halfDead(options) {
  const [all, half] = [0, 4].map((dead) =>
    Array.from({ length: 10 }, (_, seed) => {
      const sim = network(doorBoards(8), { ...options, seed: seed + 1 });
      sim.run(7000);
      for (const board of sim.boards.slice(0, dead)) board.powerOff();
      return doorLatencies(sim, sim.boards.slice(4), CHANGES / 10);
    }).flat(),
  );
  const worseBy = (measure) => 100 * (measure(half) / measure(all) - 1);
  return {
    halfDeadMedianPercent: worseBy(median),
    halfDeadWorstPercent: worseBy((values) => percentile(values, 100)),
  };
}

function restartMs(options) {
  const sim = network(doorBoards(8), options);
  sim.run(2000);
  sim.cutMasterPower(true);
  sim.run(2000);
  sim.startMaster();
  return sim.until(() => sim.app.table.boards.every((board) => board.online));
}

function commandP99Ms(options) {
  const sim = network([...doorBoards(7), LAB], options);
  const times = Array.from({ length: CHANGES }, (_, i) => {
    sim.run(sim.random.between(0, 50));
    const startMs = sim.nowMs;
    const { status } = sim.http("PUT", "/api/boards/Lab/actuators/fan", { value: i % 2 === 0 });
    return status === 200 ? sim.nowMs - startMs : Infinity;
  });
  return percentile(times, 99);
}

export function speedFigures(options) {
  const [seven, eight] = [doors(7, options), doors(8, options)];
  const joins = joinTimes(options);
  return {
    doorMedianMs: seven.median,
    doorWorstMs: seven.worst,
    door8MedianMs: eight.median,
    door8WorstMs: eight.worst,
    joinMedianMs: median(joins),
    joinWorstMs: percentile(joins, 100),
    pollMs: pollMs(options),
    ...halfDead(options),
    restartMs: Math.max(...Array.from({ length: SEEDS }, (_, i) => restartMs({ ...options, seed: i + 1 }))),
    commandP99Ms: commandP99Ms(options),
    loopPercent: seven.loopPercent,
    longestTurnMs: Math.max(seven.longestTurnMs, eight.longestTurnMs),
  };
}

export function joinSpread() {
  const many = joinTimes({}, undefined, MANY_JOIN_SEEDS);
  // Modules that power up fastest differ least, so their boards stay in step, and colliding, for longest.
  const fast = joinTimes({}, { powerUpUs: 150 });
  return {
    joinManySeedsMedianMs: median(many),
    joinManySeedsWorstMs: percentile(many, 100),
    joinFastModulesMedianMs: median(fast),
    joinFastModulesWorstMs: percentile(fast, 100),
  };
}

/** The one figure in wall-clock time. */
export function timesRealTime() {
  const sim = new TestSimulation();
  for (const board of doorBoards(8)) sim.add(board);
  sim.startMaster();
  const startedAt = performance.now();
  sim.run(300_000);
  return 300_000 / (performance.now() - startedAt);
}
