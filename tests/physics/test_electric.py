"""Electric jobs against closed forms."""

from math import acosh, exp, log, pi, sqrt

import numpy as np
import pytest
from drawing import COPPER, EPS0, MU0, at, box, disc, electric, last, line, near, volts, wire
from scipy.special import ellipk

COAX = [disc("outer", 4), wire("core", 1)]
LAYERS = [disc("outer", 4), disc("inner", 2), wire("core", 1)]
TUBE = [disc("outer", 4), disc("tube", 3), disc("inner", 2), wire("core", 1)]
COARSE = {"size": 0.15}


def ring(coefficient, a, b):
    """The capacitance or conductance of a ring."""
    return 2 * pi * coefficient / log(b / a)


@pytest.mark.parametrize(("unit", "size", "offset"), [("nm", 1, 0), ("mil", 1, 0), ("m", 1000, 4e6)])
def test_two_wires_at_any_size_and_place(solve, unit, size, offset):
    metres = size * {"nm": 1e-9, "mil": 25.4e-6, "m": 1}[unit]
    shapes = [wire("a", size, offset - 2 * size, offset), wire("b", size, offset + 2 * size, offset)]
    result = solve(electric(shapes, unit=unit, boundaries=volts(a=3, b=1)))
    capacitance = pi * EPS0 / acosh(2)
    charge, focus = 2 * capacitance, sqrt(3) * metres
    assert at(result, "capacitance.maxwell") == near(capacitance * np.array([[1, -1], [-1, 1]]), 5e-4)
    assert last(result, "boundaries.a.charge") == near(charge, 5e-4)
    assert last(result, "exterior.energy") == near(charge, 5e-4)
    assert last(result, "exterior.u_infinity") == near(2, 1e-3)
    assert last(result, "boundaries.a.force")[0] == near(charge**2 / (4 * pi * EPS0 * focus), 2e-3)
    peak = charge / (2 * pi * EPS0) * 2 * focus / (focus**2 - metres**2)
    assert last(result, "boundaries.a.peak_field") == near(peak, 1e-2)
    assert result["warnings"] == []


@pytest.mark.parametrize(("unit", "metres"), [("nm", 1e-9), ("m", 1)])
def test_coax_and_its_line_parameters(solve, unit, metres):
    output = {"transmission_line": {"ground": "outer"}, "lines": {"cut": {"from": [1, 0], "to": [4, 0], "samples": 7}}}
    regions = {"outer": {"permittivity": 2.25}}
    result = solve(electric(COAX, unit=unit, regions=regions, boundaries=volts(core=1, outer=0), output=output))
    assert at(result, "transmission_line.capacitance")[0, 0] == near(ring(2.25 * EPS0, 1, 4), 5e-4)
    assert at(result, "transmission_line.inductance")[0, 0] == near(MU0 * log(4) / (2 * pi), 5e-4)
    assert at(result, "transmission_line.impedance") == near(sqrt(MU0 / EPS0) * log(4) / (3 * pi), 5e-4)
    assert at(result, "transmission_line.effective_permittivity") == near(2.25, 1e-9)
    assert last(result, "regions.outer.peak_field") == near(1 / (log(4) * metres), 5e-3)
    assert last(result, "boundaries.core.peak_field") == near(1 / (log(4) * metres), 5e-3)
    assert last(result, "boundaries.outer.peak_field") == near(1 / (4 * log(4) * metres), 5e-3)
    assert np.hypot(*last(result, "regions.outer.peak_point")) == near(1, 3e-2)
    radii = at(result, "lines.cut.points")[:, 0]
    assert radii == near(np.linspace(1, 4, 7), 1e-15)
    assert last(result, "lines.cut.u") == near(np.log(4 / radii) / log(4), 0, 1e-3)
    assert last(result, "lines.cut.field")[:, 0] == near(1 / (radii * metres * log(4)), 7e-3)


def test_wires_astride_a_dielectric(solve):
    """The circle through both foci is a field line, and holds half of the flux."""
    shapes = [disc("rod", sqrt(3)), wire("a", 1, -2), wire("b", 1, 2)]
    result = solve(electric(shapes, regions={"rod": {"permittivity": 9}}, boundaries=volts(a=1, b=0)))
    capacitance = 5 * pi * EPS0 / acosh(2)
    assert last(result, "boundaries.a.charge") == near(capacitance, 5e-4)
    assert last(result, "regions.rod.energy") == near(0.9 * capacitance / 2, 2e-3)
    normal = np.exp(2j * pi * np.arange(10000) / 10000)
    z = normal - 2
    pressure = np.where(abs(z) < sqrt(3), 9, 1) * EPS0 / 2 * abs(sqrt(3) / (z**2 - 3) / acosh(2)) ** 2
    assert last(result, "boundaries.a.force")[0] == near(2 * pi * np.mean(pressure * normal.real), 1e-2)


def test_permittivity_that_varies_makes_the_field_even(solve):
    job = electric(COAX, unit="mm", regions={"outer": {"permittivity": "8/r"}}, boundaries=volts(core=3, outer=0))
    result = solve(job | {"output": {"probes": {"p": [0, 2.5]}}})
    assert last(result, "boundaries.core.charge") == near(2 * pi * EPS0 * 8, 5e-4)
    assert last(result, "probes.p.field") == near([0, 1000], 0, 5)


def test_wire_with_its_ground_at_a_radius_in_oil(solve):
    exterior = {"far_field": "log", "radius": 50, "permittivity": 2.2, "applied_field": [0, 300]}
    result = solve(electric([wire("a", 2)], unit="cm", boundaries=volts(a=10), exterior=exterior))
    capacitance = ring(2.2 * EPS0, 2, 50)
    assert at(result, "capacitance.maxwell")[0, 0] == near(capacitance, 5e-4)
    assert last(result, "boundaries.a.force") == near([0, 10 * capacitance * 300], 2e-3, 1e-11)
    assert "energy" not in result["exterior"]
    assert result["warnings"] == []


def test_floating_rod_doubles_an_applied_field(solve):
    job = electric([wire("rod", 1, 3, 0)], boundaries={"rod": {"floating": 0}}, exterior={"applied_field": [5, 0]})
    result = solve(job | {"output": {"probes": {"ahead": [5, 0], "inside": [3, 0]}}})
    assert last(result, "boundaries.rod.value") == near(-15, 1e-4)
    assert last(result, "boundaries.rod.peak_field") == near(10, 1e-2)
    assert last(result, "probes.ahead.field") == near([5 * 1.25, 0], 0, 5e-3)
    assert list(last(result, "probes.inside.field")) == [0, 0]


@pytest.mark.parametrize("closing", ["symmetry lines", "no exterior"])
def test_two_layers_between_plates(solve, closing):
    shapes = [
        box("low", 0, 0, 2, 1),
        box("high", 0, 1, 2, 3),
        line("foot", (0, 0), (2, 0)),
        line("top", (0, 3), (2, 3)),
    ]
    job = electric(shapes, regions={"low": {"permittivity": 4}}, boundaries=volts(foot=0, top=9), mesh={"size": 0.5})
    job["output"] = {"probes": {"later": [1, 1], "named": {"point": [1, 1], "region": "low"}}}
    if closing == "no exterior":
        job["exterior"] = False
    else:
        shapes += [line("sides", (0, 0), (0, 3)), line("sides", (2, 0), (2, 3))]
        job["boundaries"]["sides"] = {"flux": 0}
    result = solve(job)
    assert last(result, "boundaries.top.charge") == near(8 * EPS0, 1e-10)
    assert last(result, "boundaries.top.force") == near([0, -16 * EPS0], 1e-9, 1e-20)
    assert last(result, "probes.later.field") == near([0, -4], 0, 1e-9)
    assert last(result, "probes.named.field") == near([0, -1], 0, 1e-9)


@pytest.mark.parametrize(("regime", "joint"), [("capacitive", 2 / 7), ("resistive", 3 / 4)])
def test_the_two_regimes(solve, regime, joint):
    regions = {"inner": {"permittivity": 2, "conductivity": 3e-12}, "outer": {"permittivity": 5, "conductivity": 1e-12}}
    job = electric(LAYERS, regime=regime, regions=regions, boundaries=volts(core=1, outer=0))
    result = solve(job | {"output": {"probes": {"joint": [2, 0]}}})
    assert result["method"]["regime"] == regime
    assert last(result, "probes.joint.u") == near(joint, 1e-3)
    assert last(result, "boundaries.core.charge") == near(ring(2 * EPS0, 1, 2) * (1 - joint), 2e-3)
    assert at(result, "capacitance.maxwell")[0, 0] == near(ring(2 * EPS0, 1, 2) * 5 / 7, 5e-4)
    if regime == "resistive":
        current = ring(1e-12, 2, 4) * joint
        assert last(result, "boundaries.core.current") == near(current, 5e-4)
        assert last(result, "regions.inner.loss") + last(result, "regions.outer.loss") == near(current, 5e-4)


@pytest.mark.parametrize("keys", [{"regime": "resistive"}, {"time": {"end": 1000, "steps": 10}}])
def test_copper_beside_an_insulator(solve, keys):
    """Conductivities that are 24 orders apart. Equal time constants keep the split as it starts."""
    insulator = {"conductivity": 1e-16}
    regions = {"inner": insulator, "outer": insulator, "tube": {"conductivity": COPPER}}
    result = solve(electric(TUBE, regions=regions, boundaries=volts(core=1, outer=0), mesh=COARSE, **keys))
    current = ring(1e-16, 1, 8 / 3)
    assert last(result, "regions.tube.mean") == near(log(4 / 3) / log(8 / 3), 3e-3)
    assert last(result, "boundaries.core.current") == near(current, 3e-3)
    assert last(result, "regions.tube.loss") == near(current**2 / ring(COPPER, 2, 3), 2e-2)


def test_current_through_copper_on_an_electrode(solve):
    regions = {"inner": {"conductivity": COPPER}, "outer": {"conductivity": 1e-16}}
    result = solve(electric(LAYERS, regime="resistive", regions=regions, boundaries=volts(core=1e5, outer=0)))
    assert last(result, "boundaries.core.current") == near(1e5 * ring(1e-16, 2, 4), 1e-3)
    assert last(result, "boundaries.outer.current") == near(-1e5 * ring(1e-16, 2, 4), 1e-3)


def test_floating_conductor_leaks_its_charge(solve):
    boundaries = {"core": {"floating": 1e-9}, "outer": {"voltage": 0}}
    job = electric(COAX, regions={"outer": {"conductivity": EPS0}}, boundaries=boundaries, mesh=COARSE)
    result = solve(job | {"time": {"end": 2, "steps": 40}})
    decay = np.exp(-at(result, "times"))
    assert at(result, "boundaries.core.charge") == near(1e-9 * decay, 2e-3)
    assert at(result, "boundaries.core.value") == near(1e-9 / ring(EPS0, 1, 4) * decay, 4e-3)
    assert at(result, "boundaries.core.current")[1:] == near(np.zeros(40), 0, 1e-15)


def test_space_charge_drains(solve):
    regions = {"rod": {"permittivity": 2, "conductivity": 2 * EPS0, "charge_density": 1e-9}}
    job = electric([disc("rod", 1)], regions=regions, boundaries=volts(rod=0), time={"end": 1, "steps": 20})
    result = solve(job | {"output": {"probes": {"axis": [0, 0]}}})
    assert at(result, "probes.axis.u")[[0, -1]] == near(1e-9 / (8 * EPS0) * np.array([1, exp(-1)]), 2e-3)
    assert last(result, "boundaries.rod.current") == near(0, 0, 2e-3 * pi * 1e-9 * exp(-1))


def test_alternating_voltage_drives_conduction_and_displacement(solve):
    omega, sigma = 2 * pi * 50, 5e-9
    job = electric(COAX, regions={"outer": {"permittivity": 3, "conductivity": sigma}}, mesh=COARSE)
    job |= {"boundaries": volts(core="10*sin(2*pi*50*t)", outer=0), "time": {"end": 0.04, "steps": 200}}
    result = solve(job | {"output": {"statistics": {"from": 0.02, "to": 0.04}}})
    t = at(result, "times")[2:]
    conductance, susceptance = ring(sigma, 1, 4), omega * ring(3 * EPS0, 1, 4)
    current = 10 * (conductance * np.sin(omega * t) + susceptance * np.cos(omega * t))
    assert at(result, "boundaries.core.current")[2:] == near(current, 0, 4e-3 * current.max())
    assert at(result, "statistics.regions.outer.loss.mean") == near(50 * conductance, 3e-3)
    assert at(result, "statistics.boundaries.core.value.rms") == near(10 / sqrt(2), 1e-9)
    assert result["warnings"] == []


def test_steady_start_stays(solve):
    regions = {"inner": {"conductivity": 3e-12}, "outer": {"conductivity": 1e-12}}
    job = electric(LAYERS, regions=regions, boundaries=volts(core=1, outer=0), mesh=COARSE)
    result = solve(job | {"time": {"end": 9, "steps": 6, "start": "steady"}, "output": {"probes": {"joint": [2, 0]}}})
    joint = at(result, "probes.joint.u")
    assert joint[0] == near(0.75, 2e-3)
    assert joint == near(np.full(7, joint[0]), 1e-8)


def test_ground_of_several_names_that_touch(solve):
    """A thin strip midway between wide planes, by Cohn's conformal map."""
    walls = [line("floor", (-4, 0.5), (-4, -0.5), (4, -0.5)), line("lid", (4, -0.5), (4, 0.5), (-4, 0.5))]
    shapes = [box("air", -4, -0.5, 4, 0.5), *walls, line("strip", (-0.5, 0), (0.5, 0))]
    output = {"transmission_line": {"ground": ["floor", "lid"]}}
    result = solve(electric(shapes, boundaries=volts(strip=1, floor=0, lid=0), output=output))
    m = np.tanh(pi / 2) ** 2
    assert at(result, "transmission_line.impedance") == near(sqrt(MU0 / EPS0) / 4 * ellipk(1 - m) / ellipk(m), 5e-4)
    assert np.isnan(at(result, "capacitance.maxwell")[1:, 1:]).all()
    assert at(result, "capacitance.maxwell")[0].sum() == near(0, 0, 1e-20)


def test_unequal_pair_has_no_even_and_odd_modes(solve):
    shapes = [disc("sheath", 5), disc("sleeve", 2, -2), wire("a", 1, -2), wire("b", 0.5, 2)]
    job = electric(shapes, regions={"sleeve": {"permittivity": 4}}, boundaries=volts(a=1, b=0, sheath=0), mesh=COARSE)
    pair = solve(job | {"output": {"transmission_line": {"ground": "sheath"}}})["transmission_line"]
    capacitance, inductance, z = (np.array(pair[k]) for k in ("capacitance", "inductance", "characteristic_impedance"))
    assert pair["conductors"] == ["a", "b"]
    assert z @ capacitance @ z == near(inductance, 1e-9)
    assert pair["differential_impedance"] == near(z[0, 0] + z[1, 1] - 2 * z[0, 1], 1e-12)
    assert "even_impedance" not in pair


def test_current_of_a_trapezoid_stops_with_its_ramp(solve):
    boundaries = volts(core={"table": [[0, 0], [0.5, 1], [1, 1]]}, outer=0)
    result = solve(electric(COAX, boundaries=boundaries, mesh={"size": 1}, time={"end": 1, "steps": 8}))
    capacitance = last(result, "boundaries.core.charge")
    assert at(result, "boundaries.core.current")[1:] / capacitance == near([2] * 4 + [0] * 4, 0, 1e-7)


@pytest.mark.parametrize("keys", [{"regime": "resistive"}, {"time": {"end": 30, "steps": 60}}])
def test_space_charge_beside_an_electrode_is_not_its_own(solve, keys):
    """A conductivity that falls as 1 / r makes the DC field uniform, and fills the insulation with charge."""
    job = electric([disc("sheath", 2), wire("core", 1)], boundaries=volts(core=1, sheath=0), **keys)
    result = solve(
        {
            **job,
            "regions": {"sheath": {"conductivity": "eps0 / r", "charge_density": "3 * eps0" if "time" in keys else 0}},
        }
    )
    assert last(result, "boundaries.core.charge") == near(2 * pi * EPS0, 2e-3)
    assert last(result, "boundaries.sheath.charge") == near(-4 * pi * EPS0, 2e-3)


def test_the_force_on_half_a_coax_is_its_pressure_times_its_width(solve):
    shapes = [*COAX, box("cut", -5, -5, 5, 0, hole=True)]
    result = solve(electric(shapes, boundaries={**volts(core=1, outer=0), "cut": {"flux": 0}}, exterior=False))
    assert last(result, "boundaries.core.force")[1] == near(EPS0 / log(4) ** 2, 5e-4)
    assert last(result, "boundaries.outer.force")[1] == near(-EPS0 / log(4) ** 2 / 4, 5e-4)


def test_a_floating_bead_feels_the_same_force_in_meshed_as_in_free_space(solve):
    bodies = [wire("plus", 1, -2), wire("minus", 1, 2), wire("bead", 0.05, 3, 2)]
    boundaries = {**volts(plus=1, minus=-1), "bead": {"floating": 0}}
    free = last(solve(electric(bodies, boundaries=boundaries)), "boundaries.bead.force")
    meshed = last(solve(electric([disc("air", 8), *bodies], boundaries=boundaries)), "boundaries.bead.force")
    assert np.linalg.norm(meshed - free) < 0.01 * np.linalg.norm(free)


@pytest.mark.parametrize("hole", [False, True])
def test_the_field_in_a_small_void(solve, hole):
    shapes = [*COAX, disc("void", 0.01, 2, hole=hole)]
    keys = {"regions": {"outer": {"permittivity": 4}}, "output": {"probes": {"inside": [2, 0]}}}
    result = solve(electric(shapes, boundaries=volts(core=1, outer=0), **keys))
    field = 2 * 4 / (4 + 1) / (2 * log(4))
    assert last(result, "probes.inside.field")[0] == near(field, 2e-3)
    assert hole or last(result, "regions.void.energy") == near(EPS0 * field**2 / 2 * pi * 0.01**2, 3e-3)
