import { TriangleAlert } from "lucide-preact";
import type { VNode } from "preact";
import type { Result } from "../api/types";
import { clamp, percent, plain, prefixed, quantity } from "../format";
import { job } from "../state/document";
import { shown } from "../state/picture";
import { capacitor, isCurrent, ofOpenJob, solution } from "../state/solver";
import { capacitanceOf, keyFigures, peakFigures, type KeyFigure } from "./key-figures";
import { Table } from "./table";

/** As many digits as the estimated error leaves room for. */
const digitsFor = (error: number | undefined): number => (error ? clamp(Math.ceil(-Math.log10(error)), 3, 7) : 4);

function Figure({ label, value, unit, digits }: KeyFigure & { digits: number }): VNode {
  const scale = prefixed(value, unit);
  const scaled = value / scale.factor;
  return (
    <div class="figure">
      <dt>{label}</dt>
      <dd>
        {scaled >= 0.01 && scaled < 1000 ? scaled.toPrecision(digits) : plain(scaled, digits)} <span>{scale.unit}</span>
      </dd>
    </div>
  );
}

function Matrix({ result }: { result: Result }): VNode | null {
  const { conductors = [], maxwell = [] } = result.capacitance ?? {};
  if (conductors.length < 3) return null;
  const { factor, unit } = prefixed(maxwell[0][0] ?? 1e-12, "F/m");
  const rows = maxwell.map((row, i) => [conductors[i], ...row.map((value) => plain((value ?? NaN) / factor))]);
  return <Table title="Maxwell capacitance matrix" head={[unit, ...conductors]} rows={rows} />;
}

function errorNote(result: Result, isDraft: boolean): string {
  if (result.estimate) return `Estimated error ${percent(result.estimate.relative_error)}`;
  if (isDraft) return "From a first, coarse mesh";
  return "For an error estimate, choose an error to refine to in the settings";
}

function Card({
  result,
  figures,
  note,
  isFresh,
}: {
  result: Result;
  figures: KeyFigure[];
  note: string;
  isFresh: boolean;
}): VNode | null {
  if (!figures.length && !result.capacitance?.maxwell[2]) return null;
  const digits = digitsFor(result.estimate?.relative_error);
  return (
    <div class={isFresh ? "card" : "card outdated"}>
      {figures.length > 0 && (
        <dl class="figures">
          {figures.map((figure) => (
            <Figure key={figure.label} {...figure} digits={digits} />
          ))}
        </dl>
      )}
      <Matrix result={result} />
      <p class="note">{note}</p>
    </div>
  );
}

function Companion(): VNode | null {
  const result = ofOpenJob(capacitor.value)?.value;
  if (!result) return null;
  const reading = job.value.physics === "electric" ? "without conduction" : "with the diffusion a as permittivity";
  const note = `${errorNote(result, false)}. Electrostatic, ${reading}.`;
  return <Card result={result} figures={capacitanceOf(result)} note={note} isFresh={isCurrent(capacitor.value)} />;
}

function Own({ result }: { result: Result }): VNode | null {
  const isFresh = isCurrent(solution.value);
  const { convergence, errors } = result;
  if (errors) {
    const rate = convergence?.rates?.energy?.at(-1);
    const figures = [
      ...(rate ? [{ label: "Order of convergence", value: rate, unit: "" }] : []),
      ...Object.entries({ energy: "Energy error", u_l2: "L² error" }).flatMap(([key, label]) =>
        key in errors ? { label, value: errors[key], unit: "" } : [],
      ),
    ];
    const note = `Against the exact solution${convergence ? `, at h = ${quantity(convergence.levels.at(-1)?.h ?? NaN, "m", 3)}` : ""}`;
    return <Card {...{ result, figures, note, isFresh }} />;
  }
  const own = keyFigures(result);
  const figures = own.length ? own : peakFigures(result);
  const note =
    errorNote(result, solution.value?.isDraft ?? false) +
    (result.estimate && !result.capacitance ? " in the energy" : "");
  return <Card {...{ result, figures, note, isFresh }} />;
}

export function Headline(): VNode {
  const result = shown.value?.result;
  return (
    <div class="headline">
      <Companion />
      {result && <Own result={result} />}
      {result?.warnings?.map((warning) => (
        <p key={warning} class="warning">
          <TriangleAlert aria-label="Warning" />
          {warning}
        </p>
      ))}
    </div>
  );
}
