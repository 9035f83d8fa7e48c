"""A job's text, as people type and save it."""

import json

import pytest
from small_jobs import capacitor

TEXT = json.dumps(capacitor(name="Körper 𝔸 // x"), indent=1, ensure_ascii=False)


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.replace("\n", " // note\r").encode(),
        TEXT.replace("\n", "/* a\r\n * b */\r\n").encode(),
        (TEXT[:-2] + ", // last\n}").encode(),
        b"// W\xe4rme, in Latin-1\n" + TEXT.encode(),
        json.dumps(json.loads(TEXT)).encode(),
    ],
    ids=["mark", "utf-16", "big-endian", "little-endian", "cr", "crlf", "comma", "latin-1 comment", "escapes"],
)
def test_text_is_read_however_it_was_saved(saved, fembem, tmp_path):
    (tmp_path / "job.json").write_bytes(saved)
    done = fembem("check", "job.json", "--json")
    assert done.returncode == 0, done.stdout
    assert json.loads(done.stdout)["name"] == "Körper 𝔸 // x"


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        (" /* */ ", 1, 8, "empty"),
        ('{\r\n"ä": 1 "b": 2}', 2, 8, "comma"),
        ("{'a': 1}", 1, 2, "double quotes"),
        ("{a: 1}", 1, 2, "double quotes"),
        ("{“a”: 1}", 1, 2, "typographic"),
        ('{"a" 1}', 1, 6, "colon"),
        ('{"a": True}', 1, 7, "true"),
        ('{"a": NaN}', 1, 7, "finite"),
        ("```json\n{}\n```", 1, 1, "Markdown"),
        ('{"a": 2*pi}', 1, 7, "expression"),
        ('{"a": [4/2]}', 1, 8, "expression"),
        ('{"a": .5}', 1, 7, "digit"),
        ('{"a": 01}', 1, 7, "zero"),
        ('{"a": [1,,2]}', 1, 10, "missing"),
        ('{"a": [,]}', 1, 8, "missing"),
        ('{"a": [1}', 1, 9, "]"),
        ('{"a": "C:\\data"}', 1, 10, "backslash"),
        ('{"a": "x\\u0000y"}', 1, 9, "u0000"),
        ('{"a": "\\ud800"}', 1, 8, "surrogate"),
        ('{"a": "open\n}', 1, 7, "not closed"),
        ('{"a": 1', 1, 8, "ends"),
        ("{} x", 1, 4, "follows"),
        ("{ /* open", 1, 3, "never closed"),
        ('{"a": 1, // note "b": 2}', 1, 25, "--data-binary"),
    ],
)
def test_broken_text_gets_line_column_and_cause(text, line, column, cause, refuse):
    problem = refuse(text)
    assert (problem["code"], problem["status"]) == ("invalid-json", 400)
    assert (problem["line"], problem["column"]) == (line, column)
    assert cause in problem["detail"]


def test_text_in_another_encoding_is_named(fembem, tmp_path):
    (tmp_path / "job.json").write_bytes('{"name": "Wärme"}'.encode("latin-1"))
    done = fembem("run", "job.json")
    assert done.returncode == 2
    assert "column 12" in done.stderr and "UTF-8" in done.stderr


def test_deep_nesting_is_refused_with_any_limit(refuse):
    assert "--max-nesting" in refuse("[" * 100_000)["detail"]
    assert "nested too deeply" in refuse("[" * 100_000, "--max-nesting", "0")["detail"]


def test_repeated_keys_are_found_at_any_depth(refuse):
    problem = refuse('{"shapes": [{"name": "a", "name": "b"}], "regions": {"a/b": {}, "a/b": {}}}')
    repeated = {error["pointer"] for error in problem["errors"] if "repeated" in error["detail"]}
    assert repeated == {"/shapes/0/name", "/regions/a~1b"}
