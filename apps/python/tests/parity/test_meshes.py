"""The cells, reports and messages of `triangulate` and `tetrahedralize`."""

import json

import numpy as np
import pytest
from support import (
    assert_same_report,
    assert_spelled,
    delaunay,
    meshed,
    oriented_set,
    table,
)

import delone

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
    "triangulate frame.poly --edge-length 0.7": lambda: meshed("frame.poly", edge_length=0.7),
    "triangulate data/lakes.geojson --snap 30": lambda: delone.triangulate(
        "data/lakes.geojson", snap=30
    ),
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


def measures(mesh, name="area", **options):
    return dict(
        zip([name, "smallest_angle", "slivers"], delone.measure(mesh, **options), strict=True)
    )


REPORTS = {
    "triangulate data/terrain.csv --sliver-ratio 0.05": lambda: measures(
        delaunay("data/terrain.csv", 2), sliver_ratio=0.05
    ),
    "tetrahedralize data/scan.xyz --max-edge 9": lambda: measures(
        delaunay("data/scan.xyz", 3).shape(max_edge=9), "volume"
    ),
    "triangulate data/plate.poly": lambda: measures(delone.triangulate("data/plate.poly")),
    "triangulate table.csv --recentre": lambda: {
        "shift": delone.write("a.npy", delone.triangulate("table.csv"), recentre=True).tolist()
    },
    "triangulate data/plate.poly --predicates adaptive --stats": lambda: {
        "predicates": delone.triangulate(
            "data/plate.poly", kernel="adaptive", count_stages=True
        ).stage_counts
    },
}


@table(REPORTS)
def test_reports(command, line, job):
    assert_same_report(command, line, job)


REFUSALS = {
    "triangulate frame.poly --max-area 0.01 --max-added-points 9: --max-added-points sets: "
    "`max_added_points` sets": lambda: delone.triangulate(
        "frame.poly", max_area=0.01, max_added_points=9
    ),
    "triangulate table.csv --skip-lines 99: --skip-lines passes: `skip_lines` passes": lambda: (
        delone.read("table.csv", skip_lines=99)
    ),
    "triangulate table.csv --class 9: that --class names: that `classes` names": lambda: (
        delone.read("table.csv", classes=9)
    ),
}


@table(REFUSALS)
def test_each_spells_its_own_options(command, line, job):
    assert_spelled(command, line, job)


def test_a_readers_option_is_spelled_with_its_value(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("1,5\n2,7\n3,1\n")
    with pytest.warns(UserWarning, match='`decimal="point"` confirms'):
        delone.read(path)


def test_the_words_of_a_file_are_not_respelled(tmp_path):
    path = tmp_path / "a --class b.csv"
    path.write_text("x,y\n0,0\n1,a --from b\n")
    with pytest.raises(ValueError, match=r"a --class b\.csv.*`a --from b`"):
        delone.read(path)


def test_warnings_come_from_the_callers_line(command):
    line = "triangulate table.csv --constraints paths.geojson"
    with pytest.warns(UserWarning, match="wholly apart") as caught:
        delone.triangulate("table.csv", breaklines="paths.geojson")
    [warning] = caught
    assert command(line, stream="stderr") == f"warning: {warning.message}\n"
    assert warning.filename == __file__


def test_the_longest_edge_applies_before_an_automatic_alpha(command):
    assert len(delaunay("data/points.txt", 2).shape(alpha="auto", max_edge=0.08).simplices) == 1746


def test_lines_are_marked_by_their_feature(command):
    assert set(meshed("paths.geojson").segment_markers.tolist()) == {1, 3, 4}
