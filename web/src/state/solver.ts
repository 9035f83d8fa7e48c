// Keeps the solution up with the job. Each change gets a quick draft, and then the job as written.
import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { connection, outcome, problemOf } from "../api/client";
import { fetchSolution, preview, type Solution, type Task } from "../api/solution";
import type { Problem, Result } from "../api/types";
import type { Box } from "../geometry";
import { capacitorOf, draftOf, finalOf, framesFor, sweepOf, sweepSize } from "../job/previews";
import type { Job } from "../job/types";
import { dragging, origin, parsed, text, type Origin } from "./document";
import { until } from "./until";
import { focus, resample, sampled, time, withMargin } from "./view";

/** Larger sweeps are not solved at every change. */
export const LIVE_SWEEP_POINTS = 40;
/** A stored job that took no longer is solved again, to fill the view and get frames to play. */
const QUICK_SECONDS = 2;
/** A draft this young may finish although the drag has moved on, or a fast hand would never see one. */
const DRAFT_GRACE_MS = 400;

interface Request {
  text: string;
  origin: Origin;
  job: Job | undefined;
  window: Box | undefined;
}

/** Something that was found for one state of the job. */
export interface Answer<T> {
  value: T;
  text: string;
  origin: Origin;
}

export const solution = signal<(Answer<Solution> & { isDraft: boolean }) | undefined>(undefined);
/** The result of the job's electrostatic companion. */
export const capacitor = signal<Answer<Result | undefined> | undefined>(undefined);
export const sweep = signal<Answer<Result> | undefined>(undefined);
export const failure = signal<Answer<Problem> | undefined>(undefined);
export const activity = signal<{ label: string; progress: number } | undefined>(undefined);
/** A job in the daemon's list that the text came from or went to. */
export const stored = signal<Answer<string> | undefined>(undefined);

export const isCurrent = (answer: Answer<unknown> | undefined): boolean =>
  answer?.text === text.value && answer.origin === origin.value;

/** The answer if it belongs to the open job, be it to an earlier state. */
export const ofOpenJob = <A extends Answer<unknown>>(answer: A | undefined): A | undefined =>
  answer?.origin === origin.value ? answer : undefined;

export const problem = computed(() => (isCurrent(failure.value) ? failure.value?.value : undefined));

const wanted = computed<Request>(() => ({
  text: text.value,
  origin: origin.value,
  job: parsed.value,
  window: sampled.value,
}));

class Run {
  private readonly controller = new AbortController();
  private draftingSince = -Infinity;

  constructor(readonly request: Request) {}

  get deservesGrace(): boolean {
    return performance.now() - this.draftingSince < DRAFT_GRACE_MS;
  }

  abort(): void {
    this.controller.abort();
  }

  private answer<T>(value: T): Answer<T> {
    this.controller.signal.throwIfAborted();
    return { value, text: this.request.text, origin: this.request.origin };
  }

  private task(label: string): Task {
    const { signal } = this.controller;
    signal.throwIfAborted();
    activity.value = { label, progress: 0 };
    return {
      files: this.request.origin.files,
      signal,
      onProgress: (progress) => (activity.value = { label, progress }),
    };
  }

  private show(value: Solution, isDraft: boolean): void {
    const answer = this.answer(value);
    batch(() => {
      solution.value = { ...answer, isDraft };
      failure.value = undefined;
      if (value.result.sweep) sweep.value = this.answer(value.result);
      if (!focus.value && value.field) focus.value = withMargin(value.field.box);
      resample();
    });
  }

  private async picture(job: Job, isDraft: boolean): Promise<void> {
    const task = this.task(isDraft ? "Solving" : "Refining");
    this.show(await preview(JSON.stringify(job), task, (done) => fetchSolution(done, job, task.signal)), isDraft);
  }

  private async numbers(label: string, text: string): Promise<Result> {
    return preview(text, this.task(label), (done) => done.result ?? {});
  }

  /** Shows a job from the daemon's list, and says whether it is worth solving again. */
  private async showStored(id: string, job: Job): Promise<boolean> {
    const task = this.task("Waiting for the job");
    const done = await outcome(id, task.signal, task.onProgress);
    if (!isCurrent(solution.value)) this.show(await fetchSolution(done, job, task.signal), false);
    const seconds = (Date.parse(done.finished ?? "") - Date.parse(done.started ?? "")) / 1000;
    const hasItsFiles = this.request.origin.files.length > 0 || !this.request.text.includes('"file"');
    return hasItsFiles && seconds < QUICK_SECONDS * Math.max(1, sweepSize(job));
  }

  private async draft(job: Job): Promise<void> {
    this.draftingSince = performance.now();
    try {
      await this.picture(draftOf(job, this.request.window, time.value), true);
    } finally {
      this.draftingSince = -Infinity;
    }
    reconcile();
    await until(() => !dragging.value);
  }

  private async refine(job: Job): Promise<void> {
    const { isDraft, value } = solution.value ?? {};
    const { nodes = 0, interface_elements } = value?.result.mesh ?? {};
    const isComplete = !isDraft && interface_elements === 0 && !this.request.origin.isFromList; // no free space to sample
    if (!isComplete) await this.picture(finalOf(job, this.request.window, time.value, framesFor(nodes)), false);
  }

  private async findCapacitance(job: Job): Promise<void> {
    const companion = capacitorOf(job);
    // The user's job may well be right where its companion has no answer.
    const result = companion && (await this.numbers("Refining", JSON.stringify(companion)).catch(() => undefined));
    capacitor.value = this.answer(result);
  }

  private async stages(): Promise<void> {
    const { job, origin } = this.request;
    if (!job) return void (await this.numbers("Checking", this.request.text)); // for the daemon's words on it
    const id = origin.isFromList && isCurrent(stored.value) ? stored.value?.value : undefined;
    if (id && !(await this.showStored(id, job))) return;
    if (!isCurrent(solution.value)) await this.draft(job);
    if (!isCurrent(capacitor.value)) await this.findCapacitance(job);
    await this.refine(job);
    const points = sweepSize(job);
    if (points > 0 && points <= LIVE_SWEEP_POINTS && !isCurrent(sweep.value)) {
      sweep.value = this.answer(await this.numbers("Sweeping", JSON.stringify(sweepOf(job))));
    }
  }

  async solve(): Promise<void> {
    const { signal } = this.controller;
    await this.stages().catch((error: unknown) => {
      if (!signal.aborted) failure.value = this.answer(problemOf(error));
    });
    if (signal.aborted) return;
    activity.value = undefined;
    reconcile();
  }
}

let current: Run | undefined;

function reconcile(): void {
  const request = wanted.value;
  if (!request.text || current?.request === request || (dragging.value && current?.deservesGrace)) return;
  current?.abort();
  current = new Run(request);
  void current.solve();
}

/** Starts over, also when nothing has changed. */
export function solveAgain(): void {
  current?.abort();
  current = undefined;
  failure.value = undefined;
  reconcile();
}

export function keepSolving(): void {
  effect(() => {
    void [wanted.value, dragging.value];
    queueMicrotask(reconcile); // once for all that changes together
  });
  effect(() => {
    if (connection.value === "up") untracked(solveAgain);
  });
  addEventListener("pagehide", () => current?.abort());
}
