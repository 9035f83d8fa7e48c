"""Convergence studies: the rates that theory gives, each inside a band, and what a study writes."""

import json
import math
import xml.etree.ElementTree as ElementTree

import pytest
from checkout import EXAMPLES
from drawing import box


def example(name, levels, **changes):
    job = json.loads((EXAMPLES / f"paper-{name}.json").read_text())
    job["study"]["convergence"]["levels"] = levels
    for key, value in changes.items():
        job[key] = {**job.get(key, {}), **value}
    return job


def assert_rates(result, **bands):
    for norm, (low, high) in bands.items():
        assert low < result["convergence"]["rates"][norm][-1] < high, norm


@pytest.mark.parametrize("coupling", ["non-symmetric", "symmetric"])
def test_the_smooth_example_has_rate_one(solve, coupling):
    result = solve(example("smooth", 5, method={"coupling": coupling}))
    assert_rates(result, energy=(0.97, 1.03), u_h1_semi=(0.97, 1.03), dt_dual=(0.95, 1.15), flux_v=(0.95, 1.15))
    assert result["warnings"] == []


@pytest.mark.parametrize("coupling", ["non-symmetric", "symmetric"])
def test_the_corner_example_has_rate_two_thirds(solve, coupling):
    result = solve(example("corner", 5, method={"coupling": coupling}))
    assert_rates(result, u_h1_semi=(0.63, 0.68), energy=(0.66, 0.76), u_l2=(1.25, 1.6))
    assert result["warnings"] == []


def test_a_rough_start_slows_the_dual_norm_and_grading_cures_it(solve):
    assert_rates(solve(example("rough-start", 5)), dt_dual=(0.23, 1 / 3), u_h1_semi=(0.97, 1.03))
    assert_rates(solve(example("rough-start", 4, time={"grading": 3})), dt_dual=(0.9, 1.6))


@pytest.mark.parametrize("coupling", ["non-symmetric", "symmetric"])
@pytest.mark.parametrize("scheme, order", [("euler", 1), ("crank-nicolson", 2), ("sdirk2", 2)])
def test_the_order_in_time_with_boundary_values_that_move(solve, scheme, order, coupling):
    """The solution is linear in space, so all of the error is the scheme's."""
    job = {
        "shapes": [
            box("omega", -2, -2, 2, 2),
            box("pin", 0, 0, 1, 1, hole=True),
        ],
        "mesh": {"kind": "grid", "size": 0.5},
        "boundaries": {"pin": {"value": "exact"}},
        "time": {"end": 1, "steps": 16, "scheme": scheme},
        "method": {"coupling": coupling},
        "exact": {"interior": "sin(1 + 3*t)*(1 + 2*x - y)", "exterior": 0},
        "study": {"convergence": {"levels": 5, "refine": "time"}},
    }
    result = solve(job)
    assert_rates(result, u_l2=(order - 0.1, order + 0.1))
    assert len({level["nodes"] for level in result["convergence"]["levels"]}) == 1


def test_a_steady_study_refines_space_alone(solve):
    job = example("corner", 5, exact={"interior": "exp(x)*sin(3*y)"})
    del job["time"]
    result = solve(job)
    assert_rates(result, u_l2=(1.85, 2.15), u_h1_semi=(0.97, 1.03), flux_v=(1.3, 1.7))
    assert result["convergence"]["levels"][0]["tau"] is None


def test_a_study_writes_its_table_and_plot(fembem, tmp_path):
    done = fembem("run", "-", "-o", "out", stdin=json.dumps({**example("smooth", 4), "name": "<a & b>"}))
    assert done.returncode == 0, done.stderr
    result = json.loads((tmp_path / "out" / "result.json").read_text())
    levels, rates = result["convergence"]["levels"], result["convergence"]["rates"]
    assert [level["nodes"] for level in levels] == [21, 65, 225, 833]
    assert [level["tau"] for level in levels] == pytest.approx([0.05, 0.025, 0.0125, 0.00625])
    assert levels[-1]["errors"] == result["errors"]
    assert levels[-1]["values"]["regions.omega.mean"] == result["regions"]["omega"]["mean"][-1]
    assert rates["energy"][0] == pytest.approx(math.log2(levels[0]["errors"]["energy"] / levels[1]["errors"]["energy"]))
    assert all(f"{error:.3e}" in done.stdout for error in result["errors"].values())

    plot = ElementTree.parse(tmp_path / "out" / "convergence.svg").getroot()
    assert {"<a & b>", *rates} <= set(plot.itertext())
    assert plot.findall("{*}path[@class='slope']")


def test_a_study_without_an_exact_solution_shows_its_values(fembem, tmp_path):
    job = example("smooth", 4, regions={"omega": {"source": 1}}, output={"probes": {"p": [-0.125, 0.125]}})
    del job["exact"]
    done = fembem("run", "-", "-o", "out", stdin=json.dumps(job))
    assert "probes.p.u" in done.stdout
    assert "probes.p.u" in (tmp_path / "out" / "convergence.svg").read_text()


def test_a_value_that_is_zero_by_symmetry_is_not_shown(fembem):
    job = {
        "shapes": [box("omega", -1, -1, 1, 1)],
        "mesh": {"kind": "grid", "size": 0.5},
        "regions": {"omega": {"source": "x"}},
        "output": {"probes": {"p": [0.5, 0.5]}},
        "study": {"convergence": {"levels": 3}},
    }
    shown = fembem("run", "-", stdin=json.dumps(job)).stdout
    assert "probes.p.u" in shown
    assert "regions.omega.mean" not in shown


def test_a_study_that_ends_too_large_is_refused_at_once(refuse):
    job = example("smooth", 18)
    del job["time"]
    problem = refuse(job)
    assert problem["code"] == "limit"
