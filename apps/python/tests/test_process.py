"""Threads, forks and Ctrl-C. Each scenario has a process of its own, so that a hang fails."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from numpy.testing import assert_array_equal

import delone

needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs fork, pipes and signals")

PRELUDE = """
import contextlib, glob, os, signal, threading
import numpy as np
import delone

signal.signal(signal.SIGINT, signal.default_int_handler)
rng = np.random.default_rng(1)

def thread_count(name=""):
    '''0 where the system does not tell.'''
    count = 0
    for path in glob.glob("/proc/self/task/*/comm"):
        with contextlib.suppress(OSError):
            count += open(path).read().startswith(name)
    return count

at_start = thread_count()

def interrupt(call):
    '''Sends Ctrl-C from another thread, which can run only if the call releases the GIL.'''
    threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        call()
    except KeyboardInterrupt:
        return
    raise AssertionError("the call was not interrupted")
"""


def run(script, folder):
    command = [sys.executable, "-c", PRELUDE + script]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")


def test_threads_change_nothing(rng, ndim):
    points = rng.random((20_000, ndim))
    delone.set_threads(1)
    alone = delone.Delaunay(points)
    delone.set_threads(3)
    with ThreadPoolExecutor(3) as threads:
        for tri in threads.map(delone.Delaunay, [points] * 3):
            assert_array_equal(tri.simplices, alone.simplices)
        for found in threads.map(alone.nearest, [points] * 3):
            assert_array_equal(found, range(20_000))
    delone.set_threads(None)


@needs_posix
def test_everything_works_after_a_fork(tmp_path):
    script = """
import multiprocessing, pickle, warnings
warnings.simplefilter("ignore", DeprecationWarning)
points = rng.random((40_000, 2))
inherited = delone.Delaunay(points)

def everything(tri):
    delone.write("a.obj", tri)
    delone.verify(points, delone.read_mesh("a.obj").simplices)
    grown = delone.Delaunay(points, incremental=True)
    grown.add_points(points[:9] / 2)
    return [
        tri.convex_hull, tri.vertex_to_simplex, tri.vertex_neighbor_vertices, grown.convex_hull,
        tri.find_simplex(points / 2), tri.shape(alpha=0.01).kept, delone.voronoi(tri).measures,
        delone.orient2d(points, [0, 0], [1, 1]), delone.triangulate(points).min_angle,
        delone.NaturalNeighborInterpolator(tri, points)(points / 2),
        pickle.loads(pickle.dumps(tri)).neighbors,
    ]

def in_child():
    return everything(inherited)

expected = everything(delone.Delaunay(points))
assert thread_count() - thread_count("delone-") == at_start, "the global pool of rayon was used"
with multiprocessing.get_context("fork").Pool(1) as pool:
    np.testing.assert_equal(pool.apply_async(in_child).get(60), expected)
"""
    run(script, tmp_path)


@needs_posix
def test_ctrl_c_stops_a_build(tmp_path):
    script = """
import time
# Two skew lines have a quadratic number of tetrahedra: far more than the limit allows.
line = np.linspace(-1, 1, 100_000)[:, None]
lines = np.vstack([line * [1, 0, 0], line * [0, 1, 0] + [0, 0, 1]])
interrupt(lambda: delone.Delaunay(lines, kernel="exact", memory_limit=1 << 30))
while thread_count("delone-"):
    time.sleep(0.01)
assert delone.Delaunay(np.eye(3, 2)).nsimplex == 1
"""
    run(script, tmp_path)


@needs_posix
def test_ctrl_c_leaves_work_that_never_ends(tmp_path):
    script = """
delone.set_threads(1)
os.mkfifo("pipe.txt")
interrupt(lambda: delone.read("pipe.txt"))
assert delone.Delaunay(np.eye(3, 2)).nsimplex == 1
interrupt(lambda: delone.triangulate(np.eye(3, 2), size=lambda x, y: 1e-9))
"""
    run(script, tmp_path)


@needs_posix
def test_ctrl_c_loses_no_mesh_and_no_file(tmp_path):
    script = """
tri = delone.Delaunay(rng.random((50, 3)), incremental=True)
more = rng.random((1_000_000, 3))
interrupt(lambda: tri.add_points(more))
assert tri.npoints == 50
tri.verify()

# The .ele is staged, and then the .node blocks.
open("a.ele", "w").write("old")
os.mkfifo("a.node")
interrupt(lambda: delone.write("a.ele", tri))
assert (sorted(os.listdir()), open("a.ele").read()) == (["a.ele", "a.node"], "old")
"""
    run(script, tmp_path)


def test_progress_is_told_on_the_calling_thread_and_can_stop_the_work(tmp_path):
    script = """
def give_up(phase, done, total):
    assert threading.current_thread() is threading.main_thread()
    assert phase == "writing" and 0 <= done <= total
    raise TimeoutError

points = delone.generate("cube", 3_000_000)
try:
    with delone.limits(progress=give_up):
        delone.write("a.txt", points)
except TimeoutError:
    assert os.listdir() == []
else:
    raise AssertionError("no progress was told")
delone.write("a.txt", points[:9])
"""
    run(script, tmp_path)
