import pytest

from validation.synthetic import synthetic_runs


@pytest.fixture(scope="session")
def runs():
    return synthetic_runs(seed=1, runs=2000)


@pytest.fixture(scope="session")
def few():
    """Enough for a crossing, at three sizes."""
    return synthetic_runs(seed=1, runs=300).query("size < 128")
