"""`voronoi`."""

import json
from pathlib import Path

import pytest
from support import (
    assert_same_files,
    delaunay,
    table,
)

import delone

DIAGRAMS = {
    "voronoi data/points.txt": lambda: delone.voronoi(delaunay("data/points.txt", 2)),
    "voronoi twins.csv --clip 0,0,2,3": lambda: delone.voronoi(
        delaunay("twins.csv", 2), bounds=[[0, 0], [2, 3]]
    ),
    "voronoi table.csv --weights weight": lambda: delone.voronoi(
        delaunay("table.csv", 2, weights="weight")
    ),
    "voronoi table.csv --dim 3": lambda: delone.voronoi(delaunay("table.csv", 3)),
}


@table(DIAGRAMS)
def test_diagrams(command, line, job):
    report, ours = json.loads(command(f"{line} -o theirs.obj --report -")), job()
    assert ours.bounds.ravel().tolist() == report["clip"]
    assert ours.measures.sum() == pytest.approx(report.get("area", report.get("volume")))
    vertices, theirs = [], {}
    for kind, *words in map(str.split, Path("theirs.obj").read_text().splitlines()):
        if kind == "v":
            vertices.append([float(word) for word in words[: ours.vertices.shape[1]]])
        elif kind == "g":
            faces = theirs[int(words[0].removeprefix("cell_"))] = []
        elif kind == "f":
            faces.append([vertices[int(word) - 1] for word in words])
    assert theirs == {
        point: [ours.vertices[face].tolist() for face in cell.faces or [cell.polygon]]
        for point, cell in enumerate(ours)
        if len(cell.across)
    }


def write_cells(path, *arguments, writing=None, **options):
    delone.write(path, delone.voronoi(*arguments, **options), **(writing or {}))


FILES = {
    "voronoi table.csv --crs EPSG:2154: geojson vtu obj svg png": lambda path: write_cells(
        path, delone.read("table.csv", crs="EPSG:2154"), ndim=2
    ),
    "voronoi table.csv --dim 3 --weights weight --ascii: vtu obj svg png": lambda path: write_cells(
        path, delone.read("table.csv", weights="weight"), writing={"ascii": True}
    ),
    "voronoi data/points.txt --clip 0,0,0.5,1: geojson": lambda path: write_cells(
        path, delaunay("data/points.txt", 2), bounds=[[0, 0], [0.5, 1]]
    ),
}


@table(FILES)
def test_files(command, line, job):
    assert_same_files(command, line, job)
