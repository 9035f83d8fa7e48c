"""Sweeps on the command line."""

import csv
import json

import pytest
from schema_check import assert_valid
from small_jobs import capacitor, names_in


def sweep(**axes):
    return capacitor(study={"sweep": axes})


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def test_each_point_is_the_job_with_those_parameters(solve, tmp_path):
    job = sweep(v=[1, "2 * a"], a=[2, 3, 4])
    result = solve(job, "-o", "out", "--threads", "3")
    assert_valid(result, "result")
    assert [point["parameters"] for point in result["sweep"]] == [{"v": v, "a": a} for v in (1, 10) for a in (2, 3, 4)]
    assert result == json.loads((tmp_path / "out/result.json").read_text())
    in_memory = solve(job, "--threads", "1")["sweep"]
    rows = rows_of(tmp_path / "out/sweep.csv")
    for k, point in enumerate(result["sweep"]):
        alone = solve(capacitor(parameters=point["parameters"]))
        assert point["result"]["boundaries"] == alone["boundaries"] == in_memory[k]["result"]["boundaries"]
        assert point["result"] == json.loads((tmp_path / f"out/point-{k}/result.json").read_text())
        assert (rows[k]["status"], float(rows[k]["a"])) == ("succeeded", point["parameters"]["a"])
        assert float(rows[k]["boundaries.right.flux"]) == alone["boundaries"]["right"]["flux"][0]
    assert {"point-5/field-0.vtu", "point-5/field-0.png", "summary.txt"} <= names_in(tmp_path / "out")


@pytest.mark.parametrize("folder", [[], ["-o", "out"]])
def test_a_failed_point_fails_no_other(folder, fembem, tmp_path):
    done = fembem("run", "-", "--json", *folder, stdin=json.dumps(sweep(a=[-1, 2])))
    assert done.returncode == 1
    result = json.loads(done.stdout)
    assert_valid(result, "result")
    failed, sound = result["sweep"]
    assert failed["error"]["errors"][0]["pointer"] == "/regions/medium/diffusion"
    assert sound["result"]["probes"]["gap"]["u"][0] > 0
    if folder:
        assert [row["status"] for row in rows_of(tmp_path / "out/sweep.csv")] == ["failed", "succeeded"]
        assert names_in(tmp_path / "out/point-0") == {"error.json"}
        assert "must be positive" in (tmp_path / "out/summary.txt").read_text()


def test_a_sweep_fails_if_every_point_does(refuse, tmp_path):
    assert "every point" in refuse(sweep(a=[-1, -2]), "-o", "out")["detail"]
    assert not (tmp_path / "out").exists()


def test_check_warns_of_a_point_that_will_fail(fembem):
    report = json.loads(fembem("check", "-", "--json", stdin=json.dumps(sweep(a=[-1, 2]))).stdout)
    assert report["sweep_points"] == 2
    assert "Point 0 will fail" in report["warnings"][0]


def test_set_holds_a_swept_parameter(solve):
    points = solve(sweep(v=[1, 2], a=[2, 3]), "--set", "a=7")["sweep"]
    assert [point["parameters"] for point in points] == [{"v": 1, "a": 7}, {"v": 2, "a": 7}]


def test_names_stay_text_in_the_table(solve, tmp_path):
    solve({**sweep(v=[1]), "output": {"probes": {'=1,"\n2': [0, 0]}}}, "-o", "out")
    (row,) = rows_of(tmp_path / "out/sweep.csv")
    assert 'probes.=1," 2.u' in row
    assert None not in row


def test_a_shorter_sweep_leaves_no_stale_points(solve, tmp_path):
    solve(sweep(v=[1, 2, 3, 4]), "-o", "out")
    for point in 0, 2:
        (tmp_path / f"out/point-{point}/notes.txt").write_text("mine")
    solve(sweep(v=[5]), "-o", "out", "--preview")
    assert {name for name in names_in(tmp_path / "out") if not name.endswith(".json")} == {
        "summary.txt",
        "point-0/summary.txt",
        "point-0/notes.txt",
        "point-2/notes.txt",
    }
    assert sorted(path.name for path in tmp_path.glob("out/point-*")) == ["point-0", "point-2"]
    assert names_in(tmp_path / "out/point-2") == {"notes.txt"}


def test_a_swept_parameter_may_be_written_with_a_placeholder(solve, refuse):
    job = sweep(a=[2, 3])
    job["parameters"] = {**job["parameters"], "a": 0}
    assert ["result" in point for point in solve(job)["sweep"]] == [True, True]
    assert refuse({**job, "study": {"sweep": {"v": [1, 2]}}})["errors"][0]["pointer"] == "/regions/medium/diffusion"
