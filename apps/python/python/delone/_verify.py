"""The exact check of a mesh from any source."""

from numpy.typing import ArrayLike

from . import _arguments, _core
from ._meshing import Constraints, constraint_parts


def verify(
    points: ArrayLike,
    simplices: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    constraints: Constraints | None = None,
) -> None:
    """Check, exactly, that `simplices` are a Delaunay triangulation, whichever tool made them.

    Every simplex is positively oriented, they meet face to face and cover the convex hull once,
    every circle or sphere is empty, and no point is left out. Ties may be broken in any way.

    Parameters
    ----------
    points : array_like, shape (npoints, 2) or (npoints, 3)
    simplices : array_like, shape (nsimplex, ndim + 1)
    weights : array_like, shape (npoints,), optional
        Check a regular triangulation.
    constraints : Constraints, optional
        Check a constrained triangulation of their domain, in 2D.

    Raises
    ------
    ValueError
        It names the first defect.

    Examples
    --------
    >>> verify([[0, 0], [1, 0], [0, 1]], [[0, 2, 1]])
    Traceback (most recent call last):
    ValueError: cell 0 is inverted
    """
    points = _arguments.points(points)
    ndim = points.shape[1]
    corners = _arguments.rows("simplices", _arguments.integers("simplices", simplices), ndim + 1)
    flat, cells = _arguments.flat(points), _arguments.unsigned(corners)
    if constraints is None:
        _core.verify(ndim, flat, _arguments.per_point("weights", weights, len(points)), cells)
    elif ndim == 2 and weights is None:
        _core.verify_constrained(flat, cells, constraint_parts(constraints))
    else:
        raise ValueError("constraints need points in 2D, without weights")
