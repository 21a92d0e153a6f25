import type { VNode } from "preact";
import type { SpectrumView } from "../../src/http/routes/status.js";
import { showAge, showDuration } from "../../src/text/age.js";
import { admin } from "./api.js";
import { Card, useAction } from "./forms.js";
import { type Live, useFetched } from "./live.js";

const TOP = 18;
const BARS = 130;

function Spectrum({ busyPercent, boards, minChannel, maxChannel }: SpectrumView): VNode {
  const percent = (channels: number): string => `${(100 * channels) / busyPercent.length}%`;
  const used = [...new Set(boards.map(({ channel }) => channel))].sort((a, b) => a - b);
  const namesOn = (channel: number): string =>
    boards
      .filter((board) => board.channel === channel)
      .map(({ name }) => name)
      .join(", ");
  return (
    <>
      <svg
        class="spectrum"
        width="100%"
        height={TOP + BARS + 22}
        role="img"
        aria-label="How busy each channel was"
      >
        <rect
          class="allowed"
          x={percent(minChannel)}
          y={TOP}
          width={percent(maxChannel - minChannel + 1)}
          height={BARS}
        />
        {busyPercent.map((busy, channel) => {
          const height = Math.max(1, (busy * BARS) / 100);
          return (
            <rect
              key={channel}
              class="busy"
              x={percent(channel + 0.1)}
              y={TOP + BARS - height}
              width={percent(0.8)}
              height={height}
            >
              <title>
                Channel {channel}: {busy}% busy
              </title>
            </rect>
          );
        })}
        {used.map((channel) => (
          <g key={channel} class="mark">
            <title>{namesOn(channel)}</title>
            <line x1={percent(channel + 0.5)} x2={percent(channel + 0.5)} y1={TOP - 6} y2={TOP + BARS} />
            <circle cx={percent(channel + 0.5)} cy={TOP - 8} r="4" />
          </g>
        ))}
        {[0, 20, 40, 60, 80, 100, 120].map((channel) => (
          <text
            key={channel}
            x={percent(channel + 0.5)}
            y={TOP + BARS + 16}
            text-anchor={channel ? "middle" : "start"}
          >
            {channel}
          </text>
        ))}
      </svg>
      <p class="muted">
        Bars show how often a channel was busy, from 0 to 100%. Boards are given channels in the shaded range,
        and pins mark them.
      </p>
      <dl>
        {used.map((channel) => (
          <>
            <dt>Channel {channel}</dt>
            <dd>{namesOn(channel)}</dd>
          </>
        ))}
      </dl>
    </>
  );
}

export function Radio({ status }: Live): VNode | null {
  const [spectrum] = useFetched<SpectrumView>("/api/spectrum", 1500);
  const [run, outcome] = useAction();
  if (!status) return null;
  const { radio, joining, boards } = status;
  const isScanning = spectrum?.scanning ?? false;
  const setJoining = async (): Promise<string> => {
    await admin("PUT", "/api/joining", { open: !joining.open });
    joining.open = !joining.open;
    return joining.open ? "New boards may join." : "Only known boards may join.";
  };
  return (
    <>
      <Card title="Channel scan">
        {spectrum && <Spectrum {...spectrum} />}
        <div class="actions">
          <button onClick={() => run(() => admin("POST", "/api/rescan"))}>
            {isScanning ? "Scanning…" : "Scan again"}
          </button>
          <button onClick={() => run(setJoining)}>{joining.open ? "Close joining" : "Open joining"}</button>
        </div>
        {outcome}
      </Card>
      <Card title="Master">
        <dl>
          <dt>Radio</dt>
          <dd>
            {radio.state}; set up again {radio.resets} time(s) after a fault
          </dd>
          {radio.fault && (
            <>
              <dt>Last fault</dt>
              <dd>
                {showAge(radio.fault.ageMs)}: {radio.fault.message}
              </dd>
            </>
          )}
          <dt>Last scan</dt>
          <dd>{showAge(spectrum?.ageMs ?? null)}</dd>
          <dt>Boards</dt>
          <dd>
            {boards.online} of {boards.known} online; the limit is {boards.limit}
          </dd>
          <dt>Joining</dt>
          <dd>{joining.open ? "open" : "closed"}</dd>
          <dt>Running for</dt>
          <dd>{showDuration(status.uptimeMs)}</dd>
          <dt>Version</dt>
          <dd>{status.version}</dd>
        </dl>
      </Card>
    </>
  );
}
