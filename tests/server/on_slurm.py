"""The Slurm executor against a real Slurm. `make test-slurm` runs these; they need its packages and some minutes."""

import json
import os
import signal
import tempfile
from pathlib import Path

import pytest
from cluster import Cluster
from harness import Daemon, long_job, multipart, probed, small_job, sweep_of
from processes import eventually


@pytest.fixture(scope="module")
def cluster():
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        slurm = Cluster(Path(folder))
        try:
            slurm.start_all()
            yield slurm
        finally:
            slurm.stop_all()


@pytest.fixture
def on_slurm(cluster, serve, tmp_path):
    """The results folder has a name that a shell or sbatch would mangle."""
    own = ["--executor", "slurm", "--slurm-poll", 0.2, "--results", tmp_path / "shared $x %j 'q'"]
    yield lambda *flags, **env: serve(*own, *flags, env={**cluster.env, **env})
    cluster.cancel_all()


def numbers(sweep):
    """All of a sweep's result but its timings."""
    return [{**point, "result": {**point.get("result", {}), "timing": None}} for point in sweep["result"]["sweep"]]


def test_a_sweep_with_a_cancel_and_restarts_gives_the_numbers_of_threads(cluster, on_slurm, tmp_path):
    open_plate = {"exterior": {}, "regions": {"plate": {"source": "sqrt(x + s)"}}, "time": {"end": 1, "steps": 20}}
    job = sweep_of(small_job(**open_plate), s=[1, 2, -5], right=[1, 2, 3, 4])
    daemon = on_slurm("--slurm-array-size", 5)
    cancelled = daemon.submit(sweep_of(long_job(), right=[1, 2, 3]))
    eventually(lambda: daemon.job(cancelled)["progress"] > 0)
    sweep = daemon.submit(job)
    eventually(lambda: len(cluster.tasks(sweep)) == 12)
    assert daemon.job(sweep)["status"] == "queued"

    daemon.stop()
    daemon.start()
    eventually(lambda: daemon.job(cancelled)["progress"] > 0)
    assert daemon.cancel(cancelled).json["status"] == "cancelled"
    eventually(lambda: daemon.job(sweep)["points"]["done"] >= 2)
    daemon.kill()
    daemon.start()
    done = daemon.wait(sweep)

    assert set(cluster.tasks(cancelled)) == {"CANCELLED"}
    assert sorted(cluster.tasks(sweep)) == ["COMPLETED"] * 8 + ["FAILED"] * 4  # none was submitted twice
    assert len(set(cluster.tasks(sweep, "%F"))) == 3
    (tmp_path / "threads").mkdir()
    with Daemon(tmp_path / "threads") as threads:
        expected = threads.solve(job)
    assert numbers(done) == numbers(expected)
    assert [file["name"] for file in done["files"]] == [file["name"] for file in expected["files"]]
    eventually(lambda: [path.name for path in tmp_path.glob("shared*/*")] == [sweep])
    eventually(lambda: not list(tmp_path.glob("shared*/*/.*")))


def test_a_job_gets_its_files_settings_and_the_daemons_limits(cluster, on_slurm):
    daemon = on_slurm("--max-output", "100k", "--slurm-partition", "main", "--slurm-account", "lab")
    job = small_job("$(false) 'x'", boundaries={"west": {"value": "right"}, "east": {"value": {"file": "a/wave.csv"}}})
    body, headers = multipart([("job", None, json.dumps(job).encode()), ("f", "a/wave.csv", b"0,5\n1,6\n")])
    done = daemon.solve(body, "?set=right=5", headers)
    assert probed(done["result"]) == 20
    assert cluster.tasks(done["id"], "%P %a %C %l") == ["main lab 1 11:00"]
    assert "--max-output" in daemon.wait(daemon.submit(small_job(), "?set=/mesh/size=0.01"))["error"]["detail"]
    assert cluster.tasks(daemon.solve(small_job(), "?preview=true")["id"]) == []


def task_process(cluster, job):
    (number,) = cluster.tasks(job, "%A")
    pids = [int(line.split()[0]) for line in cluster.run("scontrol", "listpids", number).splitlines()[1:]]
    return next(pid for pid in pids if b"--task" in Path(f"/proc/{pid}/cmdline").read_bytes())


def test_a_task_that_is_killed_fails_with_the_cause_and_never_had_the_token(cluster, on_slurm):
    daemon = on_slurm(FEMBEM_TOKEN="hidden-word")
    daemon.headers = {"Authorization": "Bearer hidden-word"}
    killed, cancelled = daemon.start_running(long_job()), daemon.start_running(long_job())
    assert b"hidden-word" not in Path(f"/proc/{task_process(cluster, killed)}/environ").read_bytes()
    os.kill(task_process(cluster, killed), signal.SIGKILL)
    cluster.run("scancel", *cluster.tasks(cancelled, "%A"))
    assert "FAILED" in daemon.wait(killed)["error"]["detail"]
    assert "cancelled in Slurm" in daemon.wait(cancelled)["error"]["detail"]


def test_a_lost_node_fails_its_point_alone(cluster, on_slurm):
    daemon = on_slurm()
    sweep = daemon.submit(sweep_of(long_job(steps="n"), n=[1, 400_000]))
    eventually(lambda: daemon.job(sweep)["progress"] > 0.5)
    cluster.run("scontrol", "update", "NodeName=localhost", "State=DOWN", "Reason=test")
    cluster.run("scontrol", "update", "NodeName=localhost", "State=RESUME")
    first, second = daemon.wait(sweep)["result"]["sweep"]
    assert "result" in first and "lost the task's node" in second["error"]["detail"]
    eventually(cluster.is_idle)


def test_slurms_time_limit_is_reported(cluster, on_slurm):
    daemon = on_slurm()
    job = daemon.start_running(long_job())
    cluster.run("scontrol", "update", f"JobId={cluster.tasks(job, '%A')[0]}", "EndTime=now+1")
    assert daemon.wait(job)["error"]["code"] == "time-limit"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--slurm-partition", "missing"], "invalid partition"),
        (["--slurm-partition", "brief"], "than the partition allows"),
        (["--slurm-option=--cpus-per-task=64"], "than the partition allows"),
        (["--slurm-program", "/nowhere/fembem"], "/nowhere/fembem"),
    ],
)
def test_a_job_that_can_never_run_fails_and_says_why(on_slurm, flags, words):
    daemon = on_slurm(*flags)
    assert words in daemon.wait(daemon.submit(small_job()))["error"]["detail"]


def test_a_controller_that_is_down_loses_nothing(cluster, on_slurm):
    daemon = on_slurm()
    kept, cancelled = daemon.start_running(long_job()), daemon.start_running(long_job())
    cluster.stop("slurmctld")
    try:
        late = daemon.submit(small_job(right=3))
        daemon.cancel(cancelled)
        eventually(lambda: "slurm does not answer" in daemon.log)
        daemon.kill()
        daemon.start()
        eventually(lambda: daemon.log.count("slurm does not answer") == 2)
    finally:
        cluster.start("slurmctld", "-D")
    assert probed(daemon.wait(late)["result"]) == 3
    assert [cluster.tasks(job) for job in (kept, cancelled)] == [["RUNNING"], ["CANCELLED"]]
    assert len(cluster.tasks(late)) == 1
    assert daemon.job(kept)["status"] == "running"
