"""Times `find_simplex` on one point at a time, and prints the seconds a call and the hits.

Usage: locate.py delone|scipy.spatial DIMENSION THREADS FILE
"""

import os
import sys
import time
from importlib import import_module

import numpy as np

CALLS = 20_000


def main() -> None:
    module, dimension, threads, path = sys.argv[1:]
    os.environ["RAYON_NUM_THREADS"] = threads
    points = np.fromfile(path).reshape(-1, int(dimension))
    find = import_module(module).Delaunay(points).find_simplex
    places = list(np.random.default_rng(1).random((CALLS, int(dimension))))
    # The first call makes each library's tables.
    find(places[0])
    start = time.perf_counter()
    found = [find(place) for place in places]
    seconds = time.perf_counter() - start
    print(seconds / CALLS, sum(int(cell) >= 0 for cell in found))


if __name__ == "__main__":
    main()
