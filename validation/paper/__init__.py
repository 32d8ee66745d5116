"""Test whether the paper's figures and numbers can be reproduced, at its own sizes.

`data` repeats the paper's sweeps of triads on the triangular lattice and of tetrads (4-cycles) on
the square one, and analyses them. `claims` compares the outcome with each published claim, and
`figures` redraws the fifteen figures. The study uses only triadyn's public API, so it also shows
that a user could do the same.

It writes these files, which README.md in this folder discusses:

- numbers.csv: each published number beside ours, with a verdict;
- statements.csv: the same for the claims that are not numbers;
- boxes.csv: what the paper's box counting measures;
- square_slopes.csv: the local beta/nu of the square lattice;
- fits.csv, relations.csv, crossings.csv, *_points.csv and *_time_laws.csv: the analyses' tables;
- 01_moves.png to 15_square_time.png: the figures, under the paper's numbers.
"""

import pandas as pd

from validation.paper import claims, figures
from validation.paper.data import measure
from validation.study import Study


def run(study: Study) -> None:
    """Run the study and save its results."""
    data = measure(study.work, study.quick)
    numbers = claims.numbers(data)
    study.save_table("numbers", numbers)
    study.save_table("statements", claims.statements(data))
    study.save_table("boxes", claims.box_counting(data))
    study.save_table("square_slopes", claims.square_slopes(data))

    analyses = {
        "triads at 0.4625": data.triads,
        "triads at our p_c": data.triads_at_our_p_c,
        "tetrads at 1/2": data.tetrads,
    }
    for name in ("fits", "relations"):
        tables = [each.tables[name].assign(analysis=label) for label, each in analyses.items()]
        study.save_table(name, pd.concat(tables))
    study.save_table("crossings", data.triads_at_our_p_c.tables["crossings"])
    for label, analysis in (("triads", data.triads), ("tetrads", data.tetrads)):
        study.save_table(f"{label}_points", analysis.tables["points"])
        study.save_table(f"{label}_time_laws", analysis.tables["time_laws"])
    figures.draw_all(study, data)
