"""Alpha shapes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _core
from ._arguments import Floats, Indices


@dataclass(frozen=True, eq=False, repr=False)
class Shape:
    """The simplices that `Delaunay.shape` kept.

    Attributes
    ----------
    points : ndarray, shape (npoints, ndim)
        All points of the triangulation.
    kept : ndarray of bool
        For each simplex of the triangulation, whether it is kept.
    simplices, neighbors : ndarray of int32, shape (nkept, ndim + 1)
        The kept simplices, and their neighbors among themselves or -1.
    boundary : ndarray of int32, shape (nfaces, ndim)
        Edges with the shape on their left, or triangles counter-clockwise from outside.
    polygons : list of lists of ndarray
        For each piece, its counter-clockwise outer ring and then its clockwise holes. Empty in 3D.
    alpha : float or None
        The limit on the circumradius, as given or found.
    """

    points: Floats
    kept: NDArray[np.bool_]
    simplices: Indices
    neighbors: Indices
    boundary: Indices
    polygons: list[list[Indices]]
    alpha: float | None

    def __repr__(self) -> str:
        return f"<Shape: {len(self.simplices)} of {len(self.kept)} simplices>"


def of(mesh: _core.Triangulation, alpha: float | str | None, max_edge: float | None) -> Shape:
    is_auto = isinstance(alpha, str)
    if is_auto and alpha != "auto":
        raise ValueError(f"alpha must be a number or 'auto', not {alpha!r}")
    radius = None if is_auto else _arguments.limit("alpha", alpha)
    parts = _core.shape(mesh, radius, is_auto, _arguments.limit("max_edge", max_edge))
    ndim = mesh.ndim()
    return Shape(
        points=mesh.points().reshape(-1, ndim),
        kept=parts["kept"],
        simplices=parts["cells"].reshape(-1, ndim + 1),
        neighbors=parts["neighbors"].reshape(-1, ndim + 1),
        boundary=parts["boundary"].reshape(-1, ndim),
        polygons=parts["polygons"] or [],
        alpha=parts["alpha"],
    )
