// The controls around the picture.
import { Circle, Crosshair, Maximize, Minus, Plus, Square, Grid3x3, Spline, Radar } from "lucide-preact";
import type { LucideIcon } from "lucide-preact";
import type { VNode } from "preact";
import { IconButton, Segments } from "../controls/buttons";
import { vocabularyOf } from "../job/physics";
import { createProbe, createShape, fitView } from "../state/actions";
import { job } from "../state/document";
import { isMagnetic } from "../state/picture";
import { layers, mode, moveView, shownQuantity } from "../state/view";
import { ZOOM_STEP } from "./keys";

function Layer({
  name,
  label,
  icon: Icon,
}: {
  name: keyof typeof layers.value;
  label: string;
  icon: LucideIcon;
}): VNode {
  const isOn = layers.value[name];
  return (
    <button
      class="toggle"
      title={label}
      aria-pressed={isOn}
      onClick={() => (layers.value = { ...layers.value, [name]: !isOn })}
    >
      <Icon />
      <span>{label}</span>
    </button>
  );
}

export function ViewBar(): VNode {
  const { potential, strength } = vocabularyOf(job.value);
  return (
    <div class="viewbar">
      <Segments
        label="Colour by"
        choice={shownQuantity}
        options={{ potential: potential.label, strength: strength.label }}
      />
      <div class="layers" role="group" aria-label="Layers">
        {!isMagnetic.value && <Layer name="contours" label="Equipotentials" icon={Radar} />}
        {(isMagnetic.value || mode.value === "plan") && <Layer name="lines" label="Field lines" icon={Spline} />}
        <Layer name="mesh" label="Mesh" icon={Grid3x3} />
      </div>
      <Segments label="View" choice={mode} options={{ plan: "2D", surface: "3D" }} />
    </div>
  );
}

export function Tools(): VNode {
  const body = isMagnetic.value ? "wire" : "electrode";
  const hasOwnMesh = job.value.mesh?.file !== undefined || job.value.mesh?.nodes !== undefined;
  return (
    <div class="palette tools" role="group" aria-label="Add">
      <span class="caption">Add</span>
      {!hasOwnMesh && (
        <>
          <IconButton
            label={`Add a rectangular ${body}`}
            icon={Square}
            solid
            onClick={() => createShape("electrode", "rectangle")}
          />
          <IconButton
            label={`Add a round ${body}`}
            icon={Circle}
            solid
            onClick={() => createShape("electrode", "circle")}
          />
          <IconButton
            label="Add a rectangle of material"
            icon={Square}
            onClick={() => createShape("material", "rectangle")}
          />
          <IconButton label="Add a disc of material" icon={Circle} onClick={() => createShape("material", "circle")} />
        </>
      )}
      <IconButton label="Add a probe" icon={Crosshair} onClick={createProbe} />
    </div>
  );
}

export function Zoom(): VNode {
  return (
    <div class="palette zoom" role="group" aria-label="Zoom">
      <IconButton label="Zoom in" icon={Plus} onClick={() => moveView(ZOOM_STEP)} />
      <IconButton label="Zoom out" icon={Minus} onClick={() => moveView(1 / ZOOM_STEP)} />
      <IconButton label="Fit the view" icon={Maximize} onClick={fitView} />
    </div>
  );
}
