"""Gmsh's own files, in every format: heat goes through two layers, which linear elements solve exactly."""

import re
import struct
from pathlib import Path

import pytest

MESHES = Path(__file__).parent / "meshes"

SLAB = {
    "mesh": {"file": "mesh.msh"},
    "regions": {"thin layer": {"diffusion": 2}, "7": {"diffusion": 8}},
    "boundaries": {"hot": {"value": 3}, "2": {"value": 0}},
    "exterior": False,
}
FLUX = 3 / (1 / 2 + 2 / 8)


def stored(name):
    return (MESHES / f"{name}.msh").read_bytes()


@pytest.fixture
def given(tmp_path):
    return (tmp_path / "mesh.msh").write_bytes


def assert_is_the_slab(result):
    assert result["boundaries"]["hot"]["flux"][0] == pytest.approx(FLUX, rel=1e-10)
    areas = {name: region["area"] for name, region in result["regions"].items()}
    assert areas == pytest.approx({"thin layer": 1, "7": 2, "both": 3}, rel=1e-10)


@pytest.mark.parametrize(
    "name, warning",
    [
        ("text-22", None),
        ("text-41", None),
        ("binary-22", None),
        ("binary-41", None),
        ("parametric-22", None),
        ("parametric-41", None),
        ("all-41", None),
        ("quadrangles-22", "quadrangles"),
        ("quadrangles-41", "quadrangles"),
        ("second-order-41", "higher order"),
        ("third-order-22", "higher order"),
    ],
)
def test_every_format_gives_the_same_answer(given, solve, name, warning):
    given(stored(name))
    result = solve(SLAB)
    assert_is_the_slab(result)
    assert [warning in sentence for sentence in result["warnings"]] == ([True] if warning else [])


def with_gaps_in_the_numbering(text):
    """Node k of a file in format 2.2 becomes node 1000 − 7k."""
    head, nodes, elements = re.split(rb"(?<=\$Nodes\n)|(?<=\$Elements\n)", text)

    def renumber(section, columns):
        rows = [line.split() for line in section.splitlines()]
        for row in rows[1:-2] if columns == slice(0, 1) else rows[1:-1]:
            row[columns] = [b"%d" % (1000 - 7 * int(tag)) for tag in row[columns]]
        return b"".join(b" ".join(row) + b"\n" for row in rows)

    return head + renumber(nodes, slice(0, 1)) + renumber(elements, slice(5, None))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(b"\n", b"\r\n"),
        lambda text: text.replace(b"\n", b"\r"),
        lambda text: b"\xef\xbb\xbf" + text.rstrip(),
        lambda text: text.replace(b"$Nodes", b"$Notes\nany $text\n$EndNotes\n$Nodes"),
        with_gaps_in_the_numbering,
    ],
)
def test_harmless_changes_do_not_matter(given, solve, change):
    given(change(stored("text-22")))
    assert_is_the_slab(solve(SLAB))


def test_the_other_byte_order(given, solve):
    nodes = b"".join(struct.pack(">i3d", k + 1, x, y, 0) for k, (x, y) in enumerate([(0, 0), (3, 0), (0, 2)]))
    triangle = struct.pack(">9i", 2, 1, 2, 1, 5, 1, 1, 2, 3)
    given(
        b"$MeshFormat\n2.2 1 8\n\0\0\0\1\n$EndMeshFormat\n"
        + b"$Nodes\n3\n%s\n$EndNodes\n$Elements\n1\n%s\n$EndElements\n" % (nodes, triangle)
    )
    assert solve({"mesh": {"file": "mesh.msh"}})["regions"]["5"]["area"] == 3


def test_unit_and_refinement_apply_to_a_file(given, solve):
    given(stored("text-41"))
    coarse = solve(SLAB)["mesh"]
    fine = solve(SLAB | {"unit": "mm", "mesh": {"file": "mesh.msh", "refine": 2}})
    assert fine["mesh"]["triangles"] == 16 * coarse["triangles"]
    assert fine["mesh"]["area"] == pytest.approx(3e-6)
    assert fine["boundaries"]["hot"]["flux"][0] == pytest.approx(FLUX, rel=1e-10)


@pytest.mark.parametrize(
    "name, cause",
    [
        ("partitioned-22", "partitioned"),
        ("partitioned-41", "partitioned"),
        ("all-22", "-save_all"),
        ("old-40", "MSH 4,"),
        ("no-surface", "Physical Surface"),
        ("body", "3D mesh"),
        ("tilted", "surface in 3D"),
        ("unshared", "without sharing nodes"),
        ("overlapping", "overlaps"),
    ],
)
def test_a_refusal_names_the_cause(given, refuse, name, cause):
    given(stored(name))
    [fault] = refuse({"mesh": {"file": "mesh.msh"}})["errors"]
    assert fault["pointer"] == "/mesh/file"
    assert cause in fault["detail"]


@pytest.mark.parametrize("name", ["text-22", "text-41", "binary-22", "binary-41"])
def test_a_file_that_is_cut_off_says_so(given, refuse, name):
    whole = stored(name)
    for length in [*range(20, len(whole), len(whole) // 12), len(whole) - 2]:
        given(whole[:length])
        assert "cut off" in refuse(SLAB)["detail"], length


def test_names_are_checked_against_the_file(given, refuse):
    given(stored("text-41"))
    job = SLAB | {"regions": {"thin_layer": {}, "hot": {}}, "boundaries": {"hot": {"value": 1}, "1": {"value": 0}}}
    faults = {fault["pointer"]: fault["detail"] for fault in refuse(job)["errors"]}
    assert 'did you mean "thin layer"' in faults["/regions/thin_layer"]
    assert "is a boundary" in faults["/regions/hot"]
    assert "one group" in faults["/boundaries/1"]


def test_a_condition_is_never_lost_to_a_later_group(given, refuse):
    given(stored("text-41"))
    [fault] = refuse(SLAB | {"boundaries": {"hot": {"value": 1}, "ends": {"value": 0}}})["errors"]
    assert fault["pointer"] == "/boundaries/hot"
    assert '"ends"' in fault["detail"]
