"""Hard geometry against closed forms, and what a job is told about its shapes and inline meshes."""

import json
from math import acosh, log, pi

import pytest
from drawing import box, disc


def flux_between(solve, shapes, mesh, **more):
    """From the shape named a, at 1, to b, at 0."""
    job = {"shapes": shapes, "mesh": mesh, "boundaries": {"a": {"value": 1}, "b": {"value": 0}}, **more}
    return solve(job)["boundaries"]["a"]["flux"][0]


@pytest.mark.parametrize(
    "radius, offset",
    [(1e-4, 0), (1e-4, 0.9995), (0.999, 0), (0.9999, 0), (0.5, 0.499), (0.9, 0.0999)],
    ids=["tiny core", "tiny core at the wall", "thin ring", "thinner ring", "narrow gap", "crescent"],
)
@pytest.mark.parametrize("mesh, tolerance", [({"size": 0.1}, 0.02), ({"tolerance": 1e-3}, 1e-3)])
def test_a_core_in_a_tube(solve, radius, offset, mesh, tolerance):
    shapes = [disc("b", 1), disc("a", radius, 0.6 * offset, 0.8 * offset, hole=True)]
    exact = 2 * pi / acosh((1 + radius**2 - offset**2) / (2 * radius))
    assert flux_between(solve, shapes, mesh) == pytest.approx(exact, rel=tolerance)


@pytest.mark.parametrize("gap", [1, 1e-2, 1e-4])
def test_two_wires_across_a_gap_of_free_space(solve, gap):
    d = 2 + gap
    shapes = [disc("a", 1, hole=True), disc("b", 1, 0.8 * d, 0.6 * d, hole=True)]
    flux = flux_between(solve, shapes, {"tolerance": 1e-3}, exterior={"far_field": "neutral"})
    assert flux == pytest.approx(pi / acosh(d / 2), rel=1e-3)


@pytest.mark.parametrize("scale, offset", [(1e-9, 0), (1e6, 0), (1, 4e6)])
def test_scale_and_place_do_not_matter(solve, scale, offset):
    shapes = [disc("b", 2 * scale, offset, -offset), disc("a", scale, offset, -offset, hole=True)]
    assert flux_between(solve, shapes, {"size": 0.1 * scale}) == pytest.approx(2 * pi / log(2), rel=5e-4)


def test_grading_at_corners_gives_three_digits_from_a_size_alone(solve):
    """Against the capacitor's flux as extrapolated from five grids."""
    plates = [box("a", -0.8, -0.8, -0.6, 0.8, hole=True), box("b", 0.6, -0.8, 0.8, 0.8, hole=True)]
    shapes = [box("medium", -2, -2, 2, 2), *plates]
    more = {"regions": {"medium": {"diffusion": 5}}, "exterior": {"far_field": "neutral"}}
    assert 2 * flux_between(solve, shapes, {"size": 0.1}, **more) == pytest.approx(24.54195, rel=1e-3)


def test_refinement_brings_a_disc_to_its_area_at_second_order(solve):
    areas = [solve({"shapes": [disc("disc", 1)], "mesh": {"size": 1, "refine": k}})["mesh"]["area"] for k in (0, 2)]
    assert (pi - areas[0]) / (pi - areas[1]) == pytest.approx(16, rel=0.01)


def test_a_written_mesh_can_be_given_again(fembem, solve, tmp_path):
    shapes = [disc("rod", 1), disc("a", 0.3, 1, 0, hole=True), {"name": "b", "line": [[-2, -1], [-2, 1]]}]
    job = {"regions": {"rod": {"diffusion": 3}}, "boundaries": {"a": {"value": 1}, "b": {"value": 0}}}
    first = solve(job | {"shapes": shapes, "mesh": {"size": 0.3}}, "-o", "out")
    mesh = json.loads((tmp_path / "out" / "mesh.json").read_text())
    second = solve(job | {"mesh": {key: mesh[key] for key in ("nodes", "triangles", "regions", "boundaries")}})
    assert second["boundaries"]["a"]["flux"] == pytest.approx(first["boundaries"]["a"]["flux"], rel=1e-9)


@pytest.mark.parametrize(
    "shapes, pointer, cause",
    [
        ([disc("bore", 1, hole=True), disc("tube", 2)], "/shapes/0", "painted over entirely"),
        ([{"name": "flat", "polygon": [[0, 0], [1, 1], [3, 3]]}], "/shapes/0", "no area"),
        ([{"name": "tie", "polygon": [[0, 0], [2, 2], [2, 0], [0, 2]]}], "/shapes/0", "crosses itself at (1, 1)"),
        ([disc("world", 1), disc("speck", 1e-9)], "/shapes/1", "too small"),
        ([disc("air", 1, hole=True)], "/shapes/0", "nothing to solve"),
    ],
)
def test_a_shape_that_cannot_be_meant_is_named(refuse, shapes, pointer, cause):
    [fault] = refuse({"shapes": shapes})["errors"]
    assert fault["pointer"] == pointer
    assert cause in fault["detail"]


def test_a_wire_without_a_condition_gets_a_warning(solve):
    result = solve({"shapes": [disc("rod", 1), disc("wire", 1, 3, 0, hole=True)], "mesh": {"size": 1}})
    assert any('"wire"' in sentence and "no effect" in sentence for sentence in result["warnings"])


def test_of_two_conditions_on_a_wall_the_later_shape_has_it(solve):
    """Whichever way their names are ordered by other shapes."""
    shapes = [box("a", 0, 0, 1, 1), box("b", 1, 0, 2, 1), box("a", 2, 0, 3, 1)]
    job = {
        "shapes": shapes,
        "mesh": {"kind": "grid", "size": 0.25},
        "boundaries": {"a": {"value": 1}, "b": {"value": 0}},
    }
    probes = solve(job | {"output": {"probes": {"first": [1, 0.5], "second": [2, 0.5]}}})["probes"]
    assert [probes["first"]["u"][0], probes["second"]["u"][0]] == pytest.approx([0, 1], abs=1e-12)


SQUARE = [[0, 0], [2, 0], [2, 2], [0, 2]]


@pytest.mark.parametrize(
    "more_nodes, triangles, pointer, cause",
    [
        ([], [[0, 1, 2], [0, 2, 3], [2, 1, 0]], "/mesh/triangles/2", "repeats triangle 0"),
        ([[3, 1]], [[0, 1, 2], [0, 2, 3], [0, 2, 4]], "/mesh/triangles/2", "three triangles"),
        ([], [[0, 1, 2], [0, 1, 3]], "/mesh/triangles/1", "overlaps triangle 0"),
        ([[1, 0.2], [1.5, 0.2], [1.5, 0.7]], [[0, 1, 2], [4, 5, 6]], "/mesh/triangles/1", "overlaps triangle 0"),
        ([[1, 1]], [[0, 1, 2], [0, 4, 3], [4, 2, 3]], "/mesh/triangles/0", "node 4 hangs"),
        ([[2, 2]], [[0, 1, 2], [0, 4, 3]], "/mesh/triangles/0", "nodes 2 and 4 are in one place"),
        ([], [[0, 1, 2], [0, 3, 3]], "/mesh/triangles/1", "no area"),
    ],
)
def test_a_flaw_of_an_inline_mesh_is_named(refuse, more_nodes, triangles, pointer, cause):
    [fault] = refuse({"mesh": {"nodes": SQUARE + more_nodes, "triangles": triangles}})["errors"]
    assert fault["pointer"] == pointer
    assert cause in fault["detail"]


def test_a_condition_on_an_edge_across_triangles_is_refused(refuse):
    mesh = {"nodes": SQUARE, "triangles": [[0, 1, 2], [0, 2, 3]], "boundaries": {"cut": [[1, 3]]}}
    assert "runs through triangle" in refuse({"mesh": mesh, "boundaries": {"cut": {"value": 1}}})["detail"]


def test_the_node_limit_stops_the_mesher(refuse):
    problem = refuse({"shapes": [disc("disc", 1)], "mesh": {"size": 0.05}}, "--max-nodes", 2000)
    assert problem["code"] == "limit"
    assert "--max-nodes" in problem["detail"]
