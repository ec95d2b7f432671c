"""SciPy's floating-point views of simplices. No exact answer depends on them."""

from collections.abc import Iterator

import numpy as np

from ._arguments import Floats, Indices

# Small enough for the cache, and for Ctrl-C to be noticed.
_BATCH = 1 << 14

# Below this reciprocal condition number SciPy calls a simplex degenerate.
_LEAST_CONDITION = 1000 * np.finfo(np.float64).eps


def _batches(length: int, size: int = _BATCH) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, length, size))


def _inverted(edges: Floats) -> tuple[Floats, Floats]:
    """The inverse of each matrix whose columns are `edges`, and its reciprocal condition number."""
    # Scaling keeps the determinant in range.
    scale = np.abs(edges).sum(axis=2).max(axis=1)[:, None, None]
    edges = edges / scale
    if edges.shape[1] == 2:
        adjugate = edges[:, ::-1, ::-1] * np.array([[1.0, -1.0], [-1.0, 1.0]])
    else:
        adjugate = np.cross(edges[:, [1, 2, 0]], edges[:, [2, 0, 1]])
    inverse = adjugate / (adjugate[:, 0] * edges[:, 0]).sum(axis=1)[:, None, None]
    return inverse / scale, 1 / np.abs(inverse).sum(axis=1).max(axis=1)


def transform(points: Floats, simplices: Indices) -> Floats:
    result = np.empty((*simplices.shape, points.shape[1]))
    with np.errstate(all="ignore"):
        for batch in _batches(len(simplices)):
            corners, part = points[simplices[batch]], result[batch]
            part[:, :-1], condition = _inverted(corners[:, :-1] - corners[:, -1:])
            part[:, -1] = corners[:, -1]
            part[~(condition >= _LEAST_CONDITION)] = np.nan
    return result


def equations(points: Floats, weights: Floats | None, simplices: Indices) -> Floats:
    result = np.empty((len(simplices), points.shape[1] + 2))
    with np.errstate(all="ignore"):
        for batch in _batches(len(simplices)):
            corners = points[simplices[batch]]
            loads = np.zeros(corners.shape[:2]) if weights is None else weights[simplices[batch]]
            origin, edges = corners[:, -1], corners[:, :-1] - corners[:, -1:]
            rises = (edges**2).sum(axis=2) - loads[:, :-1] + loads[:, -1:]
            slope = 2 * origin + np.einsum("nji,nj->ni", _inverted(edges)[0], rises)
            offset = ((origin - slope) * origin).sum(axis=1) - loads[:, -1]
            plane = np.column_stack([slope, -np.ones(len(slope)), offset])
            result[batch] = plane / np.hypot.reduce(plane[:, :-1], axis=1)[:, None]
    return result


def nearly_holding(transforms: Floats, queries: Floats, tolerance: float) -> Indices:
    """For each query, the first simplex in which no coordinate is below -`tolerance`, or -1."""
    result = np.empty(len(queries), np.int32)
    with np.errstate(all="ignore"):
        for batch in _batches(len(queries), 1 + _BATCH // len(transforms)):
            offsets = queries[batch, None] - transforms[:, -1]
            shares = np.einsum("sij,qsj->qsi", transforms[:, :-1], offsets)
            holds = np.minimum(shares.min(axis=2), 1 - shares.sum(axis=2)) >= -tolerance
            result[batch] = np.where(holds.any(axis=1), holds.argmax(axis=1), -1)
    return result
