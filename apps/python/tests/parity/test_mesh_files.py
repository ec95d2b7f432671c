"""The files of `triangulate` and `tetrahedralize`."""

from pathlib import Path

import pytest
from support import assert_same_files, ground, meshed, table

import delone


def write_plain(path, source, ndim, reading=None, shape=None, **options):
    """What the command does without segments."""
    source = delone.read(source, **(reading or {}))
    mesh = delone.Delaunay(source.points[:, :ndim], weights=source.weights)
    z = source.points[:, 2] if ndim < source.points.shape[1] else None
    options = {"z": z, "point_attributes": source.attributes, "crs": source.crs} | options
    delone.write(path, mesh.shape(**shape) if shape else mesh, **options)


def write_held(path, source, shape=None, writing=None, **options):
    """What it does with them, which by default it keeps out of three formats."""
    mesh = delone.triangulate(source, **options)
    writing = {"segments": path.suffix not in (".obj", ".ply", ".geojson")} | (writing or {})
    delone.write(path, mesh.shape(**shape) if shape else mesh, **writing)


PLANAR = "obj ply off stl ele neigh edge poly vtu vtk msh npy geojson svg png"


FILES = {
    f"triangulate table.csv: {PLANAR}": lambda path: write_plain(path, "table.csv", 2),
    "triangulate table.csv --crs EPSG:32632: geojson": lambda path: write_plain(
        path, "table.csv", 2, crs="epsg:32632"
    ),
    "triangulate table.csv --ascii --recentre: ply stl vtu vtk msh": lambda path: write_plain(
        path, "table.csv", 2, ascii=True, recentre=True
    ),
    "triangulate table.csv --to off: txt": lambda path: write_plain(
        path, "table.csv", 2, format="off"
    ),
    "triangulate table.csv --weights weight --boundary: obj vtu poly": lambda path: write_plain(
        path, "table.csv", 2, {"weights": "weight"}, boundary=True
    ),
    "triangulate table.csv --from csv --delimiter , --decimal . --skip-lines 1 "
    "--columns 2,1: ele": (
        lambda path: write_plain(
            path,
            "table.csv",
            2,
            {"format": "csv", "delimiter": ",", "decimal": ".", "skip_lines": 1, "columns": "2,1"},
        )
    ),
    "triangulate data/points.txt --alpha auto --max-edge 0.08: ele poly": lambda path: write_plain(
        path, "data/points.txt", 2, shape={"alpha": "auto", "max_edge": 0.08}
    ),
    "triangulate data/points.txt --alpha 0.03 --boundary: poly geojson": lambda path: write_plain(
        path, "data/points.txt", 2, shape={"alpha": 0.03}, boundary=True
    ),
    "triangulate data/terrain.csv --trim-slivers --sliver-ratio 0.05: ply": lambda path: (
        write_plain(path, "data/terrain.csv", 2, shape={"trim_slivers": True, "sliver_ratio": 0.05})
    ),
    "tetrahedralize table.csv: obj ply ele neigh vtu vtk msh npy png": lambda path: write_plain(
        path, "table.csv", 3
    ),
    "tetrahedralize table.csv --weights weight --alpha 4: vtu": lambda path: write_plain(
        path, "table.csv", 3, {"weights": "weight"}, {"alpha": 4}
    ),
    "tetrahedralize data/terrain.csv --trim-slivers --boundary: ply": lambda path: write_plain(
        path, "data/terrain.csv", 3, shape={"trim_slivers": True}, boundary=True
    ),
    f"triangulate frame.poly: {PLANAR}": lambda path: write_held(path, "frame.poly"),
    "triangulate frame.poly --segments: obj ply geojson": lambda path: delone.write(
        path, delone.triangulate("frame.poly")
    ),
    "triangulate frame.poly --boundary: vtu poly": lambda path: write_held(
        path, "frame.poly", writing={"boundary": True}
    ),
    "triangulate frame.poly --convex-hull --keep-holes: msh": lambda path: write_held(
        path, "frame.poly", convex_hull=True, keep_holes=True
    ),
    "triangulate data/plate.poly: poly": lambda path: delone.write(path, meshed("data/plate.poly")),
    "triangulate data/plate.poly --min-angle 28 --max-edge 0.4: msh poly": lambda path: write_held(
        path, "data/plate.poly", {"max_edge": 0.4}, min_angle=28
    ),
    "triangulate data/lakes.geojson --max-area 900 --boundary --alpha 20: vtu": lambda path: (
        write_held(path, "data/lakes.geojson", {"alpha": 20}, {"boundary": True}, max_area=900)
    ),
    "triangulate paths.geojson: msh geojson": lambda path: write_held(path, "paths.geojson"),
    "triangulate table.csv --min-angle 25: vtu": lambda path: write_held(
        path, "table.csv", min_angle=25
    ),
    "triangulate twins.csv --duplicates lowest: ply": lambda path: write_held(
        path, "twins.csv", duplicates="lowest"
    ),
    "triangulate twins.csv --duplicates highest --constraints paths.geojson --min-angle 20: vtu": (
        lambda path: write_held(
            path, "twins.csv", duplicates="highest", breaklines="paths.geojson", min_angle=20
        )
    ),
    "triangulate data/survey.las --class 2 --constraints data/roads.geojson: vtu geojson": (
        lambda path: write_held(path, ground(), breaklines=[delone.read("data/roads.geojson")])
    ),
    "triangulate corners.csv --duplicates lowest --boundary: obj vtu ele": lambda path: write_held(
        path, "corners.csv", writing={"boundary": True}, duplicates="lowest"
    ),
    "triangulate corners.csv --duplicates lowest --max-edge 7: vtu": lambda path: write_held(
        path, "corners.csv", {"max_edge": 7}, duplicates="lowest"
    ),
    f"triangulate twins.csv --drop-unused: {PLANAR}": lambda path: write_plain(
        path, "twins.csv", 2, drop_unused=True
    ),
    "triangulate data/lakes.geojson --drop-unused: msh poly": lambda path: write_held(
        path, "data/lakes.geojson", writing={"drop_unused": True}
    ),
    "tetrahedralize table.csv --boundary --drop-unused: ply": lambda path: write_plain(
        path, "table.csv", 3, boundary=True, drop_unused=True
    ),
}


@table(FILES)
def test_files(command, line, job):
    # The lowest point at the hull's first corner is the last.
    Path("corners.csv").write_text("x,y,z\n0,0,5\n9,9,1\n4,5,2\n0,9,3\n9,0,4\n5,-1,2\n0,0,1\n")
    assert_same_files(command, line, job)


def test_a_written_graph_keeps_its_holes_and_regions(command):
    delone.write("m.poly", meshed("data/plate.poly"))
    again = meshed("m.poly")
    assert delone.measure(again).size == pytest.approx(7.298, abs=1e-3)
    assert len(set(again.cell_attributes)) == 2
    # Bare arrays have no regions, and here their triangles run clockwise.
    delone.write("bare.poly", again.points, again.simplices[:, ::-1])
    assert delone.measure(meshed("bare.poly")).size == pytest.approx(7.298, abs=1e-3)
