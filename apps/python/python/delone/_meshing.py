"""Constrained triangulation and quality meshing in 2D."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _constraints, _core, _dataset, _files, _shape, _verify
from ._arguments import Floats, Indices
from ._constraints import Constraints
from ._dataset import Cargo, Lines, Source
from ._limits import limits

# The name under which the columns of `values` travel among the attributes.
_VALUES = "\0values"


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """What `triangulate` returns: a constrained Delaunay triangulation of a domain.

    Attributes
    ----------
    points : ndarray, shape (npoints, 2)
        The `input_count` input points, in their order and with those of any breaklines, and then
        the added ones.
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
        A copy of those given, with any breaklines among the segments.
    z : ndarray or None
        The height of every point, if the input had a third coordinate.
    point_attributes : dict of ndarray
        The input's attributes for every point and, with segments, the "marker" of each.
    crs : str or None
        The input's reference system.
    stage_counts : dict or None
        As in `Delaunay`.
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
    z: Floats | None = None
    point_attributes: dict[str, NDArray[Any]] = field(default_factory=dict)
    crs: str | None = None
    stage_counts: dict[str, dict[str, int]] | None = None

    def shape(
        self,
        *,
        alpha: float | Literal["auto"] | None = None,
        max_edge: float | None = None,
        trim_slivers: bool = False,
        sliver_ratio: float = 1e-3,
    ) -> _shape.Shape:
        """Keep some of the triangles, as `Delaunay.shape` does."""
        cells, neighbors = map(_arguments.unsigned, (self.simplices, self.neighbors))
        options = _arguments.selecting(alpha, max_edge, trim_slivers, sliver_ratio)
        parts = _core.shape_of_cells(_arguments.flat(self.points), cells, neighbors, options)
        return _shape.of(self.points, parts, self._cargo, self._labels(parts["kept"]))

    @property
    def _cargo(self) -> Cargo:
        return Cargo(z=self.z, attributes=self.point_attributes, crs=self.crs)

    def _labels(self, kept: NDArray[np.bool_] | None = None) -> dict[str, Any]:
        features = self.cell_features
        return {
            "segments": _arguments.unsigned(self.segments),
            "markers": _arguments.flat(self.segment_markers),
            "regions": _constraints.to_parts(self.constraints)["regions"],
            "cell_attributes": _arguments.per_point(
                "cell_attributes", self.cell_attributes, len(self.simplices)
            ),
            "cell_features": None if features is None else _arguments.unsigned(features),
            "kept": None if kept is None else kept.view(np.uint8),
        }

    def verify(self) -> None:
        """Check the triangles against the constraints as `delone.verify` does."""
        _verify.verify(self.points, self.simplices, constraints=self.constraints)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release had none.
        vars(self).update({"point_attributes": {}} | state)

    def __repr__(self) -> str:
        return f"<Mesh: {len(self.points)} points, {len(self.simplices)} triangles>"


def triangulate(
    points: Source,
    constraints: Constraints | None = None,
    *,
    min_angle: float | None = None,
    max_area: float | None = None,
    size: Callable[[float, float], float] | None = None,
    max_added_points: int | None = None,
    values: ArrayLike | None = None,
    breaklines: Lines = (),
    convex_hull: bool = False,
    keep_holes: bool = False,
    duplicates: Literal["first", "lowest", "highest"] = "first",
    kernel: str = "fast",
    count_stages: bool = False,
    memory_limit: int | None = None,
) -> Mesh:
    """Build a constrained Delaunay triangulation in 2D, and refine it if a bound is given.

    Without refinement, points are added only where constraints cross.

    Parameters
    ----------
    points : array_like of shape (npoints, 2) or (npoints, 3), Input, or path
        A third coordinate is carried along as z, and so are the attributes of a file.
    constraints : Constraints, optional
        The default is the file's. Without any, the domain is the convex hull.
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
    breaklines : Input or path, or a list of them
        Segments to hold, over points of their own, which follow the input's. They remove nothing.
        Where they have no z, they are laid on the surface.
    convex_hull, keep_holes : bool
        Cover the convex hull, whatever the constraints enclose; with `keep_holes`, less the holes.
    duplicates : str
        Which of the points with equal x and y the triangles use: the "first", or that of "lowest"
        or "highest" z.
    kernel, count_stages, memory_limit
        As in `Delaunay`.

    Examples
    --------
    >>> points = [[0, 0], [9, 0], [9, 9], [0, 9], [3, 3], [6, 3], [6, 6], [3, 6]]
    >>> frame = Constraints(polygons=[[[0, 1, 2, 3], [4, 5, 6, 7]]])
    >>> len(triangulate(points, frame).simplices)
    8
    >>> triangulate(points, frame, min_angle=30, max_area=0.5).min_angle >= 30
    True
    """
    sites, cargo, own = _dataset.unpack(points, 2)
    constraints = (own or Constraints()) if constraints is None else constraints
    if size is not None and not callable(size):
        raise ValueError(f"size must be a function of x and y, not {size!r}")
    bounds = _arguments.limit("min_angle", min_angle), _arguments.limit("max_area", max_area), size
    plane = _dataset.plane_parts(breaklines, convex_hull, keep_holes, duplicates, max_added_points)
    dataset = _dataset.to_parts(sites, cargo, constraints)
    table = None if values is None else _arguments.floats("values", values)
    if table is not None:
        if table.shape[:1] != (len(sites),) or not table.size:
            raise ValueError(f"values must have shape ({len(sites)}, ...), not {table.shape}")
        given = table.reshape(len(sites), -1).T
        dataset["attributes"] += [(_VALUES, "float64", _arguments.flat(each)) for each in given]
    with limits(memory_limit=memory_limit):
        parts = _core.triangulate(dataset, plane, bounds, _arguments.building(kernel, count_stages))

    if table is not None:
        columns = [column for name, _, column in parts["attributes"] if name == _VALUES]
        table = np.column_stack(columns).reshape(-1, *table.shape[1:])
    if parts["substitutes"] is not None:
        parts |= {name: parts["substitutes"][parts[name]] for name in ("cells", "segments")}
    if plane["breaklines"] or convex_hull:
        constraints = _constraints.from_parts(parts["constraints"])
    counts = parts["stage_counts"]
    return Mesh(
        points=parts["points"].reshape(-1, 2),
        input_count=parts["input_count"],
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
        z=parts["z"],
        point_attributes=_files.typed([each for each in parts["attributes"] if each[0] != _VALUES]),
        crs=cargo.get("crs"),
        stage_counts={name: dict(stages) for name, stages in counts} if counts else None,
    )
