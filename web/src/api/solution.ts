// Running a job and fetching what it takes to draw it.
import { Field } from "../field/field";
import { figuresOf, type Figure } from "../job/figures";
import { metresPerUnit } from "../job/physics";
import { framesFor } from "../job/previews";
import type { Job } from "../job/types";
import { deleteJob, jobJson, outcome, submit } from "./client";
import type { FieldFile, JobDocument, MeshFile, Result } from "./types";

export interface Solution {
  job: Job;
  figures: Figure[];
  result: Result;
  /** A sweep has none. */
  field?: Field;
  /** The index in the result's snapshots of each of the field's frames. */
  snapshots: number[];
}

export interface Task {
  files: File[];
  signal: AbortSignal;
  onProgress: (fraction: number) => void;
}

export async function fetchSolution(
  { id, result = {} }: JobDocument,
  job: Job,
  signal: AbortSignal,
): Promise<Solution> {
  const all = result.snapshots ?? [];
  const stride = Math.ceil(all.length / (2 * framesFor(result.mesh?.nodes ?? 0) + 2));
  const snapshots = all.filter((_, k) => (all.length - 1 - k) % stride === 0).map(({ index }) => index);
  const solution = { job, figures: figuresOf(job), result, snapshots };
  if (!snapshots.length) return solution;
  const [mesh, frames] = await Promise.all([
    jobJson<MeshFile>(id, "mesh.json", signal),
    Promise.all(snapshots.map((index) => jobJson<FieldFile>(id, `field-${index}.json`, signal))),
  ]);
  return { ...solution, field: new Field(mesh, frames, metresPerUnit(job)) };
}

/** Solves a job as a preview, reads from it, and removes it: at once, if the task is aborted. */
export async function preview<T>(text: string, task: Task, read: (done: JobDocument) => T | Promise<T>): Promise<T> {
  task.signal.throwIfAborted();
  const { id } = await submit(text, task.files, true); // never aborted, or the job could not be removed
  try {
    const value = await read(await outcome(id, task.signal, task.onProgress));
    task.signal.throwIfAborted();
    return value;
  } finally {
    deleteJob(id).catch(() => undefined); // then it expires by itself
  }
}
