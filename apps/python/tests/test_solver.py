"""Written meshes are ready for a solver, as meshio and scikit-fem read them."""

import json
from pathlib import Path

import meshio
import numpy as np
import pytest
import skfem
from skfem.models.poisson import laplace

import delone

FRAME = [[0, 0], [9, 0], [9, 9], [0, 9], [3, 3], [6, 3], [6, 6], [3, 6]]
SIDES = [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4]]


def poisson_error(mesh, fixed):
    """The largest error for -laplace(u) = u, of which u = sin(0.6 x + 0.8 y) is the solution."""
    basis = skfem.Basis(mesh, mesh.elem())
    exact = np.sin([0.6, 0.8] @ mesh.p[:2])
    load = skfem.LinearForm(lambda v, w: np.sin(0.6 * w.x[0] + 0.8 * w.x[1]) * v).assemble(basis)
    system = skfem.condense(laplace.assemble(basis), load, exact.copy(), D=basis.get_dofs(fixed))
    return abs(skfem.solve(*system) - exact).max()


def test_poissons_equation_converges_on_a_written_mesh(command):
    # A duplicate and a point in the hole would each make the matrix singular.
    points = [*FRAME, [9, 9], [4, 4]]
    rows = [f"{k} {x} {y}" for k, (x, y) in enumerate(points)]
    sides = [f"{k} {a} {b} {5 if a < 4 else 7}" for k, (a, b) in enumerate(SIDES)]
    Path("in.poly").write_text("\n".join(["10 2 0 0", *rows, "8 1", *sides, "1", "0 5 5"]))
    errors = []
    for length in [0.8, 0.2]:
        command(f"triangulate in.poly --min-angle 30 --edge-length {length} --drop-unused -o m.msh")
        mesh = skfem.Mesh.load("m.msh")
        assert (set(mesh.boundaries), set(mesh.subdomains)) == (
            {"marker_5", "marker_7"},
            {"domain"},
        )
        assert np.hypot(*np.diff(mesh.p[:, mesh.facets], axis=1)).max() <= length
        assert len(np.unique(mesh.t)) == len(meshio.read("m.msh").points)
        errors.append(poisson_error(mesh, {"marker_5", "marker_7"}))
    # The error falls with the square of the length.
    assert errors[1] < errors[0] / 8 < 0.005


def test_unused_points_go_in_space_too(command, rng):
    points = np.vstack([np.indices((2, 2, 2)).reshape(3, -1).T, rng.random((300, 3))])
    given = np.vstack([points[:5], points])
    delone.write("in.csv", given, point_attributes={"source": -np.arange(len(given))})
    assert (
        json.loads(command("tetrahedralize in.csv --drop-unused -o m.msh --report -"))["unused"]
        == 5
    )
    mesh = meshio.read("m.msh")
    sources = mesh.point_data["source"].astype(int)
    assert sources.tolist() == [*range(5), *range(10, len(given))]
    assert (mesh.points == given[sources]).all()
    assert (mesh.point_data["source_2"] == -sources).all()
    assert len(np.unique(mesh.cells_dict["tetra"])) == len(points)
    delone.verify("m.msh")
    with pytest.raises(ValueError, match="`drop_unused` keeps the points of cells"):
        delone.write("m.ply", points, drop_unused=True)


@pytest.mark.parametrize("ascii", [False, True])
@pytest.mark.parametrize(
    ("attributes", "numbers", "names"),
    [
        ([1, 2], [1, 2], ["region_1", "region_2"]),
        ([0, -3], [0, -3], ["region_0", "region_-3"]),
        ([0.4, 0.2], [2, 1], ["region_0.4", "region_0.2"]),
        ([-1e-300, 1e300], [1, 2], ["region_-1e-300", "region_1e300"]),
    ],
)
def test_each_region_and_marker_is_a_named_group(attributes, numbers, names, ascii, tmp_path):
    regions = np.column_stack([[1, 4], [1, 5], attributes])
    lines = delone.Constraints(
        boundaries=SIDES, boundary_markers=[1] * 4 + [2] * 4, regions=regions
    )
    mesh = delone.triangulate(FRAME, lines)
    delone.write(tmp_path / "m.msh", mesh, ascii=ascii)
    written = meshio.read(tmp_path / "m.msh")
    groups = {name: tag.tolist() for name, tag in written.field_data.items()}
    expected = {name: [number, 2] for name, number in zip(names, numbers, strict=True)}
    assert groups == expected | {"marker_1": [1, 1], "marker_2": [2, 1]}
    tags = written.cell_data_dict["gmsh:physical"]["triangle"]
    assert (tags == np.where(mesh.cell_attributes == attributes[0], *numbers)).all()


def test_a_longest_edge_that_drops_cells_points_to_the_one_that_refines(command):
    delone.write(
        "in.poly", delone.triangulate(FRAME, delone.Constraints(polygons=[[range(4), range(4, 8)]]))
    )
    line = "triangulate in.poly --min-angle 30"
    assert "--edge-length 4 refines" in command(f"{line} --max-edge 4", stream="stderr")
    assert command("triangulate in.poly --max-edge 8", stream="stderr") == ""
    assert json.loads(command(f"{line} --edge-length 4 --report -"))["area"] == pytest.approx(72)
    mesh = delone.triangulate("in.poly")
    mesh.refine(edge_length=1)
    assert len(mesh.shape(max_edge=1).simplices) == mesh.nsimplex
