"""The triangulation of longitudes and latitudes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core, _dataset
from ._arguments import Floats, Indices
from ._dataset import Source


class Globe:
    """The Delaunay triangulation of places on a sphere. Every distinct place is a vertex.

    Parameters
    ----------
    points : array_like of shape (npoints, 2), Input, or what `read` takes
        Longitude and latitude in degrees. A third column is carried along to files.

    Attributes
    ----------
    points : ndarray, shape (npoints, 2)
    simplices, neighbors : ndarray of int32, shape (nsimplex, 3)
        Counter-clockwise from outside. They cover the sphere, or the hull of points in one
        hemisphere; beyond that the neighbor is -1.
    duplicates : ndarray of int32, shape (n, 2)
        Each point at the place of an earlier one, with that one.

    Examples
    --------
    >>> Globe([[179, 0], [-170, 0], [0, 80]]).nearest([[-179, 0], [180, 80]]).tolist()
    [0, 2]
    """

    def __init__(self, points: Source) -> None:
        sites, self._cargo, _ = _dataset.unpack(points, 2, drapes=False)
        self.points: Floats = sites.copy()
        self._build()

    def _build(self) -> None:
        self._globe = _core.Globe(_dataset.to_parts(self.points, _dataset.bare(self._cargo)))
        cells, neighbors, duplicates = self._globe.arrays()
        self.simplices: Indices = cells.reshape(-1, 3)
        self.neighbors: Indices = neighbors.reshape(-1, 3)
        self.duplicates: Indices = duplicates.reshape(-1, 2)

    def nearest(self, xi: ArrayLike) -> Indices:
        """The nearest point to each of `xi`, of shape (..., 2); -1 for one that is no place."""
        queries = _arguments.queries("xi", xi, 2)
        return self._globe.nearest(_arguments.flat(queries)).reshape(queries.shape[:-1])

    def find_simplex(self, xi: ArrayLike) -> Indices:
        """A triangle that holds each of `xi`, or -1."""
        queries = _arguments.queries("xi", xi, 2)
        return self._globe.find_cells(_arguments.flat(queries)).reshape(queries.shape[:-1])

    def interpolate(self, values: ArrayLike, xi: ArrayLike) -> Floats:
        """`values` of shape (npoints, ...) at each of `xi`: linear, and NaN without a triangle."""
        table, queries = _arguments.table(values, len(self.points)), _arguments.queries("xi", xi, 2)
        columns = [
            self._globe.interpolate(_arguments.flat(column), _arguments.flat(queries))
            for column in table.reshape(len(table), -1).T
        ]
        return np.stack(columns, axis=-1).reshape(queries.shape[:-1] + table.shape[1:])

    def __getstate__(self) -> dict[str, Any]:
        return {"points": self.points, "_cargo": self._cargo}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._build()

    def __repr__(self) -> str:
        return f"<Globe: {len(self.points)} points, {len(self.simplices)} simplices>"
