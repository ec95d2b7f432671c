"""Stores what a release makes, for the tests of all later versions.

Usage, with the release's Python package installed: python record.py RELEASED_COMMAND
"""

import dataclasses
import inspect
import json
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import delone

HERE = Path(__file__).resolve().parent

MESH_FILES = [
    "triangulate table.csv -o plane.ele -o plane.obj -o plane.off -o plane.geojson -o plane.poly",
    "triangulate table.csv -o plane.ply -o plane.stl -o plane.vtu -o plane.vtk -o plane.msh",
    "triangulate table.csv --ascii -o plane-text.ply -o plane-text.stl -o plane-text.vtu",
    "triangulate table.csv --ascii -o plane-text.vtk -o plane-text.msh",
    "triangulate table.csv --recentre -o moved.ele -o moved.obj -o moved.off -o moved.ply",
    "triangulate table.csv --recentre -o moved.vtu -o moved.vtk -o moved.msh",
    "triangulate table.csv --weights weight -o weighted.ele -o weighted.ply -o weighted.vtu",
    "tetrahedralize table.csv -o space.ele -o space.vtu -o space.vtk -o space.msh",
    "tetrahedralize table.csv --ascii -o space-text.vtu -o space-text.vtk -o space-text.msh",
    "triangulate frame.poly --segments -o framed.ele -o framed.poly -o framed.obj -o framed.ply",
    "triangulate frame.poly -o framed.vtu -o framed.vtk -o framed.msh",
    "generate cube -n 9 -o points.txt -o points.csv -o points.npy -o points.node",
]

SURVEY = "data/survey.las --class 2"
ROADS = "--constraints data/roads.geojson"
PLANAR_KINDS = ["square", "circle", "grid", "tilted-grid", "clusters"]
SPATIAL_KINDS = ["cube", "sphere", "ellipsoid", "lattice", "tilted-lattice"]

# Jobs that choose no point of their own, so that their cells are promised.
MESHING_JOBS = [
    "triangulate data/points.txt --verify --predicates adaptive --stats",
    "triangulate data/points.txt --max-edge 0.08",
    "triangulate data/points.txt --max-edge 0.08 --alpha auto",
    "triangulate data/points.txt --alpha 0.03 --boundary",
    "triangulate data/terrain.csv --recentre",
    "triangulate data/terrain.csv --trim-slivers --sliver-ratio 0.05",
    "triangulate data/terrain.csv --columns 1,2 --weights 3",
    "triangulate data/terrain.csv --columns 1,2 --weights 3 --alpha 20",
    "triangulate data/survey.las",
    f"triangulate {SURVEY} {ROADS}",
    f"triangulate {SURVEY} {ROADS} --max-edge 40",
    "triangulate data/lakes.geojson",
    "triangulate data/lakes.geojson --convex-hull",
    "triangulate data/roads.geojson",
    "triangulate frame.poly --verify",
    "triangulate frame.poly --convex-hull",
    "triangulate frame.poly --convex-hull --keep-holes",
    "triangulate twins.csv",
    "triangulate twins.csv --duplicates lowest",
    "triangulate twins.csv --duplicates highest",
    "tetrahedralize data/sphere.xyz --verify --predicates adaptive --stats",
    "tetrahedralize data/scan.xyz",
    "tetrahedralize data/scan.xyz --boundary",
    "tetrahedralize data/scan.xyz --alpha auto --boundary",
    "tetrahedralize data/scan.xyz --max-edge 9",
    "tetrahedralize data/terrain.csv --trim-slivers --recentre",
    f"tetrahedralize {SURVEY} --weights intensity",
    "tetrahedralize table.csv --weights weight",
    *(f"generate {kind} -n 700 -o in.txt && triangulate in.txt" for kind in PLANAR_KINDS),
    *(f"generate {kind} -n 300 -o in.txt && tetrahedralize in.txt" for kind in SPATIAL_KINDS),
    "generate tilted-grid -n 900 --seed 7 -o in.txt && triangulate in.txt --trim-slivers",
    "generate tilted-lattice -n 216 -o in.txt && tetrahedralize in.txt --trim-slivers",
    # Large enough to be built in several parts.
    "generate grid -n 250000 -o in.txt && triangulate in.txt",
    "generate lattice -n 120000 -o in.txt && tetrahedralize in.txt",
]

OTHER_JOBS = [
    "triangulate data/plate.poly --min-angle 30 --max-area 0.01",
    "triangulate frame.poly --min-angle 25",
    "voronoi data/points.txt --verify",
    "voronoi twins.csv --clip 0,0,2,3",
    "voronoi table.csv --weights weight",
    "voronoi data/scan.xyz --dim 3",
    "raster data/terrain.csv --cell 200 --crs EPSG:32632",
    "raster data/terrain.csv --cell 200 --method natural",
    f"raster {SURVEY} --cell 200 --max-edge 30",
    f"raster {SURVEY} {ROADS} --cell 200",
    f"raster {SURVEY} {ROADS} --cell 200 --method natural",
    "raster twins.csv --cell 1 --duplicates highest --clip -1,0,4,3",
    "triangulate table.csv -o m.ele && verify m.ele",
    "tetrahedralize table.csv --weights weight -o m.vtu && verify m.vtu --weights weight",
    "triangulate frame.poly -o m.ele -o m.poly && verify m.ele",
    "triangulate table.csv --weights weight -o m.ele && verify m.ele",
]


def digest(data: bytes) -> str:
    """64-bit FNV-1a."""
    state = 0xCBF29CE484222325
    for byte in data:
        state = (state ^ byte) * 0x100000001B3 % 2**64
    return f"{state:016x}"


def run(command: Path, line: str, folder: Path, check: bool = True) -> tuple[int, str]:
    done = subprocess.run(
        [command, *line.split(), "--quiet"], cwd=folder, check=check, stdout=subprocess.PIPE
    )
    return done.returncode, done.stdout.decode()


def record_job(command: Path, line: str) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(HERE / "inputs", name, dirs_exist_ok=True))
        shutil.copytree(HERE.parents[1] / "data", folder / "data")
        *earlier, last = line.split(" && ")
        for step in earlier:
            run(command, step, folder)
        has_cells, has_heights = line in MESHING_JOBS, last.startswith("raster")
        output = " -o out.ele" * has_cells + " -o out.asc" * has_heights
        code, report = run(command, f"{last}{output} --threads 2 --report -", folder, check=False)
        job: dict[str, object] = {"command": line, "exit": code}
        if has_cells:
            rows = np.loadtxt(folder / "out.ele", skiprows=1, ndmin=2)
            corners = int((folder / "out.ele").read_text().split()[1])
            cells = sorted(np.sort(rows[:, 1 : corners + 1]).tolist())
            job["cells"] = digest(np.array(cells, "<u4").tobytes())
        if line.startswith("generate"):
            job["points"] = digest(np.loadtxt(folder / "in.txt").astype("<f8").tobytes())
        if has_heights:
            job["heights"] = np.loadtxt(folder / "out.asc", skiprows=6).ravel().tolist()
        return job | {"report": json.loads(report)}


def record_mesh_files(command: Path, folder: Path) -> None:
    shutil.copytree(HERE / "inputs", folder)
    for line in MESH_FILES:
        run(command, line, folder)
    for source in (HERE / "inputs").iterdir():
        (folder / source.name).unlink()


def objects(meshes: Path) -> dict[str, object]:
    rng = np.random.default_rng(1)
    plane, space, weights = rng.random((20, 2)), rng.random((14, 3)), rng.random(20) / 5
    edited = delone.Delaunay(np.indices((3, 3)).reshape(2, -1).T, incremental=True)
    edited.add_points(np.array([[0.5, 0.5], [1, 1], [3, 1], [3, 0]]))
    edited_space = delone.Delaunay(np.indices((2, 2, 3)).reshape(3, -1).T, incremental=True)
    edited_space.add_points(np.array([[0.5, 0.5, 0.5], [2, 0, 0]]), weights=[1, 0.25])
    selection = delone.Delaunay(plane)
    selection.simplices = selection.simplices[::2]
    frame = delone.read(HERE / "inputs/frame.poly")
    corners = [[0, 0], [9, 0], [9, 9], [0, 9], [3, 3], [6, 3], [6, 6], [3, 6], [1, 2], [2, 1]]
    crossed = delone.Constraints(
        polygons=[[[0, 1, 2, 3], [4, 5, 6, 7]]],
        features=[7],
        segments=[[0, 4], [8, 9]],
        segment_markers=[5, 6],
    )
    return {
        "plane": delone.Delaunay(plane, kernel="adaptive", count_stages=True),
        "space": delone.Delaunay(space),
        "weighted": delone.Delaunay(plane, weights=weights),
        "weighted-space": delone.Delaunay(space, weights=weights[:14] * 3),
        "edited": edited,
        "edited-space": edited_space,
        "selection": selection,
        "constraints": crossed,
        "constrained": delone.triangulate(corners, crossed, values=np.arange(10)),
        "refined": delone.triangulate(frame.points, frame.constraints, min_angle=20),
        "shape": delone.Delaunay(plane).shape(alpha="auto"),
        "shape-space": delone.Delaunay(space).shape(max_edge=0.7),
        "voronoi": delone.voronoi(plane, weights=weights),
        "voronoi-space": delone.voronoi(space[:6], bounds=[[0, 0, 0], [1, 1, 1]]),
        "voronoi-cell": delone.voronoi(space)[3],
        "linear": delone.LinearNDInterpolator(plane * [1, 2], plane * 1j + 1, 3j, rescale=True),
        "linear-space": delone.LinearNDInterpolator(space, weights[:14]),
        "natural": delone.NaturalNeighborInterpolator(plane, weights, fill_value=-1),
        "input": delone.read(HERE / "inputs/table.csv", weights="weight"),
        "input-graph": frame,
        "input-mesh": delone.read_mesh(meshes / "space.vtu"),
    }


def contents(value: object) -> Any:
    """What a user sees in `value`, in no class of the package: attributes become keys."""
    if isinstance(value, list | tuple):
        return [contents(entry) for entry in value]
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value) if field.name[0] != "_"]
    elif isinstance(value, delone.Delaunay):
        names = ["points", "weights", "simplices", "neighbors", "hidden", "stage_counts"]
    elif isinstance(value, delone.LinearNDInterpolator | delone.NaturalNeighborInterpolator):
        names = ["tri", "values", "fill_value"]
    else:
        return value
    return {name: contents(getattr(value, name)) for name in names}


def record_pickles(made: dict[str, object], folder: Path) -> None:
    folder.mkdir()
    for name, value in made.items():
        stored = {"object": pickle.dumps(value), "contents": contents(value)}
        if isinstance(value, delone.Voronoi):
            stored["cells"] = contents(list(value))
        if isinstance(value, delone.LinearNDInterpolator | delone.NaturalNeighborInterpolator):
            queries = np.random.default_rng(2).random((12, value.tri.ndim))
            stored |= {"queries": queries, "answers": value(queries)}
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(stored))


def parameters(function: Any) -> str:
    given = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in given]))[1:-1]


def python_interface(made: dict[str, object]) -> dict[str, object]:
    # The other classes are only returned, never built by a user.
    built = ["Constraints", "Delaunay", "LinearNDInterpolator", "NaturalNeighborInterpolator"]
    attributes = {
        type(value).__name__: [name for name in dir(value) if name[0] != "_"]
        for value in made.values()
    }
    signatures = {}
    for name in delone.__all__:
        item = getattr(delone, name)
        if name in built or not inspect.isclass(item):
            signatures[name] = parameters(item)
        if inspect.isclass(item):
            for method in [*attributes[name], "__call__", "__len__", "__getitem__", "__iter__"]:
                if inspect.isfunction(function := getattr(item, method, None)):
                    signatures[f"{name}.{method}"] = parameters(function)
    listed = {name: " ".join(names) for name, names in attributes.items()}
    return {"names": " ".join(delone.__all__), "signatures": signatures, "attributes": listed}


def main() -> None:
    command = Path(sys.argv[1]).resolve()
    release = HERE / "releases" / delone.__version__
    release.mkdir()
    jobs = [record_job(command, line) for line in MESHING_JOBS + OTHER_JOBS]
    (release / "jobs.jsonl").write_text("".join(json.dumps(job) + "\n" for job in jobs))
    record_mesh_files(command, release / "meshes")
    made = objects(release / "meshes")
    record_pickles(made, release / "pickles")
    (release / "python.json").write_text(json.dumps(python_interface(made), indent=2) + "\n")


if __name__ == "__main__":
    main()
