"""What SciPy lacks, against exact rationals and plain geometry."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import delone

FRAME = np.array([[0, 0], [9, 0], [9, 9], [0, 9], [3, 3], [6, 3], [6, 6], [3, 6]])
SIDES = [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4]]


def determinant(rows):
    if not rows:
        return 1
    minors = ([row[:k] + row[k + 1 :] for row in rows[1:]] for k in range(len(rows)))
    return sum((-1) ** k * rows[0][k] * determinant(minor) for k, minor in enumerate(minors))


def exact_sign(points):
    *others, last = ([Fraction(x) for x in point] for point in points)
    rows = [[x - y for x, y in zip(point, last, strict=True)] for point in others]
    if len(rows) > len(last):
        rows = [[*row, sum(x * x for x in row)] for row in rows]
    return np.sign(determinant(rows))


def areas(mesh):
    corners = mesh.points[mesh.simplices]
    return np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2


@pytest.mark.parametrize(
    ("predicate", "count", "ndim"),
    [
        (delone.orient2d, 3, 2),
        (delone.incircle, 4, 2),
        (delone.orient3d, 4, 3),
        (delone.insphere, 5, 3),
    ],
)
def test_predicates_are_exact(predicate, count, ndim, rng):
    tuples = 0.1 * rng.integers(1, 4, (300, count, ndim))
    expected = np.array([exact_sign(points) for points in tuples.tolist()], np.int8)
    assert set(expected) == {-1, 0, 1}
    # Repeated until it takes several batches.
    many = np.broadcast_to(tuples, (250, *tuples.shape))
    signs = predicate(*np.moveaxis(many[..., :-1, :], 2, 0), tuples[:, -1])
    assert_array_equal(signs, np.tile(expected, (250, 1)), strict=True)
    assert predicate(*tuples[0]).shape == ()
    assert predicate(tuples[:0, 0], *tuples[0, 1:]).shape == (0,)


def test_stage_counts(points, ndim):
    plain = delone.Delaunay(points)
    counted = delone.Delaunay(points, kernel="adaptive", count_stages=True)
    assert plain.stage_counts is None
    assert np.array_equal(
        np.unique(np.sort(plain.simplices), axis=0), np.unique(np.sort(counted.simplices), axis=0)
    )
    stages = counted.stage_counts["incircle" if ndim == 2 else "insphere"]
    assert list(stages)[:4] == ["A", "B", "C", "D"]
    assert stages["A"] > 300


def test_shapes_keep_the_small_simplices(points):
    tri = delone.Delaunay(points)
    corners = points[tri.simplices]
    edges = corners[:, 1:] - corners[:, :1]
    centers = np.linalg.solve(2 * edges, (edges**2).sum(axis=2, keepdims=True))[..., 0]
    is_round = np.linalg.norm(centers, axis=1) <= 0.12
    is_short = np.linalg.norm(corners[:, None] - corners[:, :, None], axis=3).max((1, 2)) <= 0.2
    assert_array_equal(tri.shape(alpha=0.12).kept, is_round)
    shape = tri.shape(alpha=0.12, max_edge=0.2)
    assert_array_equal(shape.simplices, tri.simplices[is_round & is_short])
    assert len(shape.boundary) == (shape.neighbors < 0).sum() > 0
    auto = tri.shape(alpha="auto")
    assert len(np.unique(auto.simplices)) == 300
    assert_array_equal(auto.kept, tri.shape(alpha=auto.alpha).kept)
    assert tri.shape(alpha=0).simplices.shape == (0, tri.ndim + 1)


def test_a_shape_has_rings_around_its_holes():
    grid = [[x, y] for x in range(7) for y in range(7) if (x, y) != (3, 3)]
    [[outline, hole]] = delone.Delaunay(grid).shape(alpha=0.75).polygons
    assert (len(outline), len(hole)) == (24, 4)


def test_points_on_a_line_have_voronoi_cells():
    diagram = delone.voronoi([[1, 1], [3, 1], [3, 1], [7, 1]], bounds=[[0, 0], [8, 1]])
    assert diagram.measures.tolist() == [2, 3, 0, 3]
    assert [len(cell.polygon) for cell in diagram] == [4, 4, 0, 4]


def test_natural_neighbors_weigh_by_stolen_area(rng):
    points, query, box = rng.random((60, 2)), [0.5, 0.5], [[0, 0], [1, 1]]
    before = delone.voronoi(points, bounds=box).measures
    after = delone.voronoi([*points, query], bounds=box).measures
    shares = delone.NaturalNeighborInterpolator(points, np.eye(60))(*query)
    assert_allclose(shares, (before - after[:-1]) / after[-1], atol=1e-12)


def test_long_batches_keep_their_order(rng):
    queries = rng.random((1_100_000, 2))
    assert_allclose(delone.LinearNDInterpolator(FRAME, FRAME)(queries), queries, atol=1e-14)


def test_crossing_segments_are_held():
    cross = delone.Constraints(segments=[[0, 2], [1, 3]], segment_markers=[5, -6])
    mesh = delone.triangulate(FRAME[:4], cross, values=[0, 2, 4, 2])
    assert (mesh.input_count, mesh.points[4:].tolist(), mesh.values[4]) == (4, [[4.5, 4.5]], 2)
    assert sorted(mesh.segment_markers) == [-6, -6, 1, 1, 1, 1, 5, 5]
    assert mesh.repairs["crossings"] == 1
    assert mesh.cell_attributes is mesh.cell_features is None


@pytest.mark.parametrize(
    "frame",
    [
        delone.Constraints(boundaries=SIDES, holes=[[4, 5]]),
        delone.Constraints(polygons=[[range(4), range(4, 8)]]),
    ],
)
def test_refinement_meets_its_bounds_around_a_hole(frame):
    mesh = delone.triangulate(FRAME, frame, min_angle=30, max_area=0.5, values=FRAME)
    assert areas(mesh).sum() == pytest.approx(72)
    assert areas(mesh).max() <= 0.5 + 1e-12
    sides = np.diff(mesh.points[mesh.simplices[:, [0, 1, 2, 0, 1]]] @ [1, 1j])
    least = np.degrees(np.angle(-sides[:, :-1] / sides[:, 1:])).min()
    assert 30 <= mesh.min_angle == pytest.approx(least)
    assert_allclose(mesh.values, mesh.points, atol=1e-12)
    mesh.verify()
    delone.verify(mesh.points, mesh.simplices, constraints=frame)
    with pytest.raises(ValueError, match=r"cell|segment"):
        delone.verify(mesh.points, mesh.simplices[1:], constraints=frame)


def test_regions_have_attributes_and_limits():
    regions = [[1, 1, 7, np.inf], [4, 5, 8, 0.05]]
    mesh = delone.triangulate(FRAME, delone.Constraints(boundaries=SIDES, regions=regions))
    inner, outer = areas(mesh)[mesh.cell_attributes == 8], areas(mesh)[mesh.cell_attributes == 7]
    assert (inner.sum(), outer.sum()) == pytest.approx((9, 72))
    assert inner.max() <= 0.05 < outer.max()


def test_a_size_function_may_call_back_or_raise():
    size = delone.LinearNDInterpolator(FRAME, 0.4 + FRAME[:, 0] / 4)
    delone.set_threads(1)
    try:
        mesh = delone.triangulate(FRAME, size=size)
    finally:
        delone.set_threads(None)
    corners = mesh.points[mesh.simplices]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    assert (longest <= size(corners.mean(axis=1)) + 1e-12).all()
    with pytest.raises(ZeroDivisionError):
        delone.triangulate(FRAME, size=lambda x, y: x / 0)


@pytest.mark.parametrize("method", ["linear", "natural"])
def test_a_raster_samples_a_plane_where_its_transform_says(rng, method):
    points = np.vstack([FRAME, rng.random((50, 2)) * 9]) + np.array([100, 200])
    grid = delone.raster(np.column_stack([points, points @ [2, -3]]), 0.7, method=method)
    rows, columns = np.indices(grid.heights.shape) + 0.5
    a, b, c, d, e, f = grid.transform
    x, y = a * columns + b * rows + c, d * columns + e * rows + f
    is_inside = (x > 100) & (x < 109) & (y > 200) & (y < 209)
    assert e < 0 < is_inside.mean() < 1
    assert_allclose(grid.heights, np.where(is_inside, 2 * x - 3 * y, np.nan))
