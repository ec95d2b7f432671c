"""Elevation grids."""

import json
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from . import _arguments, _core, _dataset, _ground
from ._arguments import Floats
from ._constraints import Constraints
from ._dataset import Lines, Source
from ._files import Returns
from ._limits import limits
from ._mesh import Mesh


class Transform(NamedTuple):
    """The corner of a cell is at x = a * column + b * row + c and y = d * column + e * row + f."""

    a: float
    b: float
    c: float
    d: float
    e: float
    f: float


@dataclass(frozen=True, eq=False, repr=False)
class Raster:
    """What `raster` returns.

    Attributes
    ----------
    heights : ndarray, shape (nrows, ncolumns)
        The height at the center of each cell, in rows from north to south; NaN where there is none.
    transform : tuple of six floats
        As rasterio's: ``rasterio.Affine(*transform)``.
    bounds : ndarray, shape (2, 2)
        The south-western and the north-eastern corner of the grid.
    crs : str or None
    report : dict
        The command's report of the run.
    """

    heights: Floats
    transform: Transform
    bounds: Floats
    crs: str | None
    report: dict[str, Any]

    def __repr__(self) -> str:
        rows, columns = self.heights.shape
        return f"<Raster: {columns} by {rows} cells of {self.transform.a}>"


def raster(
    points: Source | Mesh,
    cell: float,
    *,
    method: Literal["linear", "natural"] = "linear",
    sphere: bool = False,
    bounds: ArrayLike | None = None,
    clip: Lines = (),
    erase: Lines = (),
    flatten: Lines = (),
    classes: ArrayLike = (),
    returns: Returns | None = None,
    weights: ArrayLike | None = None,
    constraints: Constraints | None = None,
    breaklines: Lines = (),
    snap: float | None = None,
    convex_hull: bool = False,
    keep_holes: bool = False,
    duplicates: Literal["first", "lowest", "highest"] = "first",
    max_added_points: int | None = None,
    alpha: float | Literal["auto"] | None = None,
    max_edge: float | None = None,
    trim_slivers: bool = False,
    sliver_ratio: float = 1e-3,
    crs: str | None = None,
    verify: bool = False,
    kernel: str = "fast",
    count_stages: bool = False,
    memory_limit: int | None = None,
) -> Raster:
    """Sample the triangulated surface of points with heights on a grid.

    Parameters
    ----------
    points : array_like of shape (npoints, 3), Mesh, Input, or what `read` takes
        The triangles of a mesh are used as they are.
    cell : float
        The side of a cell, in the unit of x and y.
    method : str
        "linear" is flat on each triangle. "natural" is Sibson's natural neighbors.
    sphere : bool
        The points and the grid are in degrees, and heights are interpolated as by a `Globe`.
    bounds : array_like, shape (2, 2) or (4,), optional
        The south-western and the north-eastern corner of the box to cover. The default is that of
        `clip`, or else of the points, widened to multiples of `cell`.
    clip, erase : Input or what `read` takes, or a list of them
        Polygons outside which, and inside which, cells have no height. Of many files, those far
        from `clip` or `bounds` are not read.
    classes, returns
        As in `read`.
    flatten, constraints, breaklines, snap, convex_hull, keep_holes, duplicates, max_added_points
        As in `triangulate`.
    alpha, max_edge, trim_slivers, sliver_ratio
        As in `Delaunay.shape`. A cell whose center is on no kept triangle has no height.
    crs : str, optional
        The reference system, in place of the file's.
    verify : bool
        Check the triangulation exactly.
    weights, kernel, count_stages, memory_limit
        As in `Delaunay`.

    Examples
    --------
    >>> grid = raster([[0, 0, 0], [4, 0, 8], [0, 4, 4]], 2)
    >>> grid.heights.tolist(), tuple(grid.transform)
    ([[5.0, nan], [3.0, 7.0]], (2.0, 0.0, 0.0, 0.0, -2.0, 4.0))
    """
    ground = _ground.to_parts(points, weights, constraints, crs, classes, returns)
    cell = _arguments.number("cell", cell)
    with limits(memory_limit=memory_limit):
        parts = _core.raster(
            ground,
            (cell, str(method), _dataset.box(bounds), bool(sphere)),
            _dataset.plane_parts(
                breaklines, convex_hull, keep_holes, duplicates, max_added_points, snap, flatten
            ),
            _dataset.area_parts(clip, erase),
            _arguments.selecting(alpha, max_edge, trim_slivers, sliver_ratio),
            _arguments.building(kernel, count_stages, verify),
        )
    (west, _), (_, north) = parts["bounds"]
    return Raster(
        heights=parts["heights"].reshape(-1, parts["columns"]),
        transform=Transform(cell, 0.0, west, 0.0, -cell, north),
        bounds=_arguments.floats("bounds", parts["bounds"]),
        crs=parts["crs"],
        report=json.loads(parts["report"]),
    )
