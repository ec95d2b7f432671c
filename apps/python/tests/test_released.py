"""The names and pickles that each release recorded in crates/compatibility still work.

A change that needs an edit here breaks a user.
"""

import copy
import dataclasses
import inspect
import json
import pickle
from collections.abc import Mapping
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest

import delone

RELEASES = Path(__file__).resolve().parents[3] / "crates/compatibility/releases"
INTERFACES = [json.loads(path.read_text()) for path in sorted(RELEASES.glob("*/python.json"))]
PICKLES = sorted(RELEASES.glob("*/pickles/*.pickle"))


def listed(part):
    entries = [entry for interface in INTERFACES for entry in interface[part].items()]
    return [pytest.param(name, value, id=name) for name, value in entries]


def stored(name):
    """The object of that name from each release."""
    found = [pickle.loads(path.read_bytes())["object"] for path in PICKLES if path.stem == name]
    assert found
    return [pickle.loads(each) for each in found]


def cell_set(mesh):
    return sorted(np.sort(mesh.simplices).tolist())


@pytest.fixture(scope="module")
def examples():
    """Objects made now, and objects that the releases pickled."""
    points = [[0, 0], [4, 0], [0, 4], [3, 3]]
    return [
        delone.Constraints(),
        delone.Delaunay(points),
        delone.Delaunay(points).shape(alpha="auto"),
        delone.LinearNDInterpolator(points, range(4)),
        delone.NaturalNeighborInterpolator(points, range(4)),
        delone.read(RELEASES.parent / "inputs/table.csv"),
        delone.triangulate(points),
        delone.voronoi(points),
        delone.voronoi(points)[0],
        *(each for path in PICKLES for each in stored(path.stem)),
    ]


def test_names_are_exported_and_each_class_has_a_pickle():
    names = {name for interface in INTERFACES for name in interface["names"].split()}
    assert len(names) >= 20
    assert names <= set(delone.__all__)
    assert isinstance(delone.__version__, str)
    classes = {item for name in names if inspect.isclass(item := getattr(delone, name))}
    assert classes == {type(each) for path in PICKLES for each in stored(path.stem)}


@pytest.mark.parametrize(("name", "parameters"), listed("signatures"))
def test_signatures_gain_only_optional_arguments(name, parameters):
    released = inspect.signature(eval(f"lambda {parameters}: None", {"nan": np.nan})).parameters
    now = inspect.signature(attrgetter(name)(delone)).parameters
    for position, old in enumerate(released.values()):
        new = now[old.name]
        if old.kind == old.KEYWORD_ONLY:
            assert new.kind in (new.KEYWORD_ONLY, new.POSITIONAL_OR_KEYWORD)
        else:
            assert (new.kind, list(now).index(old.name)) == (old.kind, position)
        assert old.default is old.empty or repr(new.default) == repr(old.default)
    for new in (new for new in now.values() if new.name not in released):
        assert new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD)


@pytest.mark.parametrize(("name", "attributes"), listed("attributes"))
def test_attributes_stay(examples, name, attributes):
    instances = [each for each in examples if isinstance(each, getattr(delone, name))]
    assert len(instances) >= 2
    for instance in instances:
        attrgetter(*attributes.split())(instance)


def test_a_record_is_made_again_from_its_vars(examples):
    records = [each for each in examples if dataclasses.is_dataclass(each)]
    assert delone.Mesh in map(type, records)
    for record in records:
        if isinstance(record, delone.Mesh):
            record.find_simplex([1, 1], tol=0.1)
        again = type(record)(**vars(record))
        assert all(getattr(again, name) is value for name, value in vars(record).items())


def assert_holds(found, contents):
    if isinstance(contents, dict):
        for name, part in contents.items():
            assert_holds(found[name] if isinstance(found, Mapping) else getattr(found, name), part)
    elif isinstance(contents, list):
        for entry, part in zip(found, contents, strict=True):
            assert_holds(entry, part)
    else:
        np.testing.assert_array_equal(found, contents, strict=True)


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_pickles_open_whole(path):
    record = pickle.loads(path.read_bytes())
    opened = pickle.loads(record["object"])
    for each in [opened, copy.copy(opened), pickle.loads(pickle.dumps(opened))]:
        assert_holds(each, record["contents"])
        assert type(each).__name__ in repr(each)
        if "cells" in record:
            assert_holds(each, record["cells"])
        if "answers" in record:
            np.testing.assert_allclose(each(record["queries"]), record["answers"], rtol=1e-12)


@pytest.mark.parametrize(
    "name", ["plane", "space", "weighted", "weighted-space", "edited", "edited-space"]
)
def test_an_opened_triangulation_answers_queries(name):
    for tri in stored(name):
        tri.verify()
        assert cell_set(tri) == cell_set(delone.Delaunay(tri.points, weights=tri.weights))
        centroids = tri.points[tri.simplices].mean(axis=1)
        assert tri.find_simplex(centroids).tolist() == list(range(tri.nsimplex))


@pytest.mark.parametrize("name", ["edited", "edited-space"])
def test_an_opened_triangulation_is_still_incremental(name, rng):
    for tri in stored(name):
        before = tri.npoints
        tri.add_points(rng.random((5, tri.ndim)) * 3)
        assert tri.npoints == before + 5
        assert cell_set(tri) == cell_set(delone.Delaunay(tri.points, weights=tri.weights))


@pytest.mark.parametrize("name", ["constrained", "refined"])
def test_an_opened_mesh_verifies_and_is_written(name, tmp_path):
    for mesh in stored(name):
        mesh.verify()
        delone.write(tmp_path / "mesh.msh", mesh)
        assert cell_set(delone.read_mesh(tmp_path / "mesh.msh")) == cell_set(mesh)


@pytest.mark.parametrize("name", ["constrained", "refined"])
def test_an_opened_mesh_answers_queries_and_takes_edits(name):
    for mesh in stored(name):
        centroids, size = mesh.points[mesh.simplices].mean(axis=1), delone.measure(mesh).size
        assert mesh.find_simplex(centroids).tolist() == list(range(mesh.nsimplex))
        x, added = mesh.points[:, 0], mesh.refine(max_area=np.full(mesh.nsimplex, size / 200))
        np.testing.assert_allclose(mesh.fill_in(x, added), mesh.points[:, 0], atol=1e-12)
        mesh.remove_points(mesh.add_points(centroids * (1 + 1e-9)))
        again = pickle.loads(pickle.dumps(mesh))
        again.verify()
        assert again.nsimplex > 200
        assert delone.measure(again).size == pytest.approx(size)
        assert again.values is None or np.isfinite(again.values).all()


@pytest.mark.parametrize("name", ["constrained", "refined"])
def test_an_opened_mesh_keeps_its_repairs(name):
    assert all(mesh.repairs["crossings"] > 0 for mesh in stored("constrained"))
    for mesh in stored(name):
        before = mesh.repairs
        mesh.add_points([[0.3, 0.5, 0.2] @ mesh.points[mesh.simplices[0]]])
        assert mesh.repairs == before
        mesh = pickle.loads(pickle.dumps(mesh))
        mesh.add_points([[0.3, 0.5, 0.2] @ mesh.points[mesh.simplices[0]]])
        assert mesh.repairs == before


def test_opened_constraints_give_the_released_mesh():
    for mesh, constraints in zip(stored("constrained"), stored("constraints"), strict=True):
        again = delone.triangulate(mesh.points[: mesh.input_count], constraints)
        np.testing.assert_array_equal(again.points, mesh.points)
        assert cell_set(again) == cell_set(mesh)
