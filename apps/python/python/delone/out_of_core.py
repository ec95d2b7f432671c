"""Jobs from files to files, for more points than memory holds. Each returns the command's report.

They take `paths` as `delone.read` does, one `output` or a list of them, and these options:

scratch : str or PathLike
    The folder for the tiles. The default is that of the first output.
memory_limit : int
    The bytes that the call may add to the process: at least 96 MiB, and by default 2 GiB.
tile_points : int
    The most points in a tile.
max_edge, alpha, duplicates, ascii
    As in `delone.raster` and `delone.write`. `alpha` cannot be "auto".
format, columns, weights, classes, returns, crs, and the other keywords of `delone.read`
"""

import json
import os
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import _arguments, _core, _dataset
from ._dataset import Lines
from ._files import Path, file_parts, require_reading

__all__ = ["contour", "raster", "tetrahedralize", "triangulate"]

_Paths = Path | Sequence[Path]


def triangulate(
    paths: _Paths, output: _Paths = (), *, boundary: bool = False, **options: Any
) -> dict[str, Any]:
    """Write the triangles, or their `boundary`, to .ply, .obj, .npy, .ele or .pvtu."""
    return _run({"ndim": 2, "boundary": bool(boundary)}, paths, output, **options)


def tetrahedralize(
    paths: _Paths, output: _Paths = (), *, boundary: bool = False, **options: Any
) -> dict[str, Any]:
    """Write the tetrahedra, or their `boundary`, to .ply, .obj, .npy, .ele or .pvtu."""
    return _run({"ndim": 3, "boundary": bool(boundary)}, paths, output, **options)


def raster(
    paths: _Paths,
    output: _Paths,
    cell: float,
    *,
    bounds: ArrayLike | None = None,
    float32: bool = False,
    **options: Any,
) -> dict[str, Any]:
    """Write an elevation grid to .tif. It also takes the `clip` and `erase` of `delone.raster`."""
    job = {"cell": _arguments.number("cell", cell), "bounds": _dataset.box(bounds)}
    return _run(job | {"float32": bool(float32)}, paths, output, **options)


def contour(
    paths: _Paths, output: _Paths, interval: float, *, base: float = 0.0, **options: Any
) -> dict[str, Any]:
    """Write contour lines to .geojson or .dxf."""
    job = {
        "interval": _arguments.number("interval", interval),
        "base": _arguments.number("base", base),
    }
    return _run(job, paths, output, **options)


def _run(
    job: dict[str, Any],
    paths: _Paths,
    output: _Paths,
    *,
    scratch: Path | None = None,
    memory_limit: int | None = None,
    tile_points: int | None = None,
    max_edge: float | None = None,
    alpha: float | None = None,
    duplicates: str = "first",
    ascii: bool = False,
    clip: Lines = (),
    erase: Lines = (),
    **reading: Any,
) -> dict[str, Any]:
    require_reading(reading)
    outputs = [output] if isinstance(output, str | os.PathLike) else output
    area = _dataset.area_parts(clip, erase)
    if job.get("ndim") == 3 and any(area.values()):
        raise ValueError("polygons cut only in the plane")
    common = {
        "file": file_parts(_paths_only(paths), **reading),
        "outputs": [os.fsdecode(each) for each in outputs],
        "ascii": bool(ascii),
        "scratch": scratch,
        "memory_limit": memory_limit,
        "tile_points": tile_points,
        "duplicates": str(duplicates),
        "select": _arguments.selecting(alpha, max_edge, False, 1e-3),
        "area": area,
    }
    return dict(json.loads(_core.out_of_core(common, job)))


def _paths_only(paths: _Paths) -> list[str]:
    return [
        os.fsdecode(each) for each in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ]
