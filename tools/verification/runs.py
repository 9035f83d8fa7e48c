"""Convergence studies, run by the real program on one thread."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Job = dict[str, Any]

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@dataclass(frozen=True)
class Study:
    levels: list[dict[str, Any]]
    rates: dict[str, list[float]]
    plot: Path
    seconds: float  # of CPU, for the whole process
    megabytes: float  # at its peak

    def last_rate(self, norm: str) -> float:
        return self.rates[norm][-1]


def example(name: str, levels: int, **changes: Job) -> Job:
    """One of the paper's examples; each change is merged into the key of its name."""
    job: Job = json.loads((EXAMPLES / f"paper-{name}.json").read_text())
    job["study"]["convergence"]["levels"] = levels
    return job | {key: job.get(key, {}) | change for key, change in changes.items()}


@dataclass(frozen=True)
class Runner:
    program: Path
    work: Path
    reuse: bool  # a run of the same job that is newer than the program

    def study(self, name: str, job: Job) -> Study:
        folder, record = self.work / name, self.work / f"{name}.json"
        fresh = record.exists() and record.stat().st_mtime > self.program.stat().st_mtime
        if not (self.reuse and fresh and json.loads(record.read_text())["job"] == job):
            self.work.mkdir(parents=True, exist_ok=True)
            print(f"running {name}", file=sys.stderr, flush=True)
            record.write_text(json.dumps({"job": job, "cost": self._solve(job, folder)}))
        found = json.loads((folder / "result.json").read_text())["convergence"]
        cost = json.loads(record.read_text())["cost"]
        return Study(found["levels"], found["rates"], folder / "convergence.svg", **cost)

    def _solve(self, job: Job, folder: Path) -> dict[str, float]:
        job_file = folder.with_suffix(".job")
        job_file.write_text(json.dumps(job))
        command = [str(self.program), "run", str(job_file), "-o", str(folder), "--threads", "1"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"{job_file} failed")
        return {"seconds": usage.ru_utime + usage.ru_stime, "megabytes": usage.ru_maxrss * 1024 / 1e6}
