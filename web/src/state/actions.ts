// What buttons and keys do to the selection and the view.
import { boxAround, grown, height, overlap, width, type Point } from "../geometry";
import { addProbe, addShape, removeShape, type Form } from "../job/edits";
import { gridSize, probePair, type Role } from "../job/figures";
import { movePair, moveShape } from "../job/reshape";
import type { Job } from "../job/types";
import { edit, figures, job, probes, selection, type Selection } from "./document";
import { field } from "./picture";
import { editorTab } from "./shell";
import { focus, homeOf, mode, view, withMargin } from "./view";

const SNAP_PIXELS = 7;

/** Drags and nudges go by a round length, which is a whole number of squares on a grid mesh. */
export function snapStep(): number {
  const round = view.value?.roundLength(SNAP_PIXELS) ?? 1;
  const square = gridSize(job.value);
  return square ? square * Math.max(1, Math.round(round / square)) : round;
}

export function moveSelected(target: Job, selected: Selection, by: Point): void {
  if (!selected) return;
  const shape = "shape" in selected ? target.shapes?.[selected.shape] : undefined;
  const pair = "probe" in selected ? probePair(target, selected.probe) : undefined;
  if (shape) moveShape(shape, by);
  if (pair) movePair(pair, by);
}

export function nudgeSelection([dx, dy]: Point): void {
  edit((target) => moveSelected(target, selection.value, [dx * snapStep(), dy * snapStep()]), "nudge");
}

export function deleteSelection(): void {
  const selected = selection.value;
  if (!selected) return;
  selection.value = undefined;
  edit((target) => {
    if ("shape" in selected) removeShape(target, selected.shape);
    else delete target.output?.probes?.[selected.probe];
  });
}

/** A round size for something new, and the place nearest the middle of the view where it touches nothing small. */
function vacancy(): { point: Point; radius: number } {
  if (!view.value) return { point: [0, 0], radius: 1 };
  const { box, middle, size } = view.value;
  const step = snapStep();
  const radius = step * Math.max(1, Math.round(view.value.roundLength(Math.min(...size) / 20) / step));
  const obstacles = [
    ...figures.value.filter((f) => f.role !== "material" || Math.min(width(f.box), height(f.box)) < height(box) / 2),
    ...probes.value.map(({ point }) => ({ box: boxAround([point]) })),
  ];
  const offsets = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7];
  const at = (axis: number, k: number): number => step * Math.round(middle[axis] / step) + k * radius;
  const places = offsets
    .flatMap((j) => offsets.map((i): Point => [i, j]))
    .sort((a, b) => Math.hypot(...a) - Math.hypot(...b))
    .map(([i, j]): Point => [at(0, i), at(1, j)]);
  const isFree = (point: Point): boolean =>
    !obstacles.some((o) => overlap(o.box, grown(boxAround([point]), 1.5 * radius)));
  return { point: places.find(isFree) ?? places[0], radius };
}

function add(create: (target: Job, point: Point, radius: number) => Selection): void {
  const { point, radius } = vacancy();
  edit((target) => (selection.value = create(target, point, radius)));
  focus.value ??= homeOf(job.value);
  mode.value = "plan";
  editorTab.value = "design";
}

export const createShape = (role: Role, form: Form): void =>
  add((target, point, radius) => ({ shape: addShape(target, role, form, point, radius) }));

export const createProbe = (): void => add((target, point) => ({ probe: addProbe(target, point) }));

export function fitView(): void {
  const meshBox = field.value && withMargin(field.value.inside.box);
  focus.value = homeOf(job.value) ?? meshBox ?? focus.value;
}
