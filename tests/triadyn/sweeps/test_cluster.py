"""A real scheduler and real workers, on loopback."""

import json
import math
import socket
import subprocess
import threading
from contextlib import contextmanager

import networkx as nx
import pytest
from distributed import Client
from pandas.testing import assert_frame_equal

import triadyn
from tests.support import finish, start_python, wait_until

WORKER = """
import triadyn.version, distributed.cli.dask_worker as worker
triadyn.version.__version__ += {suffix!r}
worker.main()
"""
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def started(folder):
    """A scheduler, its address, and a function that starts a worker in a folder of its own."""
    info = folder / "scheduler.json"
    line = "-m distributed.cli.dask_scheduler --port 0 --scheduler-file"
    processes = [start_python(*line.split(), info, *LOOPBACK, **QUIET)]

    def add_worker(suffix=""):
        (home := folder / f"worker{len(processes)}").mkdir()
        options = "--no-nanny", "--nthreads=1", "--memory-limit=2GB", "--local-directory", home
        script = WORKER.format(suffix=suffix)
        processes.append(
            start_python("-c", script, address, *LOOPBACK, *options, cwd=home, **QUIET)
        )
        return processes[-1]

    try:
        wait_until(lambda: info.exists() and info.read_text().rstrip().endswith("}"))
        address = json.loads(info.read_text())["address"]
        yield processes[0], address, add_worker
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A client of a scheduler with one worker, and the function that adds another."""
    with started(tmp_path_factory.mktemp("cluster")) as (_, address, add_worker):
        add_worker()
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
            yield client, add_worker


def is_busy(client):
    return any(client.run(lambda dask_worker: len(dask_worker.active_keys)).values())


def test_workers_that_die_or_have_another_version(job, cluster):
    client, add_worker = cluster
    address, doomed = client.scheduler.address, add_worker()
    client.wait_for_workers(2, timeout=120)
    assert job.resume(runs=30, scheduler=client).computed == 120
    stored, driver = len(job.files()), job.start("--scheduler", address)
    wait_until(lambda: len(job.files()) >= stored + 6)
    doomed.kill()
    assert driver.poll() is None
    assert finish(driver)[0] == 0
    job.assert_whole()
    other = add_worker(".other")
    wait_until(lambda: len(client.nthreads()) == 2)
    with pytest.raises(ValueError, match=r"has triadyn \S+other"):
        job.resume(runs=3000, scheduler=address)
    other.kill()
    wait_until(lambda: len(client.nthreads()) == 1)


@pytest.mark.parametrize("own_client", [False, True])
def test_an_interrupted_sweep_frees_the_workers(tmp_path, cluster, monkeypatch, own_client):
    client, _ = cluster

    def interrupt(*_, **__):
        wait_until(lambda: is_busy(client))
        raise KeyboardInterrupt

    monkeypatch.setattr("triadyn.engines.dispatch.wait", interrupt)
    endless = {"size": 60, "p": 0.2, "max_time": math.inf, "out": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        triadyn.sweep(
            "complete", **endless, scheduler=client if own_client else client.scheduler.address
        )
    wait_until(lambda: not is_busy(client))


def test_graphs_functions_and_observables_of_ones_own_give_the_local_rows(tmp_path, cluster):
    locked = nx.relabel_nodes(nx.wheel_graph(6), {0: threading.Lock()})
    locked.graph["log"] = threading.Lock()
    cases = {
        "labels": {"graph": locked},
        "function": {
            "graph": lambda size, rng: nx.gnp_random_graph(size, 0.5, seed=rng),
            "size": 8,
            "observables": {"sum": lambda state: state.signs.sum()},
        },
        "ensemble": {"graph": "barabasi-albert", "size": 8, "degree": [2, 4]},
    }
    for name, case in cases.items():
        here, there = (
            triadyn.sweep(**case, p=0.7, runs=4, rng=1, out=tmp_path / name / place, **where).runs
            for place, where in (("here", {"workers": 1}), ("there", {"scheduler": cluster[0]}))
        )
        assert_frame_equal(here, there)
    options = {"p": 0.7, "scheduler": cluster[0], "out": tmp_path / "refused"}
    with pytest.raises(ValueError, match="cannot be sent"):
        triadyn.sweep(locked, observables={"one": lambda state: 1}, **options)
    with pytest.raises(TypeError, match="must return one number"):
        triadyn.sweep("complete", size=4, observables={"text": lambda state: "a"}, **options)


def test_the_memory_that_counts_is_the_workers(tmp_path, cluster, monkeypatch):
    options = {"p": 0.9, "runs": 1, "max_time": 0, "scheduler": cluster[0], "out": tmp_path}
    with pytest.raises(ValueError, match="memory limit of the worker"):
        triadyn.sweep("square", size=20_000, **options)
    monkeypatch.setattr("triadyn.common.memory.available_memory", lambda: (1, "a tiny driver"))
    with pytest.raises(ValueError, match="a tiny driver"):
        triadyn.sweep("square", size=400, **options | {"scheduler": None})
    with pytest.warns(triadyn.TriadynWarning, match="cut off"):
        assert triadyn.sweep("square", size=400, **options).computed == 1


def test_a_dying_scheduler_gives_one_line(job, tmp_path):
    with started(tmp_path) as (scheduler, address, _):
        driver = job.start("--scheduler", address)
        while "runs to make" not in driver.stderr.readline():
            assert driver.poll() is None
        scheduler.kill()
        code, _, said = finish(driver)
    [line] = [line for line in said.splitlines() if not line.startswith(("0%", "compiling"))]
    assert (code, line.split(" (")[0]) == (2, "error: the Dask cluster failed")


def test_an_unreachable_scheduler(job, monkeypatch):
    monkeypatch.setattr("triadyn.sweeps.cluster.CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:  # bound but not listening
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(ValueError, match="no Dask scheduler answers"):
            job.resume(scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert not job.folder.exists()
