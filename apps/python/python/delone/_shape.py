"""Alpha shapes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _geo
from ._arguments import Floats, Indices
from ._constraints import nested
from ._dataset import Cargo


@dataclass(frozen=True, eq=False, repr=False)
class Shape:
    """The simplices that `Delaunay.shape` or `Mesh.shape` kept.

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
    _cargo: Cargo | None = None
    _labels: dict[str, Any] | None = None

    @property
    def __geo_interface__(self) -> _geo.Geometry:
        """The `polygons`."""
        _geo.require_plane(self.points)
        return _geo.polygons([self.points[ring] for ring in piece] for piece in self.polygons)

    def __repr__(self) -> str:
        return f"<Shape: {len(self.simplices)} of {len(self.kept)} simplices>"


def of(
    points: Floats, parts: dict[str, Any], cargo: Cargo, labels: dict[str, Any] | None = None
) -> Shape:
    ndim = points.shape[1]
    return Shape(
        points=points,
        kept=parts["kept"],
        simplices=parts["cells"].reshape(-1, ndim + 1),
        neighbors=parts["neighbors"].reshape(-1, ndim + 1),
        boundary=parts["boundary"].reshape(-1, ndim),
        polygons=nested(*parts["polygons"]),
        alpha=parts["alpha"],
        _cargo=cargo,
        _labels=labels,
    )
