"""Reading and writing the file formats of the `delone` command."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core
from ._arguments import Floats, Indices
from ._delaunay import Delaunay
from ._meshing import Constraints, Mesh
from ._shape import Shape

Path = str | os.PathLike[str]

# The readers' messages name each option by the command's flag.
_FLAG = re.compile(r"(?<= )--(columns|weights|delimiter|decimal|skip-lines|class|from)\b")
_KEYWORDS = {"skip-lines": "skip_lines", "class": "classes", "from": "format"}

# The types that files hold, narrowest first.
_STORED_TYPES = ("uint8", "uint16", "int32", "float32")


@dataclass(frozen=True, eq=False, repr=False)
class Input:
    """What a file holds.

    Attributes
    ----------
    points : ndarray, shape (npoints, 2) or (npoints, 3)
    attributes : dict of ndarray
        The other values of each point, by name, in the types that the file stores.
    weights : ndarray or None
        The column that `weights` named.
    constraints : Constraints or None
        From `read`: the segments, polygons, holes and regions of a .poly or GeoJSON file.
    simplices : ndarray of int32 or None
        From `read_mesh`: triangles or tetrahedra.
    format : str
    crs : str or None
        The coordinate reference system that the file states.
    """

    points: Floats
    attributes: dict[str, NDArray[Any]]
    weights: Floats | None
    constraints: Constraints | None
    simplices: Indices | None
    format: str
    crs: str | None

    def __repr__(self) -> str:
        return f"<Input: {len(self.points)} points from {self.format}, {list(self.attributes)}>"


def read(
    path: Path,
    *,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: str | int | None = None,
    classes: ArrayLike = (),
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_lines: int | None = None,
) -> Input:
    """Read the points of a file, and any segments and polygons. No row is skipped silently.

    Parameters
    ----------
    path : str or PathLike
        A text table, .node, .poly, PLY, OBJ, OFF, STL, .npy, JSON, GeoJSON, LAS, LAZ, VTK, Gmsh
        or TSPLIB file, perhaps gzipped.
    format : str, optional
        The format, where content and extension mislead.
    columns : sequence of str or int, optional
        The columns of x, y and perhaps z: by name, or by number from 1.
    weights : str or int, optional
        The column to take as weights.
    classes : array_like of int
        The LiDAR classes to keep; 2 is ground.
    delimiter, decimal, skip_lines : optional
        Settle what a text table leaves open. The error names the one that is needed.

    Raises
    ------
    ValueError
        The file is damaged, ambiguous or without points.
    OSError
        It cannot be read.
    """
    names = columns.split(",") if isinstance(columns, str) else columns
    codes = _arguments.integers("classes", classes).ravel().tolist()
    settings = {
        "columns": None if names is None else [str(name) for name in np.ravel(names)],
        "classes": bytes(_arguments.count("classes", code, 0, 255) or 0 for code in codes),
        "delimiter": _text(delimiter),
        "decimal": _text(decimal),
        "skip_lines": _arguments.count("skip_lines", skip_lines),
    }
    return _read(path, format, weights, settings, is_mesh=False)


def read_mesh(path: Path, *, format: str | None = None, weights: str | int | None = None) -> Input:
    """Read triangles or tetrahedra from .ele, OBJ, PLY, OFF, STL, .vtu, .vtk or .msh.

    Arguments and errors are as in `read`. Nothing is checked but that the indices are in range.
    """
    settings: dict[str, object] = dict.fromkeys(["columns", "delimiter", "decimal", "skip_lines"])
    return _read(path, format, weights, settings | {"classes": b""}, is_mesh=True)


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _with_keywords(message: str) -> str:
    return _FLAG.sub(lambda flag: f"`{_KEYWORDS.get(flag[1], flag[1])}`", message)


def _read(
    path: Path, format: object, weights: object, settings: Mapping[str, object], is_mesh: bool
) -> Input:
    name = os.fsdecode(path)
    try:
        parts = _core.read(
            name, {**settings, "format": _text(format), "weights": _text(weights)}, is_mesh
        )
    except ValueError as error:
        raise ValueError(_with_keywords(str(error))) from None
    for warning in parts["warnings"]:
        warnings.warn(f"{name}: {_with_keywords(warning)}", stacklevel=3)
    attributes: dict[str, NDArray[Any]] = {}
    for label, dtype, values in parts["attributes"]:
        # A file may repeat a name, which a dict cannot.
        while label in attributes:
            label += "_"
        attributes[label] = values.astype(dtype, copy=False)
    graph, cells = parts["graph"], parts["cells"]
    return Input(
        points=parts["points"].reshape(-1, parts["ndim"]),
        attributes=attributes,
        weights=parts["weights"],
        constraints=None if graph is None else _constraints(graph),
        simplices=None if cells is None else cells[1].reshape(-1, cells[0]),
        format=parts["format"],
        crs=parts["crs"],
    )


def _constraints(graph: dict[str, Any]) -> Constraints:
    polygons: list[list[Indices]] = []
    features = []
    for start, end, feature, is_hole in graph["rings"]:
        if not (is_hole and polygons):
            polygons.append([])
            features.append(feature)
        polygons[-1].append(np.arange(start, end, dtype=np.int32))
    areas = Constraints(
        polygons=polygons,
        features=features,
        holes=graph["holes"].reshape(-1, 2),
        regions=graph["regions"].reshape(-1, 4),
    )
    edges, markers = graph["segments"].reshape(-1, 2), graph["markers"]
    if graph["segments_bound_domain"]:
        return replace(areas, boundaries=edges, boundary_markers=markers)
    return replace(areas, segments=edges, segment_markers=markers)


def write(
    path: Path,
    mesh: Delaunay | Mesh | Shape | Input | ArrayLike,
    simplices: ArrayLike | None = None,
    *,
    z: ArrayLike | None = None,
    point_attributes: Mapping[str, ArrayLike] | None = None,
    cell_attributes: Mapping[str, ArrayLike] | None = None,
    format: str | None = None,
    ascii: bool = False,
    recentre: bool = False,
    crs: str | None = None,
) -> None:
    """Write a mesh, or a picture of it. On failure or Ctrl-C, existing files stay as they were.

    Parameters
    ----------
    path : str or PathLike
        Its extension picks the format: obj, ply, off, stl, node, ele, neigh, vtu, vtk, msh, npy,
        geojson, svg, png, or for points txt and csv. A .ele and its .node come together.
    mesh : Delaunay, Mesh, Shape, Input, or array_like of points
        Weights, attributes and the segments of a `Mesh` go with it where the format holds them.
    simplices : array_like, shape (n, 2), (n, 3) or (n, 4), optional
        Edges, triangles or tetrahedra, in place of the mesh's own.
    z : array_like, shape (npoints,), optional
        Heights for points in 2D.
    point_attributes, cell_attributes : mapping of str to array_like, optional
        One number for each point, or for each simplex.
    format : str, optional
        The format, if it is not the extension.
    ascii : bool
        Text instead of binary, in PLY, STL, VTU, VTK and Gmsh files.
    recentre : bool
        Subtract a round point near the middle, exactly, and record it in the file.
    crs : str, optional
        The coordinate reference system, which GeoJSON records.
    """
    on_points: dict[str, ArrayLike] = {}
    on_cells: dict[str, ArrayLike] = {}
    segments, markers = np.empty(0, np.int32), np.empty(0, np.int32)
    if isinstance(mesh, Input):
        on_points, crs = dict(mesh.attributes), crs or mesh.crs
    if isinstance(mesh, Delaunay | Input) and mesh.weights is not None:
        on_points = {"weight": mesh.weights, **on_points}
    if isinstance(mesh, Mesh) and simplices is None:
        segments, markers = mesh.segments, mesh.segment_markers
        if mesh.cell_attributes is not None:
            on_cells["region"] = _whole_if_possible(mesh.cell_attributes)
        if mesh.cell_features is not None:
            on_cells["feature"] = mesh.cell_features
    if isinstance(mesh, Delaunay | Mesh | Shape | Input):
        points, simplices = mesh.points, mesh.simplices if simplices is None else simplices
    else:
        points = _arguments.points(mesh)
    if z is not None and points.shape[1] == 3:
        raise ValueError("z is for points in 2D, and these have three coordinates")
    cells = None
    if simplices is not None:
        cells = _arguments.rows("simplices", _arguments.integers("simplices", simplices), 3, 4, 2)
    parts = {
        "ndim": points.shape[1],
        "points": _arguments.flat(points),
        "z": _arguments.per_point("z", z, len(points)),
        "cells": None if cells is None else (cells.shape[1], _arguments.unsigned(cells)),
        "point_attributes": _columns({**on_points, **(point_attributes or {})}, len(points)),
        "cell_attributes": _columns(
            {**on_cells, **(cell_attributes or {})}, 0 if cells is None else len(cells)
        ),
        "segments": _arguments.unsigned(segments),
        "markers": _arguments.flat(markers),
        "crs": _text(crs),
    }
    _core.write(os.fsdecode(path), _text(format), parts, bool(ascii), bool(recentre))


def _whole_if_possible(values: NDArray[Any]) -> NDArray[Any]:
    with np.errstate(invalid="ignore"):
        whole = values.astype(np.int32)
    return whole if np.array_equal(whole, values) else values


def _columns(attributes: Mapping[str, ArrayLike], length: int) -> list[tuple[str, str, Floats]]:
    columns = []
    for name, given in attributes.items():
        values = _arguments.column(name, _arguments.array(name, given), length)
        if values.dtype.kind in "iu" and values.dtype.name not in _STORED_TYPES:
            values = _whole_if_possible(values)
        dtype = next((kind for kind in _STORED_TYPES if np.can_cast(values.dtype, kind)), "float64")
        columns.append((str(name), dtype, _arguments.flat(_arguments.floats(name, values))))
    return columns
