"""A `Mesh` under queries and edits, against fresh builds and plain geometry."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest
from matplotlib.tri import LinearTriInterpolator, Triangulation
from numpy.testing import assert_allclose, assert_array_equal

import delone
from delone import Constraints

FRAME = np.array([[0, 0], [9, 0], [9, 9], [0, 9], [3, 3], [6, 3], [6, 6], [3, 6]], float)
SIDES = [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4]]
WALLS = Constraints(boundaries=SIDES, holes=[[4, 5]])


def frame(**options):
    """With a z and values that are linear, and so are known everywhere."""
    points = np.column_stack([FRAME, FRAME @ [1, 2]])
    return delone.triangulate(points, WALLS, values=FRAME, **options)


def assert_linear(mesh):
    used = np.unique(mesh.simplices)
    assert len(mesh.z) == len(mesh.values) == len(mesh.point_attributes["marker"]) == mesh.npoints
    assert_allclose(mesh.values[used], mesh.points[used], atol=1e-12)
    assert_allclose(mesh.z[used], mesh.points[used] @ [1, 2], atol=1e-12)


def areas(mesh):
    corners = mesh.points[mesh.simplices]
    return np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2


def triangles(mesh):
    return {frozenset(map(tuple, cell)) for cell in mesh.points[mesh.simplices].tolist()}


def contents(mesh):
    return copy.deepcopy(dataclasses.asdict(mesh))


def test_queries_agree_with_matplotlib(rng):
    mesh, queries = frame(max_area=0.3), rng.random((40, 50, 2)) * 11 - 1
    peer, values = Triangulation(*mesh.points.T, mesh.simplices), rng.random(mesh.npoints)
    x, y = np.moveaxis(queries, 2, 0)
    assert_array_equal(mesh.find_simplex(queries), peer.get_trifinder()(x, y), strict=True)
    expected = LinearTriInterpolator(peer, values)(x, y).filled(-7)
    interpolator = delone.LinearNDInterpolator(mesh, values, fill_value=-7)
    mesh.refine(max_area=0.1)
    for each in [interpolator, pickle.loads(pickle.dumps(interpolator))]:
        assert_allclose(each(queries), expected)
    near = [[4, 3 + 1e-9], [4, 4], [np.nan, 0]]
    assert (mesh.find_simplex(near) < 0).all()
    assert (mesh.find_simplex(near, tol=1e-6) < 0).tolist() == [False, True, True]


def test_random_edits_give_the_mesh_of_a_fresh_build(rng):
    mesh, points, lines = frame(), [], []
    for step in range(120):
        free = sorted(set(points) - set(np.ravel(lines)))
        match rng.integers(5):
            case 0 | 1:
                points += mesh.add_points(rng.random((3, 2)) * [9, 3]).tolist()
            case 2 if len(free) > 1:
                lines.append(rng.choice(free, 2, replace=False).tolist())
                mesh.add_segments(lines[-1:], [step + 2])
            case 3 if free:
                mesh.remove_points(free[0])
                points.remove(free[0])
            case 4 if lines:
                mesh.remove_segments([lines.pop(0)[::-1]])
        if step % 7 == 0:
            mesh = pickle.loads(pickle.dumps(mesh))
        if step % 3 == 0:
            mesh.verify()
            assert_linear(mesh)
            assert np.reshape(mesh.constraints.segments, (-1, 2)).tolist() == lines
            assert areas(mesh).sum() == pytest.approx(72)
    assert len(np.unique(mesh.simplices)) + len(mesh.removed) == mesh.npoints
    mesh.remove_segments(lines)
    assert len(points) > 50
    fresh = delone.triangulate(mesh.points[[*range(8), *points]], WALLS)
    assert triangles(mesh) == triangles(fresh)
    assert set(mesh.point_attributes["marker"][points]) == {0}


def test_each_triangle_has_a_limit_of_its_own(rng):
    mesh = frame(min_angle=30, max_area=1)
    mesh.remove_points(mesh.add_points([[1.1, 1.3], [7.7, 1.3]]))
    before, limits = copy.copy(mesh), np.where(rng.random(mesh.nsimplex) < 0.2, 0.01, np.inf)
    solution = (before.points * 1j)[:, :, None] + [1, 2]
    added = mesh.refine(min_angle=30, max_area=limits)
    assert sorted(added) == [*before.removed, *range(before.npoints, mesh.npoints)]
    parents = before.find_simplex(mesh.points[mesh.simplices].mean(axis=1))
    assert (areas(mesh) <= limits[parents] * (1 + 1e-9)).all()
    assert areas(mesh).max() > 0.1
    assert mesh.min_angle >= 30
    assert_allclose(mesh.fill_in(solution, added), (mesh.points * 1j)[:, :, None] + [1, 2])
    assert_linear(mesh)
    mesh.verify()


def test_what_was_handed_out_never_changes():
    mesh = frame(max_area=2)
    for edit in [
        lambda: mesh.add_points([[1.1, 1.2]]),
        lambda: mesh.remove_points([mesh.npoints - 1]),
        lambda: mesh.add_points([[1.3, 7.2, 5]], values=[[1, 1]]),
        lambda: mesh.add_segments([[0, 2], [1, 7]]),
        lambda: mesh.remove_segments([[0, 2]]),
        lambda: mesh.refine(max_area=0.5),
    ]:
        held = {field.name: getattr(mesh, field.name) for field in dataclasses.fields(mesh)}
        twin, shape, before = copy.copy(mesh), mesh.shape(), contents(mesh)
        edit()
        np.testing.assert_equal(held | {"constraints": vars(held["constraints"])}, before)
        np.testing.assert_equal(contents(twin), before)
        assert_array_equal(shape.points, before["points"])
        assert triangles(twin) != triangles(mesh)
        assert twin.find_simplex(twin.points[twin.simplices[-1]].mean(axis=0)) == twin.nsimplex - 1


def test_an_edit_copies_no_mesh_that_is_not_lent_out():
    mesh = frame(max_area=0.1)
    mesh.add_points([[1.1, 1.2]])
    address = mesh.points.ctypes.data
    mesh.add_points([[1.3, 1.2]])
    assert mesh.points.ctypes.data == address


def test_it_is_still_a_frozen_dataclass():
    mesh = frame()
    assert {field.name for field in dataclasses.fields(mesh)} <= set(vars(mesh))
    mesh.remove_points(mesh.add_points([[1, 1.5]]))
    with pytest.raises(dataclasses.FrozenInstanceError):
        mesh.points = None
    assert not hasattr(mesh, "simplexes")

    other = dataclasses.replace(mesh, values=mesh.points[:, 1] * 2)
    other.z[:] = 5
    assert len(other.refine(max_area=1)) > 0 == len(other.removed) < len(mesh.removed)
    assert_allclose(other.values, other.points[:, 1] * 2, atol=1e-12)
    assert set(other.z) == {5}

    turned = dataclasses.replace(other, simplices=other.simplices[::-1])
    assert turned.find_simplex([1, 1.1]) == other.nsimplex - 1 - other.find_simplex([1, 1.1])
    broken = pickle.loads(pickle.dumps(dataclasses.replace(other, simplices=other.simplices[1:])))
    with pytest.raises(ValueError, match="not the mesh of these points"):
        broken.find_simplex([1, 1])


def test_constraints_cut_holes_and_mark_regions():
    mesh = delone.triangulate(FRAME, Constraints(polygons=[[range(4)]]))
    mesh.add_constraints(Constraints(boundaries=SIDES[4:], regions=[[4, 5, 7]]))
    assert areas(mesh)[mesh.cell_attributes == 7].sum() == pytest.approx(9)
    with pytest.warns(UserWarning, match="1 hole or region outside"):
        mesh.add_constraints(Constraints(holes=[[20, 20]]))
    wing = mesh.add_points([[12, 0], [12, 9]])
    assert mesh.find_simplex([10, 1]) == -1
    mesh.add_constraints(Constraints(polygons=[[[1, *wing, 2]]]))
    assert areas(mesh)[mesh.cell_features == 1].sum() == pytest.approx(27)
    mesh.verify()

    mesh = frame()
    mesh.add_constraints(Constraints(boundaries=[[0, 4], [1, 5]], holes=[[4, 1]]))
    assert areas(mesh).sum() == pytest.approx(54)


def test_a_files_columns_follow_their_rules(tmp_path):
    rows = ["x,y,z,class", "0,0,0,2", "8,0,8,6", "0,8,0,9", "8,0,4,6", "-9,-9,99,1"]
    (tmp_path / "in.csv").write_text("\n".join(rows))
    mesh = delone.triangulate(tmp_path / "in.csv", duplicates="lowest")
    mesh = pickle.loads(pickle.dumps(mesh))
    assert delone.LinearNDInterpolator(mesh, mesh.z)(6, 1) == 3
    mesh.remove_points([4])
    inside, beyond = mesh.add_points([[6, 1], [-8, -8]])
    assert mesh.z[[inside, beyond]].tolist() == [3, 0]
    assert mesh.point_attributes["class"][[inside, beyond]].tolist() == [6, 2]
    assert set(mesh.simplices.flat) == {0, 2, 3, inside, beyond}
    mesh.remove_points([3])
    assert 1 in mesh.simplices
    mesh.refine(max_area=1)
    assert set(mesh.point_attributes["class"][5:]) == {2, 6, 9}


def test_an_edited_mesh_is_written_with_its_segments(tmp_path):
    mesh = frame()
    mesh.add_segments([mesh.add_points([[1, 1], [8, 2]])], [5])
    mesh.refine(min_angle=25)
    delone.write(tmp_path / "m.poly", mesh)
    again = delone.triangulate(tmp_path / "m.poly")
    assert triangles(again) == triangles(mesh)
    assert set(again.segment_markers) == {1, 5}


@pytest.mark.filterwarnings("ignore:only the points are used")
@pytest.mark.parametrize("extension", ["poly", "ele", "msh", "vtu", "ply"])
def test_removed_points_are_left_out_of_files(extension, tmp_path):
    points = np.array([[1, 1], *FRAME[:4], [7, 2], [2, 6]])
    mesh = delone.triangulate(np.column_stack([points, range(7)]))
    mesh.remove_points([0, 5])
    path = tmp_path / f"m.{extension}"
    delone.write(path, mesh)
    written = delone.read(path)
    assert written.attributes["source"].tolist() == written.points[:, 2].tolist() == [1, 2, 3, 4, 6]
    assert triangles(delone.triangulate(written)) == triangles(mesh)
    if extension != "poly":
        delone.verify(path)
    delone.write(tmp_path / "m.npy", mesh)
    assert_array_equal(np.load(tmp_path / "m.npy"), mesh.simplices)


def test_an_edited_mesh_shows_all_its_fields():
    mesh = frame()
    mesh.add_points([[1, 7]])
    assert vars(mesh).keys() == {each.name for each in dataclasses.fields(mesh)}
    assert delone.Mesh(**vars(mesh)).find_simplex([1, 7.1]) == mesh.find_simplex([1, 7.1])


REFUSALS = {
    "point 1 has a coordinate": lambda mesh: mesh.add_points([[1, 1], [np.nan, 1]]),
    r"shape \(1, 2\)": lambda mesh: mesh.add_points([[1, 1]], values=[1]),
    "segment from point 0 to point 1": lambda mesh: mesh.remove_points([0]),
    "cross at point 8": lambda mesh: mesh.remove_points([8]),
    "no point 99": lambda mesh: mesh.remove_points([99]),
    "not a mask": lambda mesh: mesh.remove_points(mesh.points[:, 0] > 5),
    "names point 99": lambda mesh: mesh.add_segments([[0, 4], [0, 99]]),
    "from point 0 to point 8": lambda mesh: mesh.remove_segments([[0, 5], [0, 8]]),
    "enclose no area": lambda mesh: mesh.remove_segments([[4, 5]]),
    "keeps the kind of domain": lambda mesh: mesh.add_constraints(
        Constraints(domain="convex_hull")
    ),
    "max_area must have shape": lambda mesh: mesh.refine(max_area=[1, 2]),
    "must be positive": lambda mesh: mesh.refine(max_area=np.full(mesh.nsimplex, np.nan)),
    "budget of 5": lambda mesh: mesh.refine(max_area=0.1, max_added_points=5),
    "memory limit": lambda mesh: mesh.refine(max_area=1e-4, memory_limit=1 << 20),
    "division": lambda mesh: mesh.refine(size=lambda x, y: x / 0),
    "not for the points before": lambda mesh: mesh.fill_in(np.zeros(7), [8]),
    "added holds 99": lambda mesh: mesh.fill_in(np.zeros(9), [99]),
    "without weights or constraints": lambda mesh: delone.NaturalNeighborInterpolator(mesh, mesh.z),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_a_refusal_names_its_cause_and_changes_nothing(words):
    mesh = frame()
    assert mesh.add_segments([[0, 5], [1, 4]]).tolist() == [8]
    before = contents(mesh)
    with pytest.raises((ValueError, MemoryError, ZeroDivisionError), match=words):
        REFUSALS[words](mesh)
    np.testing.assert_equal(contents(mesh), before)
    mesh.add_points([[1, 7]])
    assert_linear(mesh)


def test_refusals_of_a_bare_mesh():
    mesh = delone.triangulate(FRAME[:4])
    with pytest.raises(ValueError, match="one line"):
        mesh.remove_points([0, 1])
    with pytest.raises(ValueError, match="without z"):
        mesh.add_points([[1, 1, 1]])
    with pytest.raises(ValueError, match="without values"):
        mesh.add_points([[1, 1]], values=[1])
    assert (mesh.nsimplex, len(mesh.removed), len(mesh.add_points([]))) == (2, 0, 0)
    with pytest.raises(ValueError, match="point 1 to point 2 is a side of a polygon"):
        delone.triangulate(FRAME, Constraints(polygons=[[range(4)]])).remove_segments([[2, 1]])


def test_a_size_function_may_read_the_mesh_that_it_refines():
    mesh = frame()
    added = mesh.refine(size=lambda x, y: 0.5 + np.hypot(*(mesh.points[4] - [x, y])))
    assert mesh.npoints == 8 + len(added) > 8
    mesh.verify()


def test_a_refusal_keeps_arrays_that_came_from_elsewhere():
    mesh = frame()
    markers = np.arange(len(mesh.segments), dtype=np.int32)
    mesh = dataclasses.replace(mesh, segments=mesh.segments[::-1], segment_markers=markers)
    before = mesh.segments.copy()
    with pytest.raises(ValueError, match="no point"):
        mesh.remove_points([10**6])
    assert_array_equal(mesh.segments, before)
    assert_array_equal(mesh.segment_markers, markers)


def test_an_added_polygon_gets_a_feature_number_of_its_own():
    points = [[0, 0], [1, 0], [0, 1], [5, 0], [6, 0], [5, 1]]
    mesh = delone.triangulate(points, Constraints(polygons=[[[0, 1, 2]]], features=[1]))
    mesh.add_constraints(Constraints(polygons=[[[3, 4, 5]]]))
    assert sorted(mesh.cell_features) == [1, 2]


def test_its_fields_alone_keep_what_the_arrays_do_not_tell():
    mesh = frame()
    mesh.remove_points(mesh.add_points([[1, 1.5]]))
    fields = vars(mesh)
    del mesh
    twin = delone.Mesh(**fields)
    twin.verify()
    assert pickle.loads(pickle.dumps(twin)).add_points([[1, 7]]).tolist() == [8]

    lowest = delone.triangulate([[0, 0, 5], [1, 0, 0], [0, 1, 0], [0, 0, 1]], duplicates="lowest")
    assert delone.Mesh(**vars(lowest)).find_simplex([0.2, 0.2]) == 0


def test_a_removed_point_leaves_nothing_behind(tmp_path):
    for reuse in (lambda mesh: mesh.add_points([[8, 2]]), lambda mesh: mesh.refine(max_area=2)):
        mesh = frame()
        (point,) = mesh.add_points([[1, 7]])
        mesh.point_attributes["marker"][point] = 9
        mesh.remove_points([point])
        delone.write(tmp_path / "mesh.ele", mesh, mesh.simplices)
        assert len(delone.read(tmp_path / "mesh.node").points) == len(FRAME)
        assert point in reuse(mesh)
        assert mesh.point_attributes["marker"][point] != 9


def test_it_takes_no_edit_while_it_is_refined():
    mesh = frame()
    with pytest.raises(RuntimeError, match="while it is being refined"):
        mesh.refine(size=lambda x, y: len(mesh.add_points([[1, 1.5]])))
    assert mesh.add_points([[1, 1.5]]).tolist() == [len(FRAME)]


def test_each_piece_of_a_region_is_written(tmp_path):
    mesh = delone.triangulate(FRAME[:4], Constraints(boundaries=SIDES[:4], regions=[[8, 1, 7]]))
    mesh.add_segments([[0, 2]])
    mesh.refine(max_area=1)
    for each in (mesh, mesh.shape(max_edge=1.7)):
        delone.write(tmp_path / "mesh.poly", each)
        assert set(delone.triangulate(tmp_path / "mesh.poly").cell_attributes) == {7}
