"""Commands, flags, exit statuses and the terminal."""

import json
import os
import pty
import re
import signal
import subprocess
import time

import pytest
from checkout import ROOT
from small_jobs import capacitor, names_in

JOB = json.dumps(capacitor())
ENDLESS = capacitor(mesh={"kind": "grid", "size": 0.02}, time={"end": 1, "steps": 10**6}, method={"stepping": "direct"})


def test_help_and_version(fembem):
    assert re.fullmatch(r"fembem \d+\.\d+\.\d+\n", fembem("--version").stdout)
    for command in "run", "check", "example", "serve", "submit":
        assert f"fembem {command}" in fembem("--help").stdout
        done = fembem(command, "--help")
        assert (done.returncode, done.stderr) == (0, "")
        assert done.stdout.startswith(f"Usage: fembem {command}")


def test_the_manual_names_every_flag(fembem):
    flags = set(re.findall(r"--[a-z][a-z-]+", fembem("run", "--help").stdout + fembem("check", "--help").stdout))
    assert flags <= set(re.findall(r"--[a-z][a-z-]+", (ROOT / "docs/cli.md").read_text()))


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ([], "Commands"),
        (["rnu"], '"run"'),
        (["run"], "JOB is missing"),
        (["run", "a", "b"], "too many"),
        (["run", "a", "--thread", "2"], "--threads"),
        (["run", "a", "--threads", "0"], "whole number"),
        (["run", "a", "--max-nodes", "many"], "number"),
        (["run", "a", "-o"], "needs a value"),
        (["run", "absent.json"], "absent.json"),
        (["run", "."], "directory"),
        (["run", "capacitor"], "fembem example capacitor"),
        (["example", "capacitr"], '"capacitor"'),
    ],
)
def test_bad_usage(arguments, word, fembem):
    done = fembem(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert word in done.stderr


def test_examples_are_listed_and_printed_as_they_are(fembem):
    listed = [line.split()[0] for line in fembem("example").stdout.splitlines()]
    assert sorted(listed) == sorted(path.stem for path in ROOT.glob("examples/*.json"))
    assert fembem("example", "capacitor").stdout == (ROOT / "examples/capacitor.json").read_text()


def test_a_run_without_a_folder_only_prints(fembem, tmp_path):
    done = fembem("run", "-", stdin=JOB)
    assert (done.returncode, done.stderr) == (0, "")
    assert "gap" in done.stdout
    assert not list(tmp_path.iterdir())


def test_check_says_what_the_run_then_has(fembem, solve):
    report = json.loads(fembem("check", "-", "--json", stdin=JOB).stdout)
    mesh = solve(capacitor())["mesh"]
    assert all(report["mesh"][key] == mesh[key] for key in ("nodes", "triangles", "interface_elements"))
    assert report["memory_bytes"] > 0
    assert f"{mesh['nodes']} nodes" in fembem("check", "-", stdin=JOB).stdout


def test_set_changes_parameters_and_any_key(solve, refuse):
    plain = solve(capacitor())
    changed = solve(capacitor(), "--set", "v=2*a", "--set=a=1.5", "--set", "/regions/medium/diffusion=5")
    assert changed["probes"]["gap"]["u"][0] == pytest.approx(3 * plain["probes"]["gap"]["u"][0])
    moved = solve(capacitor(), "--set", "/output/probes/gap/0=0", "--set", "/time/end=1", "--set", "/time/steps=2")
    assert (moved["probes"]["gap"]["point"], moved["times"]) == ([0, 0], [0, 0.5, 1])
    assert solve(capacitor(), "--set", "/output=null")["probes"] == {}
    assert 'did you mean "v"' in refuse(capacitor(), "--set", "V=2")["detail"]
    assert "NAME=VALUE" in refuse(capacitor(), "--set", "v")["detail"]
    assert "no such place" in refuse(capacitor(), "--set", "/shapes/7/hole=true")["detail"]


def test_files_are_found_beside_the_job(fembem, tmp_path):
    (tmp_path / "jobs").mkdir()
    (tmp_path / "jobs/wave.csv").write_text("0,0\n1,4\n")
    job = capacitor(boundaries={"left": {"value": {"file": "wave.csv"}}}, time={"end": 1, "steps": 2})
    (tmp_path / "jobs/job.json").write_text(json.dumps(job))
    result = json.loads(fembem("run", "jobs/job.json", "--json").stdout)
    assert result["boundaries"]["left"]["value"][1:] == pytest.approx([2, 4])


def test_names_cannot_drive_the_terminal(fembem):
    name = "\x1b[2J\x9b\x07"
    for job in capacitor(name=name), capacitor(regions={name: {}}), capacitor(name=name, study={"sweep": {"v": [1]}}):
        for command in "run", "check":
            done = fembem(command, "-", stdin=json.dumps(job))
            assert "[2J" in done.stdout + done.stderr
            assert not set("\x1b\x9b\x07") & set(done.stdout + done.stderr)


def test_output_that_cannot_be_printed_is_a_failure(program):
    with open("/dev/full", "w") as full:
        done = subprocess.run([program, "run", "-"], input=JOB, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert "standard output" in done.stderr


@pytest.mark.parametrize("sweep", [False, True])
def test_a_terminal_shows_progress_and_ctrl_c_leaves_nothing(sweep, program, tmp_path):
    (tmp_path / "job.json").write_text(json.dumps({**ENDLESS, "study": {"sweep": {"v": [1, 2, 3]}} if sweep else {}}))
    screen, terminal = pty.openpty()
    command = [program, "run", "job.json", "-o", "out", "--threads", "2" if sweep else "1"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=terminal, env={**os.environ, "TERM": "xterm"}) as run:
        os.close(terminal)
        try:
            assert re.match(rb"\r\[=* *\] +\d+%", os.read(screen, 200))
            assert len(os.listdir(f"/proc/{run.pid}/task")) <= (2 if sweep else 1)
            run.send_signal(signal.SIGINT)
            assert run.wait(60) == -signal.SIGINT
        finally:
            run.kill()
    os.close(screen)
    assert not (tmp_path / "out").exists()


def test_what_a_killed_run_left_is_cleared_by_the_next(program, fembem, tmp_path):
    (tmp_path / "job.json").write_text(json.dumps(ENDLESS))
    with subprocess.Popen([program, "run", "job.json", "-o", "out"], cwd=tmp_path) as run:
        while run.poll() is None and not list(tmp_path.glob("out/.*/mesh.json")):
            time.sleep(0.01)
        run.kill()
    assert all(name.startswith(".") for name in names_in(tmp_path / "out"))
    assert fembem("run", "-", "-o", "out", stdin=JOB).returncode == 0
    assert not list(tmp_path.glob("out/.*"))
