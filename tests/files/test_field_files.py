"""The mesh and the fields, read back by VTK, meshio and Pillow."""

import json
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from drawing import box
from PIL import Image
from small_jobs import capacitor, dipole
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

WINDOW = {"from": [-2, -1.5], "to": [2, 1.5], "samples": [20, 14]}


def read_json(path):
    return json.loads(path.read_text())


def read_vtu(path):
    """Points, cells, and the data by name."""
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    data = {
        arrays.GetArrayName(i): vtk_to_numpy(arrays.GetArray(i))
        for arrays in (grid.GetPointData(), grid.GetCellData(), grid.GetFieldData())
        for i in range(arrays.GetNumberOfArrays())
    }
    cells = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(grid.GetNumberOfCells(), -1)
    return vtk_to_numpy(grid.GetPoints().GetData())[:, :2], cells, data


def dipole_field(x, y):
    return x / 2 / np.maximum(1, x * x + y * y)


@pytest.mark.parametrize("squares", [2, 64, 100])  # 64 fills one block of the format exactly
def test_vtk_holds_the_numbers_of_the_json_files(squares, solve, tmp_path):
    job = {
        "unit": "mm",
        "shapes": [box("low", 0, 0, 1, 1), box("high", 0, 0.5, 1, 1)],
        "mesh": {"kind": "grid", "size": 1 / squares},
        "regions": {"low": {"initial": "3*x - y", "capacity": 1e6}, "high": {"initial": "3*x - y"}},
        "exterior": False,
        "time": {"end": 1, "steps": 1},
        "output": {"snapshots": [0]},
    }
    solve(job, "-o", ".")
    mesh, field = read_json(tmp_path / "mesh.json"), read_json(tmp_path / "field-0.json")
    points, cells, data = read_vtu(tmp_path / "field-0.vtu")
    assert (points.tolist(), cells.tolist(), data["u"].tolist()) == (mesh["nodes"], mesh["triangles"], field["u"])
    assert data["u"] == pytest.approx(3 * points[:, 0] - points[:, 1], abs=1e-7)
    assert data["gradient"] == pytest.approx(np.tile([3000, -1000, 0], (len(cells), 1)), rel=1e-4)
    for number, triangles in enumerate(mesh["regions"].values()):
        assert np.flatnonzero(data["region"] == number).tolist() == sorted(triangles)
    assert meshio.read(tmp_path / "field-0.vtu").point_data["u"].tolist() == field["u"]


def test_free_space_has_the_dipoles_field(solve, tmp_path):
    solve(dipole(output={"window": WINDOW}, method={"interface_split": 2}), "-o", ".")
    field = read_json(tmp_path / "field-0.json")
    exterior = field["exterior"]
    assert {key: exterior[key] for key in WINDOW} == WINDOW
    x, y = (grid.ravel() for grid in np.meshgrid(np.linspace(-2, 2, 20), np.linspace(-1.5, 1.5, 14)))
    assert exterior["u"] == pytest.approx(dipole_field(x, y), abs=3e-3)
    assert exterior["free"] == (np.hypot(x, y) > 1).tolist()

    points, cells, data = read_vtu(tmp_path / "exterior-0.vtu")
    assert data["u"] == pytest.approx(dipole_field(*points.T), abs=3e-3)
    assert cells.shape[1] == 4 and np.all(np.hypot(*points.T)[cells].max(axis=1) > 1)

    points, cells, data = read_vtu(tmp_path / "interface-0.vtu")
    assert data["phi"].tolist() == field["phi"]
    assert len(read_json(tmp_path / "mesh.json")["interface"]) == len(cells)
    assert data["phi"] == pytest.approx(-points[cells].mean(axis=1)[:, 0] / 2, abs=0.03)


def test_the_series_lists_each_time_once_and_in_order(solve, tmp_path):
    solve(capacitor(time={"end": 1, "steps": 4}, output={"snapshots": [1, 0.1, 1]}), "-o", ".")
    entries = [entry.attrib for entry in ElementTree.parse(tmp_path / "fields.pvd").iter("DataSet")]
    assert [entry["file"] for entry in entries] == ["field-1.vtu", "interface-1.vtu", "field-0.vtu", "interface-0.vtu"]
    for entry in entries:
        assert read_vtu(tmp_path / entry["file"])[2]["TimeValue"] == float(entry["timestep"])


def test_bodies_in_free_space_have_no_field_grid(solve, tmp_path):
    job = capacitor(regions={}, mesh={"size": 0.2}, output={"window": WINDOW})
    solve({**job, "shapes": job["shapes"][1:]}, "-o", ".")
    assert sorted(path.name for path in tmp_path.glob("*.vtu")) == ["exterior-0.vtu", "interface-0.vtu"]
    assert len(read_vtu(tmp_path / "interface-0.vtu")[1]) == len(read_json(tmp_path / "field-0.json")["phi"])


def test_a_written_mesh_is_an_inline_mesh(solve, tmp_path):
    job = capacitor(unit="cm", mesh={"size": 0.5})
    first = solve(job, "-o", ".")
    del job["shapes"]
    again = solve({**job, "mesh": read_json(tmp_path / "mesh.json")})
    assert again["mesh"] == pytest.approx(first["mesh"])
    assert again["boundaries"]["right"]["flux"] == pytest.approx(first["boundaries"]["right"]["flux"], rel=1e-9)


def test_the_picture_shows_the_field_in_the_colours_of_its_scale(solve, tmp_path):
    solve(dipole(output={"window": WINDOW}), "-o", ".")
    pixels = np.asarray(Image.open(tmp_path / "field-0.png").convert("RGB")).astype(int)
    dark = pixels.sum(axis=2) < 100
    left, right, bar_left, _ = np.flatnonzero(dark.mean(axis=0) > 0.7)
    top, bottom = np.flatnonzero(dark.mean(axis=1) > 0.7)
    view, bar = pixels[top + 1 : bottom, left + 1 : right], pixels[top + 1 : bottom, bar_left + 3]
    value_of_bar = np.linspace(0.5, -0.5, len(bar))
    u = dipole_field(*np.meshgrid(np.linspace(-2, 2, view.shape[1]), np.linspace(1.5, -1.5, view.shape[0])))
    on_scale = np.zeros(u.shape, bool)
    for colour in np.unique(bar, axis=0):
        band, shown = value_of_bar[(bar == colour).all(axis=1)], (view == colour).all(axis=2)
        assert band.min() - 0.005 <= u[shown].min() and u[shown].max() <= band.max() + 0.005
        on_scale |= shown
    assert 0.85 < on_scale.mean() < 0.99  # the rest are equipotentials and the outline
    assert bar[0, 0] > bar[0, 2] and bar[-1, 2] > bar[-1, 0]  # red above, blue below


def test_a_field_without_variation_is_drawn_in_one_colour(solve, tmp_path):
    solve(capacitor(exterior=False, boundaries={"left": {"value": 3}}), "-o", ".")
    pixels = np.asarray(Image.open(tmp_path / "field-0.png").convert("RGB")).reshape(-1, 3).astype(int)
    colours, counts = np.unique(pixels[np.ptp(pixels, axis=1) > 30], axis=0, return_counts=True)
    assert counts.max() > 0.95 * counts.sum(), colours
