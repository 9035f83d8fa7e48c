"""Reduced stepping gives direct stepping's numbers, or stands aside."""

import math
import os
import random

import numpy as np
import pytest
from drawing import box

SEEDS = int(os.environ.get("REDUCED_SEEDS", 36))
SCHEMES = ["weighted-euler", "euler", "crank-nicolson", "sdirk2"]


def waveform(chance, end):
    t = f"(t/{end!r})"
    return chance.choice(
        [
            f"{chance.uniform(-2, 2)}",
            f"sin({chance.uniform(3, 40)}*{t} + {chance.choice([0, 1])})",
            f"({t} < {chance.uniform(0.1, 0.9)} ? -1 : 0.5)",
            f"exp(-100*({t} - 0.5)^2)",
            f"{t}^{chance.choice([0.5, 1, 3])}",
            f"(mod({t}, 0.31) < 0.1)",
        ]
    )


def decades(chance, low, high):
    return 10 ** chance.uniform(low, high)


def diffusion(chance, job):
    end = decades(chance, -2, 1)
    for name in ("body", "inset"):
        job["regions"][name] = {
            "capacity": chance.choice([0, 1, decades(chance, -2, 2), "1 + x^2"]),
            "diffusion": decades(chance, -2, 2),
            "source": chance.choice([0, 0, f"(1 + x*y)*{waveform(chance, end)}"]),
            "initial": chance.choice([0, 0, "cos(2*x) + y"]),
        }
    job["boundaries"]["a"] = {"value": f"(1 + y)*{waveform(chance, end)}"}
    job["boundaries"]["b"] = chance.choice(
        [{kind: waveform(chance, end)} for kind in ("value", "flux", "floating")]
        + [{"transfer": 3, "ambient": waveform(chance, end)}]
    )
    jump = {"jump": f"x*{waveform(chance, end)}"}
    job["exterior"] = chance.choice([False, {}, {"far_field": "neutral"}, jump])
    return end


def electric(chance, job):
    end = decades(chance, -4, 2)
    for name in ("body", "inset"):
        lossy = 1e-11 / end * decades(chance, -1, 3)
        job["regions"][name] = {
            "permittivity": decades(chance, 0, 1),
            "conductivity": chance.choice([0, lossy, lossy, 5.8e7 if name == "inset" else lossy]),
            "charge_density": chance.choice([0, 0, 1e-11]),
        }
    job["boundaries"]["a"] = {"voltage": waveform(chance, end)}
    job["boundaries"]["b"] = chance.choice([{"voltage": waveform(chance, end)}, {"floating": 1e-11}])
    job["exterior"] = chance.choice([{}, {"applied_field": [waveform(chance, end), 0]}])
    return end


def magnetic(chance, job):
    end = decades(chance, -3, 1)
    for name in ("body", "inset"):
        conductivity = 1e6 * end * decades(chance, -1, 2)
        voltage = {"voltage": f"{waveform(chance, end)}/{conductivity}"}
        current = {"current": waveform(chance, end)}
        drives = [current, voltage, {"stranded": True, **current}, {"stranded": True, **voltage}]
        drive = chance.choice(drives + [{}] * (4 if name == "body" else 0))
        job["regions"][name] = {"permeability": chance.choice([1, 1, 500]), "conductivity": conductivity, **drive}
    job["exterior"] = chance.choice([{}, {"applied_field": [0, f"1e-6*{waveform(chance, end)}"]}])
    return end


def random_job(seed):
    chance = random.Random(seed)
    physics = [diffusion, electric, magnetic][seed % 3]
    job = {
        "physics": physics.__name__,
        "shapes": [
            box("body", -1, -1, 1, 1),
            box("inset", -0.5, 0.25, chance.choice([0.5, 1]), 0.75),
            box("a", -0.75, -0.75, -0.5, -0.25, hole=True),
            box("b", 0.25, -0.5, 0.75, -0.25, hole=True),
        ],
        "mesh": chance.choice([{"kind": "grid", "size": 1 / 12}, {"size": 0.15}]),
        "regions": {},
        "boundaries": {},
        "output": {"probes": {f"p{k}": [chance.uniform(-1.1, 1.1), chance.uniform(-0.2, 1.1)] for k in range(16)}},
    }
    end = physics(chance, job)
    job["time"] = {"end": end, "steps": chance.choice([30, 100, 300]), "scheme": SCHEMES[seed // 3 % 4]}
    if chance.random() < 0.3:
        job["time"] |= {"steps": 40, "grading": chance.choice([2, 3])}
    if chance.random() < 0.25 and not any("initial" in region for region in job["regions"].values()):
        job["time"]["start"] = "steady"
    return job


def both_ways(solve, job, stepping):
    return [solve({**job, "method": {"stepping": way}}, "--threads", 1) for way in (stepping, "direct")]


def values(result, group, key):
    return np.array([entry[key] for entry in result[group].values() if key in entry], dtype=float)


def assert_same(reduced, direct, group, key, tolerance, least_size=0):
    ours, theirs = values(reduced, group, key), values(direct, group, key)
    assert np.array_equal(np.isnan(ours), np.isnan(theirs)), key
    size = np.nanmax(np.abs(theirs), initial=least_size)
    assert np.nanmax(np.abs(ours - theirs), initial=0) <= tolerance * size, key


def test_random_jobs_have_the_same_field_at_every_step(solve):
    fell_back = []
    for seed in range(SEEDS):
        job = random_job(seed)
        reduced, direct = both_ways(solve, job, "reduced")
        print("seed", seed)
        assert direct["method"]["stepping"] == "direct"
        if reduced["method"]["stepping"] == "direct":
            fell_back.append(seed)
        assert_same(reduced, direct, "probes", "u", 1e-8)
        # An electric field may vanish, so what follows from it is held to what a volt would give.
        charge = 1e-11 if job["physics"] == "electric" else 0
        rate = charge / job["time"]["end"]
        assert_same(reduced, direct, "regions", "energy", 1e-6, charge)
        for key in ("loss", "voltage", "current"):
            assert_same(reduced, direct, "regions", key, 1e-5, rate)
        for key, least_size in (("flux", 0), ("charge", charge), ("current", rate), ("force", charge)):
            assert_same(reduced, direct, "boundaries", key, 1e-5, least_size)
    assert len(fell_back) <= SEEDS // 20, fell_back


def capacitor(left="t < 0.5 ? -1 : 1", **time):
    return {
        "shapes": [
            box("medium", -2, -2, 2, 2),
            box("left", -0.8, -0.8, -0.6, 0.8, hole=True),
            box("right", 0.6, -0.8, 0.8, 0.8, hole=True),
        ],
        "mesh": {"kind": "grid", "size": 0.1},
        "regions": {"medium": {"diffusion": 5}},
        "boundaries": {"left": {"value": left}, "right": {"value": "t < 0.5 ? 1 : -1"}},
        "time": {"end": 1, "steps": 640} | time,
        "output": {"probes": {"gap": [0.4, 0.2], "near": [0.5, 0.8], "outside": [3, 0.5]}},
    }


@pytest.mark.parametrize("time", [{}, {"scheme": "sdirk2"}, {"steps": 60, "grading": 3}])
def test_auto_reduces_a_long_or_graded_run(solve, time):
    auto, direct = both_ways(solve, capacitor(**time), "auto")
    assert auto["method"]["stepping"] == "reduced"
    assert_same(auto, direct, "probes", "u", 1e-8)


def test_auto_steps_a_short_run_directly(solve):
    assert solve(capacitor(steps=10))["method"]["stepping"] == "direct"


def test_data_that_do_not_split_fall_back_with_a_warning(solve):
    result = solve({**capacitor("sin(y - exp(t*y))", steps=200), "method": {"stepping": "reduced"}})
    assert result["method"]["stepping"] == "direct"
    assert any("reduced" in warning.lower() for warning in result["warnings"])


def test_a_run_with_no_data_is_zero(solve):
    job = capacitor(0) | {"boundaries": {}, "method": {"stepping": "reduced"}}
    assert math.fsum(map(abs, solve(job)["probes"]["gap"]["u"])) == 0
