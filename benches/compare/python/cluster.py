"""A build on a local Dask cluster, with one thread in each worker.

cluster.py DIMENSION COUNT WORKERS    prints: seconds cells; and the bytes moved on standard error
"""

import sys
import time
from typing import Any

import dask.array
import distributed

import delone.dask


def main(dimension: int, count: int, workers: int) -> None:
    options: Any = {"n_workers": workers, "threads_per_worker": 1, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        generator: Any = dask.array.random.default_rng(1)
        points = generator.random((count, dimension), chunks=(1_000_000, -1)).persist()
        # The workers import the package before the clock starts.
        client.run(lambda: len(delone.dask.__all__))
        distributed.wait(points)
        start = time.perf_counter()
        cells = (delone.dask.delaunay(points)[:, 0] >= 0).sum().compute()
        seconds = time.perf_counter() - start
        moved = client.run(lambda dask_worker: dask_worker.transfer_outgoing_bytes_total)
        print(seconds, cells)
        print(sum(moved.values()), file=sys.stderr)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
