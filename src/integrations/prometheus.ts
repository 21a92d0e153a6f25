import type { Application } from "../application.js";
import type { Board } from "../network/board.js";
import type { Point } from "../network/point.js";
import { VERSION } from "../version.js";

type Sample = number | boolean | undefined;

function label(name: string, value: string): string {
  return `${name}="${value.replaceAll("\\", "\\\\").replaceAll('"', '\\"').replaceAll("\n", "\\n")}"`;
}

function boardLabels({ id, name }: Board): string {
  return `${label("board", name)},${label("board_id", id)}`;
}

function pointLabels(point: Point): string {
  return `${boardLabels(point.board)},${label(point.isActuator ? "actuator" : "sensor", point.name)}`;
}

/** A sample without a value is left out, which is how Prometheus says "unknown". */
function* family<T>(
  name: string,
  help: string,
  items: Iterable<T>,
  sample: (item: T) => Sample,
  labels?: (item: T) => string,
): Generator<string, void> {
  yield `# HELP haklab_${name} ${help}\n# TYPE haklab_${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n`;
  for (const item of items) {
    const value = Number(sample(item));
    if (!Number.isNaN(value)) yield `haklab_${name}${labels ? `{${labels(item)}}` : ""} ${value}\n`;
  }
}

export function* metricLines(app: Application): Generator<string, void> {
  const { table, master, clock } = app;
  const single = (name: string, help: string, value: Sample): Iterable<string> =>
    family(name, help, [value], () => value);
  const perBoard = (name: string, help: string, sample: (board: Board) => Sample): Iterable<string> =>
    family(name, help, table.boards, sample, boardLabels);
  const numberOf = ({ value }: Point): Sample =>
    typeof value === "string" ? undefined : (value ?? undefined);
  const withUnit = (point: Point): string => `${pointLabels(point)},${label("unit", point.unit ?? "")}`;
  const ageS = (at: number): number => Math.round(clock.now() - at) / 1000;

  yield* family(
    "reading",
    "A sensor's last value; on/off is 1 or 0.",
    table.points(),
    (p) => (p.isActuator ? undefined : numberOf(p)),
    withUnit,
  );
  yield* family(
    "reading_text_info",
    "A text sensor's last value, as a label.",
    table.points(),
    (p) => (!p.isActuator && typeof p.value === "string") || undefined,
    (p) => `${pointLabels(p)},${label("text", String(p.value))}`,
  );
  yield* family(
    "reading_age_seconds",
    "Time since the board took the value.",
    table.points(),
    (p) => (p.isActuator ? undefined : ageS(p.sampledAt)),
    pointLabels,
  );
  yield* family(
    "actuator",
    "An actuator's confirmed value.",
    table.points(),
    (p) => (p.isActuator ? numberOf(p) : undefined),
    withUnit,
  );
  yield* perBoard("board_online", "1 while the board replies.", (board) => board.online);
  yield* perBoard("board_channel", "The board's radio channel.", (board) => board.channel);
  yield* perBoard("board_replies_total", "Requests that the board answered.", (board) => board.replies);
  yield* perBoard("board_misses_total", "Requests that it did not.", (board) => board.misses);
  yield* perBoard(
    "board_loss_ratio",
    "A running average of frames lost.",
    (board) => Math.round(board.lossPercent) / 100,
  );
  yield* single("radio_up", "0 during a radio fault.", master.state !== "fault");
  yield* single("radio_resets_total", "Faults after which the radio was set up again.", master.health.resets);
  yield* single(
    "radio_fifo_flushes_total",
    "Times that a leftover or stuck frame was flushed.",
    master.counters.fifoFlushes,
  );
  yield* single(
    "radio_lost_interrupts_total",
    "Frames that arrived without their interrupt.",
    master.counters.lostInterrupts,
  );
  yield* single("join_refusals_total", "Announcements that were turned down.", master.admission.refusals);
  yield* single("http_overloads_total", "Connections that were turned away.", app.server.overloads);
  yield* single("heap_used_bytes", "JavaScript heap in use.", app.platform.heapBytes());
  yield* single("uptime_seconds", "Time since the master started.", ageS(app.startedAt));
  yield* family(
    "build_info",
    "The firmware's version.",
    [VERSION],
    () => 1,
    (version) => label("version", version),
  );
}
