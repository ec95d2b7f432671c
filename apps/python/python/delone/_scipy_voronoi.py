"""`delone.spatial.Voronoi` and `SphericalVoronoi`: the duals of a triangulation and of a hull."""

from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, _delaunay, _hull, _qhull
from ._arguments import Floats, Indices
from ._dataset import Cargo
from ._scipy_delaunay import mesh_of


def _lists(items: NDArray[Any], ends: NDArray[Any]) -> list[list[int]]:
    flat = items.tolist()
    return [flat[start:end] for start, end in pairwise([0, *ends.tolist()])]


def _rings(cells: Indices, neighbors: Indices, labels: Indices) -> tuple[Indices, list[list[int]]]:
    """Each vertex of triangles or edge of tetrahedra, and the labels of the cells around it."""
    corners = cells.shape[1]
    pivots, ends, around = _core.rings(corners, cells.ravel(), neighbors.ravel(), labels)
    return pivots.reshape(-1, corners - 2), _lists(around, ends)


def _by_point(count: int, pivots: Indices, rings: list[list[int]]) -> list[list[int]]:
    places = np.full(count, -1)
    places[pivots.ravel()] = np.arange(len(rings))
    return [rings[place] if place >= 0 else [] for place in places.tolist()]


class Voronoi(_qhull.Rebuilt):
    """`scipy.spatial.Voronoi`, in 2D and 3D. `delone.voronoi` has clipped cells, and is faster.

    Simplices with exactly the same circumsphere share a vertex. Polygons, which are the regions in
    2D and the ridges in 3D, list their vertices in order; -1 is at infinity.

    Parameters
    ----------
    points : array_like, shape (npoints, 2) or (npoints, 3)
    furthest_site : bool
        Give each point the region from which it is the furthest.
    incremental : bool
        Allow `add_points`.
    qhull_options : str, optional
        As for `Delaunay`. "Qz", the default unless `incremental`, adds an empty region.

    Examples
    --------
    >>> Voronoi([[0, 0], [2, 0], [2, 2], [0, 2]]).vertices.tolist()
    [[1.0, 1.0]]
    """

    def __init__(
        self,
        points: ArrayLike,
        furthest_site: bool = False,
        incremental: bool = False,
        qhull_options: str | None = None,
    ) -> None:
        self._words = _qhull.options(qhull_options, "" if incremental else "Qz", "Qu")
        self.furthest_site = bool(furthest_site) or "Qu" in self._words
        self._is_open = bool(incremental)
        self._take(_qhull.points(points))

    def _build(self, sites: Floats) -> None:
        mesh, (count, ndim) = mesh_of(sites, self.furthest_site, self._words), sites.shape
        cells, across = mesh.cells().reshape(-1, ndim + 1), mesh.neighbors().reshape(-1, ndim + 1)
        centres, labels = _core.centres(ndim, mesh.points().ravel(), cells.ravel(), across.ravel())
        self.vertices = centres.reshape(-1, ndim)
        pivots, rings = _rings(cells, across, labels)
        beyond = np.where(across < 0, -1, labels[across])
        if ndim == 2:
            cell, corner = np.nonzero(beyond < labels[:, None])
            self.ridge_points = np.column_stack([cells[cell, corner - 2], cells[cell, corner - 1]])
            self.ridge_vertices = np.column_stack([beyond[cell, corner], labels[cell]]).tolist()
            regions = _by_point(count, pivots, rings)
        else:
            self.ridge_points = pivots[[len(ring) > 2 for ring in rings]]
            self.ridge_vertices = [ring for ring in rings if len(ring) > 2]
            # A key is a point, and one more than a vertex of its region.
            base = np.int64(len(self.vertices) + 1)
            keys = [(cells * base + labels[:, None] + 1).ravel(), mesh.hull().ravel() * base]
            owners, corners = np.divmod(np.unique(np.concatenate(keys, dtype=np.int64)), base)
            regions = _lists(corners - 1, np.bincount(owners, minlength=count).cumsum())
        has_region = np.fromiter(map(bool, regions), bool, count)
        empty: list[list[int]] = [[]] if "Qz" in self._words or self.furthest_site else []
        self.regions = empty + [region for region in regions if region]
        self.point_region = np.where(has_region, has_region.cumsum() - 1 + len(empty), 0)
        copies, firsts = mesh.duplicates().reshape(-1, 2).T
        self.point_region[copies] = self.point_region[firsts]
        vars(self).pop("ridge_dict", None)

    @cached_property
    def ridge_dict(self) -> dict[tuple[int, ...], list[int]]:
        """The vertices of the ridge between each pair of points."""
        return dict(zip(map(tuple, self.ridge_points.tolist()), self.ridge_vertices, strict=True))


def _in_order(hull: _hull.Hull) -> tuple[Indices, Indices, Floats]:
    """Faces, neighbors and normals, in an order that moving or scaling the points keeps."""
    order = np.lexsort(np.sort(hull.simplices).T)
    numbers = np.argsort(order).astype(np.int32)
    return hull.simplices[order], numbers[hull.neighbors[order]], hull.normals[order]


class SphericalVoronoi:
    """`scipy.spatial.SphericalVoronoi`, on a circle or a sphere. Regions come sorted.

    Parameters
    ----------
    points : array_like, shape (npoints, 2) or (npoints, 3)
    radius : float
    center : array_like, shape (ndim,), optional
    threshold : float
        The share of the radius that points may be off the sphere, and must be apart.

    Examples
    --------
    >>> tips = np.concatenate([np.eye(3), -np.eye(3)])
    >>> bool(np.allclose(SphericalVoronoi(tips).calculate_areas(), 4 * np.pi / 6))
    True
    """

    def __init__(
        self,
        points: ArrayLike,
        radius: float = 1,
        center: ArrayLike | None = None,
        threshold: float = 1e-06,
    ) -> None:
        if radius is None:
            raise ValueError("`radius` is `None`. It must be a number, such as 1")
        self.radius, self.points = _arguments.number("radius", radius), _qhull.points(points)
        count, ndim = self.points.shape
        center = np.zeros(ndim) if center is None else _arguments.floats("center", center)
        self.center = _arguments.column("center", center, ndim).copy()
        reach = threshold * self.radius
        if np.linalg.matrix_rank(self.points - self.points[0], tol=reach) < ndim:
            raise ValueError(f"Rank of input points must be at least {ndim}")
        distances = np.linalg.norm(self.points - self.center, axis=1)
        if not np.abs(distances - self.radius).max() < reach:
            raise ValueError("Radius inconsistent with generators: points are off the sphere")
        hull = _hull.around(self.points, Cargo())
        # On a sphere the closest two points share an edge of the hull.
        edges = self.points[hull.simplices] - self.points[np.roll(hull.simplices, 1, axis=1)]
        is_crowded = np.linalg.norm(edges, axis=2).min() <= reach
        if is_crowded or (len(hull.vertices) < count and self._has_twins(reach)):
            raise ValueError("Duplicate generators present: points are within the threshold")
        self._simplices, across, normals = _in_order(hull)
        self.vertices = self.center + self.radius * normals
        faces = np.arange(len(across), dtype=np.int32)
        if ndim == 2:
            rings = np.column_stack([across[:, 1], faces]).tolist()
            self.regions = _by_point(count, self._simplices[:, 0], rings)
        else:
            self.regions = _by_point(count, *_rings(self._simplices, across, faces))

    def _has_twins(self, reach: float) -> bool:
        """The slow test, for points of which some are no vertices of the hull."""
        mesh = _delaunay.Delaunay(self.points)
        starts, others = mesh.vertex_neighbor_vertices
        edges = self.points[others] - self.points.repeat(np.diff(starts), axis=0)
        return bool(len(mesh.coplanar) or np.linalg.norm(edges, axis=1).min() <= reach)

    def sort_vertices_of_regions(self) -> None:
        """Nothing: each region already runs counter-clockwise, as seen from outside."""
        if self.points.shape[1] != 3:
            raise TypeError("only the regions of three-dimensional points can be sorted")

    def calculate_areas(self) -> Floats:
        """The area of each region, or on a circle its length."""
        sizes = np.array([len(region) for region in self.regions])
        corners = np.fromiter(chain.from_iterable(self.regions), np.intp)
        owners, ends = np.arange(len(sizes)).repeat(sizes), sizes.cumsum()[sizes > 0]
        following = np.arange(1, len(corners) + 1)
        following[ends - 1] -= sizes[sizes > 0]
        a = (self.points - self.center)[owners]
        a /= np.linalg.norm(a, axis=1, keepdims=True)
        b = ((self.vertices - self.center) / self.radius)[corners]
        if a.shape[1] == 2:
            parts = 2 * np.arctan2(np.hypot(*(a - b).T), np.hypot(*(a + b).T)) * self.radius
        else:
            # The solid angle of each triangle from the point, by Van Oosterom and Strackee (1983).
            c = b[following]
            above = np.abs((a * np.cross(b - a, c - a)).sum(axis=1))
            parts = 2 * np.arctan2(above, 1 + (a * b + b * c + c * a).sum(axis=1)) * self.radius**2
        return np.asarray(np.bincount(owners, parts, len(sizes)), np.float64)
