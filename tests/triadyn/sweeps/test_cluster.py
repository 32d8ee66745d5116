"""A real scheduler and real workers, on loopback."""

import json
import socket
import subprocess

import pytest
from distributed import Client

from tests.support import finish, start_python, wait_until

WORKER = """
import triadyn.version, triadyn.sweeps.blocks as blocks, distributed.cli.dask_worker as worker
blocks.BATCH_SECONDS = 0.02
triadyn.version.__version__ += {suffix!r}
worker.main()
"""
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and a function that starts a worker in a folder of its own."""
    info = tmp_path / "scheduler.json"
    processes = [
        start_python(
            "-m",
            "distributed.cli.dask_scheduler",
            *LOOPBACK,
            "--port",
            0,
            "--scheduler-file",
            info,
            **QUIET,
        )
    ]

    def add_worker(suffix=""):
        (home := tmp_path / f"worker{len(processes)}").mkdir()
        options = "--no-nanny", "--nthreads", 1, "--local-directory", home
        processes.append(
            start_python(
                "-c", WORKER.format(suffix=suffix), address, *LOOPBACK, *options, cwd=home, **QUIET
            )
        )
        return processes[-1]

    try:
        wait_until(lambda: info.exists() and info.read_text().rstrip().endswith("}"))
        address = json.loads(info.read_text())["address"]
        yield address, add_worker
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_workers_that_die_or_have_another_version(job, cluster):
    address, add_worker = cluster
    workers = add_worker(), add_worker()
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        assert job.resume(runs=30, scheduler=client).computed == 120
        stored, driver = len(job.files()), job.start("--scheduler", address)
        wait_until(lambda: len(job.files()) >= stored + 6)
        workers[0].kill()
        assert driver.poll() is None
        assert finish(driver)[0] == 0
        job.assert_whole()
        add_worker(".other")
        wait_until(lambda: len(client.nthreads()) == 2)
        with pytest.raises(ValueError, match=r"has triadyn \S+other"):
            job.resume(runs=3000, scheduler=address)


def test_an_unreachable_scheduler(job, monkeypatch):
    monkeypatch.setattr("triadyn.sweeps.cluster.CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:  # bound but not listening
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(ValueError, match="no Dask scheduler answers"):
            job.resume(scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert not job.folder.exists()
