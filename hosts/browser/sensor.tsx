import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BoardView, PointView } from "../../src/http/views.js";
import { showAge } from "../../src/text/age.js";
import { admin, download, request } from "./api.js";
import { Chart } from "./chart.js";
import { type Entries, Field, Form, useAction } from "./forms.js";

const STATE_WORDS: Partial<Record<string, [off: string, on: string]>> = {
  door: ["Closed", "Open"],
  window: ["Closed", "Open"],
  motion: ["Still", "Motion"],
  button: ["Released", "Pressed"],
  lock: ["Locked", "Unlocked"],
};

export function ShownValue({ point: { value, unit, kind } }: { point: PointView }): VNode {
  if (typeof value === "boolean")
    return (
      <b class={value ? "state on" : "state"}>{(STATE_WORDS[kind ?? ""] ?? ["Off", "On"])[Number(value)]}</b>
    );
  return value === null ? (
    <span class="muted">no value</span>
  ) : (
    <b class="value">
      {value}
      {unit && <small> {unit}</small>}
    </b>
  );
}

export function PointSettings({ path, point }: { path: string; point: PointView }): VNode {
  const save = async (entries: Entries): Promise<string> => {
    const seconds = entries.number("seconds");
    await admin("PATCH", path, {
      label: entries.text("label"),
      unit: entries.text("unit"),
      pollMs: seconds && Math.round(seconds * 1000),
    });
    return "Saved.";
  };
  return (
    <Form button="Save" onSubmit={save}>
      <Field label="Label" name="label" defaultValue={point.label ?? ""} placeholder={point.name} />
      <Field label="Unit" name="unit" defaultValue={point.unit ?? ""} />
      <Field
        label="Every (s)"
        name="seconds"
        type="number"
        min={0.01}
        max={3600}
        step="any"
        defaultValue={point.pollMs ? point.pollMs / 1000 : ""}
        placeholder="default"
      />
    </Form>
  );
}

export function Sensor({ board, point }: { board: BoardView; point: PointView }): VNode {
  const [isOpen, setOpen] = useState(false);
  const [run, outcome] = useAction();
  const path = `/api/boards/${board.id}/sensors/${point.key}`;
  const readNow = async (): Promise<string> => {
    const { value } = (await (await request("POST", `${path}/read`)).json()) as PointView;
    return `Just now: ${String(value ?? "no value")}`;
  };
  const saveCsv = async (): Promise<void> =>
    download(`${board.id}-${point.key}.csv`, await (await request("GET", `${path}/history.csv`)).blob());
  return (
    <details class="point" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary class="row">
        <span class="name">
          <bdi>{point.label ?? point.name}</bdi>
          <small>{showAge(point.ageMs)}</small>
        </span>
        <ShownValue point={point} />
      </summary>
      {isOpen && (
        <div class="inside">
          {point.type !== "text" && <Chart path={path} point={point} />}
          <div class="actions">
            <button onClick={() => run(readNow)}>Read now</button>
            {point.type !== "text" && <button onClick={() => run(saveCsv)}>Download CSV</button>}
          </div>
          {outcome}
          <PointSettings path={path} point={point} />
        </div>
      )}
    </details>
  );
}
