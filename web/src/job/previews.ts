// The jobs that the page derives from the user's job, to get a picture soon and a better one next.
import { clamp, tidy } from "../format";
import { height, width, type Box } from "../geometry";
import { evaluate } from "./expression";
import { figuresOf } from "./figures";
import { vocabularyOf } from "./physics";
import { named, type Job } from "./types";

const MOST_FRAMES = 40;
/** Nodal values in all frames together. */
const MOST_VALUES = 1.5e6;
/** Points at which free space is sampled. */
const SAMPLES = { draft: 6000, steady: 40000, transient: 12000 };
const DRAFT_TOLERANCE = 1e-2;
const COMPANION_TOLERANCE = 1e-3;

/** How many frames to play on a mesh of so many nodes. */
export const framesFor = (nodes: number): number => clamp(Math.floor(MOST_VALUES / nodes), 1, MOST_FRAMES);

export function endTime({ time, parameters }: Job): number {
  return evaluate(Array.isArray(time?.grid) ? time.grid.at(-1) : time?.end, parameters);
}

function withWindow(job: Job, window: Box | undefined, points: number): Job {
  if (!window) return job;
  const across = Math.round(Math.sqrt((points * width(window)) / height(window)));
  const samples: [number, number] = [Math.max(2, across), Math.max(2, Math.round(points / across))];
  return { ...job, output: { ...job.output, window: { ...window, samples } } };
}

function withSnapshots(job: Job, snapshots: number[]): Job {
  return endTime(job) > 0 ? { ...job, output: { ...job.output, snapshots } } : job;
}

/** The times that a job lists, if it lists any. */
export function ownSnapshots({ output, parameters }: Job): number[] | undefined {
  const times = Array.isArray(output?.snapshots) ? output.snapshots.map((time) => evaluate(time, parameters)) : [];
  return times.length && times.every(Number.isFinite) ? times : undefined;
}

/** The job's own snapshots, and enough others for playback. */
function playbackTimes(job: Job, shown: number, frames: number): number[] {
  const end = endTime(job);
  const grading = evaluate(job.time?.grading ?? 1, job.parameters) || 1;
  const own = ownSnapshots(job) ?? [];
  const even = Array.from({ length: frames + 1 }, (_, k) => end * (k / frames) ** grading);
  const times = [...own.slice(0, frames), ...even, shown];
  const distinct = new Set(times.filter((time) => time >= 0).map((time) => Math.min(end, tidy(time))));
  return [...distinct].sort((a, b) => a - b);
}

/** Whether the daemon chooses the size of the mesh's elements, as it does for shapes unless told. */
export const sizesItself = ({ mesh }: Job): boolean => (mesh?.size ?? mesh?.file ?? mesh?.nodes) === undefined;

/** As quick as can be: no study, little or no refinement, few samples, and only the time that is shown. */
export function draftOf(job: Job, window: Box | undefined, time: number): Job {
  const mesh = { ...job.mesh, tolerance: sizesItself(job) ? DRAFT_TOLERANCE : undefined };
  const quick = { ...job, study: undefined, mesh };
  return withWindow(withSnapshots(quick, [Math.min(time, endTime(job))]), window, SAMPLES.draft);
}

/** The job as written, with the output that the picture needs. A sweep is solved apart. */
export function finalOf(job: Job, window: Box | undefined, time: number, frames: number): Job {
  const single = withSnapshots(
    { ...job, study: job.study?.sweep ? undefined : job.study },
    playbackTimes(job, time, frames),
  );
  return withWindow(single, window, job.time ? SAMPLES.transient : SAMPLES.steady);
}

export function sweepSize(job: Job): number {
  const lists = job.study?.sweep && Object.values(job.study.sweep);
  return lists ? lists.reduce((size, values) => size * (Array.isArray(values) ? values.length : 1), 1) : 0;
}

export const sweepOf = (job: Job): Job => ({ ...job, output: { ...job.output, window: undefined } });

/**
 * The electrostatic job that gives the capacitance between a job's electrodes, where its own result has none: for an
 * electric transient, and for a diffusion job with electrodes alone, whose a / a_e is read as the permittivity.
 */
export function capacitorOf(job: Job): Job | undefined {
  const isDiffusion = (job.physics ?? "diffusion") === "diffusion";
  if (!isDiffusion && !(job.physics === "electric" && job.time)) return undefined;
  const { conditions, material } = vocabularyOf(job);
  const boundaries = Object.entries(job.boundaries ?? {});
  const fixed = boundaries.filter(([, settings]) => conditions[0].key in settings).map(([name]) => name);
  const bodies = figuresOf(job).filter(({ role }) => role === "electrode");
  const isBody = (name: string): boolean => bodies.some(({ shape }) => shape.name === name);
  const areElectrodes = boundaries.every(([name, s]) => isBody(name) && (fixed.includes(name) || "floating" in s));
  if (fixed.length < 2 || (isDiffusion && (!areElectrodes || job.exterior !== undefined || job.exact)))
    return undefined;

  const regions = Object.keys(job.regions ?? {});
  return {
    physics: "electric",
    unit: job.unit,
    parameters: job.parameters,
    shapes: job.shapes,
    mesh: { ...(job.shapes ? {} : job.mesh), tolerance: COMPANION_TOLERANCE },
    regions: Object.fromEntries(
      regions.map((name) => [name, { permittivity: named(job.regions, name)?.[material[0].key] }]),
    ),
    boundaries: Object.fromEntries(
      boundaries.map(([name, settings]) => {
        if (fixed.includes(name)) return [name, { voltage: Number(name === fixed[0]) }];
        return [name, "floating" in settings ? { floating: 0 } : settings];
      }),
    ),
    exterior: job.exterior && { ...job.exterior, applied_field: undefined },
  };
}
