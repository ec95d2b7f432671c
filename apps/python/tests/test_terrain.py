"""Cuts, contours and light meshes, judged by Shapely and Matplotlib."""

import pickle

import geopandas
import numpy as np
import pytest
import shapely
from matplotlib.tri import LinearTriInterpolator, Triangulation
from shapely.geometry import shape

import delone

SITE = shapely.Point(5, 5).buffer(4).difference(shapely.box(4, 4, 5.5, 6))
PIT = shapely.box(1.5, 0, 2.25, 10)


def hills(count=400):
    x, y = np.random.default_rng(1).uniform(0, 10, (2, count))
    return np.column_stack([x, y, np.sin(x) * np.cos(y / 2)])


def shapes(result):
    return [shape(each["geometry"]) for each in result.__geo_interface__["features"]]


def heights(points, simplices, z, at):
    return LinearTriInterpolator(Triangulation(*points.T, simplices), z)(*at[:, :2].T)


def test_a_cut_mesh_covers_the_site_and_lies_on_the_ground():
    whole, cut = delone.triangulate(hills()), delone.triangulate(hills(), clip=SITE, erase=PIT)
    assert shape(cut.shape()).symmetric_difference(SITE - PIT).area < 1e-12
    assert sum(each.area for each in shapes(cut)) == pytest.approx((SITE - PIT).area, rel=1e-12)
    expected = heights(whole.points, whole.simplices, whole.z, cut.points)
    np.testing.assert_allclose(cut.z, expected, atol=1e-12)


def test_cut_cells_are_shapelys_intersections():
    points = hills(60)[:, :2]
    whole = delone.voronoi(points, bounds=[[0, 0], [10, 10]])
    cut = pickle.loads(pickle.dumps(delone.voronoi(points, clip=SITE, erase=[PIT])))
    frame = geopandas.GeoDataFrame.from_features(cut).set_index("site")
    assert frame.is_valid.all()
    assert any(len(cell.pieces) > 1 for cell in cut)
    for site, cell in enumerate(shapes(whole)):
        expected = cell & (SITE - PIT)
        assert cut.measures[site] == pytest.approx(expected.area, abs=1e-12)
        assert (
            frame.geometry.get(site, shapely.Polygon()).symmetric_difference(expected).area < 1e-12
        )


def test_contours_stay_apart_where_vertices_are_on_levels():
    x, y = np.indices((20, 20)).reshape(2, -1)
    points = np.column_stack([x, y, np.random.default_rng(2).integers(0, 4, 400)])
    lines, bands = shapes(delone.contour(points, 1)), shapes(delone.contour(points, 1, bands=True))
    assert len(lines) > 30
    assert all(line.is_simple for line in lines)
    assert shapely.STRtree(lines).query(lines, "intersects").shape[1] == len(lines)
    assert all(band.is_valid for band in bands)
    assert sum(band.area for band in bands) == pytest.approx(19**2, rel=1e-12)


def test_no_point_is_further_from_a_light_mesh_than_asked():
    points = hills(3000)
    light = delone.triangulate(points, simplify=0.05)
    errors = heights(light.points, light.simplices, light.z, points) - points[:, 2]
    assert errors.count() > 2990
    assert 0.04 < abs(errors).max() <= 0.05
    assert len(light.points) < 250
    assert (points[light.point_attributes["source"], :2] == light.points).all()


def test_a_frame_brings_its_columns_and_its_system():
    x, y, z = hills(50).T
    columns = {"height": z, "name": [f"well {k}" for k in range(50)]}
    frame = geopandas.GeoDataFrame(columns, geometry=shapely.points(x, y), crs=25832)
    mesh = delone.triangulate(delone.read(frame, z_from="height"), clip=SITE)
    sources = mesh.point_attributes["source"]
    assert mesh.crs == "EPSG:25832"
    assert mesh.point_texts["name"].tolist() == [f"well {k}" if k < 50 else None for k in sources]
    with pytest.raises(ValueError, match="nothing is reprojected"):
        delone.voronoi(frame, clip=geopandas.GeoSeries([SITE], crs=2154))
    nothing = geopandas.GeoSeries([])
    same = delone.triangulate(hills(), flatten=nothing, erase=nothing, clip=np.array([SITE]))
    assert shape(same.shape()).area == pytest.approx(SITE.area)
    with pytest.raises(ValueError, match="clip has no polygon"):
        delone.triangulate(hills(), clip=nothing)
    assert not hasattr(delone.Delaunay(hills(9)), "__geo_interface__")
