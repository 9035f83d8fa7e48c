"""Crashes, stops, full disks, and stores that are not this daemon's to use."""

import json
import os
import resource
import signal
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from harness import long_job, probed, small_job, sweep_of
from processes import eventually
from soak import soak

FORMAT_1 = Path(__file__).with_name("store-format-1.sql")


def test_no_job_is_lost_or_doubled_by_a_few_kills(tmp_path):
    assert soak(tmp_path, rounds=5, seed=1)["succeeded"] > 0


def test_stops_requeue_what_ran_and_count_as_no_crash(serve):
    daemon = serve("--workers", 1)
    job = daemon.submit(long_job())
    for _ in range(4):
        eventually(lambda: daemon.job(job)["status"] == "running")
        waiting = daemon.open("GET", f"/v1/jobs/{job}?wait=100")
        eventually(lambda: daemon.metrics()["fembem_waiting_clients"] == 1)
        daemon.stop()
        assert json.load(waiting.getresponse())["status"] == "queued"
        daemon.start()
    eventually(lambda: daemon.job(job)["progress"] > 0)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_stop_right_after_the_start_is_not_lost(serve, stop):
    daemon = serve("--workers", 1)
    job = daemon.submit(long_job())
    for _ in range(10):
        assert daemon.end(stop) == 0
        daemon.start()
    assert daemon.log.count("stopping") == 10
    assert daemon.job(job)["status"] in ("queued", "running")


def test_a_job_that_keeps_taking_the_daemon_down_is_failed_and_its_neighbour_is_not(serve):
    daemon = serve("--workers", 2)
    fatal, neighbour = daemon.submit(long_job()), daemon.submit(long_job())
    for statuses in (["running", "running"], ["running", "running"], ["running", "queued"]):
        eventually(lambda wanted=statuses: [daemon.job(job)["status"] for job in (fatal, neighbour)] == wanted)
        daemon.kill()
        daemon.start()
    assert "went down 3 times" in daemon.wait(fatal)["error"]["detail"]
    eventually(lambda: daemon.job(neighbour)["progress"] > 0)


def test_a_fatal_point_fails_alone_and_finished_points_are_kept(serve):
    daemon = serve("--workers", 1)
    sweep = daemon.submit(sweep_of(long_job(steps="n"), n=[1, 400_000, 2]))
    eventually(lambda: daemon.job(sweep)["points"]["done"] == 1)
    first = daemon.data / "jobs" / sweep / "point-0" / "result.json"
    written = first.stat().st_mtime_ns
    for _ in range(3):
        eventually(lambda: daemon.job(sweep)["progress"] > 1 / 3)
        daemon.kill()
        daemon.start()
    assert ["error" in point for point in daemon.wait(sweep)["result"]["sweep"]] == [False, True, False]
    assert first.stat().st_mtime_ns == written


def test_a_second_daemon_on_the_folder_is_refused(serve, fembem):
    daemon = serve()
    job = daemon.start_running(long_job())
    second = fembem("serve", "--port", 0, "--data", daemon.data)
    assert (second.returncode, "another daemon" in second.stderr) == (2, True)
    assert daemon.job(job)["status"] == "running"


def write_store(data, script):
    data.mkdir()
    with closing(sqlite3.connect(data / "jobs.db")) as store:
        store.executescript(script)


@pytest.mark.parametrize(
    ("script", "words"),
    [(FORMAT_1.read_text() + "PRAGMA user_version = 999;", "newer fembem"), ("CREATE TABLE t (x)", "other program")],
    ids=["newer", "foreign"],
)
def test_a_store_that_is_not_understood_is_refused(fembem, tmp_path, script, words):
    write_store(tmp_path / "data", script)
    done = fembem("serve", "--port", 0, "--data", "data")
    assert (done.returncode, words in done.stderr) == (2, True)


def test_a_store_of_format_1_goes_on_where_it_was(serve, tmp_path):
    write_store(tmp_path / "data", FORMAT_1.read_text())
    daemon = serve()
    ended = ("succeeded", "failed", "cancelled")  # each job is named for its state in the store
    jobs = {job["name"]: job if job["name"] in ended else daemon.wait(job["id"]) for job in daemon.all_jobs()}
    assert jobs["failed"]["error"]["code"] == "not-finite"
    assert jobs["cancelled"]["status"] == "cancelled"
    assert "result.json" in [file["name"] for file in daemon.job(jobs["succeeded"]["id"])["files"]]
    assert probed(jobs["queued with a file"]["result"]) == 5
    assert [probed(point["result"]) for point in jobs["queued sweep"]["result"]["sweep"]] == [1, 2]
    assert probed(jobs["running with a setting"]["result"]) == 7
    assert daemon.submit(small_job("succeeded"), "", {"Idempotency-Key": "kept"}) == jobs["succeeded"]["id"]


def limit_file_size(daemon, size):
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def test_files_that_cannot_be_written_fail_the_job_or_the_request_and_no_more(serve):
    daemon = serve()
    limit_file_size(daemon, 2_000_000)
    failed = daemon.wait(daemon.submit(small_job(mesh={"kind": "grid", "size": 1 / 256})))
    assert (failed["status"], failed["error"]["code"]) == ("failed", "storage")
    refused = daemon.post("/v1/jobs", json.dumps(small_job()).encode() + b" " * 5_000_000)
    assert (refused.status >= 500, refused.json["code"]) == (True, "storage")
    assert probed(daemon.solve(small_job(right=2))["result"]) == 2
    assert len(daemon.all_jobs()) == 2
    eventually(lambda: os.listdir(daemon.data / "jobs") != [] and failed["id"] not in os.listdir(daemon.data / "jobs"))


def test_a_full_disk_is_survived(serve, tmp_path):
    """The daemon gets a disk of 8 MB, which only it can see."""
    if subprocess.run(["unshare", "-rm", "mount", "-t", "tmpfs", "none", tmp_path], capture_output=True).returncode:
        pytest.skip("this system does not let a process mount a disk of its own")
    (tmp_path / "data").mkdir()
    script = 'mount -t tmpfs -o size=8m none "$0" && exec "$@"'
    daemon = serve(wrapper=("unshare", "-rm", "sh", "-c", script, tmp_path / "data"))
    kept, deleted = (daemon.solve(small_job())["id"] for _ in range(2))
    too_large = daemon.wait(daemon.submit(small_job(mesh={"kind": "grid", "size": 1 / 400})))
    assert (too_large["error"]["code"], "disk is full" in too_large["error"]["detail"]) == ("storage", True)
    running = daemon.start_running(long_job())

    filler = Path(f"/proc/{daemon.process.pid}/root{daemon.data}/filler")
    with pytest.raises(OSError, match="No space"):
        filler.write_bytes(bytes(10_000_000))
    for _ in range(3):
        refused = daemon.post("/v1/jobs", small_job())
        assert (refused.status, refused.json["code"]) == (507, "storage")
    assert daemon.cancel(running).status == 200 or daemon.job(running)["error"]["code"] == "storage"
    assert daemon.request("DELETE", f"/v1/jobs/{deleted}").status == 204
    assert daemon.get(f"/v1/jobs/{kept}/result.json").status == 200
    filler.unlink()
    daemon.solve(small_job())
