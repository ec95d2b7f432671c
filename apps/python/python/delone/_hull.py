"""Convex hulls and concave outlines."""

import copy
from dataclasses import dataclass

from . import _arguments, _core, _dataset, _geo
from ._arguments import Floats, Indices
from ._dataset import Cargo, Source
from ._limits import limits


@dataclass(frozen=True, eq=False, repr=False)
class Hull:
    """The polygon or polyhedron that `hull` found.

    Attributes
    ----------
    points : ndarray, shape (npoints, ndim)
        All input points.
    simplices : ndarray of int32, shape (nfaces, ndim)
        Edges, counter-clockwise and in order; or triangles, counter-clockwise from outside.
    neighbors : ndarray of int32, shape (nfaces, ndim)
        The face opposite each corner of each face.
    vertices : ndarray of int32
        The corners: counter-clockwise in 2D, and sorted in 3D.
    normals : ndarray, shape (nfaces, ndim)
        Outward, and of length 1.
    measure, boundary_measure : float
        The area and the perimeter, or the volume and the area of the surface.
    """

    points: Floats
    simplices: Indices
    neighbors: Indices
    vertices: Indices
    normals: Floats
    measure: float
    boundary_measure: float
    _cargo: Cargo | None = None

    @property
    def __geo_interface__(self) -> _geo.Geometry:
        """The polygon."""
        _geo.require_plane(self.points)
        return _geo.polygons([[self.points[self.vertices]]])

    def __repr__(self) -> str:
        return f"<Hull: {len(self.vertices)} of {len(self.points)} points>"


def hull(
    points: Source,
    *,
    concave: float | None = None,
    ndim: int | None = None,
    memory_limit: int | None = None,
) -> Hull:
    """Find the convex hull, exactly and without triangulating the inside; or a concave outline.

    Parameters
    ----------
    points : array_like of shape (npoints, 2) or (npoints, 3), Input, or what `read` takes
        They must not all lie on one line or, in 3D, in one plane.
    concave : float, optional
        In 2D, bend longer edges inward, while one simple polygon still holds all points.
    ndim : int, optional
        2 for a polygon in x and y, with any z carried along. The default is that of the points.
    memory_limit : int, optional
        As in `delone.limits`.

    Examples
    --------
    >>> points = [[0, 0], [6, 0], [3, 4], [3, 1]]
    >>> hull(points).vertices.tolist(), hull(points, concave=5).vertices.tolist()
    ([0, 1, 2], [0, 3, 1, 2])
    """
    sites, cargo, _ = _dataset.unpack(points, _arguments.count("ndim", ndim, 2, 3), drapes=False)
    with limits(memory_limit=memory_limit):
        return around(sites.copy(), copy.deepcopy(cargo), _arguments.limit("concave", concave))


def around(points: Floats, cargo: Cargo, concave: float | None = None) -> Hull:
    parts = _core.hull(_dataset.to_parts(points, cargo), concave)
    faces, neighbors, vertices, normals, measure, boundary = parts
    rows = (-1, points.shape[1])
    faces, neighbors, normals = faces.reshape(rows), neighbors.reshape(rows), normals.reshape(rows)
    return Hull(points, faces, neighbors, vertices, normals, measure, boundary, cargo)
