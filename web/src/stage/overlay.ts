// All that lies over the field in the plan: field lines, electrodes, outlines, labels and grips.
import { clamp, plain, quantity, unitSymbol } from "../format";
import { boxAround, centre, grown, height, inBox, overlap, width, type Box, type Point } from "../geometry";
import { figureAt, type Figure, type Role } from "../job/figures";
import { unitOf, vocabularyOf } from "../job/physics";
import { named } from "../job/types";
import { potentialOf } from "../results/series";
import { figures, job, probes, selectedFigure, selectedProbe } from "../state/document";
import { lines, meshEdges, scale, shown, shownTime } from "../state/picture";
import type { View } from "../state/view";
import { selectedHandles } from "./gestures";
import { disc, fill, font, path, stroke, themed, write, type Pen } from "./pen";

const METAL = { face: "#d9dde5", edge: "#2a3140" };
const ARROW_SPACING = 70;
const LONGEST_NAME = 24;

const ink = (opacity: number): string =>
  scale.value.isDark ? `rgb(255 255 255 / ${opacity})` : `rgb(20 28 45 / ${opacity})`;

function arrowhead(pen: Pen, [x, y]: Point, towards: Point): void {
  const angle = Math.atan2(towards[1] - y, towards[0] - x);
  const tip = (turn: number): Point => [x + 4 * Math.cos(angle + turn), y + 4 * Math.sin(angle + turn)];
  path(pen, [tip(0), tip(2.4), tip(-2.4)], true);
  fill(pen, ink(0.8));
}

function drawFieldLines(pen: Pen, view: View): void {
  for (const line of lines.value) {
    const points = line.map(view.toScreen);
    path(pen, points);
    stroke(pen, ink(0.6), 1);
    const middle = Math.floor(Math.min(points.length / 2 - 1, ARROW_SPACING));
    if (points.length > 10) arrowhead(pen, points[middle], points[middle + 1]);
  }
}

function strokeAsMetal(pen: Pen): void {
  stroke(pen, METAL.edge, 6);
  stroke(pen, METAL.face, 3.5);
}

function drawMeshEdges(pen: Pen, view: View): void {
  const trace = (edges: Point[][] = []): void => {
    pen.beginPath();
    for (const [a, b] of edges) {
      pen.moveTo(...view.toScreen(a));
      pen.lineTo(...view.toScreen(b));
    }
  };
  trace(meshEdges.value?.outlines);
  stroke(pen, ink(0.75), 1.25);
  trace(meshEdges.value?.conditioned);
  pen.lineCap = "round";
  strokeAsMetal(pen);
}

/** In painting order, so that a later shape cuts an earlier electrode away. */
function drawFigures(pen: Pen, view: View): void {
  for (const { outline, closed, role, shape } of figures.value) {
    const isBody = closed && role === "electrode";
    path(pen, outline.map(view.toScreen), closed);
    pen.globalCompositeOperation = isBody ? "source-over" : "destination-out";
    if (closed) fill(pen, METAL.face);
    pen.globalCompositeOperation = "source-over";
    if (isBody) {
      stroke(pen, METAL.edge, 1.25);
    } else if (named(job.value.boundaries, shape.name)) {
      strokeAsMetal(pen);
    } else {
      pen.setLineDash([5, 3]);
      stroke(pen, ink(0.75), 1.25);
      pen.setLineDash([]);
    }
  }
}

/** Labels, each at the first of its places that no earlier one has taken. */
class Labeller {
  private readonly taken: Box[] = [];

  constructor(
    private readonly pen: Pen,
    private readonly screen: Box,
  ) {}

  place(text: string, places: (halfWidth: number) => Point[]): void {
    const { pen } = this;
    const half = pen.measureText(text).width / 2 + 7;
    const boxAt = ([x, y]: Point): Box => ({ from: [x - half, y - 10], to: [x + half, y + 10] });
    const fits = (box: Box): boolean =>
      inBox(this.screen, box.from) && inBox(this.screen, box.to) && !this.taken.some((other) => overlap(other, box));
    const box = places(half).map(boxAt).find(fits);
    if (!box) return;
    this.taken.push(grown(box, 2));
    pen.beginPath();
    pen.roundRect(...box.from, width(box), height(box), 6);
    fill(pen, themed("glass"));
    write(pen, text, [centre(box)[0], centre(box)[1] + 0.5], "center", themed("text"));
  }
}

const shortened = (name: string): string => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name);

function captionOf({ shape, box, index }: Figure): string {
  const level = shown.value && potentialOf(shown.value.result, shape.name, shownTime.value);
  const value = level === undefined ? "" : `: ${quantity(level, vocabularyOf(job.value).potential.unit, 3)}`;
  const size = `: ${plain(width(box))} × ${plain(height(box))} ${unitSymbol(unitOf(job.value))}`;
  return shortened(shape.name) + (index === selectedFigure.value?.index ? size : value);
}

/** Inside the figure if there is room, and else on the side that faces away from the middle of the screen. */
function placesFor(figure: Figure, view: View, half: number): Point[] {
  const onScreen = (point: Point): Point =>
    view.toScreen(point).map((v, axis) => clamp(v, 0, view.size[axis])) as Point;
  const box = boxAround([figure.box.from, figure.box.to].map(onScreen));
  const [x, y] = centre(box);
  const top = box.from[1] + 17;
  const within: Point[] =
    figure.role === "electrode"
      ? [[x, y]]
      : [
          [box.from[0] + half + 7, top],
          [x, top + 3],
        ];
  const isOwn = (place: Point): boolean => figureAt(figures.value, view.toPlane(place)) === figure;
  const hasRoom = width(box) > 2 * half + 14 && height(box) > (figure.role === "electrode" ? 24 : 34);
  const beside: Point[] = [
    [x, box.from[1] - 18],
    [x, box.to[1] + 18],
  ];
  const isLow = y > view.size[1] / 2 + 1 && figureAt(figures.value, view.toPlane(beside[1])) === undefined;
  return [...(hasRoom ? within.filter(isOwn) : []), ...(isLow ? beside.reverse() : beside)];
}

function drawLabels(pen: Pen, view: View): void {
  const labeller = new Labeller(pen, { from: [0, 0], to: view.size });
  const labelAll = (role: Role): void => {
    for (const figure of figures.value.filter((f) => f.role === role)) {
      labeller.place(captionOf(figure), (half) => placesFor(figure, view, half));
    }
  };
  pen.font = font(550);
  labelAll("electrode");
  for (const { name, point } of probes.value) {
    const [x, y] = view.toScreen(point);
    labeller.place(shortened(name), (half) => [
      [x, y + 18],
      [x + half + 9, y],
      [x - half - 9, y],
    ]);
  }
  labelAll("material");
}

function drawMarks(pen: Pen, view: View): void {
  const accent = themed("grip");
  if (selectedFigure.value) {
    path(pen, selectedFigure.value.outline.map(view.toScreen), selectedFigure.value.closed);
    stroke(pen, "#fff", 3.5);
    stroke(pen, accent, 2);
  }
  for (const { point } of selectedHandles(view)) {
    disc(pen, view.toScreen(point), 4);
    fill(pen, "#fff");
    stroke(pen, accent, 1.75);
  }
  for (const probe of probes.value) {
    disc(pen, view.toScreen(probe.point), 4.5);
    fill(pen, probe === selectedProbe.value ? accent : METAL.edge);
    stroke(pen, "#fff", 2);
  }
}

export function drawOverlay(pen: Pen, view: View): void {
  drawFigures(pen, view);
  drawMeshEdges(pen, view);
  pen.globalCompositeOperation = "destination-over";
  drawFieldLines(pen, view);
  pen.globalCompositeOperation = "source-over";
  drawMarks(pen, view);
  drawLabels(pen, view);
}
