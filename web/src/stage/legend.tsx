// The colour scale and the scale bar, on one canvas so that a saved picture can have them too.
import { useSignalEffect } from "@preact/signals";
import { range, ticks } from "d3-array";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { plain, prefixed, quantity, unitSymbol } from "../format";
import type { Point } from "../geometry";
import { unitOf } from "../job/physics";
import { job } from "../state/document";
import { legend, scale } from "../state/picture";
import { mode, view } from "../state/view";
import { fill, font, path, penFor, stroke, themed, write, type Pen } from "./pen";

export const LEGEND_SIZE: Point = [252, 62];
const BAR = { left: 16, top: 28, width: 220, height: 9 };

function drawColours(pen: Pen): void {
  const { low, high, colour } = scale.value;
  const { factor, unit } = prefixed(Math.max(-low, high), legend.value.unit);
  const gradient = pen.createLinearGradient(BAR.left, 0, BAR.left + BAR.width, 0);
  for (const k of range(33)) gradient.addColorStop(k / 32, colour(k / 32));
  pen.beginPath();
  pen.roundRect(BAR.left, BAR.top, BAR.width, BAR.height, 3);
  fill(pen, gradient);
  for (const tick of ticks(low, high, 4)) {
    const x = BAR.left + (BAR.width * (tick - low)) / (high - low);
    write(pen, plain(tick / factor, 6), [x, 49], "center", themed("muted"));
  }
  pen.font = font(600);
  write(pen, legend.value.label + (unit && ` (${unit})`), [BAR.left, 16], "left", themed("text"));
}

function drawRuler(pen: Pen): void {
  if (!view.value || mode.value !== "plan") return;
  const length = view.value.roundLength(30);
  const right = BAR.left + BAR.width;
  const left = right - length * view.value.zoom;
  // prettier-ignore
  path(pen, [[left, 13], [left, 18], [right, 18], [right, 13]]);
  stroke(pen, themed("muted"), 1.25);
  pen.font = font();
  write(pen, `${plain(length)} ${unitSymbol(unitOf(job.value))}`, [left - 5, 16], "right", themed("muted"));
}

export function drawLegend(pen: Pen): void {
  pen.beginPath();
  pen.roundRect(0, 0, ...LEGEND_SIZE, 10);
  fill(pen, themed("glass"));
  drawColours(pen);
  drawRuler(pen);
}

export function Legend(): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useSignalEffect(() => {
    if (canvas.current) drawLegend(penFor(canvas.current, LEGEND_SIZE));
  });
  const { label, unit } = legend.value;
  const ends = `${quantity(scale.value.low, unit)} to ${quantity(scale.value.high, unit)}`;
  return <canvas ref={canvas} class="legend" role="img" aria-label={`Colour scale: ${label} from ${ends}`} />;
}
