"""`fembem submit` against a real daemon."""

import json
import signal
import subprocess

from harness import long_job, probed, small_job, sweep_of
from processes import eventually, free_port


def names_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*")}


def test_it_does_what_run_does(daemon, fembem, tmp_path):
    (tmp_path / "jobs").mkdir()
    (tmp_path / "wave.csv").write_text("0,5\n1,6\n")
    job = small_job(boundaries={"west": {"value": "right"}, "east": {"value": {"file": "../wave.csv"}}})
    (tmp_path / "jobs" / "job.json").write_text(json.dumps(job))
    here = fembem("run", "jobs/job.json", "-o", "here", "--set", "right=1+4", "--json")
    there = fembem(
        "submit", "jobs/job.json", "-o", "there", "--set", "right=1+4", "--json", "--server", daemon.url + "/"
    )
    assert there.returncode == 0, there.stdout + there.stderr
    assert json.loads(there.stdout)["probes"] == json.loads(here.stdout)["probes"]
    assert probed(json.loads(there.stdout)) == 20
    assert names_in(tmp_path / "there") == names_in(tmp_path / "here")
    assert (tmp_path / "there" / "field-0.vtu").read_bytes() == (tmp_path / "here" / "field-0.vtu").read_bytes()


def test_the_exit_status_is_that_of_run(daemon, fembem, tmp_path):
    def submit(job, *flags):
        return fembem("submit", "-", "--server", daemon.url, *flags, stdin=json.dumps(job))

    failed = submit(small_job(regions={"plate": {"source": "sqrt(x - 2)"}}), "--json", "-o", "out")
    assert (failed.returncode, json.loads(failed.stdout)["code"]) == (1, "not-finite")
    assert not (tmp_path / "out").exists()
    too_long = submit(long_job(steps=10**7))
    assert (too_long.returncode, "--max-steps" in too_long.stderr) == (2, True)
    partly = submit(sweep_of(small_job(regions={"plate": {"source": "sqrt(x + s)"}}), s=[1, -2]), "-o", "out")
    assert (partly.returncode, "1 failed" in partly.stdout) == (1, True)
    assert {"sweep.csv", "point-0/result.json", "point-1/error.json"} <= names_in(tmp_path / "out")


def test_a_missing_token_or_daemon_is_explained(serve, fembem, tmp_path):
    daemon = serve(env={"FEMBEM_TOKEN": "secret"})
    (tmp_path / "token").write_text("secret\n")
    job = json.dumps(small_job())
    assert fembem("submit", "-", "--server", daemon.url, "--token-file", "token", stdin=job).returncode == 0
    for server, words in [(daemon.url, "--token-file"), (f"http://127.0.0.1:{free_port()}", "no answer from")]:
        done = fembem("submit", "-", "--server", server, stdin=job)
        assert (done.returncode, words in done.stderr) == (2, True)


def test_it_outlasts_a_restart_and_ctrl_c_cancels_the_job(serve, program, tmp_path):
    daemon = serve()
    (tmp_path / "job.json").write_text(json.dumps(long_job()))
    with subprocess.Popen([program, "submit", "job.json", "--server", daemon.url], cwd=tmp_path) as client:
        try:
            eventually(lambda: daemon.metrics()["fembem_waiting_clients"] == 1)
            daemon.kill()
            daemon.start("--port", daemon.port)
            eventually(lambda: daemon.metrics()["fembem_waiting_clients"] == 1)
        finally:
            client.send_signal(signal.SIGINT)
    assert client.returncode == -signal.SIGINT
    assert [job["status"] for job in daemon.all_jobs()] == ["cancelled"]
