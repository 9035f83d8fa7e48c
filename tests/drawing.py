"""Short ways to write the shapes of a job, and to read its result."""

import numpy as np
import pytest

EPS0 = 8.8541878128e-12
MU0 = 1.25663706212e-6
COPPER = 5.8e7


def disc(name, radius, x=0, y=0, **more):
    return {"name": name, "circle": {"center": [x, y], "radius": radius}, **more}


def box(name, x0, y0, x1, y1, **more):
    return {"name": name, "rectangle": {"from": [x0, y0], "to": [x1, y1]}, **more}


def line(name, *points):
    return {"name": name, "line": [list(point) for point in points]}


def wire(name, radius, x=0, y=0):
    return disc(name, radius, x, y, hole=True)


def electric(shapes, **keys):
    return {"physics": "electric", "shapes": shapes, **keys}


def magnetic(shapes, **keys):
    return {"physics": "magnetic", "unit": "mm", "shapes": shapes, **keys}


def volts(**voltages):
    return {name: {"voltage": value} for name, value in voltages.items()}


def at(result, path):
    """The numbers under a path like "regions.bar.loss", with NaN for null."""
    for key in path.split("."):
        result = result[key]
    return np.array(result, dtype=float)


def last(result, path):
    return at(result, path)[-1]


def near(expected, rel, floor=0):
    """As pytest.approx, whose default floor of 1e-12 would pass any capacitance."""
    return pytest.approx(expected, rel=rel, abs=floor)


def warnings_with(result, word):
    return [warning for warning in result["warnings"] if word in warning]
