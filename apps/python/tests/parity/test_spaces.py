"""Periodic boxes, the sphere, measures of cells, and surfaces."""

from support import assert_same_files, table

import delone

COPPER, CITIES = "data/copper.lammpstrj", "data/cities.csv"
SHEARED = delone.Box([0, 0], [[1, 0], [0.25, 1]], [True, False])


def cells(*arguments, measures=False, **options):
    return lambda path: delone.write(path, delone.voronoi(*arguments, **options), measures=measures)


def write_surface(path, **options):
    scan = delone.read("data/sphere.xyz")
    delone.write(path, scan, delone.surface(scan, **options))


FILES = {
    f"voronoi {COPPER} --dim 3 --min-face 0.1 --measures: vtu csv obj": cells(
        COPPER, min_face=0.1, measures=True
    ),
    "voronoi data/points.txt --periodic 0,0,1,1 --tilt 0.25 --periodic-axes x: geojson png": cells(
        "data/points.txt", bounds=SHEARED
    ),
    "voronoi data/points.txt --periodic 0,0,1,1 --lloyd 3: geojson csv": cells(
        "data/points.txt", bounds=[[0, 0], [1, 1]], periodic=True, lloyd=3
    ),
    "voronoi data/terrain.csv --clip data/site.geojson --lloyd 2 --measures: csv": cells(
        "data/terrain.csv", clip="data/site.geojson", lloyd=2, ndim=2, measures=True
    ),
    f"voronoi {CITIES} --sphere --measures: geojson csv svg": cells(
        CITIES, sphere=True, measures=True
    ),
    f"triangulate {CITIES} --sphere: geojson vtu": lambda path: delone.write(
        path, delone.Globe(CITIES)
    ),
    f"raster {CITIES} --sphere --cell 5: tif": lambda path: delone.write(
        path, delone.raster(CITIES, 5, sphere=True)
    ),
    f"tetrahedralize {COPPER} --periodic file: vtu neigh": lambda path: delone.write(
        path, delone.periodic(COPPER)
    ),
    "surface data/sphere.xyz: ply stl": write_surface,
    "surface data/sphere.xyz --open: obj": lambda path: write_surface(path, open=True),
}


@table(FILES)
def test_files(command, line, job):
    assert_same_files(command, line, job)
