import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { figures, job, selection, canUndo } from "../state/document";
import { picture } from "../state/picture";
import { problem } from "../state/solver";
import { mode, size } from "../state/view";
import { Legend } from "./legend";
import { Plan } from "./plan";
import { Readout } from "./readout";
import { Activity, Trouble } from "./status";
import { Surface } from "./surface";
import { TimeBar } from "./timebar";
import { Tools, ViewBar, Zoom } from "./toolbar";

function Hint(): VNode | null {
  const isUntouched = !canUndo.value && !selection.value && !problem.value;
  const hasElectrode = figures.value.some(({ role }) => role === "electrode");
  return isUntouched && hasElectrode ? <div class="hint">Drag an electrode, and watch the field</div> : null;
}

function Key(): VNode | null {
  return picture.value ? <Legend /> : null;
}

export function Stage(): VNode {
  const frame = useRef<HTMLDivElement>(null);

  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;
    const measure = (): void => {
      size.value = [element.clientWidth, element.clientHeight];
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);

  return (
    <section class="stage" aria-label="Field">
      <ViewBar />
      <div ref={frame} class={problem.value ? "frame failed" : "frame"}>
        {mode.value === "plan" ? (
          <>
            <Plan />
            <Tools />
            <Zoom />
            <Readout />
            <Hint />
          </>
        ) : (
          <Surface />
        )}
        <Key />
        <Activity />
        <Trouble />
      </div>
      {job.value.time && <TimeBar />}
    </section>
  );
}
