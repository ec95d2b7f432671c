"""What comes with the points: heights in a property, withheld points, texts and degrees."""

import json
import pickle
import struct
from pathlib import Path

import pytest
from support import assert_same_files, table

import delone


@pytest.fixture(autouse=True)
def inputs(command):
    Path("codes.csv").write_text(
        "x,y,name,zip\n9,9,Far,1\n0,0,é,00501\n4,0,,00544\n0,3,<b>,01002\n"
    )
    rings = {100: [[0, 60], [9, 60], [9, 69], [0, 60]], 120: [[5, 61], [8, 61], [8, 65], [5, 61]]}
    features = [
        {"properties": {"elev": z}, "geometry": {"type": "LineString", "coordinates": ring}}
        for z, ring in rings.items()
    ]
    Path("lines.geojson").write_text(json.dumps({"features": features}))
    survey = bytearray(Path("data/survey.las").read_bytes())
    (start,) = struct.unpack_from("<I", survey, 96)
    survey[start + 15] |= 0x80 if survey[104] < 6 else 0x04
    Path("withheld.las").write_bytes(survey)


def write_texts(path, **options):
    mesh = delone.triangulate("codes.csv")
    delone.write(path, pickle.loads(pickle.dumps(mesh)).shape(max_edge=5), **options)


FILES = {
    "voronoi codes.csv --strings: geojson vtu": lambda path: delone.write(
        path, delone.voronoi("codes.csv"), strings=True
    ),
    "triangulate codes.csv --max-area 2: geojson": lambda path: delone.write(
        path, delone.triangulate("codes.csv", max_area=2), segments=False
    ),
    "triangulate codes.csv --max-edge 5 --drop-unused: geojson": lambda path: write_texts(
        path, drop_unused=True, segments=False
    ),
    "raster lines.geojson --z-from elev --cell 1: tif asc png": lambda path: delone.write(
        path, delone.raster(delone.read("lines.geojson", z_from="elev"), 1)
    ),
    "raster withheld.las --keep-withheld --cell 9: tif": lambda path: delone.write(
        path, delone.raster(delone.read("withheld.las", keep_withheld=True), 9)
    ),
}


@table(FILES)
@pytest.mark.filterwarnings("ignore:GeoJSON without")
def test_files(command, line, job):
    assert_same_files(command, line, job)


def test_texts_stay_with_their_points():
    write_texts("m.geojson", drop_unused=True, point_attributes={"tag": ["a", "b", None, "d"]})
    found = json.loads(Path("m.geojson").read_text())["features"][0]["properties"]
    rows = sorted(zip(*(found[name] for name in ["source", "name", "zip", "tag"]), strict=True))
    assert rows == [(1, "é", "00501", "b"), (2, None, "00544", None), (3, "<b>", "01002", "d")]
    assert delone.read("codes.csv").texts["zip"].tolist() == ["1", "00501", "00544", "01002"]


def test_withheld_points_are_counted():
    with pytest.warns(UserWarning, match="1 point.*withheld.*`keep_withheld`"):
        kept = delone.read("withheld.las").points
    assert kept.tolist() == delone.read("data/survey.las").points[1:].tolist()


@pytest.mark.parametrize("crs", [None, "4258"])
def test_degrees_get_a_warning(crs):
    source = delone.read("lines.geojson", z_from="elev", crs=crs)
    for job in [delone.triangulate, delone.voronoi, lambda points: delone.raster(points, 1)]:
        with pytest.warns(UserWarning, match="degrees, which distort"):
            job(source)


def test_a_line_without_heights_has_nan():
    lines = {"type": "MultiLineString", "coordinates": [[[0, 0, 5], [4, 0, 5]], [[0, 3], [4, 3]]]}
    Path("mixed.json").write_text(json.dumps(lines))
    assert str(delone.read("mixed.json").points[:, 2].tolist()) == "[5.0, 5.0, nan, nan]"
    with pytest.warns(UserWarning, match="2 of the points have no z"):
        assert delone.voronoi("mixed.json").points[:, 2].tolist() == [5, 5, 0, 0]
