import pandas as pd
import pytest

import triadyn
from tests.support import start_python

# Many small batches with pauses between them, so that a fault falls in the middle.
SCRIPT = """
import time, triadyn.cli, triadyn.engines.dispatch as dispatch, triadyn.sweeps.store as store
dispatch.MAX_BATCH_RUNS, add = 25, store.add
store.add = lambda *batch: (add(*batch), time.sleep(0.03))
triadyn.cli.main()
"""


class Job:
    """One sweep, for real processes to work on."""

    def __init__(self, folder):
        self.folder = folder / "sweep"
        self.options = {"size": [5, 9], "p": [0.45, 0.46], "runs": 300, "rng": 1}

    def start(self, *more, **options):
        line = "sweep triangular --size 5,9 --p 0.45,0.46 --runs 300 --seed 1 --json --out"
        return start_python("-c", SCRIPT, *line.split(), self.folder, *more, **options)

    def files(self):
        return sorted((self.folder / "runs").glob("*.parquet"))

    def resume(self, **options):
        return triadyn.sweep("triangular", out=self.folder, **self.options | options)

    def assert_whole(self):
        clean = triadyn.sweep("triangular", out=self.folder.parent / "clean", **self.options)
        stored = triadyn.open_sweep(self.folder)
        for table in ("runs", "clusters", "masses"):
            pd.testing.assert_frame_equal(getattr(stored, table), getattr(clean, table))
        assert len(pd.read_parquet(self.folder / "runs")) == 1200


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)
