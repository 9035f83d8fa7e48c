// What the solver is doing, and what went wrong.
import { CircleAlert, Unplug } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { connection, probe } from "../api/client";
import type { Problem } from "../api/types";
import { canUndo, dragging, undo } from "../state/document";
import { editorTab, wantedPointer } from "../state/shell";
import { activity, problem } from "../state/solver";
import { hasWebGL } from "./painter";

const RETRY_MS = 1500;

export function Activity(): VNode | null {
  if (!activity.value) return null;
  const { label, progress } = activity.value;
  return (
    <div class="activity">
      <span class="spinner" />
      {label} {progress > 0 && `${Math.round(100 * progress)}%`}
    </div>
  );
}

function Offline(): VNode {
  useEffect(() => {
    const timer = setInterval(() => void probe(), RETRY_MS);
    return () => clearInterval(timer);
  }, []);
  return (
    <div class="alert" role="alert">
      <Unplug />
      <div>
        <strong>The daemon does not answer</strong>
        <p>
          Your job is safe in this tab, and is solved as soon as <code>fembem serve</code> is back.
        </p>
      </div>
    </div>
  );
}

function showInJson(pointer: string): void {
  editorTab.value = "json";
  wantedPointer.value = pointer;
}

function Failure({ title, detail, errors }: Problem): VNode {
  const faults = errors?.length ? errors : detail ? [{ detail, pointer: "" }] : [];
  return (
    <div class="alert" role="alert">
      <CircleAlert />
      <div>
        <strong>{title}</strong>
        {faults.map(({ pointer, detail }) => (
          <p key={pointer + detail}>
            {pointer && (
              <button class="pointer" title="Show in the JSON" onClick={() => showInJson(pointer)}>
                {pointer}
              </button>
            )}
            {detail}
          </p>
        ))}
      </div>
      {canUndo.value && !dragging.value && (
        <button class="button" onClick={undo}>
          Undo
        </button>
      )}
    </div>
  );
}

export function Trouble(): VNode | null {
  if (connection.value === "down") return <Offline />;
  if (connection.value === "up" && problem.value) return <Failure {...problem.value} />;
  return hasWebGL.value ? null : (
    <Failure title="No picture" detail="This browser has no WebGL. The numbers and plots still work." />
  );
}
