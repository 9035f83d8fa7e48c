"""What `mesh.tolerance` promises: the true error is within it, the estimate is near that, and the rate is optimal."""

from math import acosh, log, pi

import numpy as np
import pytest
from drawing import EPS0, MU0, at, box, disc, electric, line, magnetic, volts, warnings_with, wire
from scipy.special import ellipk


def energy(result):
    if result["physics"] == "diffusion":
        return at(result, "regions.slab.mean")[0]
    return sum(part["energy"][0] for part in [*result["regions"].values(), result["exterior"]] if "energy" in part)


def pair(shapes, **keys):
    return electric(shapes, boundaries=volts(a=1, b=0), **keys)


ODD = np.arange(1, 400, 2)
SQUARE_MEAN = 1 / 12 - 16 / pi**5 * np.sum(np.tanh(ODD * pi / 2) / ODD**5.0)
WIRES = [wire("a", 1, -3), wire("b", 1, 3)]

# A job, and its energy.
CLOSED_FORMS = {
    "wires": (pair(WIRES), pi * EPS0 / acosh(3) / 2),
    "wires that nearly touch": (pair([wire("a", 1, -1.01), wire("b", 1, 1.01)]), pi * EPS0 / acosh(1.01) / 2),
    "wires astride meshed air": (pair([disc("air", 3), *WIRES]), pi * EPS0 / acosh(3) / 2),
    "strips": (pair([line("a", (-5, 0), (-1, 0)), line("b", (1, 0), (5, 0))]), EPS0 * ellipk(0.96) / ellipk(0.04) / 2),
    "eccentric coax": (pair([disc("b", 3), wire("a", 1, 1)]), pi * EPS0 / acosh(1.5)),
    "two layers": (
        pair([disc("b", 4), disc("inner", 2), wire("a", 1)], regions={"inner": {"permittivity": 5}}),
        pi * EPS0 / (1.2 * log(2)),
    ),
    "space charge": (
        electric([disc("rod", 1)], regions={"rod": {"charge_density": 1}}, boundaries=volts(rod=0)),
        pi / (16 * EPS0),
    ),
    "coils": (
        magnetic([disc("go", 2, -5), disc("back", 2, 5)], regions={"go": {"current": 1}, "back": {"current": -1}}),
        MU0 / (2 * pi) * (log(5) + 0.25),
    ),
    "thin iron ring": (
        magnetic(
            [disc("wall", 4), disc("ring", 2.05), disc("bore", 2), disc("coil", 1)],
            regions={"ring": {"permeability": 1000}, "coil": {"current": 1}},
            boundaries={"wall": {"value": 0}},
        ),
        MU0 / (4 * pi) * (0.25 + log(4) + 999 * log(1.025)),
    ),
    "heated square": (
        {"shapes": [box("slab", 0, 0, 1, 1)], "regions": {"slab": {"source": 1}}, "boundaries": {"slab": {"value": 0}}},
        SQUARE_MEAN,
    ),
}


@pytest.mark.parametrize("tolerance", [3e-3, 2e-4])
@pytest.mark.parametrize(("job", "exact"), CLOSED_FORMS.values(), ids=CLOSED_FORMS.keys())
def test_true_error_is_within_the_tolerance_and_near_the_estimate(solve, job, exact, tolerance):
    result = solve(job | {"mesh": {"tolerance": tolerance}})
    error, estimate = abs(energy(result) / exact - 1), result["estimate"]["relative_error"]
    assert error <= tolerance
    assert error / 3 <= estimate <= min(3 * error, tolerance)


def test_adaptation_beats_uniform_refinement_on_the_capacitor(solve):
    """Its flux, extrapolated from five grids, is 24.5419."""
    plates = [box("left", -0.8, -0.8, -0.6, 0.8, hole=True), box("right", 0.6, -0.8, 0.8, 0.8, hole=True)]
    job = {"shapes": [box("medium", -2, -2, 2, 2), *plates], "regions": {"medium": {"diffusion": 5}}}
    job["boundaries"] = {"left": {"value": 1}, "right": {"value": -1}}

    def rate(*meshes):
        results = [solve(job | {"mesh": mesh}) for mesh in meshes]
        errors = [abs(at(result, "boundaries.left.flux")[0] - 24.5419) for result in results]
        return -np.polyfit(np.log([result["mesh"]["nodes"] for result in results]), np.log(errors), 1)[0]

    assert 0.93 < rate(*({"tolerance": tolerance} for tolerance in (5e-3, 1e-3, 2e-4))) < 1.1
    assert 0.62 < rate(*({"kind": "grid", "size": size} for size in (0.1, 0.05, 0.025))) < 0.72


def test_a_rod_that_hardly_disturbs_the_field_has_its_area_and_loss(solve):
    job = magnetic([disc("rod", 10)], regions={"rod": {"conductivity": 1e4}}, exterior={"applied_field": ["t", 0]})
    rod = solve({**job, "time": {"end": 0.1, "steps": 10}})["regions"]["rod"]
    assert rod["area"] / (pi * 1e-4) == pytest.approx(1, rel=5e-4)
    assert rod["loss"][-1] / (1e4 * pi * 1e-8 / 4) == pytest.approx(1, rel=1e-3)


def test_probes_beside_a_flat_electrode_do_not_see_its_elements(solve):
    """A strip from -1 to 1 in a unit field along it has u = -Re √(z² - 1)."""
    points = {"on": 0.5 + 0j, "above": 0.3 + 0.01j, "outer": -0.77 + 0j}
    probes = {name: [z.real, z.imag] for name, z in points.items()}
    job = electric([line("a", (-1, 0), (1, 0))], boundaries={"a": {"floating": 0}}, exterior={"applied_field": [1, 0]})
    result = solve({**job, "output": {"probes": probes}})
    for name, z in points.items():
        assert np.hypot(*at(result, f"probes.{name}.field")[0]) == pytest.approx(abs(z / (z * z - 1) ** 0.5), rel=5e-3)


@pytest.mark.parametrize(
    "source, total", [("(x - 0.77)^2 + (y - 0.31)^2 < 1e-4", pi * 1e-4), ("abs(x - 0.77) < 0.002", 0.004)]
)
def test_a_small_source_that_a_formula_draws_is_found(solve, source, total):
    job = {"shapes": [box("slab", 0, 0, 2, 1)], "mesh": {"tolerance": 1e-2}, "regions": {"slab": {"source": source}}}
    result = solve({**job, "boundaries": {"slab": {"value": 0}}})
    assert at(result, "boundaries.slab.flux")[0] / total == pytest.approx(-1, rel=5e-3)


def test_a_drifting_far_potential_is_no_error(solve):
    """The neutral far field takes up the mean of the two voltages, and each wire is left with half a volt."""
    regions = {"a": {"conductivity": 1e6, "voltage": 1}, "b": {"conductivity": 1e6, "voltage": 0}}
    job = magnetic([disc("a", 1, -2), disc("b", 1, 2)], regions=regions, exterior={"far_field": "neutral"})
    result = solve({**job, "time": {"end": 1, "steps": 5}})
    assert result["estimate"]["relative_error"] <= 5e-4
    assert at(result, "regions.a.current")[-1] == pytest.approx(pi / 2, rel=1e-3)


def test_a_narrow_inflow_that_a_formula_draws_is_found(solve):
    shapes = [box("slab", 0, 0, 2, 1), line("hot", (0, 0), (0, 1)), line("cold", (2, 0), (2, 1))]
    boundaries = {"hot": {"flux": "abs(y - 0.37) < 0.002"}, "cold": {"value": 0}}
    result = solve({"shapes": shapes, "exterior": False, "boundaries": boundaries})
    assert at(result, "boundaries.cold.flux")[0] == pytest.approx(-0.004, rel=1e-3)


def test_a_probe_just_outside_a_rod_does_not_see_the_corner_of_its_polygon(solve):
    job = electric([disc("rod", 1)], regions={"rod": {"permittivity": 4}}, exterior={"applied_field": [1, 0]})
    result = solve({**job, "output": {"probes": {"pole": [1.00001, 0], "side": [0, 1.00001]}}})
    assert at(result, "probes.pole.field")[0, 0] == pytest.approx(1.6, rel=2e-3)
    assert at(result, "probes.side.field")[0, 0] == pytest.approx(0.4, rel=5e-3)


def test_a_probe_where_the_field_is_weak_has_its_gradient(solve):
    """u = exp(-π x) sin(π y), which has fallen to a thousandth at the probe."""
    shapes = [box("slab", 0, 0, 4, 1), line("hot", (0, 0), (0, 1))]
    job = {"shapes": shapes, "boundaries": {"slab": {"value": 0}, "hot": {"value": "sin(pi * y)"}}}
    result = solve({**job, "output": {"probes": {"far": [2.2, 0.5]}}})
    assert at(result, "probes.far.gradient")[0, 0] == pytest.approx(-pi * np.exp(-2.2 * pi), rel=5e-3)


@pytest.mark.parametrize("level", [1e6, 1e9])
def test_a_common_level_changes_neither_energy_nor_accuracy(solve, level):
    wires = solve(electric([wire("a", 1, -1.5), wire("b", 1, 1.5)], boundaries=volts(a=level + 1, b=level)))
    assert abs(energy(wires) / (pi * EPS0 / acosh(1.5) / 2) - 1) < 5e-4
    pipes = {"outer": {"value": level}, "inner": {"value": level + 1}}
    heat = solve({"shapes": [disc("outer", 2), wire("inner", 1, 0.5)], "boundaries": pipes})
    assert abs(at(heat, "boundaries.inner.flux")[0] / (2 * pi / acosh(4.75 / 4)) - 1) < 5e-4


@pytest.mark.parametrize("exterior", [False, {"far_field": "neutral"}])
@pytest.mark.parametrize("contrast", [1, 100, 1e5])
def test_a_constant_field_is_not_refined_for_its_rounding(solve, contrast, exterior):
    job = {
        "shapes": [disc("plate", 2), box("inlay", -1.5, -0.5, -0.8, 0.5), wire("pipe", 0.5, 0.5)],
        "mesh": {"size": 0.03, "tolerance": 1e-6},
        "regions": {"inlay": {"diffusion": contrast}},
        "boundaries": {"pipe": {"value": 293.15}},
        "exterior": exterior,
    }
    result = solve(job)
    assert len(result["estimate"]["history"]) == 1
    assert not result["warnings"]


@pytest.mark.parametrize("transfer, ambient", [(1, 0), (1, 300), (1e-3, 300), (1e-9, 0)])
def test_a_cooled_wire_needs_no_finer_mesh_for_being_hot(solve, transfer, ambient):
    job = {
        "shapes": [disc("wire", 1)],
        "exterior": False,
        "regions": {"wire": {"source": 1}},
        "boundaries": {"wire": {"transfer": transfer, "ambient": ambient}},
    }
    result = solve(job)
    assert abs((at(result, "regions.wire.mean")[0] - ambient) / (1 / (2 * transfer) + 1 / 8) - 1) < 5e-4
    assert result["mesh"]["nodes"] < 10_000
    assert not result["warnings"]


def test_a_thin_wire_at_mains_frequency_has_its_resistance_on_a_small_mesh(solve):
    regions = {"wire": {"conductivity": 5.8e7, "current": "sin(2*pi*50*t)"}}
    time = {"end": 0.025, "steps": 125}
    result = solve(magnetic([disc("wire", 0.25)], regions=regions, exterior={"radius": 1000}, time=time))
    assert abs(at(result, "regions.wire.loss")[-1] * 5.8e7 * pi * 0.25e-3**2 - 1) < 5e-4
    assert result["mesh"]["nodes"] < 10_000
    assert not warnings_with(result, "stopped short")


def test_a_thin_pipe_that_carries_little_heat_has_its_flux(solve):
    """The pipes are line sources with their images in the wall."""
    values = {"wall": {"value": 0}, "hot": {"value": 1}, "thin": {"value": 0}}
    result = solve({"shapes": [disc("wall", 1), wire("hot", 0.01), wire("thin", 0.001, 0.9)], "boundaries": values})
    influence = np.log([[1 / 0.01, 1 / 0.9], [1 / 0.9, (1 - 0.9**2) / 0.001]]) / (2 * pi)
    assert abs(at(result, "boundaries.thin.flux")[0] / np.linalg.solve(influence, [1, 0])[1] - 1) < 2e-3


def test_a_probe_beside_a_small_insulated_hole(solve):
    job = {
        "shapes": [disc("plate", 10), wire("hole", 0.01, 3)],
        "exterior": False,
        "boundaries": {"plate": {"value": "x"}},
        "output": {"probes": {"above": [3, 0.015]}},
    }
    assert abs(at(solve(job), "probes.above.gradient")[0][0] / (1 + 1 / 1.5**2) - 1) < 5e-3
