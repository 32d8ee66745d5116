"""Every figure and the table of the paper, at its sizes and numbers of runs. Public API only."""

import pandas as pd

from validation.paper import claims, figures
from validation.paper.data import measure
from validation.study import Study

_HEADLINE = ("p_c", "1/nu, quintic", "beta/nu", "gamma/nu, from chi", "z at p_c")


def run(study: Study) -> None:
    data = measure(study.work, study.quick)
    numbers = claims.numbers(data)
    study.save_table("numbers", numbers)
    study.save_table(
        "headline", numbers[numbers["quantity"].isin(_HEADLINE)].drop(columns=["chi2/dof", "drift"])
    )
    study.save_table("statements", claims.statements(data))
    study.save_table("boxes", claims.box_counting(data))
    study.save_table("square_slopes", claims.square_slopes(data))
    analyses = {
        "triads at 0.4625": data.triads,
        "triads at our p_c": data.free,
        "tetrads at 1/2": data.tetrads,
    }
    for name in ("fits", "relations"):
        tables = [each.tables[name].assign(analysis=label) for label, each in analyses.items()]
        study.save_table(name, pd.concat(tables))
    study.save_table("crossings", data.free.tables["crossings"])
    for label, analysis in (("triads", data.triads), ("tetrads", data.tetrads)):
        study.save_table(f"{label}_points", analysis.tables["points"])
        study.save_table(f"{label}_time_laws", analysis.tables["time_laws"])
    figures.draw_all(study, data)
