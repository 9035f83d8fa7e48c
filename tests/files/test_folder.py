"""An output folder gets all of a run's files or none, and the user's files stay."""

import json
import resource
import subprocess

from small_jobs import capacitor, names_in

TIME = {"end": 1, "steps": 4}
WINDOW = {"from": [-3, -3], "to": [3, 3], "samples": 7}
ALWAYS = {"result.json", "summary.txt", "series.csv", "mesh.json", "fields.pvd"}
OF_FIRST_SNAPSHOT = {"field-0.json", "field-0.vtu", "field-0.png", "interface-0.vtu"}


def contents(folder):
    return {name: (folder / name).read_bytes() for name in names_in(folder)}


def test_the_files_of_a_run(fembem, solve, tmp_path):
    done = fembem("run", "-", "-o", "a/b", stdin=json.dumps(capacitor(output={"window": WINDOW})))
    assert names_in(tmp_path / "a/b") == ALWAYS | OF_FIRST_SNAPSHOT | {"exterior-0.vtu"}
    assert done.stdout.startswith((tmp_path / "a/b/summary.txt").read_text())
    solve(capacitor(), "-o", "preview", "--preview")
    assert names_in(tmp_path / "preview") == {"result.json", "summary.txt", "mesh.json", "field-0.json"}


def test_a_rerun_replaces_ours_and_keeps_the_users(solve, tmp_path):
    solve(capacitor(time=TIME, output={"snapshots": "all", "window": WINDOW}), "-o", "out")
    assert "exterior-4.vtu" in names_in(tmp_path / "out")
    theirs = {"job.json", "field-1.txt", "field-best.png", "field-01.png", "error.json"}
    for name in theirs:
        (tmp_path / "out" / name).write_text("mine")
    solve(capacitor(), "-o", "out")
    assert names_in(tmp_path / "out") == ALWAYS | OF_FIRST_SNAPSHOT | theirs


def test_a_folder_without_an_earlier_run_loses_nothing(solve, tmp_path):
    (tmp_path / "sweep.csv").write_text("mine")
    solve(capacitor(), "-o", ".")
    assert (tmp_path / "sweep.csv").read_text() == "mine"


def test_results_never_replace_the_jobs_input(refuse, tmp_path):
    (tmp_path / "series.csv").write_text("0,0\n1,1\n")
    job = capacitor(time=TIME, boundaries={"left": {"value": {"file": "series.csv"}}})
    assert "series.csv" in refuse(job, "-o", ".")["detail"]
    assert contents(tmp_path) == {"series.csv": b"0,0\n1,1\n"}


def test_a_failed_run_leaves_the_earlier_result_whole(solve, refuse, tmp_path):
    solve(capacitor(), "-o", "out")
    before = contents(tmp_path / "out")
    late_failure = capacitor(time=TIME, boundaries={"left": {"value": "sqrt(0.6 - t)"}}, output={"snapshots": "all"})
    assert refuse(late_failure, "-o", "out", status=1)["code"] == "not-finite"
    assert contents(tmp_path / "out") == before


def test_a_disk_that_refuses_is_a_clear_error(program, refuse, tmp_path):
    for job in capacitor(), capacitor(study={"sweep": {"v": [1, 2]}}):
        done = subprocess.run(
            [program, "run", "-", "--json", "-o", tmp_path / "out"],
            input=json.dumps(job),
            capture_output=True,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)),
        )
        problem = json.loads(done.stdout)
        assert (done.returncode, problem["code"], problem["status"]) == (1, "storage", 507)
        assert "cannot be written" in problem["detail"]
        assert not (tmp_path / "out").exists()
    (tmp_path / "file").write_text("mine")
    assert "Not a directory" in refuse(capacitor(), "-o", "file", status=1)["detail"]
