"""Magnetic jobs against closed forms. Lengths are in millimetres unless a test says otherwise."""

from math import log, pi, sqrt

import numpy as np
import pytest
from drawing import COPPER, MU0, at, box, disc, last, line, magnetic, near, wire
from scipy.special import jv

PAIR = [disc("go", 2, -5), disc("back", 2, 5)]
PAIR_INDUCTANCE = MU0 / pi * (log(5) + 0.25)
RESISTANCE = 1 / (COPPER * pi * 2e-3**2)


@pytest.mark.parametrize(("unit", "size"), [("nm", 1), ("m", 1000)])
def test_two_wires_at_any_size(solve, unit, size):
    metres = size * {"nm": 1e-9, "m": 1}[unit]
    shapes = [disc("go", 2 * size, -5 * size), disc("back", 2 * size, 5 * size)]
    result = solve(magnetic(shapes, unit=unit, regions={"go": {"current": 3}, "back": {"current": -3}}))
    energy = sum(last(result, f"{part}.energy") for part in ("regions.go", "regions.back", "exterior"))
    assert energy == near(PAIR_INDUCTANCE * 9 / 2, 5e-4)
    assert last(result, "regions.back.force")[0] == near(MU0 * 9 / (2 * pi * 10 * metres), 2e-3)
    assert result["warnings"] == []


@pytest.mark.parametrize("permeability", [1, 1e5])
def test_iron_ring_round_a_wire(solve, permeability):
    shapes = [disc("ring", 6), wire("air", 4), disc("wire", 1)]
    regions = {"ring": {"permeability": permeability}, "wire": {"current": 0.1}}
    probes = {"air": [2.5, 0], "ring": [5, 0], "outside": [9, 0], "wire": [0.5, 0]}
    job = magnetic(shapes, regions=regions, exterior={"radius": 100}, mesh={"size": 0.15}, output={"probes": probes})
    result = solve(job)
    for name, expected in {"air": 1 / 2.5, "ring": permeability / 5, "outside": 1 / 9, "wire": 0.5}.items():
        assert last(result, f"probes.{name}.flux_density")[1] == near(MU0 * 0.1 / (2e-3 * pi) * expected, 1e-2), name
    assert last(result, "regions.ring.energy") == near(permeability * MU0 * 0.01 * log(1.5) / (4 * pi), 2e-3)
    assert last(result, "exterior.flux") == near(-0.1, 1e-6)
    assert "energy" not in result["exterior"]


def test_default_mesh_resolves_a_region_with_little_of_the_energy(solve):
    regions = {"ring": {"permeability": 1e5}, "wire": {"current": 0.1}}
    result = solve(
        magnetic([disc("ring", 6), wire("air", 4), disc("wire", 1)], regions=regions, exterior={"radius": 99})
    )
    assert last(result, "regions.wire.energy") == near(MU0 * 0.01 / (16 * pi), 2e-3)


@pytest.mark.parametrize("permeability", [20, 1e5])
def test_iron_tube_shields_its_bore_on_the_default_mesh(solve, permeability):
    job = magnetic([disc("tube", 10), wire("bore", 8)], regions={"tube": {"permeability": permeability}})
    result = solve(job | {"exterior": {"applied_field": [3e-3, 4e-3]}, "output": {"probes": {"bore": [1, 2]}}})
    share = 4 * permeability / ((permeability + 1) ** 2 - 0.64 * (permeability - 1) ** 2)
    assert last(result, "probes.bore.flux_density") == near([3e-3 * share, 4e-3 * share], 1e-3)


@pytest.mark.parametrize("permeability", [1, 500])
def test_force_on_a_current_in_an_applied_field(solve, permeability):
    """I × B, also for an iron wire, whose magnetisation makes up for the field that it draws in."""
    job = magnetic([disc("wire", 2, 7, 3)], regions={"wire": {"current": 10, "permeability": permeability}})
    result = solve(job | {"exterior": {"applied_field": [0.03, 0.04], "radius": 100}})
    assert last(result, "regions.wire.force") == near([-0.4, 0.3], 3e-3)


def test_force_inside_meshed_air(solve):
    shapes = [disc("air", 25), disc("rod", 10), disc("wire", 1, 15)]
    regions = {"rod": {"permeability": 1e5}, "wire": {"current": 100}}
    result = solve(magnetic(shapes, regions=regions, exterior={"radius": 1000}))
    pull = MU0 * 1e4 / (2e-3 * pi) * (1 / (15 - 100 / 15) - 1 / 15)
    assert last(result, "regions.wire.force")[0] == near(-pull, 1e-2)
    assert last(result, "regions.rod.force")[0] == near(pull, 1e-2)


def test_coils_driven_by_voltage(solve):
    coil = {"conductivity": COPPER, "stranded": True}
    regions = {"go": coil | {"voltage": 0.01}, "back": coil | {"voltage": -0.01}}
    time_constant = PAIR_INDUCTANCE / (2 * RESISTANCE)
    result = solve(magnetic(PAIR, regions=regions, time={"end": 3 * time_constant, "steps": 60}))
    current = 0.01 / RESISTANCE * (1 - np.exp(-at(result, "times") / time_constant))
    assert at(result, "regions.go.current")[1:] == near(current[1:], 0, 2e-3 * current.max())
    assert last(result, "regions.go.loss") == near(RESISTANCE * current[-1] ** 2, 3e-3)
    assert last(result, "regions.back.voltage") == near(-0.01, 1e-9)


def test_voltage_across_coils_whose_current_ramps(solve):
    coil = {"conductivity": COPPER, "stranded": True}
    regions = {"go": coil | {"current": "1000*t"}, "back": coil | {"current": "-1000*t"}}
    result = solve(magnetic(PAIR, regions=regions, time={"end": 1e-3, "steps": 10}))
    expected = 1000 * (RESISTANCE * at(result, "times") + PAIR_INDUCTANCE / 2)
    assert at(result, "regions.go.voltage")[1:] == near(expected[1:], 2e-3)


@pytest.mark.parametrize("drive", [{"current": 10}, {"voltage": 10 * RESISTANCE}])
def test_steady_start_stays(solve, drive):
    job = magnetic([disc("wire", 2)], regions={"wire": {"conductivity": COPPER} | drive}, exterior={"radius": 50})
    result = solve(job | {"time": {"end": 1e-3, "steps": 5, "start": "steady"}})
    assert at(result, "regions.wire.current") == near(np.full(6, 10), 2e-3)
    assert at(result, "regions.wire.voltage") == near(np.full(6, 10 * RESISTANCE), 2e-3)
    assert at(result, "regions.wire.loss") == near(np.full(6, 100 * RESISTANCE), 2e-3)
    assert at(result, "regions.wire.energy") == near(np.full(6, MU0 * 100 / (16 * pi)), 5e-3)


def test_no_field_before_the_start(solve):
    job = magnetic([disc("rod", 2)], regions={"rod": {"conductivity": COPPER}}, exterior={"applied_field": [0.1, 0]})
    job |= {"time": {"end": 2e-3, "steps": 20}, "output": {"probes": {"far": [0, 50], "axis": [0, 0]}}}
    result = solve(job | {"mesh": {"size": 0.5}})
    for probe in ("far", "axis"):
        assert at(result, f"probes.{probe}.flux_density")[[0, -1], 0] == near([0, 0.1], 1e-4)


@pytest.mark.parametrize(("permeability", "conductivity", "frequency"), [(1, COPPER, 1e5), (200, 5e6, 50)])
def test_skin_effect_on_an_adapted_mesh(solve, permeability, conductivity, frequency):
    copper = {"conductivity": conductivity, "permeability": permeability, "current": f"sin(2*pi*{frequency}*t)"}
    job = magnetic([disc("wire", 2)], regions={"wire": copper}, exterior={"radius": 2000}, mesh={"tolerance": 2e-3})
    job |= {"time": {"end": 4 / frequency, "steps": 400}}
    result = solve(job | {"output": {"statistics": {"from": 3 / frequency, "to": 4 / frequency}}})
    ka = 2e-3 * np.sqrt(-2j * pi * frequency * permeability * MU0 * conductivity)
    inner = ka * jv(0, ka) / (2 * jv(1, ka)) / (conductivity * pi * 2e-3**2)
    impedance = inner + 1j * frequency * MU0 * log(1000)
    assert at(result, "statistics.regions.wire.loss.mean") == near(inner.real / 2, 5e-3)
    assert at(result, "statistics.regions.wire.voltage.rms") == near(abs(impedance) / sqrt(2), 5e-3)
    assert at(result, "statistics.regions.wire.current.rms") == near(1 / sqrt(2), 1e-6)


@pytest.mark.parametrize(("bond", "lever"), [({}, 0), ({"current": 0}, 5e-3)])
def test_rods_in_a_rising_field_are_isolated_unless_bonded(solve, bond, lever):
    """At a steady rate, J = σ (dB/dt) times the distance from the centre of what is connected."""
    job = magnetic([disc("rods", 2, -5), disc("rods", 2, 5)], regions={"rods": {"conductivity": COPPER} | bond})
    result = solve(job | {"exterior": {"applied_field": [0, "2*t"]}, "time": {"end": 0.01, "steps": 20}})
    area = pi * 2e-3**2
    assert last(result, "regions.rods.loss") == near(2 * COPPER * 4 * area * (lever**2 + 2e-3**2 / 4), 3e-3)
    assert last(result, "regions.rods.current") == near(0, 0, 1e-8)


@pytest.mark.parametrize(("names", "share"), [(("sheet", "sheet"), 1), (("a", "b"), 1 / 4)])
def test_laminations_that_touch_are_insulated(solve, names, share):
    shapes = [box(names[0], 0, 0, 1, 4), box(names[1], 1, 0, 2, 4)]
    job = magnetic(shapes, regions={name: {"conductivity": 1e6} for name in names}, mesh={"size": 0.5})
    result = solve(job | {"exterior": {"applied_field": [0, "t"]}, "time": {"end": 0.01, "steps": 5}})
    loss = sum(last(result, f"regions.{name}.loss") for name in set(names))
    assert loss == near(share * 1e6 * 4e-3 * 2e-3**3 / 12, 1e-6)


def test_direct_current_follows_the_conductivity(solve):
    job = magnetic([box("bar", 0, 0, 2, 1)], regions={"bar": {"conductivity": "1e6*(1 + x)", "current": 8}})
    result = solve(job | {"exterior": {"radius": 50}, "mesh": {"size": 0.25}})
    assert last(result, "regions.bar.voltage") == near(8 / 4, 1e-9)
    assert last(result, "regions.bar.loss") == near(16, 1e-9)


def test_conductor_in_a_slot(solve):
    """Iron walls are a flux of 0, and the mouth is a field line: B = μ₀ J y."""
    shapes = [box("slot", 0, 0, 2, 10), line("mouth", (0, 10), (2, 10))]
    job = magnetic(shapes, regions={"slot": {"current_density": 2e6}}, boundaries={"mouth": {"value": 0}})
    result = solve(job | {"exterior": False, "output": {"probes": {"p": [1, 5]}}})
    assert last(result, "regions.slot.current") == near(40, 1e-9)
    assert last(result, "boundaries.mouth.current") == near(-40, 1e-9)
    assert last(result, "regions.slot.energy") == near(MU0 * 40**2 * 5 / 6, 5e-4)
    assert last(result, "probes.p.flux_density")[0] == near(-MU0 * 2e6 * 5e-3, 3e-3)


@pytest.mark.parametrize("permeability", [1.5, 1000])
@pytest.mark.parametrize(("along", "wall", "factor"), [("y", {"value": 0}, 4 / 3), ("x", {"flux": 0}, -4 / 3)])
def test_half_an_iron_cylinder_feels_its_other_half(solve, permeability, along, wall, factor):
    """Magnetised along the cut, the halves repel; across it, they hold on. Both follow from Maxwell's stress."""
    contrast = (permeability - 1) / (permeability + 1)
    shapes = [disc("air", 3), disc("iron", 1), box("cut", -4, -4, 4, 0, hole=True)]
    boundaries = {"air": {"value": f"1e-4*{along}*(1 + {contrast}/r^2)"}, "cut": wall}
    regions = {"iron": {"permeability": permeability}}
    result = solve(magnetic(shapes, regions=regions, boundaries=boundaries, exterior=False, mesh={"tolerance": 1e-5}))
    assert last(result, "regions.iron.force")[1] == near(factor * contrast**2 * 1e-3 * 0.1**2 / MU0, 2e-3)


@pytest.mark.parametrize("radius", [0.5, 0.05])
@pytest.mark.parametrize("air", [[], [disc("air", 10)], [disc("air", 3, 3, 4)]])
def test_an_iron_bead_is_drawn_to_a_wire_by_its_images(solve, radius, air):
    regions = {"bead": {"permeability": 1000}, "wire": {"current": 100}}
    shapes = [*air, disc("bead", radius, 3, 4), disc("wire", 1)]
    result = solve(magnetic(shapes, regions=regions, exterior={"radius": 1000}))
    pull = MU0 * 100**2 / (2 * pi) * 999 / 1001 * 1000 * (1 / (5 - radius**2 / 5) - 1 / 5)
    assert np.linalg.norm(last(result, "regions.bead.force") + pull * np.array([0.6, 0.8])) < 0.01 * pull


@pytest.mark.parametrize("scheme", ["sdirk2", "crank-nicolson"])
@pytest.mark.parametrize("grading", [1, 1.3])
def test_twenty_five_steps_a_period_give_the_ac_resistance_to_a_percent(solve, scheme, grading):
    k = (1 - 1j) * sqrt(pi * 2000 * MU0 * COPPER) * 2e-3
    job = magnetic(
        [disc("wire", 2)],
        regions={"wire": {"conductivity": COPPER, "current": "sin(2*pi*2000*t)"}},
        exterior={"radius": 1000},
        time={"end": 0.003, "steps": round(150 * grading), "grading": grading, "scheme": scheme},
        output={"statistics": {"from": 0.0025, "to": 0.003}},
    )
    mean_loss = solve(job)["statistics"]["regions"]["wire"]["loss"]["mean"]
    assert mean_loss == near(RESISTANCE * (k / 2 * jv(0, k) / jv(1, k)).real / 2, 0.01)


def test_a_strong_coil_feels_a_weak_one_through_meshed_air(solve):
    shapes = [disc("air", 10), disc("strong", 0.5, 5), disc("weak", 0.5, -5)]
    regions = {"strong": {"current": 100}, "weak": {"current": 1}}
    result = solve(magnetic(shapes, regions=regions, exterior={"radius": 1000}))
    assert last(result, "regions.strong.force")[0] == near(-MU0 * 100 / (2 * pi * 0.01), 0.01)


def test_slight_eddies_push_a_copper_bead_out_of_a_rising_field(solve):
    """J = σ x dB/dt across the bead, in a field that falls as 1 / distance."""
    regions = {"bead": {"conductivity": COPPER}, "wire": {"current": "100*t"}}
    shapes = [disc("bead", 0.05, 5, size=0.005), disc("wire", 1)]
    result = solve(magnetic(shapes, regions=regions, exterior={"radius": 1000}, time={"end": 1, "steps": 4}))
    field = MU0 * 100 / (2 * pi * 5e-3)
    assert last(result, "regions.bead.force")[0] == near(COPPER * pi * 0.05e-3**4 / 4 * field**2 / 5e-3, 0.01)
