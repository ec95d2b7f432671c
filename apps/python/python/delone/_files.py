"""Reading the file formats of the `delone` command."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _constraints, _core, _geo
from ._arguments import Floats, Indices
from ._box import Box
from ._constraints import Constraints

Path = str | os.PathLike[str]
Readable = Path | Sequence[Path] | _geo.Geo | Sequence[_geo.Geo]
Returns = Literal["first", "last", "only"]


@dataclass(frozen=True, eq=False, repr=False)
class Input:
    """What a file holds.

    Attributes
    ----------
    points : ndarray, shape (npoints, 2) or (npoints, 3)
        In a file of lines of which only some have heights, the z of the others is NaN.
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
    texts : dict of ndarray
        Names, codes and other columns of text: a str or None for each point. Codes that are all
        digits, such as "007", are also among the attributes, as numbers.
    box : Box or None
        That of a LAMMPS dump or extended XYZ.
    """

    points: Floats
    attributes: dict[str, NDArray[Any]]
    weights: Floats | None
    constraints: Constraints | None
    simplices: Indices | None
    format: str
    crs: str | None
    texts: dict[str, NDArray[np.object_]] = field(default_factory=dict)
    # What suggests degrees, where there is no `crs`.
    _degrees: str | None = None
    # A job that goes by the points alone says so.
    _has_faces: bool = False
    box: Box | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release had no texts.
        self.__dict__.update({"texts": {}} | state)

    def __repr__(self) -> str:
        return f"<Input: {len(self.points)} points from {self.format}, {list(self.attributes)}>"


def read(
    path: Readable,
    *,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: str | int | None = None,
    classes: ArrayLike = (),
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_lines: int | None = None,
    crs: str | None = None,
    z_from: str | None = None,
    keep_withheld: bool = False,
    returns: Returns | None = None,
) -> Input:
    """Read the points of a file, and any segments and polygons. No row is skipped silently.

    Parameters
    ----------
    path : str or PathLike, a list of them, or anything with `__geo_interface__`
        A text table, .node, .poly, PLY, OBJ, OFF, STL, .npy, JSON, GeoJSON, shapefile, GeoTIFF,
        .asc, LAS, LAZ, VTK, Gmsh, TSPLIB, LAMMPS or extended XYZ file, perhaps gzipped. Several
        files, or a folder of them, are one set of points. Shapely's and GeoPandas's objects are
        read as GeoJSON is.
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
    crs : str, optional
        The reference system, in place of the file's. Nothing is reprojected.
    z_from : str, optional
        The property that holds the height of each feature.
    keep_withheld : bool
        Use the LiDAR points that are flagged as withheld.
    returns : str, optional
        Keep only the "first", the "last" or the "only" LiDAR return of each pulse.

    Raises
    ------
    ValueError
        The file is damaged, ambiguous or without points.
    OSError
        It cannot be read.
    """
    settings = (format, columns, weights, classes, delimiter, decimal, skip_lines, crs, z_from)
    return load(file_parts(path, *settings, keep_withheld, returns))


def load(file: dict[str, object]) -> Input:
    return _input(_core.read(file, False))


def read_mesh(
    path: Path,
    *,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    weights: str | int | None = None,
) -> Input:
    """Read triangles or tetrahedra from .ele, OBJ, PLY, OFF, STL, .vtu, .vtk or .msh.

    Arguments and errors are as in `read`. Nothing is checked but that the indices are in range.
    """
    return _input(_core.read(file_parts(path, format, columns, weights), True))


def is_readable(given: object) -> TypeGuard[Readable]:
    first = given[0] if isinstance(given, list | tuple) and given else given
    return isinstance(first, str | os.PathLike) or _geo.is_geo(given)


def require_reading(options: Iterable[str]) -> None:
    """Refuses the keywords that a job in tiles has left over, unless `read` takes them."""
    if others := [name for name in options if name not in (read.__kwdefaults__ or ())]:
        raise TypeError(f"{', '.join(others)}: not an option of a job in tiles")


def file_parts(
    path: Readable,
    format: object = None,
    columns: str | Sequence[str | int] | None = None,
    weights: object = None,
    classes: ArrayLike = (),
    delimiter: object = None,
    decimal: object = None,
    skip_lines: object = None,
    crs: object = None,
    z_from: object = None,
    keep_withheld: object = False,
    returns: object = None,
) -> dict[str, object]:
    content = None
    paths: Sequence[Any] = path if isinstance(path, list | tuple) else [path]
    if _geo.is_geo(path):
        content, paths = _geo.to_json(path), [f"the {type(path).__name__}"]
        format, crs = "geojson", crs or _geo.crs_of(path)
    names = columns.split(",") if isinstance(columns, str) else columns
    codes = _arguments.integers("classes", classes).ravel().tolist()
    return {
        "paths": [os.fsdecode(each) for each in paths],
        "content": content,
        "returns": _arguments.text(returns),
        "format": _arguments.text(format),
        "columns": None if names is None else [str(name) for name in np.ravel(names)],
        "weights": _arguments.text(weights),
        "classes": bytes(_arguments.count("classes", code, 0, 255) or 0 for code in codes),
        "delimiter": _arguments.text(delimiter),
        "decimal": _arguments.text(decimal),
        "skip_lines": _arguments.count("skip_lines", skip_lines),
        "crs": _arguments.text(crs),
        "z_from": _arguments.text(z_from),
        "keep_withheld": bool(keep_withheld),
    }


def typed(columns: Sequence[tuple[str, str, Floats]]) -> dict[str, NDArray[Any]]:
    attributes: dict[str, NDArray[Any]] = {}
    for label, dtype, values in columns:
        # A file may repeat a name, which a dict cannot.
        while label in attributes:
            label += "_"
        attributes[label] = (
            values if values.dtype == dtype else _core.unflushed(values.astype, dtype)
        )
    return attributes


def _input(parts: dict[str, Any]) -> Input:
    constraints, cells = parts["constraints"], parts["cells"]
    return Input(
        points=parts["points"].reshape(-1, parts["ndim"]),
        attributes=typed(parts["attributes"]),
        weights=parts["weights"],
        constraints=None if constraints is None else _constraints.from_parts(constraints),
        simplices=None if cells is None else cells[1].reshape(-1, cells[0]),
        format=parts["format"],
        crs=parts["crs"],
        texts={name: np.array(entries, object) for name, entries in parts["texts"]},
        _degrees=parts["degrees"],
        _has_faces=parts["has_faces"],
        box=parts["periodic_box"] and Box(*parts["periodic_box"]),
    )
