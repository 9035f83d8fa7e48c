// The pointer on the plan: it drags shapes, grips and probes, and otherwise pans and zooms.
import { signal } from "@preact/signals";
import { least } from "d3-array";
import { tidy } from "../format";
import { between, centre, distance, type Point } from "../geometry";
import { figureAt, gridSize, type Figure } from "../job/figures";
import { handlesOf, type Handle } from "../job/reshape";
import type { Job } from "../job/types";
import { moveSelected, snapStep } from "../state/actions";
import { beginDrag, edit, endDrag, figures, job, origin, probes, selectedFigure, selection } from "../state/document";
import type { Selection } from "../state/document";
import { moveView, view, type View } from "../state/view";

/** All in pixels. */
const REACH = { mouse: 7, touch: 16 };
const SLACK = 3;
const MAGNET = 5;
const NARROW = 36;

/** The place in the plane that the pointer is over. */
export const hover = signal<Point | undefined>(undefined);
origin.subscribe(() => (hover.value = undefined)); // a touch leaves it behind
export const cursor = signal("grab");

interface Target {
  selects: Selection;
  cursor: string;
  /** The points of it that snap to other shapes. */
  anchors: Point[];
  figure?: Figure;
  handle?: Handle;
}

export const selectedHandles = (at: View): Handle[] =>
  selectedFigure.value ? handlesOf(selectedFigure.value, NARROW / at.zoom) : [];

const landmarksOf = ({ box }: Figure): Point[] => [box.from, centre(box), box.to];

function targetAt(at: View, pixel: Point, pointerType: string): Target | undefined {
  const point = at.toPlane(pixel);
  const reach = (pointerType === "touch" ? REACH.touch : REACH.mouse) / at.zoom;
  const handle = least(selectedHandles(at), (h) => distance(h.point, point));
  if (handle && distance(handle.point, point) < reach) {
    const figure = selectedFigure.value;
    return { selects: selection.value, cursor: handle.cursor, anchors: [handle.point], figure, handle };
  }
  const probe = probes.value.find((p) => distance(p.point, point) < reach);
  if (probe) return { selects: { probe: probe.name }, cursor: "move", anchors: [probe.point] };
  const figure = figureAt(figures.value, point, reach);
  return figure && { selects: { shape: figure.index }, cursor: "move", anchors: landmarksOf(figure), figure };
}

/** Rounds a drag to whole steps, unless it brings an edge or the middle close to another shape's. */
function snapped(target: Target, by: Point, zoom: number, isFree: boolean): Point {
  const onGrid = gridSize(job.value) !== undefined;
  const step = isFree && !onGrid ? snapStep() / 10 : snapStep();
  const others = isFree || onGrid ? [] : figures.value.filter(({ index }) => index !== target.figure?.index);
  return by.map((raw, axis) => {
    const fits = others.flatMap(landmarksOf).flatMap((mark) => target.anchors.map((a) => mark[axis] - a[axis]));
    const best = least(fits, (fit) => Math.abs(fit - raw));
    return tidy(best !== undefined && Math.abs(best - raw) * zoom < MAGNET ? best : step * Math.round(raw / step));
  }) as Point;
}

const pointers = new Map<number, Point>();
let grip: { target?: Target; start: Point; job: Job; hasMoved: boolean } | undefined;

function pixelOf(event: MouseEvent): Point {
  const { left, top } = (event.currentTarget as Element).getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

export function onPointerDown(event: PointerEvent): void {
  if (!view.value || event.button > 1) return;
  const start = pixelOf(event);
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, start);
  const grabs = pointers.size === 1 && event.button === 0 && !event.shiftKey;
  const target = grabs ? targetAt(view.value, start, event.pointerType) : undefined;
  grip = { target, start, job: job.value, hasMoved: pointers.size > 1 };
  hover.value = view.value.toPlane(start);
  if (target) selection.value = target.selects;
}

function drag(target: Target, from: Job, by: Point): void {
  const { handle, figure, selects } = target;
  const change = (copy: Job): void => {
    if (handle && figure && copy.shapes) handle.pull(copy.shapes[figure.index], by);
    else moveSelected(copy, selects, by);
  };
  edit(change, "drag", from);
}

function panOrPinch(id: number, before: Point, now: Point): void {
  const other = [...pointers].find(([key]) => key !== id)?.[1];
  const shift: Point = [now[0] - before[0], now[1] - before[1]];
  if (!other) return moveView(1, undefined, shift);
  const factor = Math.max(1, distance(now, other)) / Math.max(1, distance(before, other));
  moveView(factor, between(before, other, 0.5), [shift[0] / 2, shift[1] / 2]);
}

export function onPointerMove(event: PointerEvent): void {
  const at = view.value;
  if (!at) return;
  const now = pixelOf(event);
  const before = pointers.get(event.pointerId);
  hover.value = at.toPlane(now);
  if (!grip || !before) {
    cursor.value = targetAt(at, now, event.pointerType)?.cursor ?? "grab";
    return;
  }
  const { target, start } = grip;
  if (!grip.hasMoved && distance(now, start) < SLACK) return;
  if (!grip.hasMoved && target) beginDrag();
  grip.hasMoved = true;
  pointers.set(event.pointerId, now);
  if (!target) return panOrPinch(event.pointerId, before, now);
  const by: Point = [(now[0] - start[0]) / at.zoom, (start[1] - now[1]) / at.zoom];
  drag(target, grip.job, snapped(target, by, at.zoom, event.altKey));
}

export function onPointerUp(event: PointerEvent): void {
  pointers.delete(event.pointerId);
  if (pointers.size) return;
  if (grip && !grip.target && !grip.hasMoved) selection.value = undefined;
  grip = undefined;
  endDrag();
}

export function onWheel(event: WheelEvent): void {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
  moveView(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.0015)), pixelOf(event)); // a touchpad's pinch sets ctrlKey
}
