"""What a `Delaunay` and a `Mesh` answer alike."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core, _geo
from ._arguments import Floats, Indices


class Simplicial:
    if TYPE_CHECKING:

        @property
        def points(self) -> Floats: ...
        @property
        def simplices(self) -> Indices: ...
        @property
        def ndim(self) -> int: ...
        @property
        def _mesh(self) -> _core.Triangulation | _core.Mesh: ...
        @property
        def _rim(self) -> Indices: ...

    @property
    def npoints(self) -> int:
        """The number of points, with those that are in no simplex."""
        return len(self.points)

    @property
    def nsimplex(self) -> int:
        """The number of simplices."""
        return len(self.simplices)

    @property
    def __geo_interface__(self) -> _geo.Geometry:
        """A feature for each triangle, with its z if there is one."""
        _geo.require_plane(self.points)
        z = getattr(self, "z", None)
        points = self.points if z is None else np.column_stack([self.points, z])
        return _geo.collection(
            _geo.feature(_geo.polygons([[corners]]), {}) for corners in points[self.simplices]
        )

    def find_simplex(
        self, xi: ArrayLike, bruteforce: bool = False, tol: float | None = None
    ) -> Indices:
        """Find a simplex that holds each point, inside or on its boundary, or -1.

        Parameters
        ----------
        xi : array_like, shape (..., ndim)
            The result has shape (...). A point that is not finite gets -1.
        bruteforce : bool
            Ignored: the search cannot miss.
        tol : float, optional
            Also accept a point outside the mesh if, in some simplex at its boundary, none of its
            barycentric coordinates is below ``-tol``. By default the answer is exact.
        """
        queries = _arguments.queries("xi", xi, self.ndim)
        tolerance = _arguments.limit("tol", tol)
        slack = (self._rim, tolerance) if tolerance else None
        return self._mesh.find_cells(_arguments.flat(queries), slack).reshape(queries.shape[:-1])
