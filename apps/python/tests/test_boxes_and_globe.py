"""Periodic boxes and the sphere, against SciPy and Shapely."""

import itertools
import pickle

import numpy as np
import pytest
import scipy.spatial
import shapely

import delone

RADIUS = 6_371_008.8


@pytest.mark.parametrize("ndim", [2, 3])
def test_periodic_cells_are_those_in_the_middle_of_many_copies(ndim):
    random = np.random.default_rng(ndim)
    vectors = np.eye(ndim) + np.tril(random.uniform(-0.3, 0.3, (ndim, ndim)), -1)
    points, box = random.random((60, ndim)) @ vectors, delone.Box(np.zeros(ndim), vectors)
    shifts = np.array(list(itertools.product([0, 1, -1], repeat=ndim)))
    theirs = scipy.spatial.Voronoi((points + (shifts @ vectors)[:, None]).reshape(-1, ndim))
    ours = pickle.loads(pickle.dumps(delone.voronoi(points, bounds=box)))
    for point, cell in enumerate(ours):
        hull = scipy.spatial.ConvexHull(theirs.vertices[theirs.regions[theirs.point_region[point]]])
        assert [cell.measure, cell.face_measures.sum()] == pytest.approx([hull.volume, hull.area])
        cones = hull.points[hull.simplices] - points[point]
        sizes = abs(np.linalg.det(cones))
        centroid = points[point] + sizes @ cones.sum(axis=1) / sizes.sum() / (ndim + 1)
        assert ours.centroids[point] == pytest.approx(centroid)
        ridges = theirs.ridge_points[(theirs.ridge_points == point).any(axis=1)].sum(axis=1) - point
        expected = {(other % 60, *shifts[other // 60]) for other in ridges}
        assert set(zip(cell.across, *cell.offsets.T, strict=True)) == expected
    mesh = delone.periodic(points, box)
    corners = mesh.points[mesh.simplices] + mesh.offsets @ mesh.vectors
    sizes = np.linalg.det(corners[:, 1:] - corners[:, :1])
    assert sizes.min() > 0
    assert sizes.sum() == pytest.approx([2, 6][ndim - 2])


def test_a_warm_crystal_has_twelve_large_faces(root):
    copper = root / "data/copper.lammpstrj"
    assert max(len(cell.neighbors) for cell in delone.voronoi(copper)) > 12
    cells = delone.voronoi(copper, min_face=0.1)
    assert {len(cell.neighbors) for cell in cells} == {12}
    assert cells.measures.sum() == pytest.approx(10.845**3)
    assert delone.voronoi(copper, periodic=False)[0].offsets is None


def test_lloyd_within_a_polygon_ends_at_the_centroids():
    ring = shapely.Point(0, 0).buffer(2).difference(shapely.Point(1, 0).buffer(0.5))
    cells = delone.voronoi(np.random.default_rng(1).random((12, 2)), clip=ring, lloyd=200)
    shapes = [shapely.geometry.shape(it["geometry"]) for it in cells.__geo_interface__["features"]]
    assert shapely.get_coordinates(shapely.centroid(shapes)) == pytest.approx(cells.centroids)
    assert cells.points == pytest.approx(cells.centroids, abs=0.01)
    shared = [shapes[0].intersection(shapes[other]).length for other in cells[0].across]
    assert cells[0].face_measures == pytest.approx(shared)


def test_cells_on_the_sphere_have_scipys_areas_and_tile_the_map():
    vectors = np.random.default_rng(1).normal(size=(2, 300, 3))
    vectors /= np.linalg.norm(vectors, axis=-1, keepdims=True)
    x, y, z = np.moveaxis(vectors, -1, 0)
    points, queries = np.degrees(np.stack([np.arctan2(y, x), np.arcsin(z)], axis=-1))
    cells, globe = delone.voronoi(points, sphere=True), delone.Globe(points)
    areas = scipy.spatial.SphericalVoronoi(vectors[0]).calculate_areas()
    assert cells.measures == pytest.approx(areas * RADIUS**2)
    shapes = [shapely.geometry.shape(it["geometry"]) for it in cells.__geo_interface__["features"]]
    assert shapely.is_valid(shapes).all()
    assert shapely.area(shapes).sum() == pytest.approx(360 * 180)
    nearest = pickle.loads(pickle.dumps(globe)).nearest(queries)
    assert (nearest == (vectors[1] @ vectors[0].T).argmax(axis=1)).all()
    assert shapely.dwithin(np.array(shapes)[nearest], shapely.points(queries), 0.01).all()
    assert globe.interpolate(vectors[0], queries) == pytest.approx(vectors[1], abs=0.05)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"periodic": True}, "there is no box"),
        ({"periodic": [True] * 3}, "2 of them"),
        ({"bounds": delone.Box([0, 0], [[1, 1], [2, 2]])}, "flat"),
        ({"sphere": True}, "point 1, at 0 91, is no longitude"),
        ({"sphere": True, "weights": [1, 2]}, "`weights` cannot go with `sphere`"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(ValueError, match=cause):
        delone.voronoi([[0, 0], [0, 91]], **options)
