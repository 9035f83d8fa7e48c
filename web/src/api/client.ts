// The daemon's HTTP interface. Every address is relative, since the daemon may sit under a sub-path.
import { signal } from "@preact/signals";
import type { Example, JobDocument, JobList, Problem } from "./types";

const TOKEN_KEY = "fembem.token";

export const token = signal(sessionStorage.getItem(TOKEN_KEY) ?? "");
export const connection = signal<"up" | "down" | "locked">("up");

export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail ?? problem.title);
  }
}

export function problemOf(error: unknown): Problem {
  if (error instanceof Refusal) return error.problem;
  return { title: "Something went wrong", detail: error instanceof Error ? error.message : String(error) };
}

export function setToken(value: string): void {
  // A header cannot hold other characters, and fetch would throw as if the network were down.
  token.value = value.trim().replace(/[^ -~]/g, "?");
  sessionStorage.setItem(TOKEN_KEY, token.value);
}

function unreachable(): Refusal {
  connection.value = "down";
  return new Refusal({ title: "The daemon does not answer" });
}

async function request(path: string, options: RequestInit = {}): Promise<Response> {
  const headers: HeadersInit = token.peek() ? { Authorization: `Bearer ${token.peek()}` } : {};
  const response = await fetch(path, { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw unreachable();
  });
  const isProblem = response.headers.get("Content-Type")?.includes("problem+json");
  if (response.status >= 502 && !isProblem) throw unreachable(); // a proxy speaks in the daemon's place
  connection.value = response.status === 401 ? "locked" : "up";
  if (response.ok) return response;
  throw new Refusal(isProblem ? ((await response.json()) as Problem) : { title: `HTTP status ${response.status}` });
}

async function json<T>(path: string, options?: RequestInit): Promise<T> {
  return (await (await request(path, options)).json()) as T;
}

const jobPath = (id: string): string => `v1/jobs/${encodeURIComponent(id)}`;

export function submit(text: string, files: File[], preview: boolean): Promise<JobDocument> {
  const form = new FormData();
  form.append("job", text);
  for (const file of files) form.append(file.name, file, file.name);
  return json(preview ? "v1/jobs?preview=true" : "v1/jobs", { method: "POST", body: files.length ? form : text });
}

export const hasEnded = (job: JobDocument): boolean => job.status !== "queued" && job.status !== "running";

/** Waits for a job to succeed, and throws its problem if it does not. */
export async function outcome(
  id: string,
  signal?: AbortSignal,
  onProgress?: (fraction: number) => void,
): Promise<JobDocument> {
  for (;;) {
    const job = await json<JobDocument>(`${jobPath(id)}?wait=1`, { signal });
    if (job.status === "succeeded") return job;
    if (job.status === "cancelled") throw new Refusal({ title: "The job was cancelled" });
    if (job.status === "failed") throw new Refusal(job.error ?? { title: "The job failed" });
    onProgress?.(job.progress);
  }
}

export const jobFile = (id: string, name: string, signal?: AbortSignal): Promise<Response> =>
  request(`${jobPath(id)}/${name}`, { signal });

export const jobJson = <T>(id: string, name: string, signal?: AbortSignal): Promise<T> =>
  json(`${jobPath(id)}/${name}`, { signal });

export const listJobs = (limit: number, cursor?: string): Promise<JobList> =>
  json(`v1/jobs?limit=${limit}${cursor ? `&cursor=${encodeURIComponent(cursor)}` : ""}`);

export const cancelJob = (id: string): Promise<Response> => request(`${jobPath(id)}/cancel`, { method: "POST" });

export const deleteJob = (id: string): Promise<Response> => request(jobPath(id), { method: "DELETE", keepalive: true });

export const listExamples = async (): Promise<Example[]> =>
  (await json<{ examples: Example[] }>("v1/examples")).examples;

export const exampleText = async (name: string): Promise<string> =>
  (await request(`v1/examples/${encodeURIComponent(name)}`)).text();

/** Finds out whether the daemon is up and takes the token; `connection` has the answer. */
export async function probe(): Promise<void> {
  await listJobs(1).catch(() => undefined);
}
