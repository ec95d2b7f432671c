"""Triangulations of points that repeat with a box."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _box, _core, _dataset
from ._arguments import Floats, Indices
from ._box import Box
from ._dataset import Cargo, Source


@dataclass(frozen=True, eq=False, repr=False)
class Periodic:
    """What `periodic` returns. The corners are at ``points[simplices] + offsets @ vectors``.

    Attributes
    ----------
    points : ndarray, shape (npoints, ndim)
    simplices : ndarray of int32, shape (nsimplex, ndim + 1)
        One of each. In a small box one may have a point at several corners.
    offsets : ndarray of int32, shape (nsimplex, ndim + 1, ndim)
    vectors : ndarray, shape (ndim, ndim)
    neighbors : ndarray of int32, shape (nsimplex, ndim + 1)
        The simplex opposite each corner, or -1 where an axis that does not repeat ends.
    duplicates : ndarray of int32, shape (n, 2)
        Each point that equals an earlier one or a copy of it, with that one.
    hidden : ndarray of int32
        The weighted points that have no simplex.
    """

    points: Floats
    simplices: Indices
    offsets: Indices
    vectors: Floats
    neighbors: Indices
    duplicates: Indices
    hidden: Indices
    _cargo: Cargo
    # The points and then the copies that are used; for each its source and offsets; and the cells.
    _unfolded: tuple[Floats, Indices, Indices, Indices]

    def __repr__(self) -> str:
        return f"<Periodic: {len(self.points)} points, {len(self.simplices)} simplices>"


def periodic(
    points: Source,
    bounds: ArrayLike | Box | None = None,
    *,
    periodic: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    ndim: int | None = None,
) -> Periodic:
    """Triangulate points and all their copies, which are exact. There may be any number.

    The arguments are as in `voronoi`, but two corners repeat along every axis by default.

    Examples
    --------
    >>> periodic([[0.5, 0.5]], [[0, 0], [1, 1]]).simplices.tolist()
    [[0, 0, 0], [0, 0, 0]]
    """
    sites, cargo, _ = _dataset.unpack(points, ndim, drapes=False)
    cargo["weights"] = cargo.get("weights") if weights is None else weights
    ndim, is_plain = sites.shape[1], bounds is not None and not isinstance(bounds, Box)
    space = _box.space_parts(bounds, True if periodic is None and is_plain else periodic, ndim)
    space["periodic"] |= bounds is None
    parts = _core.periodic(_dataset.to_parts(sites, _dataset.bare(cargo)), space)
    places, offsets = parts["points"].reshape(-1, ndim), parts["offsets"].reshape(-1, ndim)
    cells = parts["cells"].reshape(-1, ndim + 1)
    return Periodic(
        points=places[: len(sites)],
        simplices=parts["sources"][cells],
        offsets=offsets[cells],
        vectors=parts["vectors"].reshape(ndim, ndim),
        neighbors=parts["neighbors"].reshape(cells.shape),
        duplicates=parts["duplicates"].reshape(-1, 2),
        hidden=parts["hidden"],
        _cargo=cargo,
        _unfolded=(places, parts["sources"], offsets, cells),
    )


def unfold(mesh: Periodic, cargo: Cargo) -> tuple[Floats, Cargo]:
    """The points and their copies, with the `cargo` of the points."""
    places, sources, offsets, _ = mesh._unfolded
    numbers = {name: np.asarray(it)[sources] for name, it in cargo.get("attributes", {}).items()}
    numbers |= {"source": sources}
    numbers |= {f"offset_{name}": it for name, it in zip("abc", offsets.T, strict=False)}
    texts = {name: np.asarray(it, object)[sources] for name, it in cargo.get("texts", {}).items()}
    z = None if (heights := cargo.get("z")) is None else np.asarray(heights)[sources]
    return places, Cargo(z=z, attributes=numbers, texts=texts, crs=cargo.get("crs"))
