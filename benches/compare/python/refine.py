"""Times Triangle (PyPI `triangle`) on a refinement, and prints seconds, vertices and cells."""

import sys
import time

import numpy as np
import triangle


def main(points: str, segments: str, min_angle: str, max_area: str) -> None:
    graph = {
        "vertices": np.fromfile(points).reshape(-1, 2),
        "segments": np.fromfile(segments).reshape(-1, 2).astype(np.intc),
    }
    # Triangle reads no exponents in its switches.
    area = "" if max_area == "inf" else f"a{float(max_area):.20f}"
    start = time.perf_counter()
    mesh = triangle.triangulate(graph, f"pq{min_angle}{area}")
    print(time.perf_counter() - start, len(mesh["vertices"]), len(mesh["triangles"]))


if __name__ == "__main__":
    main(*sys.argv[1:])
