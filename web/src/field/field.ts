// A solved field at all its snapshots, inside the mesh and out in free space.
import { quantile } from "d3-array";
import type { FieldFile, MeshFile } from "../api/types";
import { boxAround, type Box, type Point } from "../geometry";
import { GridSheet } from "./grid-sheet";
import { MeshSheet } from "./mesh-sheet";
import type { Reading, Sheet, Values } from "./sheet";

export type Quantity = "potential" | "strength";

/** The strength is unbounded at corners, so its scale ends at the value that this share of the picture stays below. */
const STRENGTH_SHARE = 0.995;
const STRENGTH_SAMPLES = 64;

export class Field {
  readonly times: number[];
  readonly inside: MeshSheet;
  /** In drawing order: free space, if there is any, and then the mesh. */
  readonly sheets: Sheet[];
  /** All that the field is known in. */
  readonly box: Box;
  private readonly cache = new Map<number, Values[]>();
  private readonly extents: Partial<Record<Quantity, Point>> = {};

  constructor(
    mesh: MeshFile,
    private readonly frames: FieldFile[],
    /** The job's unit of length. */
    private readonly metres: number,
  ) {
    this.times = frames.map((frame) => frame.time);
    this.inside = new MeshSheet(mesh, frames);
    const grids = frames.flatMap(({ exterior }) => (exterior?.free.includes(1) ? exterior : []));
    this.sheets = grids.length ? [new GridSheet(grids), this.inside] : [this.inside];
    const boxes = [...(mesh.nodes.length ? [this.inside.box] : []), ...grids.slice(0, 1)];
    this.box = boxAround(boxes.flatMap(({ from, to }) => [from, to]));
  }

  /** One entry for each sheet. */
  values(frame: number): Values[] {
    const values = this.cache.get(frame) ?? this.sheets.map((sheet) => sheet.values(frame));
    this.cache.set(frame, values);
    return values;
  }

  read(frame: number, point: Point): Reading | undefined {
    const values = this.values(frame);
    return this.inside.read(values[values.length - 1], point) ?? this.readOutside(values, point);
  }

  private readOutside(values: Values[], point: Point): Reading | undefined {
    return this.sheets.length > 1 ? this.sheets[0].read(values[0], point) : undefined;
  }

  /** |∇u| in SI units. */
  strength(ux: number, uy: number): number {
    return Math.sqrt(ux * ux + uy * uy) / this.metres;
  }

  /** The least and the greatest value over all snapshots, so that the scale holds still during playback. */
  extent(quantity: Quantity): Point {
    return (this.extents[quantity] ??= quantity === "potential" ? this.potentialExtent() : this.strengthExtent());
  }

  private potentialExtent(): Point {
    let [low, high] = [Infinity, -Infinity];
    for (const list of this.frames.flatMap(({ u, exterior }) => [u, exterior?.u ?? []])) {
      for (const value of list) {
        if (value === null) continue;
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    }
    return low <= high ? [low, high] : [0, 0];
  }

  private strengthExtent(): Point {
    const { from, to } = this.box;
    const along = (k: number, axis: number): number =>
      from[axis] + ((k + 0.5) / STRENGTH_SAMPLES) * (to[axis] - from[axis]);
    const tops = this.frames.map((_, frame) => {
      const strengths: number[] = [];
      for (let k = 0; k < STRENGTH_SAMPLES ** 2; k++) {
        const reading = this.read(frame, [along(k % STRENGTH_SAMPLES, 0), along(Math.floor(k / STRENGTH_SAMPLES), 1)]);
        if (reading) strengths.push(this.strength(...reading.gradient));
      }
      return quantile(strengths, STRENGTH_SHARE) ?? 0;
    });
    return [0, Math.max(...tops)];
  }
}
