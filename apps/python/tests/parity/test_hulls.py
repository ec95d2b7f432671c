"""`hull`."""

import pytest
import shapely
from support import assert_same_files, assert_same_report, table

import delone

FILES = {
    "hull data/terrain.csv: obj geojson shp poly npy svg": lambda path: delone.write(
        path, delone.hull("data/terrain.csv", ndim=2)
    ),
    "hull data/points.txt --concave 0.05: geojson ply": lambda path: delone.write(
        path, delone.hull("data/points.txt", concave=0.05)
    ),
    "hull data/scan.xyz --dim 3: stl vtu png": lambda path: delone.write(
        path, delone.hull("data/scan.xyz")
    ),
}


@table(FILES)
def test_files(command, line, job):
    assert_same_files(command, line, job)


def test_the_report_against_shapely(command):
    def by_shapely():
        outline = shapely.geometry.shape(delone.hull("data/points.txt", concave=0.03))
        assert outline.is_valid
        assert outline.covers(shapely.MultiPoint(delone.read("data/points.txt").points))
        return {"area": pytest.approx(outline.area), "perimeter": pytest.approx(outline.length)}

    assert_same_report(command, "hull data/points.txt --concave 0.03", by_shapely)


def test_refusals(command):
    assert "in the plane" in command("hull data/scan.xyz --dim 3 --concave 1", 2, "stderr")
    with pytest.raises(ValueError, match="on one line"):
        delone.hull([[0, 0], [1, 1], [2, 2]])
