"""Voronoi and power diagrams. Cells are cut from flat arrays when they are asked for."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _box, _core, _dataset, _geo
from ._arguments import Floats, Indices
from ._box import Box
from ._dataset import Cargo, Lines, Source
from ._delaunay import Delaunay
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
        `polygon`, which is then the first outline, while `across` merely lists the neighbors. The
        same holds on the sphere.
    face_measures : ndarray
        The length or the area of the border with each of `across`.
    offsets : ndarray of int32, shape (nfaces, ndim), or None
        In a periodic box, how often each of its vectors is added to each of `across`.
    """

    measure: float
    across: Indices
    polygon: Indices
    faces: list[Indices]
    pieces: list[list[Indices]] = field(default_factory=list)
    face_measures: Floats = field(default_factory=lambda: np.empty(0))
    offsets: Indices | None = None
    _min_face: float = 0.0

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release had no pieces, and no measures of faces.
        pieces = [[state["polygon"]]] if len(state["polygon"]) else []
        sizes = np.full(len(state["across"]), np.nan)
        self.__dict__.update({"pieces": pieces, "face_measures": sizes} | state)

    @property
    def neighbors(self) -> Indices:
        """The points whose cells share at least the diagram's `min_face` with this one."""
        # Mending a polygon that rounding folded may have bent one edge into several.
        keys = np.column_stack([self.across] + ([] if self.offsets is None else [self.offsets]))
        is_last = (keys != np.roll(keys, -1, axis=0)).any(axis=1)
        runs = self.across[is_last] if is_last.any() else self.across[:1]
        if self._min_face and len(runs):
            sizes = np.bincount((is_last.cumsum() - is_last) % len(runs), self.face_measures)
            runs = runs[sizes >= self._min_face]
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
        The sites, after any steps of `lloyd`. None in a diagram that the first release pickled.
    min_face : float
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
    min_face: float = 0.0
    _offsets: Indices | None = None
    # The centroids and the sizes of the faces, where the vertices do not tell them.
    _on_the_sphere: tuple[Floats, Floats] | None = None

    def _parts(self) -> dict[str, Any]:
        names = ["bounds", "vertices", "measures", "_cell_starts", "_across", "_face_starts"]
        arrays = {it.lstrip("_"): _arguments.flat(getattr(self, it)) for it in [*names, "_corners"]}
        offsets = np.empty(0, np.int32) if self._offsets is None else _arguments.flat(self._offsets)
        others = {"pieces": self._pieces, "offsets": offsets, "measured": self._on_the_sphere}
        return {**arrays, **others}

    @cached_property
    def _measured(self) -> tuple[Floats, Floats]:
        return self._on_the_sphere or _core.cell_measures(self._parts())

    @property
    def centroids(self) -> Floats:
        """The centre of mass of each cell, or NaN for an empty one; shape (npoints, ndim)."""
        return self._measured[0].reshape(-1, self.bounds.shape[1])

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
        polygon, faces = self._corners[:0], []
        pieces: list[list[Indices]] = []
        if self._pieces is not None:
            _, (cell_starts, starts, corners), are_holes = self._pieces
            for ring in range(cell_starts[:-1][point], cell_starts[1:][point]):
                pieces += [] if are_holes[ring] else [[]]
                pieces[-1].append(corners[starts[ring] : starts[ring + 1]])
        elif self.bounds.shape[1] == 3:
            faces = [self._corners[a:b] for a, b in pairwise(self._face_starts[start : end + 1])]
        elif start < end:
            pieces = [[self._corners[start:end]]]
        return VoronoiCell(
            measure,
            self._across[start:end],
            pieces[0][0] if pieces else polygon,
            faces,
            pieces,
            self._measured[1][start:end],
            None if self._offsets is None else self._offsets[start:end],
            self.min_face,
        )

    def __iter__(self) -> Iterator[VoronoiCell]:
        return (self[point] for point in range(len(self)))

    def __repr__(self) -> str:
        return f"<Voronoi: {len(self)} cells, {len(self.vertices)} vertices>"


def voronoi(
    points: Delaunay | Source,
    *,
    weights: ArrayLike | None = None,
    bounds: ArrayLike | Box | None = None,
    periodic: ArrayLike | None = None,
    sphere: bool = False,
    lloyd: int = 0,
    min_face: float = 0.0,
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
    bounds : array_like of shape (2, ndim), or Box, optional
        The lowest and the highest corner of the box, which need not hold the points. The default
        is a file's periodic box, or else their bounding box padded by a tenth of its longest side.
    periodic : bool, or one for each axis, optional
        Whether space repeats with the box. A `Box` and a file say so themselves.
    sphere : bool
        The points are longitude and latitude in degrees, and distance is along the globe. Cells
        are in degrees too, cut at the antimeridian; their measures are in metres.
    lloyd : int
        Move each point to its cell's centroid, so many times.
    min_face : float
        Cells that share less than this length or area are not each other's `neighbors`.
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
    ndim, steps = _arguments.count("ndim", ndim, 2, 3), _arguments.count("lloyd", lloyd) or 0
    least = _arguments.limit("min_face", min_face) or 0.0
    if isinstance(points, Delaunay):
        if weights is not None or ndim not in (None, points.ndim):
            raise ValueError(
                "a Delaunay brings its own weights and ndim; give them when it is built"
            )
        sites, cargo = points.points, Cargo(weights=points.weights)
    else:
        sites, cargo, _ = _dataset.unpack(points, ndim or (2 if sphere else None), drapes=False)
        weights = cargo.get("weights") if weights is None else weights
        cargo["weights"] = _arguments.per_point("weights", weights, len(sites))
    cargo, ndim = copy.deepcopy(cargo), sites.shape[1]
    space = _box.space_parts(bounds, periodic, ndim, sphere)
    if periodic is not None and not space["periodic"]:
        cargo["box"] = None
    is_clipped = not (bounds is None or isinstance(bounds, Box) or space["periodic"])
    corners = _box.corners(cast(ArrayLike, bounds), ndim) if is_clipped else None
    with limits(memory_limit=memory_limit):
        area = _dataset.area_parts(clip, erase)
        if isinstance(points, Delaunay) and not (space["periodic"] or sphere or steps):
            parts = _core.voronoi_of_mesh(points._mesh, corners, area)
        else:
            given = _dataset.to_parts(sites, _dataset.bare(cargo))
            sites, parts = _core.voronoi(given, (corners, space, steps), area)
    cargo.pop("has_faces", None)
    return Voronoi(
        bounds=parts["bounds"].reshape(2, ndim),
        vertices=parts["vertices"].reshape(-1, ndim),
        measures=parts["measures"],
        _cell_starts=parts["cell_starts"],
        _across=parts["across"],
        _face_starts=parts["face_starts"],
        _corners=parts["corners"],
        points=sites.reshape(-1, ndim),
        _cargo=cargo,
        _pieces=parts["pieces"],
        min_face=least,
        _offsets=parts["offsets"].reshape(-1, ndim) if len(parts["offsets"]) else None,
        _on_the_sphere=parts["measured"],
    )
