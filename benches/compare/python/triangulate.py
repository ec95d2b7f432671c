"""Times one `Delaunay`, and prints its seconds, vertices, cells and boundary faces.

Usage: triangulate.py delone|scipy.spatial DIMENSION THREADS FILE
"""

import os
import sys
import time
from importlib import import_module

import numpy as np


def main() -> None:
    module, dimension, threads, path = sys.argv[1:]
    os.environ["RAYON_NUM_THREADS"] = threads
    delaunay = import_module(module).Delaunay
    points = np.fromfile(path).reshape(-1, int(dimension))
    start = time.perf_counter()
    tri = delaunay(points)
    simplices, neighbors = tri.simplices, tri.neighbors
    seconds = time.perf_counter() - start
    is_used = np.zeros(len(points), bool)
    is_used[simplices] = True
    print(seconds, is_used.sum(), len(simplices), np.count_nonzero(neighbors < 0))


if __name__ == "__main__":
    main()
