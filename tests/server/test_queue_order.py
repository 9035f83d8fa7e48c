"""Sweeps, turns, memory and expiry."""

import csv
import json

from harness import long_job, probed, small_job, sweep_of
from processes import eventually


def test_a_sweep_is_that_of_the_command_line_and_one_failed_point_fails_no_other(daemon, fembem, tmp_path):
    job = sweep_of(
        small_job(regions={"plate": {"source": "0 * x + sqrt(x + s) - sqrt(s + x)"}}), s=[1, -2], right=[1, 2]
    )
    done = daemon.solve(job)
    assert done["points"] == {"total": 4, "done": 4}
    points = done["result"]["sweep"]
    assert [probed(point["result"]) for point in points[:2]] == [1, 2]
    assert [point["error"]["code"] for point in points[2:]] == ["not-finite"] * 2

    table = daemon.get(f"/v1/jobs/{done['id']}/sweep.csv").body.decode()
    assert [row["status"] for row in csv.DictReader(table.splitlines())] == ["succeeded"] * 2 + ["failed"] * 2
    assert fembem("run", "-", "-o", "out", stdin=json.dumps(job)).returncode == 1
    assert table == (tmp_path / "out" / "sweep.csv").read_text()
    assert probed(daemon.get(f"/v1/jobs/{done['id']}/point-1/result.json").json) == 2


def test_a_sweep_fails_if_every_point_does(daemon):
    job = sweep_of(small_job(regions={"plate": {"source": "sqrt(x + s)"}}), s=[-2, -3])
    assert daemon.wait(daemon.submit(job))["error"]["code"] == "not-finite"


def test_points_run_side_by_side(serve):
    daemon = serve("--workers", 3)
    sweep = daemon.submit(sweep_of(long_job(), right=[1, 2, 3, 4]))
    eventually(lambda: daemon.metrics()["fembem_tasks"] == 3)
    daemon.cancel(sweep)
    eventually(lambda: daemon.metrics()["fembem_tasks"] == 0)


def test_a_long_sweep_does_not_starve_a_small_job(serve):
    daemon = serve("--workers", 1)
    blocker = daemon.start_running(long_job())
    sweep = daemon.submit(sweep_of(long_job(steps="n"), n=[1, 400_000, 400_000]))
    small = daemon.submit(small_job())
    daemon.cancel(blocker)
    assert daemon.wait(small)["status"] == "succeeded"
    eventually(lambda: daemon.job(sweep)["points"] == {"total": 3, "done": 1})


def test_workers_wait_their_turn_for_memory(serve):
    daemon = serve("--workers", 2)
    first = daemon.start_running(long_job())
    need = daemon.metrics()["fembem_reserved_memory_bytes"]
    daemon.cancel(first)
    daemon.stop()

    daemon.start("--max-memory", 1.5 * need)
    first, second = daemon.start_running(long_job()), daemon.submit(long_job())
    eventually(lambda: daemon.job(second)["status"] == "running")
    before = daemon.job(first)["progress"]
    eventually(lambda: daemon.job(first)["progress"] > before)
    assert daemon.job(second)["progress"] <= 0.05  # it may have been meshed, which comes before the wait
    assert daemon.metrics()["fembem_reserved_memory_bytes"] <= 1.5 * need
    daemon.cancel(first)
    eventually(lambda: daemon.job(second)["progress"] > 0.05)


def test_jobs_expire_only_if_the_operator_asks(serve):
    daemon = serve("--workers", 1)
    old = daemon.solve(small_job())["id"]
    running = daemon.submit(long_job())
    daemon.stop()
    daemon.start()
    assert daemon.job(old)["status"] == "succeeded"
    daemon.stop()
    daemon.start("--keep-days", 1e-7)
    eventually(lambda: not (daemon.data / "jobs" / old).exists())
    assert [job["id"] for job in daemon.all_jobs()] == [running]
