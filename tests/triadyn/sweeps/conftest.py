import pandas as pd
import pytest

import triadyn
from tests.support import start_python

# Short batches, so that a fault falls between many of them.
SCRIPT = (
    "import triadyn.cli, triadyn.sweeps.blocks as b; b.BATCH_SECONDS = 0.02; triadyn.cli.main()"
)


class Job:
    """One sweep, for real processes to work on."""

    def __init__(self, folder):
        self.folder = folder / "sweep"
        self.options = {"size": [17, 33], "p": [0.45, 0.46], "runs": 2000, "rng": 1}

    def start(self, *more, **options):
        line = "sweep triangular --size 17,33 --p 0.45,0.46 --runs 2000 --seed 1 --json --out"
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
        assert len(pd.read_parquet(self.folder / "runs")) == 8000


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)
