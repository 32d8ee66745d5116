import gc
import json
import os

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.database import DirectoryBasedExampleDatabase

from triadyn.cli import execute
from triadyn.common.progress import COMPILING

os.environ["MPLBACKEND"] = "agg"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # in the workers, which already fill the cores
gc.set_threshold(100_000, 5, 5)  # full collections over numba's objects are slow
COMPILING.disabled = True  # or stderr would depend on which test happens to need a kernel first
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
# tests/explore.py uses this profile. It saves a failing example, and tries that first next time.
settings.register_profile(
    "explore",
    settings.get_profile("seeded"),
    derandomize=False,
    max_examples=300,
    database=DirectoryBasedExampleDatabase(".hypothesis/examples"),
    print_blob=True,
)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in a scratch folder. Gives the exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        code = execute(line.split())
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in line and out else out, err

    return run


@pytest.fixture
def few_rivals(monkeypatch):
    """Make `check` try only the rivals that decide its verdict, as it does where runs are long."""
    monkeypatch.setattr("triadyn.crosscheck.tables.rivals._MAX_WORK_FOR_RANGE", 0)
    monkeypatch.setattr("triadyn.crosscheck.tables.rivals._MAX_WORK_FOR_SLIGHT", 0)
