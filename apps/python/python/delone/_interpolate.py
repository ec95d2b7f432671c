"""Interpolators that are built and called as SciPy's are."""

import copy
from collections.abc import Callable
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core
from ._arguments import Floats
from ._delaunay import Delaunay
from ._mesh import Mesh

Fill = complex | Literal["nearest"]


def _center_and_extent(points: Floats) -> tuple[Floats, Floats]:
    extent = np.ptp(points, axis=0)
    return points.mean(axis=0), np.where(extent > 0, extent, 1.0)


def _stacked(name: str, axes: tuple[object, ...]) -> Floats:
    """Points from one array of coordinates for each axis."""
    if not axes:
        raise ValueError(f"{name} is missing")
    return np.stack(np.broadcast_arrays(*(_arguments.floats(name, axis) for axis in axes)), axis=-1)


def queries_of(xi: tuple[ArrayLike, ...], ndim: int) -> Floats:
    given = xi[0] if len(xi) == 1 else xi
    queries = _stacked("xi", given) if isinstance(given, tuple) else given
    queries = _arguments.floats("xi", queries)
    if queries.ndim == 1 and not isinstance(given, tuple) and len(queries) % ndim == 0:
        queries = queries.reshape(-1, ndim)
    return _arguments.queries("xi", queries, ndim)


def fill_of(fill_value: Fill, is_complex: bool) -> complex | None:
    """None stands for the nearest value."""
    if isinstance(fill_value, str) and fill_value == "nearest":
        return None
    if is_complex and np.iscomplexobj(fill_value):
        return complex(fill_value)
    return _arguments.number("fill_value", fill_value)


def filled(
    evaluate: Callable[[float], Floats],
    given: tuple[_core.Triangulation | _core.Mesh, _core.Values, Floats],
    fill_value: Fill,
    is_complex: bool,
) -> NDArray[Any]:
    """The flat results of `evaluate`, which takes one number for the outside."""
    (mesh, values, queries), fill = given, fill_of(fill_value, is_complex)
    if fill is not None:
        result = evaluate(fill.real)
        if is_complex:
            # Real and imaginary parts alternate.
            result[1::2] = evaluate(fill.imag)[1::2]
    elif isinstance(mesh, _core.Mesh):
        raise ValueError('fill_value="nearest" needs points or a Delaunay, not a Mesh')
    else:
        result = _core.extrapolate(mesh, values, queries, evaluate(np.nan))
    return result.view(np.complex128) if is_complex else result


class _Interpolator:
    _is_natural: ClassVar[bool]

    def __init__(
        self,
        points: Delaunay | Mesh | ArrayLike,
        values: ArrayLike,
        fill_value: Fill = np.nan,
        rescale: bool = False,
    ) -> None:
        self._scaling: tuple[Floats, Floats] | None = None
        if isinstance(points, Delaunay | Mesh):
            if rescale:
                raise ValueError(f"rescale needs points, not a finished {type(points).__name__}")
            self.tri: Delaunay | Mesh = copy.copy(points)
            if isinstance(self.tri, Delaunay):
                self.tri.close()
        else:
            # As in SciPy, a tuple holds axes and a list holds points.
            sites = _arguments.points(
                _stacked("points", points) if isinstance(points, tuple) else points
            )
            if rescale and len(sites) and np.isfinite(sites).all():
                self._scaling = _core.unflushed(_center_and_extent, sites)
            self.tri = Delaunay(self._scaled(sites))
        tri = self.tri
        if self._is_natural and (isinstance(tri, Mesh) or tri.ndim != 2 or tri.weights is not None):
            raise ValueError(
                "natural-neighbor interpolation needs points in 2D, without weights or constraints"
            )
        self.values = values
        self.fill_value = fill_value
        fill_of(fill_value, self._is_complex)

    @property
    def values(self) -> NDArray[Any]:
        """The values at the points; read-only. Assign others to reuse the triangulation."""
        dtype = np.complex128 if self._is_complex else np.float64
        return self._values.array().view(dtype).reshape(self.tri.npoints, *self._value_shape)

    @values.setter
    def values(self, values: ArrayLike) -> None:
        found = _arguments.array("values", values)
        if found.shape[:1] != (self.tri.npoints,) or not found.size:
            raise ValueError(f"values must have shape ({self.tri.npoints}, ...), not {found.shape}")
        is_complex = found.dtype.kind == "c"
        if is_complex:
            numbers = _core.unflushed(found.astype, np.complex128)
        else:
            numbers = _arguments.floats("values", found)
        self._values = _core.Values(_arguments.flat(numbers).view(np.float64))
        self._is_complex, self._value_shape = is_complex, found.shape[1:]

    def _scaled(self, points: Floats) -> Floats:
        if self._scaling is None:
            return points
        center, extent = self._scaling
        return _core.unflushed(lambda: (points - center) / extent)

    def __call__(self, *xi: ArrayLike) -> NDArray[Any]:
        """Interpolate at points of shape (..., ndim), or at one array for each axis.

        Arrays of axes are broadcast together. The result has shape (..., *values.shape[1:]).
        """
        mesh, queries = self.tri._mesh, queries_of(xi, self.tri.ndim)
        flat = _arguments.flat(self._scaled(queries))
        # Scaled points keep the rounding of the given ones.
        origin = (
            [] if self._scaling is None else _core.unflushed(np.divide, *self._scaling).tolist()
        )

        def filled_with(outside: float) -> NDArray[Any]:
            if isinstance(mesh, _core.Mesh):
                return mesh.interpolate(self._values, flat, outside)
            return mesh.interpolate(self._values, flat, outside, self._is_natural, origin)

        result = filled(filled_with, (mesh, self._values, flat), self.fill_value, self._is_complex)
        return result.reshape(queries.shape[:-1] + self._value_shape)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_values": self.values}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.values = state["_values"]


class LinearNDInterpolator(_Interpolator):
    """Interpolation that is linear on each simplex, as `scipy.interpolate.LinearNDInterpolator`.

    At a point the result is that point's value, bit for bit; of equal points, the first one's. A
    query that only rounding put outside the hull, or in a sliver along it, gets its value from the
    simplex beside it.

    Parameters
    ----------
    points : Delaunay, Mesh, array_like of shape (npoints, 2) or (npoints, 3), or a tuple of axes
        Later edits of a `Delaunay` or a `Mesh` do not count.
    values : array_like, shape (npoints, ...)
        Real or complex.
    fill_value : float, complex or "nearest"
        The result outside the convex hull, or outside the domain of a `Mesh`. Except with a `Mesh`,
        "nearest" extrapolates by the value at the nearest point.
    rescale : bool
        Scale the points to a unit box first, for axes with different units.

    Examples
    --------
    >>> height = LinearNDInterpolator([[0, 0], [4, 0], [0, 4]], [0, 8, 4])
    >>> height([1, 5], 1).tolist()
    [3.0, nan]
    """

    _is_natural = False


class NaturalNeighborInterpolator(_Interpolator):
    """Sibson's natural-neighbor interpolation in 2D, with `LinearNDInterpolator`'s arguments.

    The result is smooth except at the points, and does not depend on how ties are broken.

    Examples
    --------
    >>> height = NaturalNeighborInterpolator([[0, 0], [2, 0], [2, 2], [0, 2]], [4, 0, 0, 0])
    >>> float(height(1, 1))
    1.0
    """

    _is_natural = True
