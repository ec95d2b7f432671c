"""Near misses in constraints, and Voronoi cells that rounding would fold. GEOS is the judge."""

import json
import pickle
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
import shapely

import delone


def turned(points, angle):
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.asarray(points, dtype=float) @ [[cosine, sine], [-sine, cosine]]


def test_a_snapped_mesh_is_one_piece_and_keeps_its_joints():
    points = turned([[0, 0], [8, 0], [8, 1], [0, 1], [3, 1], [5, 1], [5, 6], [3, 6]], 0.43)
    tee = delone.Constraints(polygons=[[[0, 1, 2, 3]], [[4, 5, 6, 7]]])
    with pytest.warns(UserWarning, match=f"{float(points[4, 0])!r}.*`snap="):
        delone.triangulate(points, tee)
    mesh = delone.triangulate(points, tee, snap=1e-9)
    assert shapely.union_all(shapely.polygons(mesh.points[mesh.simplices])).geom_type == "Polygon"
    assert [list(ring) for ring in mesh.constraints.polygons[0]] == [[0, 1, 2, 5, 4, 3]]
    again = pickle.loads(pickle.dumps(mesh))
    again.verify()
    delone.verify(mesh.points, mesh.simplices, constraints=mesh.constraints)


def ring(count):
    angles = np.arange(count) * 2 * np.pi / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def honeycomb():
    i, j = np.indices((14, 14)).reshape(2, -1)
    centers = np.column_stack([i + j % 2 / 2, j * np.sqrt(0.75)])
    return np.vstack([centers, centers + np.array([0, 1 / np.sqrt(3)])])


SITES = {
    "ring": ring(36),
    "large ring": ring(3000),
    "two rings": np.vstack([ring(90), 2 * ring(90)]),
    "honeycomb": honeycomb(),
    "grid": np.indices((20, 20)).reshape(2, -1).T * 0.1,
    "ulps apart": np.vstack([ring(5), 0.5 + np.indices((4, 4)).reshape(2, -1).T * 2.0**-53]),
}


@pytest.mark.parametrize("name", SITES)
@pytest.mark.parametrize(("angle", "offset"), [(0, 0), (0.3, 0), (0.8, 17), (2, 5e6)])
def test_voronoi_polygons_are_valid_and_share_their_edges(name, angle, offset, tmp_path):
    diagram = delone.voronoi(turned(SITES[name], angle) + offset)
    delone.write(tmp_path / "cells.geojson", diagram)
    features = json.loads((tmp_path / "cells.geojson").read_text())["features"]
    cells = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    assert shapely.is_valid(cells).all()
    assert shapely.area(cells).sum() == pytest.approx(np.ptp(diagram.bounds, axis=0).prod())
    rings = [list(cell.exterior.coords) for cell in cells if not cell.is_empty]
    edges = Counter(edge for ring in rings for edge in pairwise(ring))
    for a, b in edges:
        is_on_box = any(a[k] == b[k] and a[k] in diagram.bounds[:, k] for k in range(2))
        assert edges[a, b] == 1
        assert is_on_box or edges[b, a] == 1
    for properties in (feature["properties"] for feature in features):
        assert properties["neighbors"] == diagram[properties["index"]].neighbors.tolist()
