"""Lines without heights follow the ground. SciPy says where that is."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import LinearNDInterpolator

import delone

GRID = np.indices((11, 5)).reshape(2, -1).T * 10.0
RIDGE = np.column_stack([GRID, 130 - 0.6 * abs(GRID[:, 0] - 50)])


def save(name, *geometries):
    """Each is a line, or the rings of a polygon."""
    shapes = [np.asarray(each, float) for each in geometries]
    kinds = {1: "Point", 2: "LineString", 3: "Polygon"}
    features = [{"geometry": {"type": kinds[it.ndim], "coordinates": it.tolist()}} for it in shapes]
    Path(name).write_text(json.dumps({"features": features}))
    return name


def along(line):
    line, shares = np.asarray(line, float)[:, :2], np.linspace(0.001, 0.999, 97)[:, None, None]
    return (line[:-1] + shares * np.diff(line, axis=0)).reshape(-1, 2)


def height(mesh, places):
    return delone.LinearNDInterpolator(mesh, mesh.z)(places)


def assert_on_ground(mesh, ground, *lines):
    mesh.verify()
    places = np.vstack([along(line) for line in lines])
    expected = ground(places)
    inside = ~np.isnan(expected)
    assert inside.any()
    assert_allclose(height(mesh, places[inside]), expected[inside], atol=1e-7)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_track_cuts_no_trench(command):
    delone.write("ridge.txt", RIDGE)
    save("track.json", [[5, 15], [95, 15]])
    for method in ["linear", "natural"]:
        grid = delone.raster(RIDGE, 10, breaklines="track.json", method=method)
        assert_allclose(grid.heights[2], 130 - 0.6 * abs(np.arange(5, 100, 10) - 50))
    line = "triangulate ridge.txt --constraints track.json --verify -o m.ply"
    report = json.loads(command(f"{line} --report -"))
    # It crosses nine lines of the grid, and eight diagonals between them.
    assert [report[key] for key in ["segments", "draped", "added"]] == [1, 2, 17]
    command("verify m.ply --constraints track.json")
    assert "budget of 5" in command(f"{line} --max-added-points 5", code=1, stream="stderr")


def test_a_file_may_mix_lines_with_and_without_heights():
    lines = save("mixed.json", [[12, 33, 1], [28, 33, 2]], [[62, 7], [68, 7]])
    mesh = delone.triangulate(RIDGE, breaklines=lines)
    assert_allclose(mesh.z[55:59], [1, 2, 122.8, 119.2])


def test_the_grid_covers_the_points_and_not_their_breaklines():
    line = save("long.json", [[-300, 25, 110], [400, 25, 110]])
    assert delone.raster(RIDGE, 10, breaklines=line).heights.shape == (4, 10)


@pytest.mark.parametrize("bounds", [{}, {"min_angle": 25}], ids=["bare", "refined"])
@pytest.mark.parametrize("seed", range(6))
def test_lines_that_cross_and_leave_the_hull_and_polygons(seed, bounds):
    rng = np.random.default_rng(seed)
    points = rng.random((60, 3))
    lines = [*(rng.random((4, 3, 2)) * 2 - 0.5), points[:5, :2], points[4::-1, :2]]
    ring = rng.random((3, 2))[[0, 1, 2, 0]]
    mesh = delone.triangulate(points, breaklines=save("lines.json", *lines, [ring]), **bounds)
    assert_on_ground(mesh, LinearNDInterpolator(points[:, :2], points[:, 2]), *lines, ring)
    assert np.isfinite(mesh.z).all()


@pytest.mark.parametrize("turn", [1, 0.1, np.exp(0.3j)], ids=["whole", "decimal", "turned"])
def test_lines_along_edges_and_through_vertices_make_no_slivers(turn):
    def moved(points):
        places = np.asarray(points)[:, :2] @ [1, 1j] * turn
        return np.column_stack([places.real, places.imag])

    lines = [[[0, 20], [100, 20]], [[5, 5], [35, 35]], [[65, 35], [95, 5]], [[20, 10], [80, 40]]]
    lines = [moved(line) for line in [*lines, [[44, -9], [58, 49]]]]
    points = np.column_stack([moved(RIDGE), RIDGE[:, 2]])
    mesh = delone.triangulate(points, breaklines=save("lines.json", *lines))

    def ground(places):
        at = places @ [1, 1j] / turn
        return np.where(abs(at.imag - 20) < 19.99, 130 - 0.6 * abs(at.real - 50), np.nan)

    assert_on_ground(mesh, ground, *lines)
    edges = np.diff(mesh.points[mesh.segments], axis=1)[:, 0]
    assert np.hypot(*edges.T).min() > 0.01


def test_a_line_that_ends_on_another_within_rounding_can_be_refined():
    lines = np.array([[[2, 8], [4, 11]], [[3, 6], [0, 12]]]) @ [1, 1j] * np.exp(0.3j)
    lines = np.stack([lines.real, lines.imag], axis=-1)
    with pytest.warns(UserWarning, match="only by rounding"):
        mesh = delone.triangulate(RIDGE - 10, breaklines=save("tee.json", *lines), min_angle=20)
    assert len(mesh.unresolved_cells) == 0
    assert mesh.min_angle >= 20


def test_a_line_climbs_over_those_that_have_heights():
    flat = [[0, 0, 0], [100, 0, 0], [100, 40, 0], [0, 40, 0], [50, 21, 9]]
    crests = [[[x, 1, 9], [x, 39, 9]] for x in (40, 60)]
    path = [[10, 12], [90, 17]]
    alone = delone.triangulate(flat, breaklines=save("crests.json", *crests))
    mesh = delone.triangulate(flat, breaklines=["crests.json", save("path.json", path)])
    assert_on_ground(mesh, lambda places: height(alone, places), path, *crests)
    assert_allclose(height(mesh, [[40, 13.875], [50, 14.5], [60, 15.125]]), 9)


def test_a_polygon_without_heights_bounds_the_points_of_its_own_file(rng):
    points = np.vstack([rng.random((40, 3)), [[-1, -1, 0], [2, -1, 1], [0.5, 3, 0]]])
    ring = [[0.1, 0.1], [0.9, 0.2], [0.7, 0.9], [0.1, 0.1]]
    for bounds in [{}, {"edge_length": 0.1}]:
        mesh = delone.triangulate(save("plot.json", [ring], *points), **bounds)
        mesh.verify()
        assert delone.measure(mesh).size == pytest.approx(0.29)
        ends = mesh.segments
        ground = LinearNDInterpolator(points[:, :2], points[:, 2])
        assert_allclose(mesh.z[ends].mean(axis=1), ground(mesh.points[ends].mean(axis=1)))


def test_the_ground_has_the_chosen_duplicates():
    points = np.vstack([RIDGE + np.array([0, 0, 50]), RIDGE])
    line = [[5, 15], [95, 12]]
    mesh = delone.triangulate(points, breaklines=save("line.json", line), duplicates="lowest")
    assert_on_ground(mesh, lambda places: 130 - 0.6 * abs(places[:, 0] - 50), line)


def test_without_a_surface_the_nearest_height_counts():
    lines = save("lines.json", [[0, 0, 1], [9, 0, 5]], [[1, 3], [8, 3]])
    assert delone.triangulate(lines).z.tolist() == [1, 5, 1, 5]


def test_a_flat_input_takes_the_heights_that_are_asked_for(command):
    shapes = [{"type": "LineString", "coordinates": [[x, -5], [x, 15]]} for x in (0, 5, 10)]
    contours = [
        {"geometry": shape, "properties": {"elev": z}}
        for shape, z in zip(shapes, [100, 110, 100], strict=True)
    ]
    Path("contours.json").write_text(json.dumps({"features": contours}))
    save("plot.json", [[[1, 1], [9, 1], [9, 9], [1, 9], [1, 1]]])
    line = "plot.json --constraints contours.json --z-from elev"
    command(f"triangulate {line} -o m.ply")
    x, _, z = delone.read("m.ply").points.T
    assert_allclose(z, 110 - 2 * abs(x - 5))
    report = json.loads(command(f"raster {line} --cell 2 --report -"))
    assert_allclose(report["grid"]["range"], [102, 110])
    with pytest.warns(UserWarning, match="heights of .* are left out"):
        delone.triangulate("plot.json", breaklines=delone.read("contours.json", z_from="elev"))
