"""A furthest-site triangulation, which answers what a `Delaunay` asks of its mesh."""

import numpy as np

from . import _arguments, _core
from ._arguments import Floats, Indices

# The face opposite each corner, facing outward.
_FACES = {2: [[1, 2], [2, 0], [0, 1]], 3: [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]}


class Furthest:
    def __init__(self, points: Floats) -> None:
        self._points, ndim = points, points.shape[1]
        cells, neighbors = _core.furthest_sites(ndim, _arguments.flat(points))
        self._cells, self._across = cells.reshape(-1, ndim + 1), neighbors.reshape(-1, ndim + 1)

    def ndim(self) -> int:
        return int(self._points.shape[1])

    def points(self) -> Floats:
        return self._points

    def weights(self) -> None:
        return None

    def cells(self) -> Indices:
        return self._cells

    def neighbors(self) -> Indices:
        return self._across

    def duplicates(self) -> Indices:
        return np.empty(0, np.int32)

    def hull(self) -> Indices:
        faces: Indices = self._cells[:, _FACES[self.ndim()]][self._across < 0]
        return faces

    def vertex_cells(self) -> Indices:
        found = np.full(len(self._points), -1, np.int32)
        found[self._cells] = np.arange(len(self._cells))[:, None]
        return found

    def adjacency(self) -> tuple[Indices, Indices]:
        pairs = np.argwhere(~np.eye(self.ndim() + 1, dtype=bool))
        edges = np.unique(self._cells[:, pairs].reshape(-1, 2), axis=0)
        starts = np.searchsorted(edges[:, 0], np.arange(len(self._points) + 1))
        return starts.astype(np.int32), edges[:, 1].copy()

    def transforms(self) -> Floats:
        corners = self._points[self._cells]
        spokes = (corners[:, :-1] - corners[:, -1:]).transpose(0, 2, 1)
        spokes[np.linalg.det(spokes) == 0] = np.nan
        return np.concatenate([np.linalg.inv(spokes), corners[:, -1:]], axis=1)

    def equations(self) -> Floats:
        flat = self._points.ravel(), self._cells.ravel(), self._across.ravel()
        centres, labels = _core.centres(self.ndim(), *flat)
        slopes, at = 2 * centres.reshape(-1, self.ndim())[labels], self._points[self._cells[:, 0]]
        planes = np.column_stack([-slopes, np.ones(len(at)), ((slopes - at) * at).sum(axis=1)])
        return np.asarray(planes / np.linalg.norm(planes[:, :-1], axis=1, keepdims=True))

    def search(self, queries: Floats, tolerance: float) -> Indices:
        """Tries each cell in turn."""
        found = np.full(len(queries), -1, np.int32)
        with np.errstate(invalid="ignore"):
            for cell, rows in enumerate(self.transforms()):
                shares = (queries - rows[-1]) @ rows[:-1].T
                found[np.minimum(shares.min(axis=1), 1 - shares.sum(axis=1)) >= -tolerance] = cell
        return found
