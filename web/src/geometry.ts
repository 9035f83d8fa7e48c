// Points, boxes and outlines in the plane.

export type Point = [number, number];

export interface Box {
  from: Point;
  to: Point;
}

export const width = (box: Box): number => box.to[0] - box.from[0];
export const height = (box: Box): number => box.to[1] - box.from[1];
export const centre = (box: Box): Point => [(box.from[0] + box.to[0]) / 2, (box.from[1] + box.to[1]) / 2];
export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const between = (a: Point, b: Point, s: number): Point => [a[0] + s * (b[0] - a[0]), a[1] + s * (b[1] - a[1])];

export function boxAround(points: Iterable<Point>): Box {
  const box: Box = { from: [Infinity, Infinity], to: [-Infinity, -Infinity] };
  for (const point of points) {
    for (const axis of [0, 1]) {
      box.from[axis] = Math.min(box.from[axis], point[axis]);
      box.to[axis] = Math.max(box.to[axis], point[axis]);
    }
  }
  return box;
}

export function grown(box: Box, margin: number): Box {
  return { from: [box.from[0] - margin, box.from[1] - margin], to: [box.to[0] + margin, box.to[1] + margin] };
}

export function inBox(box: Box, [x, y]: Point): boolean {
  return x >= box.from[0] && x <= box.to[0] && y >= box.from[1] && y <= box.to[1];
}

export function overlap(a: Box, b: Box): boolean {
  return [0, 1].every((axis) => a.from[axis] <= b.to[axis] && b.from[axis] <= a.to[axis]);
}

export function corners({ from, to }: Box): Point[] {
  return [from, [to[0], from[1]], to, [from[0], to[1]]];
}

/** The sides of an outline, with the one that closes it if it is closed. */
export function sides(points: Point[], closed: boolean): [Point, Point][] {
  return points.slice(0, closed ? undefined : -1).map((point, i) => [point, points[(i + 1) % points.length]]);
}

/** By the parity of the sides that a ray to the right crosses. */
export function inPolygon(points: Point[], [x, y]: Point): boolean {
  const crossed = sides(points, true).filter(
    ([a, b]) => a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]),
  );
  return crossed.length % 2 === 1;
}

export function distanceToSide(p: Point, [a, b]: [Point, Point]): number {
  const along = ((p[0] - a[0]) * (b[0] - a[0]) + (p[1] - a[1]) * (b[1] - a[1])) / (distance(a, b) ** 2 || 1);
  return distance(p, between(a, b, Math.min(1, Math.max(0, along))));
}
