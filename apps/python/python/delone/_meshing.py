"""Constrained triangulation and quality meshing in 2D."""

import copy
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _core
from ._arguments import Floats, Indices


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
    return [_arguments.unsigned(ring) for ring in rings]


def constraint_parts(given: Constraints) -> dict[str, object]:
    if not isinstance(given, Constraints):
        raise ValueError(f"constraints must be delone.Constraints, not {type(given).__name__}")
    segments = _arguments.rows("segments", _arguments.integers("segments", given.segments), 2)
    walls = _arguments.rows("boundaries", _arguments.integers("boundaries", given.boundaries), 2)
    holes = _arguments.rows("holes", _arguments.floats("holes", given.holes), 2)
    regions = _arguments.rows("regions", _arguments.floats("regions", given.regions), 4, 3)
    if regions.shape[1] == 3:
        regions = np.column_stack([regions, np.full(len(regions), np.inf)])
    polygons = [_rings(polygon) for polygon in given.polygons]
    features = range(len(polygons)) if given.features is None else given.features
    numbers = _arguments.integers("features", features)
    if len(holes) and not (len(walls) or polygons):
        raise ValueError("holes need boundaries or polygons around them; segments enclose nothing")
    return {
        "segments": _arguments.unsigned(segments),
        "segment_markers": _arguments.markers(
            "segment_markers", given.segment_markers, len(segments)
        ),
        "boundaries": _arguments.unsigned(walls),
        "boundary_markers": _arguments.markers(
            "boundary_markers", given.boundary_markers, len(walls)
        ),
        "polygons": polygons,
        "features": _arguments.unsigned(_arguments.column("features", numbers, len(polygons))),
        "holes": _arguments.flat(holes),
        "regions": _arguments.flat(regions),
        "domain": str(given.domain),
    }


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """What `triangulate` returns: a constrained Delaunay triangulation of a domain.

    Attributes
    ----------
    points : ndarray, shape (npoints, 2)
        The `input_count` input points, in their order, and then the added ones.
    simplices, neighbors : ndarray of int32, shape (nsimplex, 3)
        As in `Delaunay`.
    duplicates : ndarray of int32, shape (n, 2)
        Each input point that equals an earlier one, and that earlier one.
    segments, segment_markers : ndarray of int32, shapes (n, 2) and (n,)
        The edges along constraints and around the domain. Where no marker was given, it is 1 on
        the boundary and 0 inside.
    cell_attributes : ndarray or None
        With regions, the attribute of each triangle's region, or 0.
    cell_features : ndarray of int32 or None
        With polygons, the number of each triangle's polygon, or -1.
    values : ndarray or None
        The given values, extended to the added points.
    min_angle : float
        The smallest angle, in degrees.
    sharp_corners : ndarray of int32
        The points at which constraints meet at less than the minimum angle asked for.
    shielded_cells, unresolved_cells : ndarray of int32
        The triangles that miss a bound: because they lie in such a corner, or because doubles are
        too coarse to split them.
    repairs : dict
        Counts of what was done about dirty input, such as "crossings".
    constraints : Constraints
        A copy of those given.
    """

    points: Floats
    input_count: int
    simplices: Indices
    neighbors: Indices
    duplicates: Indices
    segments: Indices
    segment_markers: Indices
    cell_attributes: Floats | None
    cell_features: Indices | None
    values: Floats | None
    min_angle: float
    sharp_corners: Indices
    shielded_cells: Indices
    unresolved_cells: Indices
    repairs: dict[str, int]
    constraints: Constraints

    def verify(self) -> None:
        """Check the triangles against the constraints as `delone.verify` does."""
        points, cells = _arguments.flat(self.points), _arguments.unsigned(self.simplices)
        _core.verify_constrained(points, cells, constraint_parts(self.constraints))

    def __repr__(self) -> str:
        return f"<Mesh: {len(self.points)} points, {len(self.simplices)} triangles>"


def triangulate(
    points: ArrayLike,
    constraints: Constraints | None = None,
    *,
    min_angle: float | None = None,
    max_area: float | None = None,
    size: Callable[[float, float], float] | None = None,
    max_added_points: int | None = None,
    values: ArrayLike | None = None,
) -> Mesh:
    """Build a constrained Delaunay triangulation in 2D, and refine it if a bound is given.

    Without refinement, points are added only where constraints cross.

    Parameters
    ----------
    points : array_like, shape (npoints, 2)
    constraints : Constraints, optional
        Without any, the domain is the convex hull.
    min_angle : float, optional
        The smallest angle, in degrees, up to 35. Sharp corners of the input stay.
    max_area : float, optional
        The largest area of a triangle.
    size : callable, optional
        ``size(x, y)`` is the longest edge for a triangle with that centroid. It is called on
        another thread.
    max_added_points : int, optional
        Raise ValueError rather than add more. The default is 20 million.
    values : array_like, shape (npoints, ...), optional
        Heights or other values, to extend linearly to the added points. NaN is a missing value.

    Examples
    --------
    >>> points = [[0, 0], [9, 0], [9, 9], [0, 9], [3, 3], [6, 3], [6, 6], [3, 6]]
    >>> frame = Constraints(polygons=[[[0, 1, 2, 3], [4, 5, 6, 7]]])
    >>> len(triangulate(points, frame).simplices)
    8
    >>> triangulate(points, frame, min_angle=30, max_area=0.5).min_angle >= 30
    True
    """
    points = _arguments.rows("points", _arguments.floats("points", points), 2)
    constraints = Constraints() if constraints is None else constraints
    if size is not None and not callable(size):
        raise ValueError(f"size must be a function of x and y, not {size!r}")
    refinement = {
        "min_angle": _arguments.limit("min_angle", min_angle),
        "max_area": _arguments.limit("max_area", max_area),
        "size": size,
        "max_added_points": _arguments.count("max_added_points", max_added_points),
    }
    table, columns = None if values is None else _arguments.floats("values", values), []
    if table is not None:
        if table.shape[:1] != (len(points),) or not table.size:
            raise ValueError(f"values must have shape ({len(points)}, ...), not {table.shape}")
        columns = [_arguments.flat(column) for column in table.reshape(len(points), -1).T]
    parts = _core.triangulate(
        _arguments.flat(points), constraint_parts(constraints), refinement, columns
    )
    if table is not None:
        table = np.column_stack(parts["columns"]).reshape(-1, *table.shape[1:])
    return Mesh(
        points=parts["points"].reshape(-1, 2),
        input_count=len(points),
        simplices=parts["cells"].reshape(-1, 3),
        neighbors=parts["neighbors"].reshape(-1, 3),
        duplicates=parts["duplicates"].reshape(-1, 2),
        segments=parts["segments"].reshape(-1, 2),
        segment_markers=parts["segment_markers"],
        cell_attributes=parts["cell_attributes"] if len(parts["cell_attributes"]) else None,
        cell_features=parts["cell_features"] if len(parts["cell_features"]) else None,
        values=table,
        min_angle=parts["min_angle"],
        sharp_corners=parts["sharp_corners"],
        shielded_cells=parts["shielded_cells"],
        unresolved_cells=parts["unresolved_cells"],
        repairs=dict(parts["repairs"]),
        constraints=copy.deepcopy(constraints),
    )
