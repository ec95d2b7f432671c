"""On points in general position, every result is SciPy's up to the order of simplices."""

from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate, spatial

import delone

ARRAYS = [
    "points",
    "simplices",
    "neighbors",
    "convex_hull",
    "coplanar",
    "vertex_to_simplex",
    "transform",
    "equations",
    "min_bound",
    "max_bound",
]


def names(simplices):
    return [frozenset(row) for row in simplices.tolist()]


def links(tri):
    name = [*names(tri.simplices), None]
    return {
        (name[cell], corner): name[tri.neighbors[cell, k]]
        for (cell, k), corner in np.ndenumerate(tri.simplices)
    }


def assert_same_mesh(ours, theirs):
    for name in ARRAYS:
        mine, other = getattr(ours, name), getattr(theirs, name)
        assert (type(mine), mine.dtype, mine.shape) == (np.ndarray, other.dtype, other.shape), name
    for name in ["ndim", "npoints", "nsimplex", "points", "min_bound", "max_bound"]:
        assert_array_equal(getattr(ours, name), getattr(theirs, name))
    assert links(ours) == links(theirs)
    assert set(names(ours.convex_hull)) == set(names(theirs.convex_hull))
    starts, neighbors = ours.vertex_neighbor_vertices
    their_starts, their_neighbors = theirs.vertex_neighbor_vertices
    assert_array_equal(starts, their_starts, strict=True)
    ordered = [np.sort(part) for part in np.split(their_neighbors, starts[1:-1])]
    assert_array_equal(neighbors, np.concatenate(ordered), strict=True)
    corners = ours.points[ours.simplices[ours.vertex_to_simplex]]
    assert (corners == ours.points[:, None]).all(axis=2).any(axis=1).all()


def test_the_mesh_is_scipys(points):
    tri = delone.Delaunay(points)
    assert_same_mesh(tri, spatial.Delaunay(points))
    corners = points[tri.simplices]
    assert (np.linalg.det(corners[:, 1:] - corners[:, :1]) > 0).all()


def test_duplicates_are_coplanar(points):
    points = np.vstack([points, points[[7, 3, 7]]])
    tri = delone.Delaunay(points)
    assert tri.coplanar[:, [0, 2]].tolist() == [[300, 7], [301, 3], [302, 7]]
    assert spatial.Delaunay(points).coplanar.shape == tri.coplanar.shape
    for point, simplex, vertex in tri.coplanar:
        assert vertex in tri.simplices[simplex]
        assert tri.vertex_to_simplex[point] == simplex


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_transform_is_scipys_for_the_same_corners(points, scale):
    tri, theirs = delone.Delaunay(points * scale), spatial.Delaunay(points)
    theirs.simplices = tri.simplices.copy()
    assert_allclose(tri.transform[:, :-1] * scale, theirs.transform[:, :-1], rtol=1e-7)
    assert_array_equal(tri.transform[:, -1], theirs.transform[:, -1] * scale)


def test_transform_of_a_sliver_is_finite_and_right():
    tri = delone.Delaunay([[0, 0], [1, 1], [0.5, 0.5 + 1e-15]])
    exact = np.vectorize(Fraction, otypes=[object])
    corners, rows = exact(tri.points[tri.simplices[0]]), exact(tri.transform[0])
    (a, c), (b, d) = corners[:2] - corners[2]
    inverse = np.array([[d, -b], [-c, a]]) / (a * d - b * c)
    assert_allclose(rows[:2].astype(float), inverse.astype(float), rtol=1e-14)


def test_the_rim_of_a_turned_grid_has_the_values_of_its_own_points():
    def turned(x, y):
        return np.column_stack([x - y, x + y]) * np.sqrt(0.5)

    x, y = np.indices((12, 12), dtype=float).reshape(2, -1)
    along = np.arange(0, 11, 0.25)
    queries = np.vstack([turned(along, 0 * along), turned(along, 0 * along + 11)])
    wanted = np.tile(np.interp(along, np.arange(12), np.sin(np.arange(12))), 2)
    tri = delone.Delaunay(turned(x, y))
    assert (tri.find_simplex(queries) < 0).any()
    assert np.isfinite(tri.transform).all()
    for kind in delone.LinearNDInterpolator, delone.NaturalNeighborInterpolator:
        assert_allclose(kind(tri, np.sin(x))(queries), wanted, atol=1e-12)
        both = kind(tri, np.sin(x) * (1 + 2j), fill_value=3 + 4j)
        assert_allclose(both(queries), wanted * (1 + 2j), atol=1e-12)
        assert both(-9, 0) == 3 + 4j


def test_equations_are_scipys_without_its_scaling(points):
    ours, theirs = delone.Delaunay(points), spatial.Delaunay(points, qhull_options="Qc Qz")
    planes = dict(zip(names(theirs.simplices), theirs.equations, strict=True))
    assert_allclose(ours.equations, [planes[name] for name in names(ours.simplices)], atol=1e-9)


@pytest.mark.parametrize("shape", [(), (0,), (500,), (4, 5)])
def test_find_simplex(points, ndim, rng, shape):
    queries = rng.uniform(-0.1, 1.1, (*shape, ndim))
    ours, theirs = delone.Delaunay(points), spatial.Delaunay(points)
    found, expected = ours.find_simplex(queries), theirs.find_simplex(queries)
    assert (type(found), found.dtype, found.shape) == (np.ndarray, np.int32, expected.shape)
    assert_array_equal(found < 0, expected < 0)
    assert names(ours.simplices[found[found >= 0]]) == names(theirs.simplices[expected[found >= 0]])


def test_find_simplex_is_exact_unless_given_a_tolerance(ndim):
    corners = np.vstack([np.zeros(ndim), np.eye(ndim)])
    queries = np.full((5, ndim), 0.2)
    queries[:, 0] = [0, -1e-300, -0.009, -0.011, np.nan]
    ours, theirs = delone.Delaunay(corners), spatial.Delaunay(corners)
    assert ours.find_simplex(queries).tolist() == [0, -1, -1, -1, -1]
    assert ours.find_simplex(queries, tol=0.01).tolist() == [0, 0, 0, -1, -1]
    assert_array_equal(
        ours.find_simplex(queries, True, 0.01), theirs.find_simplex(queries, True, 0.01)
    )


@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize("count", [0, 1, 5, 200])
def test_add_points(points, ndim, rng, count, restart):
    tri = delone.Delaunay(points, incremental=True)
    assert_same_mesh(tri, spatial.Delaunay(points))
    more = rng.uniform(-0.5, 1.5, (count, ndim))
    tri.add_points(more, restart)
    assert_same_mesh(tri, spatial.Delaunay(np.vstack([points, more])))


def test_add_points_needs_an_open_triangulation(points):
    closed = delone.Delaunay(points, incremental=True)
    closed.close()
    for tri in [closed, delone.Delaunay(points), spatial.Delaunay(points)]:
        with pytest.raises(RuntimeError, match="incremental"):
            tri.add_points(points)


def test_survey_points_are_all_kept(root):
    points = np.loadtxt(root / "crates/delaunay/tests/main/inputs/25d_utm_lidar.txt")[:, :2]
    tri = delone.Delaunay(points)
    assert len(np.unique(tri.simplices)) == 2000
    delone.verify(points, tri.simplices)


def test_matplotlib_takes_the_result(rng):
    tri = delone.Delaunay(rng.random((50, 2)))
    edges, _ = Figure().subplots().triplot(*tri.points.T, tri.simplices)
    assert np.isnan(edges.get_xdata()).sum() == len(tri.vertex_neighbor_vertices[1]) // 2
    queries = rng.random((100, 2))
    finder = Triangulation(*tri.points.T, tri.simplices).get_trifinder()
    assert_array_equal(finder(*queries.T), tri.find_simplex(queries))
    assert spatial.delaunay_plot_2d(tri, Figure().subplots()).axes[0].lines


@pytest.mark.parametrize("rescale", [False, True])
@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("value_shape", [(), (2, 3)])
def test_linear_interpolation(points, ndim, rng, value_shape, kind, rescale):
    points = points * np.arange(1, ndim + 1)
    values = rng.random((300, *value_shape)) * (1 + 2j if kind is complex else 1)
    fill = 7 - 1j if kind is complex else np.nan
    ours = delone.LinearNDInterpolator(tuple(points.T), values, fill, rescale)
    theirs = interpolate.LinearNDInterpolator(tuple(points.T), values, fill, rescale)
    queries = rng.uniform(-0.1, 1.1, (60, ndim))
    grid = np.meshgrid(*queries[:5].T, sparse=True)
    calls = [[queries], [queries[0]], [queries[:0]], [queries.reshape(6, 10, ndim)]]
    for call in [*calls, queries[0], grid, [tuple(grid)]]:
        assert_allclose(ours(*call), theirs(*call), rtol=1e-10, strict=True)
    assert_array_equal(ours(points), values)


def test_nearest(points, ndim, rng):
    queries = rng.uniform(-1, 2, (20, 10, ndim))
    expected = spatial.KDTree(points).query(queries)[1]
    assert_array_equal(delone.Delaunay(points).nearest(queries), expected)


def test_voronoi_cells(points, ndim):
    box = np.array([[0.0] * ndim, [1.0] * ndim])
    diagram, theirs = delone.voronoi(points, bounds=box), spatial.Voronoi(points)
    assert diagram.measures.sum() == pytest.approx(1)
    assert_array_equal(diagram.bounds, box)
    inner = [(point, cell) for point, cell in enumerate(diagram) if (cell.across >= 0).all()]
    assert len(inner) > 50
    for point, cell in inner:
        corners = theirs.vertices[theirs.regions[theirs.point_region[point]]]
        used = np.unique(np.concatenate([cell.polygon, *cell.faces]))
        assert_allclose(np.sort(diagram.vertices[used], axis=0), np.sort(corners, axis=0))
        assert cell.measure == pytest.approx(spatial.ConvexHull(corners).volume)
        ridges = theirs.ridge_points[(theirs.ridge_points == point).any(axis=1)]
        assert set(cell.neighbors) == set(ridges.flat) - {point}
    assert_array_equal(diagram[-1].across, diagram[299].across)


def test_weights_give_the_lower_hull_of_the_lifted_points(points, rng):
    weights = rng.random(300) * 0.05
    tri = delone.Delaunay(points, weights=weights)
    hull = spatial.ConvexHull(np.column_stack([points, (points**2).sum(axis=1) - weights]))
    planes = zip(names(hull.simplices), hull.equations, strict=True)
    lower = {name: plane for name, plane in planes if plane[-2] < 0}
    assert set(names(tri.simplices)) == set(lower)
    assert_allclose(tri.equations, [lower[name] for name in names(tri.simplices)], atol=1e-9)
    assert len(tri.hidden) > 0
    assert_array_equal(tri.hidden, np.setdiff1d(np.arange(300), tri.simplices))
    assert_array_equal(np.flatnonzero(tri.vertex_to_simplex < 0), tri.hidden)
    assert_array_equal(np.flatnonzero(delone.voronoi(tri).measures[tri.hidden]), [])
    delone.verify(points, tri.simplices, weights=weights)
    with pytest.raises(ValueError, match=r"not Delaunay|left out"):
        delone.verify(points, tri.simplices)


@pytest.mark.parametrize("kind", [delone.LinearNDInterpolator, delone.NaturalNeighborInterpolator])
@pytest.mark.parametrize("offset", [1e4, [5e5, 5e6]])
def test_rescaling_keeps_the_rim_of_a_rounded_grid(kind, offset):
    turn = np.array([[np.cos(0.5), np.sin(0.5)], [-np.sin(0.5), np.cos(0.5)]])
    grid, values = np.indices((12, 12)).reshape(2, -1).T, np.random.default_rng(0).random(144)
    rim = np.array([[k + 0.5, side] for k in range(11) for side in (0, 11)])
    rim = np.vstack([rim, rim[:, ::-1]])
    found = kind(grid @ turn + offset, values, rescale=True)(rim @ turn + offset)
    assert_allclose(found, delone.LinearNDInterpolator(grid, values)(rim), atol=1e-6)


@pytest.mark.parametrize(
    "build", [delone.Delaunay, lambda points: delone.triangulate(points, min_angle=20)]
)
def test_find_simplex_answers_one_point_as_it_does_many(build):
    sites = np.mgrid[:9, :9].reshape(2, -1).T.astype(float)
    queries = np.vstack([np.mgrid[-1:9:0.5, -1:9:0.5].reshape(2, -1).T, [np.nan, 1]])
    tri = build(sites)
    singles = [tri.find_simplex(query) for query in queries]
    assert singles == tri.find_simplex(queries).tolist()
    assert singles[0].shape == ()
    assert min(singles) == -1 < max(singles)
