import type { Point } from "../geometry";

/** u and its gradient, per unit of the job's length. */
export interface Reading {
  u: number;
  gradient: Point;
}

/** One snapshot at the vertices of a sheet. */
export interface Values {
  u: Float32Array;
  ux: Float32Array;
  uy: Float32Array;
}

/** Triangles that carry a field: the mesh, or the grid of samples in free space. */
export interface Sheet {
  vertices: Point[];
  /** Three vertices each. */
  triangles: Uint32Array;
  values(frame: number): Values;
  /** Nothing where the point is not on the sheet. */
  read(values: Values, point: Point): Reading | undefined;
}

export function blankValues(size: number): Values {
  return { u: new Float32Array(size), ux: new Float32Array(size), uy: new Float32Array(size) };
}

export function blend({ u, ux, uy }: Values, vertices: ArrayLike<number>, weights: number[]): Reading {
  const mean = (of: Float32Array): number => weights.reduce((sum, weight, k) => sum + weight * of[vertices[k]], 0);
  return { u: mean(u), gradient: [mean(ux), mean(uy)] };
}
