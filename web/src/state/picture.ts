// What the stage draws, derived from the solution and the view's settings.
import { computed } from "@preact/signals";
import { tickStep } from "d3-array";
import { scaleFor } from "../field/colours";
import type { Quantity } from "../field/field";
import { fieldLines } from "../field/lines";
import type { Picture } from "../field/renderer";
import { nearest } from "../format";
import type { Point } from "../geometry";

import { vocabularyOf } from "../job/physics";
import { named } from "../job/types";
import { job, type Origin } from "./document";
import { isDark } from "./shell";
import { ofOpenJob, solution } from "./solver";
import { layers, mode, sampled, shownQuantity, size, time } from "./view";

const CONTOURS = 20;
const PIXELS_PER_LINE = 11;

export const shown = computed(() => ofOpenJob(solution.value)?.value);
export const field = computed(() => shown.value?.field);

/** The entry of a list of times that is closest to the time on show. */
export const indexAtTime = (times: number[]): number => nearest(times, Math.min(time.value, times.at(-1) ?? 0));

export const frame = computed(() => indexAtTime(field.value?.times ?? []));
export const shownTime = computed(() => field.value?.times[frame.value] ?? 0);
export const legend = computed(() => vocabularyOf(job.value)[shownQuantity.value]);
/** In a magnetic field the contours of u are the field lines. */
export const isMagnetic = computed(() => job.value.physics === "magnetic");

let held: { origin?: Origin } & Partial<Record<Quantity, Point>> = {};

/** The draft of a transient knows one time only, so it keeps the extent of the solution before it. */
function extentOf(quantity: Quantity): Point {
  const answer = ofOpenJob(solution.value);
  if (!answer?.value.field) return [0, 1];
  if (held.origin !== answer.origin) held = { origin: answer.origin };
  const kept = answer.isDraft && answer.value.job.time ? held[quantity] : undefined;
  return (held[quantity] = kept ?? answer.value.field.extent(quantity));
}

const potentialExtent = computed(() => extentOf("potential"));
export const scale = computed(() => scaleFor(shownQuantity.value, extentOf(shownQuantity.value), isDark.value));

export const picture = computed<Picture | undefined>(() => {
  if (!field.value) return undefined;
  const [low, high] = potentialExtent.value;
  const hasContours = high > low && (isMagnetic.value ? layers.value.lines : layers.value.contours);
  return {
    field: field.value,
    frame: frame.value,
    quantity: shownQuantity.value,
    scale: scale.value,
    contourStep: hasContours ? tickStep(low, high, isMagnetic.value ? 2 * CONTOURS : CONTOURS) : 0,
    showsMesh: layers.value.mesh,
  };
});

/** A mesh that the job brings along has no shapes to draw, so its own outlines and conditioned edges stand in. */
export const meshEdges = computed(() => {
  if (!field.value || shown.value?.job.shapes) return undefined;
  const { nodes, boundaries } = field.value.inside.mesh;
  const conditioned = Object.keys(shown.value?.job.boundaries ?? {}).flatMap((name) => named(boundaries, name) ?? []);
  return { outlines: field.value.inside.outlines(), conditioned: conditioned.map(([a, b]) => [nodes[a], nodes[b]]) };
});

export const lines = computed<Point[][]>(() => {
  const { field, figures = [] } = shown.value ?? {};
  if (!field || !layers.value.lines || isMagnetic.value || mode.value !== "plan") return [];
  const [low, high] = potentialExtent.value;
  const index = frame.value;
  return fieldLines(
    (point) => field.read(index, point),
    sampled.peek() ?? field.box,
    high - low,
    figures,
    Math.min(...size.value) / PIXELS_PER_LINE,
  );
});
