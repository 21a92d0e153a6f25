import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BoardView, PointView } from "../../src/http/views.js";
import { isInteger, type Value } from "../../src/network/values.js";
import { admin, ApiError } from "./api.js";
import { useAction } from "./forms.js";
import { ShownValue } from "./sensor.js";

/** A wider range than this cannot be aimed at with a slider. */
const SLIDER_SPAN = 1024;

export function Actuator({ board, point }: { board: BoardView; point: PointView }): VNode {
  const [run, outcome] = useAction();
  // What the user is choosing. Otherwise the control shows what the board has confirmed.
  const [draft, setDraft] = useState<string>();
  const { type, min = 0, max = 0, value } = point;
  const name = point.label ?? point.name;
  const common = { "aria-label": name, disabled: !board.online };

  const send = (wanted: Value): void =>
    run(async () => {
      try {
        const response = await admin("PUT", `/api/boards/${board.id}/actuators/${point.key}`, {
          value: wanted,
        });
        const result = (await response.json()) as { value: Value; confirmed: boolean };
        // The event that says the same may be a moment behind, or there may be no event stream.
        if (result.confirmed) point.value = result.value;
        return result.confirmed ? undefined : "Sent. A stock board cannot confirm.";
      } catch (error) {
        if (error instanceof ApiError && error.message.includes("newer command")) return undefined;
        throw error;
      } finally {
        setDraft((latest) => (latest === String(wanted) ? undefined : latest));
      }
    });
  const entry = {
    ...common,
    value: draft ?? String(value ?? ""),
    onInput: ({ currentTarget }: { currentTarget: HTMLInputElement }) => setDraft(currentTarget.value),
    onChange: ({ currentTarget }: { currentTarget: HTMLInputElement }) => {
      if (type === "text" || currentTarget.value)
        send(type === "text" ? currentTarget.value : Number(currentTarget.value));
    },
  };

  let control: VNode;
  if (board.firmware === "stock")
    control = (
      <span class="actions">
        <button {...common} aria-label={`${name} on`} onClick={() => send(true)}>
          On
        </button>
        <button {...common} aria-label={`${name} off`} onClick={() => send(false)}>
          Off
        </button>
      </span>
    );
  else if (type === "bool")
    control = (
      <button
        {...common}
        class="switch"
        role="switch"
        aria-checked={value === true}
        onClick={() => send(!value)}
      />
    );
  else if (type === "text") control = <input {...entry} />;
  else if (max - min > SLIDER_SPAN)
    control = <input {...entry} type="number" min={min} max={max} step={isInteger(type) ? 1 : "any"} />;
  else
    control = (
      <>
        <input type="range" min={min} max={max} step={isInteger(type) ? 1 : (max - min) / 100} {...entry} />
        <ShownValue point={draft === undefined ? point : { ...point, value: Number(draft) }} />
      </>
    );

  return (
    <div class="point">
      <div class="row">
        <bdi class="name">{name}</bdi>
        {control}
      </div>
      {outcome}
    </div>
  );
}
