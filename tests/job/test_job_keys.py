"""The parser, held to its schema and to its limits."""

import json
import re

import pytest
from checkout import ROOT
from drawing import box, disc
from jsonschema import Draft202012Validator
from schema_check import assert_valid, load_schema, schema_error
from small_jobs import capacitor

TIME = {"end": 1, "steps": 2}
TRIANGLE = {"nodes": [[0, 0], [1, 0], [0, 1]], "triangles": [[0, 1, 2]]}
ELECTRIC = {"physics": "electric", "regions": {}, "boundaries": {"left": {"voltage": 0}, "right": {"voltage": 1}}}
MAGNETIC = {"physics": "magnetic", "regions": {}}

# The changed keys, the one pointer at fault, and a word of the message.
BREAK_THE_SCHEMA = [
    ({"phsyics": "electric"}, "/phsyics", 'did you mean "physics"'),
    ({"physics": "Electric"}, "/physics", 'did you mean "electric"'),
    ({"unit": "inch"}, "/unit", '"mil"'),
    ({"name": 5}, "/name", "string"),
    ({"regime": "resistive"}, "/regime", "electric"),
    ({"shapes": []}, "/shapes", "no geometry"),
    ({"mesh": {"kind": "grid"}}, "/mesh/size", "missing"),
    ({"mesh": {"size": 0}}, "/mesh/size", "positive"),
    ({"mesh": {"tolerance": 1}}, "/mesh/tolerance", "below 1"),
    ({"mesh": {"refine": 1.5}}, "/mesh/refine", "whole"),
    ({"regions": {"medium": 5}}, "/regions/medium", "object"),
    ({"regions": {"medium": {"capacity": -1}}}, "/regions/medium/capacity", "negative"),
    ({"regions": {"medium": {"permittivity": 2}}}, "/regions/medium/permittivity", "electric"),
    ({"regions": {"medium": {"source": {"table": []}}}}, "/regions/medium/source/table", "no points"),
    ({"boundaries": {"left": {}}}, "/boundaries/left", '"value"'),
    ({"boundaries": {"left": {"value": 1, "flux": 0}}}, "/boundaries/left/flux", "not both"),
    ({"boundaries": {"left": {"value": None}}}, "/boundaries/left/value", "null"),
    ({"boundaries": {"left": {"value": 1, "ambient": 0}}}, "/boundaries/left/ambient", "transfer"),
    ({"exterior": {"applied_field": [1, 0]}}, "/exterior/applied_field", "electric"),
    ({"time": {"end": 1}}, "/time/steps", "missing"),
    ({"time": {"grid": [0, 1], "steps": 1}}, "/time/steps", "not both"),
    ({"time": {**TIME, "scheme": "crank-nicholson"}}, "/time/scheme", '"crank-nicolson"?'),
    ({"method": {"interface_split": 0}}, "/method/interface_split", "at least 1"),
    ({"exact": {"exterior": 0}}, "/exact/interior", "missing"),
    ({"output": {"probes": {"p": [1, 2, 3]}}}, "/output/probes/p", "list of 3"),
    ({"output": {"snapshots": "last"}}, "/output/snapshots", '"all"'),
    ({"study": {"sweep": {"v": []}}}, "/study/sweep/v", "no values"),
]
PASS_THE_SCHEMA = [
    ({"parameters": {"v": "2 *", "a": "v"}}, "/parameters/v", ""),
    ({"mesh": {"size": "x"}}, "/mesh/size", "x"),
    ({"mesh": {"size": "1/0"}}, "/mesh/size", "finite"),
    ({"mesh": {**TRIANGLE}, "regions": {}, "boundaries": {}}, "/shapes", "own geometry"),
    ({"regions": {"medium": {"diffusion": "1 + t"}}}, "/regions/medium/diffusion", "t"),
    ({"regions": {"medium": {"diffusion": "a - 5"}}}, "/regions/medium/diffusion", "positive"),
    ({"regions": {"left": {}}}, "/regions/left", "hole"),
    ({"regions": {"Medium": {}}}, "/regions/Medium", 'did you mean "medium"'),
    ({"boundaries": {"left": {"value": "exact"}}}, "/boundaries/left/value", '"exact"'),
    ({"boundaries": {"left": {"value": {"file": "absent.csv"}}}}, "/boundaries/left/value/file", "absent.csv"),
    ({"time": {"grid": [0, 2, 1]}}, "/time/grid/2", "later"),
    ({"time": {"grid": [1, 2]}}, "/time/grid/0", "start at 0"),
    ({"time": {**TIME, "grading": 2000}}, "/time/grading", "rounds to 0"),
    ({"output": {"snapshots": [1]}}, "/output/snapshots/0", '"time"'),
    ({"output": {"statistics": {}}}, "/output/statistics", '"time"'),
    ({"output": {"window": {"from": [0, 0], "to": [0, 1]}}}, "/output/window", "no area"),
    ({"output": {"probes": {"p": {"point": [0, 0], "region": "x"}}}}, "/output/probes/p/region", '"medium"'),
    ({"study": {"sweep": {"w": [1]}}}, "/study/sweep/w", "parameters"),
    ({**ELECTRIC, "regions": {"medium": {"conductivity": 1}}}, "/regime", "resistive"),
    ({**ELECTRIC, "output": {"transmission_line": {"ground": "lft"}}}, "/output/transmission_line/ground", '"left"'),
    ({**MAGNETIC, "regions": {"medium": {"voltage": 1}}}, "/regions/medium/voltage", "conductivity"),
    ({**MAGNETIC, "regions": {"medium": {"current": "x"}}}, "/regions/medium/current", "x"),
]


@pytest.mark.parametrize(("keys", "pointer", "word"), BREAK_THE_SCHEMA + PASS_THE_SCHEMA)
def test_one_slip_is_one_fault(keys, pointer, word, refuse):
    job = capacitor(**keys)
    (error,) = refuse(job)["errors"]
    assert error["pointer"] == pointer
    assert word in error["detail"]
    assert (schema_error(job, "job") is None) == ((keys, pointer, word) in PASS_THE_SCHEMA)


def test_all_faults_come_at_once(refuse):
    job = capacitor(time={"end": -1, "steps": 0}, unit="ft", boundaries={"rigt": {"value": "sin("}})
    job["shapes"].append(disc("c", -1))
    assert {error["pointer"] for error in refuse(job)["errors"]} == {
        "/time/end",
        "/time/steps",
        "/unit",
        "/boundaries/rigt",
        "/boundaries/rigt/value",
        "/shapes/3/circle/radius",
    }


def test_an_inline_mesh_has_its_indices_checked(refuse):
    mesh = {**TRIANGLE, "triangles": [[0, 1, 3], [0, 1]], "regions": {"a": [2]}, "boundaries": {"b": [[0, -1]]}}
    pointers = [error["pointer"] for error in refuse({"mesh": mesh})["errors"]]
    assert pointers == ["/mesh/triangles/0", "/mesh/triangles/1", "/mesh/regions/a/0", "/mesh/boundaries/b/0"]


def objects_of(schema, value=lambda item: item, where=()):
    """Each object of the job's schema: its path, its keys, and a function that makes a job with it."""
    if "$ref" in schema:
        schema = load_schema("job")["$defs"][schema["$ref"].split("/")[-1]]
    for option in schema.get("anyOf", []):
        if "required" not in option or "type" in option:
            yield from objects_of(option, value, where)
    if "properties" in schema:
        yield "/".join(where), set(schema["properties"]), value
    for key, member in schema.get("properties", {}).items():
        yield from objects_of(member, lambda item, key=key: value({key: item}), (*where, key))
    if isinstance(schema.get("additionalProperties"), dict):
        yield from objects_of(schema["additionalProperties"], lambda item: value({"n": item}), (*where, "n"))
    if where == ("shapes",):
        yield from objects_of(schema["items"], lambda item: value([item]), (*where, "0"))


def test_parser_and_schema_know_the_same_keys(refuse):
    objects = [found for found in objects_of(load_schema("job")) if "table" not in found[1]]
    every_key = set().union(*(keys for _, keys, _ in objects))
    assert len(objects) >= 20
    for where, keys, job_with in objects:
        # With a misspelt physics, the keys of all three are allowed.
        errors = refuse({**job_with(dict.fromkeys(every_key)), "physics": "all"})["errors"]
        unknown = {error["pointer"].split("/")[-1] for error in errors if "there is no key" in error["detail"]}
        assert unknown == every_key - keys, where


def test_the_reference_names_every_key():
    words = set(re.findall(r"[$\w]+", " ".join(re.findall(r"`[^`\n]+`", (ROOT / "docs/job.md").read_text()))))
    assert set().union(*(keys for _, keys, _ in objects_of(load_schema("job")))) <= words


def test_schemas_are_schemas_and_examples_obey_them():
    for name in "job", "result":
        Draft202012Validator.check_schema(load_schema(name))
    examples = list(ROOT.glob("examples/*.json"))
    assert examples
    for path in examples:
        assert_valid(json.loads(path.read_text()), "job")


@pytest.mark.parametrize(
    ("flag", "value", "keys"),
    [
        ("--max-body", "100", {}),
        ("--max-nesting", "3", {}),
        ("--max-expression", "1", {}),
        ("--max-nodes", "50", {}),
        ("--max-interface-elements", "10", {}),
        ("--max-steps", "1", {"time": TIME}),
        ("--max-steps", "7", {"time": TIME, "study": {"convergence": {"levels": 3}}}),
        ("--max-output", "1k", {}),
        ("--max-sweep-points", "3", {"study": {"sweep": {"v": [1, 2], "a": [1, 2]}}}),
        ("--max-memory", "1k", {}),
        ("--max-memory", "20M", {"mesh": {"kind": "grid", "size": 0.01}}),
    ],
)
def test_a_limit_names_its_flag(flag, value, keys, refuse, tmp_path):
    problem = refuse(capacitor(**keys), flag, value, "-o", "out")
    assert problem["code"] == "limit"
    assert flag in problem["detail"]
    assert not (tmp_path / "out").exists()


def test_a_short_job_cannot_ask_for_unbounded_work(refuse, tmp_path):
    (tmp_path / "wave.csv").write_text("0,1\n" * 2 + "\n" * 3000)
    waves = {f"w{k}": {"file": "wave.csv"} for k in range(1001)}
    assert "1001 files" in refuse(capacitor(parameters=waves))["detail"]
    assert "--max-body" in refuse(capacitor(parameters=waves), "--max-body", "1M")["detail"]
    assert "100001 names" in refuse(capacitor(regions={f"r{k}": {} for k in range(100_001)}))["detail"]
    assert "1000 bytes" in refuse(capacitor(regions={"r" * 1001: {}}))["detail"]
    assert len(refuse(capacitor(regions={f"r{k}": {"source": "("} for k in range(500)}))["errors"]) == 100


def test_the_time_limit_stops_a_run(refuse):
    job = capacitor(mesh={"kind": "grid", "size": 0.02}, time={"end": 1, "steps": 10**6}, method={"stepping": "direct"})
    problem = refuse(job, "--max-time", "0.05", status=1)
    assert problem["code"] == "time-limit"
    assert "--max-time" in problem["detail"]


def test_the_limits_are_above_real_use(fembem):
    strip = {"shapes": [box("strip", 0, 0, 3990, 10)], "mesh": {"kind": "grid", "size": 1}}
    done = fembem(
        "check", "-", "--json", "--max-memory", "0", stdin=json.dumps({**strip, "time": {"end": 1, "steps": 10**5}})
    )
    assert json.loads(done.stdout)["mesh"]["interface_elements"] == 8000


def test_data_in_time_without_a_time_span_get_a_warning(solve):
    result = solve(capacitor(boundaries={"left": {"value": "sin(t)"}, "right": {"value": 1}}))
    assert any("/boundaries/left/value depends on t" in warning for warning in result["warnings"])


def test_a_waveform_can_be_a_parameter(solve):
    parameters = {"v": {"table": [[0, 0], ["half", "a"], [1, 1]]}, "a": 5, "half": 0.5}
    result = solve(capacitor(parameters=parameters, time={"end": 1, "steps": 4}))
    assert result["boundaries"]["right"]["value"][1:] == pytest.approx([2.5, 5, 3, 1])
