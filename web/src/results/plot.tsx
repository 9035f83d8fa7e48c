import { useSignal } from "@preact/signals";
import { max } from "d3-array";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { nearest, plain, prefixed } from "../format";
import { font, themed } from "../stage/pen";
import { isDark } from "../state/shell";
import type { Group } from "./series";

const HEIGHT = 168;
const COLOURS = 6;
/** Curves of few points show them. */
const FEW_POINTS = 30;

export interface Chart extends Group {
  x: { label: string; unit: string; values: number[] };
  isLogarithmic?: boolean;
}

interface PlotProps {
  chart: Chart;
  /** A place on the x axis to mark, whose values the legend gives until the pointer picks another. */
  mark?: number;
  onPick?: (x: number) => void;
}

function unitsOf({ x, unit, curves }: Chart): Record<"x" | "y", { factor: number; unit: string }> {
  const largest = (values: (number | null)[]): number => max(values, (v) => Math.abs(v ?? 0)) ?? 0;
  return { x: prefixed(largest(x.values), x.unit), y: prefixed(largest(curves.flatMap(({ values }) => values)), unit) };
}

function axis(isLogarithmic: boolean | undefined, isX: boolean): uPlot.Axis {
  const labelledDigits = isX ? [1, 2, 5] : [1];
  const isLabelled = (tick: number): boolean =>
    !isLogarithmic || labelledDigits.includes(Number(tick.toExponential(0)[0]));
  return {
    stroke: themed("muted"),
    font: font(400, 11), // uPlot scales only whole sizes to the screen
    size: isX ? 24 : isLogarithmic ? 52 : 44,
    space: isX ? 50 : 28,
    grid: {
      stroke: themed("border"),
      width: 1,
      filter: (_, ticks) => ticks.map((tick) => (isLabelled(tick) ? tick : null)),
    },
    ticks: { show: false },
    filter: (_, ticks) => ticks,
    values: (_, ticks) => ticks.map((tick) => (isLabelled(tick) ? plain(tick, 6) : "")),
  };
}

function optionsFor(chart: Chart, width: number, onHover: (index: number | undefined) => void): uPlot.Options {
  const distr = chart.isLogarithmic ? 3 : 1;
  const xs = chart.x.values;
  return {
    width,
    height: HEIGHT,
    padding: [8, 20, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false } },
    scales: {
      x: { time: false, distr, range: chart.isLogarithmic ? [xs[0] / 1.2, xs[xs.length - 1] * 1.2] : undefined },
      y: { distr },
    },
    axes: [axis(chart.isLogarithmic, true), axis(chart.isLogarithmic, false)],
    series: [
      {},
      ...chart.curves.map((_, k) => {
        const colour = themed(`curve-${k % COLOURS}`);
        const points = { show: xs.length <= FEW_POINTS, size: 5, fill: colour };
        return { stroke: colour, width: 1.75, pxAlign: 0, dash: k < COLOURS ? undefined : [5, 4], points };
      }),
    ],
    hooks: { setCursor: [({ cursor }) => onHover(cursor.idx ?? undefined)] },
  };
}

export function Plot({ chart, mark, onPick }: PlotProps): VNode {
  const host = useRef<HTMLDivElement>(null);
  const marker = useRef(document.createElement("div"));
  const hovered = useSignal<number | undefined>(undefined);
  const units = unitsOf(chart);
  const xs = chart.x.values;

  useEffect(() => {
    const element = host.current;
    if (!element) return;
    const data: uPlot.AlignedData = [
      xs.map((x) => x / units.x.factor),
      ...chart.curves.map(({ values }) => values.map((y) => (y === null ? null : y / units.y.factor))),
    ];
    const plot = new uPlot(
      optionsFor(chart, element.clientWidth, (index) => (hovered.value = index)),
      data,
      element,
    );
    plot.over.append(marker.current);
    const observer = new ResizeObserver(() => plot.setSize({ width: element.clientWidth, height: HEIGHT }));
    observer.observe(element);
    return () => {
      observer.disconnect();
      plot.destroy();
    };
  }, [chart, isDark.value]);

  useEffect(() => {
    const fraction = ((mark ?? NaN) - xs[0]) / (xs[xs.length - 1] - xs[0]);
    marker.current.className = fraction >= 0 && fraction <= 1 ? "marker" : "";
    marker.current.style.left = `${100 * fraction}%`;
  }, [chart, mark]);

  const index = Math.min(xs.length - 1, hovered.value ?? (mark === undefined ? 0 : nearest(xs, mark)));
  return (
    <figure class="plot">
      <div class="axis-unit">{units.y.unit}</div>
      <div
        ref={host}
        role="img"
        aria-label={`${chart.title} against ${chart.x.label}`}
        onClick={() => onPick?.(xs[index])}
      />
      <figcaption>
        <span class="abscissa">
          {chart.x.label} = {plain(xs[index] / units.x.factor)} {units.x.unit}
        </span>
        {chart.curves.map(({ name, values }, k) => (
          <span key={k} class="curve" style={{ "--curve": `var(--curve-${k % COLOURS})` }}>
            <span class="name">{name}</span>
            <b>
              {plain((values[index] ?? NaN) / units.y.factor)} {units.y.unit}
            </b>
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
