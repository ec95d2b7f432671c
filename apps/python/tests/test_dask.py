"""Builds on Dask against single ones."""

import os
import signal
import time

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin

import delone
import delone._graph
import delone.dask


def as_set(simplices):
    rows = np.sort(np.asarray(simplices, np.int64), axis=1)
    return rows[np.lexsort(rows.T)]


@pytest.fixture(autouse=True)
def in_turn():
    with dask.config.set(scheduler="synchronous"):
        yield


KINDS = ["square", "clusters", "circle", "grid", "tilted-grid", "cube", "sphere", "tilted-lattice"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_cells_and_the_measures_are_those_of_one_build(kind):
    points = delone.generate(kind, 6000)
    chunked = da.from_array(points, chunks=(1700, 1))
    found = delone.dask.delaunay(chunked, tile_points=1100)
    assert found.dtype == np.int64
    assert np.array_equal(as_set(found.compute()), as_set(delone.Delaunay(points).simplices))
    measures = delone.dask.voronoi_measures(chunked, tile_points=1100)
    assert measures.chunks == chunked.chunks[:1]
    np.testing.assert_allclose(measures, delone.voronoi(points).measures, rtol=1e-9, atol=1e-15)


@pytest.mark.parametrize("ndim", [2, 3])
def test_duplicates_and_weights_in_stages_and_unknown_chunks(ndim, monkeypatch):
    monkeypatch.setattr(delone._graph, "FAN", 3)
    random = np.random.default_rng(1)
    points, weights = (
        random.integers(0, [60, 60, 4], (5000, 3)),
        random.integers(0, 9, 5000) ** 2 / 8,
    )
    known, lazy = da.from_array(points, chunks=(450, 3)), da.from_array(weights, chunks=450)
    is_kept = da.ones(5000, dtype=bool, chunks=450)
    options = {"weights": lazy[is_kept], "ndim": ndim}
    expected = delone.Delaunay(points[:, :ndim], weights=weights)
    found = delone.dask.delaunay(known[is_kept], **options).compute()
    assert np.array_equal(as_set(found), as_set(expected.simplices))
    box = [[5] * ndim, [50] * ndim] if ndim == 2 else [[5, 5, 0], [50, 50, 3]]
    measures = delone.dask.voronoi_measures(known[is_kept], bounds=box, **options).compute()
    np.testing.assert_allclose(measures, delone.voronoi(expected, bounds=box).measures, atol=1e-9)


def test_files_give_the_cells_and_the_grid_of_one_build(monkeypatch):
    monkeypatch.setattr(delone.dask, "_BLOCK", 64)
    ground = delone.read("data/tiles", classes=[2]).points
    found = delone.dask.delaunay("data/tiles", ndim=2, classes=[2]).compute()
    assert np.array_equal(as_set(found), as_set(delone.Delaunay(ground[:, :2]).simplices))
    # A coarse grid travels as pixels, and a fine one as triangles.
    for cell, bounds in [(20, None), (4, [512_100, 5_265_100, 512_900, 5_265_700])]:
        grid = delone.dask.raster("data/tiles", cell, classes=[2], bounds=bounds)
        expected = delone.raster(ground, cell, bounds=bounds)
        assert grid.transform == expected.transform
        np.testing.assert_array_equal(grid.heights, expected.heights)


def test_nothing_runs_before_it_is_asked_for_and_faults_are_named():
    points = np.random.default_rng(1).random((3000, 3))
    points[2345, 1] = np.nan
    broken = da.from_array(points, chunks=1000)
    for lazy in [
        delone.dask.delaunay(broken),
        delone.dask.raster(broken, 0.1, bounds=[0, 0, 1, 1]).heights,
    ]:
        with pytest.raises(ValueError, match="point 2345"):
            lazy.compute()
    with pytest.raises(ValueError, match="on one line"):
        delone.dask.voronoi_measures(da.arange(20.0).reshape(10, 2)).compute()
    with pytest.raises(ValueError, match="ndim"):
        delone.dask.delaunay("data/tiles")


def test_no_task_gets_much_more_than_a_tile_even_where_all_is_border(monkeypatch):
    sizes, receive = [], delone._graph._receive

    def noting(parts):
        sizes.append(len(words := receive(parts)) // 4)
        return words

    monkeypatch.setattr(delone._graph, "_receive", noting)
    delone.dask.delaunay(
        da.from_array(delone.generate("sphere", 60_000)), tile_points=4000
    ).compute()
    assert sum(sizes) > 120_000
    assert max(sizes) < 8000


class Killer(SchedulerPlugin):
    """Ends a worker of this test's cluster once it holds a built tile."""

    def __init__(self, processes):
        self.processes, self.killed = processes, []

    def transition(self, key, start, finish, *_, worker=None, **__):
        if finish == "memory" and key[0].startswith("tile-") and not self.killed:
            self.killed.append(worker)
            os.kill(self.processes[worker], signal.SIGKILL)


def test_the_result_survives_the_loss_of_a_worker(tmp_path):
    points = delone.generate("cube", 40_000)
    options = {"dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        LocalCluster(host="127.0.0.1", n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        killer = Killer(before := client.run(os.getpid))
        cluster.scheduler.add_plugin(killer)
        lazy = delone.dask.delaunay(da.from_array(points, chunks=(5000, 3)), tile_points=5000)
        found = client.compute(lazy).result(timeout=120)
        for _ in range(600):
            if killer.killed[0] not in cluster.scheduler.workers:
                break
            time.sleep(0.1)
        assert killer.killed[0] in before
        assert killer.killed[0] not in cluster.scheduler.workers
    assert np.array_equal(as_set(found), as_set(delone.Delaunay(points).simplices))
