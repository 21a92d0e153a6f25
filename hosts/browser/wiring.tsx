import type { VNode } from "preact";

const ROW = 26;
const RAILS: Partial<Record<string, string>> = { "5V": "#d9433b", "3.3V": "#e08a1e", GND: "var(--muted)" };

interface Props {
  part: string;
  wires: [leg: string, to: string][];
  /** From the signal wire to a rail. */
  resistor?: [value: string, to: string];
}

/** A part on the left, the Uno on the right, and a wire for each leg. */
export function Wiring({ part, wires, resistor }: Props): VNode {
  const y = (row: number): number => 40 + row * ROW;
  const height = y(wires.length) - 8;
  const signalY = y(wires.findIndex(([, to]) => !RAILS[to]));
  const railRow = wires.findIndex(([, to]) => to === resistor?.[1]);
  // A rail that the part itself does not use gets a row of its own.
  const railY = y(railRow < 0 ? wires.length : railRow);
  const total = resistor && railRow < 0 ? height + ROW : height;
  const description = wires.map(([leg, to]) => `${leg} to ${to}`).join(", ");
  return (
    <svg
      class="wiring"
      viewBox={`0 0 340 ${total + 2}`}
      role="img"
      aria-label={`${part}: ${description}${resistor ? `, and ${resistor[0]} from the signal to ${resistor[1]}` : ""}`}
    >
      <rect x="1" y="1" width="116" height={height} rx="6" />
      <rect x="254" y="1" width="85" height={total} rx="6" />
      <text class="title" x="59" y="19" text-anchor="middle">
        {part}
      </text>
      <text class="title" x="296" y="19" text-anchor="middle">
        Uno
      </text>
      {wires.map(([leg, to], row) => (
        <g key={row}>
          <path d={`M117 ${y(row)}H254`} style={{ stroke: RAILS[to] ?? "var(--accent)" }} />
          <text x="110" y={y(row) + 4} text-anchor="end">
            {leg}
          </text>
          <text x="261" y={y(row) + 4}>
            {to}
          </text>
        </g>
      ))}
      {resistor && (
        <g>
          <path
            d={`M160 ${signalY}V${railY}${railRow < 0 ? "H254" : ""}`}
            style={{ stroke: RAILS[resistor[1]] }}
          />
          <circle cx="160" cy={signalY} r="3" />
          <circle cx="160" cy={railY} r="3" />
          <rect class="resistor" x="155" y={(signalY + railY) / 2 - 7} width="10" height="14" />
          <text x="171" y={(signalY + railY) / 2 + 4}>
            {resistor[0]}
          </text>
          {railRow < 0 && (
            <text x="261" y={railY + 4}>
              {resistor[1]}
            </text>
          )}
        </g>
      )}
    </svg>
  );
}

export function RadioWiring(): VNode {
  const wires: Props["wires"] = [
    ["VCC", "3.3V"],
    ["GND", "GND"],
    ["CE", "D9"],
    ["CSN", "D10"],
    ["MOSI", "D11"],
    ["MISO", "D12"],
    ["SCK", "D13"],
  ];
  return <Wiring part="nRF24L01+" wires={wires} />;
}
