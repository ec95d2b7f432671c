"""Voronoi and power diagrams. Cells are cut from flat arrays when they are asked for."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, _dataset, _geo
from ._arguments import Floats, Indices
from ._dataset import Cargo, Lines, Source
from ._delaunay import Delaunay, build
from ._limits import limits

# Where each cell's loops start, where each loop's corners start, and those.
_Loops = tuple[NDArray[np.uintp], NDArray[np.uintp], Indices]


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
    pieces : list of lists of ndarray
        In 2D, each piece's outline and then its holes. Only `clip` and `erase` make more than
        `polygon`, which is then the first outline, while `across` merely lists the neighbors.
    """

    measure: float
    across: Indices
    polygon: Indices
    faces: list[Indices]
    pieces: list[list[Indices]] = field(default_factory=list)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release had no pieces.
        self.__dict__.update(
            {"pieces": [[state["polygon"]]] if len(state["polygon"]) else []} | state
        )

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
    # Of cells that polygons have cut: their tiles, their rings, and which of those are holes.
    _pieces: tuple[_Loops, _Loops, NDArray[np.bool_]] | None = None

    @property
    def crs(self) -> str | None:
        """The reference system of the points."""
        return (self._cargo or Cargo()).get("crs")

    @property
    def __geo_interface__(self) -> _geo.Geometry:
        """A feature for each cell that is not empty, with its point's index as `site`."""
        _geo.require_plane(self.bounds)
        return _geo.collection(
            _geo.feature(
                _geo.polygons([self.vertices[ring] for ring in piece] for piece in cell.pieces),
                {"site": site, "area": cell.measure},
            )
            for site, cell in enumerate(self)
            if cell.pieces
        )

    def __len__(self) -> int:
        return len(self.measures)

    def __getitem__(self, point: int) -> VoronoiCell:
        measure = float(self.measures[point])
        start, end = int(self._cell_starts[:-1][point]), int(self._cell_starts[1:][point])
        across = self._across[start:end]
        if self._pieces is not None:
            _, (cell_starts, starts, corners), are_holes = self._pieces
            pieces: list[list[Indices]] = []
            for ring in range(cell_starts[:-1][point], cell_starts[1:][point]):
                pieces += [] if are_holes[ring] else [[]]
                pieces[-1].append(corners[starts[ring] : starts[ring + 1]])
            return VoronoiCell(measure, across, pieces[0][0] if pieces else corners[:0], [], pieces)
        if self.bounds.shape[1] == 2:
            polygon = self._corners[start:end]
            return VoronoiCell(measure, across, polygon, [], [[polygon]] if start < end else [])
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
    clip: Lines = (),
    erase: Lines = (),
    ndim: int | None = None,
    memory_limit: int | None = None,
) -> Voronoi:
    """Compute the Voronoi diagram, or with weights the power diagram, clipped to a box.

    Parameters
    ----------
    points : Delaunay, array_like of shape (npoints, 2) or (npoints, 3), Input, or what `read` takes
        Points on one line or plane have a diagram too. A file's attributes go with the cells.
    weights : array_like, shape (npoints,), optional
        Squared radii. A `Delaunay` brings its own.
    bounds : array_like, shape (2, ndim), optional
        The lowest and the highest corner of the box, which need not hold the points. The default
        is their bounding box, padded by a tenth of its longest side.
    clip, erase : Input or what `read` takes, or a list of them
        In 2D, polygons to keep and polygons to remove. The default box is then that of `clip`.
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
        area = _dataset.area_parts(clip, erase)
        parts = _core.voronoi(
            mesh, corners, area, cargo.get("crs"), cargo.get("degrees"), has_faces
        )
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
        _pieces=parts["pieces"],
    )
