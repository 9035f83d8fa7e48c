import { effect, signal } from "@preact/signals";
import { FieldRenderer } from "../field/renderer";

export const hasWebGL = signal(true);

export function createRenderer(canvas: HTMLCanvasElement, isSurface: boolean): FieldRenderer | undefined {
  try {
    return new FieldRenderer(canvas, isSurface);
  } catch {
    hasWebGL.value = false;
    return undefined;
  }
}

/** Paints now, and again when a signal that it read has changed, but at most once a frame. Returns how to stop. */
export function keepPainting(paint: () => void): () => void {
  let request = 0;
  let stop: () => void;
  const watch = (): void => {
    let isFresh = true;
    stop = effect(() => {
      if (isFresh) paint();
      else request = requestAnimationFrame(() => (stop(), watch()));
      isFresh = false;
    });
  };
  watch();
  return () => {
    cancelAnimationFrame(request);
    stop();
  };
}
