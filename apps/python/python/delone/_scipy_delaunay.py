"""`delone.spatial.Delaunay`: the package's own, with the rest of SciPy's contract."""

from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core, _delaunay, _qhull
from ._arguments import Floats, Indices
from ._furthest import Furthest

_TOLERANCE = 100 * float(np.finfo(float).eps)


def mesh_of(sites: Floats, is_furthest: bool, words: list[str]) -> _core.Triangulation:
    if is_furthest:
        return cast(_core.Triangulation, _qhull.built(Furthest, sites, words))
    return _qhull.built(
        lambda at: _delaunay.Delaunay(at)._mesh, sites, words, lambda it: not len(it.duplicates())
    )


class Delaunay(_delaunay.Delaunay):
    """`scipy.spatial.Delaunay`, in 2D and 3D: a `delone.Delaunay` with writable arrays.

    Parameters
    ----------
    points : array_like, shape (npoints, 2) or (npoints, 3)
    furthest_site : bool
        Give the simplices whose circumspheres hold all points. Of what `delone.Delaunay` adds to
        SciPy, such as `nearest`, they have nothing.
    incremental : bool
        Allow `add_points`.
    qhull_options : str, optional
        "Qu" is `furthest_site`. "QJ" joggles points that are flat or have duplicates.

    Examples
    --------
    >>> Delaunay([[0, 0], [4, 0], [1, 1], [0, 4]], furthest_site=True).nsimplex
    1
    """

    def __init__(
        self,
        points: ArrayLike,
        furthest_site: bool = False,
        incremental: bool = False,
        qhull_options: str | None = None,
    ) -> None:
        self._words = _qhull.options(qhull_options, "", "Qu")
        self.furthest_site = bool(furthest_site) or "Qu" in self._words
        self._is_open, self.stage_counts = bool(incremental), None
        self._take(_qhull.points(points))

    def _take(self, sites: Floats) -> None:
        self._mesh, self._sites = mesh_of(sites, self.furthest_site, self._words), sites
        for name in _delaunay._CACHED:
            vars(self).pop(name, None)

    @cached_property
    def points(self) -> Floats:
        """The input points, in their order; shape (npoints, ndim)."""
        return self._sites

    @cached_property
    def simplices(self) -> Indices:
        """The corners of each simplex, which is positively oriented; shape (nsimplex, ndim + 1)."""
        return self._mesh.cells().reshape(-1, self.ndim + 1).copy()

    @cached_property
    def neighbors(self) -> Indices:
        """The simplex opposite each corner of each simplex, or -1; shape (nsimplex, ndim + 1)."""
        return self._mesh.neighbors().reshape(-1, self.ndim + 1).copy()

    @cached_property
    def convex_hull(self) -> Indices:
        """The faces of the hull, facing outward; shape (nfaces, ndim)."""
        return self._mesh.hull().reshape(-1, self.ndim).copy()

    @property
    def good(self) -> Indices:
        """1 for each simplex."""
        return np.ones(self.nsimplex, np.int32)

    def find_simplex(
        self, xi: ArrayLike, bruteforce: bool = False, tol: float | None = None
    ) -> Indices:
        """As `delone.Delaunay.find_simplex`, but by default `tol` is 100 times the epsilon."""
        if not (xi := np.asanyarray(xi)).ndim:
            raise IndexError(f"xi must have shape (..., {self.ndim}), not ()")
        queries = _arguments.queries("xi", xi, self.ndim)
        tol = _TOLERANCE if tol is None else _arguments.limit("tol", tol) or 0.0
        if isinstance(mesh := cast(object, self._mesh), Furthest):
            return mesh.search(queries.reshape(-1, self.ndim), tol).reshape(queries.shape[:-1])
        found = super().find_simplex(queries)
        if tol and (missed := found < 0).any():
            # The second search is slow, and no use far from the points.
            low, high, outer = self.min_bound, self.max_bound, queries[missed]
            reach = 4 * tol * (high - low)
            is_near = ((outer >= low - reach) & (outer <= high + reach)).all(axis=1)
            again = np.full(len(outer), -1, np.int32)
            if is_near.any():
                again[is_near] = super().find_simplex(outer[is_near], tol=tol)
            found[missed] = again
        return found

    def lift_points(self, x: ArrayLike) -> Floats:
        """The points `x`, of shape (..., ndim), with their heights on the paraboloid."""
        at = _arguments.queries("x", x, self.ndim)
        return np.concatenate([at, (at * at).sum(axis=-1, keepdims=True)], axis=-1)

    def plane_distance(self, xi: ArrayLike) -> Floats:
        """How far each lifted point is beyond the plane of each simplex; shape (..., nsimplex)."""
        return self.lift_points(xi) @ self.equations[:, :-1].T + self.equations[:, -1]

    def add_points(  # type: ignore[override]
        self, points: ArrayLike, restart: bool = False
    ) -> None:
        """Add points after the earlier ones. It needs ``incremental=True``."""
        sites = _qhull.extended(self._is_open, self._sites, points)
        if restart or self.furthest_site or any(word.startswith("QJ") for word in self._words):
            self._take(sites)
        else:
            super().add_points(points)
            self._sites = sites

    def __copy__(self) -> "Delaunay":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin._mesh = self._mesh if self.furthest_site else self._mesh.snapshot()
        return twin

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self)) if self.furthest_site else super().__getstate__()

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["furthest_site"]:
            vars(self).update(state)
        else:
            super().__setstate__(state)


def tsearch(tri: Delaunay, xi: ArrayLike) -> Indices:
    """``tri.find_simplex(xi)``."""
    return tri.find_simplex(xi)
