"""`delone.spatial.ConvexHull`."""

from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _hull, _qhull
from ._arguments import Floats, Indices
from ._dataset import Cargo
from ._delaunay import Delaunay
from ._predicates import orient2d, orient3d


class ConvexHull(_qhull.Rebuilt):
    """`scipy.spatial.ConvexHull`, in 2D and 3D. Its simplices face outward.

    Parameters
    ----------
    points : array_like, shape (npoints, 2) or (npoints, 3)
    incremental : bool
        Allow `add_points`.
    qhull_options : str, optional
        "QGn" leaves point n out, and marks as `good` the simplices that it sees; "QG-n" marks the
        others. "Qc" lists the other points on the boundary in `coplanar`. "QJ" joggles flat points.

    Examples
    --------
    >>> hull = ConvexHull([[0, 0], [4, 0], [1, 1], [0, 3]])
    >>> hull.vertices.tolist(), hull.volume, hull.area
    ([0, 1, 3], 6.0, 12.0)
    """

    def __init__(
        self, points: ArrayLike, incremental: bool = False, qhull_options: str | None = None
    ) -> None:
        self._words = _qhull.options(qhull_options, "", r"QbB|QG-?\d+")
        self._is_open = bool(incremental)
        self._take(_qhull.points(points))

    def _build(self, sites: Floats) -> None:
        view = next((word[2:] for word in self._words if word.startswith("QG")), None)
        eye = len(sites) if view is None else abs(int(view))
        if view is not None and eye >= len(sites):
            raise _qhull.QhullError(f"QG{view} names no point: there are {len(sites)}")

        def numbered(indices: Indices) -> Indices:
            return (indices + (indices >= eye)).astype(np.int32)

        rest = sites if view is None else np.delete(sites, eye, axis=0)
        hull = _qhull.built(lambda at: _hull.around(at, Cargo()), rest, self._words)
        self.simplices, self.vertices = numbered(hull.simplices), numbered(hull.vertices)
        self.neighbors, self.nsimplex = hull.neighbors, len(hull.simplices)
        self.volume, self.area = hull.measure, hull.boundary_measure
        offsets = -np.einsum("ij,ij->i", hull.normals, hull.points[hull.simplices[:, 0]])
        self.equations = np.column_stack([hull.normals, offsets])
        self.coplanar = np.empty((0, 3), np.int32)
        if "Qc" in self._words:
            self.coplanar = _on_boundary(hull, self.equations)
            self.coplanar[:, ::2] = numbered(self.coplanar[:, ::2])
        self.good: NDArray[np.bool_] | None = None
        if view is not None:
            a, b, *c = hull.points[hull.simplices.T]
            sides = orient3d(a, b, c[0], sites[eye]) if c else orient2d(a, b, sites[eye])
            self.good = np.asarray((sides < 0) != view.startswith("-"))


def _on_boundary(hull: _hull.Hull, equations: Floats) -> Indices:
    """For each point on the boundary that is no vertex: itself, a face, and its nearest corner."""
    mesh, at, rows = Delaunay(hull.points), hull.points, []
    copies = mesh.coplanar[np.isin(mesh.coplanar[:, 2], mesh.convex_hull), 0]
    for point in chain(np.setdiff1d(mesh.convex_hull, hull.vertices), copies):
        face = np.argmax(equations[:, :-1] @ at[point] + equations[:, -1])
        corners = hull.simplices[face]
        rows.append(
            [point, face, corners[np.linalg.norm(at[corners] - at[point], axis=1).argmin()]]
        )
    return np.array(rows, np.int32).reshape(-1, 3)
