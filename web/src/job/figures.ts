// A job's shapes and probes with their expressions evaluated: what the canvas draws and the pointer hits.
import { boxAround, corners, distanceToSide, inPolygon, sides, type Box, type Point } from "../geometry";
import { evaluate } from "./expression";
import { isRecord, named, type Job, type Pair, type Shape } from "./types";

const ROUND_POINTS = 192;

export type Role = "electrode" | "material" | "space";

export interface Figure {
  /** Its place in the job's shapes. */
  index: number;
  shape: Shape;
  role: Role;
  outline: Point[];
  closed: boolean;
  box: Box;
}

export interface Probe {
  name: string;
  point: Point;
}

export function pointOf(pair: unknown, job: Job): Point {
  return Array.isArray(pair) ? [evaluate(pair[0], job.parameters), evaluate(pair[1], job.parameters)] : [NaN, NaN];
}

function ellipse([x, y]: Point, [a, b]: Point): Point[] {
  return Array.from({ length: ROUND_POINTS }, (_, i) => {
    const angle = (2 * Math.PI * i) / ROUND_POINTS;
    return [x + a * Math.cos(angle), y + b * Math.sin(angle)];
  });
}

function outlineOf(shape: Shape, job: Job): Point[] {
  const at = (pair: unknown): Point => pointOf(pair, job);
  if (shape.rectangle) return corners({ from: at(shape.rectangle.from), to: at(shape.rectangle.to) });
  if (shape.circle) return ellipse(at(shape.circle.center), at([shape.circle.radius, shape.circle.radius]));
  if (shape.ellipse) return ellipse(at(shape.ellipse.center), at(shape.ellipse.radii));
  const points = shape.polygon ?? shape.line;
  return Array.isArray(points) ? points.map(at) : [];
}

export function roleOf(shape: Shape, job: Job): Role {
  if (!shape.hole && !shape.line) return "material";
  return named(job.boundaries, shape.name) ? "electrode" : "space";
}

/** The shapes that can be evaluated, in painting order. */
export function figuresOf(job: Job): Figure[] {
  return (job.shapes ?? []).flatMap((shape, index) => {
    const outline = outlineOf(shape, job);
    if (outline.length < 2 || !outline.flat().every(Number.isFinite)) return [];
    return { index, shape, role: roleOf(shape, job), outline, closed: !shape.line, box: boxAround(outline) };
  });
}

/** A probe's coordinates as the job writes them. */
export function probePair(job: Job, name: string): Pair | undefined {
  const probe = named(job.output?.probes, name);
  return probe && !Array.isArray(probe) ? probe.point : probe;
}

export function probesOf(job: Job): Probe[] {
  const names = isRecord(job.output?.probes) ? Object.keys(job.output.probes) : [];
  return names
    .map((name) => ({ name, point: pointOf(probePair(job, name), job) }))
    .filter(({ point }) => point.every(Number.isFinite));
}

/** The topmost figure at a point. Electrodes, which may be thin, are hit from as far as `reach`. */
export function figureAt(figures: Figure[], point: Point, reach = 0): Figure | undefined {
  return figures.findLast(({ outline, closed, role }) => {
    if (closed && inPolygon(outline, point)) return true;
    return (role === "electrode" || !closed) && sides(outline, closed).some((s) => distanceToSide(point, s) < reach);
  });
}

/** The side of the squares, if the job's mesh is a grid. */
export function gridSize(job: Job): number | undefined {
  const size = job.mesh?.kind === "grid" ? evaluate(job.mesh.size, job.parameters) : NaN;
  return size > 0 ? size : undefined;
}
