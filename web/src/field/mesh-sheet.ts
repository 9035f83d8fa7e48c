// The finite-element field. A node has one vertex for each region around it, so the gradient keeps its jumps.
import type { FieldFile, MeshFile } from "../api/types";
import { clamp } from "../format";
import { boxAround, inBox, type Box, type Point } from "../geometry";
import { blankValues, blend, type Reading, type Sheet, type Values } from "./sheet";

const twiceArea = (a: Point, b: Point, c: Point): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);

export class MeshSheet implements Sheet {
  readonly vertices: Point[] = [];
  readonly triangles: Uint32Array;
  readonly box: Box;
  private readonly nodeOf: number[] = [];
  /** The box is cut into `side` × `side` bins, each with the triangles that may reach into it. */
  private readonly side: number;
  private readonly bins: number[][] = [];

  constructor(
    readonly mesh: MeshFile,
    private readonly frames: FieldFile[],
  ) {
    this.box = boxAround(mesh.nodes);
    this.triangles = this.splitAtRegions();
    this.side = Math.ceil(Math.sqrt(mesh.triangles.length / 2));
    this.fillBins();
  }

  private splitAtRegions(): Uint32Array {
    const { nodes, triangles, regions = {} } = this.mesh;
    const regionOf = new Uint32Array(triangles.length);
    Object.values(regions).forEach((members, region) => members.forEach((t) => (regionOf[t] = region + 1)));
    const vertexOf = new Map<number, number>();
    const split = new Uint32Array(3 * triangles.length);
    triangles.forEach((triangle, t) => {
      triangle.forEach((node, k) => {
        const key = regionOf[t] * nodes.length + node;
        let vertex = vertexOf.get(key);
        if (vertex === undefined) {
          vertex = this.vertices.push(nodes[node]) - 1;
          vertexOf.set(key, vertex);
          this.nodeOf.push(node);
        }
        split[3 * t + k] = vertex;
      });
    });
    return split;
  }

  private binOf(value: number, axis: number): number {
    const fraction = (value - this.box.from[axis]) / (this.box.to[axis] - this.box.from[axis]);
    return clamp(Math.floor(fraction * this.side), 0, this.side - 1);
  }

  private fillBins(): void {
    const columns = this.mesh.nodes.map(([x]) => this.binOf(x, 0));
    const rows = this.mesh.nodes.map(([, y]) => this.binOf(y, 1));
    for (let bin = 0; bin < this.side ** 2; bin++) this.bins.push([]);
    this.mesh.triangles.forEach(([a, b, c], t) => {
      const [left, right] = [
        Math.min(columns[a], columns[b], columns[c]),
        Math.max(columns[a], columns[b], columns[c]),
      ];
      for (let j = Math.min(rows[a], rows[b], rows[c]); j <= Math.max(rows[a], rows[b], rows[c]); j++) {
        for (let i = left; i <= right; i++) this.bins[j * this.side + i].push(t);
      }
    });
  }

  /** The outlines of the regions: the edges that only one triangle has, now that regions share no vertices. */
  outlines(): [Point, Point][] {
    const { triangles, vertices } = this;
    const lone = new Set<number>();
    triangles.forEach((a, k) => {
      const b = triangles[k % 3 === 2 ? k - 2 : k + 1];
      const key = Math.min(a, b) * vertices.length + Math.max(a, b);
      if (!lone.delete(key)) lone.add(key);
    });
    return [...lone].map((key) => [vertices[Math.floor(key / vertices.length)], vertices[key % vertices.length]]);
  }

  /** The gradient at a vertex is the mean, by area, of those of its triangles. */
  values(frame: number): Values {
    const { vertices, triangles, nodeOf } = this;
    const nodal = this.frames[frame].u;
    const values = blankValues(vertices.length);
    const [sumX, sumY, weight] = [0, 1, 2].map(() => new Float64Array(vertices.length));
    for (let t = 0; t < triangles.length; t += 3) {
      const a = vertices[triangles[t]];
      const b = vertices[triangles[t + 1]];
      const c = vertices[triangles[t + 2]];
      const riseB = nodal[nodeOf[triangles[t + 1]]] - nodal[nodeOf[triangles[t]]];
      const riseC = nodal[nodeOf[triangles[t + 2]]] - nodal[nodeOf[triangles[t]]];
      const area = twiceArea(a, b, c);
      for (let k = t; k < t + 3; k++) {
        sumX[triangles[k]] += Math.sign(area) * (riseB * (c[1] - a[1]) - riseC * (b[1] - a[1]));
        sumY[triangles[k]] += Math.sign(area) * (riseC * (b[0] - a[0]) - riseB * (c[0] - a[0]));
        weight[triangles[k]] += Math.abs(area);
      }
    }
    nodeOf.forEach((node, v) => {
      values.u[v] = nodal[node];
      values.ux[v] = sumX[v] / weight[v];
      values.uy[v] = sumY[v] / weight[v];
    });
    return values;
  }

  /** The triangle that holds a point, and the point's barycentric coordinates in it. */
  find(point: Point): { triangle: number; weights: number[] } | undefined {
    if (!inBox(this.box, point)) return undefined;
    const { nodes, triangles } = this.mesh;
    for (const triangle of this.bins[this.binOf(point[1], 1) * this.side + this.binOf(point[0], 0)] ?? []) {
      const a = nodes[triangles[triangle][0]];
      const b = nodes[triangles[triangle][1]];
      const c = nodes[triangles[triangle][2]];
      const area = twiceArea(a, b, c);
      const first = twiceArea(point, b, c) / area;
      const second = twiceArea(a, point, c) / area;
      const third = 1 - first - second;
      if (Math.min(first, second, third) > -1e-9) return { triangle, weights: [first, second, third] };
    }
    return undefined;
  }

  read(values: Values, point: Point): Reading | undefined {
    const found = this.find(point);
    return found && blend(values, this.triangles.subarray(3 * found.triangle, 3 * found.triangle + 3), found.weights);
  }
}
