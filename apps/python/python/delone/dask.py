"""Triangulations, Voronoi measures and grids on Dask, with the results of a single build.

Each function takes `points` as a Dask array of shape (npoints, 2) or (npoints, 3), or as the files
and folders that `delone.read` takes, with its keywords. Every worker must see those files. They
share these options:

weights : Dask array of shape (npoints,), or the column of the files
    Squared radii.
tile_points : int
    About how many points one task triangulates; a million by default. Files, and an array whose
    chunks have unknown sizes, get as many tiles as they have chunks.
"""

import math
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal

try:
    import dask.array
except ImportError as error:
    raise ImportError("delone.dask needs Dask: install delone with its extra, [dask]") from error
import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _cluster, _dataset
from ._arguments import Floats
from ._cluster import Build, Source, Summary, Survey
from ._core import Steps
from ._graph import Graph, Parcels, Words, parcels
from ._raster import Transform

__all__ = ["Raster", "delaunay", "raster", "voronoi_measures"]

# The columns and the rows of a chunk of a grid.
_BLOCK = 2048


@dataclass(frozen=True, eq=False)
class Raster:
    """What `raster` returns: the grid of a `delone.Raster`, with `heights` a Dask array."""

    heights: dask.array.Array
    transform: Transform
    bounds: Floats


def delaunay(
    points: Any,
    *,
    weights: Any = None,
    ndim: Literal[2, 3] | None = None,
    tile_points: int | None = None,
    **reading: Any,
) -> dask.array.Array:
    """The simplices, as a Dask array of int64 that index the points. Its chunks have unknown sizes.

    `ndim` is 2 for triangles in x and y. Files need it; for an array, the default is its columns.
    """
    source = Source(Graph(), points, weights, (_checked(ndim), False), reading)
    build, corners = Build(source, tile_points), source.kind[0] + 1
    pairs = enumerate(zip(build.of_tiles, build.of_sectors, strict=True))
    blocks = {
        (2 * k + side, 0): (_cells, corners, pair[side]) for k, pair in pairs for side in (0, 1)
    }
    return source.graph.array(blocks, [[math.nan] * len(blocks), [corners]], np.int64)


def voronoi_measures(
    points: Any,
    *,
    weights: Any = None,
    bounds: ArrayLike | None = None,
    ndim: Literal[2, 3] | None = None,
    tile_points: int | None = None,
    **reading: Any,
) -> dask.array.Array:
    """The area or volume of each point's cell, as a Dask array that is chunked as the points are.

    They are the `measures` of `delone.voronoi`, with its `bounds`. `ndim` is as in `delaunay`.
    """
    source = Source(graph := Graph(), points, weights, (_checked(ndim), False), reading)
    box = None if bounds is None else _arguments.floats("bounds", bounds).ravel()
    if box is not None and len(box) != 2 * source.kind[0]:
        raise ValueError(f"bounds must be two corners of {source.kind[0]} coordinates")
    build = Build(source, tile_points, is_for_voronoi=True)
    neighbors = graph.send(build.of_sectors, range(build.count))
    tiles = zip(build.tiles, build.borders, neighbors, strict=True)
    measured = [graph.task(_measure, build.survey, source.starts, box, *each) for each in tiles]
    chunks = enumerate(graph.send(measured, range(len(source.values))))
    return graph.array(
        {(k,): (_in_order, each) for k, each in chunks}, [source.sizes or ()], np.float64
    )


def raster(
    points: Any,
    cell: float,
    *,
    bounds: ArrayLike | None = None,
    weights: Any = None,
    duplicates: Literal["first", "lowest", "highest"] = "first",
    tile_points: int | None = None,
    **reading: Any,
) -> Raster:
    """The elevation grid of `delone.raster`, linear on each triangle.

    An array needs its shape, so without `bounds` this call reads the points to find their box.
    """
    cell, box = _arguments.number("cell", cell), _dataset.box(bounds)
    if duplicates not in ("first", "lowest", "highest"):
        raise ValueError(f'duplicates must be "first", "lowest" or "highest", not {duplicates!r}')
    extent, count = box, 0
    if box is None:
        source = Source(Graph(), points, weights, (2, True), reading)
        block = (_box_and_count, source.summary(source.rows(), 1, 0))
        *corners, count = source.graph.array({(0,): block}, [[5]], np.float64).compute().tolist()
        extent = [corners[:2], corners[2:]]
    (west, south), (columns, rows) = Steps.grid(cell, box, extent, int(count))
    grid = ((west, south), cell, (columns, rows), _BLOCK)
    source = Source(Graph(), points, weights, (2, True), reading)
    build = Build(source, tile_points, grid=grid, duplicates=duplicates)
    chunks = [[min(_BLOCK, size - k) for k in range(0, size, _BLOCK)] for size in (rows, columns)]
    places = list(product(*(range(len(each)) for each in chunks)))
    pixels = source.graph.send(build.of_tiles + build.of_sectors, range(len(places)))
    blocks = {
        it: (_heights, build.survey, k, chunks[1][it[1]], pixels[k]) for k, it in enumerate(places)
    }
    east, north = west + columns * cell, south + rows * cell
    return Raster(
        source.graph.array(blocks, chunks, np.float64),
        Transform(cell, 0.0, west, 0.0, -cell, north),
        np.array([[west, south], [east, north]]),
    )


def _checked(ndim: int | None) -> int | None:
    if ndim not in (None, 2, 3):
        raise ValueError(f"ndim must be 2 or 3, not {ndim!r}")
    return ndim


def _cells(corners: int, made: Parcels) -> NDArray[np.int64]:
    words = made[0][0][1] if made else np.empty(0, np.uint64)
    return words.view(np.int64).reshape(-1, corners)


def _measure(
    survey: Survey,
    starts: tuple[int, ...],
    box: Floats | None,
    own: Words,
    border: Words,
    neighbors: Words,
) -> Parcels:
    """Each point's number and the bits of its measure, for its chunk."""
    if not len(own):
        return {}
    measures = Steps.measures(
        survey, (own, border, neighbors), None if box is None else box.tolist()
    )
    numbers = own.reshape(len(measures), -1)[:, survey["kind"][0]]
    rows = np.column_stack([numbers, measures.view(np.uint64)])
    parts = np.split(rows, np.searchsorted(numbers, np.array(starts[1:-1], np.uint64)))
    return parcels(0, [(k, each.flatten()) for k, each in enumerate(parts) if len(each)])


def _in_order(words: Words) -> Floats:
    numbers, measures = words[::2], np.empty(len(words) // 2)
    if len(numbers):
        measures[numbers - numbers.min()] = words[1::2].view(np.float64)
    return measures


def _box_and_count(whole: Summary) -> Floats:
    return np.append(_cluster.extent_of(whole, 2), whole.count)


def _heights(survey: Survey, block: int, columns: int, pixels: Words) -> Floats:
    return Steps.heights(survey, block, pixels).reshape(-1, columns)
