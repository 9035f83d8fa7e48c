// Changes to a job that touch more than one key. Each works in place.
import { tidy } from "../format";
import { boxAround, corners, sides, type Point } from "../geometry";
import { evaluate } from "./expression";
import { figuresOf, gridSize, probesOf, roleOf, type Role } from "./figures";
import { vocabularyOf } from "./physics";
import { named, type Job, type Settings, type Shape } from "./types";

export type Table = "regions" | "boundaries";

const shapeNames = (job: Job): string[] => (job.shapes ?? []).map((shape) => shape.name);

export function freshName(stem: string, taken: string[]): string {
  let name = stem;
  for (let n = 2; taken.includes(name); n++) name = `${stem}${n}`;
  return name;
}

/** Sets or, given nothing, removes what a table says about a name. */
export function setEntry(job: Job, table: Table, name: string, settings: Settings | undefined): void {
  job[table] = { ...job[table], [name]: settings ?? {} };
  if (!settings) delete job[table][name];
  if (!Object.keys(job[table]).length) delete job[table];
}

/** Carries references to a name over to its new one, or drops them. */
export function redirectGround(job: Job, from: string, to?: string): void {
  const line = job.output?.transmission_line;
  if (!line) return;
  const grounds = [line.ground].flat().flatMap((name) => (name === from ? (to ?? []) : name));
  line.ground = grounds.length === 1 ? grounds[0] : grounds;
  if (!grounds.length) delete job.output?.transmission_line;
}

function forgetIfUnused(job: Job, name: string): void {
  if (shapeNames(job).includes(name)) return;
  setEntry(job, "regions", name, undefined);
  setEntry(job, "boundaries", name, undefined);
  redirectGround(job, name);
}

export function removeShape(job: Job, index: number): void {
  for (const { name } of job.shapes?.splice(index, 1) ?? []) forgetIfUnused(job, name);
}

export function renameShape(job: Job, shape: Shape, name: string): void {
  const old = shape.name;
  shape.name = name;
  for (const table of ["regions", "boundaries"] as const) {
    setEntry(job, table, name, named(job[table], name) ?? named(job[table], old));
  }
  if (!shapeNames(job).includes(old)) redirectGround(job, old, name);
  forgetIfUnused(job, old);
}

export function setRole(job: Job, shape: Shape, role: Role): void {
  const { conditions, newMaterial } = vocabularyOf(job);
  if (job.shapes?.some((other) => other !== shape && other.name === shape.name)) {
    shape.name = freshName(shape.name, shapeNames(job));
  }
  if (role === "material" || shape.line) delete shape.hole;
  else shape.hole = true;
  setEntry(job, "regions", shape.name, role === "material" ? { ...newMaterial } : undefined);
  setEntry(job, "boundaries", shape.name, role === "electrode" ? { [conditions[0].key]: 0 } : undefined);
  if (role !== "electrode") redirectGround(job, shape.name);
}

export type Form = "rectangle" | "circle";

/** Adds a shape and returns its index. In a magnetic job, a wire stands in for an electrode. */
export function addShape(job: Job, role: Role, form: Form, [x, y]: Point, radius: number): number {
  const isWire = role === "electrode" && job.physics === "magnetic";
  const shape: Shape = { name: freshName(isWire ? "wire" : role, shapeNames(job)) };
  if (form === "circle") shape.circle = { center: [tidy(x), tidy(y)], radius };
  else shape.rectangle = { from: [tidy(x - radius), tidy(y - radius)], to: [tidy(x + radius), tidy(y + radius)] };

  // A material goes under the electrodes, so that it does not paint them out.
  const shapes = (job.shapes ??= []);
  const firstElectrode = shapes.findIndex((other) => roleOf(other, job) === "electrode");
  const index = role === "material" && firstElectrode >= 0 ? firstElectrode : shapes.length;
  shapes.splice(index, 0, shape);
  setRole(job, shape, isWire ? "material" : role);
  if (isWire) setEntry(job, "regions", shape.name, { current: 100 });
  return index;
}

export function addProbe(job: Job, [x, y]: Point): string {
  const name = freshName(
    "probe",
    probesOf(job).map((probe) => probe.name),
  );
  job.output = { ...job.output, probes: { ...job.output?.probes, [name]: [tidy(x), tidy(y)] } };
  return name;
}

/** Makes the job a transient that lasts so long, or a steady one. */
export function setDuration(job: Job, end: number | string | undefined): void {
  job.time = end === undefined ? undefined : { steps: 100, ...job.time, end, grid: undefined };
  delete job.output?.snapshots; // they may lie past the new end
  delete job.output?.statistics;
  if (end === undefined) return;
  delete job.output?.transmission_line;
  delete job.mesh?.tolerance; // which would cost far more in time than it did in the steady job
}

function fitsGrid(job: Job, size: number): boolean {
  const figures = figuresOf(job);
  const origin = boxAround(figures.flatMap(({ box }) => corners(box))).from;
  const onLine = (value: number): boolean => Math.abs(value / size - Math.round(value / size)) < 1e-7;
  return figures.every(({ outline, closed }) =>
    sides(outline, closed).every(
      ([a, b]) => (a[0] === b[0] || a[1] === b[1]) && [a, b].every((p) => p.every((v, i) => onLine(v - origin[i]))),
    ),
  );
}

/** Gives a job whose shapes have left its grid a free mesh instead, and says whether it did. */
export function leaveGridIfNeeded(before: Job, job: Job): boolean {
  const size = gridSize(job);
  const layout = (of: Job): string => JSON.stringify([gridSize(of), figuresOf(of).map(({ outline }) => outline)]);
  if (!size || layout(before) === layout(job) || fitsGrid(job, size)) return false;
  delete job.mesh?.kind;
  return true;
}

/** A steady electric job with a conductivity must name its regime, and no other may. */
export function settleRegime(job: Job): void {
  const conducts = Object.values(job.regions ?? {}).some((r) => evaluate(r.conductivity ?? 0, job.parameters) !== 0);
  if (job.physics === "electric" && !job.time && conducts) job.regime ??= "capacitive";
  else delete job.regime;
}
