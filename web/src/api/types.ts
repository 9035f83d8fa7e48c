// What the daemon sends, as far as the page reads it. The schemas describe all of it.
import type { Box, Point } from "../geometry";

export interface Problem {
  title: string;
  detail?: string;
  code?: string;
  errors?: { pointer?: string; detail: string }[];
}

export type Status = "queued" | "running" | "succeeded" | "failed" | "cancelled";

export interface JobDocument {
  id: string;
  name?: string | null;
  status: Status;
  progress: number;
  created: string;
  started?: string | null;
  finished?: string | null;
  error?: Problem | null;
  files?: { name: string; bytes: number }[];
  result?: Result;
}

export interface JobList {
  jobs: JobDocument[];
  next: string | null;
}

export interface Example {
  name: string;
  description?: string;
}

export type Entry = number | Point | null;
/** The quantities of one probe, boundary or region, most of them series. */
export type Quantities = Record<string, Entry[] | number | undefined>;

export interface Level {
  h: number;
  tau?: number | null;
  nodes: number;
  errors?: Record<string, number>;
  values?: Record<string, number | null>;
}

export interface SweepPoint {
  parameters: Record<string, number>;
  result?: Result;
  error?: Problem;
}

export interface Result {
  units?: Record<string, string>;
  mesh?: { nodes: number; triangles: number; interface_elements: number };
  method?: { scheme?: string | null };
  times?: number[];
  snapshots?: { index: number; time: number }[];
  probes?: Record<string, Quantities>;
  boundaries?: Record<string, Quantities>;
  regions?: Record<string, Quantities>;
  exterior?: Quantities;
  lines?: Record<string, { points: Point[] } & Record<string, Entry[][]>>;
  errors?: Record<string, number>;
  convergence?: { levels: Level[]; rates?: Record<string, (number | null)[]> };
  sweep?: SweepPoint[];
  capacitance?: { conductors: string[]; maxwell: (number | null)[][] };
  transmission_line?: Record<string, unknown>;
  estimate?: { relative_error: number };
  warnings?: string[];
}

export interface MeshFile {
  nodes: Point[];
  triangles: [number, number, number][];
  regions?: Record<string, number[]>;
  boundaries?: Record<string, [number, number][]>;
}

/** u on a grid over the window, row by row from the lower left. `free` marks the points in free space. */
export interface Samples extends Box {
  samples: [number, number];
  u: (number | null)[];
  free: number[];
}

export interface FieldFile {
  time: number;
  u: number[];
  exterior?: Samples | null;
}
