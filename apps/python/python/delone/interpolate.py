"""What `scipy.interpolate` has for scattered points, in 2D and 3D: change only the import.

Any `fill_value` may also be "nearest", to extrapolate by the value at the nearest point.

>>> from delone.interpolate import griddata
>>> griddata([[0, 0], [4, 0], [0, 4]], [0, 8, 4], [[1, 1], [9, 1]], fill_value="nearest").tolist()
[3.0, 8.0]
"""

import warnings
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, _curves, _delaunay, _interpolate
from ._arguments import Floats
from ._interpolate import Fill
from ._scipy_delaunay import Delaunay

__all__ = [
    "CloughTocher2DInterpolator",
    "LinearNDInterpolator",
    "NearestNDInterpolator",
    "griddata",
]


class GradientEstimationWarning(Warning):
    """`maxiter` sweeps did not reach `tol`."""


def _sites(points: Any) -> Floats:
    """Rows of coordinates, from those, from a tuple of axes or from any triangulation."""
    if isinstance(points, tuple) and len(points) == 1:
        points = points[0]
    if isinstance(points, tuple):
        return _interpolate._stacked("points", points).reshape(-1, len(points))
    found = _arguments.floats("points", points.points if hasattr(points, "simplices") else points)
    return found[:, None] if found.ndim == 1 else found


def _numbers(values: ArrayLike, count: int) -> NDArray[Any]:
    found = _arguments.array("values", values)
    if found.shape[:1] != (count,) or not found.size:
        raise ValueError(f"values must have shape ({count}, ...), not {found.shape}")
    return found.astype(complex) if found.dtype.kind == "c" else _arguments.floats("values", found)


def _shared(numbers: NDArray[Any]) -> _core.Values:
    return _core.Values(_arguments.flat(numbers).view(np.float64))


class _Scattered:
    """SciPy's attributes. An array that was handed out may change, so each call then reads it."""

    def __init__(self, points: Floats, values: ArrayLike, fill_value: Fill, rescale: bool) -> None:
        self.points = points
        self.scale: Floats | None = None
        if rescale and len(points) and np.isfinite(points).all():
            self.offset, self.scale = _interpolate._center_and_extent(points)
            self.points = (points - self.offset) / self.scale
        self._table = _numbers(values, len(points)).copy()
        self.values_shape, self.is_complex = self._table.shape[1:], np.iscomplexobj(self._table)
        self.fill_value = fill_value

    def _queries(self, args: tuple[ArrayLike, ...]) -> Floats:
        queries = _interpolate.queries_of(args, self.points.shape[1])
        return queries if self.scale is None else (queries - self.offset) / self.scale


class _Simplicial(_Scattered):
    def __init__(self, points: Any, values: ArrayLike, fill_value: Fill, rescale: bool) -> None:
        if rescale and hasattr(points, "simplices"):
            raise ValueError(
                "Rescaling is not supported when passing a Delaunay triangulation as ``points``."
            )
        if getattr(points, "furthest_site", False):
            raise ValueError("a furthest-site triangulation cannot interpolate")
        if isinstance(points, _delaunay.Delaunay):
            super().__init__(points.points, values, fill_value, False)
            self.tri = points
        else:
            super().__init__(_sites(points), values, fill_value, rescale)
            self.tri = Delaunay(self.points)
            self.points = self.tri.points
        self._table = self._table.reshape(len(self.points), -1)
        self._values: _core.Values | None = _shared(self._table)
        _interpolate.fill_of(fill_value, self.is_complex)

    @property
    def values(self) -> NDArray[Any]:
        """A row for each point. They may be changed, or replaced by as many."""
        self._values = None
        return self._table

    @values.setter
    def values(self, values: ArrayLike) -> None:
        self._table = _numbers(values, len(self.points)).reshape(self._table.shape)
        self._values, self.is_complex = None, np.iscomplexobj(self._table)

    def _evaluate(self, values: _core.Values, at: Floats, outside: float, origin: Any) -> Floats:
        return self.tri._mesh.interpolate(values, at, outside, False, origin)

    def __call__(self, *args: ArrayLike) -> NDArray[Any]:
        """Interpolate at points of shape (..., ndim), or at one array for each axis."""
        queries = self._queries(args)
        if self.tri.npoints != len(self._table):
            raise ValueError("the triangulation has gained points, which have no values")
        values, flat = self._values or _shared(self._table), _arguments.flat(queries)
        origin = [] if self.scale is None else (self.offset / self.scale).tolist()
        result = _interpolate.filled(
            lambda outside: self._evaluate(values, flat, outside, origin),
            (self.tri._mesh, values, flat),
            self.fill_value,
            self.is_complex,
        )
        return result.reshape(queries.shape[:-1] + self.values_shape)

    def __getstate__(self) -> dict[str, Any]:
        return {k: None if isinstance(v, _core.Values) else v for k, v in vars(self).items()}


class LinearNDInterpolator(_Simplicial):
    """`scipy.interpolate.LinearNDInterpolator`. It computes as `delone.LinearNDInterpolator`."""

    def __init__(
        self,
        points: _delaunay.Delaunay | ArrayLike,
        values: ArrayLike,
        fill_value: Fill = np.nan,
        rescale: bool = False,
    ) -> None:
        super().__init__(points, values, fill_value, rescale)


def estimate_gradients_2d_global(
    tri: _delaunay.Delaunay, y: ArrayLike, maxiter: int = 400, tol: float = 1e-6
) -> NDArray[Any]:
    """The gradients that bend the edges of `tri` least; shape (*y.shape, 2)."""
    values, sweeps = _numbers(y, tri.npoints), _arguments.count("maxiter", maxiter) or 0
    tol = _arguments.limit("tol", tol) or 0.0
    slopes, has_converged = _core.gradients(tri._mesh, _shared(values), tol, sweeps)
    if not has_converged:
        text = "Gradient estimation did not converge; raise `maxiter` or `tol`"
        warnings.warn(text, GradientEstimationWarning, stacklevel=2)
    if np.iscomplexobj(values):
        real, imaginary = slopes.reshape(-1, 2, 2).transpose(1, 0, 2)
        slopes = real + 1j * imaginary
    return slopes.reshape(*values.shape, 2)


class CloughTocher2DInterpolator(_Simplicial):
    """`scipy.interpolate.CloughTocher2DInterpolator`: cubics with a continuous gradient, in 2D.

    The gradients at the points are improved until none changes by the share `tol`, at most
    `maxiter` times. A value that is NaN spoils only the triangles at its point.
    """

    def __init__(
        self,
        points: _delaunay.Delaunay | ArrayLike,
        values: ArrayLike,
        fill_value: Fill = np.nan,
        tol: float = 1e-6,
        maxiter: int = 400,
        rescale: bool = False,
    ) -> None:
        super().__init__(points, values, fill_value, rescale)
        self._grad = estimate_gradients_2d_global(self.tri, self._table, maxiter, tol)
        self._slopes: _core.Values | None = self._shared_slopes()

    @property
    def grad(self) -> NDArray[Any]:
        """The gradients, of shape (npoints, nvalues, 2). They may be changed or replaced."""
        self._slopes = None
        return self._grad

    @grad.setter
    def grad(self, grad: ArrayLike) -> None:
        self._grad, self._slopes = _numbers(grad, len(self.points)), None

    def _shared_slopes(self) -> _core.Values:
        grad = self._grad
        return _shared(np.stack([grad.real, grad.imag], axis=-2) if self.is_complex else grad)

    def _evaluate(self, values: _core.Values, at: Floats, outside: float, origin: Any) -> Floats:
        slopes = self._slopes or self._shared_slopes()
        return _core.cubic(self.tri._mesh, values, slopes, at, outside, origin)


class NearestNDInterpolator(_Scattered):
    """`scipy.interpolate.NearestNDInterpolator`, in one to three dimensions.

    Distances are compared exactly, and of equally near points the first counts. There is no k-d
    tree, so `tree_options` are ignored.
    """

    tri = None

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        rescale: bool = False,
        tree_options: Mapping[str, Any] | None = None,
    ) -> None:
        if (tree_options or {}).get("boxsize") is not None:
            raise ValueError("the tree option boxsize is not supported")
        super().__init__(_sites(x).copy(), y, np.nan, rescale)
        self.values = self._table
        self._mesh: _core.Triangulation | None = _delaunay.build(_widened(self.points), None)

    def __call__(
        self,
        *args: ArrayLike,
        eps: float = 0,
        p: float = 2,
        distance_upper_bound: float = np.inf,
        workers: int = 1,
    ) -> NDArray[Any]:
        """The value at the nearest point, or NaN if none is within `distance_upper_bound`.

        `eps` and `workers` are ignored. For a norm `p` other than 2, each query tries every point.
        """
        queries = self._queries(args)
        rows = queries.reshape(-1, queries.shape[-1])
        if not (p >= 1 and np.isfinite(rows).all()):
            raise ValueError("queries must be finite, and p at least 1")
        if p == 2:
            self._mesh = self._mesh or _delaunay.build(_widened(self.points), None)
            nearest = self._mesh.nearest(_arguments.flat(_widened(rows)))
        else:
            each = (np.linalg.norm(self.points - row, p, axis=1).argmin() for row in rows)
            nearest = np.fromiter(each, np.int32)
        result = _numbers(self.values, len(self.points))[nearest]
        if distance_upper_bound < np.inf:
            distances = np.linalg.norm(self.points[nearest] - rows, p, axis=1)
            result[distances >= distance_upper_bound] = np.nan
        return np.reshape(result, queries.shape[:-1] + result.shape[1:])

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_mesh": None}


def _widened(points: Floats) -> Floats:
    return np.pad(points, [(0, 0), (0, 1)]) if points.shape[1:] == (1,) else points


def griddata(
    points: ArrayLike,
    values: ArrayLike,
    xi: ArrayLike,
    method: Literal["linear", "nearest", "cubic"] = "linear",
    fill_value: Fill = np.nan,
    rescale: bool = False,
) -> NDArray[Any]:
    """`scipy.interpolate.griddata`: the `values` at `points`, interpolated at `xi`.

    The points have one to three dimensions, and for "cubic" one or two.
    """
    sites = _sites(points)
    if method not in ("linear", "nearest", "cubic") or sites.ndim != 2:
        raise ValueError(f"Unknown interpolation method {method!r} for points of {sites.shape}")
    if sites.shape[1] == 1:
        return _along_line(sites[:, 0], _numbers(values, len(sites)), xi, method, fill_value)
    if method == "nearest":
        return NearestNDInterpolator(sites, values, rescale)(xi)
    kind = LinearNDInterpolator if method == "linear" else CloughTocher2DInterpolator
    return kind(sites, values, fill_value, rescale=rescale)(xi)


def _along_line(x: Floats, y: NDArray[Any], xi: Any, method: str, fill_value: Fill) -> NDArray[Any]:
    if not np.isfinite(x).all() or (isinstance(xi, tuple) and len(xi) != 1):
        raise ValueError("points must be finite, and xi must have their one dimension")
    at = _arguments.floats("xi", xi[0] if isinstance(xi, tuple) else xi)
    order = x.argsort(kind="stable")
    inside = at.ravel().clip(x[order[0]], x[order[-1]])
    result = _curves.interpolate(x[order], y[order].reshape(len(x), -1), inside, method)
    fill = _interpolate.fill_of(fill_value, np.iscomplexobj(y))
    if method != "nearest" and fill is not None:
        result[inside != at.ravel()] = fill
    result[np.isnan(inside)] = np.nan
    return result.reshape(at.shape + y.shape[1:])
