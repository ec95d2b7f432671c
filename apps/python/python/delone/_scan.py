"""Surfaces through scanned points."""

from . import _arguments, _core, _dataset
from ._arguments import Indices
from ._dataset import Cargo, Source
from ._limits import limits


def surface(
    points: Source,
    *,
    open: bool = False,
    verify: bool = False,
    kernel: str = "fast",
    memory_limit: int | None = None,
) -> Indices:
    """Find a closed, oriented manifold through points, with no normals and no parameter.

    Parameters
    ----------
    points : array_like of shape (npoints, 3), Input, or what `read` takes
    open : bool
        Leave wide gaps open, as for a scan from one side.
    verify : bool
        Check exactly the tetrahedra whose faces it chooses.
    kernel, memory_limit
        As in `Delaunay`.

    Returns
    -------
    ndarray of int32, shape (nfaces, 3)
        Triangles, counter-clockwise from outside, for ``write(path, points, triangles)``.

    Examples
    --------
    >>> surface([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]).shape
    (4, 3)
    """
    parts = _dataset.to_parts(_dataset.unpack(points, 3, drapes=False)[0], Cargo())
    with limits(memory_limit=memory_limit):
        faces = _core.surface(parts, bool(open), _arguments.building(kernel, False, verify))
    return faces.reshape(-1, 3)
