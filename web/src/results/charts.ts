// What can be plotted from a result.
import { group } from "d3-array";
import type { Result, SweepPoint } from "../api/types";
import { plain, unitSymbol } from "../format";
import { distance } from "../geometry";
import { keyFigures, type KeyFigure } from "./key-figures";
import type { Chart } from "./plot";
import { groupsOf, isRedundant, magnitude, quantityTitle, unitFor } from "./series";

export function timeCharts(result: Result): Chart[] {
  const times = result.times ?? [];
  return times.length > 1 ? groupsOf(result).map((g) => ({ ...g, x: { label: "t", unit: "s", values: times } })) : [];
}

/** Along each of the job's lines, at one snapshot. */
export function lineCharts(result: Result, snapshot: number, lengthUnit: string): Chart[] {
  return Object.entries(result.lines ?? {}).flatMap(([name, { points, ...quantities }]) => {
    const x = { label: "distance", unit: unitSymbol(lengthUnit), values: points.map((p) => distance(p, points[0])) };
    return Object.entries(quantities)
      .filter(([key]) => !isRedundant(key, quantities))
      .map(([key, rows]) => ({
        title: `${quantityTitle(key)} along ${name}`,
        unit: unitFor(result, key),
        curves: [{ name, values: (rows[snapshot] ?? []).map(magnitude) }],
        x,
      }));
  });
}

const NORM_SETS: Record<string, (key: string) => boolean> = {
  "Errors against the exact solution": (key) => !key.endsWith("_proj"),
  "Errors against its projection": (key) => key.endsWith("_proj"),
};

export function convergenceCharts({ convergence }: Result): Chart[] {
  const levels = convergence?.levels.toReversed() ?? [];
  const hs = levels.map(({ h }) => h);
  const x =
    hs[0] < hs[1]
      ? { label: "h", unit: "m", values: hs }
      : { label: "τ", unit: "", values: levels.map(({ tau }) => tau ?? NaN) };
  return Object.entries(NORM_SETS).flatMap(([title, includes]) => {
    const norms = Object.keys(levels[0]?.errors ?? {}).filter(includes);
    const curves = norms.map((name) => ({ name, values: levels.map(({ errors }) => errors?.[name] || null) }));
    return curves.length ? { title, unit: "", curves, x, isLogarithmic: true } : [];
  });
}

/** Key figures first, and then the last value of every series. */
function scalarsOf({ result }: SweepPoint): KeyFigure[] {
  if (!result) return [];
  const lasts = groupsOf(result).flatMap(({ title, unit, curves }) =>
    curves.map(({ name, values }) => ({ label: `${title}: ${name}`, unit, value: values.at(-1) ?? NaN })),
  );
  return [...keyFigures(result), ...lasts];
}

/** Each scalar against the first parameter, with a curve for each combination of the others. */
export function sweepCharts(points: SweepPoint[]): Chart[] {
  const [first, ...others] = Object.keys(points[0]?.parameters ?? {});
  const xs = [...new Set(points.map(({ parameters }) => parameters[first]))].sort((a, b) => a - b);
  const rows = points.map((point) => ({ ...point, scalars: scalarsOf(point) }));
  const families = group(rows, ({ parameters }) =>
    others.map((key) => `${key} = ${plain(parameters[key])}`).join(", "),
  );
  return (rows.find(({ scalars }) => scalars.length)?.scalars ?? []).map(({ label, unit }) => ({
    title: label,
    unit,
    x: { label: first, unit: "", values: xs },
    curves: [...families].map(([name, family]) => ({
      name: name || label,
      values: xs.map(
        (x) => family.find((row) => row.parameters[first] === x)?.scalars.find((s) => s.label === label)?.value ?? null,
      ),
    })),
  }));
}
