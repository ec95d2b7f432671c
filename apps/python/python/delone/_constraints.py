"""What a constrained mesh must hold and cover."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Indices


@dataclass(frozen=True, eq=False, kw_only=True)
class Constraints:
    """What a mesh must hold and cover. Edges are pairs of indices of points.

    They may repeat, overlap, cross and pass through points.

    Attributes
    ----------
    segments : array_like, shape (n, 2)
        Edges that are only held, as breaklines are. They enclose nothing.
    boundaries : array_like, shape (n, 2)
        Edges that also bound the domain, its holes and its regions, as Triangle's segments do.
    segment_markers, boundary_markers : array_like, shape (n,), optional
        Whole numbers to find again in `Mesh.segment_markers`; 0 is none.
    polygons : sequence of sequences of array_like
        For each polygon its outline and then its holes, each a ring of indices in either winding.
    features : array_like, optional
        The number of each polygon in `Mesh.cell_features`. The default is its position.
    holes : array_like, shape (n, 2)
        A point in each hole, which reaches to the nearest boundaries and sides of polygons.
    regions : array_like, shape (n, 3) or (n, 4)
        Rows of x, y, an attribute for the triangles around that point, and perhaps their largest
        area, which may be infinite.
    domain : str
        "enclosed": the polygons and what the boundaries enclose, less the holes; where there are
        neither, the convex hull. Or "convex_hull", or "convex_hull_less_holes".
    """

    segments: ArrayLike = ()
    segment_markers: ArrayLike | None = None
    boundaries: ArrayLike = ()
    boundary_markers: ArrayLike | None = None
    polygons: Sequence[Sequence[ArrayLike]] = ()
    features: ArrayLike | None = None
    holes: ArrayLike = ()
    regions: ArrayLike = ()
    domain: Literal["enclosed", "convex_hull", "convex_hull_less_holes"] = "enclosed"


def _rings(polygon: object) -> list[Any]:
    given = polygon if isinstance(polygon, Iterable) else ()
    rings = [_arguments.integers("polygons", ring) for ring in given]
    if not rings or any(ring.ndim != 1 for ring in rings):
        raise ValueError("each of polygons must be a list of rings of indices, as in [[0, 1, 2]]")
    return rings


def _flattened(polygons: list[list[Indices]]) -> tuple[Indices, Indices, Indices]:
    rings = [ring for polygon in polygons for ring in polygon]
    sizes, counts = (np.fromiter(map(len, each), np.int32) for each in (rings, polygons))
    return np.concatenate([np.empty(0, np.int32), *rings]), sizes, counts


def nested(corners: Indices, ring_sizes: Indices, ring_counts: Indices) -> list[list[Indices]]:
    """The rings of each polygon."""
    rings = [corners[a:b] for a, b in pairwise(accumulate(ring_sizes.tolist(), initial=0))]
    return [rings[a:b] for a, b in pairwise(accumulate(ring_counts.tolist(), initial=0))]


def to_parts(given: Constraints, is_whole: bool = True) -> dict[str, Any]:
    if not isinstance(given, Constraints):
        raise ValueError(f"constraints must be delone.Constraints, not {type(given).__name__}")
    segments = _arguments.rows("segments", _arguments.integers("segments", given.segments), 2)
    bounds = _arguments.rows("boundaries", _arguments.integers("boundaries", given.boundaries), 2)
    holes = _arguments.rows("holes", _arguments.floats("holes", given.holes), 2)
    regions = _arguments.rows("regions", _arguments.floats("regions", given.regions), 4, 3)
    if regions.shape[1] == 3:
        regions = np.column_stack([regions, np.full(len(regions), np.inf)])
    polygons = [_rings(polygon) for polygon in given.polygons]
    features = range(len(polygons)) if given.features is None else given.features
    numbers = _arguments.integers("features", features)
    if is_whole and len(holes) and not (len(bounds) or polygons):
        raise ValueError("holes need boundaries or polygons around them; segments enclose nothing")
    return {
        "segments": _arguments.flat(segments),
        "segment_markers": _arguments.markers(
            "segment_markers", given.segment_markers, len(segments)
        ),
        "boundaries": _arguments.flat(bounds),
        "boundary_markers": _arguments.markers(
            "boundary_markers", given.boundary_markers, len(bounds)
        ),
        "polygons": _flattened(polygons),
        "features": _arguments.flat(_arguments.column("features", numbers, len(polygons))),
        "holes": _arguments.flat(holes),
        "regions": _arguments.flat(regions),
        "domain": str(given.domain),
    }


def from_parts(parts: dict[str, Any]) -> Constraints:
    widths = {"segments": 2, "boundaries": 2, "holes": 2, "regions": 4}
    parts["polygons"], parts["features"] = nested(*parts["polygons"]), parts["features"].tolist()
    return Constraints(**parts | {name: parts[name].reshape(-1, n) for name, n in widths.items()})
