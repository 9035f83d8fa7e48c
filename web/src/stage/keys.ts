// The keyboard on the plan.
import type { Point } from "../geometry";
import { deleteSelection, fitView, nudgeSelection } from "../state/actions";
import { figures, probes, selectedFigure, selectedProbe, selection, type Selection } from "../state/document";
import { moveView } from "../state/view";

const PAN_PIXELS = 40;
export const ZOOM_STEP = 1.4;

function selectNext(): void {
  const all: Selection[] = [
    ...figures.value.map(({ index }) => ({ shape: index })),
    ...probes.value.map(({ name }) => ({ probe: name })),
  ];
  selection.value = all[all.findIndex((item) => JSON.stringify(item) === JSON.stringify(selection.value)) + 1];
}

function arrow([dx, dy]: Point): (event: KeyboardEvent) => void {
  return ({ shiftKey }) => {
    const steps = shiftKey ? 5 : 1;
    if (selectedFigure.value ?? selectedProbe.value) nudgeSelection([steps * dx, steps * dy]);
    else moveView(1, undefined, [-steps * dx * PAN_PIXELS, steps * dy * PAN_PIXELS]);
  };
}

const KEYS: Record<string, ((event: KeyboardEvent) => void) | undefined> = {
  ArrowLeft: arrow([-1, 0]),
  ArrowRight: arrow([1, 0]),
  ArrowUp: arrow([0, 1]),
  ArrowDown: arrow([0, -1]),
  Enter: selectNext,
  Escape: () => (selection.value = undefined),
  Delete: deleteSelection,
  Backspace: deleteSelection,
  "+": () => moveView(ZOOM_STEP),
  "=": () => moveView(ZOOM_STEP),
  "-": () => moveView(1 / ZOOM_STEP),
  "0": fitView,
};

export const KEY_HELP =
  "Enter selects the next shape, the arrow keys move it or the view, Delete removes it, plus and minus zoom.";

export function onKeyDown(event: KeyboardEvent): void {
  const action = KEYS[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(event);
}
