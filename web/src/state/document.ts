// The job being edited. Its text is the one truth: the canvas, the forms and the JSON view all change that.
import { batch, computed, effect, signal } from "@preact/signals";
import { leaveGridIfNeeded, settleRegime } from "../job/edits";
import { figuresOf, probesOf } from "../job/figures";
import { parseJob, rewrite } from "../job/text";
import type { Job } from "../job/types";
import { notify } from "./shell";

/** What stays the same from the opening of a job to the opening of the next. */
export interface Origin {
  /** The files that the job may name. */
  files: File[];
  scenario?: string;
  /** Whether it was opened from the daemon's list, which has its results. */
  isFromList?: boolean;
  /** The ends of parameters' sliders. */
  ranges?: Record<string, [number, number]>;
}

interface Version {
  text: string;
  origin: Origin;
}

export type Selection = { shape: number } | { probe: string } | undefined;

const UNDO_DEPTH = 200;
/** Changes of one kind that follow each other this closely are undone together. */
const BURST_MS = 800;

const present = signal<Version>({ text: "", origin: { files: [] } });
const past = signal<Version[]>([]);
const future = signal<Version[]>([]);
let lastChange = { kind: "", at: 0 };

export const text = computed(() => present.value.text);
export const origin = computed(() => present.value.origin);
export const parsed = computed(() => parseJob(text.value));
/** The last job that could be read, which stays on show while its text is broken. */
export const job = signal<Job>({});
export const figures = computed(() => figuresOf(job.value));
export const probes = computed(() => probesOf(job.value));
export const selection = signal<Selection>(undefined);
export const selectedFigure = computed(() => {
  const selected = selection.value;
  return selected && "shape" in selected ? figures.value.find(({ index }) => index === selected.shape) : undefined;
});
export const selectedProbe = computed(() => {
  const selected = selection.value;
  return selected && "probe" in selected ? probes.value.find(({ name }) => name === selected.probe) : undefined;
});
/** Whether a shape or a slider is being dragged. */
export const dragging = signal(false);
export const canUndo = computed(() => past.value.length > 0);
export const canRedo = computed(() => future.value.length > 0);

effect(() => {
  if (parsed.value) job.value = parsed.value;
});

function commit(version: Version, kind = ""): void {
  const now = performance.now();
  const continues = kind !== "" && kind === lastChange.kind && (dragging.value || now - lastChange.at < BURST_MS);
  lastChange = { kind, at: now };
  batch(() => {
    if (!continues && text.value) past.value = [...past.value.slice(1 - UNDO_DEPTH), present.value];
    future.value = [];
    present.value = version;
  });
}

export function setText(next: string, kind?: string): void {
  if (next !== text.value) commit({ text: next, origin: origin.value }, kind);
}

export function replaceJob(next: string, from: Origin): void {
  selection.value = undefined;
  job.value = parseJob(next) ?? {};
  commit({ text: next, origin: from });
}

/** Applies a change to a copy of the job, or of the job `from` before a drag. */
export function edit(change: (job: Job) => void, kind?: string, from = parsed.value): void {
  const before = parsed.value;
  if (!before || !from) return notify("Mend the job’s JSON first.");
  const after = structuredClone(from);
  change(after);
  if (leaveGridIfNeeded(from, after)) notify("The shapes have left the grid, so the mesh now follows them.");
  settleRegime(after);
  setText(rewrite(text.value, before, after), kind);
}

/** All changes from now to `endDrag` are one step of undo. */
export function beginDrag(): void {
  lastChange.kind = "";
  dragging.value = true;
}

export function endDrag(): void {
  dragging.value = false;
}

function travel(from: typeof past, to: typeof past): void {
  const version = from.value.at(-1);
  if (!version) return;
  lastChange.kind = "";
  batch(() => {
    from.value = from.value.slice(0, -1);
    to.value = [...to.value, present.value];
    present.value = version;
  });
}

export const undo = (): void => travel(past, future);
export const redo = (): void => travel(future, past);
