"""Times the meshing in a loop of adaptive finite elements, and prints seconds, vertices and cells.

Usage: adapt.py delone|triangle CELLS THREADS

The unit square is meshed at 30°. In each round the cells in a narrower band around a circle get
half the last limit on their area, until there are about CELLS. One value a point is carried over.
Choosing the limits is not timed.
"""

import os
import sys
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
State = tuple[Array, Array, Array]
"""Points, cells, and a value at each point."""

ROUNDS = 8
SQUARE = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
SIDES = [[0, 1], [1, 2], [2, 3], [3, 0]]


def with_delone(area: float) -> tuple[State, Callable[[State, Array], State]]:
    delone = import_module("delone")
    walls = delone.Constraints(boundaries=SIDES)
    mesh = delone.triangulate(SQUARE, walls, min_angle=30, max_area=area)

    def refine(state: State, limits: Array) -> State:
        added = mesh.refine(min_angle=30, max_area=limits)
        return mesh.points, mesh.simplices, mesh.fill_in(state[2], added)

    return (mesh.points, mesh.simplices, mesh.points[:, 0]), refine


def with_triangle(area: float) -> tuple[State, Callable[[State, Array], State]]:
    triangle = import_module("triangle")
    # Triangle reads no exponents in its switches.
    mesh = triangle.triangulate({"vertices": SQUARE, "segments": SIDES}, f"pq30a{area:.20f}")

    def refine(state: State, limits: Array) -> State:
        nonlocal mesh
        mesh |= {"triangle_max_area": limits[:, None], "vertex_attributes": state[2][:, None]}
        mesh = triangle.triangulate(mesh, "rpq30a")
        return mesh["vertices"], mesh["triangles"], mesh["vertex_attributes"][:, 0]

    return (mesh["vertices"], mesh["triangles"], mesh["vertices"][:, 0]), refine


def main(library: str, cells: str, threads: str) -> None:
    os.environ["RAYON_NUM_THREADS"] = threads
    area, seconds = 7 / int(cells), 0.0
    state, refine = (with_delone if library == "delone" else with_triangle)(area)
    for step in range(1, ROUNDS + 1):
        centroids = (state[0] @ [1, 1j])[state[1]].mean(axis=1)
        is_near = np.abs(np.abs(centroids - 0.5 - 0.5j) - 0.3) < 0.24 / 2**step
        limits = np.where(is_near, area / 2**step, 1.0)
        start = time.perf_counter()
        state = refine(state, limits)
        seconds += time.perf_counter() - start
    np.testing.assert_allclose(state[2], state[0][:, 0], atol=1e-12)
    print(seconds, len(state[0]), len(state[1]))


if __name__ == "__main__":
    main(*sys.argv[1:])
