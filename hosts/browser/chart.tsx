import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { SampleView } from "../../src/http/routes/history.js";
import type { PointView } from "../../src/http/views.js";
import { useFetched } from "./live.js";

const HEIGHT = 160;
const MAX_LIVE_SAMPLES = 600;

function options(element: HTMLElement, point: PointView): uPlot.Options {
  const colour = (name: string) => (): string => getComputedStyle(element).getPropertyValue(name);
  const axis = {
    stroke: colour("--muted"),
    grid: { stroke: colour("--line"), width: 1 },
    ticks: { show: false },
  };
  const isBool = point.type === "bool";
  return {
    width: element.clientWidth,
    height: HEIGHT,
    scales: isBool ? { y: { range: [-0.1, 1.1] } } : undefined,
    axes: [
      {
        ...axis,
        size: 26,
        space: 80,
        values: (_, times) =>
          times.map((time) =>
            new Date(time * 1000).toTimeString().slice(0, times.every((each) => each % 60 === 0) ? 5 : 8),
          ),
      },
      { ...axis, ...(isBool && { splits: [0, 1] }) },
    ],
    series: [
      { label: "Time", value: (_, time) => (time ? new Date(time * 1000).toLocaleTimeString() : "") },
      {
        label: point.unit ?? "Value",
        stroke: colour("--accent"),
        width: 2,
        paths: isBool ? uPlot.paths.stepped?.({ align: 1 }) : undefined,
      },
    ],
  };
}

/** The master's history of a sensor, continued with what arrives while the chart is open. */
export function Chart({ path, point }: { path: string; point: PointView }): VNode {
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const [history] = useFetched<{ samples: SampleView[] }>(`${path}/history`);
  const numberOf = ({ value }: Pick<PointView, "value">): number | null =>
    value === null ? null : Number(value);
  const timeOf = (ageMs: number): number => (Date.now() - ageMs) / 1000;

  useEffect(() => {
    const target = element.current;
    if (!target || !history) return undefined;
    const { samples } = history;
    const chart = (plot.current = new uPlot(
      options(target, point),
      [samples.map(({ ageMs }) => timeOf(ageMs)), samples.map(numberOf)],
      target,
    ));
    const observer = new ResizeObserver(() => chart.setSize({ width: target.clientWidth, height: HEIGHT }));
    observer.observe(target);
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [history]);

  useEffect(() => {
    const [times = [], values = []] = (plot.current?.data ?? []) as number[][];
    if (point.ageMs === null) return;
    const time = timeOf(point.ageMs);
    if (time > (times.at(-1) ?? 0))
      plot.current?.setData([
        [...times.slice(-MAX_LIVE_SAMPLES), time],
        [...values.slice(-MAX_LIVE_SAMPLES), numberOf(point)],
      ]);
  }, [point, history]);

  return (
    <div class="chart" ref={element} role="img" aria-label={`History of ${point.label ?? point.name}`} />
  );
}
