// A job, as far as the page edits it. Keys that it does not know pass through untouched.

/** A number, or an expression for one. */
export type Scalar = number | string;
export type Pair = [Scalar, Scalar];
export type Physics = "diffusion" | "electric" | "magnetic";
export type Settings = Record<string, unknown>;

export interface Shape {
  name: string;
  rectangle?: { from: Pair; to: Pair };
  circle?: { center: Pair; radius: Scalar };
  ellipse?: { center: Pair; radii: Pair };
  polygon?: Pair[];
  line?: Pair[];
  hole?: boolean;
}

export interface Job {
  name?: string;
  description?: string;
  physics?: Physics;
  regime?: string;
  unit?: string;
  parameters?: Record<string, Scalar>;
  shapes?: Shape[];
  mesh?: { kind?: string; size?: Scalar; tolerance?: Scalar; file?: string; nodes?: unknown; refine?: Scalar };
  regions?: Record<string, Settings>;
  boundaries?: Record<string, Settings>;
  exterior?: Settings | false;
  time?: { end?: Scalar; steps?: Scalar; grading?: Scalar; grid?: Scalar[] };
  exact?: Settings;
  output?: {
    snapshots?: Scalar[] | "all";
    probes?: Record<string, Pair | { point: Pair }>;
    window?: { from: Pair; to: Pair; samples?: [number, number] };
    statistics?: unknown;
    transmission_line?: { ground: string | string[] };
  };
  study?: { sweep?: Record<string, Scalar[]>; convergence?: Settings };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The entry under a user's name, which may well be "constructor". */
export function named<T>(table: Record<string, T> | undefined, name: string): T | undefined {
  return table && Object.hasOwn(table, name) ? table[name] : undefined;
}
