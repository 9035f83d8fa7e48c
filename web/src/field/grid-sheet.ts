// The field in free space, from samples on a grid. It is drawn under the mesh and the electrodes.
import type { Samples } from "../api/types";
import { height, width, type Point } from "../geometry";
import { blankValues, blend, type Reading, type Sheet, type Values } from "./sheet";

// prettier-ignore
const NEIGHBOURS = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]];

/** A point just outside free space, with the free points next to it and those one further on. */
interface Ghost {
  index: number;
  sources: { near: number; far: number }[];
}

export class GridSheet implements Sheet {
  readonly vertices: Point[] = [];
  readonly triangles: Uint32Array;
  private readonly columns: number;
  private readonly rows: number;
  private readonly step: Point;
  private readonly ghosts: Ghost[] = [];

  constructor(private readonly frames: Samples[]) {
    const [grid] = frames;
    [this.columns, this.rows] = grid.samples;
    this.step = [width(grid) / (this.columns - 1), height(grid) / (this.rows - 1)];
    for (let j = 0; j < this.rows; j++) {
      for (let i = 0; i < this.columns; i++) {
        this.vertices.push([grid.from[0] + i * this.step[0], grid.from[1] + j * this.step[1]]);
        if (!this.isFree(i, j)) this.addGhost(i, j);
      }
    }
    this.triangles = this.triangulate();
  }

  private isFree(i: number, j: number): boolean {
    return i >= 0 && i < this.columns && Boolean(this.frames[0].free[j * this.columns + i]);
  }

  private addGhost(i: number, j: number): void {
    const index = j * this.columns + i;
    const sources = NEIGHBOURS.filter(([di, dj]) => this.isFree(i + di, j + dj)).map(([di, dj]) => {
      const near = index + dj * this.columns + di;
      return { near, far: this.isFree(i + 2 * di, j + 2 * dj) ? 2 * near - index : near };
    });
    if (sources.length) this.ghosts.push({ index, sources });
  }

  private triangulate(): Uint32Array {
    const known = this.frames[0].u.map((u) => u !== null);
    for (const { index } of this.ghosts) known[index] = true;
    const triangles: number[] = [];
    for (let a = 0; a < (this.rows - 1) * this.columns; a++) {
      const above = a + this.columns;
      const isCell = (a + 1) % this.columns !== 0 && known[a] && known[a + 1] && known[above] && known[above + 1];
      if (isCell) triangles.push(a, a + 1, above + 1, a, above + 1, above);
    }
    return Uint32Array.from(triangles);
  }

  /**
   * The field has a kink or a jump where free space ends. Continuing it linearly to the ghosts keeps the cells on that
   * border true on their free side, which is all that shows of them.
   */
  values(frame: number): Values {
    const { free, u: samples } = this.frames[frame];
    const u = Float64Array.from(samples, (value) => value ?? 0);
    for (const { index, sources } of this.ghosts) {
      u[index] = sources.reduce((sum, { near, far }) => sum + 2 * u[near] - u[far], 0) / sources.length;
    }
    const values = blankValues(u.length);
    values.u.set(u);
    for (let k = 0; k < u.length; k++) {
      if (!free[k]) continue;
      const left = k % this.columns > 0 ? k - 1 : k;
      const right = (k + 1) % this.columns > 0 ? k + 1 : k;
      const below = k >= this.columns ? k - this.columns : k;
      const above = k + this.columns < u.length ? k + this.columns : k;
      values.ux[k] = (u[right] - u[left]) / ((right - left) * this.step[0]);
      values.uy[k] = (u[above] - u[below]) / (((above - below) / this.columns) * this.step[1]);
    }
    for (const { index, sources } of this.ghosts) {
      for (const slope of [values.ux, values.uy]) {
        slope[index] = sources.reduce((sum, { near }) => sum + slope[near], 0) / sources.length;
      }
    }
    return values;
  }

  read(values: Values, [x, y]: Point): Reading | undefined {
    const { from, free } = this.frames[0];
    const [column, row] = [(x - from[0]) / this.step[0], (y - from[1]) / this.step[1]];
    const [i, j] = [Math.floor(column), Math.floor(row)];
    if (!(i >= 0 && j >= 0 && i < this.columns - 1 && j < this.rows - 1)) return undefined;
    const first = j * this.columns + i;
    const cell = [first, first + 1, first + this.columns, first + this.columns + 1];
    if (!cell.some((k) => free[k])) return undefined;
    const [s, t] = [column - i, row - j];
    return blend(values, cell, [(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t]);
  }
}
