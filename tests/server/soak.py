"""Kills a loaded daemon again and again, then checks that every accepted job ended once, with whole files.

usage: soak.py ROUNDS [SEED]
"""

from __future__ import annotations

import http.client
import json
import random
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from harness import Daemon, probed, small_job, sweep_of
from processes import eventually

CLIENTS = 4
LOST_CONNECTION = (OSError, http.client.HTTPException)


@dataclass
class Order:
    """A job that a client sends, under one key, until it is accepted."""

    number: int
    job: dict
    id: str | None = None
    finished: str | None = None  # as it was first seen
    deleted: bool = False


def make_job(number: int, chance: random.Random) -> dict:
    job = small_job(str(number), number, mesh={"kind": "grid", "size": chance.choice([1 / 8, 1 / 16, 1 / 64])})
    return sweep_of(job, unused=[1, 2, 3]) if chance.random() < 0.2 else job


def send(daemon: Daemon, order: Order, wait: float) -> None:
    answer = daemon.post(f"/v1/jobs?wait={wait}", order.job, {"Idempotency-Key": str(order.number)})
    assert answer.status in (200, 202), answer.body
    assert order.id in (None, answer.json["id"])
    order.id, order.finished = answer.json["id"], answer.json["finished"]


def load(daemon: Daemon, orders: list[Order], client: int, chance: random.Random, over: threading.Event) -> None:
    try:
        while not over.is_set():
            if not orders or orders[-1].id:
                number = 1 + client + CLIENTS * len(orders)
                orders.append(Order(number, make_job(number, chance)))
            send(daemon, orders[-1], chance.choice([0, 1]))
            if chance.random() < 0.05:
                orders[-1].deleted = True
                daemon.request("DELETE", f"/v1/jobs/{orders[-1].id}")
    except LOST_CONNECTION:
        pass


def check(daemon: Daemon, order: Order) -> str:
    job = daemon.wait(order.id)
    assert order.finished in (None, job["finished"]), "it ended twice"
    if job["status"] == "failed":
        assert "went down 3 times" in job["error"]["detail"], job
        return "failed after three kills"
    for point in job["result"].get("sweep", [job]):
        assert probed(point["result"]) == order.number if "result" in point else "went down" in str(point["error"])
    for file in job["files"]:
        content = (daemon.data / "jobs" / order.id / file["name"]).read_bytes()
        assert len(content) == file["bytes"]
        assert not file["name"].endswith(".json") or json.loads(content)
        assert not file["name"].endswith(".vtu") or content.rstrip().endswith(b"</VTKFile>")
    return job["status"]


def soak(folder: Path, rounds: int, seed: int) -> Counter:
    chance = random.Random(seed)
    lists: list[list[Order]] = [[] for _ in range(CLIENTS)]
    with Daemon(folder, "--workers", 2) as daemon, ThreadPoolExecutor(CLIENTS) as pool:
        for number in range(rounds):
            over = threading.Event()
            clients = [
                pool.submit(load, daemon, lists[k], k, random.Random(chance.random()), over) for k in range(CLIENTS)
            ]
            if number % 4:  # the other kills fall into the start and the recovery
                eventually(lambda: daemon.metrics()['fembem_jobs_ended_total{status="succeeded"}'] >= 12)
            time.sleep(chance.uniform(0, 0.05))
            daemon.kill()
            over.set()
            for client in clients:
                client.result()
            daemon.start()

        orders = [order for orders in lists for order in orders]
        for order in orders:
            if order.deleted:
                daemon.request("DELETE", f"/v1/jobs/{order.id}")
            elif not order.id:
                send(daemon, order, 0)
        kept = [order for order in orders if not order.deleted]
        outcomes = {order.id: check(daemon, order) for order in kept}
        assert Counter(job["name"] for job in daemon.all_jobs()) == Counter(str(order.number) for order in kept)
        succeeded = {job for job, outcome in outcomes.items() if outcome == "succeeded"}
        eventually(lambda: {path.name for path in (daemon.data / "jobs").iterdir()} == succeeded)
        assert not list((daemon.data / "jobs").rglob(".*")), "half-written files are left"
        ends = Counter(line.split()[2] for line in daemon.log.splitlines() if line.split()[1] == "job")
        assert set(ends.values()) <= {1}, "a job ended twice"
    return Counter(outcomes.values()) + Counter(deleted=len(orders) - len(kept))


if __name__ == "__main__":
    kills, seed = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 1
    with tempfile.TemporaryDirectory() as scratch:
        counts = soak(Path(scratch), kills, seed)
    print(f"{kills} kills, seed {seed}: {counts.total()} jobs accepted, none lost or doubled; {dict(counts)}")
