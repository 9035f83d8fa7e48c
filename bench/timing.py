"""Times whole processes, and runs fembem as one."""

import json
import os
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

PEERS = Path(__file__).resolve().parent / "peers"
ONE_THREAD = dict(os.environ, OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OMP_THREAD_LIMIT="1")

Json = dict[str, Any]


@dataclass
class Timed:
    output: str
    seconds: float
    megabytes: float


def timed(command: list[str | Path], folder: Path, patience: float = 3600) -> Timed | None:
    """The wall time and peak memory of a command, or None if it takes longer than `patience` seconds."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=ONE_THREAD, stdout=output, stderr=subprocess.STDOUT)
        timer = threading.Timer(patience, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if seconds >= patience:
        return None
    if process.returncode:
        raise SystemExit(f"{command[0]} failed:\n{text[-2000:]}")
    return Timed(text, seconds, usage.ru_maxrss * 1024 / 1e6)


def completed(command: list[str | Path], folder: Path) -> Timed:
    run = timed(command, folder)
    if run is None:
        raise SystemExit(f"{command[0]} did not end")
    return run


def middle(runs: list[Timed]) -> Timed:
    return Timed(runs[-1].output, median(run.seconds for run in runs), max(run.megabytes for run in runs))


def fembem(program: Path, job: Json, folder: Path, *flags: str, threads: int = 1) -> Timed:
    (folder / "job.json").write_text(json.dumps(job))
    return completed([program, "run", "job.json", "--json", "--threads", str(threads), *flags], folder)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def print_table(header: list[str], rows: list[list[str]]) -> None:
    """As Markdown, so that it can go into the docs."""
    widths = [max(len(row[k]) for row in [header, *rows]) for k in range(len(header))]
    for row in [header, ["-" * width for width in widths], *rows]:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |")
    print(flush=True)
