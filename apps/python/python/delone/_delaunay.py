"""`Delaunay`: a triangulation under SciPy's names and conventions.

Each array is made on first use and kept until `add_points`.
"""

from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core, _shape
from ._arguments import Floats, Indices
from ._dataset import Cargo
from ._limits import limits
from ._simplicial import Simplicial

_FLAT_SETS = {
    None: "there are no points",
    0: "all points are equal",
    1: "all points lie on one line",
    2: "all points lie in one plane",
}


def build(
    points: ArrayLike,
    weights: ArrayLike | None,
    kernel: str = "fast",
    count_stages: bool = False,
    memory_limit: int | None = None,
) -> _core.Triangulation:
    """The mesh of `points`, which may have no cells."""
    points = _arguments.points(points)
    weights = _arguments.per_point("weights", weights, len(points))
    options = _arguments.building(kernel, count_stages)
    with limits(memory_limit=memory_limit):
        return _core.Triangulation.build(points.shape[1], _arguments.flat(points), weights, options)


class Delaunay(Simplicial):
    """The exact Delaunay triangulation of points in 2D or 3D, as `scipy.spatial.Delaunay`.

    Every distinct point is a vertex, and no simplex is flat. Ties among cocircular points are
    broken by coordinates, so the simplices depend on the set of points alone.

    Parameters
    ----------
    points : array_like, shape (npoints, 2) or (npoints, 3)
        Finite coordinates. They are converted to float64 and copied.
    furthest_site, qhull_options
        For SciPy's signature only: anything but the default is refused.
    incremental : bool
        Allow `add_points`. It costs nothing.
    weights : array_like, shape (npoints,), optional
        Build the regular triangulation. A weight is a squared radius.
    kernel : str
        How predicates are decided: "fast", "adaptive", "exact", "static", "semi-static", "fpg",
        "interval" or "ozaki". All give the same simplices.
    count_stages : bool
        Record `stage_counts`.
    memory_limit : int, optional
        For the first build, as in `delone.limits`.

    Raises
    ------
    ValueError
        The input has the wrong shape or is not finite, or the points span no simplex.

    Examples
    --------
    >>> tri = Delaunay([[0, 0], [4, 0], [0, 4], [0, 0]])
    >>> tri.find_simplex([[1, 1], [3, 3]]).tolist()
    [0, -1]
    >>> tri.coplanar.tolist()
    [[3, 0, 0]]
    """

    furthest_site = False
    paraboloid_scale = 1.0
    paraboloid_shift = 0.0

    _mesh: _core.Triangulation

    stage_counts: dict[str, dict[str, int]] | None
    """With `count_stages`, the first build's calls of each predicate, by the deciding stage."""

    def __init__(
        self,
        points: ArrayLike,
        furthest_site: bool = False,
        incremental: bool = False,
        qhull_options: str | None = None,
        *,
        weights: ArrayLike | None = None,
        kernel: str = "fast",
        count_stages: bool = False,
        memory_limit: int | None = None,
    ) -> None:
        if furthest_site:
            raise ValueError("furthest_site is not supported; delone.spatial.Delaunay has it")
        if qhull_options:
            raise ValueError(
                f"qhull_options={qhull_options!r} has no meaning: delone does not use Qhull, and "
                "needs no joggling or scaling to keep every distinct point; leave it out"
            )
        self._mesh = build(points, weights, kernel, count_stages, memory_limit)
        self._is_open = bool(incremental)
        if (dimension := self._mesh.dimension()) != self.ndim:
            simplices = "triangles" if self.ndim == 2 else "tetrahedra"
            raise ValueError(f"there are no {simplices}: {_FLAT_SETS[dimension]}")
        counts = self._mesh.stage_counts()
        self.stage_counts = {name: dict(stages) for name, stages in counts} if counts else None

    @property
    def ndim(self) -> int:
        """2 or 3."""
        return self._mesh.ndim()

    @cached_property
    def points(self) -> Floats:
        """The input points, in their order; shape (npoints, ndim)."""
        return self._mesh.points().reshape(-1, self.ndim)

    @cached_property
    def weights(self) -> Floats | None:
        """The weight of each point, in a regular triangulation."""
        return self._mesh.weights()

    @cached_property
    def simplices(self) -> Indices:
        """The corners of each simplex; shape (nsimplex, ndim + 1).

        Triangles run counter-clockwise. A tetrahedron abcd has det(b - a, c - a, d - a) > 0.
        """
        return self._mesh.cells().reshape(-1, self.ndim + 1)

    @cached_property
    def neighbors(self) -> Indices:
        """The simplex opposite each corner of each simplex, or -1; shape (nsimplex, ndim + 1)."""
        return self._mesh.neighbors().reshape(-1, self.ndim + 1)

    @cached_property
    def convex_hull(self) -> Indices:
        """The faces of the hull; shape (nfaces, ndim).

        Edges run counter-clockwise, in order; triangles run counter-clockwise seen from outside.
        """
        return self._mesh.hull().reshape(-1, self.ndim)

    @cached_property
    def coplanar(self) -> Indices:
        """The points that equal an earlier one, and so are in no simplex; shape (ncoplanar, 3).

        A row has the point, a simplex at its place (-1 if it is `hidden`), and the earlier point.
        """
        points, firsts = self._mesh.duplicates().reshape(-1, 2).T
        simplices = self._mesh.vertex_cells()[firsts] if len(firsts) else firsts
        return np.column_stack([points, simplices, firsts])

    @cached_property
    def hidden(self) -> Indices:
        """The weighted points that heavier neighbors leave without a simplex; sorted."""
        return self._mesh.hidden()

    @cached_property
    def vertex_to_simplex(self) -> Indices:
        """A simplex with a corner at each point, or -1 for a hidden one; shape (npoints,)."""
        simplices = self._mesh.vertex_cells()
        if len(self.coplanar):
            simplices = simplices.copy()
            simplices[self.coplanar[:, 0]] = self.coplanar[:, 1]
        return simplices

    @cached_property
    def vertex_neighbor_vertices(self) -> tuple[Indices, Indices]:
        """(indptr, indices): vertex k has the neighbors ``indices[indptr[k]:indptr[k + 1]]``."""
        starts, neighbors = self._mesh.adjacency()
        return _arguments.integers("indptr", starts), neighbors

    @cached_property
    def transform(self) -> Floats:
        """The map to barycentric coordinates in each simplex; shape (nsimplex, ndim + 1, ndim).

        With ``t = transform[i]``, the first ndim coordinates of x are ``t[:-1] @ (x - t[-1])``.
        It is finite in a sliver too, where SciPy's is NaN, but magnifies any rounding of x there.
        """
        return self._mesh.transforms().reshape(-1, self.ndim + 1, self.ndim)

    @cached_property
    def equations(self) -> Floats:
        """The unit normal and offset of each simplex's plane on the paraboloid; approximate.

        The shape is (nsimplex, ndim + 2). A point's height is its squared length less its weight.
        """
        return self._mesh.equations().reshape(-1, self.ndim + 2)

    @cached_property
    def min_bound(self) -> Floats:
        """The lowest coordinate on each axis."""
        return np.array([_core.unflushed(axis.min) for axis in self.points.T])

    @cached_property
    def max_bound(self) -> Floats:
        """The highest coordinate on each axis."""
        return np.array([_core.unflushed(axis.max) for axis in self.points.T])

    @cached_property
    def _rim(self) -> Indices:
        """The simplices that touch the hull."""
        return self._mesh.rim()

    def nearest(self, xi: ArrayLike) -> Indices:
        """Find the vertex nearest to each point of `xi`, of shape (..., ndim), exactly.

        Of several it is the lowest; with weights, the one of least power. A point that is not
        finite gets -1.
        """
        queries = _arguments.queries("xi", xi, self.ndim)
        return self._mesh.nearest(_arguments.flat(queries)).reshape(queries.shape[:-1])

    def add_points(
        self, points: ArrayLike, restart: bool = False, *, weights: ArrayLike | None = None
    ) -> None:
        """Add points after the earlier ones. It needs ``incremental=True``.

        The simplices are then those of a fresh build, in another order. Arrays fetched earlier
        keep the old mesh, and while one is alive the call costs a copy of it.

        Parameters
        ----------
        points : array_like, shape (n, ndim)
        restart : bool
            Build afresh, which also gives a fresh build's order.
        weights : array_like, shape (n,), optional
            A point that was given no weight, now or earlier, has weight 0.
        """
        if not self._is_open:
            raise RuntimeError("add_points needs incremental=True, and no earlier close()")
        points = _arguments.rows("points", _arguments.floats("points", points), self.ndim)
        weights = _arguments.per_point("weights", weights, len(points))
        # Views that only this object holds would make the insertion copy the mesh.
        for name in _CACHED:
            vars(self).pop(name, None)
        mesh = self._mesh.snapshot() if restart else self._mesh
        mesh.insert(_arguments.flat(points), weights)
        self._mesh = (
            build(mesh.points().reshape(-1, self.ndim), mesh.weights()) if restart else mesh
        )

    def close(self) -> None:
        """Refuse further calls of `add_points`."""
        self._is_open = False

    def shape(
        self,
        *,
        alpha: float | Literal["auto"] | None = None,
        max_edge: float | None = None,
        trim_slivers: bool = False,
        sliver_ratio: float = 1e-3,
    ) -> _shape.Shape:
        """Keep the simplices that are small enough: an alpha shape. Limits are decided exactly.

        Parameters
        ----------
        alpha : float or "auto", optional
            The largest circumradius. "auto" is the least that keeps every vertex, in one piece.
        max_edge : float, optional
            The longest edge. It applies before `alpha`.
        trim_slivers : bool
            Then peel slivers off the boundary. Every vertex keeps a simplex.
        sliver_ratio : float
            A sliver is thinner than this share of its longest edge.

        Examples
        --------
        >>> shape = Delaunay([[0, 0], [3, 0], [0, 4], [30, 30]]).shape(alpha=2.5)
        >>> shape.polygons[0][0].tolist()
        [0, 1, 2]
        """
        options = _arguments.selecting(alpha, max_edge, trim_slivers, sliver_ratio)
        return _shape.of(self.points, _core.shape(self._mesh, options), Cargo(weights=self.weights))

    def verify(self) -> None:
        """Check the simplices and their neighbors as `delone.verify` does."""
        self._mesh.verify()

    def __copy__(self) -> "Delaunay":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _mesh=self._mesh.snapshot())
        return twin

    def __getstate__(self) -> dict[str, Any]:
        mesh = self._mesh
        saved = (mesh.ndim(), mesh.points(), mesh.weights(), mesh.cells())
        state = {name: value for name, value in vars(self).items() if name not in _CACHED}
        # A selection that the user has assigned cannot be made again.
        for name in ("simplices", "neighbors"):
            if not np.array_equal(getattr(self, name), getattr(Delaunay, name).func(self)):
                state[name] = getattr(self, name)
        return state | {"_mesh": saved}

    def __setstate__(self, state: dict[str, Any]) -> None:
        ndim, points, weights, cells = state["_mesh"]
        mesh = _core.Triangulation.restore(
            ndim,
            _arguments.flat(_arguments.floats("points", points)),
            _arguments.per_point("weights", weights, len(points) // ndim),
            _arguments.flat(_arguments.integers("simplices", cells)),
        )
        vars(self).update(state, _mesh=mesh)

    def __repr__(self) -> str:
        return f"<Delaunay: {self.npoints} points in {self.ndim}D, {self.nsimplex} simplices>"


_CACHED = [name for name, member in vars(Delaunay).items() if isinstance(member, cached_property)]
