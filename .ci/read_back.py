#!/usr/bin/env python3
"""Writes meshes in every format and compares what meshio, NumPy, GDAL and Python read back.

Usage: read_back.py PATH_TO_DELONE

It needs meshio, NumPy and GDAL's commands (Debian's gdal-bin).
"""

import json
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import meshio  # type: ignore[import-untyped]
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

# A column name with markup in it, and what each format makes of it.
NAME = "zinc <&> ppm"
NAMES = {"vtu": NAME, "msh": NAME, "vtk": "zinc%20<&>%20ppm", "ply": "zinc_____ppm"}
DATA = Path(__file__).resolve().parent.parent / "data"
SURFACE_FORMATS = ["obj", "ply", "off", "stl"]
CELL_TYPES = {2: "line", 3: "triangle", 4: "tetra"}


@dataclass
class Expected:
    points: Floats
    zinc: Floats
    cells: Indices


def require(condition: bool | np.bool_, what: str) -> None:
    if not condition:
        raise AssertionError(what)


def same_bits(found: Floats, expected: Floats) -> bool:
    return np.ascontiguousarray(found, dtype="<f8").tobytes() == expected.astype("<f8").tobytes()


def determinants(corners: Floats) -> Floats:
    result: Floats = np.linalg.det(corners[:, 1:] - corners[:, :1])
    return result


def face_counts(cells: Iterable[Iterable[int]]) -> Counter[tuple[int, ...]]:
    return Counter(face for cell in cells for face in combinations(sorted(cell), 3))


def check_faces(faces: Indices, expected: Expected) -> None:
    """Each face of the tetrahedra is there once, and those on the hull look outward."""
    uses = face_counts(expected.cells.tolist())
    require(face_counts(faces.tolist()) == Counter(uses.keys()), "faces")
    hull = expected.points[[face for face in faces.tolist() if uses[tuple(sorted(face))] == 1]]
    require(bool((np.linalg.det(hull - expected.points.mean(axis=0)) > 0).all()), "hull")


def check_with_meshio(path: Path, is_text: bool, expected: Expected) -> None:
    extension = path.suffix[1:]
    mesh = meshio.read(path, "gmsh" if extension == "msh" else None)
    corners = expected.cells.shape[1]
    as_faces = corners == 4 and extension in SURFACE_FORMATS
    require([block.type for block in mesh.cells] == [CELL_TYPES[corners - as_faces]], "cell type")
    cells = mesh.cells[0].data

    if extension == "stl":
        # STL numbers no vertices: find each by its coordinates, which binary files round.
        rounded = expected.points.astype(np.float64 if is_text else np.float32)
        numbers = {tuple(point): index for index, point in enumerate(rounded.tolist())}
        cells = np.array([numbers[tuple(point)] for point in mesh.points.tolist()])[cells]
    else:
        require(same_bits(mesh.points, expected.points), "points")
    if as_faces:
        check_faces(cells, expected)
    else:
        require(np.array_equal(cells, expected.cells), "cells")
    if name := (NAMES | {"ele": "tetgen:attr1"}).get(extension):
        require(same_bits(mesh.point_data[name], expected.zinc), "attribute")


def check_geojson(path: Path, expected: Expected) -> None:
    features = json.loads(path.read_text())["features"]
    coordinates = np.array([feature["geometry"]["coordinates"] for feature in features])
    closed = expected.cells[:, [0, 1, 2, 0]] if expected.cells.shape[1] == 3 else expected.cells
    require(same_bits(coordinates, expected.points[closed]), "coordinates")
    zinc = np.array([feature["properties"][NAME] for feature in features])
    require(same_bits(zinc, expected.zinc[expected.cells]), "attribute")


def check_run(delone: Path, folder: Path, arguments: list[str], formats: list[str]) -> None:
    """Meshes in.csv and checks every format against the input and the cells of the .npy file."""
    table = np.loadtxt(folder / "in.csv", delimiter=",", skiprows=1)
    outputs = [f"--output=mesh.{extension}" for extension in [*formats, "npy", "svg"]]
    subprocess.run([delone, *arguments, "in.csv", "--quiet", *outputs], cwd=folder, check=True)
    expected = Expected(table[:, :3], table[:, 3], np.load(folder / "mesh.npy"))
    if "--boundary" not in arguments:
        corners = expected.points[expected.cells][:, :, : expected.cells.shape[1] - 1]
        require(bool((determinants(corners) > 0).all()), "orientation")
    ElementTree.parse(folder / "mesh.svg")
    for extension in formats:
        print(" ".join(arguments), extension, flush=True)
        if extension == "geojson":
            check_geojson(folder / "mesh.geojson", expected)
        else:
            check_with_meshio(folder / f"mesh.{extension}", "--ascii" in arguments, expected)


def output_of(folder: Path, *command: str | Path, given: str = "") -> str:
    print(*command, flush=True)
    return subprocess.check_output(command, cwd=folder, input=given, text=True)


def check_constrained(delone: Path, folder: Path) -> None:
    """The plate's markers and regions arrive, on lines and triangles of the right total size."""
    command: list[str | Path] = [delone, "triangulate", DATA / "plate.poly", "--min-angle", "30"]
    output_of(folder, *command, "-o", "plate.msh", "-o", "plate.vtu")
    # meshio reads values on faces only from the text form of PLY.
    output_of(folder, *command, "--ascii", "-o", "plate.ply")
    for name, markers, regions in [
        ("plate.msh", "gmsh:physical", "gmsh:physical"),
        ("plate.vtu", "marker", "region"),
    ]:
        mesh = meshio.read(folder / name, "gmsh" if name.endswith("msh") else None)
        left = mesh.points[mesh.cells_dict["line"][mesh.cell_data_dict[markers]["line"] == 2]]
        require(np.isclose(np.linalg.norm(left[:, 0] - left[:, 1], axis=1).sum(), 2), "marker")
        inlay = mesh.cells_dict["triangle"][mesh.cell_data_dict[regions]["triangle"] == 2]
        area = determinants(mesh.points[inlay][:, :, :2]).sum() / 2
        require(np.isclose(area, 12 * 0.4**2 * np.sin(np.pi / 12)), "region")
    require(set(meshio.read(folder / "plate.ply").cell_data["region"][0]) == {1, 2}, "PLY")


def check_voronoi(delone: Path, folder: Path) -> None:
    """Each cell has the measure that it states, and they fill the box."""
    outputs = ["-o", "cells.vtu", "-o", "cells.geojson"]
    output_of(folder, delone, "voronoi", "in.csv", "--clip", "-2,-2,2,2", *outputs)
    query = "SELECT SUM(OGR_GEOM_AREA) FROM cells"
    total = output_of(folder, "ogrinfo", "-q", "-sql", query, "cells.geojson").split()[-1]
    require(np.isclose(float(total), 16), "GeoJSON areas")
    mesh = meshio.read(folder / "cells.vtu")
    for block, areas in zip(mesh.cells, mesh.cell_data["area"], strict=True):
        x, y, _ = mesh.points[block.data].T
        shoelace = (x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0)).sum(axis=0) / 2
        require(np.allclose(shoelace, areas), "VTU areas")

    box = ["--dim", "3", "--clip", "-2,-2,-2,2,2,2"]
    output_of(folder, delone, "voronoi", "in.csv", *box, "-o", "cells.vtu")
    mesh = meshio.read(folder / "cells.vtu")
    volumes = np.concatenate(mesh.cell_data["volume"])
    polyhedra = [faces for block in mesh.cells for faces in block.data]
    for faces, stated in zip(polyhedra, volumes, strict=True):
        fans = [face[[0, k - 1, k]] for face in faces for k in range(2, len(face))]
        require(np.isclose(np.linalg.det(mesh.points[fans]).sum() / 6, stated), "VTU volume")
    require(np.isclose(volumes.sum(), 64), "VTU volumes")
    counts = np.concatenate(mesh.cell_data["neighbor_count"])
    require(counts.sum() == len(mesh.field_data["neighbors"]), "VTU neighbors")


def check_grids(delone: Path, folder: Path) -> None:
    """GDAL finds the heights of a tilted plane at the right places, in the right system."""
    south_west = np.array([512_000, 5_265_000])

    def plane(places: Floats) -> Floats:
        heights: Floats = (places - south_west) @ np.array([0.5, -0.25])
        return heights

    corners = south_west + np.array([[1.0, 1.0], [599.0, 1.0], [599.0, 199.0], [1.0, 150.0]])
    points = np.column_stack([corners, plane(corners)]).tolist()
    centers = south_west + np.array([[3.0, 3.0], [301.0, 101.0], [597.0, 197.0], [3.0, 197.0]])
    places = "".join(f"{x} {y}\n" for x, y in centers.tolist())
    wkt = output_of(folder, "gdalsrsinfo", "--single-line", "-o", "wkt1", "EPSG:32632").strip()
    esri = output_of(folder, "gdalsrsinfo", "--single-line", "-o", "wkt_esri", "EPSG:32632").strip()
    for crs in ["EPSG:32632", wkt, esri]:
        named = {"type": "name", "properties": {"name": crs}}
        geometry = {"type": "MultiPoint", "crs": named, "coordinates": points}
        (folder / "plane.json").write_text(json.dumps(geometry))
        for name in ["dem.tif", "dem.asc", "dem.png"]:
            output_of(folder, delone, "raster", "plane.json", "--cell", "2", "-o", name)
            info = json.loads(output_of(folder, "gdalinfo", "-json", name))
            require(info["size"] == [300, 100], "size")
            require(info["geoTransform"] == [512_000, 2, 0, 5_265_200, 0, -2], "place")
            require("UTM zone 32N" in info["coordinateSystem"]["wkt"], "system")
            look_up = ["gdallocationinfo", "-geoloc", "-valonly", name]
            found = np.array(output_of(folder, *look_up, given=places).split(), float)
            if name == "dem.png":
                require(found[3::4].tolist() == [255, 255, 255, 0], "transparency")
            else:
                no_data = float(info["bands"][0]["noDataValue"])
                expected = [*plane(centers[:3]), no_data]
                require(np.allclose(found, expected, equal_nan=True), "heights")


def main() -> None:
    delone = Path(sys.argv[1]).resolve()
    # meshio's test of whether an STL file is binary overflows on text.
    warnings.filterwarnings("ignore", "overflow", RuntimeWarning)
    volume_formats = ["vtu", "vtk", "msh"]
    # meshio reads no planar .ele, and no lines in surface formats.
    runs = [
        (["triangulate"], [*SURFACE_FORMATS, *volume_formats, "geojson"]),
        (["triangulate", "--boundary"], [*volume_formats, "geojson"]),
        (["tetrahedralize"], [*SURFACE_FORMATS, *volume_formats, "ele"]),
        (["tetrahedralize", "--boundary"], [*SURFACE_FORMATS, *volume_formats, "geojson"]),
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table = np.random.default_rng(1).normal(size=(1500, 4))
        np.savetxt(folder / "in.csv", table, "%.17g", ",", header=f"x,y,z,{NAME}", comments="")
        for arguments, formats in runs:
            check_run(delone, folder, arguments, formats)
            check_run(delone, folder, [*arguments, "--ascii"], formats)
        check_constrained(delone, folder)
        check_voronoi(delone, folder)
        check_grids(delone, folder)


if __name__ == "__main__":
    main()
