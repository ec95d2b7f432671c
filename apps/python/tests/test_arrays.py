"""Any array goes in, views come out, bad input is refused, and objects pickle."""

import copy
import gc
import pickle
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_array_equal, assert_equal

import delone

TRIANGLE = [[0, 0], [1, 0], [0, 1]]


def misaligned(array):
    moved = np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)
    assert not moved.flags.aligned
    return moved


LAYOUTS = {
    "float32": lambda a: a.astype(np.float32),
    "int64": lambda a: a.astype(np.int64),
    "uint16": lambda a: a.astype(np.uint16),
    "big-endian": lambda a: a.astype(a.dtype.newbyteorder(">")),
    "list": lambda a: a.tolist(),
    "fractions": np.frompyfunc(Fraction, 1, 1),
    "fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "read-only": lambda a: np.broadcast_to(a, a.shape),
    "misaligned": misaligned,
    "unmasked": np.ma.array,
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_any_layout_gives_the_same_results(layout, points, ndim, tmp_path):
    points = np.floor(points * 1000)

    def results(given):
        sites, values = given(points), given(points[:, 0].copy())
        tri = delone.Delaunay(sites, incremental=True, weights=values)
        tri.add_points(given(points[:5] + 1), weights=given(points[:5, 0].copy()))
        plain = delone.Delaunay(sites)
        delone.verify(sites, given(plain.simplices))
        delone.write(
            tmp_path / "a.vtu", sites, given(plain.simplices), point_attributes={"v": values}
        )
        back = delone.read_mesh(tmp_path / "a.vtu")
        side = delone.orient2d if ndim == 2 else delone.orient3d
        edges = delone.Constraints(segments=given(np.array([[0, 1], [2, 3]], np.int32)))
        return [
            [tri.points, tri.simplices, tri.find_simplex(sites), tri.nearest(sites)],
            [back.points, back.simplices, back.attributes["v"]],
            delone.LinearNDInterpolator(sites, sites)(given(points + 1)),
            delone.voronoi(sites, bounds=given(np.sort(points[:2], axis=0))).measures,
            side(sites, *points[:ndim]),
            delone.triangulate(given(points[:, :2].copy()), edges, values=values).values,
        ]

    assert_equal(results(layout), results(np.array))


def test_arrays_are_views_that_outlive_edits_and_their_owner(points, ndim, rng):
    tri = delone.Delaunay(points, incremental=True)
    for name in ["points", "simplices", "neighbors", "convex_hull", "vertex_to_simplex"]:
        view = getattr(tri, name)
        delattr(tri, name)
        assert np.shares_memory(view, getattr(tri, name))
        with pytest.raises(ValueError, match="WRITEABLE"):
            view.flags.writeable = True
    views = [tri.points, tri.simplices, tri.neighbors, tri.convex_hull, tri.vertex_to_simplex]
    saved = copy.deepcopy(views)
    points[:] = 0
    for count in [1, 10, 20_000]:
        tri.add_points(rng.random((count, ndim)))
    assert tri.npoints == 20_311
    tri.verify()
    del tri
    gc.collect()
    assert_equal(views, saved)


def test_copies_and_interpolators_do_not_see_later_points(points):
    tri = delone.Delaunay(points[:200], incremental=True)
    twin, linear = copy.copy(tri), delone.LinearNDInterpolator(tri, points[:200, 0] ** 2)
    before = linear(points)
    tri.add_points(points[200:])
    assert (twin.npoints, tri.npoints) == (200, 300)
    assert_array_equal(linear(points), before)
    linear.values = 2 * linear.values
    assert_array_equal(linear(points), 2 * before)


def test_a_refused_batch_changes_nothing(points, ndim):
    tri = delone.Delaunay(points, incremental=True)
    before = tri.simplices.copy()
    with pytest.raises(ValueError, match="point 1 has a coordinate that is not finite"):
        tri.add_points([[0.5] * ndim, [np.inf] * ndim])
    with pytest.raises(ValueError, match=rf"\(n, {ndim}\)"):
        tri.add_points([[0.5] * (5 - ndim)])
    assert_array_equal(tri.simplices, before)


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_objects_pickle(points, rng, root, protocol):
    def twin(subject):
        return pickle.loads(pickle.dumps(subject, protocol))

    weights = rng.random(295) / 100
    tri = delone.Delaunay(points[:295], incremental=True, weights=weights, count_stages=True)
    tri.add_points(points[295:])
    for name in ["points", "weights", "simplices", "neighbors", "hidden", "stage_counts"]:
        assert_equal(getattr(twin(tri), name), getattr(tri, name))
    assert_array_equal(twin(tri).find_simplex(points * 0.9), tri.find_simplex(points * 0.9))
    twin(tri).add_points(points[:1] / 2)
    natural = delone.NaturalNeighborInterpolator(points[:, :2], points * 1j, rescale=True)
    assert_array_equal(twin(natural)(points[:, :2] / 2), natural(points[:, :2] / 2))
    mesh = delone.triangulate(points[:, :2], delone.Constraints(segments=[[0, 1]]))
    twin(mesh).verify()
    diagram = delone.voronoi(tri)
    for plain in [
        tri.shape(alpha=0.2),
        diagram,
        diagram[0],
        delone.raster(root / "data/terrain.csv", 50),
        delone.read(root / "data/terrain.csv"),
    ]:
        assert_equal(vars(twin(plain)), vars(plain))


def test_assigned_simplices_survive_a_pickle(points):
    tri = delone.Delaunay(points)
    tri.simplices = tri.simplices[::2]
    assert_array_equal(pickle.loads(pickle.dumps(tri)).simplices, tri.simplices)


def constrained(**constraints):
    return delone.triangulate(TRIANGLE, delone.Constraints(**constraints))


REFUSALS = [
    (lambda: delone.Delaunay([]), "no points"),
    (lambda: delone.Delaunay(np.empty((0, 3))), "no points"),
    (lambda: delone.Delaunay([[1, 1]] * 5), "all points are equal"),
    (lambda: delone.Delaunay([[0, 0], [1, 1], [2, 2]]), "one line"),
    (lambda: delone.Delaunay(np.eye(3)), "one plane"),
    (lambda: delone.Delaunay(np.eye(5)), "only 2D and 3D"),
    (lambda: delone.Delaunay(np.ones((2, 9))), "transpose"),
    (lambda: delone.Delaunay([1, 2, 3]), r"shape \(n, 2\) or \(n, 3\)"),
    (lambda: delone.Delaunay(None), "real numbers"),
    (lambda: delone.Delaunay([[0, 0], [1]]), "not an array"),
    (lambda: delone.Delaunay([["0", "0"]]), "real numbers"),
    (lambda: delone.Delaunay(np.array(TRIANGLE) * 1j), "real numbers"),
    (lambda: delone.Delaunay([*TRIANGLE, [10**400, 0]]), "too large"),
    (lambda: delone.Delaunay([*TRIANGLE, [np.nan, 0]]), "point 3 .* not finite"),
    (lambda: delone.Delaunay(np.ma.masked_equal(TRIANGLE, 1)), "masked"),
    (lambda: delone.Delaunay(TRIANGLE, furthest_site=True), "furthest_site"),
    (lambda: delone.Delaunay(TRIANGLE, qhull_options="QJ"), "Qhull"),
    (lambda: delone.Delaunay(TRIANGLE, weights=[1]), r"weights must have shape \(3,\)"),
    (lambda: delone.Delaunay(TRIANGLE, weights=[0, np.inf, 0]), "weight of point 1"),
    (lambda: delone.Delaunay(TRIANGLE, kernel="best"), "no kernel"),
    (lambda: delone.Delaunay(TRIANGLE, kernel="naive"), "not exact"),
    (lambda: delone.Delaunay(TRIANGLE, memory_limit=-1), "memory_limit"),
    (lambda: delone.Delaunay(TRIANGLE).find_simplex([1, 2, 3]), "xi must have shape"),
    (lambda: delone.Delaunay(TRIANGLE).shape(alpha=np.nan), "alpha"),
    (lambda: delone.Delaunay(TRIANGLE).shape(alpha="best"), "auto"),
    (lambda: delone.Delaunay(TRIANGLE).shape(max_edge=[1, 2]), "one number"),
    (lambda: delone.voronoi(TRIANGLE, bounds=[0, 0, 1, 1]), "two corners"),
    (lambda: delone.voronoi(TRIANGLE, bounds=[[0, 0], [0, 1]]), "clip box"),
    (lambda: delone.LinearNDInterpolator(TRIANGLE, [1, 2]), "values must have shape"),
    (lambda: delone.LinearNDInterpolator(TRIANGLE, [1, 2, 3], 1j), "fill_value"),
    (lambda: delone.LinearNDInterpolator(TRIANGLE, [1, 2, 3])(0, 0, 0), "xi must have shape"),
    (lambda: delone.LinearNDInterpolator(TRIANGLE, [1, 2, 3])(), "xi is missing"),
    (lambda: delone.NaturalNeighborInterpolator(np.eye(4, 3), [1] * 4), "2D"),
    (lambda: delone.orient2d([0, 0], [1, 0], [np.nan, 0]), "c has a coordinate"),
    (lambda: delone.orient2d(TRIANGLE, TRIANGLE[:2], [0, 0]), "broadcast"),
    (lambda: delone.verify(TRIANGLE, [[0, 1, 3]]), "point 3, which does not exist"),
    (lambda: delone.verify(TRIANGLE, [[0, 1, -1]]), "holds -1"),
    (lambda: delone.verify(TRIANGLE, [[0, 1, 2**32 + 2]]), "outside the range"),
    (lambda: delone.verify(TRIANGLE, [[0, 1, 2.5]]), "whole numbers"),
    (lambda: constrained(segments=[[0, 3]]), "names point 3"),
    (lambda: constrained(segments=[[0, 1]], segment_markers=[1, 2]), "segment_markers"),
    (lambda: constrained(segments=[[0, 1]], holes=[[0, 0]]), "holes need boundaries"),
    (lambda: constrained(boundaries=[[0, 1]]), "enclose no area"),
    (lambda: constrained(polygons=[[0, 1, 2]]), "list of rings"),
    (lambda: constrained(domain="all"), "no domain"),
    (lambda: delone.triangulate(TRIANGLE, [[0, 1]]), "delone.Constraints"),
    (lambda: delone.triangulate(TRIANGLE, min_angle=60), "cannot be had"),
    (lambda: delone.triangulate(TRIANGLE, max_area=0), "must be positive"),
    (lambda: delone.triangulate(TRIANGLE, max_area=1e-4, max_added_points=9), "budget"),
    (lambda: delone.triangulate(TRIANGLE, size=lambda x, y: -1), "must be positive"),
    (lambda: delone.triangulate(TRIANGLE, duplicates="last"), "no rule for duplicates"),
    (lambda: delone.triangulate(TRIANGLE, keep_holes=True), "goes with convex_hull"),
    (lambda: delone.triangulate(TRIANGLE, breaklines=[[0, 1]]), "path or what `read` returns"),
    (lambda: delone.triangulate(TRIANGLE).shape(sliver_ratio=0), "`sliver_ratio` must be"),
    (lambda: delone.raster(TRIANGLE, 1), "three coordinates"),
    (lambda: delone.raster(np.empty((0, 3)), 1), "there are no points"),
    (lambda: delone.raster(np.eye(3), np.nan), "`cell` must be a positive"),
    (lambda: delone.raster(np.eye(3), 1, method="cubic"), "no method"),
    (lambda: delone.raster(np.eye(3), 1, bounds=[1, 1, 0, 2]), "`bounds` needs its lowest"),
    (lambda: delone.raster(np.eye(3), 1, bounds=[0, 0, np.inf, 1]), "finite extent"),
    (lambda: delone.raster([*np.eye(3), [np.inf, 0, 0]], 1), "point 3 has a coordinate"),
    (lambda: delone.voronoi(TRIANGLE, ndim=3), r"shape \(n, 3\)"),
    (lambda: delone.write("a.ply", delone.voronoi(TRIANGLE)), "not written for Voronoi"),
    (lambda: delone.write("a.obj", delone.voronoi(TRIANGLE), recentre=True), "for meshes"),
    (lambda: delone.write("a.obj", TRIANGLE, boundary=True), "boundary needs"),
    (lambda: delone.write("a.poly", TRIANGLE, [[0, 1, 7]]), "vertex 7"),
    (lambda: delone.verify(TRIANGLE), "simplices are missing"),
    (lambda: delone.generate("blob", 5), "tilted-lattice"),
    (lambda: delone.experiment("none"), "devillers-pion"),
    (lambda: delone.set_threads(0), "from 1"),
]


@pytest.mark.parametrize(("call", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_memory_limit_raises_memory_error(rng):
    with pytest.raises(MemoryError, match="memory limit"):
        delone.Delaunay(rng.random((50_000, 3)), memory_limit=1 << 20)
