// A slider for each parameter that is a number.
import { nice, ticks, tickStep } from "d3-array";
import { ChartLine } from "lucide-preact";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { IconButton } from "../controls/buttons";
import { ScalarField, Section } from "../controls/fields";
import { tidy } from "../format";
import { named, type Scalar } from "../job/types";
import { beginDrag, edit, endDrag, job, origin } from "../state/document";

function setParameter(name: string, value: Scalar): void {
  edit((target) => (target.parameters = { ...target.parameters, [name]: value }), `parameter ${name}`);
}

function rangeAround(value: number): [number, number] {
  return value === 0 ? [-1, 1] : value > 0 ? [tidy(value / 4), tidy(value * 2.5)] : nice(2.5 * value, -2.5 * value, 10);
}

function toggleSweep(name: string, low: number, high: number): void {
  edit((target) => {
    const isSwept = named(target.study?.sweep, name) !== undefined;
    target.study = isSwept ? undefined : { sweep: { [name]: ticks(low, high, 8) } };
  });
}

function Slider({ name, value }: { name: string; value: number }): VNode {
  const usual = useMemo(() => named(origin.value.ranges, name) ?? rangeAround(value), [origin.value]);
  const step = tickStep(...usual, 60);
  const low = tidy(step * Math.floor(Math.min(usual[0], value) / step + 1e-9));
  const high = Math.max(usual[1], value);
  return (
    <>
      <input
        type="range"
        aria-label={`${name} slider`}
        {...{ min: low, max: high, step, value }}
        onPointerDown={beginDrag}
        onPointerUp={endDrag}
        onPointerCancel={endDrag}
        onBlur={endDrag}
        onInput={({ currentTarget }) => setParameter(name, tidy(currentTarget.valueAsNumber))}
      />
      <IconButton
        label={`Sweep ${name}`}
        icon={ChartLine}
        pressed={named(job.value.study?.sweep, name) !== undefined}
        onClick={() => toggleSweep(name, low, high)}
      />
    </>
  );
}

export function Parameters(): VNode | null {
  const parameters = Object.entries(job.value.parameters ?? {});
  if (!parameters.length) return null;
  return (
    <Section title="Parameters">
      <div class="parameters">
        {parameters.map(([name, value]) => (
          <div key={name} class={typeof value === "number" ? "parameter" : "parameter formula"}>
            <span class="name" title={name}>
              {name}
            </span>
            <ScalarField label={name} hidesLabel value={value} onChange={(next) => setParameter(name, next ?? value)} />
            {typeof value === "number" && <Slider name={name} value={value} />}
          </div>
        ))}
      </div>
    </Section>
  );
}
