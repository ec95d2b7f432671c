"""Jobs out of core."""

from support import assert_same_files, assert_spelled, table

from delone import out_of_core

TILES = "data/tiles --class 2 --out-of-core --tile-points 1000 --scratch ."
OPTIONS = {"classes": [2], "tile_points": 1000, "scratch": "."}

FILES = {
    f"triangulate {TILES} --max-edge 60: ply ele pvtu": lambda path: out_of_core.triangulate(
        "data/tiles", path, max_edge=60, **OPTIONS
    ),
    f"tetrahedralize {TILES} --boundary: obj npy": lambda path: out_of_core.tetrahedralize(
        "data/tiles", path, boundary=True, **OPTIONS
    ),
    f"raster {TILES} --cell 4 --clip data/site.geojson --float32: tif": lambda path: (
        out_of_core.raster("data/tiles", path, 4, clip="data/site.geojson", float32=True, **OPTIONS)
    ),
    f"contour {TILES} --interval 10 --base 3: geojson dxf": lambda path: out_of_core.contour(
        "data/tiles", path, 10, base=3, **OPTIONS
    ),
}


@table(FILES)
def test_files(command, line, job):
    assert_same_files(command, line, job)


REFUSALS = {
    "triangulate data/plate.poly --out-of-core: with --out-of-core: with `delone.out_of_core`": (
        lambda: out_of_core.triangulate("data/plate.poly")
    ),
}


@table(REFUSALS)
def test_each_spells_its_own_options(command, line, job):
    assert_spelled(command, line, job)
