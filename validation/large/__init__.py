"""Test whether the frozen states at the Ising critical point are critical Ising states.

On the triangular lattice the local rule maps to an Ising model, whose domain walls are the negative
links (see `refimpl.theory.ising`). Here p_c means that model's critical point. The study compares
frozen states up to L = 2049 with a control: the same Ising model in equilibrium, on the same torus.

`design` has the plan and the criteria, and `verdicts` applies the criteria. `runs` makes the
states, with the sampler in `equilibrium` for the control, and `resampled` reduces them to averages
with errors. `critical` answers the plan's first two questions, and `conjectures` the other two.

The study writes these files, which README.md in this folder discusses:

- frozen_points.csv and equilibrium_points.csv: the means at every size and p;
- approach.csv and curve.png: the frozen negative fraction beside that of the Ising model;
- frozen.csv, equilibrium.csv, comparison.csv and comparison.png: both kinds of state at p_c;
- threshold.csv and levels.csv: whether the clusters stop percolating at p_c;
- matches.csv and quench.csv: whether a frozen state resembles equilibrium at a smaller p;
- walls.csv: the exponents with which domain walls percolate in equilibrium.
"""

import pandas as pd

from refimpl.theory.ising import wall_fraction
from validation.large import conjectures, critical, design, figures, runs
from validation.large.resampled import Points, resample
from validation.study import Study
from validation.uncertainty import with_error


def run(study: Study) -> None:
    """Run the study and save its results."""
    work, quick = study.work, study.quick
    frozen = resample(runs.frozen(work, quick), correlated=False, quick=quick)
    control = resample(runs.equilibrium(work, quick), correlated=True, quick=quick)
    study.save_table("frozen_points", _all_points(frozen))
    study.save_table("equilibrium_points", _all_points(control))
    study.save_table("approach", _approach(frozen))
    study.save_table("frozen", critical.table(frozen, count_column="runs"))
    study.save_table("equilibrium", critical.table(control, count_column="updates"))
    study.save_table("comparison", critical.comparison(frozen, control))
    study.save_table("threshold", pd.DataFrame(critical.threshold(frozen, control)))
    study.save_table("matches", conjectures.matches(frozen, control))
    study.save_table("quench", pd.DataFrame(conjectures.quench(frozen, control)))
    study.save_table("walls", pd.DataFrame(conjectures.walls(control)))
    study.save_table("levels", conjectures.levels(control))
    study.save_figure("curve", figures.curve(frozen))
    study.save_figure("comparison", figures.comparison(frozen, control))


def _all_points(points: Points) -> pd.DataFrame:
    """Tabulate the means and their errors, with one row for each size and p."""
    rows = []
    for (size, p), point in points.items():
        row = {"size": size, "p": f"{p:.9g}", "states": point.states}
        for name in ("negative_fraction", "twisted", "p_inf", "binder"):
            estimate = with_error(getattr(point, name))
            row |= {name: estimate.value, f"{name}_error": estimate.error}
        rows.append(row)
    return pd.DataFrame(rows)


def _approach(frozen: Points) -> pd.DataFrame:
    """Tabulate the frozen negative fraction minus the Ising model's, on either side of p_c."""
    ps, sizes = design.APPROACH
    rows = []
    for p in ps:
        row: dict[str, object] = {"p": p}
        for size in sizes:
            point = frozen[size, p]
            excess = point.negative_fraction - wall_fraction(p)
            row[f"L = {size}, {point.states} runs"] = with_error(excess)
        rows.append(row)
    return pd.DataFrame(rows)
