"""Measures the daemon under load, on loopback, and prints the figures. The clients share its cores."""

from __future__ import annotations

import asyncio
import json
import sqlite3
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from harness import Daemon, long_job, probed, small_job
from processes import eventually

JOBS, CLIENTS, WAITERS, STORED = 10_000, 64, 500, 100_000


async def solve_many(port: int, numbers: range) -> None:
    """Each job has its own answer, and is posted and waited for on one kept connection."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    for number in numbers:
        body = json.dumps(small_job(right=number))
        writer.write(
            f"POST /v1/jobs?wait=100 HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()
        )
        head = await reader.readuntil(b"\r\n\r\n")
        document = json.loads(await reader.readexactly(int(head.split(b"Content-Length:")[1].split()[0])))
        assert abs(probed(document["result"]) - number) < 1e-6
    writer.close()


async def solve_together(port: int, first: int, count: int) -> None:
    await asyncio.gather(*(solve_many(port, range(first + k, first + count, CLIENTS)) for k in range(CLIENTS)))


def throughput(daemon: Daemon) -> None:
    memory, began = [], time.monotonic()
    for first in range(0, JOBS, JOBS // 5):
        asyncio.run(solve_together(daemon.port, first, JOBS // 5))
        memory.append(daemon.metrics()["process_resident_memory_bytes"] / 1e6)
    seconds, metrics = time.monotonic() - began, daemon.metrics()
    assert metrics['fembem_jobs{status="succeeded"}'] == len(daemon.all_jobs()) == JOBS
    print(f"{JOBS} small jobs from {CLIENTS} clients, none lost: {JOBS / seconds:.0f} jobs/s, ", end="")
    print(f"{1e3 * metrics['process_cpu_seconds_total'] / JOBS:.2f} ms of processor time each")
    print("  resident memory after each fifth:", ", ".join(f"{megabytes:.1f}" for megabytes in memory), "MB")


def latencies(daemon: Daemon, paths: list[str], pause: float = 0) -> list[float]:
    """In milliseconds, on one kept connection."""
    connection, times = daemon.open("GET", "/healthz"), []
    connection.getresponse().read()
    for path in paths:
        time.sleep(pause)
        began = time.perf_counter()
        connection.request("GET", path)
        response = connection.getresponse()
        response.read()
        times.append(1e3 * (time.perf_counter() - began))
        assert response.status == 200
    return times


def fill_store(daemon: Daemon, count: int) -> list[str]:
    """Copies the rows of the first job until there are so many, and gives a thousand ids from all over the store."""
    daemon.stop()
    with closing(sqlite3.connect(daemon.data / "jobs.db")) as store, store:
        (have,) = store.execute("SELECT count(*) FROM jobs").fetchone()
        store.executescript(f"""
            WITH RECURSIVE n(k) AS (SELECT {have} + 1 UNION ALL SELECT k + 1 FROM n WHERE k < {count})
            INSERT INTO jobs (id, name, status, created, started, finished, points)
            SELECT lower(hex(randomblob(10))), name, status, created, started, finished, 0
            FROM n, jobs WHERE sequence = 1;
            INSERT INTO listings SELECT sequence, files FROM jobs, listings WHERE job = 1 AND sequence > {have};
            INSERT INTO inputs SELECT sequence, kind, position, inputs.name, bytes FROM jobs, inputs
            WHERE job = 1 AND sequence > {have};
        """)
        ids = [row[0] for row in store.execute("SELECT id FROM jobs ORDER BY random() LIMIT 1000")]
    daemon.start()
    return (ids * 1000)[:1000]


def store_size(daemon: Daemon) -> None:
    daemon.solve(small_job())
    medians = []
    for count in (100, STORED):
        ids = fill_store(daemon, count)
        requests = {
            "status": [f"/v1/jobs/{job}" for job in ids],
            "list": ["/v1/jobs"] * 1000,
            "list by status": ["/v1/jobs?status=succeeded&cursor=90"] * 1000,
        }
        medians.append({name: statistics.median(latencies(daemon, paths)) for name, paths in requests.items()})
    for name, few in medians[0].items():
        many = medians[1][name]
        print(f"{name}: median {few:.3f} ms with 100 stored jobs, {many:.3f} ms with {STORED} ({many / few:.2f} times)")


def busy(daemon: Daemon) -> None:
    jobs = [daemon.start_running(long_job()) for _ in range(int(daemon.metrics()["fembem_workers"]))]
    clients = [daemon.open("GET", f"/v1/jobs/{jobs[k % len(jobs)]}?wait=100") for k in range(WAITERS)]
    eventually(lambda: daemon.metrics()["fembem_waiting_clients"] == WAITERS)
    times = statistics.quantiles(latencies(daemon, [f"/v1/jobs/{jobs[0]}"] * 3000, pause=0.001), n=100)
    print(f"status with all workers busy and {len(clients)} clients waiting: ", end="")
    print(f"median {times[49]:.2f} ms, p99 {times[98]:.2f} ms")

    previews = []
    for _ in range(50):
        began = time.perf_counter()
        daemon.solve(small_job(), "?preview=true")
        previews.append(1e3 * (time.perf_counter() - began))
    print(f"a small preview meanwhile: median {statistics.median(previews):.1f} ms")

    began = time.perf_counter()
    daemon.stop()
    print(f"SIGTERM meanwhile: stopped in {time.perf_counter() - began:.2f} s")


def cancel_all_through(daemon: Daemon, job: dict) -> None:
    began = time.perf_counter()
    mesh = daemon.solve(job)["result"]["mesh"]
    whole, delays = time.perf_counter() - began, []
    for tenth in range(10):
        running = daemon.submit(job)
        time.sleep(whole * (tenth + 0.3) / 10)
        began = time.perf_counter()
        daemon.cancel(running)
        eventually(lambda: daemon.metrics()["fembem_tasks"] == 0)
        delays.append(time.perf_counter() - began)
    print(f"cancelling {mesh['nodes']} nodes and {mesh['interface_elements']} boundary elements ", end="")
    print(f"at each tenth of their {whole:.1f} s frees the worker in at most {max(delays):.2f} s")


def cancelling(daemon: Daemon) -> None:
    cancel_all_through(daemon, small_job(mesh={"size": 0.00135}, exterior={}, time={"end": 1, "steps": 20}))
    cancel_all_through(daemon, small_job(mesh={"size": 0.01}, exterior={}, method={"interface_split": 12}))


if __name__ == "__main__":
    for measure in (throughput, store_size, busy, cancelling):
        with tempfile.TemporaryDirectory() as scratch, Daemon(Path(scratch)) as fresh:
            measure(fresh)
