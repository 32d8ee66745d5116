"""Test whether the paper's threshold and exponents hold on larger lattices, up to L = 1025.

`plan` scans p through the threshold of the triangular lattice, and up to 1/2 on the square one.
`drift` follows the Binder crossings and the effective exponents as the sizes grow. `indicators`
asks whether other quantities change at the same p as the clusters do, and `square` whether the
square lattice is critical at all.

It writes these files, which README.md in this folder discusses:

- binder_changes.csv: whether the Binder cumulant rises with the size, at several values of p;
- crossings.csv, exponents.csv and drift.png: the threshold and the exponents, by size;
- indicators.csv and indicators.png: the p at which each quantity marks a transition, by size;
- square_at_half.csv, square_onset.csv and square.png: the largest cluster on the square lattice;
- questions.csv: each hypothesis as a difference that would be zero if it held;
- *_points.csv, all_crossings.csv, fits.csv, relations.csv and time_laws.csv: the tables of the
  analyses over all sizes.
"""

import pandas as pd

import triadyn
from triadyn import Estimate
from validation.scan import drift, figures, indicators, square
from validation.scan.plan import run_sweeps
from validation.study import Study
from validation.uncertainty import deviation


def run(study: Study) -> None:
    """Run the study and save its results."""
    sweeps = run_sweeps(study.work, study.quick)
    triangular = triadyn.analyse(sweeps["triangular"], at="crossing", wrapping=False)
    squares = triadyn.analyse(sweeps["square"], at=0.5, wrapping=False)
    at_half = square.at_half(sweeps["square"].runs)
    study.save_table("triangular_points", triangular.tables["points"])
    study.save_table("square_points", squares.tables["points"])
    study.save_table("square_at_half", at_half)
    if study.quick:  # the cumulants of such small lattices do not cross in this narrow range of p
        return

    study.save_table("all_crossings", triangular.tables["crossings"])
    for name in ("fits", "relations", "time_laws"):
        study.save_table(name, triangular.tables[name])
    windows = drift.analyse_windows(sweeps["triangular"])
    study.save_table("exponents", drift.exponent_table(windows))
    study.save_table("binder_changes", drift.binder_changes(triangular.tables["points"]))
    study.save_table("crossings", drift.doubling_crossings(triangular))
    study.save_table("square_onset", square.onset(squares))
    transitions = indicators.transition_points(sweeps["triangular"].runs)
    study.save_table("indicators", indicators.table(transitions))
    differences = (
        drift.differences(triangular, windows)
        | indicators.differences(transitions)
        | square.differences(at_half)
    )
    study.save_table("questions", _difference_table(differences))
    study.save_figure("drift", figures.drift(triangular, windows))
    study.save_figure("indicators", figures.indicators(triangular, sweeps["triangular"].runs))
    study.save_figure("square", figures.square(squares, at_half))


def _difference_table(differences: dict[str, Estimate]) -> pd.DataFrame:
    """Tabulate each difference, with its distance from zero in standard errors."""
    rows = [
        (label, measured, round(deviation(measured, Estimate(0, 0)), 1))
        for label, measured in differences.items()
    ]
    return pd.DataFrame(rows, columns=["difference", "measured", "errors"])
