"""Every long study, run at small sizes."""

import pytest

from validation.__main__ import STUDIES, main
from validation.scan.plan import PARTS

# Most of a quick study's time would go to its largest lattices, which run no code of their own.
SMALLER = {
    "paper": {
        "validation.paper.data.TRIAD_SIZES": (17, 25, 29, 33, 49, 65),
        "validation.paper.data.TETRAD_SIZES": (16, 24, 28, 32, 48, 64),
    },
    "scan": {
        "validation.scan.plan.PARTS": [
            (lattice, ps, {size: runs for size, runs in counts.items() if size < 500})
            for lattice, ps, counts in PARTS
        ]
    },
}


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.usefixtures("few_rivals")
def test_a_study_runs_in_its_quick_form(study, tmp_path, monkeypatch):
    for name, value in SMALLER.get(study, {}).items():
        monkeypatch.setattr(name, value)
    assert main([study, "--quick", "--work", str(tmp_path)]) == 0
    results = tmp_path / f"{study}-quick/results"
    assert len(list(results.glob("*.csv"))) >= 3
    assert study != "paper" or len(list(results.glob("*.png"))) == 15
