"""The error estimate must notice a coefficient that the mesh does not follow."""

import math

import pytest
from drawing import box


@pytest.mark.parametrize(
    "diffusion, flux", [("x < 0.37 ? 1 : 100", 1 / (0.37 + 0.0063)), ("exp(3*x)", 3 / (1 - math.exp(-3)))]
)
def test_layers_in_series_are_within_the_estimate(solve, diffusion, flux):
    result = solve(
        {
            "shapes": [
                box("slab", 0, 0, 1, 1),
                {"name": "hot", "line": [[0, 0], [0, 1]]},
                {"name": "cold", "line": [[1, 0], [1, 1]]},
            ],
            "mesh": {"tolerance": 1e-3},
            "exterior": False,
            "regions": {"slab": {"diffusion": diffusion}},
            "boundaries": {"hot": {"value": 1}, "cold": {"value": 0}},
        }
    )
    error = abs(result["boundaries"]["hot"]["flux"][0] / flux - 1)
    assert error <= result["estimate"]["relative_error"] <= min(1e-3, 3 * error)
