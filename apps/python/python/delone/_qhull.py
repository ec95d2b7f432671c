"""What SciPy's classes share because they rest on Qhull: its options, its error and its joggle."""

import re
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Floats

_T = TypeVar("_T")

# These choose how Qhull copes with rounding, or what it prints. Exact arithmetic needs none.
_IDLE = r"Q(t|bb|c|i|s|x|v|z|R-?\d+|\d+)|P[po]|[EC]-?[\d.e+-]+|[FT]\w+|[fimnops]"
_JOGGLE = r"QJ[\d.e+-]*"


class QhullError(RuntimeError):
    """The points span too few dimensions, or `qhull_options` has one that is not supported."""


def options(given: str | None, default: str, also: str) -> list[str]:
    """The words of `qhull_options`, of which a class may `also` know some."""
    words = (default if given is None else given).split()
    for word in words:
        if not re.fullmatch(f"{_IDLE}|{_JOGGLE}|{also}", word):
            raise QhullError(f"the Qhull option {word!r} is not supported")
    return words


def points(value: ArrayLike, earlier: Floats | None = None) -> Floats:
    """A checked copy, after any `earlier` points."""
    if isinstance(value, np.ma.MaskedArray):
        raise ValueError("points cannot be a masked array")
    found = _arguments.floats("points", value)
    if found.ndim != 2:
        raise ValueError(f"points must have two dimensions, (npoints, ndim), not {found.shape}")
    found = _arguments.points(found)
    if not np.isfinite(found).all():
        if np.isnan(found).any():
            raise ValueError("points cannot contain NaN")
        raise QhullError("points cannot be infinite")
    if earlier is not None:
        return np.concatenate([earlier, _arguments.rows("points", found, earlier.shape[1])])
    if not len(found):
        raise ValueError("there are no points")
    return np.array(found, order="C")


def built(
    build: Callable[[Floats], _T],
    sites: Floats,
    words: list[str],
    is_whole: Callable[[_T], bool] = lambda _: True,
) -> _T:
    """The result of `build`, to which only flat `sites` are invalid.

    "QJ" moves them a little, but only if they are flat or the result leaves some out.
    """
    joggles = any(word.startswith("QJ") for word in words)
    try:
        found = build(sites)
        if not joggles or is_whole(found):
            return found
    except ValueError as error:
        if not joggles or len(sites) <= sites.shape[1]:
            raise QhullError(str(error)) from None
    reach = 1e-11 * (float(np.abs(sites).max()) or 1.0)
    return built(build, sites + np.random.default_rng(0).uniform(-reach, reach, sites.shape), [])


class Rebuilt:
    """A result that is made anew when points are added."""

    points: Floats
    _is_open: bool

    def _build(self, sites: Floats) -> None:
        raise NotImplementedError

    def _take(self, sites: Floats) -> None:
        self._build(sites)
        self.points = sites
        self.npoints, self.ndim = sites.shape

    @property
    def min_bound(self) -> Floats:
        """The lowest coordinate on each axis."""
        return np.array([axis.min() for axis in self.points.T])

    @property
    def max_bound(self) -> Floats:
        """The highest coordinate on each axis."""
        return np.array([axis.max() for axis in self.points.T])

    def add_points(self, points: ArrayLike, restart: bool = False) -> None:
        """Add points after the earlier ones, and start again. It needs ``incremental=True``."""
        self._take(extended(self._is_open, self.points, points))

    def close(self) -> None:
        """Refuse further calls of `add_points`."""
        self._is_open = False


def extended(is_open: bool, earlier: Floats, more: ArrayLike) -> Floats:
    if not is_open:
        raise RuntimeError("add_points needs incremental=True, and no earlier close()")
    return points(more, earlier)
