"""The summary, the table of series, statistics, and the SPICE subcircuit in a real ngspice."""

import csv
import json
import re
import subprocess
from math import pi, sqrt

import numpy as np
import pytest
from drawing import at, box, disc, electric, near, volts, wire


@pytest.fixture
def run_into_folder(fembem, tmp_path):
    def run(job):
        done = fembem("run", "-", "-o", "out", stdin=json.dumps(job))
        assert done.returncode == 0, done.stderr
        return tmp_path / "out", json.loads((tmp_path / "out" / "result.json").read_text())

    return run


def driven(value, **output):
    """A job whose every value is the given function of time."""
    job = {"shapes": [box("cell", 0, 0, 1, 1)], "mesh": {"kind": "grid", "size": 1}, "output": output}
    return job | {"boundaries": {"cell": {"value": value}}, "time": {"end": 2, "steps": 16}}


def test_summary_has_prefixes_and_units(run_into_folder):
    job = electric([disc("shield", np.e), wire("core", 1)], unit="mm", boundaries=volts(core=2000, shield=0))
    folder, _ = run_into_folder(job)
    summary = (folder / "summary.txt").read_text()
    assert re.search(r"Capacitance between core and shield: 55\.6\d pF/m", summary)
    assert re.search(r"core +111\.\d nC/m +2\.000 kV", summary)
    assert "force" not in summary


def test_summary_stays_short_and_plain(run_into_folder):
    probes = {f"p\x1b[2J{k}": [0.5, k / 500] for k in range(500)}
    folder, result = run_into_folder(driven("t", probes=probes, statistics={"from": 0, "to": 2}))
    summary = (folder / "summary.txt").read_text()
    assert len(result["probes"]) == 500
    assert len(summary.splitlines()) < 50
    assert "488 more" in summary
    assert "\x1b" not in summary


def test_series_csv_holds_the_series_of_the_result(run_into_folder):
    folder, result = run_into_folder(driven("t*x", probes={'a,"b"': [0.5, 0.25]}))
    rows = list(csv.DictReader((folder / "series.csv").open(newline="")))
    probe = result["probes"]['a,"b"']
    assert [float(row["time"]) for row in rows] == result["times"]
    assert [float(row['probes.a,"b".u']) for row in rows] == probe["u"]
    assert [float(row['probes.a,"b".gradient.x']) for row in rows] == [x for x, _ in probe["gradient"]]
    assert rows[0]["boundaries.cell.flux"] == ""


def test_statistics_of_a_sine_and_of_a_span_between_steps(solve):
    sine = solve(driven("3 + 2*sin(2*pi*t)", statistics={"from": 1, "to": 2}))["statistics"]
    assert sine["regions"]["cell"]["mean"] == near({"mean": 3, "rms": sqrt(11), "min": 1, "max": 5}, 1e-12)
    output = {"statistics": {"from": 0.3, "to": 1.1}, "probes": {"p": [0.5, 0.25]}}
    slope = solve(driven("t*(3*x - 4*y)", **output))["statistics"]["probes"]["p"]["gradient"]
    assert [slope["min"], slope["mean"], slope["max"]] == near([1.5, 3.5, 5.5], 1e-12)


def test_every_quantity_has_a_unit(solve):
    job = electric([disc("rod", 0.5), wire("a", 1, -2), wire("b", 1, 2)], unit="mil", boundaries=volts(a=1, b=0))
    result = solve(
        job | {"mesh": {"size": 0.5}, "output": {"probes": {"p": [0, 0]}, "transmission_line": {"ground": "b"}}}
    )
    owners = [*result["probes"].values(), *result["boundaries"].values(), *result["regions"].values()]
    keys = {key for owner in [*owners, result["exterior"], result["transmission_line"]] for key in owner}
    assert keys - set(result["units"]) == {"conductors"}
    assert [result["units"][key] for key in ("peak_point", "field", "maxwell", "h")] == ["mil", "V/m", "F/m", "m"]


@pytest.mark.parametrize("exterior", [{}, {"far_field": "log", "radius": 30}])
def test_subcircuit_draws_the_currents_of_the_matrix_in_ngspice(run_into_folder, exterior):
    names = ["gnd", "GND", "µ {x}\n.end"]
    shapes = [wire(name, 0.5 + k / 5, 3 * k, k * k) for k, name in enumerate(names)]
    job = electric(shapes, name="my bus", boundaries={name: {"voltage": 0} for name in names}, exterior=exterior)
    folder, result = run_into_folder(job | {"mesh": {"size": 0.5}})
    netlist = """test
.include capacitance.cir
X1 a b c my_bus length=2.5
Va a 0 dc 0 ac 1
Vb b 0 dc 0 ac 3
Vc c 0 dc 0 ac -2
.control
set numdgt=10
ac lin 1 1e6 1e6
print imag(i(Va)) imag(i(Vb)) imag(i(Vc))
quit
.endc
.end
"""
    (folder / "test.cir").write_text(netlist)
    printed = subprocess.run(["ngspice", "-b", "test.cir"], cwd=folder, capture_output=True, text=True, check=True)
    currents = [-float(value) for value in re.findall(r"imag\(i\(v.\)\) = (\S+)", printed.stdout)]
    assert currents == near(2e6 * pi * 2.5 * at(result, "capacitance.maxwell") @ [1, 3, -2], 1e-7)
