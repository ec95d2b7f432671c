"""A mesh that is refined keeps its domain, and faces that a job ignores get a warning."""

import json
import warnings
from pathlib import Path

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

import delone

IGNORED = "only the points are used, not the faces"
SURFACES = ["ele", "msh", "obj", "off", "ply", "stl", "vtk", "vtu"]


def areas(points, cells):
    u, v = np.moveaxis(points[cells[:, 1:], :2] - points[cells[:, :1], :2], 1, 0)
    return abs(u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]) / 2


def group_sizes(name):
    """The area or length of each physical group."""
    mesh = meshio.read(name)
    cells, groups = mesh.cells_dict, mesh.cell_data_dict["gmsh:physical"]
    lengths = np.linalg.norm(np.diff(mesh.points[cells["line"]], axis=1)[:, 0], axis=1)
    sizes = {"line": lengths, "triangle": areas(mesh.points, cells["triangle"])}
    return {(kind, n): sizes[kind][of == n].sum() for kind, of in groups.items() for n in set(of)}


@pytest.mark.parametrize("encoding", ["", "--ascii"])
@pytest.mark.parametrize("extension", SURFACES)
def test_a_refined_file_keeps_its_hole_and_other_jobs_warn(extension, encoding, command):
    name = f"m.{extension}"
    rings = [[[a, a], [b, a], [b, b], [a, b]] for a, b in [(0, 9), (3, 6)]]
    Path("frame.json").write_text(json.dumps({"type": "Polygon", "coordinates": rings}))
    command(f"triangulate frame.json {encoding} -o {name}")
    line = f"triangulate {name} --min-angle 30 --max-area 1 --verify"
    assert command(line, stream="stderr") == ""
    report = json.loads(command(f"{line} --report -"))
    assert report["area"] == pytest.approx(72)
    assert json.loads(command(f"{line} --convex-hull --report -"))["area"] == pytest.approx(81)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert delone.triangulate(name, min_angle=30, max_area=1).nsimplex == report["cells"]
        mesh = delone.triangulate(delone.read_mesh(name), edge_length=2)
    assert areas(mesh.points, mesh.simplices).sum() == pytest.approx(72)
    for job in ["triangulate", "voronoi"]:
        assert command(f"{job} {name}", stream="stderr").count(IGNORED) == 1
        with pytest.warns(UserWarning, match=IGNORED):
            getattr(delone, job)(name)
    with pytest.warns(UserWarning, match="convex hull is refined.* by its path"):
        delone.triangulate(delone.read(name), min_angle=20)


@pytest.mark.parametrize("extension", ["msh", "obj", "off", "ply", "vtk", "vtu"])
def test_a_closed_surface_warns_and_its_points_alone_do_not(extension, command, rng):
    solid = delone.Delaunay(rng.random((30, 3)))
    delone.write(f"skin.{extension}", solid, boundary=True)
    delone.write(f"cloud.{extension}", solid.points)
    for job in ["tetrahedralize", "raster --cell 0.1", "triangulate --max-area 0.1"]:
        assert command(f"{job} skin.{extension}", stream="stderr").count(IGNORED) == 1
        assert command(f"{job} cloud.{extension}", stream="stderr") == ""
    with pytest.warns(UserWarning, match=IGNORED):
        delone.raster(f"skin.{extension}", 0.1)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["2.2", "4.1"])
def test_groups_survive_refinement(version, binary, command):
    command("triangulate data/plate.poly --drop-unused -o m.msh")
    expected, mesh = group_sizes("m.msh"), meshio.read("m.msh")
    # Version 4 has a block and an entity for each group, and meshio wants a node on each entity.
    keys, groups = sorted(expected), mesh.cell_data_dict["gmsh:physical"]
    blocks = [(kind, mesh.cells_dict[kind][groups[kind] == n]) for kind, n in keys]
    tags = [np.full(len(block[1]), n) for block, (_, n) in zip(blocks, keys, strict=True)]
    entities = [[1 if kind == "line" else 2, n + 10] for kind, n in keys]
    meshio.gmsh.write(
        "other.msh",
        meshio.Mesh(
            mesh.points,
            blocks,
            {"gmsh:dim_tags": np.resize(entities, (len(mesh.points), 2))} if version > "4" else {},
            {"gmsh:physical": tags, "gmsh:geometrical": [each + 10 for each in tags]},
        ),
        version,
        binary,
    )
    command("triangulate other.msh --min-angle 30 --edge-length 0.2 -o fine.msh")
    assert group_sizes("fine.msh") == pytest.approx(expected)


def test_regions_and_markers_survive_in_the_files_of_triangle(command):
    command("triangulate data/plate.poly -o m.ele -o m.poly -o m.msh")
    command("triangulate m.ele --constraints m.poly --max-area 0.05 -o fine.msh")
    assert group_sizes("fine.msh") == pytest.approx(group_sizes("m.msh"))


@pytest.mark.parametrize("seed", range(8))
def test_any_choice_of_triangles_is_a_domain(seed, tmp_path):
    rng = np.random.default_rng(seed)
    whole = delone.Delaunay(rng.random((80, 2)) * 100 + 5e6)
    cells = rng.permuted(whole.simplices[rng.random(whole.nsimplex) < 0.7], axis=1)
    regions = rng.integers(3, size=len(cells))
    name = tmp_path / "m.ele"
    delone.write(name, whole.points, simplices=cells, cell_attributes={"region": regions})
    fine = delone.triangulate(name, max_area=10)
    found = np.bincount(fine.cell_attributes.astype(int), areas(fine.points, fine.simplices))
    assert_allclose(found, np.bincount(regions, areas(whole.points, cells)), 1e-7)


@pytest.mark.parametrize(
    ("faces", "reason"),
    [
        ("f 1 2 3 4", "4 corners"),
        ("f 1 2 3\nf 1 2 4", "overlap"),
        ("f 1 2 3\nf 5 6 7", "overlap"),
        ("f 1 2 9", "point 9"),
    ],
)
def test_faces_that_are_no_domain_are_named(faces, reason, command):
    points = [[0, 0], [9, 0], [9, 9], [0, 9], [6, 1], [8, 1], [8, 3]]
    Path("m.obj").write_text("".join(f"v {x} {y} 0\n" for x, y in points) + faces)
    warning = command("triangulate m.obj --max-area 9", stream="stderr")
    assert "the convex hull is refined" in warning
    assert reason in warning
