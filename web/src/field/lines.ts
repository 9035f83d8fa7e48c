// Field lines, traced along −∇u. They leave the electrodes at equal steps of ∫ |∂n u| ds, as in a textbook.
import { cumsum, least, minIndex, sum } from "d3-array";
import { between, distance, height, inBox, sides, width, type Box, type Point } from "../geometry";
import { figureAt, type Figure } from "../job/figures";
import type { Reading } from "./sheet";

type Reader = (point: Point) => Reading | undefined;

const STEPS_ACROSS = 220;
const MOST_STEPS = 900;
const OUTLINE_SAMPLES = 400;
const LATTICE = 14;

/** Just off an electrode, with the flux that leaves through its stretch of the outline. */
interface Seed {
  point: Point;
  flux: number;
}

const isElectrode = ({ role }: Figure): boolean => role === "electrode";

class Tracer {
  readonly step: number;

  constructor(
    readonly read: Reader,
    readonly box: Box,
    /** A line ends where the field is weaker. */
    private readonly weakest: number,
  ) {
    this.step = Math.max(width(box), height(box)) / STEPS_ACROSS;
  }

  private advance(from: Point, slopeAt: Point, length: number): Point | undefined {
    const gradient = this.read(slopeAt)?.gradient;
    const strength = gradient ? Math.hypot(...gradient) : 0;
    if (!gradient || !(strength > this.weakest)) return undefined;
    return [from[0] - (length * gradient[0]) / strength, from[1] - (length * gradient[1]) / strength];
  }

  /** By the midpoint rule, downhill (1) or uphill (−1), for as long as u keeps going that way. */
  trace(start: Point, sense: number): { points: Point[]; escapes: boolean } {
    const points = [start];
    let level = this.read(start)?.u ?? NaN;
    for (let point = start; points.length < MOST_STEPS && inBox(this.box, point);) {
      const half = this.advance(point, point, (sense * this.step) / 2);
      const next = half && (this.advance(point, half, sense * this.step) ?? half);
      const u = next && this.read(next)?.u;
      if (!next || (u !== undefined && sense * (level - u) <= 0)) break;
      points.push(next);
      [point, level] = [next, u ?? level];
    }
    return { points, escapes: !inBox(this.box, points[points.length - 1]) };
  }
}

/** Goes once around a figure on each side of its outline, and keeps the places where there is a field. */
function seedsAround({ outline, closed }: Figure, tracer: Tracer): Seed[] {
  const forward = sides(outline, closed);
  const spacing = sum(forward, ([a, b]) => distance(a, b)) / OUTLINE_SAMPLES;
  const backward = forward.map(([a, b]): [Point, Point] => [b, a]).reverse();
  return [...forward, ...backward].flatMap(([a, b]) => {
    const length = distance(a, b);
    const pieces = Math.ceil(length / spacing);
    const normal = [(b[1] - a[1]) / length, (a[0] - b[0]) / length];
    return Array.from({ length: pieces }).flatMap((_, k) => {
      const [x, y] = between(a, b, (k + 0.5) / pieces);
      const point: Point = [x + (normal[0] * tracer.step) / 4, y + (normal[1] * tracer.step) / 4];
      const gradient = tracer.read(point)?.gradient;
      return gradient ? { point, flux: (-(gradient[0] * normal[0] + gradient[1] * normal[1]) * length) / pieces } : [];
    });
  });
}

/** Starts opposite the side that the flux favours, so that a symmetric field gets symmetric lines. */
function fromAxis(seeds: Seed[]): Seed[] {
  const total = sum(seeds, ({ flux }) => Math.abs(flux));
  const mean = (axis: number): number => sum(seeds, ({ point, flux }) => point[axis] * Math.abs(flux)) / total;
  const focus: Point = [mean(0), mean(1)];
  const bearing = ([x, y]: Point): number => Math.atan2(y - focus[1], x - focus[0]);
  const front = bearing(least(seeds, ({ point }) => distance(point, focus))?.point ?? focus);
  const first = minIndex(seeds, ({ point }) => Math.cos(bearing(point) - front));
  return [...seeds.slice(first), ...seeds.slice(0, first)];
}

function evenInFlux(seeds: Seed[], share: number): Seed[] {
  const passed = cumsum(seeds, ({ flux }) => Math.abs(flux));
  const total = passed.at(-1) ?? 0;
  const lines = Math.round(total / share);
  return Array.from(
    { length: lines },
    (_, k) => seeds[passed.findIndex((flux) => flux >= ((k + 0.5) * total) / lines)],
  );
}

function fromElectrodes(tracer: Tracer, figures: Figure[], ends: number): Point[][] {
  const isMetal = (point: Point): boolean => figureAt(figures, point)?.role === "electrode";
  const seeds = figures
    .filter(isElectrode)
    .map((figure) => fromAxis(seedsAround(figure, tracer).filter(({ point }) => !isMetal(point))));
  const share = sum(seeds.flat(), ({ flux }) => Math.abs(flux)) / ends;
  if (!(share > 0)) return [];
  return seeds
    .flatMap((around) => evenInFlux(around, share))
    .flatMap(({ point, flux }) => {
      const { points, escapes } = tracer.trace(point, Math.sign(flux));
      if (flux > 0) return [points];
      // A line that arrives from another electrode has been drawn from there.
      const end = points[points.length - 1];
      const reach = 2 * tracer.step;
      const isDrawn = !escapes && seeds.some((around) => around.some((seed) => distance(seed.point, end) < reach));
      return isDrawn ? [] : [points.reverse()];
    });
}

/** Without electrodes: a line through every cell of a lattice that no line has crossed yet. */
function fromLattice(tracer: Tracer): Point[][] {
  const { from, to } = tracer.box;
  const side = (tracer.step * STEPS_ACROSS) / LATTICE;
  const cellOf = ([x, y]: Point): string => `${Math.floor((x - from[0]) / side)} ${Math.floor((y - from[1]) / side)}`;
  const crossed = new Set<string>();
  const lines: Point[][] = [];
  for (let y = from[1] + side / 2; y < to[1]; y += side) {
    for (let x = from[0] + side / 2; x < to[0]; x += side) {
      if (crossed.has(cellOf([x, y]))) continue;
      const line = [...tracer.trace([x, y], -1).points.reverse(), ...tracer.trace([x, y], 1).points.slice(1)];
      for (const point of line) crossed.add(cellOf(point));
      lines.push(line);
    }
  }
  return lines;
}

/**
 * Each line runs downhill. `span` is the range of u, by which a field counts as vanishing, and about `ends` lines start
 * or end on the electrodes.
 */
export function fieldLines(read: Reader, box: Box, span: number, figures: Figure[], ends: number): Point[][] {
  const tracer = new Tracer(read, box, (1e-3 * span) / width(box));
  const lines = figures.some(isElectrode) ? fromElectrodes(tracer, figures, ends) : fromLattice(tracer);
  return lines.filter((line) => line.length > 2);
}
