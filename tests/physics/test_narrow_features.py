"""What a formula draws between the quadrature points or the time steps is either integrated or warned of."""

import math

import pytest
from drawing import at, box, disc, last, line, near, warnings_with

GRID = {"kind": "grid", "size": 0.125}
FROM_SPOT = "((x - 0.3)^2 + (y - 0.62)^2)"


def slab(region=None, east=None, **keys):
    return {
        "shapes": [box("slab", 0, 0, 1, 1), line("west", (0, 0), (0, 1)), line("east", (1, 0), (1, 1))],
        "exterior": False,
        "regions": {"slab": region or {}},
        "boundaries": {"west": {"value": 0}, "east": east or {"value": 0}},
        **keys,
    }


def drained(result):
    return -at(result, "boundaries.west.flux") - at(result, "boundaries.east.flux")


@pytest.mark.parametrize("width", [3e-3, 1e-4, 1e-6])
@pytest.mark.parametrize("shape, tolerance", [("{0} < {1}^2", 1e-3), ("exp(-{0}/{1}^2)", 1e-7)])
@pytest.mark.parametrize("background", [0, 1])
def test_a_small_source_gives_off_all_its_heat(solve, shape, tolerance, width, background):
    source = f"{background}*(1 + x) + ({shape.format(FROM_SPOT, width)})/(pi*{width}^2)"
    result = solve(slab({"source": source}, mesh=GRID))
    assert drained(result)[0] == near(1 + 1.5 * background, tolerance)
    assert not result["warnings"]


def test_the_default_mesh_closes_in_on_a_small_source(solve):
    """A disc of radius ε that gives off 1 in the middle of a grounded unit disc has u(0) = (½ − log ε) / 2π."""
    job = {
        "shapes": [disc("plate", 1, 0.3, 0.62)],
        "regions": {"plate": {"source": f"({FROM_SPOT} < 1e-8)/(pi*1e-8)"}},
        "boundaries": {"plate": {"value": 0}},
        "output": {"probes": {"middle": [0.3, 0.62]}},
    }
    assert last(solve(job), "probes.middle.u") == near((0.5 - math.log(1e-4)) / (2 * math.pi), 1e-3)


def test_a_small_initial_spot_keeps_its_heat(solve):
    job = {
        "shapes": [box("slab", 0, 0, 1, 1)],
        "mesh": GRID,
        "exterior": False,
        "regions": {"slab": {"initial": f"exp(-{FROM_SPOT}/1e-8)/(pi*1e-8)"}},
        "time": {"end": 1, "steps": 2},
    }
    assert last(solve(job), "regions.slab.mean") == near(1, 1e-7)


@pytest.mark.parametrize(
    "east", [{"flux": "abs(y - 0.37) < 1e-5"}, {"transfer": 1e-6, "ambient": "1e6*(abs(y - 0.37) < 1e-5)"}]
)
def test_a_short_stretch_of_flux_is_counted(solve, east):
    assert last(solve(slab(east=east, mesh=GRID)), "boundaries.west.flux") == near(-2e-5, 1e-4)


@pytest.mark.parametrize(
    "job, place",
    [
        (slab({"source": "abs(x - 0.3 - 0.1*y) < 1e-5"}), "/regions/slab/source"),
        (slab({"source": "1/(x + 1e-6)"}), "/regions/slab/source"),
        (slab({"source": "exp(-((x - t)^2 + (y - 0.4)^2)/1e-5)"}, time={"end": 1, "steps": 9}), "/regions/slab/source"),
        (slab({"diffusion": "abs(x - 0.5) < 1e-4 ? 1e-4 : 1"}), "/regions/slab/diffusion"),
        (slab({"diffusion": "abs(y - 0.37) < 1e-4 ? 1e4 : 1"}), "/regions/slab/diffusion"),
        (slab({"capacity": f"1 + 1e6*({FROM_SPOT} < 1e-6)"}, time={"end": 1, "steps": 2}), "/regions/slab/capacity"),
        (slab(east={"value": "abs(y - 0.33) < 1e-3"}), "/boundaries/east/value"),
        (slab(east={"transfer": "1 + 1e4*(abs(y - 0.33) < 1e-4)", "ambient": 1}), "/boundaries/east/transfer"),
    ],
)
def test_what_the_mesh_cannot_follow_is_named(solve, job, place):
    (warning,) = warnings_with(solve({**job, "mesh": GRID}), "too narrow")
    assert place in warning


def test_the_warning_gives_the_point_in_the_unit_of_the_job(solve):
    job = slab({"diffusion": f"{FROM_SPOT} < 1e-8 ? 1e9 : 1"}, mesh=GRID, unit="mm")
    (warning,) = warnings_with(solve(job), "too narrow")
    point = warning.split("near (")[1].split(")")[0].split(", ")
    assert [float(coordinate) for coordinate in point] == pytest.approx([0.3, 0.62], abs=2e-4)


@pytest.mark.parametrize("mesh", [GRID, {"size": 0.3}])
@pytest.mark.parametrize(
    "formula", ["x < 0.5 ? 1 : 100", "x + 0.3*y < 0.61 ? 1e-3 : 1", "exp(3*x)", "1 + r^(-1/3)", "2 + sin(7*x)*cos(5*y)"]
)
def test_jumps_corners_and_smooth_formulas_get_no_warning(solve, formula, mesh):
    assert not solve(slab({"diffusion": formula, "source": formula}, {"value": formula}, mesh=mesh))["warnings"]


def test_a_formula_may_follow_a_drawn_circle(solve):
    material = {"diffusion": "r < 0.5 ? 1000 : 1"}
    job = {
        "shapes": [disc("ring", 1), disc("core", 0.5)],
        "mesh": {"size": 0.2},
        "regions": {"ring": material, "core": material},
        "boundaries": {"ring": {"value": "x"}},
    }
    assert not solve(job)["warnings"]


def heated(source, **time):
    return slab({"source": source}, mesh=GRID, time={"end": 1, "steps": 10, **time})


@pytest.mark.parametrize(
    "source, when",
    [
        ("exp(-((t - 0.43)/1e-5)^2)", "430.0 ms"),
        ("x*(1 + t + 5*(abs(t - 0.77) < 1e-6))", "770.0 ms"),
        ("abs(t - 0.5) < 1e-6", "500.0 ms"),
        ("t < 1e-6", "ns"),
        ({"table": [[0.24999, 0], [0.25, 1], [0.25001, 0]]}, "250.0 ms"),
        ("cos(2*pi*10*t)", ""),
    ],
)
def test_a_pulse_within_a_step_is_named(solve, source, when):
    (warning,) = warnings_with(solve(heated(source)), "pulse")
    assert "/regions/slab/source" in warning
    assert when in warning


@pytest.mark.parametrize("steps", [1, 2, 10, 97])
@pytest.mark.parametrize("source", ["t", "t^3", "t > 0", "t > 0.43", "1 - exp(-t/1e-6)", "t^(-1/6)", "sin(pi*t/2)"])
def test_ramps_and_switches_are_no_pulses(solve, source, steps):
    assert not solve(heated(source, steps=steps))["warnings"]


def test_a_grid_that_resolves_the_pulse_takes_all_its_heat(solve):
    time = {"grid": [0, 0.2, 0.4299, 0.43, 0.4301, 0.7, 1]}
    result = solve({**heated("abs(t - 0.43) < 1e-4"), "time": time, "boundaries": {}})
    assert last(result, "regions.slab.mean") == near(2e-4, 1e-9)
    assert not result["warnings"]
