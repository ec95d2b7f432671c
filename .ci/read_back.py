#!/usr/bin/env python3
"""Writes meshes in every format and compares what meshio, NumPy and Python's parsers read back.

Usage: read_back.py PATH_TO_DELONE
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
SURFACE_FORMATS = ["obj", "ply", "off", "stl"]
CELL_TYPES = {2: "line", 3: "triangle", 4: "tetra"}


@dataclass
class Expected:
    points: Floats
    zinc: Floats
    cells: Indices


def require(condition: bool, what: str) -> None:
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


if __name__ == "__main__":
    main()
