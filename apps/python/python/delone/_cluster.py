"""The tasks of a build on Dask: points go to tiles, and the tiles' borders to sectors."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Any

import dask.array
import numpy as np
from dask.task_spec import TaskRef

from . import _arguments
from ._arguments import Floats
from ._core import Steps
from ._files import file_parts, is_readable, require_reading
from ._graph import Graph, Parcels, Words, parcels

TILE_POINTS = 1_000_000
# The sample points for each tile or sector, and for all.
SAMPLE, MOST_SAMPLE = 256, 1 << 17

# The dimension, and whether rows have a weight and a height.
Kind = tuple[int, bool, bool]
Survey = dict[str, Any]
Sharing = tuple[Words, int, int]


@dataclass(frozen=True)
class Summary:
    """What is known of some points."""

    count: int
    sample: Words
    # The least and the greatest word of each column, as a double.
    extent: Floats


class Source:
    """The input, as a task for the rows of each chunk or file."""

    def __init__(
        self,
        graph: Graph,
        points: Any,
        weights: Any,
        kind: tuple[int | None, bool],
        reading: dict[str, Any],
    ) -> None:
        ndim, has_height = kind
        self.graph, self.sizes, self.crs = graph, None, None
        require_reading(reading)
        if is_readable(points):
            if ndim is None:
                raise ValueError("files need ndim: 2 or 3")
            self.kind: Kind = (ndim, weights is not None, has_height)
            file = file_parts(points, weights=weights, **reading)
            names = Steps.list(file)
            read = [
                graph.task(partial_named(_read, file | {"paths": [name]}), self.kind)
                for name in names
            ]
            systems = [graph.task(_second, each) for each in read]
            self.crs = graph.task(_one_system, tuple(names), systems)
            self.values = [graph.task(_first, each) for each in read]
        else:
            if reading:
                raise TypeError(f"{', '.join(reading)}: only for files")
            columns = _columns(dask.array.asarray(points), weights, ndim, has_height)
            self.kind = (
                columns.shape[1] - (weights is not None) - has_height,
                weights is not None,
                has_height,
            )
            self.values, self.sizes = graph.chunks(columns), columns.chunks[0]
        self.width = sum(self.kind) + 1
        if self.sizes is None or math.isnan(sum(self.sizes)):
            self.sizes = (math.nan,) * len(self.values)
            self.starts: Any = graph.task(
                _starts, [graph.task(len, it) for it in self.values], self.crs
            )
        else:
            self.starts = tuple(accumulate(self.sizes, initial=0))

    def rows(self) -> list[TaskRef]:
        return [
            self.graph.task(_number, self.kind, self.starts, k, it)
            for k, it in enumerate(self.values)
        ]

    def summary(self, rows: list[TaskRef], most: int, seed: int) -> TaskRef:
        parts = [self.graph.task(_summarize, self.kind, most, seed, each) for each in rows]
        return self.graph.reduce(partial_named(_combine, self.kind, most, seed), parts)


class Build:
    """The pieces of the whole. Each gives `Parcels`: cells, or pixels on a grid, or neighbors."""

    def __init__(self, source: Source, tile_points: int | None, **product: object) -> None:
        graph, points = source.graph, sum(source.sizes or ())
        if tile_points is not None and not tile_points >= 1000:
            raise ValueError("tile_points must be at least 1000")
        size = int(tile_points or TILE_POINTS)
        # Where the count is unknown, a chunk has shown that it fits.
        self.count = len(source.values) if math.isnan(points) else max(1, math.ceil(points / size))
        rows, places = source.rows(), range(self.count)
        most = min(SAMPLE * self.count, MOST_SAMPLE)
        settings = {"duplicates": "first", "grid": None, "is_for_voronoi": False} | product
        whole = source.summary(rows, most, 0)
        self.survey = graph.task(partial_named(_survey, settings), source.kind, self.count, whole)
        self.tiles = graph.send(
            [graph.task(_deal, self.survey, k, it) for k, it in enumerate(rows)], places
        )
        built = [graph.task(_tile, self.survey, k, it) for k, it in enumerate(self.tiles)]
        self.of_tiles = [graph.task(_first, each) for each in built]
        self.borders = [graph.task(_second, each) for each in built]
        border = source.summary(self.borders, min(4 * most, MOST_SAMPLE), 1)
        sharing = graph.task(_sharing, source.kind, self.count, whole, border)
        shared = [
            graph.task(_share, self.survey, sharing, k, it) for k, it in enumerate(self.borders)
        ]
        sectors = enumerate(graph.send(shared, places))
        self.of_sectors = [graph.task(_sector, self.survey, sharing, k, it) for k, it in sectors]


def partial_named(function: Any, *arguments: object) -> Any:
    """Keeps mappings out of Dask's search for tasks, and the name in its dashboard."""
    bound: Any = partial(function, *arguments)
    bound.__name__ = function.__name__
    return bound


def _columns(points: dask.array.Array, weights: Any, ndim: int | None, has_height: bool) -> Any:
    """The coordinates, any weight and any height."""
    if points.ndim != 2 or points.shape[1] not in (2, 3) or points.dtype.kind not in "fiu":
        raise ValueError(
            f"points must be numbers of shape (npoints, 2) or (npoints, 3), not {points.shape}"
        )
    ndim = ndim or int(points.shape[1])
    if points.shape[1] < ndim + has_height:
        raise ValueError("points must have three coordinates")
    points = points.rechunk({1: -1})
    if weights is None:
        return points[:, : ndim + has_height]
    weights = dask.array.asarray(weights)
    if weights.ndim != 1 or abs(weights.shape[0] - points.shape[0]) > 0:
        raise ValueError(f"weights must have shape ({points.shape[0]},), not {weights.shape}")
    parts = [points[:, :ndim], weights[:, None], points[:, ndim : ndim + has_height]]
    return dask.array.concatenate(parts, axis=1, allow_unknown_chunksizes=True).rechunk({1: -1})


def _first(pair: tuple[Any, Any]) -> Any:
    return pair[0]


def _second(pair: tuple[Any, Any]) -> Any:
    return pair[1]


def _read(file: dict[str, Any], kind: Kind) -> tuple[Floats, str | None]:
    ndim, _, has_height = kind
    points, weights, z, crs = Steps.read(file, kind)
    if not len(points):
        return np.empty((0, sum(kind))), crs
    if has_height and z is None:
        raise ValueError(f"{file['paths'][0]}: the points have no z")
    columns = [points.reshape(-1, ndim), weights, z if has_height else None]
    return np.column_stack([each for each in columns if each is not None]), crs


def _one_system(names: tuple[str, ...], systems: list[str | None]) -> str | None:
    stated = [(name, crs) for name, crs in zip(names, systems, strict=True) if crs]
    Steps.require_one_system(stated)
    return max((crs for _, crs in stated), key=len, default=None)


def _starts(sizes: list[int], _checked_crs: object) -> tuple[int, ...]:
    return tuple(accumulate(sizes, initial=0))


def _number(kind: Kind, starts: tuple[int, ...], chunk: int, values: Floats) -> Words:
    return Steps.number(kind, starts[chunk], _arguments.flat(_arguments.floats("points", values)))


def _summarize(kind: Kind, most: int, seed: int, words: Words) -> Summary:
    columns = words.view(np.float64).reshape(-1, sum(kind) + 1).T
    extent = np.array([[it.min(initial=np.inf), it.max(initial=-np.inf)] for it in columns]).T
    return Summary(columns.shape[1], Steps.sample(kind, words, most, seed), extent)


def _combine(kind: Kind, most: int, seed: int, parts: list[Summary]) -> Summary:
    extents = np.array([each.extent for each in parts])
    sample = Steps.sample(kind, np.concatenate([each.sample for each in parts]), most, seed)
    extent = np.array([extents[:, 0].min(axis=0), extents[:, 1].max(axis=0)])
    return Summary(sum(each.count for each in parts), sample, extent)


def extent_of(whole: Summary, ndim: int) -> Floats:
    if not whole.count:
        raise ValueError("there are no points")
    return whole.extent[:, :ndim]


def _survey(settings: dict[str, object], kind: Kind, tiles: int, whole: Summary) -> Survey:
    ndim, is_weighted, _ = kind
    known = {
        "kind": kind,
        "sample": whole.sample,
        "tiles": tiles,
        "extent": extent_of(whole, ndim).ravel().tolist(),
    }
    return settings | known | {"heaviest": float(whole.extent[1, ndim + 1]) if is_weighted else 0.0}


def _deal(survey: Survey, rank: int, words: Words) -> Parcels:
    return parcels(rank, Steps.deal(survey, words))


def _tile(survey: Survey, tile: int, words: Words) -> tuple[Parcels, Words]:
    made, border = Steps.tile(survey, words, tile) if len(words) else ([], words)
    return parcels(tile, made), border


def _sharing(kind: Kind, tiles: int, whole: Summary, border: Summary) -> Sharing:
    """Sectors overlap, and are slower than tiles, so they are planned to be a quarter as large."""
    count = min(tiles, math.ceil(4 * tiles * border.count / whole.count))
    return border.sample[: 4 * SAMPLE * count * (sum(kind) + 1)].copy(), border.count, count


def _share(survey: Survey, sharing: Sharing, rank: int, words: Words) -> Parcels:
    return parcels(rank, Steps.share(survey, sharing, words) if len(words) else [])


def _sector(survey: Survey, sharing: Sharing, sector: int, words: Words) -> Parcels:
    return parcels(sector, Steps.sector(survey, sharing, words, sector) if len(words) else [])
