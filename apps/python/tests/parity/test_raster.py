"""`raster`."""

import json
from pathlib import Path

from support import assert_same_files, assert_same_report, assert_spelled, ground, table

import delone


def write_grid(path, *arguments, **options):
    delone.write(path, delone.raster(*arguments, **options))


FILES = {
    "raster data/survey.las --class 2 --cell 9: tif asc png": lambda path: write_grid(
        path, ground(), 9
    ),
    "raster data/survey.las --class 2 --cell 9 --constraints data/roads.geojson --method natural "
    "--max-edge 80 --verify: tif": lambda path: write_grid(
        path,
        ground(),
        9,
        breaklines="data/roads.geojson",
        method="natural",
        max_edge=80,
        verify=True,
    ),
    "raster twins.csv --cell 0.3 --clip 0,0,2.1,3 --duplicates lowest --crs 2154: tif asc": (
        lambda path: write_grid(
            path, "twins.csv", 0.3, bounds=[0, 0, 2.1, 3], duplicates="lowest", crs="2154"
        )
    ),
    "raster data/terrain.csv --cell 20 --alpha auto --trim-slivers --sliver-ratio 0.2: asc": (
        lambda path: write_grid(
            path, "data/terrain.csv", 20, alpha="auto", trim_slivers=True, sliver_ratio=0.2
        )
    ),
    "raster contours.geojson --cell 1 --z-from elev: tif": lambda path: write_grid(
        path, delone.read("contours.geojson", z_from="elev"), 1
    ),
    "raster table.csv --cell 1 --weights weight: tif": lambda path: write_grid(
        path, delone.read("table.csv", weights="weight"), 1
    ),
}


@table(FILES)
def test_files(command, line, job):
    lines = [{"type": "LineString", "coordinates": [[0, y], [9, y + 1]]} for y in (0, 4, 7)]
    features = [{"geometry": it, "properties": {"elev": k**2}} for k, it in enumerate(lines)]
    Path("contours.geojson").write_text(json.dumps({"features": features}))
    assert_same_files(command, line, job)


def untimed(report):
    return {key: value for key, value in report.items() if key != "seconds"}


REPORTS = {
    "raster twins.csv --cell 0.5 --predicates exact --stats --constraints paths.geojson": lambda: (
        untimed(
            delone.raster(
                "twins.csv", 0.5, kernel="exact", count_stages=True, breaklines="paths.geojson"
            ).report
        )
    ),
}


@table(REPORTS)
def test_reports(command, line, job):
    assert_same_report(command, line, job)


REFUSALS = {
    'raster table.csv --cell 1 --alpha 0: --alpha auto keeps: `alpha="auto"` keeps': lambda: (
        delone.raster("table.csv", 1, alpha=0)
    ),
    "raster table.csv --cell 1e-5: and --clip cuts: and `bounds` cuts": lambda: delone.raster(
        "table.csv", 1e-5
    ),
    "raster data/terrain.csv --cell 0.5 --memory-limit 16M: ; --memory-limit sets: "
    "; `memory_limit` sets": lambda: delone.raster("data/terrain.csv", 0.5, memory_limit=16 << 20),
}


@table(REFUSALS)
def test_each_spells_its_own_options(command, line, job):
    assert_spelled(command, line, job)
