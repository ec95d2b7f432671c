"""A Dask graph under construction, and sending parcels from many tasks to many."""

import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import dask.array
import numpy as np
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import List, Task, TaskRef
from numpy.typing import NDArray

# The most tasks that one exchanges data with at a time.
FAN = 32

Words = NDArray[np.uint64]
# By the place that they go to: the sender's rank, and what it sends.
Parcels = dict[int, list[tuple[int, Words]]]
_T = TypeVar("_T")


class Graph:
    def __init__(self) -> None:
        self._token = uuid.uuid4().hex
        self._tasks: dict[Any, Any] = {}
        self._sources: list[Any] = []

    def task(self, function: Callable[..., Any], *arguments: object) -> TaskRef:
        """Among the arguments, tasks and lists of tasks stand for their results."""
        return self._add(
            (f"{function.__name__.strip('_')}-{self._token}", len(self._tasks)), function, arguments
        )

    def _add(
        self, key: tuple[Any, ...], function: Callable[..., Any], arguments: Iterable[object]
    ) -> TaskRef:
        self._tasks[key] = Task(
            key, function, *(List(*it) if isinstance(it, list) else it for it in arguments)
        )
        return TaskRef(key)

    def chunks(self, array: dask.array.Array) -> list[TaskRef]:
        """Those of an array that is chunked along its first axis alone."""
        self._sources.append(array)
        return [
            TaskRef((array.name, row, *[0] * (array.ndim - 1))) for row in range(array.numblocks[0])
        ]

    def reduce(self, combine: Callable[[list[_T]], _T], parts: list[TaskRef]) -> TaskRef:
        while len(parts) > 1:
            parts = [self.task(combine, parts[k : k + FAN]) for k in range(0, len(parts), FAN)]
        return parts[0]

    def send(self, senders: list[TaskRef], places: range) -> list[TaskRef]:
        """What arrives at each place, in the order of the senders' ranks.

        It goes in stages, so the tasks number about `FAN` for each sender and stage.
        """
        step = -(-len(places) // FAN)
        parts = [places[k : k + step] for k in range(0, len(places), step)]
        arrivals = []
        for part in parts:
            picked = [self.task(_pick, sender, part) for sender in senders]
            if step == 1:
                arrivals.append(self.task(_receive, picked))
                continue
            # Neighboring senders may all send one way, so each group takes them from all over.
            groups = -(-len(picked) // len(parts))
            arrivals += self.send(
                [self.task(_bundle, picked[k::groups]) for k in range(groups)], part
            )
        return arrivals

    def array(
        self,
        blocks: Mapping[Any, tuple[Any, ...]],
        chunks: Sequence[Sequence[float]],
        dtype: type,
    ) -> dask.array.Array:
        """Each block, by its index, is a function and its arguments."""
        name = f"delone-{self._token}"
        for index, (function, *arguments) in blocks.items():
            self._add((name, *index), function, arguments)
        graph = HighLevelGraph.from_collections(name, self._tasks, dependencies=self._sources)
        return dask.array.Array(graph, name, tuple(map(tuple, chunks)), dtype=dtype)


def parcels(rank: int, contents: Iterable[tuple[int, Words]]) -> Parcels:
    return {place: [(rank, words)] for place, words in contents}


def _pick(sent: Parcels, places: range) -> Parcels:
    return {place: each for place, each in sent.items() if place in places}


def _bundle(parts: list[Parcels]) -> Parcels:
    bundle: Parcels = {}
    for part in parts:
        for place, each in part.items():
            bundle.setdefault(place, []).extend(each)
    return bundle


def _receive(parts: list[Parcels]) -> Words:
    ranked = sorted(
        (it for part in parts for each in part.values() for it in each), key=lambda it: it[0]
    )
    return np.concatenate([np.empty(0, np.uint64), *(words for _, words in ranked)])
