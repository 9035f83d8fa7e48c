"""What must hold on any geometry, on seeded random scenes."""

import random
from math import cos, pi, sin

import numpy as np
import pytest
from drawing import COPPER, at, box, disc, electric, last, magnetic, near, volts

NAMES = ["a", "b", "c"]


def bodies(rng, nudge=0, **more):
    """Three bodies that do not touch, the first moved by `nudge` along x."""
    shapes = []
    for k, name in enumerate(NAMES):
        angle, reach = 2 * pi * (k + rng.uniform(-0.1, 0.1)) / 3, rng.uniform(1.9, 2.3)
        x, y = reach * cos(angle) + (nudge if k == 0 else 0), reach * sin(angle)
        a, b = rng.uniform(0.4, 0.9), rng.uniform(0.4, 0.9)
        ellipse = {"name": name, "ellipse": {"center": [x, y], "radii": [a, b]}, **more}
        shapes.append(rng.choice([ellipse, box(name, x - a, y - b, x + a, y + b, **more)]))
    return shapes


def electrodes(seed, host, nudge=0):
    """In free space, inside a dielectric, or inside a grounded shield."""
    rng = random.Random(seed)
    job = electric(bodies(rng, nudge, hole=True), boundaries=volts(**{name: rng.uniform(-5, 5) for name in NAMES}))
    if host != "free":
        job["shapes"].insert(0, disc("host", 4.5))
        job["regions"] = {"host": {"permittivity": rng.uniform(1.5, 6)}}
    if host == "shield":
        job["boundaries"]["host"] = {"voltage": 0}
    return job


def stored_energy(result):
    outside = at(result, "exterior.energy") if "energy" in result["exterior"] else 0
    return outside + sum(at(region, "energy") for region in result["regions"].values())


def integral(values, times):
    values = np.nan_to_num(values)
    return np.sum((values[1:] + values[:-1]) / 2 * np.diff(times))


@pytest.mark.parametrize("host", ["free", "dielectric", "shield"])
@pytest.mark.parametrize("seed", [1, 2])
def test_maxwell_matrix_gives_charges_and_energy(solve, seed, host):
    job = electrodes(seed, host) | {"mesh": {"size": 0.3}}
    result = solve(job)
    names, maxwell = result["capacitance"]["conductors"], at(result, "capacitance.maxwell")
    v = np.array([job["boundaries"][name]["voltage"] for name in names])
    assert names == list(job["boundaries"])
    assert maxwell == near(maxwell.T, 1e-9)
    assert np.abs(maxwell.sum(axis=1)).max() < 1e-9 * maxwell.max()
    assert ((maxwell < 0) == ~np.eye(len(names), dtype=bool)).all()
    assert [last(result, f"boundaries.{name}.charge") for name in names] == near(maxwell @ v, 1e-8)
    assert stored_energy(result)[0] == near(v @ maxwell @ v / 2, 1e-8)


@pytest.mark.parametrize(("seed", "host"), [(3, "free"), (4, "shield")])
def test_electric_forces_cancel_and_do_virtual_work(solve, seed, host):
    result = solve(electrodes(seed, host))
    forces = np.array([last(boundary, "force") for boundary in result["boundaries"].values()])
    largest = np.abs(forces).max()
    assert np.abs(forces.sum(axis=0)).max() < 3e-3 * largest
    behind, ahead = (stored_energy(solve(electrodes(seed, host, nudge)))[0] for nudge in (-0.1, 0.1))
    assert forces[0, 0] == near((ahead - behind) / 0.2, 0, 2e-2 * largest)


def coils_and_iron(seed, meshed_air, nudge=0):
    rng = random.Random(seed)
    regions = {"a": {"permeability": rng.uniform(50, 5000)}, "b": {"current": 20}, "c": {"current": -20}}
    regions["c"]["permeability"] = 3
    return magnetic([disc("air", 4.5)] * meshed_air + bodies(rng, nudge), regions=regions)


@pytest.mark.parametrize(("seed", "meshed_air"), [(5, False), (6, True)])
def test_magnetic_forces_cancel_and_do_virtual_work(solve, seed, meshed_air):
    result = solve(coils_and_iron(seed, meshed_air))
    forces = np.array([last(result, f"regions.{name}.force") for name in NAMES])
    largest = np.abs(forces).max()
    assert np.abs(forces.sum(axis=0)).max() < 3e-3 * largest
    behind, ahead = (stored_energy(solve(coils_and_iron(seed, meshed_air, nudge)))[0] for nudge in (-0.15, 0.15))
    assert forces[0, 0] == near((ahead - behind) / 0.3e-3, 0, 1e-2 * largest)


def test_electric_energy_supplied_is_stored_or_lost(solve):
    job = electrodes(7, "dielectric") | {"mesh": {"size": 0.4}, "time": {"end": 1, "steps": 200}}
    job["regions"]["host"]["conductivity"] = "3e-11*(1 + x*x/9)"
    job["boundaries"] = volts(a="sin(4*t)^2", b="-t^2") | {"c": {"floating": 0}}
    result = solve(job)
    times = at(result, "times")
    supplied = sum(integral(at(b, "value") * at(b, "current"), times) for b in result["boundaries"].values())
    lost = integral(at(result, "regions.host.loss"), times)
    assert 0.2 < lost / supplied < 0.8
    assert supplied == near(stored_energy(result)[-1] + lost, 1e-3)


@pytest.mark.parametrize("stranded", [False, True])
def test_magnetic_energy_supplied_is_stored_or_lost(solve, stranded):
    ramp = "(t/2e-5)^2"
    regions = {
        "a": {"conductivity": 5e6, "permeability": 40},
        "b": {"conductivity": COPPER, "current": ramp, "stranded": stranded},
        "c": {"conductivity": COPPER, "current": f"-{ramp}"},
    }
    job = magnetic(bodies(random.Random(8)), regions=regions, mesh={"size": 0.1}, time={"end": 2e-5, "steps": 100})
    result = solve(job)
    times, parts = at(result, "times"), result["regions"].values()
    supplied = sum(integral(at(part, "voltage") * at(part, "current"), times) for part in parts)
    lost = sum(integral(at(part, "loss"), times) for part in parts)
    assert 0.1 < lost / supplied < 0.9
    assert supplied == near(stored_energy(result)[-1] + lost, 1e-3)
