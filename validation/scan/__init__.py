"""The paper's question at sizes up to 1025: do its numbers hold as the lattice grows?"""

import pandas as pd

import triadyn
from validation.scan import drift, figures, square
from validation.scan import indicators as gauges
from validation.scan.plan import run_sweeps
from validation.study import Study


def run(study: Study) -> None:
    sweeps = run_sweeps(study.work, study.quick)
    triangular, squares = sweeps["triangular"], triadyn.analyse(sweeps["square"], at=0.5)
    overall = triadyn.analyse(triangular)
    for name, analysis in (("triangular", overall), ("square", squares)):
        study.save_table(f"{name}_points", analysis.tables["points"])
    study.save_table("square_at_half", at_half := square.at_half(sweeps["square"].runs))
    if study.quick:  # its lattices are too small to cross in this narrow range of p
        return
    study.save_table("all_crossings", overall.tables["crossings"])
    for name in ("fits", "relations", "time_laws"):
        study.save_table(name, overall.tables[name])
    windows = drift.by_window(triangular)
    study.save_table("exponents", drift.exponent_table(windows))
    study.save_table("crossings", drift.doubling_crossings(overall))
    study.save_table("square_onset", square.onset(squares))
    marks, gaps = gauges.compare(triangular.runs)
    study.save_table("indicators", marks)
    questions = [*drift.questions(overall, windows), *gaps, square.question(sweeps["square"].runs)]
    study.save_table("questions", pd.DataFrame([question.row() for question in questions]))
    study.save_figure("drift", figures.drift(overall, windows))
    study.save_figure("indicators", figures.gauges(overall, triangular.runs))
    study.save_figure("square", figures.square(squares, at_half))
