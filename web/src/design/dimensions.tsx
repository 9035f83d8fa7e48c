// Typed lengths. A length may be an expression, and may bring its own unit: "1.6 mm" in a job in mils.
import type { VNode } from "preact";
import { scalarFrom, TextField } from "../controls/fields";
import { tidy, unitSymbol } from "../format";
import { centre, height, width, type Point } from "../geometry";
import { evaluate } from "../job/expression";
import type { Figure } from "../job/figures";
import { METRES, metresPerUnit, unitOf } from "../job/physics";
import { moveSide } from "../job/reshape";
import type { Job } from "../job/types";
import { moveSelected } from "../state/actions";
import { edit, job, selection } from "../state/document";
import { notify } from "../state/shell";

function lengthFrom(text: string): number {
  const [, number = text, unit] = /^(.*[\d.)])\s*(m|cm|mm|um|nm|in|mil)$/.exec(text.replace(/[µμ]m/, "um")) ?? [];
  const value = evaluate(scalarFrom(number), job.value.parameters);
  return unit ? (value * METRES[unit]) / metresPerUnit(job.value) : value;
}

interface LengthProps {
  label: string;
  value: number;
  isSize?: boolean;
  /** Changes the job so that the length grows by so much. */
  grow: (target: Job, by: number) => void;
}

function Length({ label, value, isSize, grow }: LengthProps): VNode {
  const commit = (text: string): void => {
    const wanted = lengthFrom(text);
    if (!Number.isFinite(wanted)) notify(`“${text}” is not a length.`);
    else if (isSize && wanted <= 0) notify(`${label} must be greater than 0.`);
    else edit((target) => grow(target, tidy(wanted - value)));
  };
  const shown = Math.abs(value) < 1e-13 ? "0" : String(Number(value.toPrecision(10)));
  return <TextField label={label} value={shown} unit={unitSymbol(unitOf(job.value))} onCommit={commit} />;
}

/** Where the selection is. */
export function Position({ point, prefix }: { point: Point; prefix: string }): VNode {
  const selected = selection.value;
  return (
    <>
      <Length label={`${prefix}x`} value={point[0]} grow={(target, by) => moveSelected(target, selected, [by, 0])} />
      <Length label={`${prefix}y`} value={point[1]} grow={(target, by) => moveSelected(target, selected, [0, by])} />
    </>
  );
}

export function Dimensions({ figure }: { figure: Figure }): VNode {
  const { shape, box, index } = figure;
  const resize = (axis: number) => (target: Job, by: number) => {
    const changed = target.shapes?.[index];
    if (!changed) return;
    for (const side of shape.rectangle ? [-1, 1] : [1]) moveSide(changed, figure, axis, side, (side * by) / 2);
  };
  return (
    <div class="fields">
      <Position point={centre(box)} prefix="Centre " />
      {shape.circle && <Length label="Diameter" value={width(box)} isSize grow={resize(0)} />}
      {(shape.rectangle ?? shape.ellipse) && (
        <>
          <Length label="Width" value={width(box)} isSize grow={resize(0)} />
          <Length label="Height" value={height(box)} isSize grow={resize(1)} />
        </>
      )}
    </div>
  );
}
