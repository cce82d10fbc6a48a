"""A Dask cluster for the tests, which listens on the loopback address alone."""

from contextlib import contextmanager


@contextmanager
def two_workers(folder):
    import dask
    from distributed import Client, LocalCluster

    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with (
        # By default, Dask tries for 30 s to fetch an answer from a dead worker.
        dask.config.set({"distributed.comm.timeouts.connect": "3s"}),
        LocalCluster(
            n_workers=2, threads_per_worker=1, local_directory=folder, **loopback
        ) as cluster,
        Client(cluster) as client,
    ):
        yield cluster, client
