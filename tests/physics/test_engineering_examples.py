"""The engineering examples give the values that the manual states for them."""

import json
from math import acosh, log, pi, sqrt

import numpy as np
import pytest
import references
from checkout import EXAMPLES
from drawing import COPPER, EPS0, MU0, at, last, near


@pytest.fixture
def example(solve):
    def run(name, *arguments):
        result = solve(json.loads((EXAMPLES / f"{name}.json").read_text()), *arguments)
        assert [w for w in result["warnings"] if "sharp corner" not in w and "space alone" not in w] == []
        return result

    return run


def test_parallel_plates(example):
    assert at(example("parallel-plates"), "capacitance.maxwell")[0, 0] == near(references.thin_plates(10, 2), 5e-4)


@pytest.mark.parametrize("offset", [0, 0.8])
def test_coax(example, offset):
    shape = acosh((0.45**2 + 1.475**2 - offset**2) / (2 * 0.45 * 1.475))
    result = example("coax", "--set", f"offset={offset}")
    assert at(result, "transmission_line.impedance") == near(sqrt(MU0 / EPS0 / 2.25) * shape / (2 * pi), 5e-4)


def test_microstrip(example):
    """Hammerstad and Jensen's formulas, for a board of endless width."""
    u, permittivity = 1.9, 4.4
    a = 1 + log((u**4 + (u / 52) ** 2) / (u**4 + 0.432)) / 49 + log(1 + (u / 18.1) ** 3) / 18.7
    b = 0.564 * ((permittivity - 0.9) / (permittivity + 3)) ** 0.053
    effective = (permittivity + 1) / 2 + (permittivity - 1) / 2 * (1 + 10 / u) ** (-a * b)
    f = 6 + (2 * pi - 6) * np.exp(-((30.666 / u) ** 0.7528))
    in_air = sqrt(MU0 / EPS0) / (2 * pi) * log(f / u + sqrt(1 + 4 / u**2))
    result = example("microstrip")
    assert at(result, "transmission_line.impedance") == near(in_air / sqrt(effective), 4e-3)
    assert at(result, "transmission_line.effective_permittivity") == near(effective, 5e-3)


def test_differential_pair(example):
    """108.69 ohm comes from a converged second-order finite element solution."""
    pair = example("differential-pair")["transmission_line"]
    assert pair["differential_impedance"] == near(108.69, 1e-3)
    assert pair["odd_impedance"] == near(108.69 / 2, 1e-3)


def test_three_phase_cable(example):
    expected = references.cores_in_a_sheath(10j * np.exp(-2j * pi * np.arange(3) / 3), 5, 20, 3.5)
    assert at(example("three-phase-cable"), "capacitance.maxwell")[:3, :3] == near(expected, 0, 5e-4 * expected.max())


def test_polarity_reversal(example):
    result = example("polarity-reversal")
    times, joint = at(result, "times"), at(result, "probes.joint.u")
    after = times > 2000
    expected = references.joint_after_reversal([10, 15, 30], [2.3, 3.5], [1e-16, 1e-14], 1e5, times[after] - 2000)
    assert joint[after] == near(expected, 0, 2e-3 * 1e5)
    assert joint[~after] == near(np.full(11, 1e5 / (1 + 100 * log(1.5) / log(2))), 2e-3)


def test_busbars(example):
    result = example("busbars")
    loss = 1000**2 * references.bar_pair_resistance(0.01, 0.05, 0.01, COPPER, 400)
    assert at(result, "statistics.regions.go.loss.mean") == near(loss, 5e-3)
    assert at(result, "statistics.regions.return.current.rms") == near(1000, 1e-6)


def test_shield(example):
    result = example("shield")
    expected = [0.1 * references.field_in_a_tube(0.02, 0.023, 3.5e7, t) for t in at(result, "times")[2:]]
    assert at(result, "probes.centre.flux_density")[2:, 0] == near(expected, 0, 2e-4)
    assert last(result, "regions.tube.current") == near(0, 0, 1e-6)
