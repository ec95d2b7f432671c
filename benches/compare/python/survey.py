"""Made-up ground for the `terrain` suite, and pydelatin on it.

survey.py tiles FOLDER COUNT | grid FILE SIDE | pydelatin FILE ERROR
"""

import importlib
import sys
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

EAST, NORTH, POINTS_A_SQUARE_METRE = 512_000, 5_265_000, 4


def ground(x: Floats, y: Floats) -> Floats:
    """Waves from 2 km down to 4 m long, each about a fiftieth as high as it is long."""
    generator, z = np.random.default_rng(1), np.full(x.shape, 400.0)
    for length in np.geomspace(2000, 4, 28):
        angle, phase = generator.uniform(0, 2 * np.pi, 2)
        along = x * np.cos(angle) + y * np.sin(angle)
        z += length / 100 * np.sin(2 * np.pi * along / length + phase)
    return z


def write_tiles(folder: Path, count: int) -> None:
    laspy, generator = importlib.import_module("laspy"), np.random.default_rng(2)
    side = np.ceil(np.sqrt(count / POINTS_A_SQUARE_METRE) / 4)
    for column, row in np.ndindex(4, 4):
        x, y = (generator.random((2, count // 16)) + np.array([[column], [row]])) * side
        # Strips, as a scanner leaves them.
        order = np.lexsort((x, np.floor(y)))
        x, y, is_tree = x[order], y[order], generator.random(len(x)) < 0.2
        header = laspy.LasHeader(point_format=6, version="1.4")
        header.offsets, header.scales = [EAST, NORTH, 0], [0.001] * 3
        tile = laspy.LasData(header)
        tile.x, tile.y = EAST + x, NORTH + y
        noise = generator.normal(0, 0.02, len(x))
        tile.z = ground(x, y) + noise + is_tree * generator.uniform(2, 25, len(x))
        tile.classification = np.where(is_tree, 5, 2)
        tile.write(folder / f"{column}{row}.laz")
    print(int(4 * side))


def write_grid(path: Path, side: int) -> None:
    y, x = np.indices((side, side), float).reshape(2, -1)
    np.save(path, np.column_stack([x, y, ground(x, y).astype(np.float32)]))


def simplify(path: Path, error: float) -> None:
    delatin, heights = importlib.import_module("pydelatin").Delatin, np.load(path)[:, 2]
    grid = heights.astype(np.float32).reshape(-1, round(len(heights) ** 0.5))
    start = time.perf_counter()
    vertices = delatin(grid, max_error=error).vertices
    print(time.perf_counter() - start, len(vertices))


if __name__ == "__main__":
    job, target, number = sys.argv[1], Path(sys.argv[2]), float(sys.argv[3])
    if job == "pydelatin":
        simplify(target, number)
    else:
        (write_tiles if job == "tiles" else write_grid)(target, int(number))
