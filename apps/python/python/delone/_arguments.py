"""Checks of arguments, and their conversion to what `_core` takes: flat, aligned, native arrays.

Each refusal is a ValueError that names the argument.
"""

import math
import numbers
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]

_INT32 = np.iinfo(np.int32)

# The types that files hold, narrowest first.
_STORED_TYPES = ("uint8", "uint16", "int32", "float32")


def array(name: str, value: object) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray) and np.ma.getmaskarray(value).any():
        raise ValueError(f"{name} has masked values; drop or fill them")
    try:
        return _core.unflushed(np.asarray, value)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} is not an array of numbers: {error}") from None


def floats(name: str, value: object) -> Floats:
    found = array(name, value)
    if found.dtype == np.float64:
        return found
    if found.dtype.kind not in "biufO":
        raise ValueError(f"{name} must hold real numbers, not {found.dtype}")
    if found.dtype.kind == "O" and any(item is None for item in found.flat):
        raise ValueError(f"{name} must hold real numbers, not None")
    try:
        with np.errstate(over="ignore"):
            return _core.unflushed(found.astype, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from None


def integers(name: str, value: object, least: int = 0) -> Indices:
    """Whole floats pass too, since `numpy.loadtxt` gives them."""
    found = array(name, value)
    if found.dtype.kind not in "iu":
        found = floats(name, found)
        if (found != np.floor(found)).any():
            raise ValueError(f"{name} must hold whole numbers")
    for extreme in (found.min(initial=0), found.max(initial=0)):
        if not least <= extreme.item() <= _INT32.max:
            raise ValueError(f"{name} holds {extreme}, outside the range {least} to {_INT32.max}")
    return found.astype(np.int32, copy=False)


def indices(name: str, value: object) -> Indices:
    """`integers`, where a mask must not pass for the numbers 0 and 1."""
    if array(name, value).dtype == bool:
        raise ValueError(f"{name} must hold indices, not a mask; `numpy.flatnonzero` gives them")
    return integers(name, value)


def rows(name: str, found: NDArray[Any], *widths: int) -> NDArray[Any]:
    if found.shape == (0,):
        return found.reshape(0, widths[0])
    if found.ndim != 2 or found.shape[1] not in widths:
        shapes = " or ".join(f"(n, {width})" for width in widths)
        raise ValueError(f"{name} must have shape {shapes}, not {found.shape}")
    return found


def column(name: str, found: NDArray[Any], length: int) -> NDArray[Any]:
    if found.shape != (length,):
        raise ValueError(f"{name} must have shape ({length},), not {found.shape}")
    return found


def flat(found: NDArray[Any]) -> NDArray[Any]:
    row = found.ravel()
    return row if row.flags.aligned else row.copy()


def points(value: ArrayLike) -> Floats:
    found = floats("points", value)
    if found.ndim == 2 and found.shape[1] not in (2, 3):
        advice = "; transpose them if each row is an axis" if len(found) in (2, 3) else ""
        raise ValueError(
            f"only 2D and 3D are supported, but points has shape {found.shape}{advice}"
        )
    return rows("points", found, 2, 3)


def per_point(name: str, value: ArrayLike | None, length: int) -> Floats | None:
    return None if value is None else flat(column(name, floats(name, value), length))


def table(values: ArrayLike, length: int) -> Floats:
    found = floats("values", values)
    if found.shape[:1] != (length,) or not found.size:
        raise ValueError(f"values must have shape ({length}, ...), not {found.shape}")
    return found


def queries(name: str, value: object, ndim: int) -> Floats:
    found = floats(name, value)
    if found.shape[-1:] != (ndim,):
        raise ValueError(f"{name} must have shape (..., {ndim}), not {found.shape}")
    return found


def markers(name: str, value: ArrayLike | None, length: int) -> Indices:
    if value is None:
        return np.zeros(length, np.int32)
    return flat(column(name, integers(name, value, _INT32.min), length))


def number(name: str, value: object) -> float:
    found = floats(name, value)
    if found.ndim != 0:
        raise ValueError(f"{name} must be one number, not an array of shape {found.shape}")
    return float(found)


def limit(name: str, value: object) -> float | None:
    """An optional number that is not negative."""
    if value is None:
        return None
    found = number(name, value)
    if math.isnan(found) or found < 0:
        raise ValueError(f"{name} must be 0 or more, not {found}")
    return found


def count(name: str, value: object, least: int = 0, most: int = sys.maxsize) -> int | None:
    """An optional whole number."""
    if value is None:
        return None
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        span = f"{least} or more" if most == sys.maxsize else f"from {least} to {most}"
        raise ValueError(f"{name} must be a whole number, {span}, not {value!r}")
    return int(value)


def text(value: object) -> str | None:
    return None if value is None else str(value)


def columns(attributes: Mapping[str, ArrayLike], length: int) -> list[tuple[str, str, Floats]]:
    """Each attribute with the narrowest type of those that files hold."""
    parts = []
    for name, given in attributes.items():
        values = column(name, array(name, given), length)
        if values.dtype.kind in "iu" and values.dtype.name not in _STORED_TYPES:
            whole = values.astype(np.int32)
            values = whole if np.array_equal(whole, values) else values
        dtype = next((kind for kind in _STORED_TYPES if np.can_cast(values.dtype, kind)), "float64")
        parts.append((str(name), dtype, flat(floats(name, values))))
    return parts


def building(kernel: str, count_stages: bool, verify: bool = False) -> dict[str, object]:
    if kernel == "naive":
        raise ValueError("the naive kernel is not exact; only the delone command offers it")
    return {"kernel": str(kernel), "count_stages": bool(count_stages), "verify": bool(verify)}


def bounds(
    min_angle: object, max_area: object, edge_length: object, size: object, max_added_points: object
) -> tuple[object, ...]:
    if size is not None and not callable(size):
        raise ValueError(f"size must be a function of x and y, not {size!r}")
    budget = count("max_added_points", max_added_points)
    length = limit("edge_length", edge_length)
    return limit("min_angle", min_angle), limit("max_area", max_area), length, size, budget


def selecting(
    alpha: float | str | None, max_edge: float | None, trim_slivers: bool, sliver_ratio: float
) -> dict[str, object]:
    is_auto = isinstance(alpha, str)
    if is_auto and alpha != "auto":
        raise ValueError(f"alpha must be a number or 'auto', not {alpha!r}")
    return {
        "alpha": None if is_auto else limit("alpha", alpha),
        "auto_alpha": is_auto,
        "max_edge": limit("max_edge", max_edge),
        "trim_slivers": bool(trim_slivers),
        "sliver_ratio": number("sliver_ratio", sliver_ratio),
    }
