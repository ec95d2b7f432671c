"""`Mesh`: a constrained triangulation that answers queries and takes edits.

An edit drops the fields, and each is fetched again on first use. Values that have been handed out
may have been written to, so they go back to the compiled mesh before the next edit.
"""

from collections.abc import Callable
from dataclasses import InitVar, dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _constraints, _core, _files, _shape, _verify
from ._arguments import Floats, Indices
from ._backing import Backed, Backing, lend, recall
from ._constraints import Constraints
from ._dataset import Cargo
from ._limits import limits

_T = TypeVar("_T")

# The columns of `values` travel among the attributes, under names that start so.
_VALUE = "\0"

_ARRAYS = ("points", "simplices", "duplicates", "removed", "input_count")
_VALUES = ("values", "z", "point_attributes")
_WIDTHS = {"points": 2, "simplices": 3, "neighbors": 3, "duplicates": 2, "segments": 2}

# While one of these is alive, an edit must copy the mesh.
_VIEWS = (*_WIDTHS, "removed", "segment_markers", "cell_attributes", "cell_features")


@dataclass(frozen=True, eq=False, repr=False)
class Mesh(Backed):
    """What `triangulate` returns: a constrained Delaunay triangulation of a domain.

    Its methods edit it in place. An edit may renumber any triangle, and no point; one that raises
    changes nothing. Arrays fetched earlier keep the old mesh, and while one is alive an edit costs
    a copy of it. `LinearNDInterpolator` interpolates on it.

    Attributes
    ----------
    points : ndarray, shape (npoints, 2)
        The `input_count` input points, in their order and with those of any breaklines, and then
        the added ones.
    simplices, neighbors : ndarray of int32, shape (nsimplex, 3)
        As in `Delaunay`.
    duplicates : ndarray of int32, shape (n, 2)
        Each input point that equals an earlier one, and that earlier one.
    segments, segment_markers : ndarray of int32, shapes (n, 2) and (n,)
        The edges along constraints and around the domain. Where no marker was given, it is 1 on
        the boundary and 0 inside.
    cell_attributes : ndarray or None
        With regions, the attribute of each triangle's region, or 0.
    cell_features : ndarray of int32 or None
        With polygons, the number of each triangle's polygon, or -1.
    values : ndarray or None
        The given values, extended to the added points.
    min_angle : float
        The smallest angle, in degrees.
    sharp_corners : ndarray of int32
        The points at which constraints meet at less than the minimum angle asked for.
    shielded_cells, unresolved_cells : ndarray of int32
        The triangles that miss a bound: because they lie in such a corner, or because doubles are
        too coarse to split them. These two and `sharp_corners` tell of the last refinement, and
        any other edit empties them.
    repairs : dict
        Counts of what was done about dirty input, such as "crossings".
    constraints : Constraints
        A copy of those given, with any breaklines among the segments, as edits have changed them.
    z : ndarray or None
        The height of every point, if the input had a third coordinate.
    point_attributes : dict of ndarray
        The input's attributes for every point and, with segments, the "marker" of each.
    point_texts : dict of ndarray
        The input's columns of text. The points after the input's have no entry.
    crs : str or None
        The input's reference system.
    stage_counts : dict or None
        As in `Delaunay`.
    removed : ndarray of int32
        The points that edits have taken out; sorted. They stay in `points`, in no triangle, until a
        new point takes the index, which never happens to an input point. Files leave them out.
    """

    points: Floats
    input_count: int
    simplices: Indices
    neighbors: Indices
    duplicates: Indices
    segments: Indices
    segment_markers: Indices
    cell_attributes: Floats | None
    cell_features: Indices | None
    values: Floats | None
    min_angle: float
    sharp_corners: Indices
    shielded_cells: Indices
    unresolved_cells: Indices
    repairs: dict[str, int]
    constraints: Constraints
    # A plain default would be an attribute of the class, and hide a field that is due.
    z: Floats | None = field(default_factory=lambda: None)
    point_attributes: dict[str, NDArray[Any]] = field(default_factory=dict)
    crs: str | None = None
    stage_counts: dict[str, dict[str, int]] | None = None
    removed: Indices = field(default_factory=lambda: np.empty(0, np.int32))
    point_texts: dict[str, NDArray[np.object_]] = field(default_factory=dict)
    _original: InitVar["Mesh | None"] = None

    def __post_init__(self, _original: "Mesh | None") -> None:
        """With another mesh's arrays, from `replace` or `vars`, keeps what they do not tell."""
        self._back_with(recall(self._fields))
        names = (*_ARRAYS, "constraints")
        if _original and all(getattr(self, name) is getattr(_original, name) for name in names):
            self._back_with(_original._backing.share(has_own_views=False))

    @property
    def ndim(self) -> int:
        """2."""
        return 2

    def add_points(self, points: ArrayLike, *, values: ArrayLike | None = None) -> Indices:
        """Insert points, and return their indices: those of removed points first, then new ones.

        A point exactly on a segment splits it. One outside the domain is kept in no triangle,
        unless the domain is the convex hull, which then grows.

        Parameters
        ----------
        points : array_like, shape (n, 2) or (n, 3)
            A third coordinate is z.
        values : array_like, shape (n, ...), optional
            Their rows of `values`. What is not given, z and attributes too, is linear on the mesh,
            and beyond it that of the nearest input point.

        Examples
        --------
        >>> from delone import triangulate
        >>> mesh = triangulate([[0, 0], [4, 0], [0, 4]], values=[0, 8, 4])
        >>> mesh.add_points([[1, 1]]).tolist(), mesh.nsimplex, mesh.values.tolist()
        ([3], 3, [0.0, 8.0, 4.0, 3.0])
        """
        sites = _arguments.rows("points", _arguments.floats("points", points), 2, 3)
        z = _arguments.flat(sites[:, 2]) if sites.shape[1] == 3 else None
        has_z, row = self._layout()
        table = None if values is None else _arguments.floats("values", values)
        if (z is not None and not has_z) or (table is not None and row is None):
            name = "z" if z is not None and not has_z else "values"
            raise ValueError(f"the mesh was built without {name}, so new points can have none")
        if table is not None and table.shape != (len(sites), *row):
            raise ValueError(f"values must have shape {(len(sites), *row)}, not {table.shape}")
        given = z, value_columns(table)
        return self._edit(lambda mesh: mesh.insert(_arguments.flat(sites[:, :2]), given))

    def remove_points(self, indices: ArrayLike) -> None:
        """Take points out, and list them in `removed`. Segments that ran through them stay.

        Raises
        ------
        ValueError
            A point is absent, ends a segment or is where two cross; or no triangle would be left.
        """
        points = _arguments.flat(_arguments.indices("indices", indices))
        self._edit(lambda mesh: mesh.remove(points))

    def add_segments(self, segments: ArrayLike, markers: ArrayLike | None = None) -> Indices:
        """Hold more edges, of shape (n, 2). Return the points that are added where they cross."""
        return self.add_constraints(Constraints(segments=segments, segment_markers=markers))

    def add_constraints(self, constraints: Constraints) -> Indices:
        """Add segments, boundaries, polygons, holes or regions, as `add_segments` does.

        The mesh keeps its kind of `domain`, and is not refined. Polygons without `features` are
        numbered after the mesh's.
        """
        parts = _constraints.to_parts(constraints, is_whole=False)
        if len(constraints.polygons) and constraints.features is None:
            taken = _constraints.to_parts(self.constraints, is_whole=False)["features"]
            parts["features"] = parts["features"] + (int(taken.max()) + 1 if len(taken) else 0)
        return self._edit(lambda mesh: mesh.add_constraints(parts))

    def remove_segments(self, segments: ArrayLike) -> None:
        """Take out segments or boundaries, and the points that were added where they crossed.

        `segments` has rows of ``constraints.segments`` or ``constraints.boundaries``, each in
        either order; all that join those two points go. The sides of polygons stay.
        """
        ends = _arguments.rows("segments", _arguments.integers("segments", segments), 2)
        self._edit(lambda mesh: mesh.remove_segments(_arguments.flat(ends)))

    def refine(
        self,
        *,
        min_angle: float | None = None,
        max_area: ArrayLike | None = None,
        edge_length: float | None = None,
        size: Callable[[float, float], float] | None = None,
        max_added_points: int | None = None,
        memory_limit: int | None = None,
    ) -> Indices:
        """Refine further, and return the points that were added. The mesh's values extend to them.

        Parameters
        ----------
        max_area : float or array_like of shape (nsimplex,), optional
            One limit, or one for each triangle, which may be infinite. No new triangle is larger
            than the limit of any old one that it overlaps.
        min_angle, edge_length, size, max_added_points, memory_limit
            As in `triangulate`. The bounds of earlier calls are not remembered. `size` may read the
            mesh as it was; an edit from it raises `RuntimeError`.

        Examples
        --------
        >>> from delone import triangulate
        >>> mesh = triangulate([[0, 0], [1, 0], [1, 1], [0, 1]], max_area=0.1)
        >>> solution = mesh.points @ [1, 2]
        >>> areas = np.where((mesh.simplices == 0).any(axis=1), 0.001, np.inf)
        >>> added = mesh.refine(min_angle=30, max_area=areas)
        >>> np.allclose(mesh.fill_in(solution, added), mesh.points @ [1, 2])
        True
        """
        areas = None
        if _arguments.array("max_area", max_area).ndim:
            areas, max_area = _arguments.per_point("max_area", max_area, self.nsimplex), None
        bounds = _arguments.bounds(min_angle, max_area, edge_length, size, max_added_points)

        def refine_a_share(mesh: _core.Mesh) -> Indices:
            # Meanwhile `size` and the progress function may read the old mesh.
            finer = mesh.snapshot()
            self._backing.is_refining = True
            try:
                added = finer.refine(bounds, areas)
            finally:
                self._backing.is_refining = False
            self._backing.core = finer
            return added

        with limits(memory_limit=memory_limit):
            return self._edit(refine_a_share)

    def fill_in(self, values: ArrayLike, added: ArrayLike) -> NDArray[Any]:
        """Carry values over to the points that `refine` or `add_segments` has added, linearly.

        Parameters
        ----------
        values : array_like, shape (n, ...)
            Real or complex, for the points before that edit. The result has a row for every point.
        added : array_like
            What it returned. Points from `add_points` have no origin, and get NaN.
        """
        given, count = _arguments.array("values", values), self.npoints
        if given.dtype.kind == "c":
            parts = self.fill_in(np.stack([given.real, given.imag], axis=-1), added)
            return parts.view(np.complex128)[..., 0]
        points = _arguments.indices("added", added).ravel()
        is_due = np.zeros(max(count, points.max(initial=0) + 1), bool)
        is_due[points] = True
        if len(is_due) > count:
            raise ValueError(f"added holds {points.max()}, but there are {count} points")
        if not (given.ndim and given.size and len(given) <= count and is_due[len(given) :].all()):
            raise ValueError(f"values of shape {given.shape} are not for the points before `added`")
        columns = np.empty((given[0].size, count))
        columns[:, : len(given)] = _arguments.floats("values", given).reshape(len(given), -1).T
        columns[:, points] = np.nan
        filled = self._mesh.fill_in(_arguments.flat(columns), _arguments.flat(points))
        return np.ascontiguousarray(filled.reshape(-1, count).T).reshape(count, *given.shape[1:])

    def shape(
        self,
        *,
        alpha: float | Literal["auto"] | None = None,
        max_edge: float | None = None,
        trim_slivers: bool = False,
        sliver_ratio: float = 1e-3,
    ) -> _shape.Shape:
        """Keep some of the triangles, as `Delaunay.shape` does."""
        cells, neighbors = map(_arguments.flat, (self.simplices, self.neighbors))
        options = _arguments.selecting(alpha, max_edge, trim_slivers, sliver_ratio)
        pairs = _arguments.flat(self.duplicates) if self._backing.is_plain else None
        parts = _core.shape_of_cells(_arguments.flat(self.points), cells, neighbors, pairs, options)
        labels = None if self._backing.is_plain else self._labels(parts["kept"])
        return _shape.of(self.points, parts, self._cargo, labels)

    def verify(self) -> None:
        """Check the triangles against the constraints as `delone.verify` does."""
        if len(self.removed):
            return self._mesh.verify()
        return _verify.verify(self.points, self.simplices, constraints=self.constraints)

    @property
    def _cargo(self) -> Cargo:
        attributes, texts = self.point_attributes, self.point_texts
        return Cargo(z=self.z, attributes=attributes, texts=texts, crs=self.crs)

    def _labels(self, kept: NDArray[np.bool_] | None = None) -> dict[str, Any]:
        features = self.cell_features
        return {
            "segments": _arguments.flat(self.segments),
            "markers": _arguments.flat(self.segment_markers),
            "cell_attributes": _arguments.per_point(
                "cell_attributes", self.cell_attributes, len(self.simplices)
            ),
            "cell_features": None if features is None else _arguments.flat(features),
            "kept": kept,
            "removed": _arguments.flat(_arguments.integers("removed", self.removed)),
        }

    @property
    def _mesh(self) -> _core.Mesh:
        self._backing.core = self._backing.core or self._restore()
        return self._backing.core

    def _restore(self) -> _core.Mesh:
        backing, arrays = self._backing, None
        if backing.stored is None:
            points = _arguments.rows("points", _arguments.floats("points", self.points), 2)
            cells = _arguments.rows(
                "simplices", _arguments.integers("simplices", self.simplices), 3
            )
            arrays = _arguments.flat(points), self.input_count, _arguments.flat(cells)
        constraints = _constraints.to_parts(self.constraints, is_whole=False)
        mesh = _core.Mesh.restore(backing.stored, arrays, constraints, backing.keep)
        if backing.keep != "first":
            mesh.set_values((_arguments.per_point("z", self.z, self.npoints), []))
        if backing.stored is None:
            counts = mesh.lists()["repairs"]
            backing.earlier_repairs = {name: self.repairs.get(name, n) - n for name, n in counts}
        return mesh

    @property
    def _rim(self) -> Indices:
        if self._backing.rim is None:
            self._backing.rim = self._mesh.rim()
        return self._backing.rim

    def _hand_over(self) -> None:
        """Gives the compiled mesh the values, unless it alone has them."""
        if "values" in self._fields:
            table = None if self.values is None else _arguments.table(self.values, self.npoints)
            z = _arguments.per_point("z", self.z, self.npoints)
            columns = _arguments.columns(self.point_attributes, self.npoints)
            self._mesh.set_values((z, columns + value_columns(table)))
            self._backing.handed = self._layout()

    def _layout(self) -> tuple[bool, Any]:
        """Whether there is z, and the shape of a row of `values`, without fetching them."""
        if "values" not in self._fields:
            return self._backing.handed
        return self.z is not None, None if self.values is None else np.shape(self.values)[1:]

    def _edit(self, change: Callable[[_core.Mesh], _T]) -> _T:
        if self._backing.is_refining:
            raise RuntimeError("a mesh cannot be edited while it is being refined")
        self._hand_over()
        mesh, backing = self._mesh, self._backing
        # Arrays that came from elsewhere cost no copy, and must outlast a refusal as they are.
        for name in _VIEWS if backing.has_own_views else ():
            self._fields.pop(name, None)
        result = change(mesh)
        backing.has_own_views, backing.is_plain = True, False
        backing.stored = backing.rim = None
        for name in _FETCHED:
            self._fields.pop(name, None)
        return result

    def _fetch(self, name: str) -> None:
        """Gets the field `name`, and those that come with it."""
        if name in _VALUES:
            found = _value_fields(*self._mesh.values(), self._layout()[1])
        elif name == "constraints":
            found = {name: _constraints.from_parts(self._mesh.constraints())}
        else:
            found = self._mesh.arrays() if name in _ARRAYS else self._mesh.lists()
            found |= {it: found[it].reshape(-1, _WIDTHS[it]) for it in found.keys() & _WIDTHS}
            if "repairs" in found:
                earlier = self._backing.earlier_repairs
                found["repairs"] = {
                    it: max(n + earlier.get(it, 0), 0) for it, n in found["repairs"]
                }
            if self._backing.keep != "first" and (chosen := self._mesh.substitutes()) is not None:
                found |= {it: chosen[found[it]] for it in found.keys() & {"simplices", "segments"}}
        for key, value in found.items():
            self._fields.setdefault(key, value)

    def _fetch_all(self) -> dict[str, Any]:
        for name in _FETCHED if self._backing.core else ():
            getattr(self, name)
        return self._fields

    def _lend_all(self) -> dict[str, Any]:
        found = self._fetch_all()
        if self._backing.core or self._backing.stored is not None:
            others = {it: found[it] for it in (*_ARRAYS, "constraints") if it != "simplices"}
            lend(found["simplices"], others, self._backing)
        return found

    # Type checkers would take any name for an attribute.
    if not TYPE_CHECKING:
        __dict__ = property(_lend_all)

        def __getattr__(self, name: str) -> object:
            if name not in _FETCHED or self._backing.core is None:
                return object.__getattribute__(self, name)
            self._fetch(name)
            return self._fields[name]

    def __copy__(self) -> "Mesh":
        twin = object.__new__(type(self))
        twin._fields.update(self._fields)
        twin._back_with(self._backing.share())
        return twin

    def __getstate__(self) -> dict[str, Any]:
        it = self._backing
        stored = it.core.to_bytes() if it.core else it.stored
        backing = {name: getattr(it, name) for name in ("keep", "is_plain", "earlier_repairs")}
        return self._fetch_all() | {"_backing": backing | {"stored": stored}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release lacked these.
        later: dict[str, Any] = {
            "z": None,
            "point_attributes": {},
            "point_texts": {},
            "removed": np.empty(0, np.int32),
            "_backing": {},
        }
        self._fields.update(later | state)
        self._back_with(Backing(**self._fields.pop("_backing")))

    def __repr__(self) -> str:
        return f"<Mesh: {len(self.points)} points, {len(self.simplices)} triangles>"


_GIVEN = ("crs", "stage_counts", "point_texts")
_FETCHED = [each.name for each in fields(Mesh) if each.name not in _GIVEN]

# `dataclasses.replace` reads this, and passes it to the new mesh.
Mesh._original = property(lambda self: self)  # type: ignore[attr-defined]


def value_columns(table: Floats | None) -> list[tuple[str, str, Floats]]:
    columns: Any = [] if table is None or not table.size else table.reshape(len(table), -1).T
    return [(f"{_VALUE}{k}", "float64", _arguments.flat(each)) for k, each in enumerate(columns)]


def _value_fields(
    z: Floats | None, columns: list[tuple[str, str, Floats]], row: tuple[int, ...] | None
) -> dict[str, Any]:
    table = [values for name, _, values in columns if name.startswith(_VALUE)]
    return {
        "values": None if row is None else np.column_stack(table).reshape(-1, *row),
        "z": z,
        "point_attributes": _files.typed([it for it in columns if not it[0].startswith(_VALUE)]),
    }


def of(
    backing: Backing,
    values: "_core._Values",
    table: Floats | None,
    known: dict[str, Any],
) -> Mesh:
    """A new mesh with all its fields, some of which are `known`. `table` had its first values."""
    mesh = object.__new__(Mesh)
    mesh._back_with(backing)
    mesh._fields.update(known | _value_fields(*values, None if table is None else table.shape[1:]))
    if backing.keep != "first":
        mesh._mesh.set_values((values[0], []))
    mesh._fetch_all()
    return mesh
