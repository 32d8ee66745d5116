import pytest

import triadyn


@pytest.fixture(scope="session")
def checked():
    """Check a file from one of validation's independent programs, at the false-alarm rate 0.001."""

    def check(program, kind, size, change=lambda file: file, **options):
        arguments = program.arguments(kind, size, seed=1)
        name = next(name for name in ("against", "curve", "log") if name in arguments)
        arguments[name] = change(arguments[name])
        return triadyn.check(**arguments | options, rng=2, workers=1, progress=False)

    return check


@pytest.fixture
def few_causes(monkeypatch):
    """Make `check` try only the cheap causes of a disagreement, as it does where runs are long."""
    monkeypatch.setattr("triadyn.crosscheck.tables.diagnosis._MAX_WORK_FOR_ALL", 0)
    monkeypatch.setattr("triadyn.crosscheck.tables.diagnosis._MAX_WORK_TO_FIT", 0)
