// Ways to take the job and its results away.
import { useSignal } from "@preact/signals";
import { Box, Braces, Copy, FileArchive, FileCode, Image, Link, Sheet, type LucideIcon } from "lucide-preact";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { jobFile, token } from "../api/client";
import type { Result } from "../api/types";
import { Modal } from "../controls/modal";
import { quantity } from "../format";
import { curlCommand } from "../job/curl";
import { stagePicture } from "../stage/snapshot";
import { job, origin, text } from "../state/document";
import { linkTo, store, storeAndSolve } from "../state/open";
import { indexAtTime } from "../state/picture";
import { attempt, notify } from "../state/shell";
import { isCurrent, stored } from "../state/solver";

const KEEP_BLOB_MS = 60_000;

function save(blob: Blob, suffix: string): void {
  const stem =
    (job.value.name ?? "")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-") ?? "fembem";
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(blob),
    download: `${stem}-${suffix}`,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_BLOB_MS);
}

async function saveFile(choose: (result: Result) => string): Promise<void> {
  const { id, result = {} } = await storeAndSolve();
  const name = choose(result);
  save(await (await jobFile(id, name)).blob(), name);
}

/** The job's own snapshot that is nearest to the time on show. A job without a mesh has only its free space. */
function vtkFile({ snapshots = [], times = [], mesh }: Result): string {
  if (!snapshots.length) throw new Error("A sweep has VTK files for each point. They are in the zip file.");
  const { index, time } = snapshots[indexAtTime(snapshots.map((snapshot) => snapshot.time))];
  if (times.length > 1) notify(`This is the job’s snapshot at t = ${quantity(time, "s")}.`);
  return `${mesh?.triangles ? "field" : "interface"}-${index}.vtu`;
}

const DOWNLOADS: [icon: LucideIcon, title: string, about: string, run: () => Promise<void>][] = [
  [Image, "PNG", "This picture", async () => save(await stagePicture(), "field.png")],
  [Box, "VTK", "For ParaView", () => saveFile(vtkFile)],
  [Sheet, "CSV", "Every series", () => saveFile(({ sweep }) => (sweep ? "sweep.csv" : "series.csv"))],
  [Braces, "JSON", "The result", () => saveFile(() => "result.json")],
  [FileArchive, "Zip", "All files", () => saveFile(() => "results.zip")],
  [FileCode, "Job", "For fembem run", () => Promise.resolve(save(new Blob([text.value]), "job.json"))],
];

function Download({ item: [Icon, title, about, run] }: { item: (typeof DOWNLOADS)[number] }): VNode {
  const isBusy = useSignal(false);
  const start = (): void => {
    if (isBusy.value) return;
    isBusy.value = true;
    attempt(run().finally(() => (isBusy.value = false)));
  };
  return (
    <button class="download" aria-busy={isBusy.value} onClick={start}>
      {isBusy.value ? <span class="spinner" /> : <Icon />}
      <strong>{title}</strong>
      <span>{about}</span>
    </button>
  );
}

function Copyable({
  label,
  action,
  value,
  rows,
}: {
  label: string;
  action: string;
  value: string;
  rows: number;
}): VNode {
  const area = useRef<HTMLTextAreaElement>(null);
  const copy = async (): Promise<void> => {
    area.current?.select();
    if (isSecureContext) await navigator.clipboard.writeText(value);
    else document.execCommand("copy"); // the only way that a page served over plain HTTP has
    notify("Copied.");
  };
  return (
    <div class="copyable">
      <textarea ref={area} readOnly wrap="off" aria-label={label} {...{ value, rows }} />
      <button class="button" onClick={() => attempt(copy())}>
        <Copy /> {action}
      </button>
    </div>
  );
}

export function Export(): VNode {
  const url = new URL("v1/jobs?wait=60", location.href).href;
  const names = origin.value.files.map(({ name }) => name);
  return (
    <Modal title="Export" size="medium">
      <div class="downloads">
        {DOWNLOADS.map((item) => (
          <Download key={item[1]} item={item} />
        ))}
      </div>
      <p class="note">Result files and links save the job, as it is written, in the list of jobs.</p>
      <h3>A link that reopens this job</h3>
      {stored.value && isCurrent(stored.value) ? (
        <Copyable label="Link" action="Copy link" value={linkTo(stored.value.value)} rows={1} />
      ) : (
        <button class="button" onClick={() => attempt(store())}>
          <Link /> Make a link
        </button>
      )}
      <h3>From a terminal</h3>
      <Copyable
        label="Command"
        action="Copy as curl"
        value={curlCommand(url, text.value, names, token.value !== "")}
        rows={6}
      />
    </Modal>
  );
}
