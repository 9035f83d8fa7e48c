"""Whole jobs against values from outside the program: closed forms, published figures and independent codes.

A case is a JSON file with `about`, a `job` or its raw `text`, perhaps `files` to lay beside it, and one of
  expect:  [{"at": a pointer into the result, and `value` with `rtol` or `atol`, `min` and `max`, `equals` or `exists`}]
  refused: {"pointer": where a fault must lie, or below; "mentions": words of the message; "status": if not 2}
A negative index in a pointer counts from the end.
"""

import json
import math
import shutil
from pathlib import Path

import pytest
from schema_check import assert_valid

CASES = sorted(Path(__file__).parent.glob("*/*.json"))


def look_up(document, pointer):
    for key in pointer.split("/")[1:]:
        document = document[int(key) if isinstance(document, list) else key]
    return document


def assert_expected(result, want):
    got = look_up(result, want["at"])
    if "equals" in want:
        assert got == want["equals"], want["at"]
    elif "value" in want:
        assert abs(got - want["value"]) <= want.get("atol", 0) + want.get("rtol", 0) * abs(want["value"]), want["at"]
    elif "exists" not in want:
        assert want.get("min", -math.inf) <= got <= want.get("max", math.inf), want["at"]


def assert_refused(done, want):
    assert done.returncode == want.get("status", 2), done.stdout[:2000] + done.stderr
    problem = json.loads(done.stdout)
    assert_valid(problem, "result", "problem")
    if "pointer" in want:
        assert any(f"{error['pointer']}/".startswith(want["pointer"].rstrip("/") + "/") for error in problem["errors"])
    for word in want.get("mentions", []):
        assert word.lower() in json.dumps(problem, ensure_ascii=False).lower()


@pytest.mark.parametrize("path", CASES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_case(path, fembem, tmp_path):
    case = json.loads(path.read_text(encoding="utf-8"))
    (tmp_path / "job.json").write_bytes((case["text"] if "text" in case else json.dumps(case["job"])).encode())
    for name in case.get("files", []):
        shutil.copy(path.parent / name, tmp_path)
    done = fembem("run", "job.json", "--json")
    if "refused" in case:
        assert_refused(done, case["refused"])
        return
    assert done.returncode == 0, done.stdout[:2000] + done.stderr
    result = json.loads(done.stdout)
    for want in case["expect"]:
        assert_expected(result, want)
    assert_valid(result, "result")
    if "job" in case:
        assert_valid(case["job"], "job")
