"""Points with all that goes with them, as the jobs and the writers take them."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _constraints, _geo
from ._arguments import Floats
from ._box import Box
from ._constraints import Constraints
from ._files import Input, Readable, file_parts, is_readable, read

Source = Input | Readable | ArrayLike
Lines = Input | Readable | Sequence[Input | Readable]


class Cargo(TypedDict, total=False):
    """What points carry along to a file."""

    z: ArrayLike | None
    weights: ArrayLike | None
    attributes: Mapping[str, ArrayLike]
    texts: Mapping[str, ArrayLike]
    crs: str | None
    degrees: str | None
    has_faces: bool
    box: Box | None


def unpack(
    source: Source, ndim: int | None = None, drapes: bool = True
) -> tuple[Floats, Cargo, Constraints | None]:
    """The points of a file or an array. If `ndim` is 2, a third coordinate becomes z.

    Unless the caller `drapes` them, lines without heights get 0.
    """
    if is_readable(source):
        source = read(source)
    cargo, constraints = Cargo(), None
    if isinstance(source, Input):
        cargo = Cargo(weights=source.weights, attributes=source.attributes, crs=source.crs)
        cargo["texts"], cargo["degrees"] = source.texts, source._degrees
        cargo["box"] = source.box
        cargo["has_faces"] = source._has_faces or source.simplices is not None
        constraints, source = source.constraints, source.points
        if constraints and not drapes and (is_missing := np.isnan(source[:, 2:])).any():
            warnings.warn(f"{is_missing.sum()} of the points have no z, and get 0", stacklevel=3)
            source = np.column_stack([source[:, :2], np.where(is_missing, 0, source[:, 2:])])
    points = _arguments.points(cast(ArrayLike, source))
    if ndim == 2 and points.shape[1] == 3:
        points, cargo["z"] = points[:, :2], points[:, 2]
    return _arguments.rows("points", points, ndim or points.shape[1]), cargo, constraints


def to_parts(
    points: Floats, cargo: Cargo, constraints: Constraints | None = None
) -> dict[str, Any]:
    if cargo.get("z") is not None and points.shape[1] == 3:
        raise ValueError("z is for points in 2D, and these have three coordinates")
    return {
        "ndim": points.shape[1],
        "points": _arguments.flat(points),
        "z": _arguments.per_point("z", cargo.get("z"), len(points)),
        "weights": _arguments.per_point("weights", cargo.get("weights"), len(points)),
        "attributes": _arguments.columns(cargo.get("attributes", {}), len(points)),
        "texts": [_texts(*each, len(points)) for each in cargo.get("texts", {}).items()],
        "crs": _arguments.text(cargo.get("crs")),
        "degrees": cargo.get("degrees"),
        "periodic_box": (own := cargo.get("box")) and own.to_parts(),
        "constraints": None if constraints is None else _constraints.to_parts(constraints),
        "has_faces": cargo.get("has_faces", False),
        "mesh_file": None,
        "triangles": None,
    }


def bare(cargo: Cargo) -> Cargo:
    """Without the columns, which only files need."""
    return cargo | Cargo(z=None, attributes={}, texts={})


def face_parts(source: Source) -> dict[str, Any]:
    """Where refinement finds the triangles of `source`."""
    if isinstance(source, str | os.PathLike):
        return {"mesh_file": os.fsdecode(source)}
    if isinstance(source, Input) and source.simplices is not None:
        cells = _arguments.integers("simplices", source.simplices)
        return {"triangles": _arguments.flat(cells)} if cells.shape[1:] == (3,) else {}
    return {}


def is_text(values: ArrayLike) -> bool:
    found = _arguments.array("point_attributes", values)
    is_boxed = found.dtype.kind == "O" and any(isinstance(each, str) for each in found.flat)
    return is_boxed or found.dtype.kind in "UT"


def _texts(name: str, values: ArrayLike, length: int) -> tuple[str, list[str | None]]:
    """Points that a mesh has added have no entry. pandas has NaN for a missing one."""
    entries = np.asarray(values, object)
    entries = _arguments.column(name, entries, min(entries.size, length)).tolist()
    is_missing = [it is None or (isinstance(it, float) and np.isnan(it)) for it in entries]
    return str(name), [None if no else str(it) for it, no in zip(entries, is_missing, strict=True)]


def plane_parts(
    breaklines: Lines,
    convex_hull: bool,
    keep_holes: bool,
    duplicates: str = "first",
    max_added_points: int | None = None,
    snap: float | None = None,
    flatten: Lines = (),
) -> dict[str, object]:
    if keep_holes and not convex_hull:
        raise ValueError("keep_holes goes with convex_hull")
    return {
        "breaklines": _sets(breaklines),
        "flatten": _sets(flatten),
        "convex_hull": bool(convex_hull),
        "keep_holes": bool(keep_holes),
        "duplicates": str(duplicates),
        "max_added_points": _arguments.count("max_added_points", max_added_points),
        "snap": _arguments.limit("snap", snap),
    }


def box(bounds: ArrayLike | None) -> list[list[float]] | None:
    corners = None if bounds is None else _arguments.floats("bounds", bounds)
    if corners is not None and corners.shape not in [(2, 2), (4,)]:
        shape = corners.shape
        raise ValueError(f"bounds must be two corners, of shape (2, 2) or (4,), not {shape}")
    return None if corners is None else [*corners.reshape(2, 2).tolist()]


def area_parts(clip: Lines, erase: Lines, bounds: ArrayLike | None = None) -> dict[str, object]:
    parts: dict[str, object] = {"bounds": box(bounds), "clip": _sets(clip), "erase": _sets(erase)}
    if not parts["clip"] and clip is not None and not isinstance(clip, tuple):
        raise ValueError("clip has no polygon, and would leave nothing")
    if parts["bounds"] and parts["clip"]:
        raise ValueError("give either bounds or clip")
    return parts


def _sets(given: Lines | None) -> list[object]:
    if given is None:
        return []
    # Arrays of Shapely's geometries are NumPy's or pandas's.
    is_array = hasattr(given, "dtype") and not is_readable(given)
    sets = list(cast(Any, given)) if is_array or isinstance(given, list | tuple) else [given]
    return [_lines(each) for each in sets if not _geo.is_empty(each)]


def _lines(given: object) -> object:
    if is_readable(given):
        return file_parts(given)
    if not isinstance(given, Input):
        raise ValueError(
            "lines and polygons must be a path or what `read` returns, or have __geo_interface__; "
            "a box is `bounds`, and lines over the mesh's points are delone.Constraints; "
            f"{type(given).__name__} is none of these"
        )
    points, cargo, constraints = unpack(given, 2)
    return to_parts(points, Cargo(z=cargo.get("z"), crs=given.crs), constraints)
