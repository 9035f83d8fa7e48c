// The ways in which a job gets onto the page, and from there into the daemon's list.
import { batch, effect } from "@preact/signals";
import { connection, exampleText, jobFile, outcome, setToken, submit } from "../api/client";
import type { JobDocument } from "../api/types";
import { jobForMesh } from "../job/gmsh";
import { ownSnapshots } from "../job/previews";
import { printJob } from "../job/text";
import { SCENARIOS, type Scenario } from "../scenarios";
import { job, origin, replaceJob, text, type Origin } from "./document";
import { attempt, dialog, notify } from "./shell";
import { isCurrent, solveAgain, stored, sweep } from "./solver";
import { until } from "./until";
import { focus, homeOf, layers, playing, resample, sampled, shownQuantity, time } from "./view";

const DRAFT_KEY = "fembem.draft";

const scenarioNamed = (id: string | null | undefined): Scenario | undefined => SCENARIOS.find((s) => s.id === id);

function open(source: string, from: Origin): void {
  dialog.value = undefined;
  replaceJob(source, from);
}

export async function openScenario({ id, job, ranges }: Scenario): Promise<void> {
  open(typeof job === "string" ? await exampleText(job) : printJob(job), { files: [], scenario: id, ranges });
}

export async function openExample(name: string): Promise<void> {
  open(await exampleText(name), { files: [] });
}

export async function openStored(id: string): Promise<void> {
  const source = await (await jobFile(id, "job.json")).text();
  const from = { files: [], isFromList: true };
  stored.value = { value: id, text: source, origin: from };
  open(source, from);
}

/** A job, a mesh, files that the open job names, or several of these. */
export async function openFiles(given: File[]): Promise<void> {
  const jobFile = given.find(({ name }) => /\.jsonc?$/i.test(name));
  const files = given.filter((file) => file !== jobFile);
  const isNamed = ({ name }: File): boolean => text.value.includes(JSON.stringify(name));
  const mesh = files.find(({ name }) => /\.msh$/i.test(name));
  if (jobFile) return open(await jobFile.text(), { files });
  if (mesh && !isNamed(mesh)) return open(printJob(await jobForMesh(mesh)), { files });
  if (!files.some(isNamed)) return notify("Open a job (.json), a Gmsh mesh (.msh), or a file that the job names.");
  const kept = origin.value.files.filter((old) => !files.some(({ name }) => name === old.name));
  open(text.value, { ...origin.value, files: [...kept, ...files] });
}

let submission: Promise<unknown> = Promise.resolve();

async function submitUnlessStored(): Promise<string> {
  if (stored.value && isCurrent(stored.value)) return stored.value.value;
  const state = { text: text.value, origin: origin.value };
  const { id } = await submit(state.text, state.origin.files, false);
  stored.value = { ...state, value: id };
  return id;
}

/** Puts the job as written into the daemon's list, unless it is there. Calls take turns, so none submits it twice. */
export function store(): Promise<string> {
  const turn = submission.then(submitUnlessStored);
  submission = turn.catch(() => undefined);
  return turn;
}

export async function storeAndSolve(): Promise<JobDocument> {
  const state = { text: text.value, origin: origin.value };
  const done = await outcome(await store());
  if (done.result?.sweep) sweep.value = { ...state, value: done.result };
  return done;
}

/** For a job that has left the daemon's list, or will not finish there. */
export function forgetStored(id: string): void {
  if (stored.value?.value !== id) return;
  stored.value = undefined;
  solveAgain();
}

export const linkTo = (id: string): string => new URL(`#job=${encodeURIComponent(id)}`, location.href).href;

function openUsual(): Promise<void> {
  const draft = JSON.parse(sessionStorage.getItem(DRAFT_KEY) ?? "{}") as { text?: string; scenario?: string };
  if (!draft.text) return openScenario(SCENARIOS[0]);
  open(draft.text, { files: [], scenario: draft.scenario, ranges: scenarioNamed(draft.scenario)?.ranges });
  return Promise.resolve();
}

/** Acts on `#token=…`, `#job=…` and `#scenario=…`, and takes them out of the address and so out of the history. */
async function followLink(): Promise<void> {
  const wishes = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B"));
  const [token, id, scenario] = [wishes.get("token"), wishes.get("job"), scenarioNamed(wishes.get("scenario"))];
  history.replaceState(null, "", location.pathname + location.search);
  if (token) setToken(token);
  const opening = async (): Promise<void> => (id ? openStored(id) : scenario && openScenario(scenario));
  try {
    await opening().catch(async (error: unknown) => {
      if (connection.value === "up") throw error;
      await until(() => connection.value === "up");
      await opening();
    });
  } finally {
    if (!text.value) await openUsual();
    else if (token) solveAgain();
  }
}

function resetView(from: Origin): void {
  const scenario = scenarioNamed(from.scenario);
  batch(() => {
    focus.value = homeOf(job.peek());
    sampled.value = undefined;
    time.value = scenario?.time ?? Math.max(...(ownSnapshots(job.peek()) ?? [Infinity]));
    playing.value = false;
    shownQuantity.value = scenario?.quantity ?? (job.peek().physics === "magnetic" ? "strength" : "potential");
    layers.value = { ...layers.peek(), lines: !job.peek().exact }; // made-up sources would cut them to pieces
    resample();
  });
}

export function openFirstJob(): void {
  origin.subscribe(resetView);
  effect(() => {
    document.title = job.value.name ? `${job.value.name} · fembem` : "fembem";
  });
  addEventListener("pagehide", () => {
    sessionStorage.setItem(DRAFT_KEY, JSON.stringify({ text: text.value, scenario: origin.value.scenario }));
  });
  addEventListener("hashchange", () => attempt(followLink()));
  attempt(followLink());
}
