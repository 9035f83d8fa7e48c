// A result's series, gathered by quantity.
import type { Entry, Quantities, Result } from "../api/types";
import { nearest, titleOf } from "../format";
import { named } from "../job/types";

export interface Curve {
  name: string;
  values: (number | null)[];
  /** The first entry as the result has it, be it a vector. */
  first?: Entry;
}

/** Curves that share a quantity, and so can share an axis. */
export interface Group {
  title: string;
  unit: string;
  curves: Curve[];
}

const TITLES: Record<string, string> = {
  u: "Potential",
  value: "Potential",
  mean: "Mean potential",
  u_infinity: "Far potential",
};

/** Vectors count by their length. */
export const magnitude = (entry: Entry): number | null => (Array.isArray(entry) ? Math.hypot(...entry) : entry);

export const unitFor = (result: Result, key: string): string => named(result.units, key) ?? "";

export const quantityTitle = (key: string): string => named(TITLES, key) ?? titleOf(key);

/** The gradient is left out where a physics has its own name for it. */
export const isRedundant = (key: string, among: object): boolean =>
  key === "peak_point" || (key === "gradient" && ("field" in among || "flux_density" in among));

function groupsIn(result: Result, owners: Record<string, Quantities> | undefined, where: string): Group[] {
  const groups = new Map<string, Group>();
  for (const [name, quantities] of Object.entries(owners ?? {})) {
    for (const [key, series] of Object.entries(quantities)) {
      const isAtSnapshots = where === "in regions" && key.startsWith("peak_") && result.times?.length !== 1;
      if (key === "point" || !Array.isArray(series) || isAtSnapshots || isRedundant(key, quantities)) continue;
      const group = groups.get(key) ?? {
        title: `${quantityTitle(key)} ${where}`.trim(),
        unit: unitFor(result, key),
        curves: [],
      };
      group.curves.push({ name, values: series.map(magnitude), first: series[0] });
      groups.set(key, group);
    }
  }
  return [...groups.values()].filter(({ curves }) => curves.some(({ values }) => values.some(Boolean)));
}

export function groupsOf(result: Result): Group[] {
  return [
    ...groupsIn(result, result.probes, "at probes"),
    ...groupsIn(result, result.boundaries, "on boundaries"),
    ...groupsIn(result, result.regions, "in regions"),
    ...groupsIn(result, result.exterior && { "free space": result.exterior }, "in free space"),
  ];
}

/** An electrode's potential at the time step nearest to a time. */
export function potentialOf(result: Result, name: string, time: number): number | undefined {
  const series = named(result.boundaries, name)?.value;
  const value = Array.isArray(series) ? series[nearest(result.times ?? [], time)] : undefined;
  return typeof value === "number" ? value : undefined;
}
