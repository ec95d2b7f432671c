"""Constrained triangulation and quality meshing in 2D."""

import copy
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, _dataset, _mesh
from ._arguments import Floats
from ._backing import Backing
from ._constraints import Constraints
from ._dataset import Lines, Source
from ._limits import limits

# The first release's pickles look for it here.
from ._mesh import Mesh as Mesh


def triangulate(
    points: Source,
    constraints: Constraints | None = None,
    *,
    min_angle: float | None = None,
    max_area: float | None = None,
    edge_length: float | None = None,
    size: Callable[[float, float], float] | None = None,
    max_added_points: int | None = None,
    values: ArrayLike | None = None,
    breaklines: Lines = (),
    flatten: Lines = (),
    simplify: float | None = None,
    bounds: ArrayLike | None = None,
    clip: Lines = (),
    erase: Lines = (),
    snap: float | None = None,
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
    points : array_like of shape (npoints, 2) or (npoints, 3), Input, or what `read` takes
        A third coordinate is carried along as z, and so are the attributes of a file. A mesh
        that is refined, given by its path or from `read_mesh`, keeps its domain.
    constraints : Constraints, optional
        The default is the file's. Without any, the domain is the convex hull.
    min_angle : float, optional
        The smallest angle, in degrees, up to 35. Sharp corners of the input stay.
    max_area : float, optional
        The largest area of a triangle.
    edge_length : float, optional
        The longest edge.
    size : callable, optional
        ``size(x, y)`` is the longest edge for a triangle with that centroid. It is called on
        another thread.
    max_added_points : int, optional
        Raise ValueError rather than add more. The default is 20 million.
    values : array_like, shape (npoints, ...), optional
        Heights or other values, to extend linearly to the added points. NaN is a missing value.
    breaklines : Input or what `read` takes, or a list of them
        Segments to hold, over points of their own, which follow the input's. They remove nothing.
        A segment with an end that has no z, or NaN, follows the ground, with a point on each edge
        of it that it crosses.
    flatten : as `breaklines`
        Polygons to make level, each at its z or else at the lowest height of its shore.
    simplify : float, optional
        Use few points, with none left further than this above or below the surface.
    bounds, clip, erase
        A box or polygons to keep, and polygons to remove: the triangles are cut along them. With
        these or `simplify`, the mesh has only the points that it uses, and their attribute "source"
        is their index among the input's and the added ones.
    snap : float, optional
        Join the ends of segments to the other ends and segments within this distance. An end that
        moves becomes a duplicate. Without it, a gap within rounding gets a warning.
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
    quality = _arguments.bounds(min_angle, max_area, edge_length, size, max_added_points)
    plane = _dataset.plane_parts(
        breaklines, convex_hull, keep_holes, duplicates, None, snap, flatten
    )
    area, simplify = (
        _dataset.area_parts(clip, erase, bounds),
        _arguments.limit("simplify", simplify),
    )
    is_part = simplify is not None or any(area.values())
    texts = copy.deepcopy(dict(cargo.pop("texts", {})))
    dataset = _dataset.to_parts(sites, cargo, constraints) | _dataset.face_parts(points)
    table = None if values is None else _arguments.table(values, len(sites))
    dataset["attributes"] += _mesh.value_columns(table)
    options = _arguments.building(kernel, count_stages)
    with limits(memory_limit=memory_limit):
        core, extended, counts, is_plain = _core.triangulate(
            dataset, plane, area, simplify, quality, options
        )
    if is_part and texts:
        sources = [each[2] for each in extended[1] if each[0].rstrip("_") == "source"][-1]
        texts = {name: _picked(each, sources) for name, each in texts.items()}
    known: dict[str, Any] = {"crs": cargo.get("crs"), "point_texts": texts}
    known["stage_counts"] = {name: dict(stages) for name, stages in counts} if counts else None
    has_more = plane["breaklines"] or plane["flatten"] or dataset["has_faces"]
    if not (has_more or is_part or convex_hull or snap is not None):
        known["constraints"] = copy.deepcopy(constraints)
    backing = Backing(core, keep=str(duplicates), is_plain=is_plain, has_own_views=True)
    return _mesh.of(backing, extended, table, known)


def _picked(entries: ArrayLike, sources: Floats) -> NDArray[np.object_]:
    known = np.append(np.asarray(entries, object), [None])
    return known[np.minimum(sources.astype(np.intp), len(known) - 1)]
