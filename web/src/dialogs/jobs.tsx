// The daemon's list of jobs, kept fresh while it is open.
import { useSignal } from "@preact/signals";
import { Ban, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { cancelJob, deleteJob, hasEnded, listJobs } from "../api/client";
import type { JobDocument, JobList } from "../api/types";
import { IconButton } from "../controls/buttons";
import { Modal } from "../controls/modal";
import { titleOf } from "../format";
import { forgetStored, openStored, store } from "../state/open";
import { attempt } from "../state/shell";

const PAGE = 30;
const REFRESH_MS = 600;

async function listPages(pages: number): Promise<JobList> {
  const list = await listJobs(PAGE);
  for (let page = 1; page < pages && list.next; page++) {
    const more = await listJobs(PAGE, list.next);
    list.jobs.push(...more.jobs);
    list.next = more.next;
  }
  return list;
}

function Entry({ job, act }: { job: JobDocument; act: (task: Promise<unknown>) => void }): VNode {
  const isAsking = useSignal(false);
  const { id, status, progress, created, error } = job;
  const name = job.name || "Untitled job";
  const end = (how: typeof cancelJob): void => act(how(id).then(() => forgetStored(id)));
  return (
    <li class="job">
      <button class="open" onClick={() => attempt(openStored(id))}>
        <strong>{name}</strong>
        <span>
          {error?.detail ?? new Date(created).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}
        </span>
      </button>
      {status === "running" && <progress value={progress} aria-label={`Progress of ${name}`} />}
      <span class={`badge ${status}`}>{titleOf(status)}</span>
      {!hasEnded(job) ? (
        <IconButton label={`Cancel ${name}`} icon={Ban} onClick={() => end(cancelJob)} />
      ) : isAsking.value ? (
        <button
          class="button danger"
          ref={(button) => button?.focus()}
          onClick={() => end(deleteJob)}
          onBlur={() => (isAsking.value = false)}
        >
          Delete for good
        </button>
      ) : (
        <IconButton label={`Delete ${name}`} icon={Trash2} onClick={() => (isAsking.value = true)} />
      )}
    </li>
  );
}

export function Jobs(): VNode {
  const [list, setList] = useState<JobList>();
  const [wish, setWish] = useState({ pages: 1 });

  useEffect(() => {
    let timer: number | undefined = 0;
    const refresh = async (): Promise<void> => {
      const next = await listPages(wish.pages).catch(() => undefined); // the stage tells of a lost connection
      if (timer === undefined) return;
      if (next) setList(next);
      timer = window.setTimeout(() => void refresh(), REFRESH_MS);
    };
    void refresh();
    return () => {
      clearTimeout(timer);
      timer = undefined;
    };
  }, [wish]);

  const act = (task: Promise<unknown>): void => attempt(task.then(() => setWish({ ...wish })));
  return (
    <Modal title="Jobs" size="medium">
      <div class="lead">
        <p class="note">What you try on the canvas is not kept. Save a job to keep it here with all its files.</p>
        <button class="button primary" onClick={() => act(store())}>
          Save this job
        </button>
      </div>
      {list?.jobs.length === 0 && <p class="empty">No jobs yet.</p>}
      <ul>
        {list?.jobs.map((job) => (
          <Entry key={job.id} job={job} act={act} />
        ))}
      </ul>
      {list?.next && (
        <button class="button" onClick={() => setWish({ pages: wish.pages + 1 })}>
          Show older jobs
        </button>
      )}
    </Modal>
  );
}
