"""A library that was linked with -ffast-math makes the thread flush subnormal numbers to zero."""

import platform
import shutil
import subprocess
import sys

import pytest

FLUSH = """
#include <xmmintrin.h>
__attribute__((constructor)) static void start(void) { _mm_setcsr(_mm_getcsr() | 0x8040); }
"""

JOBS = """
import ctypes, hashlib, pickle, sys
import numpy as np
import delone

whole = np.random.default_rng(1).integers(1, 2**22, (20_000, 3))
doubles, singles = whole.view(np.float64), whole.astype(np.int32).view(np.float32)
flat, least = doubles[:200, :2], doubles[0, 0]
if sys.argv[1:]:
    ctypes.CDLL(sys.argv[1])
    assert least == 0
plane = delone.Delaunay(flat)
for result in [
    plane.simplices,
    plane.min_bound,
    plane.find_simplex(doubles[-3:, :2]),
    plane.find_simplex(doubles[:, :2]),
    pickle.loads(pickle.dumps(plane)).simplices,
    delone.Delaunay(doubles[:200]).simplices,
    delone.Delaunay(singles[:200]).simplices,
    delone.triangulate(flat, delone.Constraints(segments=[[0, 1], [2, 3]])).simplices,
    delone.orient2d(doubles[:, :2], doubles[:, 1:], doubles[::-1, :2]),
    delone.LinearNDInterpolator(flat, doubles[:200, 2], rescale=True)(doubles[-50:, :2]),
    delone.voronoi(flat).vertices,
]:
    print(result.size, hashlib.sha256(result.tobytes()).hexdigest())
"""


@pytest.mark.skipif(platform.machine() != "x86_64" or not shutil.which("cc"), reason="x86 and cc")
def test_results_are_the_same_after_such_a_library_is_loaded(tmp_path):
    library = tmp_path / "flush.so"
    subprocess.run(["cc", "-shared", "-xc", "-o", library, "-"], input=FLUSH, text=True, check=True)
    usual, flushed = (
        subprocess.check_output([sys.executable, "-c", JOBS, *arguments], text=True).splitlines()
        for arguments in ([], [library])
    )
    assert flushed == usual
    assert not any(line.startswith("0 ") for line in usual)
