"""The ground that grids and contours are taken from."""

from typing import Any

from numpy.typing import ArrayLike

from . import _arguments, _dataset, _files
from ._constraints import Constraints
from ._dataset import Cargo, Source
from ._mesh import Mesh


def to_parts(
    points: Source | Mesh,
    weights: ArrayLike | None,
    constraints: Constraints | None,
    crs: str | None,
    classes: ArrayLike,
    returns: str | None,
) -> dict[str, Any]:
    """Files are left to the job, which reads only those that it needs."""
    faces = {}
    if isinstance(points, Mesh):
        sites, cargo, own = points.points, Cargo(z=points.z, crs=points.crs, has_faces=True), None
        faces = {"triangles": _arguments.flat(points.simplices)}
    elif _files.is_readable(points):
        file = _files.file_parts(points, classes=classes, crs=crs, returns=returns)
        if weights is None and constraints is None:
            return file
        sites, cargo, own = _dataset.unpack(_files.load(file), 2)
    else:
        sites, cargo, own = _dataset.unpack(points, 2)
        faces = _dataset.face_parts(points)
    if (_arguments.integers("classes", classes).size or returns) and not _files.is_readable(points):
        raise ValueError("classes and returns choose among the points of files; see `read`")
    if cargo.get("z") is None:
        raise ValueError("points must have three coordinates, of which the last is the height")
    cargo["attributes"], cargo["texts"], cargo["crs"] = {}, {}, crs or cargo.get("crs")
    if weights is not None:
        cargo["weights"] = weights
    return _dataset.to_parts(sites, cargo, own if constraints is None else constraints) | faces
