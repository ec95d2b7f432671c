"""`delone.spatial` and `delone.interpolate` against SciPy, whatever the order of the results."""

import copy
import pickle

import numpy as np
import pytest
import scipy.interpolate
import scipy.spatial
from numpy.testing import assert_allclose, assert_array_equal

import delone
from delone import interpolate, spatial


def as_set(rows):
    return {frozenset(row) for row in np.asarray(rows).tolist()}


def order(simplices):
    return np.lexsort(np.sort(simplices).T)


def both(name, *arguments, **options):
    return [getattr(module, name)(*arguments, **options) for module in (spatial, scipy.spatial)]


@pytest.mark.parametrize("options", [None, "QG7", "QG-7 Qt"])
def test_convex_hull(points, options):
    points[7] = 1.2
    ours, theirs = both("ConvexHull", points, qhull_options=options)
    a, b = order(ours.simplices), order(theirs.simplices)
    assert as_set(ours.simplices) == as_set(theirs.simplices)
    assert_allclose(ours.equations[a], theirs.equations[b], atol=1e-12)
    assert_allclose([ours.volume, ours.area], [theirs.volume, theirs.area])
    assert options is None or (ours.good[a] == theirs.good[b]).all()
    assert not (ours.simplices[ours.neighbors] == ours.simplices[..., None]).any()


def test_points_on_the_hull(ndim):
    ours, theirs = both("ConvexHull", np.argwhere(np.ones([3] * ndim)), qhull_options="Qc")
    assert set(ours.vertices) == set(theirs.vertices)
    assert set(ours.coplanar[:, 0]) == set(theirs.coplanar[:, 0])


@pytest.mark.parametrize("furthest", [False, True])
def test_delaunay(points, rng, furthest):
    ours, theirs = both("Delaunay", points[:200], furthest, True)
    kept = copy.copy(ours)
    ours.add_points(points[200:])
    ours, theirs = pickle.loads(pickle.dumps(ours)), scipy.spatial.Delaunay(points, furthest)
    assert kept.npoints == 200
    assert as_set(ours.simplices) == as_set(theirs.simplices)
    assert as_set(ours.convex_hull) == as_set(theirs.convex_hull)
    assert_array_equal(ours.vertex_neighbor_vertices[0], theirs.vertex_neighbor_vertices[0])
    assert_array_equal(ours.vertex_to_simplex < 0, theirs.vertex_to_simplex < 0)
    assert ours.plane_distance(points).max() < 1e-9
    queries = rng.random((200, ours.ndim))
    a, b = ours.find_simplex(queries), theirs.find_simplex(queries, bruteforce=True)
    assert_array_equal(a < 0, b < 0)
    assert_array_equal(np.sort(ours.simplices[a[a >= 0]]), np.sort(theirs.simplices[b[b >= 0]]))


@pytest.mark.parametrize("kind", ["nearest", "furthest", "lattice"])
def test_voronoi(points, ndim, kind):
    def places(diagram, corners):
        at = np.round(diagram.vertices, 4) + 0.0
        return {tuple(at[k]) if k >= 0 else None for k in corners}

    def summary(it):
        ridges = {frozenset(pair): places(it, ridge) for pair, ridge in it.ridge_dict.items()}
        regions = [places(it, it.regions[k]) if k >= 0 else set() for k in it.point_region]
        return len(it.vertices), ridges, regions

    sites = np.argwhere(np.ones([4] * ndim)) if kind == "lattice" else points[:60]
    ours, theirs = both("Voronoi", sites, kind == "furthest")
    assert summary(ours) == summary(theirs)
    for polygon in ours.regions[1:] if ndim == 2 else ours.ridge_vertices:
        if min(polygon, default=-1) >= 0:
            at = np.pad(ours.vertices[polygon], [(0, 0), (0, 3 - ndim)])
            turns = np.cross(at[1:-1] - at[0], at[2:] - at[0])
            assert (turns @ turns[0] > 0).all()


def test_spherical_voronoi(rng, ndim):
    sites = rng.normal(size=(200, ndim))
    sites = 2 * sites / np.linalg.norm(sites, axis=1, keepdims=True) + 1
    ours, theirs = both("SphericalVoronoi", sites, 2, [1] * ndim)
    expected = theirs.calculate_areas()
    if ndim == 2:
        # On a circle SciPy measures the arcs between the points, not its regions.
        ends = (theirs.vertices[theirs.regions] - 1) @ [1, 1j]
        expected = 2 * np.abs(np.angle(ends[:, 0] / ends[:, 1]))
    assert_allclose(ours.calculate_areas(), expected, atol=1e-9)


@pytest.mark.parametrize("name", ["Delaunay", "ConvexHull", "Voronoi"])
def test_refusals_and_joggling(name):
    kind, line = getattr(spatial, name), np.arange(12).reshape(6, 2)
    assert_array_equal(kind(line, qhull_options="QJ Pp").points, line)
    for sites, options in [(line, None), (line[:2], "QJ"), (np.eye(3, 2), "Qbk:0")]:
        with pytest.raises(spatial.QhullError):
            kind(sites, qhull_options=options)
    with pytest.raises(RuntimeError, match="incremental"):
        kind(np.eye(3, 2)).add_points([[2, 2]])


@pytest.mark.parametrize("method", ["nearest", "linear", "cubic"])
@pytest.mark.parametrize("shape", [(4,), (5,), (300,), (300, 2), (20_000, 2)], ids=str)
def test_griddata(rng, method, shape):
    sites, queries = rng.random(shape), rng.random((200, *shape[1:])) * 1.2 - 0.1
    values = np.exp(sites.reshape(len(sites), -1).sum(axis=1, keepdims=True) * [1, 3j])
    given = sites, values, queries, method, -7
    assert_allclose(interpolate.griddata(*given), scipy.interpolate.griddata(*given), atol=1e-6)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_cubics_at_any_scale(rng, scale):
    sites, values, queries = rng.random((50, 2)), rng.random(50), rng.random((50, 2))
    found = interpolate.griddata(sites * scale, values, queries * scale, "cubic")
    assert_allclose(found, interpolate.griddata(sites, values, queries, "cubic"), atol=1e-4)


@pytest.mark.parametrize(
    "kind",
    [
        interpolate.LinearNDInterpolator,
        interpolate.CloughTocher2DInterpolator,
        delone.LinearNDInterpolator,
        delone.NaturalNeighborInterpolator,
    ],
)
def test_extrapolation(rng, kind):
    sites, values, queries = rng.random((50, 2)), rng.random(50), rng.random((300, 2)) * 2 - 0.5
    values[0] = np.nan
    is_outside = scipy.spatial.Delaunay(sites).find_simplex(queries) < 0
    nearest = scipy.interpolate.griddata(sites, values, queries, "nearest")
    expected = np.where(is_outside, nearest, kind(sites, values)(queries))
    assert_array_equal(kind(sites, values, "nearest")(queries), expected)
    assert np.isnan(expected).mean() < 0.2


def test_values_can_change(points):
    linear = interpolate.LinearNDInterpolator(scipy.spatial.Delaunay(points), points[:, 0])
    linear.values[:, 0] = points[:, 1]
    assert_array_equal(linear(points), points[:, 1])
