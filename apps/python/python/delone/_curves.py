"""`griddata` in one dimension."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats


def interpolate(x: Floats, y: NDArray[Any], at: Floats, method: str) -> NDArray[Any]:
    """Rows of values at `at`, which are within the sorted `x`."""
    least = {"nearest": 1, "linear": 2, "cubic": 4}[method]
    if len(x) < least:
        raise ValueError(f"the {method} method needs at least {least} points")
    if method == "nearest":
        return np.asarray(y[np.searchsorted(x[:-1] / 2 + x[1:] / 2, at)])
    if method == "linear":
        return np.column_stack([np.interp(at, x, column) for column in y.T])
    steps = np.diff(x)[:, None]
    if not steps.all():
        raise ValueError("the cubic method needs points without duplicates")
    bends, k = _bends(steps, y), np.searchsorted(x[1:-1], at, side="right")
    after = (at - x[k])[:, None] / steps[k]
    before = 1 - after
    sag = ((1 + before) * bends[k] + (1 + after) * bends[k + 1]) * steps[k] ** 2 / 6
    return np.asarray(before * y[k] + after * y[k + 1] - before * after * sag)


def _bends(steps: Floats, y: NDArray[Any]) -> NDArray[Any]:
    """The second derivatives of the spline whose first two pieces are one cubic, as its last."""
    low, high = steps[:-1].copy(), steps[1:].copy()
    middle, right = 2 * (low + high), 6 * np.diff(np.diff(y, axis=0) / steps, axis=0)
    first, last = steps[0] / steps[1], steps[-1] / steps[-2]
    middle[0] += low[0] * (1 + first)
    middle[-1] += high[-1] * (1 + last)
    high[0] -= low[0] * first
    low[-1] -= high[-1] * last
    low[0] = high[-1] = 0
    # Cyclic reduction. The diagonal dominates, so each round about squares what is beside it.
    for stride in (1, 2, 4, 8, 16, 32, 64):
        up, down = -low / np.roll(middle, stride, 0), -high / np.roll(middle, -stride, 0)
        middle = middle + up * np.roll(high, stride, 0) + down * np.roll(low, -stride, 0)
        right = right + up * np.roll(right, stride, 0) + down * np.roll(right, -stride, 0)
        low, high = up * np.roll(low, stride, 0), down * np.roll(high, -stride, 0)
    inner = right / middle
    ends = inner[0] + first * (inner[0] - inner[1]), inner[-1] + last * (inner[-1] - inner[-2])
    return np.vstack([ends[0], inner, ends[1]])
