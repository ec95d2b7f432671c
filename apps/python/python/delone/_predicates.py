"""The four exact predicates over arrays of points."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core

Signs = NDArray[np.int8]

# Small enough for the cache, and for Ctrl-C to be noticed.
_BATCH = 1 << 15


def _signs(predicate: str, ndim: int, *arguments: ArrayLike) -> Signs:
    names = "abcde"[: len(arguments)]
    arrays = [_arguments.queries(n, value, ndim) for n, value in zip(names, arguments, strict=True)]
    for name, points in zip(names, arrays, strict=True):
        if not np.isfinite(points).all():
            raise ValueError(f"{name} has a coordinate that is not finite")
    broadcast = np.broadcast_arrays(*arrays)
    lists = [points.reshape(-1, ndim) for points in broadcast]
    signs = np.empty(len(lists[0]), np.int8)
    for start in range(0, len(signs), _BATCH):
        batch = slice(start, start + _BATCH)
        tuples = np.concatenate([points[batch] for points in lists], axis=1)
        signs[batch] = _core.signs(predicate, _arguments.flat(tuples))
    return signs.reshape(broadcast[0].shape[:-1])


def orient2d(a: ArrayLike, b: ArrayLike, c: ArrayLike) -> Signs:
    """1 where a, b and c run counter-clockwise, -1 where clockwise, and 0 on one line; exactly.

    The arguments have shape (..., 2) and are broadcast together. The result is int8, shape (...).

    >>> orient2d([0, 0], [1, 0], [[5, 1e-300], [5, 0]]).tolist()
    [1, 0]
    """
    return _signs("orient2d", 2, a, b, c)


def incircle(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> Signs:
    """1 where d is inside the circle through a, b and c, -1 outside, and 0 on it; exactly.

    The sign is reversed where those three run clockwise. Shapes are as in `orient2d`.
    """
    return _signs("incircle", 2, a, b, c, d)


def orient3d(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> Signs:
    """1 where d is below the plane of a, b and c, -1 above, and 0 in it; exactly.

    Seen from above, those three run counter-clockwise. This is Shewchuk's convention, which gives
    -1 for the tetrahedra of a `Delaunay`. The arguments have shape (..., 3).
    """
    return _signs("orient3d", 3, a, b, c, d)


def insphere(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike, e: ArrayLike) -> Signs:
    """1 where e is inside the sphere through the others, -1 outside, and 0 on it; exactly.

    The sign is reversed where their `orient3d` is negative. The arguments have shape (..., 3).
    """
    return _signs("insphere", 3, a, b, c, d, e)
