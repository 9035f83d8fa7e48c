"""Meshed vacuum changes nothing, however it cuts, touches or encloses the electrodes."""

import json
import os
import random

import numpy as np
import pytest

SEEDS = int(os.environ.get("VACUUM_SEEDS", 24))
TOLERANCE = 3e-3


def electrode(chance, name, x):
    """Each keeps to its own strip of the plane, so that none touch."""
    y = chance.randint(-2, 1) / 2
    return {"name": name} | chance.choice(
        [
            {"rectangle": {"from": [x, y], "to": [x + 0.5, y + chance.choice([0.5, 1])]}, "hole": True},
            {"circle": {"center": [x + 0.25, y], "radius": 0.25}, "hole": True},
            {"line": [[x, y], [x + 0.5, y + chance.choice([0, 0.5])]]},
            {"line": [[x, y], [x, y + 1], [x + 0.5, y + 1]]},
        ]
    )


def vacuum(chance, name):
    x, y = chance.randint(-4, 3) / 2, chance.randint(-3, 2) / 2
    width, height = chance.randint(1, 5) / 2, chance.randint(1, 4) / 2
    outline = chance.choice(
        [
            {"rectangle": {"from": [x, y], "to": [x + width, y + height]}},
            {"circle": {"center": [x, y], "radius": height}},
            {"polygon": [[x, y], [x + width, y], [x, y + height]]},
        ]
    )
    return {"name": name, **outline, "hole": chance.random() < 0.25}


def without_hidden_shapes(fembem, job):
    """A shape that later ones cover is refused, by its place in the list."""
    while (checked := fembem("check", "-", "--json", stdin=json.dumps(job))).returncode:
        fault = json.loads(checked.stdout)["errors"][0]
        assert "painted over" in fault["detail"]
        del job["shapes"][int(fault["pointer"].split("/")[2])]
    return job


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_capacitances_and_the_field_stay(solve, fembem, seed):
    chance = random.Random(seed)
    electrodes = [electrode(chance, name, x) for name, x in (("a", -1.5), ("b", -0.5), ("c", 0.5))]
    job = {
        "physics": "electric",
        "mesh": {"tolerance": TOLERANCE},
        "boundaries": {"a": {"voltage": 1}, "b": chance.choice([{"voltage": 0}, {"floating": 0}]), "c": {"voltage": 0}},
        "exterior": {"applied_field": [0.2, 0.1]},
        "output": {"probes": {f"p{k}": [chance.uniform(-2, 2), chance.uniform(-2, 2)] for k in range(12)}},
    }
    bare = solve(job | {"shapes": electrodes})
    shapes = [vacuum(chance, f"v{k}") for k in range(chance.randint(1, 5))] + electrodes
    meshed = solve(without_hidden_shapes(fembem, job | {"shapes": shapes}))
    assert meshed["estimate"]["relative_error"] <= TOLERANCE

    C = np.array(bare["capacitance"]["maxwell"])
    assert np.array(meshed["capacitance"]["maxwell"]) == pytest.approx(C, abs=2 * TOLERANCE * C.max())
    for name, probe in bare["probes"].items():
        assert meshed["probes"][name]["u"] == pytest.approx(probe["u"], abs=0.01)
