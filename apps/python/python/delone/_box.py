"""A box with which space repeats."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Floats


@dataclass(frozen=True, eq=False)
class Box:
    """A box that may be sheared.

    Attributes
    ----------
    origin : array_like, shape (ndim,)
    vectors : array_like, shape (ndim, ndim)
        Its edges from there, as rows.
    periodic : bool, or one for each vector
        Whether space repeats along it.
    """

    origin: ArrayLike
    vectors: ArrayLike
    periodic: ArrayLike = True

    def to_parts(self) -> tuple[Any, Any, list[bool]]:
        """As a file's box, which has three dimensions."""
        origin, *vectors = _rows(self, 3).tolist()
        return origin, vectors, _axes(self.periodic, 3)


def _rows(box: Box, ndim: int) -> Floats:
    origin, vectors = (_arguments.floats("bounds", each) for each in (box.origin, box.vectors))
    if (origin.shape, vectors.shape) != ((ndim,), (ndim, ndim)):
        raise ValueError(f"a Box needs an origin and {ndim} vectors, of {ndim} coordinates each")
    return np.vstack([origin, vectors])


def _axes(periodic: ArrayLike, ndim: int) -> list[bool]:
    flags = _arguments.array("periodic", periodic)
    if flags.dtype.kind not in "biu" or flags.shape not in [(), (ndim,)]:
        raise ValueError(f"periodic must be a bool, or {ndim} of them")
    return [bool(flag) for flag in np.broadcast_to(flags, ndim)]


def corners(bounds: ArrayLike, ndim: int) -> Floats:
    box = _arguments.floats("bounds", bounds)
    if box.shape != (2, ndim):
        raise ValueError(f"bounds must be two corners, of shape (2, {ndim}), not {box.shape}")
    return _arguments.flat(box)


def space_parts(
    bounds: ArrayLike | Box | None, periodic: ArrayLike | None, ndim: int, sphere: bool = False
) -> dict[str, Any]:
    if isinstance(bounds, Box):
        axes = _axes(bounds.periodic if periodic is None else periodic, ndim)
        parts = {"periodic": True, "rows": _arguments.flat(_rows(bounds, ndim)), "axes": axes}
    elif periodic is None or not any(_axes(periodic, ndim)):
        parts = {"periodic": False, "rows": None, "axes": None}
    else:
        rows = None if bounds is None else corners(bounds, ndim)
        parts = {"periodic": True, "rows": rows, "axes": _axes(periodic, ndim)}
    if sphere and parts["periodic"]:
        raise ValueError("the sphere has no periodic box")
    return parts | {"sphere": bool(sphere)}
