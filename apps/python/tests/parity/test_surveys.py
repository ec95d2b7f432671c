"""Tiles, sites, lakes, contours and light meshes."""

from support import assert_same_files, assert_same_report, assert_spelled, table

import delone

SITE = "--class 2 --clip data/site.geojson --erase data/lakes.geojson"
WATER = "--flatten data/water.geojson"
CUT = {"clip": "data/site.geojson", "erase": "data/lakes.geojson"}
LEVEL = {"flatten": "data/water.geojson"}


def tiles():
    return delone.read("data/tiles", classes=[2])


FILES = {
    f"raster data/tiles {SITE} {WATER} --returns last --cell 9 --float32: tif": lambda path: (
        delone.write(
            path,
            delone.raster("data/tiles", 9, classes=[2], returns="last", **CUT, **LEVEL),
            float32=True,
        )
    ),
    f"contour data/tiles {SITE} {WATER} --interval 10 --base 3 --simplify 1: geojson shp dxf svg": (
        lambda path: delone.write(
            path, delone.contour(tiles(), 10, base=3, simplify=1, **CUT, **LEVEL)
        )
    ),
    "contour data/tiles/00.las data/tiles/01.las --interval 25 --bands: geojson shp png": (
        lambda path: delone.write(
            path, delone.contour(["data/tiles/00.las", "data/tiles/01.las"], 25, bands=True)
        )
    ),
    f"voronoi data/tiles {SITE}: geojson shp vtu svg": lambda path: delone.write(
        path, delone.voronoi(tiles(), ndim=2, **CUT)
    ),
}


@table(FILES)
def test_files(command, line, job):
    assert_same_files(command, line, job)


def sizes():
    mesh = delone.triangulate(tiles(), simplify=2, **CUT, **LEVEL)
    return {"cells": len(mesh.simplices), "boundary_faces": int((mesh.neighbors < 0).sum())}


REPORTS = {f"triangulate data/tiles {SITE} {WATER} --simplify 2": sizes}


@table(REPORTS)
def test_reports(command, line, job):
    assert_same_report(command, line, job)


REFUSALS = {
    "contour table.csv --interval 1 --clip data/site.geojson: within --clip: within `clip`": (
        lambda: delone.contour("table.csv", 1, clip="data/site.geojson")
    ),
}


@table(REFUSALS)
def test_each_spells_its_own_options(command, line, job):
    assert_spelled(command, line, job)
