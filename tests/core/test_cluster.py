"""Solves on a Dask cluster, with real worker processes on loopback."""

import os
import signal
import sys

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

from popsmith.core.cluster import _Parcel, _received
from popsmith.core.errors import PopsmithError
from popsmith.core.parallel import Workers
from support.host import DbtFailed, Host
from support.town import HOUSEHOLDS, csv, settings


@pytest.mark.slow
def test_a_cluster_gives_the_same_rows_though_a_worker_is_killed(tmp_path):
    rng = np.random.default_rng(1)
    zones = pd.DataFrame(rng.integers(0, 30, (40, 3)), columns=["one", "two", "more"])
    files = {
        "households": HOUSEHOLDS,
        "zones": csv(zones.assign(zone=range(40), total=zones.sum(axis=1) + 1)),
    }
    killed = tmp_path / "killed"

    class DieOnce(WorkerPlugin):
        """The first worker to start a third solve is killed in it."""

        started = 0

        def transition(self, key, start, finish, **details):
            self.started += finish == "executing" and "solve_zones" in key
            if self.started == 3 and not killed.exists():
                killed.touch()
                os.kill(os.getpid(), signal.SIGKILL)

    local, remote = Host(tmp_path / "local"), Host(tmp_path / "remote")
    wanted = settings(validate=["size"], replicates=10)
    local.build(wanted, **files)
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:
        client.register_plugin(DieOnce())
        remote.output["plugins"][0]["config"]["dask_scheduler"] = cluster.scheduler_address
        remote.build(wanted, **files)
        assert killed.exists()
        marts = ["reweighted_households", "reweighted_weights", "fit_cells", "validation"]
        for mart in (*marts, "reweighted_replicates"):
            rows = f"select own::varchar from {mart} as own order by all"
            assert remote.query(rows).equals(local.query(rows))

        with pytest.raises(DbtFailed, match="has not converged"):
            remote.build(
                settings(method="raking", max_iterations=2, validate=["size"], replicates=10)
            )


def test_a_scheduler_without_workers_is_an_error_after_the_wait():
    options = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster:
        workers = Workers(dask_scheduler=cluster.scheduler_address, dask_wait_seconds=0.1)
        with pytest.raises(PopsmithError, match="no workers for 0.1 s.*dask_wait_seconds"):
            workers.distribute(max, 1, [2, 3], "Comparing")


def test_a_cluster_that_cannot_serve_is_explained(monkeypatch):
    # No such protocol exists, so nothing is dialled.
    workers = Workers(dask_scheduler="nonsense://scheduler")
    with pytest.raises(PopsmithError, match="nonsense://scheduler cannot be reached"):
        workers.distribute(max, 1, [2], "Comparing")
    with pytest.raises(PopsmithError, match="but dbt has 0.0.1"):
        _received(_Parcel(1), "0.0.1")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(PopsmithError, match="needs Dask"):
        workers.distribute(max, 1, [2], "Comparing")
