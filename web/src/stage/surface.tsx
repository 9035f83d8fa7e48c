// The field as a surface over the plane, to be turned with the pointer or the arrow keys.
import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { PerspectiveCamera } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { height, width } from "../geometry";
import { picture } from "../state/picture";
import { size } from "../state/view";
import { createRenderer, keepPainting } from "./painter";

/** The height of the whole colour scale, as a share of the field's diagonal. */
const RELIEF = 0.4;
const TURN = 0.12;
const TURNS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [TURN, 0],
  ArrowRight: [-TURN, 0],
  ArrowUp: [0, TURN],
  ArrowDown: [0, -TURN],
};

/** An eye that circles a field whose diagonal is 1. */
function orbit(canvas: HTMLCanvasElement): OrbitControls<PerspectiveCamera> {
  const eye = new PerspectiveCamera(30);
  eye.up.set(0, 0, 1);
  eye.position.set(-0.42, -1.5, 0.92);
  const controls = new OrbitControls(eye, canvas);
  Object.assign(controls, { enablePan: false, minDistance: 0.4, maxDistance: 5 });
  canvas.addEventListener("keydown", (event) => {
    const turn = TURNS[event.key];
    if (!turn) return;
    event.preventDefault();
    controls.rotateLeft(turn[0]);
    controls.rotateUp(turn[1]);
  });
  return controls;
}

export function Surface(): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);

  useEffect(() => {
    const renderer = canvas.current && createRenderer(canvas.current, true);
    if (!renderer || !canvas.current) return;
    const controls = orbit(canvas.current);
    const eye = signal(controls.object.clone());
    controls.addEventListener("change", () => (eye.value = controls.object.clone()));

    const stop = keepPainting(() => {
      const box = picture.value?.field.box;
      const diagonal = box ? Math.hypot(width(box), height(box)) : 1;
      const aspect = size.value[0] / size.value[1];
      const camera = Object.assign(eye.value.clone(), { aspect, near: 0.05 * diagonal, far: 6 * diagonal });
      camera.zoom = Math.min(1, aspect / 1.08);
      camera.position.multiplyScalar(diagonal);
      camera.updateProjectionMatrix();
      renderer.show(picture.value, RELIEF * diagonal);
      renderer.render(camera, size.value);
    });
    return () => {
      stop();
      controls.dispose();
      renderer.dispose();
    };
  }, []);

  const label = "The field as a surface. Drag it or use the arrow keys to turn it.";
  return <canvas ref={canvas} class="layer field surface" tabIndex={0} role="application" aria-label={label} />;
}
