import type { VNode } from "preact";
import type { BoardView } from "../../src/http/views.js";
import { showAge } from "../../src/text/age.js";
import { Actuator } from "./actuator.js";
import { admin } from "./api.js";
import { Card, useAction } from "./forms.js";
import type { Live } from "./live.js";
import { Sensor } from "./sensor.js";
import { Simulator } from "./simulator.js";

function Board({ board, hasTwin }: { board: BoardView; hasTwin: boolean }): VNode {
  const [run, outcome] = useAction();
  const { id, name, online, link } = board;
  const forget = (): void => {
    if (
      confirm(
        `Forget "${name}", with its labels and history? While it is powered and joining is open, it will come back.`,
      )
    )
      run(() => admin("DELETE", `/api/boards/${id}`));
  };
  return (
    <section class={online ? "card board" : "card board offline"} aria-label={name}>
      <header class="row">
        <h2 class="name">
          <bdi>{name}</bdi> {hasTwin && <small>{id}</small>}
        </h2>
        <span class={`pill ${!online ? "bad" : link.lossPercent > 25 ? "warn" : "good"}`}>
          {online ? `Link ${100 - link.lossPercent}%` : "Offline"}
        </span>
      </header>
      {board.sensors.map((point) => (
        <Sensor key={point.key} board={board} point={point} />
      ))}
      {board.actuators.map((point) => (
        <Actuator key={point.key} board={board} point={point} />
      ))}
      <footer class="row">
        <small class="name">
          Channel {board.channel} · {board.firmware}
          {!online && ` · last seen ${showAge(board.seenAgoMs)}`}
        </small>
        <button class="quiet" aria-label={`Forget ${name}`} onClick={forget}>
          Forget
        </button>
      </footer>
      {outcome}
    </section>
  );
}

export function Boards({ boards, status }: Live): VNode {
  return (
    <>
      {status && boards.length === 0 && (
        <Card title="No boards yet">
          <p>
            {status.joining.open
              ? "Power a board, and it appears here by itself."
              : "Joining is closed; open it under Radio."}{" "}
            To make one, see <a href="#new">New board</a>.
          </p>
        </Card>
      )}
      <div class="grid">
        {boards.map((board) => (
          <Board
            key={board.id}
            board={board}
            hasTwin={boards.some((other) => other !== board && other.name === board.name)}
          />
        ))}
      </div>
      <Simulator boards={boards} />
    </>
  );
}
