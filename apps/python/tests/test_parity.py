"""Each job gives the same result through the command and through Python.

A job is a row in a table: the command's arguments, and the same thing in Python. Both run in a
folder with data/ and the files of crates/compatibility/inputs. The command is $DELONE_COMMAND, or
else the last `cargo build`'s.
"""

import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import delone


@pytest.fixture
def command(root, tmp_path, monkeypatch):
    program = Path(os.environ.get("DELONE_COMMAND", root / "target/debug/delone")).resolve()
    shutil.copytree(root / "data", tmp_path / "data")
    shutil.copytree(root / "crates/compatibility/inputs", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(line, code=0, stream="stdout"):
        done = subprocess.run([program, *line.split()], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return getattr(done, stream)

    return run


def table(rows):
    return pytest.mark.parametrize(("line", "job"), rows.items(), ids=list(rows))


def delaunay(path, ndim, kernel="fast", **reading):
    source = delone.read(path, **reading)
    return delone.Delaunay(source.points[:, :ndim], weights=source.weights, kernel=kernel)


def meshed(path, domain="enclosed", **bounds):
    source = delone.read(path)
    constraints = replace(source.constraints or delone.Constraints(), domain=domain)
    return delone.triangulate(source.points[:, :2], constraints, **bounds)


def oriented_set(cells):
    """Each cell as its sorted corners and the parity of their order."""
    cells = np.asarray(cells)
    swaps = np.triu(cells[:, :, None] > cells[:, None, :]).sum(axis=(1, 2))
    return sorted(np.column_stack([np.sort(cells), swaps % 2]).tolist())


MESHES = {
    "triangulate data/points.txt": lambda: delaunay("data/points.txt", 2),
    "triangulate data/points.txt --predicates ozaki": lambda: delaunay(
        "data/points.txt", 2, kernel="ozaki"
    ),
    "triangulate twins.csv": lambda: delaunay("twins.csv", 2),
    "triangulate data/survey.las --class 2": lambda: delaunay("data/survey.las", 2, classes=[2]),
    "triangulate data/terrain.csv --columns 2,1 --weights 3": lambda: delaunay(
        "data/terrain.csv", 2, columns=[2, 1], weights=3
    ),
    "tetrahedralize data/sphere.xyz": lambda: delaunay("data/sphere.xyz", 3),
    "tetrahedralize table.csv --weights weight": lambda: delaunay("table.csv", 3, weights="weight"),
    "triangulate data/points.txt --alpha 0.03": lambda: delaunay("data/points.txt", 2).shape(
        alpha=0.03
    ),
    "triangulate data/points.txt --alpha auto": lambda: delaunay("data/points.txt", 2).shape(
        alpha="auto"
    ),
    "triangulate data/points.txt --max-edge 0.08": lambda: delaunay("data/points.txt", 2).shape(
        max_edge=0.08
    ),
    "tetrahedralize data/scan.xyz --alpha auto": lambda: delaunay("data/scan.xyz", 3).shape(
        alpha="auto"
    ),
    "triangulate data/lakes.geojson": lambda: meshed("data/lakes.geojson"),
    "triangulate data/roads.geojson": lambda: meshed("data/roads.geojson"),
    "triangulate data/plate.poly": lambda: meshed("data/plate.poly"),
    "triangulate data/plate.poly --min-angle 30 --max-area 0.01": lambda: meshed(
        "data/plate.poly", min_angle=30, max_area=0.01
    ),
    "triangulate data/points.txt --min-angle 25": lambda: meshed("data/points.txt", min_angle=25),
    "triangulate frame.poly --min-angle 25": lambda: meshed("frame.poly", min_angle=25),
    "triangulate frame.poly --convex-hull": lambda: meshed("frame.poly", "convex_hull"),
    "triangulate frame.poly --convex-hull --keep-holes": lambda: meshed(
        "frame.poly", "convex_hull_less_holes"
    ),
}


@table(MESHES)
def test_meshes(command, line, job):
    report = json.loads(command(f"{line} -o theirs.vtu --report -"))
    theirs, ours = delone.read_mesh("theirs.vtu"), job()
    np.testing.assert_array_equal(ours.points, theirs.points[:, : ours.points.shape[1]])
    assert oriented_set(ours.simplices) == oriented_set(theirs.simplices)
    if isinstance(ours, delone.Shape):
        assert ours.alpha == report.get("alpha")
    if isinstance(ours, delone.Delaunay):
        assert ours.hidden.tolist() == report.get("hidden_points", [])
        assert len(ours.coplanar) == report["duplicates"]
    if isinstance(ours, delone.Mesh):
        assert report["repairs"].items() <= ours.repairs.items()
        assert ours.sharp_corners.tolist() == report.get("sharp_corners", [])
        assert ours.min_angle == pytest.approx(report["smallest_angle"])


BOUNDARIES = {
    "triangulate data/points.txt": lambda: delaunay("data/points.txt", 2).convex_hull,
    "tetrahedralize data/scan.xyz": lambda: delaunay("data/scan.xyz", 3).convex_hull,
    "tetrahedralize data/scan.xyz --max-edge 9": lambda: (
        delaunay("data/scan.xyz", 3).shape(max_edge=9).boundary
    ),
}


@table(BOUNDARIES)
def test_boundaries(command, line, job):
    command(f"{line} --boundary -o theirs.npy")
    assert oriented_set(job()) == oriented_set(np.load("theirs.npy"))


DIAGRAMS = {
    "voronoi data/points.txt": lambda: delone.voronoi(delaunay("data/points.txt", 2)),
    "voronoi twins.csv --clip 0,0,2,3": lambda: delone.voronoi(
        delaunay("twins.csv", 2), bounds=[[0, 0], [2, 3]]
    ),
    "voronoi table.csv --weights weight": lambda: delone.voronoi(
        delaunay("table.csv", 2, weights="weight")
    ),
    "voronoi table.csv --dim 3": lambda: delone.voronoi(delaunay("table.csv", 3)),
}


@table(DIAGRAMS)
def test_diagrams(command, line, job):
    report, ours = json.loads(command(f"{line} -o theirs.obj --report -")), job()
    assert ours.bounds.ravel().tolist() == report["clip"]
    assert ours.measures.sum() == pytest.approx(report.get("area", report.get("volume")))
    vertices, theirs = [], {}
    for kind, *words in map(str.split, Path("theirs.obj").read_text().splitlines()):
        if kind == "v":
            vertices.append([float(word) for word in words[: ours.vertices.shape[1]]])
        elif kind == "g":
            faces = theirs[int(words[0].removeprefix("cell_"))] = []
        elif kind == "f":
            faces.append([vertices[int(word) - 1] for word in words])
    assert theirs == {
        point: [ours.vertices[face].tolist() for face in cell.faces or [cell.polygon]]
        for point, cell in enumerate(ours)
        if len(cell.across)
    }


def write_plain(path, source, ndim, reading=None, shape=None, **options):
    """What the command does without segments."""
    source = delone.read(source, **(reading or {}))
    mesh = delone.Delaunay(source.points[:, :ndim], weights=source.weights)
    z = source.points[:, 2] if ndim < source.points.shape[1] else None
    options = {"z": z, "point_attributes": source.attributes, "crs": source.crs} | options
    delone.write(path, mesh.shape(**shape) if shape else mesh, **options)


def write_held(path, source, shape=None, writing=None, **options):
    """What it does with them, which by default it keeps out of three formats."""
    mesh = delone.triangulate(source, **options)
    writing = {"segments": path.suffix not in (".obj", ".ply", ".geojson")} | (writing or {})
    delone.write(path, mesh.shape(**shape) if shape else mesh, **writing)


def write_cells(path, *arguments, writing=None, **options):
    delone.write(path, delone.voronoi(*arguments, **options), **(writing or {}))


def write_grid(path, *arguments, **options):
    delone.write(path, delone.raster(*arguments, **options))


def ground():
    return delone.read("data/survey.las", classes=[2])


PLANAR = "obj ply off stl ele neigh edge poly vtu vtk msh npy geojson svg png"

# The extensions to write follow the colon. A job writes the file that it is given.
FILES = {
    f"triangulate table.csv: {PLANAR}": lambda path: write_plain(path, "table.csv", 2),
    "triangulate table.csv --crs EPSG:32632: geojson": lambda path: write_plain(
        path, "table.csv", 2, crs="epsg:32632"
    ),
    "triangulate table.csv --ascii --recentre: ply stl vtu vtk msh": lambda path: write_plain(
        path, "table.csv", 2, ascii=True, recentre=True
    ),
    "triangulate table.csv --to off: txt": lambda path: write_plain(
        path, "table.csv", 2, format="off"
    ),
    "triangulate table.csv --weights weight --boundary: obj vtu poly": lambda path: write_plain(
        path, "table.csv", 2, {"weights": "weight"}, boundary=True
    ),
    "triangulate table.csv --from csv --delimiter , --decimal . --skip-lines 1 "
    "--columns 2,1: ele": (
        lambda path: write_plain(
            path,
            "table.csv",
            2,
            {"format": "csv", "delimiter": ",", "decimal": ".", "skip_lines": 1, "columns": "2,1"},
        )
    ),
    "triangulate data/points.txt --alpha auto --max-edge 0.08: ele poly": lambda path: write_plain(
        path, "data/points.txt", 2, shape={"alpha": "auto", "max_edge": 0.08}
    ),
    "triangulate data/points.txt --alpha 0.03 --boundary: poly geojson": lambda path: write_plain(
        path, "data/points.txt", 2, shape={"alpha": 0.03}, boundary=True
    ),
    "triangulate data/terrain.csv --trim-slivers --sliver-ratio 0.05: ply": lambda path: (
        write_plain(path, "data/terrain.csv", 2, shape={"trim_slivers": True, "sliver_ratio": 0.05})
    ),
    "tetrahedralize table.csv: obj ply ele neigh vtu vtk msh npy png": lambda path: write_plain(
        path, "table.csv", 3
    ),
    "tetrahedralize table.csv --weights weight --alpha 4: vtu": lambda path: write_plain(
        path, "table.csv", 3, {"weights": "weight"}, {"alpha": 4}
    ),
    "tetrahedralize data/terrain.csv --trim-slivers --boundary: ply": lambda path: write_plain(
        path, "data/terrain.csv", 3, shape={"trim_slivers": True}, boundary=True
    ),
    f"triangulate frame.poly: {PLANAR}": lambda path: write_held(path, "frame.poly"),
    "triangulate frame.poly --segments: obj ply geojson": lambda path: delone.write(
        path, delone.triangulate("frame.poly")
    ),
    "triangulate frame.poly --boundary: vtu poly": lambda path: write_held(
        path, "frame.poly", writing={"boundary": True}
    ),
    "triangulate frame.poly --convex-hull --keep-holes: msh": lambda path: write_held(
        path, "frame.poly", convex_hull=True, keep_holes=True
    ),
    "triangulate data/plate.poly: poly": lambda path: delone.write(path, meshed("data/plate.poly")),
    "triangulate data/plate.poly --min-angle 28 --max-edge 0.4: msh poly": lambda path: write_held(
        path, "data/plate.poly", {"max_edge": 0.4}, min_angle=28
    ),
    "triangulate data/lakes.geojson --max-area 900 --boundary --alpha 20: vtu": lambda path: (
        write_held(path, "data/lakes.geojson", {"alpha": 20}, {"boundary": True}, max_area=900)
    ),
    "triangulate paths.geojson: msh geojson": lambda path: write_held(path, "paths.geojson"),
    "triangulate table.csv --min-angle 25: vtu": lambda path: write_held(
        path, "table.csv", min_angle=25
    ),
    "triangulate twins.csv --duplicates lowest: ply": lambda path: write_held(
        path, "twins.csv", duplicates="lowest"
    ),
    "triangulate twins.csv --duplicates highest --constraints paths.geojson --min-angle 20: vtu": (
        lambda path: write_held(
            path, "twins.csv", duplicates="highest", breaklines="paths.geojson", min_angle=20
        )
    ),
    "triangulate data/survey.las --class 2 --constraints data/roads.geojson: vtu geojson": (
        lambda path: write_held(path, ground(), breaklines=[delone.read("data/roads.geojson")])
    ),
    "voronoi table.csv --crs EPSG:2154: geojson vtu obj svg png": lambda path: write_cells(
        path, delone.read("table.csv", crs="EPSG:2154"), ndim=2
    ),
    "voronoi table.csv --dim 3 --weights weight --ascii: vtu obj svg png": lambda path: write_cells(
        path, delone.read("table.csv", weights="weight"), writing={"ascii": True}
    ),
    "voronoi data/points.txt --clip 0,0,0.5,1: geojson": lambda path: write_cells(
        path, delaunay("data/points.txt", 2), bounds=[[0, 0], [0.5, 1]]
    ),
    "raster data/survey.las --class 2 --cell 9: tif asc png": lambda path: write_grid(
        path, ground(), 9
    ),
    "raster data/survey.las --class 2 --cell 9 --constraints data/roads.geojson --method natural "
    "--max-edge 80 --verify: tif": lambda path: write_grid(
        path,
        ground(),
        9,
        breaklines="data/roads.geojson",
        method="natural",
        max_edge=80,
        verify=True,
    ),
    "raster twins.csv --cell 0.3 --clip 0,0,2.1,3 --duplicates lowest --crs 2154: tif asc": (
        lambda path: write_grid(
            path, "twins.csv", 0.3, bounds=[0, 0, 2.1, 3], duplicates="lowest", crs="2154"
        )
    ),
    "raster data/terrain.csv --cell 20 --alpha auto --trim-slivers --sliver-ratio 0.2: asc": (
        lambda path: write_grid(
            path, "data/terrain.csv", 20, alpha="auto", trim_slivers=True, sliver_ratio=0.2
        )
    ),
    "raster table.csv --cell 1 --weights weight: tif": lambda path: write_grid(
        path, delone.read("table.csv", weights="weight"), 1
    ),
    "generate tilted-grid --count 50: txt csv node npy": lambda path: delone.write(
        path, delone.generate("tilted-grid", 50)
    ),
    "generate sphere --count 50 --seed 7: ply": lambda path: delone.write(
        path, delone.generate("sphere", 50, seed=7)
    ),
}


@table(FILES)
def test_files(command, line, job):
    line, extensions = line.rsplit(": ", 1)
    ours, theirs = Path("ours"), Path("theirs")
    ours.mkdir()
    theirs.mkdir()
    for extension in extensions.split():
        command(f"{line} --output theirs/out.{extension}")
        job(ours / f"out.{extension}")
    names = sorted(os.listdir(theirs))
    assert sorted(os.listdir(ours)) == names
    assert [n for n in names if (ours / n).read_bytes() != (theirs / n).read_bytes()] == []


def measures(mesh, name="area", **options):
    return dict(
        zip([name, "smallest_angle", "slivers"], delone.measure(mesh, **options), strict=True)
    )


def untimed(report):
    return {key: value for key, value in report.items() if key != "seconds"}


# A job gives some keys of the report.
REPORTS = {
    "triangulate data/terrain.csv --sliver-ratio 0.05": lambda: measures(
        delaunay("data/terrain.csv", 2), sliver_ratio=0.05
    ),
    "tetrahedralize data/scan.xyz --max-edge 9": lambda: measures(
        delaunay("data/scan.xyz", 3).shape(max_edge=9), "volume"
    ),
    "triangulate data/plate.poly": lambda: measures(delone.triangulate("data/plate.poly")),
    "triangulate table.csv --recentre": lambda: {
        "shift": delone.write("a.npy", delone.triangulate("table.csv"), recentre=True).tolist()
    },
    "triangulate data/plate.poly --predicates adaptive --stats": lambda: {
        "predicates": delone.triangulate(
            "data/plate.poly", kernel="adaptive", count_stages=True
        ).stage_counts
    },
    "raster twins.csv --cell 0.5 --predicates exact --stats --constraints paths.geojson": lambda: (
        untimed(
            delone.raster(
                "twins.csv", 0.5, kernel="exact", count_stages=True, breaklines="paths.geojson"
            ).report
        )
    ),
}


@table(REPORTS)
def test_reports(command, line, job):
    report, ours = json.loads(command(f"{line} --report -")), job()
    assert ours == {key: report[key] for key in ours}


# The command's words follow the colon, and then Python's.
REFUSALS = {
    "triangulate frame.poly --max-area 0.01 --max-added-points 9: --max-added-points sets: "
    "`max_added_points` sets": lambda: delone.triangulate(
        "frame.poly", max_area=0.01, max_added_points=9
    ),
    "triangulate table.csv --skip-lines 99: --skip-lines passes: `skip_lines` passes": lambda: (
        delone.read("table.csv", skip_lines=99)
    ),
    "triangulate table.csv --class 9: that --class names: that `classes` names": lambda: (
        delone.read("table.csv", classes=9)
    ),
    'raster table.csv --cell 1 --alpha 0: --alpha auto keeps: `alpha="auto"` keeps': lambda: (
        delone.raster("table.csv", 1, alpha=0)
    ),
    "raster table.csv --cell 1e-5: and --clip cuts: and `bounds` cuts": lambda: delone.raster(
        "table.csv", 1e-5
    ),
    "raster data/terrain.csv --cell 0.5 --memory-limit 16M: ; --memory-limit sets: "
    "; `memory_limit` sets": lambda: delone.raster("data/terrain.csv", 0.5, memory_limit=16 << 20),
}


@table(REFUSALS)
def test_each_spells_its_own_options(command, line, job):
    line, flag, keyword = line.split(": ")
    theirs = command(line, code=1, stream="stderr")
    with pytest.raises((ValueError, MemoryError), match=keyword) as ours:
        job()
    assert flag in theirs
    assert "--" not in str(ours.value)


def test_a_readers_option_is_spelled_with_its_value(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("1,5\n2,7\n3,1\n")
    with pytest.warns(UserWarning, match='`decimal="point"` confirms'):
        delone.read(path)


def test_the_words_of_a_file_are_not_respelled(tmp_path):
    path = tmp_path / "a --class b.csv"
    path.write_text("x,y\n0,0\n1,a --from b\n")
    with pytest.raises(ValueError, match=r"a --class b\.csv.*`a --from b`"):
        delone.read(path)


def test_warnings_come_from_the_callers_line(command):
    line = "triangulate table.csv --constraints paths.geojson"
    with pytest.warns(UserWarning, match="wholly apart") as caught:
        delone.triangulate("table.csv", breaklines="paths.geojson")
    [warning] = caught
    assert command(line, stream="stderr") == f"warning: {warning.message}\n"
    assert warning.filename == __file__


EXPERIMENT = "experiment devillers-pion --scale 0.001 --seed 3 --input scan=data/sphere.xyz --out a"


def test_an_experiment_makes_the_same_tables(command):
    def headings(text):
        return [line.split() for line in text.splitlines() if "sphere.xyz" in line]

    models = {"scan": "data/sphere.xyz"}
    ours = delone.experiment("devillers-pion", scale=0.001, seed=3, models=models, out="b")
    assert headings(ours) == headings(command(EXPERIMENT)) != []
    assert sorted(os.listdir("a")) == sorted(os.listdir("b"))


def check(mesh, ndim, **options):
    delone.verify(mesh.points[:, :ndim], mesh.simplices, weights=mesh.weights, **options)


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
    "triangulate frame.poly --convex-hull && valid --constraints frame.poly": lambda: check(
        delone.read_mesh("m.vtu"), 2, constraints=delone.read("frame.poly")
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
        with pytest.raises(ValueError, match=r"cell|segment") as defect:
            job()
        assert json.loads(report)["defect"].partition(" (counting")[0] in str(defect.value)


def test_every_job_and_option_is_in_a_table(command):
    rows = [*MESHES, *DIAGRAMS, *FILES, *REPORTS, *REFUSALS, EXPERIMENT]
    rows += [f"verify {row.split('valid')[1]}" for row in VERDICTS]
    covered = {word.rstrip(":") for row in rows for word in row.split()}
    # The tests above pass the first two. The others are about the terminal, or have `set_threads`.
    covered |= {"--output", "--report", "--help", "--quiet", "--threads", "completions", "help"}
    jobs = re.findall(r"^  (\w+)  ", command("--help").split("Options:")[0], re.MULTILINE)
    assert len(jobs) >= 8
    assert set(jobs) <= covered
    for job in set(jobs) - {"help"}:
        flags = re.findall(r"^ +(?:-\w, )?(--[\w-]+)", command(f"{job} --help"), re.MULTILINE)
        assert set(flags) - covered == set(), job


def test_a_written_graph_keeps_its_holes_and_regions(command):
    delone.write("m.poly", meshed("data/plate.poly"))
    again = meshed("m.poly")
    assert delone.measure(again).size == pytest.approx(7.298, abs=1e-3)
    assert len(set(again.cell_attributes)) == 2
    # Bare arrays have no regions, and here their triangles run clockwise.
    delone.write("bare.poly", again.points, again.simplices[:, ::-1])
    assert delone.measure(meshed("bare.poly")).size == pytest.approx(7.298, abs=1e-3)


def test_the_longest_edge_applies_before_an_automatic_alpha(command):
    assert len(delaunay("data/points.txt", 2).shape(alpha="auto", max_edge=0.08).simplices) == 1746


def test_lines_are_marked_by_their_feature(command):
    assert set(meshed("paths.geojson").segment_markers.tolist()) == {1, 3, 4}
