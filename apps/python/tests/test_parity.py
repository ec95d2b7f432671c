"""Each job gives the same result through the command and through Python.

A job is a row in a table: the command's arguments, and the same thing in Python. Both run in a
folder with data/ and the files of crates/compatibility/inputs. The command is $DELONE_COMMAND, or
else the last `cargo build`'s.
"""

import json
import os
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import delone


@pytest.fixture
def command(root, tmp_path, monkeypatch):
    program = Path(os.environ.get("DELONE_COMMAND", root / "target/debug/delone")).resolve()
    shutil.copytree(root / "data", tmp_path / "data")
    shutil.copytree(root / "crates/compatibility/inputs", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(line, code=0):
        done = subprocess.run([program, *line.split()], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return done.stdout

    return run


def table(rows):
    return pytest.mark.parametrize(("line", "job"), rows.items(), ids=list(rows))


def delaunay(path, ndim, kernel="fast", **reading):
    source = delone.read(path, **reading)
    return delone.Delaunay(source.points[:, :ndim], weights=source.weights, kernel=kernel)


def meshed(path, domain="enclosed", **bounds):
    source = delone.read(path)
    constraints = replace(source.constraints or delone.Constraints(), domain=domain)
    return delone.triangulate(source.points[:, :2], constraints, **bounds)


def oriented_set(cells):
    """Each cell as its sorted corners and the parity of their order."""
    cells = np.asarray(cells)
    swaps = np.triu(cells[:, :, None] > cells[:, None, :]).sum(axis=(1, 2))
    return sorted(np.column_stack([np.sort(cells), swaps % 2]).tolist())


MESHES = {
    "triangulate data/points.txt": lambda: delaunay("data/points.txt", 2),
    "triangulate data/points.txt --predicates ozaki": lambda: delaunay(
        "data/points.txt", 2, kernel="ozaki"
    ),
    "triangulate twins.csv": lambda: delaunay("twins.csv", 2),
    "triangulate data/survey.las --class 2": lambda: delaunay("data/survey.las", 2, classes=[2]),
    "triangulate data/terrain.csv --columns 2,1 --weights 3": lambda: delaunay(
        "data/terrain.csv", 2, columns=[2, 1], weights=3
    ),
    "tetrahedralize data/sphere.xyz": lambda: delaunay("data/sphere.xyz", 3),
    "tetrahedralize table.csv --weights weight": lambda: delaunay("table.csv", 3, weights="weight"),
    "triangulate data/points.txt --alpha 0.03": lambda: delaunay("data/points.txt", 2).shape(
        alpha=0.03
    ),
    "triangulate data/points.txt --alpha auto": lambda: delaunay("data/points.txt", 2).shape(
        alpha="auto"
    ),
    "triangulate data/points.txt --max-edge 0.08": lambda: delaunay("data/points.txt", 2).shape(
        max_edge=0.08
    ),
    "tetrahedralize data/scan.xyz --alpha auto": lambda: delaunay("data/scan.xyz", 3).shape(
        alpha="auto"
    ),
    "triangulate data/lakes.geojson": lambda: meshed("data/lakes.geojson"),
    "triangulate data/roads.geojson": lambda: meshed("data/roads.geojson"),
    "triangulate data/plate.poly": lambda: meshed("data/plate.poly"),
    "triangulate data/plate.poly --min-angle 30 --max-area 0.01": lambda: meshed(
        "data/plate.poly", min_angle=30, max_area=0.01
    ),
    "triangulate data/points.txt --min-angle 25": lambda: meshed("data/points.txt", min_angle=25),
    "triangulate frame.poly --min-angle 25": lambda: meshed("frame.poly", min_angle=25),
    "triangulate frame.poly --convex-hull": lambda: meshed("frame.poly", "convex_hull"),
    "triangulate frame.poly --convex-hull --keep-holes": lambda: meshed(
        "frame.poly", "convex_hull_less_holes"
    ),
}


@table(MESHES)
def test_meshes(command, line, job):
    report = json.loads(command(f"{line} -o theirs.vtu --report -"))
    theirs, ours = delone.read_mesh("theirs.vtu"), job()
    np.testing.assert_array_equal(ours.points, theirs.points[:, : ours.points.shape[1]])
    assert oriented_set(ours.simplices) == oriented_set(theirs.simplices)
    if isinstance(ours, delone.Shape):
        assert ours.alpha == report.get("alpha")
    if isinstance(ours, delone.Delaunay):
        assert ours.hidden.tolist() == report.get("hidden_points", [])
        assert len(ours.coplanar) == report["duplicates"]
    if isinstance(ours, delone.Mesh):
        assert report["repairs"].items() <= ours.repairs.items()
        assert ours.sharp_corners.tolist() == report.get("sharp_corners", [])
        assert ours.min_angle == pytest.approx(report["smallest_angle"])


BOUNDARIES = {
    "triangulate data/points.txt": lambda: delaunay("data/points.txt", 2).convex_hull,
    "tetrahedralize data/scan.xyz": lambda: delaunay("data/scan.xyz", 3).convex_hull,
    "tetrahedralize data/scan.xyz --max-edge 9": lambda: (
        delaunay("data/scan.xyz", 3).shape(max_edge=9).boundary
    ),
}


@table(BOUNDARIES)
def test_boundaries(command, line, job):
    command(f"{line} --boundary -o theirs.npy")
    assert oriented_set(job()) == oriented_set(np.load("theirs.npy"))


DIAGRAMS = {
    "voronoi data/points.txt": lambda: delone.voronoi(delaunay("data/points.txt", 2)),
    "voronoi twins.csv --clip 0,0,2,3": lambda: delone.voronoi(
        delaunay("twins.csv", 2), bounds=[[0, 0], [2, 3]]
    ),
    "voronoi table.csv --weights weight": lambda: delone.voronoi(
        delaunay("table.csv", 2, weights="weight")
    ),
    "voronoi table.csv --dim 3": lambda: delone.voronoi(delaunay("table.csv", 3)),
}


@table(DIAGRAMS)
def test_diagrams(command, line, job):
    report, ours = json.loads(command(f"{line} -o theirs.obj --report -")), job()
    assert ours.bounds.ravel().tolist() == report["clip"]
    assert ours.measures.sum() == pytest.approx(report.get("area", report.get("volume")))
    vertices, theirs = [], {}
    for kind, *words in map(str.split, Path("theirs.obj").read_text().splitlines()):
        if kind == "v":
            vertices.append([float(word) for word in words[: ours.vertices.shape[1]]])
        elif kind == "g":
            faces = theirs[int(words[0].removeprefix("cell_"))] = []
        elif kind == "f":
            faces.append([vertices[int(word) - 1] for word in words])
    assert theirs == {
        point: [ours.vertices[face].tolist() for face in cell.faces or [cell.polygon]]
        for point, cell in enumerate(ours)
        if len(cell.across)
    }


def write_table(path, ndim, **options):
    source = delone.read("table.csv")
    z = source.points[:, 2] if ndim == 2 else None
    mesh = delaunay("table.csv", ndim)
    delone.write(path, mesh, z=z, point_attributes=source.attributes, **options)


# The extensions to write follow the colon. A job writes the file that it is given.
FILES = {
    "triangulate table.csv: obj ply off stl ele neigh edge vtu vtk msh npy svg png": lambda path: (
        write_table(path, 2)
    ),
    "triangulate table.csv --crs EPSG:32632: geojson": lambda path: write_table(
        path, 2, crs="EPSG:32632"
    ),
    "triangulate table.csv --ascii --recentre: ply stl vtu vtk msh": lambda path: write_table(
        path, 2, ascii=True, recentre=True
    ),
    "tetrahedralize table.csv: obj ply ele neigh vtu vtk msh npy png": lambda path: write_table(
        path, 3
    ),
    "triangulate frame.poly: npy off svg": lambda path: delone.write(path, meshed("frame.poly")),
}


@table(FILES)
def test_files(command, line, job):
    line, extensions = line.rsplit(": ", 1)
    ours, theirs = Path("ours"), Path("theirs")
    ours.mkdir()
    theirs.mkdir()
    for extension in extensions.split():
        command(f"{line} -o theirs/out.{extension}")
        job(ours / f"out.{extension}")
    names = sorted(os.listdir(theirs))
    assert sorted(os.listdir(ours)) == names
    assert [n for n in names if (ours / n).read_bytes() != (theirs / n).read_bytes()] == []


def check(mesh, ndim, **options):
    delone.verify(mesh.points[:, :ndim], mesh.simplices, weights=mesh.weights, **options)


# The first command writes m.vtu. A job raises ValueError where `verify m.vtu` finds a defect.
VERDICTS = {
    "triangulate table.csv && valid": lambda: check(delone.read_mesh("m.vtu"), 2),
    "tetrahedralize table.csv && valid": lambda: check(delone.read_mesh("m.vtu"), 3),
    "triangulate table.csv --weights weight && invalid": lambda: check(
        delone.read_mesh("m.vtu"), 2
    ),
    "triangulate table.csv --weights weight && valid --weights weight": lambda: check(
        delone.read_mesh("m.vtu", weights="weight"), 2
    ),
    "triangulate frame.poly && invalid": lambda: check(delone.read_mesh("m.vtu"), 2),
    "triangulate frame.poly && valid --constraints frame.poly": lambda: check(
        delone.read_mesh("m.vtu"), 2, constraints=delone.read("frame.poly").constraints
    ),
}


@table(VERDICTS)
def test_verdicts(command, line, job):
    making, checking = line.split(" && ")
    verdict, _, options = checking.partition(" ")
    command(f"{making} -o m.vtu")
    report = command(f"verify m.vtu {options} --report -", code=int(verdict == "invalid"))
    if verdict == "valid":
        job()
    else:
        with pytest.raises(ValueError, match="cell") as defect:
            job()
        # The command adds advice on its flags.
        assert str(defect.value) in json.loads(report)["defect"]


def differs(reason):
    return pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True)


@differs("Python loses the holes and regions")
def test_a_written_graph_gives_the_same_domain(command):
    command("triangulate data/plate.poly -o theirs.poly")
    delone.write("ours.poly", meshed("data/plate.poly"))
    ours, theirs = meshed("ours.poly"), meshed("theirs.poly")
    assert oriented_set(ours.simplices) == oriented_set(theirs.simplices)
    assert sorted(ours.cell_attributes) == sorted(theirs.cell_attributes)
    assert len(set(ours.cell_attributes)) == 2


@differs("Python combines the two limits in another way")
def test_an_automatic_alpha_with_a_longest_edge(command):
    command("triangulate data/points.txt --alpha auto --max-edge 0.08 -o theirs.npy")
    ours = delaunay("data/points.txt", 2).shape(alpha="auto", max_edge=0.08)
    assert oriented_set(ours.simplices) == oriented_set(np.load("theirs.npy"))


@differs("Python leaves lines unmarked")
def test_the_markers_of_features(command):
    command("triangulate paths.geojson -o theirs.poly")
    theirs = delone.read("theirs.poly").constraints
    markers = {*theirs.boundary_markers.tolist()}
    assert markers == {1, 3, 4}
    assert set(meshed("paths.geojson").segment_markers.tolist()) == markers
