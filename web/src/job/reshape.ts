// Moving and resizing a shape in place.
import { centre, height, width, type Point } from "../geometry";
import { shifted } from "./expression";
import type { Figure } from "./figures";
import type { Pair, Shape } from "./types";

/** A grip on a figure. `pull` changes the shape as a drag of the grip would. */
export interface Handle {
  point: Point;
  cursor: string;
  pull(shape: Shape, by: Point): void;
}

export function movePair(pair: Pair, by: Point): void {
  for (const axis of [0, 1]) pair[axis] = shifted(pair[axis], by[axis]);
}

export function moveShape({ rectangle, circle, ellipse, polygon, line }: Shape, by: Point): void {
  const round = circle ?? ellipse;
  const pairs = rectangle ? [rectangle.from, rectangle.to] : round ? [round.center] : (polygon ?? line ?? []);
  for (const pair of pairs) movePair(pair, by);
}

/** Moves the low (−1) or high (1) side of a rectangle, circle or ellipse along an axis. No side passes its opposite. */
export function moveSide(shape: Shape, figure: Figure, axis: number, side: number, by: number): void {
  const extent = axis ? height(figure.box) : width(figure.box);
  const room = shape.rectangle ? extent : extent / 2;
  if (side === 0 || room + side * by < 1e-9 * room) return;
  if (shape.circle) shape.circle.radius = shifted(shape.circle.radius, side * by);
  if (shape.ellipse) shape.ellipse.radii[axis] = shifted(shape.ellipse.radii[axis], side * by);
  if (shape.rectangle) {
    const fromIsLow = figure.outline[0][axis] <= figure.outline[2][axis];
    const corner = side < 0 === fromIsLow ? shape.rectangle.from : shape.rectangle.to;
    corner[axis] = shifted(corner[axis], by);
  }
}

function sideHandle(figure: Figure, [sx, sy]: Point): Handle {
  const [x, y] = centre(figure.box);
  return {
    point: [x + (sx * width(figure.box)) / 2, y + (sy * height(figure.box)) / 2],
    cursor: `${sx === 0 ? "ns" : sy === 0 ? "ew" : sx === sy ? "nesw" : "nwse"}-resize`,
    pull(shape, by) {
      moveSide(shape, figure, 0, sx, by[0]);
      moveSide(shape, figure, 1, sy, by[1]);
    },
  };
}

function vertexHandle(point: Point, i: number): Handle {
  return { point, cursor: "crosshair", pull: (shape, by) => movePair((shape.polygon ?? shape.line ?? [])[i], by) };
}

// prettier-ignore
const CORNERS: Point[] = [[-1, -1], [1, -1], [1, 1], [-1, 1]];
// prettier-ignore
const SIDES: Point[] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/** A figure narrower than `least` gets no grips on its sides, where they would leave nothing to move it by. */
export function handlesOf(figure: Figure, least: number): Handle[] {
  const { shape, box } = figure;
  if (shape.polygon ?? shape.line) return figure.outline.map(vertexHandle);
  const isNarrow = Math.min(width(box), height(box)) < least;
  const places = shape.rectangle ? [...CORNERS, ...(isNarrow ? [] : SIDES)] : SIDES.slice(0, isNarrow ? 1 : 4);
  return places.map((place) => sideHandle(figure, place));
}
