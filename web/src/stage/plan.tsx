// The field from above, where shapes are edited.
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { OrthographicCamera } from "three";
import type { FieldRenderer } from "../field/renderer";
import { picture } from "../state/picture";
import { isCurrent, solution } from "../state/solver";
import { size, view } from "../state/view";
import { cursor, hover, onPointerDown, onPointerMove, onPointerUp, onWheel } from "./gestures";
import { KEY_HELP, onKeyDown } from "./keys";
import { drawOverlay } from "./overlay";
import { createRenderer, keepPainting } from "./painter";
import { penFor } from "./pen";

function paintField(renderer: FieldRenderer): void {
  renderer.show(picture.value);
  if (!view.value) return;
  const { from, to } = view.value.box;
  const [x, y] = renderer.origin;
  renderer.render(new OrthographicCamera(from[0] - x, to[0] - x, to[1] - y, from[1] - y, -1, 1), size.value);
}

/** The attributes tell a script what has been painted, and where. */
function paintOverlay(canvas: HTMLCanvasElement): void {
  const pen = penFor(canvas, size.value);
  if (view.value) drawOverlay(pen, view.value);
  canvas.dataset.box = JSON.stringify(view.value?.box ?? null);
  canvas.dataset.painted = !isCurrent(solution.value) ? "outdated" : solution.value?.isDraft ? "draft" : "final";
}

export function Plan(): VNode {
  const field = useRef<HTMLCanvasElement>(null);
  const overlay = useRef<HTMLCanvasElement>(null);

  useEffect(() => {
    const [below, above] = [field.current, overlay.current];
    if (!below || !above) return;
    const renderer = createRenderer(below, false);
    const painters = [keepPainting(() => renderer && paintField(renderer)), keepPainting(() => paintOverlay(above))];
    return () => {
      for (const stop of painters) stop();
      renderer?.dispose();
      hover.value = undefined;
    };
  }, []);

  return (
    <>
      <canvas ref={field} class="layer field" aria-hidden="true" />
      <canvas
        ref={overlay}
        class="layer overlay"
        style={{ cursor: cursor.value }}
        tabIndex={0}
        role="application"
        aria-label={`The field and its shapes. ${KEY_HELP}`}
        {...{ onPointerDown, onPointerMove, onPointerUp, onWheel, onKeyDown }}
        onPointerCancel={onPointerUp}
        onPointerLeave={({ pointerType }) => pointerType === "mouse" && (hover.value = undefined)}
      />
    </>
  );
}
