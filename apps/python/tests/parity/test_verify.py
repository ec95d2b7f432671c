"""`verify`."""

import json
import shutil

import pytest
from support import (
    table,
)

import delone


def check(mesh, ndim, **options):
    delone.verify(mesh.points[:, :ndim], mesh.simplices, weights=mesh.weights, **options)


def settle_for_the_hull():
    with pytest.warns(UserWarning, match="`domain` in place of `constraints`"):
        check(delone.read_mesh("m.vtu"), 2, constraints=delone.read("frame.poly"))


# The first command writes m.vtu. A job raises ValueError where `verify m.vtu` finds a defect.
VERDICTS = {
    "triangulate table.csv && valid": lambda: delone.verify(delone.read_mesh("m.vtu")),
    "tetrahedralize table.csv && valid": lambda: check(delone.read_mesh("m.vtu"), 3),
    "triangulate table.csv --weights weight && invalid": lambda: check(
        delone.read_mesh("m.vtu"), 2
    ),
    "triangulate table.csv --weights weight && valid --weights weight": lambda: delone.verify(
        "m.vtu", weights="weight"
    ),
    "triangulate frame.poly && invalid": lambda: check(delone.read_mesh("m.vtu"), 2),
    "triangulate frame.poly && valid --constraints frame.poly": lambda: check(
        delone.read_mesh("m.vtu"), 2, constraints=delone.read("frame.poly").constraints
    ),
    "triangulate frame.poly --convex-hull && valid --constraints frame.poly": settle_for_the_hull,
    "triangulate frame.poly --convex-hull && invalid --domain frame.poly": lambda: delone.verify(
        "m.vtu", domain="frame.poly"
    ),
    "triangulate frame.poly --min-angle 30 && valid --domain frame.poly": lambda: check(
        delone.read_mesh("m.vtu"), 2, domain=delone.read("frame.poly")
    ),
    "triangulate frame.poly --convex-hull --keep-holes && valid --constraints frame.poly "
    "--convex-hull --keep-holes": lambda: delone.verify(
        "m.vtu", constraints="frame.poly", convex_hull=True, keep_holes=True
    ),
    "triangulate frame.poly -o m.poly && valid": lambda: delone.verify("m.vtu"),
    "triangulate frame.poly -o m.poly && invalid --no-poly": lambda: delone.verify(
        "m.vtu", no_poly=True
    ),
    "triangulate frame.poly --min-angle 25 && invalid --constraints moved.poly": lambda: (
        delone.verify("m.vtu", constraints="moved.poly")
    ),
    "triangulate frame.poly --min-angle 25 && valid --constraints moved.poly --tolerance 1e-3": (
        lambda: delone.verify("m.vtu", constraints="moved.poly", tolerance=1e-3)
    ),
}


@table(VERDICTS)
def test_verdicts(command, line, job):
    making, checking = line.split(" && ")
    verdict, _, options = checking.partition(" ")
    command(f"{making} -o m.vtu")
    if "moved" in options:
        # As if written with few digits: the added points are off their segments.
        mesh, frame = delone.read_mesh("m.vtu"), delone.read("frame.poly")
        points = mesh.points.copy()
        points[len(frame.points) :] *= 1 + 1e-9
        delone.write("m.vtu", points, mesh.simplices)
        shutil.copy("frame.poly", "moved.poly")
    report = command(f"verify m.vtu {options} --report -", code=int(verdict == "invalid"))
    if verdict == "valid":
        job()
    else:
        with pytest.raises(ValueError, match=r"cell|segment|hole") as defect:
            job()
        assert json.loads(report)["defect"].partition(" (counting")[0] in str(defect.value)
