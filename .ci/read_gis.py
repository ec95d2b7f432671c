#!/usr/bin/env python3
"""Has GDAL and trimesh read our files for maps and viewers, and GDAL write those that we read.

Usage: read_gis.py PATH_TO_DELONE

It needs NumPy, trimesh and GDAL's commands.
"""

import contextlib
import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import trimesh
from numpy.typing import NDArray

Floats = NDArray[np.float64]
DELONE = str(Path(sys.argv[1]).resolve())
CORNER = np.array([512_000.0, 5_265_000.0, 400.0])
TILED = "-co TILED=YES -co BLOCKXSIZE=32 -co BLOCKYSIZE=48"
WHOLE = "-scale 400 420 0 200 -a_nodata 0"
LAYOUTS = [
    "-of COG -co BLOCKSIZE=128",
    "-ot Float32 -co COMPRESS=LZW -co PREDICTOR=2",
    f"-ot Float32 -co COMPRESS=ZSTD -co PREDICTOR=3 {TILED}",
    "-co COMPRESS=PACKBITS -co BIGTIFF=YES -co ENDIANNESS=BIG -mo AREA_OR_POINT=Point",
    f"-ot Int16 {WHOLE} -a_scale 0.1 -a_offset -3 -co ENDIANNESS=BIG -co COMPRESS=DEFLATE "
    "-co PREDICTOR=2",
    f"-ot Byte {WHOLE} -co PHOTOMETRIC=MINISWHITE",
    f"-ot UInt16 {WHOLE} -a_scale 0.5 -co PROFILE=BASELINE",
    "-co PROFILE=BASELINE -co TFW=YES --config GDAL_PAM_ENABLED NO",
    f"-b 1 -b mask -co COMPRESS=DEFLATE -co PREDICTOR=3 {TILED}",
    f"-b 1 -b mask -co INTERLEAVE=BAND -co COMPRESS=LZW {TILED}",
    f"-srcwin -100 0 300 200 -co SPARSE_OK=YES {TILED}",
    "-of AAIGrid -outsize 50 20 -co SIGNIFICANT_DIGITS=17",
]


def require(condition: bool | np.bool_, what: object) -> None:
    if not condition:
        raise AssertionError(what)


def run(line: str) -> str:
    """Returns what the command prints."""
    words = [DELONE if word == "delone" else word for word in shlex.split(line)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    require(done.returncode == 0, f"{line}: {done.stderr}")
    return done.stdout


def features(path: str) -> list[Any]:
    options = "-lco SIGNIFICANT_FIGURES=17 -lco COORDINATE_PRECISION=30"
    return list(json.loads(run(f"ogr2ogr -f GeoJSON {options} /vsistdout/ {path}"))["features"])


def rings(path: str) -> Floats:
    return np.array([feature["geometry"]["coordinates"][0] for feature in features(path)])


def write_survey() -> tuple[Floats, Floats]:
    """Returns its points and their colors."""
    random = np.random.default_rng(1)
    points = CORNER + random.random((200, 3)) * [300, 280, 20]
    colors = random.integers(0, 256, (200, 3)).astype(float)
    rows = [
        ",".join(map(repr, [*point, *color])) + f",Zürich <{number}>"
        for number, (point, color) in enumerate(zip(points.tolist(), colors.tolist(), strict=True))
    ]
    text = "\n".join(["x,y,z,red,green,blue,name of the place", *rows])
    Path("in.csv").write_text(text, encoding="utf-8")
    return points, colors


def check_meshes(points: Floats, colors: Floats) -> None:
    run("delone triangulate in.csv --crs 25832 -o m.npy -o m.shp -o m.dxf -o m.xml")
    cells = np.load("m.npy")
    require(np.array_equal(rings("m.shp"), points[cells[:, [0, 2, 1, 0]]]), "shapes")
    corners = [list(feature["properties"].values()) for feature in features("m.shp")]
    require(corners == cells.tolist(), "the table")
    require("EPSG:25832" in run("gdalsrsinfo -o epsg m.shp"), "the .prj")
    require(np.array_equal(rings("m.dxf"), points[cells[:, [0, 1, 2, 0]]]), "DXF faces")

    root = ElementTree.parse("m.xml").getroot()
    listed = {it.get("id"): (it.text or "").split() for it in root.findall(".//{*}P")}
    faces = [[listed[n] for n in (it.text or "").split()] for it in root.findall(".//{*}F")]
    require(np.array_equal(np.array(faces, float), points[cells][..., [1, 0, 2]]), "LandXML")

    run("delone triangulate in.csv --boundary -o b.npy -o b.shp -o b.dxf")
    for name in ["b.shp", "b.dxf"]:
        lines = [feature["geometry"]["coordinates"] for feature in features(name)]
        require(lines == points[np.load("b.npy")].tolist(), name)

    run("delone triangulate in.csv --recentre -o m.glb")
    scene: Any = trimesh.load("m.glb", process=False)
    (mesh,) = scene.geometry.values()
    upright = (points - scene.metadata["shift"])[:, [0, 2, 1]] * [1, 1, -1]
    require(np.array_equal(mesh.vertices, upright.astype(np.float32)), "glTF positions")
    require(np.array_equal(mesh.faces, cells) and (mesh.face_normals[:, 1] > 0).all(), "Y is up")
    light = mesh.visual.vertex_attributes["color"]
    shown = np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    require(np.array_equal(np.round(255 * shown), colors), "glTF colors")
    run("delone tetrahedralize in.csv --boundary --recentre -o hull.glb")
    hull: Any = trimesh.load("hull.glb", force="mesh")
    require(hull.is_watertight and hull.volume > 0, "a hull faces outward")


def check_cells() -> None:
    run("delone voronoi in.csv -o cells.shp -o cells.geojson")
    expected = json.loads(Path("cells.geojson").read_bytes())["features"]
    for found, cell in zip(features("cells.shp"), expected, strict=True):
        require(
            found["geometry"]["coordinates"][0][::-1] == cell["geometry"]["coordinates"][0], cell
        )
        del cell["properties"]["neighbors"]
        require(list(found["properties"].values()) == list(cell["properties"].values()), found)


def points_in(path: str) -> Floats:
    run(f"delone triangulate {path} -o points.node")
    return np.loadtxt("points.node", skiprows=1)[:, 1:4]


def cells_in(path: str) -> Floats:
    """The centre and the height of each cell that has data, as GDAL finds them."""
    run(f"gdal_translate -of ENVI -co INTERLEAVE=BSQ -ot Float64 -b 1 -b mask {path} raw.bin")
    info = json.loads(run(f"gdalinfo -json {path}"))
    (columns, rows), band = info["size"], info["bands"][0]
    heights, mask = np.fromfile("raw.bin").reshape(2, rows, columns)
    row, column = np.nonzero((mask != 0) & ~np.isnan(heights))
    places = np.reshape(info["geoTransform"], (2, 3)) @ [row * 0 + 1, column + 0.5, row + 0.5]
    z = heights[row, column] * band.get("scale", 1) + band.get("offset", 0)
    return np.column_stack([*places, z])


def check_grid(path: str, what: object) -> None:
    found, expected = points_in(path), cells_in(path)
    require(len(found) == len(expected) and np.array_equal(found[:, 2], expected[:, 2]), what)
    require(np.allclose(found, expected, rtol=0, atol=1e-6), what)


def check_grids() -> None:
    run("delone raster in.csv --cell 1 --crs 25832 -o dem.tif -o dem.asc")
    info = json.loads(run("gdalinfo -json dem.tif"))
    structure = info["metadata"]["IMAGE_STRUCTURE"]
    require(structure["COMPRESSION"] == "DEFLATE" and info["bands"][0]["block"] == [256] * 2, info)
    require(np.array_equal(cells_in("dem.tif"), points_in("dem.asc")), "our GeoTIFF")
    check_grid("dem.tif", "our GeoTIFF, read by us")
    run("gdal_translate -srcwin 0 0 130 100 dem.tif part.tif")
    for number, layout in enumerate(LAYOUTS):
        name = f"{number}.asc" if "AAIGrid" in layout else f"{number}.tif"
        run(f"gdal_translate part.tif {name} {layout}")
        check_grid(name, layout)
    internal = "--config GDAL_TIFF_INTERNAL_MASK YES"
    run(f"gdal_translate -ot Int16 -a_nodata none -mask mask {internal} part.tif masked.tif")
    run("gdalwarp -ot UInt16 -dstalpha -dstnodata None part.tif alpha.tif")
    turned = "<GeoTransform>500,0.8,0.6,900,0.6,-0.8</GeoTransform>"
    Path("part.tif.aux.xml").write_text(f"<PAMDataset>{turned}</PAMDataset>")
    run("gdal_translate part.tif turned.tif")
    for name in ["masked.tif", "alpha.tif", "part.tif", "turned.tif"]:
        check_grid(name, name)


def check_contours() -> None:
    """GDAL reads them alike from each format, and finds lines as long in a fine grid."""
    run("delone contour in.csv --interval 5 -o c.geojson -o c.shp -o c.dxf")
    lines = json.loads(Path("c.geojson").read_bytes())["features"]
    for line, shape, entity in zip(lines, features("c.shp"), features("c.dxf"), strict=True):
        points, level = line["geometry"]["coordinates"], line["properties"]["elevation"]
        require(
            [it[:2] for it in shape["geometry"]["coordinates"]] == [it[:2] for it in points], shape
        )
        require(shape["properties"] == {"elevation": level}, shape)
        require(entity["geometry"]["coordinates"] == [[*it[:2], level] for it in points], entity)
    run("delone raster in.csv --cell 0.25 --float32 -o fine.tif")
    require(json.loads(run("gdalinfo -json fine.tif"))["bands"][0]["type"] == "Float32", "32 bits")
    run("gdal_contour -q -i 5 fine.tif theirs.shp")
    ours, theirs = (
        sum(
            np.hypot(*np.diff(np.array(it["geometry"]["coordinates"])[:, :2].T)).sum()
            for it in features(name)
        )
        for name in ["c.shp", "theirs.shp"]
    )
    require(abs(theirs / ours - 1) < 0.1, (ours, theirs))


def square(x: float, y: float, side: float, z: list[float]) -> list[list[float]]:
    """Clockwise, as a shapefile will have it."""
    return [
        [x + side * dx, y + side * dy, *z] for dx, dy in [(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)]
    ]


def check_shapes() -> None:
    """A shapefile gives the mesh that GeoJSON of the same features does."""
    lake = [[square(0, 0, 9, [1]), square(1, 1, 6, [1])[::-1]], [square(2, 2, 2, [1])]]
    values = [{"level": 1.5, "name": "Łódź", "count": 3}, {"level": -2.25, "name": "b", "count": 4}]
    cases: list[tuple[str, list[Any], str]] = [
        ("MultiPoint", [square(0, 0, 1, [0.1])[:3], square(3, 1, 1, [0.2])[:2]], ""),
        ("MultiPoint", [square(0, 0, 1, [])[:3], square(3, 1, 1, [])[:2]], "--z-from level"),
        ("LineString", [square(0, 0, 1, [])[:4], square(3, 1, 1, [])], "--z-from LEVEL"),
        ("MultiPolygon", [lake, [[square(10, 0, 1, [7])]]], ""),
    ]
    for kind, geometries, options in cases:
        listed = [
            {"type": "Feature", "properties": own, "geometry": {"type": kind, "coordinates": it}}
            for own, it in zip(values, geometries, strict=True)
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:25832"}}
        collection = {"type": "FeatureCollection", "crs": crs, "features": listed}
        Path("shapes.json").write_text(json.dumps(collection))
        run("ogr2ogr -overwrite -lco ENCODING=CP1250 shapes.shp shapes.json")
        meshes = [
            run(f"delone triangulate shapes.{ending} {options} -o - --to geojson")
            for ending in ["json", "shp"]
        ]
        require(meshes[0] == meshes[1], meshes)
    run("ogr2ogr -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -oo Z_POSSIBLE_NAMES=z p.shp in.csv")
    require(np.array_equal(points_in("p.shp"), points_in("in.csv")), "single points")


def main() -> None:
    os.environ["AAIGRID_DATATYPE"] = "Float64"
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        check_meshes(*write_survey())
        check_cells()
        check_grids()
        check_contours()
        check_shapes()
    print("GDAL and trimesh agree on shapefiles, DXF, LandXML, glTF and grids")


if __name__ == "__main__":
    main()
