// A real daemon on a free port, with a data folder of its own. FEMBEM names the program.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { JobDocument, JobList } from "../../src/api/types";

const PROGRAM = process.env.FEMBEM ?? fileURLToPath(new URL("../../../build/fembem", import.meta.url));

export class Daemon {
  url = "";
  private readonly folder = mkdtempSync(join(tmpdir(), "fembem-web-"));
  private process?: ChildProcess;

  constructor(private readonly environment: Record<string, string> = {}) {}

  /** After a stop, it starts on the same port again. */
  async start(): Promise<this> {
    const port = this.url ? new URL(this.url).port : "0";
    const child = spawn(PROGRAM, ["serve", "--port", port, "--data", this.folder], {
      env: { ...process.env, ...this.environment },
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.process = child;
    let log = "";
    child.stderr.on("data", (chunk: Buffer) => (log = (log + chunk.toString()).slice(-4000)));
    this.url = await new Promise((resolve, reject) => {
      createInterface(child.stdout).once("line", (line) => resolve(`${line.replace("listening on ", "")}/`));
      child.once("error", reject).once("close", () => reject(new Error(`the daemon ended:\n${log}`)));
    });
    return this;
  }

  async stop(): Promise<void> {
    if (this.process?.kill()) await once(this.process, "exit");
  }

  async remove(): Promise<void> {
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  async submit(job: object, seconds = 60): Promise<JobDocument> {
    const response = await fetch(`${this.url}v1/jobs?wait=${seconds}`, { method: "POST", body: JSON.stringify(job) });
    return (await response.json()) as JobDocument;
  }

  async jobs(): Promise<JobDocument[]> {
    return ((await (await fetch(`${this.url}v1/jobs`)).json()) as JobList).jobs;
  }
}
