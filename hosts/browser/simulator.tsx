import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { BoardView } from "../../src/http/views.js";
import type { SimulatorView } from "../simulator/controls.js";
import { admin, get } from "./api.js";
import { Card, useAction } from "./forms.js";
import { useFetched } from "./live.js";

/** Shows nothing on a real master, which does not have these routes. */
export function Simulator({ boards }: { boards: BoardView[] }): VNode | null {
  const [world, setWorld] = useFetched<SimulatorView>("/api/simulator");
  const [run, outcome] = useAction();
  // Only where it has answered once, so that a real master is not asked again and again.
  useEffect(() => {
    if (world) get<SimulatorView>("/api/simulator").then(setWorld, () => undefined);
  }, [boards]);
  if (!world) return null;
  const button = (text: string, isPressed: boolean, method: string, path: string, body: object): VNode => (
    <button
      class={isPressed ? "pressed" : undefined}
      onClick={() =>
        run(async () =>
          setWorld((await (await admin(method, `/api/simulator/${path}`, body)).json()) as SimulatorView),
        )
      }
    >
      {text}
    </button>
  );
  const channels = [...new Set([...boards.map(({ channel }) => channel), ...world.jammed])].sort(
    (a, b) => a - b,
  );
  return (
    <Card title="Simulator">
      <p class="muted">These change the world around the master.</p>
      {world.boards.map(({ name, powered, sensors }, number) => (
        <div class="row wrap" role="group" aria-label={`Simulated ${name}`} key={number}>
          <bdi class="name">{name}</bdi>
          {sensors
            .filter(({ type }) => type === "bool")
            .map(({ name: sensor, value }) =>
              button(
                `${/door|window/i.test(sensor) ? (value ? "Close" : "Open") : value ? "Clear" : "Trigger"} ${sensor}`,
                false,
                "PATCH",
                `boards/${number}`,
                { sensor, value: !value },
              ),
            )}
          {button(powered ? "Unplug" : "Plug in", !powered, "PATCH", `boards/${number}`, {
            powered: !powered,
          })}
        </div>
      ))}
      <div class="row wrap">
        <span class="name">The air</span>
        {channels.map((channel) => {
          const isJammed = world.jammed.includes(channel);
          return button(
            `${isJammed ? "Free" : "Jam"} channel ${channel}`,
            isJammed,
            "PUT",
            `channels/${channel}`,
            { jammed: !isJammed },
          );
        })}
        {button(
          world.radioPlugged ? "Unplug the radio" : "Plug the radio in",
          !world.radioPlugged,
          "PUT",
          "radio",
          { plugged: !world.radioPlugged },
        )}
      </div>
      {outcome}
    </Card>
  );
}
