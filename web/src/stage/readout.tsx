// The value under the pointer.
import type { VNode } from "preact";
import { plain, quantity, unitSymbol } from "../format";
import type { Point } from "../geometry";
import { figureAt } from "../job/figures";
import { unitOf, vocabularyOf } from "../job/physics";
import { potentialOf } from "../results/series";
import { job } from "../state/document";
import { frame, shown, shownTime } from "../state/picture";
import { view } from "../state/view";
import { hover } from "./gestures";

function valuesAt(point: Point): { u?: number; strength?: number } {
  if (!shown.value?.field) return {};
  const { field, figures, result } = shown.value;
  const figure = figureAt(figures, point);
  if (figure?.role === "electrode") return { u: potentialOf(result, figure.shape.name, shownTime.value) };
  const reading = field.read(frame.value, point);
  return reading ? { u: reading.u, strength: field.strength(...reading.gradient) } : {};
}

export function Readout(): VNode | null {
  if (!hover.value || !view.value) return null;
  const words = vocabularyOf(job.value);
  const { u, strength } = valuesAt(hover.value);
  const pixel = view.value.roundLength(1);
  const place = hover.value.map((v) => plain(pixel * Math.round(v / pixel), 10)).join(", ");
  const rows = [
    ["x, y", `${place} ${unitSymbol(unitOf(job.value))}`],
    [words.potential.label, quantity(u ?? NaN, words.potential.unit)],
    [words.strength.label, quantity(strength ?? NaN, words.strength.unit, 3)],
  ];
  return (
    <dl class="readout">
      {rows.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
