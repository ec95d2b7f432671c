"""Times `ConvexHull` or `griddata`, and prints the seconds and a count that both must agree on.

Usage: stand_ins.py delone|scipy hull|linear|cubic DIMENSION THREADS FILE
"""

import os
import sys
import time
from importlib import import_module

import numpy as np


def main() -> None:
    package, job, dimension, threads, path = sys.argv[1:]
    os.environ["RAYON_NUM_THREADS"] = threads
    spatial, interpolate = (import_module(f"{package}.{it}") for it in ("spatial", "interpolate"))
    points = np.fromfile(path).reshape(-1, int(dimension))
    values, axis = np.sin(6 * points[:, 0]) * points[:, 1], np.linspace(0, 1, 1000)
    start = time.perf_counter()
    if job == "hull":
        count = round(1e6 * spatial.ConvexHull(points).volume)
    else:
        count = (interpolate.griddata(points, values, (axis, axis[:, None]), job) > 0.25).sum()
    print(time.perf_counter() - start, count)


if __name__ == "__main__":
    main()
