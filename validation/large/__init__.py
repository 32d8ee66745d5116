"""Are the frozen states at p_c critical Ising states? `design` has the plan and the criteria."""

import pandas as pd

from refimpl.theory.ising import wall_fraction
from validation.large import conjectures, critical, design, figures, runs
from validation.large.resampled import Points, points, with_error
from validation.study import Study


def run(study: Study) -> None:
    frozen = points(runs.frozen(study.work, study.quick), chain=False, quick=study.quick)
    control = points(runs.equilibrium(study.work, study.quick), chain=True, quick=study.quick)
    for name, each in (("frozen", frozen), ("equilibrium", control)):
        study.save_table(f"{name}_points", _listed(each))
    study.save_table("approach", _approach(frozen))
    study.save_table("frozen", critical.table(frozen, "runs"))
    study.save_table("equilibrium", critical.table(control, "updates"))
    study.save_table("comparison", critical.comparison(frozen, control))
    study.save_table("threshold", pd.DataFrame(critical.threshold(frozen, control)))
    study.save_table("matches", conjectures.matches(frozen, control))
    study.save_table("quench", pd.DataFrame(conjectures.quench(frozen, control)))
    study.save_table("walls", pd.DataFrame(conjectures.walls(control)))
    study.save_table("levels", conjectures.levels(control))
    study.save_figure("curve", figures.curve(frozen))
    study.save_figure("comparison", figures.comparison(frozen, control))


def _listed(found: Points) -> pd.DataFrame:
    rows = []
    for (size, p), point in found.items():
        rows.append(row := {"size": size, "p": f"{p:.9g}", "states": point.states})
        for name in ("share", "twisted", "p_inf", "binder"):
            estimate = with_error(getattr(point, name))
            row |= {name: estimate.value, f"{name}_error": estimate.error}
    return pd.DataFrame(rows)


def _approach(frozen: Points) -> pd.DataFrame:
    """The frozen negative share less the Ising model's, on either side of p_c."""
    ps, sizes = design.APPROACH
    return pd.DataFrame(
        {"p": p}
        | {
            f"L = {size}, {frozen[size, p].states} runs": with_error(
                frozen[size, p].share - wall_fraction(p)
            )
            for size in sizes
        }
        for p in ps
    )
