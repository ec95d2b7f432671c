"""Voronoi and power diagrams. Cells are cut from flat arrays when they are asked for."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, _dataset
from ._arguments import Floats, Indices
from ._dataset import Cargo, Source
from ._delaunay import Delaunay, build
from ._limits import limits


@dataclass(frozen=True, eq=False)
class VoronoiCell:
    """The part of the box nearest to one point. Its vertices index `Voronoi.vertices`.

    It is empty for a duplicate or hidden point, and where it misses the box.

    Attributes
    ----------
    measure : float
        The area or the volume.
    across : ndarray of int32
        For each face, the point on its other side, or -1 where it lies on the box.
    polygon : ndarray of int32
        In 2D the vertices, counter-clockwise; face i runs from vertex i to the next. Empty in 3D.
    faces : list of ndarray
        In 3D the vertices of each face, counter-clockwise from outside. Empty in 2D.
    """

    measure: float
    across: Indices
    polygon: Indices
    faces: list[Indices]

    @property
    def neighbors(self) -> Indices:
        """The points whose cells share a face with this one inside the box."""
        # Mending a polygon that rounding folded may have bent one edge into several.
        is_last = self.across != np.roll(self.across, -1)
        runs = self.across[is_last] if is_last.any() else self.across[:1]
        return runs[runs >= 0]


@dataclass(frozen=True, eq=False, repr=False)
class Voronoi:
    """What `voronoi` returns: a sequence with one `VoronoiCell` for each point.

    Attributes
    ----------
    bounds : ndarray, shape (2, ndim)
        The lowest and the highest corner of the box that the cells fill.
    vertices : ndarray, shape (nvertices, ndim)
        The vertices of all cells, each once.
    measures : ndarray, shape (npoints,)
        The area or the volume of each cell.
    points : ndarray, shape (npoints, ndim)
        The sites. None in a diagram that the first release pickled.
    """

    bounds: Floats
    vertices: Floats
    measures: Floats
    _cell_starts: NDArray[np.uintp]
    _across: Indices
    _face_starts: NDArray[np.uintp]
    _corners: Indices
    points: Floats | None = None
    _cargo: Cargo | None = None

    def __len__(self) -> int:
        return len(self.measures)

    def __getitem__(self, point: int) -> VoronoiCell:
        measure = float(self.measures[point])
        start, end = int(self._cell_starts[:-1][point]), int(self._cell_starts[1:][point])
        across = self._across[start:end]
        if self.bounds.shape[1] == 2:
            return VoronoiCell(measure, across, self._corners[start:end], [])
        faces = [self._corners[a:b] for a, b in pairwise(self._face_starts[start : end + 1])]
        return VoronoiCell(measure, across, self._corners[:0], faces)

    def __iter__(self) -> Iterator[VoronoiCell]:
        return (self[point] for point in range(len(self)))

    def __repr__(self) -> str:
        return f"<Voronoi: {len(self)} cells, {len(self.vertices)} vertices>"


def voronoi(
    points: Delaunay | Source,
    *,
    weights: ArrayLike | None = None,
    bounds: ArrayLike | None = None,
    ndim: int | None = None,
    memory_limit: int | None = None,
) -> Voronoi:
    """Compute the Voronoi diagram, or with weights the power diagram, clipped to a box.

    Parameters
    ----------
    points : Delaunay, array_like of shape (npoints, 2) or (npoints, 3), Input, or path
        Points on one line or plane have a diagram too. A file's attributes go with the cells.
    weights : array_like, shape (npoints,), optional
        Squared radii. A `Delaunay` brings its own.
    bounds : array_like, shape (2, ndim), optional
        The lowest and the highest corner of the box, which need not hold the points. The default
        is their bounding box, padded by a tenth of its longest side.
    ndim : int, optional
        2 for polygons in x and y, with any z carried along. The default is that of the points.
    memory_limit : int, optional
        As in `delone.limits`.

    Examples
    --------
    >>> voronoi([[1, 1], [3, 1]], bounds=[[0, 0], [6, 2]]).measures.tolist()
    [4.0, 8.0]
    """
    ndim = _arguments.count("ndim", ndim, 2, 3)
    if isinstance(points, Delaunay):
        if weights is not None or ndim not in (None, points.ndim):
            raise ValueError(
                "a Delaunay brings its own weights and ndim; give them when it is built"
            )
        mesh, cargo = points._mesh, Cargo()
    else:
        sites, cargo, _ = _dataset.unpack(points, ndim, drapes=False)
        weights = cargo.get("weights") if weights is None else weights
        mesh = build(sites, weights, memory_limit=memory_limit)
        cargo = copy.deepcopy(cargo)
    cargo["weights"] = mesh.weights()
    ndim = mesh.ndim()
    box = None if bounds is None else _arguments.floats("bounds", bounds)
    if box is not None and box.shape != (2, ndim):
        raise ValueError(f"bounds must be two corners, of shape (2, {ndim}), not {box.shape}")
    with limits(memory_limit=memory_limit):
        corners = None if box is None else _arguments.flat(box)
        has_faces = cargo.pop("has_faces", False)
        parts = _core.voronoi(mesh, corners, cargo.get("crs"), cargo.get("degrees"), has_faces)
    return Voronoi(
        bounds=parts["bounds"].reshape(2, ndim),
        vertices=parts["vertices"].reshape(-1, ndim),
        measures=parts["measures"],
        _cell_starts=parts["cell_starts"],
        _across=parts["across"],
        _face_starts=parts["face_starts"],
        _corners=parts["corners"],
        points=mesh.points().reshape(-1, ndim),
        _cargo=cargo,
    )
