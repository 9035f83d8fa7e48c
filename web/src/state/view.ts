// Which part of the plane is on screen, and how it is shown.
import { computed, effect, signal } from "@preact/signals";
import { tickStep } from "d3-array";
import type { Quantity } from "../field/field";
import { tidy } from "../format";
import { boxAround, centre, corners, grown, height, inBox, width, type Box, type Point } from "../geometry";
import { figuresOf, pointOf } from "../job/figures";
import type { Job } from "../job/types";

/** The view has to rest this long before free space is sampled anew. */
const REST_MS = 150;
const WINDOW_MARGIN = 0.04;

/** The stage in CSS pixels. */
export const size = signal<Point>([0, 0]);
/** The stage shows all of this box, and more along one axis. */
export const focus = signal<Box | undefined>(undefined);

export const mode = signal<"plan" | "surface">("plan");
export const shownQuantity = signal<Quantity>("potential");
export const layers = signal({ contours: true, lines: true, mesh: false });
export const time = signal(Infinity);
export const playing = signal(false);

export class View {
  /** Pixels to a unit of length. */
  readonly zoom: number;
  readonly middle: Point;

  constructor(
    box: Box,
    readonly size: Point,
  ) {
    this.zoom = Math.min(size[0] / width(box), size[1] / height(box));
    this.middle = centre(box);
  }

  toScreen = ([x, y]: Point): Point => [
    this.size[0] / 2 + (x - this.middle[0]) * this.zoom,
    this.size[1] / 2 - (y - this.middle[1]) * this.zoom,
  ];

  toPlane = ([x, y]: Point): Point => [
    this.middle[0] + (x - this.size[0] / 2) / this.zoom,
    this.middle[1] - (y - this.size[1] / 2) / this.zoom,
  ];

  get box(): Box {
    return boxAround([this.toPlane([0, 0]), this.toPlane(this.size)]);
  }

  /** A round length of about so many pixels. */
  roundLength(pixels: number): number {
    return tickStep(0, pixels / this.zoom, 1);
  }
}

export const view = computed(() =>
  focus.value && Math.min(...size.value) > 0 ? new View(focus.value, size.value) : undefined,
);

export function withMargin(box: Box): Box | undefined {
  const extent = Math.max(width(box), height(box));
  return extent > 0 ? grown(box, 0.25 * extent) : undefined;
}

/** The job's own window, or else its shapes with some room. A mesh from a file has no extent until it is solved. */
export function homeOf(job: Job): Box | undefined {
  const own = boxAround([pointOf(job.output?.window?.from, job), pointOf(job.output?.window?.to, job)]);
  if (width(own) > 0 && height(own) > 0) return own;
  return withMargin(boxAround(figuresOf(job).flatMap(({ box }) => corners(box))));
}

/** Magnifies about a place on the screen, and then shifts by some pixels. */
export function moveView(factor: number, about?: Point, [dx, dy]: Point = [0, 0]): void {
  if (!view.value || !focus.value) return;
  const [x, y] = about ? view.value.toPlane(about) : view.value.middle;
  const zoom = view.value.zoom * factor;
  const moved = (p: Point): Point => [x + (p[0] - x) / factor - dx / zoom, y + (p[1] - y) / factor + dy / zoom];
  const box = { from: moved(focus.value.from), to: moved(focus.value.to) };
  if (width(box) > 1e-9 * Math.max(1e-3, Math.hypot(x, y)) && width(box) < 1e12) focus.value = box;
}

/** Where the daemon is asked to sample free space: the view and a little more. */
export const sampled = signal<Box | undefined>(undefined);

export function resample(): void {
  const seen = view.peek()?.box;
  const old = sampled.peek();
  const serves = seen && old && inBox(old, seen.from) && inBox(old, seen.to) && width(old) < 1.4 * width(seen);
  if (serves) return;
  const wanted = seen && grown(seen, WINDOW_MARGIN * width(seen));
  sampled.value = wanted && { from: wanted.from.map(tidy) as Point, to: wanted.to.map(tidy) as Point };
}

effect(() => {
  if (!view.value) return;
  const timer = setTimeout(resample, sampled.peek() ? REST_MS : 0);
  return () => clearTimeout(timer);
});
