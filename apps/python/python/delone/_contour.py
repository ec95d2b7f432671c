"""Contour lines, and the bands between them."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, _dataset, _geo, _ground
from ._arguments import Floats
from ._constraints import Constraints
from ._dataset import Lines, Source
from ._files import Returns
from ._limits import limits
from ._mesh import Mesh


@dataclass(frozen=True, eq=False, repr=False)
class Contours:
    """What `contour` returns. Shapely and GeoPandas take it by its `__geo_interface__`.

    Attributes
    ----------
    elevations : ndarray, shape (n,)
        The level of each line, or the level below each band.
    uppers : ndarray or None
        The level above each band.
    crs : str or None
    report : dict
        The command's report of the run.
    """

    elevations: Floats
    uppers: Floats | None
    crs: str | None
    report: dict[str, Any]
    _points: Floats
    _ends: NDArray[np.uintp]
    _polygon_ends: NDArray[np.uintp] | None

    @property
    def lines(self) -> list[Floats]:
        """The points of each line, with higher ground on its left. A loop ends where it starts."""
        return self._runs() if self._polygon_ends is None else []

    @property
    def bands(self) -> list[list[Floats]]:
        """Each polygon's counter-clockwise outline and then its holes, none of them closed."""
        if self._polygon_ends is None:
            return []
        rings = self._runs()
        return [rings[a:b] for a, b in pairwise([0, *self._polygon_ends.tolist()])]

    @property
    def __geo_interface__(self) -> _geo.Geometry:
        return _geo.collection(self._features())

    def __len__(self) -> int:
        return len(self.elevations)

    def __repr__(self) -> str:
        return f"<Contours: {len(self)} {'lines' if self.uppers is None else 'bands'}>"

    def _runs(self) -> list[Floats]:
        return [self._points[a:b] for a, b in pairwise([0, *self._ends.tolist()])]

    def _features(self) -> Iterator[_geo.Geometry]:
        levels = self.elevations.tolist()
        if self.uppers is None:
            for line, level in zip(self.lines, levels, strict=True):
                geometry = {"type": "LineString", "coordinates": line.tolist()}
                yield _geo.feature(geometry, {"elevation": level})
        else:
            for band, low, high in zip(self.bands, levels, self.uppers.tolist(), strict=True):
                yield _geo.feature(_geo.polygons([band]), {"elevation": low, "upper": high})


def to_parts(contours: Contours, crs: str | None) -> dict[str, object]:
    return {
        "points": _arguments.flat(contours._points),
        "ends": contours._ends,
        "polygon_ends": contours._polygon_ends,
        "levels": [each for each in (contours.elevations, contours.uppers) if each is not None],
        "crs": _arguments.text(crs or contours.crs),
    }


def contour(
    points: Source | Mesh,
    interval: float,
    *,
    base: float = 0.0,
    bands: bool = False,
    simplify: float | None = None,
    bounds: ArrayLike | None = None,
    clip: Lines = (),
    erase: Lines = (),
    flatten: Lines = (),
    classes: ArrayLike = (),
    returns: Returns | None = None,
    weights: ArrayLike | None = None,
    constraints: Constraints | None = None,
    breaklines: Lines = (),
    snap: float | None = None,
    convex_hull: bool = False,
    keep_holes: bool = False,
    duplicates: Literal["first", "lowest", "highest"] = "first",
    max_added_points: int | None = None,
    alpha: float | Literal["auto"] | None = None,
    max_edge: float | None = None,
    trim_slivers: bool = False,
    sliver_ratio: float = 1e-3,
    crs: str | None = None,
    verify: bool = False,
    kernel: str = "fast",
    count_stages: bool = False,
    memory_limit: int | None = None,
) -> Contours:
    """Trace the contour lines of the triangulated surface of points with heights.

    Parameters
    ----------
    points
        As in `raster`, and so is all that is not listed here.
    interval : float
        The height from one level to the next.
    base : float
        A level, from which the others follow.
    bands : bool
        Give the polygons between the levels, in place of lines.
    simplify, bounds, clip, erase
        As in `triangulate`.

    Examples
    --------
    >>> found = contour([[0, 0, 0], [4, 0, 4], [0, 4, 0]], 2, base=1)
    >>> found.elevations.tolist(), found.lines[0].tolist()
    ([1.0, 3.0], [[1.0, 3.0], [1.0, 0.0]])
    """
    ground = _ground.to_parts(points, weights, constraints, crs, classes, returns)
    levels = _arguments.number("interval", interval), _arguments.number("base", base)
    with limits(memory_limit=memory_limit):
        parts, report = _core.contour(
            ground,
            (*levels, bool(bands), _arguments.limit("simplify", simplify)),
            _dataset.plane_parts(
                breaklines, convex_hull, keep_holes, duplicates, max_added_points, snap, flatten
            ),
            _dataset.area_parts(clip, erase, bounds),
            _arguments.selecting(alpha, max_edge, trim_slivers, sliver_ratio),
            _arguments.building(kernel, count_stages, verify),
        )
    return Contours(
        elevations=parts["levels"][0],
        uppers=parts["levels"][1] if bands else None,
        crs=parts["crs"],
        report=json.loads(report),
        _points=parts["points"].reshape(-1, 2),
        _ends=parts["ends"],
        _polygon_ends=parts["polygon_ends"],
    )
