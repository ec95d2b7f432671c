"""The figures of the command's summary."""

import math
from typing import NamedTuple

from . import _arguments, _core
from ._delaunay import Delaunay
from ._mesh import Mesh
from ._shape import Shape


class Measures(NamedTuple):
    """The total area or volume, the smallest angle in degrees, and the number of slivers."""

    size: float
    smallest_angle: float
    slivers: int


def measure(mesh: Delaunay | Mesh | Shape, *, sliver_ratio: float = 1e-3) -> Measures:
    """Measure the simplices, approximately. In 3D the angle is between faces.

    A sliver is thinner than `sliver_ratio` times its longest edge.

    Examples
    --------
    >>> measure(Delaunay([[0, 0], [2, 0], [0, 2]]))
    Measures(size=2.0, smallest_angle=45.0, slivers=0)
    """
    if not isinstance(mesh, Delaunay | Mesh | Shape):
        raise ValueError(f"mesh must be a Delaunay, a Mesh or a Shape, not {type(mesh).__name__}")
    count, ndim = mesh.points.shape
    cells = _arguments.rows("simplices", _arguments.integers("simplices", mesh.simplices), ndim + 1)
    if cells.max(initial=0) >= count:
        raise ValueError(f"simplices use point {cells.max()}, but there are {count} points")
    ratio = _arguments.number("sliver_ratio", sliver_ratio)
    size, angle, slivers = _core.measure(
        ndim, _arguments.flat(mesh.points), _arguments.flat(cells), ratio
    )
    return Measures(size, angle if len(cells) else math.nan, slivers)
