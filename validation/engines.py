"""The comparisons of `triadyn check` at high statistics, and what they can and cannot catch."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import triadyn
from triadyn.crosscheck.report import FALSE_ALARM, MIN_ROWS
from triadyn.crosscheck.statistics.compare import Values, compare
from triadyn.crosscheck.statistics.distributions import (
    OBSERVABLES,
    Distributions,
    exact_distributions,
    sampled_distributions,
)
from triadyn.model.description import make_model
from validation import baseline
from validation.study import Study
from validation.wrong_models import FAULTS, wrong_runs

# A triangle, each of whose links lies in two more: the constrained rule jams in one run of six.
JAMMING = nx.cycle_graph(3)
JAMMING.add_edges_from((end % 3, 3 + tip) for tip in range(6) for end in (tip // 2, tip // 2 + 1))


def weak_balance(signs: list[int]) -> list[float]:
    return [(0.4 if sign < 0 else 0.3) * (signs.count(-1) == 1) for sign in signs]


_BATH = {"rule": "heat-bath", "temperature": 2, "max_time": 3}
CASES: dict[str, dict[str, Any]] = {
    "K4": {"graph": "complete", "size": 4, "p": 0.3},
    "K5": {"graph": "complete", "size": 5, "p": 0.6},
    "K5, k = 4": {"graph": "complete", "size": 5, "k": 4, "p": 0.3},
    "octahedron": {"graph": nx.octahedral_graph(), "p": 0.6},
    "square 3": {"graph": "square", "size": 3, "p": 0.6},
    "Petersen, k = 5": {"graph": nx.petersen_graph(), "k": 5, "p": 0.3},
    "triangular 5": {"graph": "triangular", "size": 5, "p": 0.4625},
    "triangular 5, keep 0.9": {"graph": "triangular", "size": 5, "p": 0.4625, "keep": 0.9},
    "K10, keep 0.5": {"graph": "complete", "size": 10, "p": 0.6, "keep": 0.5},
    "K12, cut at time 2": {"graph": "complete", "size": 12, "p": 0.2, "max_time": 2},
    "triangular 3, open": {"graph": "triangular", "size": 3, "boundary": "open", "p": 0.4},
    "triangular 4, periodic": {"graph": "triangular", "size": 4, "boundary": "periodic", "p": 0.4},
    "honeycomb 3": {"graph": "honeycomb", "size": 3, "p": 0.4},
    "cubic 3, cut at time 1": {"graph": "cubic", "size": 3, "p": 0.4, "max_time": 1},
    "Erdos-Renyi, 10 nodes": {"graph": "erdos-renyi", "size": 10, "degree": 4, "p": 0.6},
    "K5, constrained": {"graph": "complete", "size": 5, "rule": "constrained"},
    "a graph that jams, constrained": {"graph": JAMMING, "rule": "constrained"},
    "K5, heat bath, to time 3": {"graph": "complete", "size": 5, **_BATH},
    "square 3, heat bath, to time 3": {"graph": "square", "size": 3, **_BATH},
    "K5, weak balance": {"graph": "complete", "size": 5, "rule": weak_balance},
}


def run(study: Study) -> None:
    _agreement(study)
    _lattices(study)
    _power(study)


def _agreement(study: Study) -> None:
    runs, reference_runs = (300, 50) if study.quick else (200_000, 10_000)
    tables, rows = [], []
    for seed, name in enumerate(list(CASES)[:: 5 if study.quick else 1]):
        found = triadyn.check(**CASES[name], runs=runs, reference_runs=reference_runs, rng=seed)
        tables.append(table := found.comparisons.assign(case=name))
        rows.append(
            {
                "case": name,
                "p": CASES[name].get("p"),
                "compared": ", ".join(sorted({*table["subject"], *table["against"]})),
                "comparisons": len(table),
                "largest effect (SD)": table["effect"].abs().max(),
                "corrected p-value": found.p_value,
                "verdict": "agree" if found.agree else "DISAGREE",
            }
        )
    study.save_table("comparisons", pd.concat(tables))
    study.save_table("agreement", pd.DataFrame(rows))


def _lattices(study: Study) -> None:
    plan = [(known, known.runs, "fast") for known in baseline.KNOWN]
    plan = (
        [(baseline.KNOWN[0], 500, "fast")]
        if study.quick
        else [*plan, (plan[0][0], 60, "reference")]
    )
    rows = [
        {"lattice": known.lattice, "L": known.size, "p": known.p, "engine": engine, "runs": runs}
        | {
            name: round(z, 1) + 0.0
            for name, z in baseline.deviations(known, runs, engine=engine, rng=1).items()
        }
        for known, runs, engine in plan
    ]
    study.save_table("lattices", pd.DataFrame(rows))


def _power(study: Study) -> None:
    pool, trials = (2000, 10) if study.quick else (200_000, 100)
    rng = np.random.default_rng(1)
    octahedron, lattice = nx.octahedral_graph(), triadyn.triangular(7)
    exact = exact_distributions(make_model(octahedron, p=0.6), np.inf)
    assert exact
    sampled = sampled_distributions(
        triadyn.simulate(lattice, p=0.4625, runs=pool // 10, rng=1).runs
    )
    needed: dict[str, list[object]] = {"wrong model": list(FAULTS[1:])}
    alarms = []
    for name, graph, p, laws in (
        ("octahedron, p = 0.6", octahedron, 0.6, exact),
        ("triangular 7, p = 0.4625", lattice, 0.4625, sampled),
    ):
        right, *wrong = (
            wrong_runs(graph, p, fault, pool, seed) for seed, fault in enumerate(FAULTS)
        )
        needed[name] = [_rows_needed(runs, laws, trials, rng) for runs in wrong]
        for rows in (MIN_ROWS, 1000):
            p_values = np.array([_p_value(right, rows, laws, rng) for _ in range(20 * trials)])
            rates = {
                f"share below {level}": np.mean(p_values < level) for level in (0.05, 0.01, 0.001)
            }
            alarms.append({"case": name, "rows": rows, "tables": len(p_values)} | rates)
    study.save_table("power", pd.DataFrame(needed))
    study.save_table("false_alarms", pd.DataFrame(alarms))


def _rows_needed(
    pool: pd.DataFrame, laws: Distributions, trials: int, rng: np.random.Generator
) -> str:
    """The first of 50, 100, 200, ... rows at which nine tables in ten are rejected."""
    rows = MIN_ROWS
    while rows <= len(pool) // 10:
        if np.mean([_p_value(pool, rows, laws, rng) < FALSE_ALARM for _ in range(trials)]) >= 0.9:
            return str(rows)
        rows *= 2
    return f"over {rows // 2}"


def _p_value(pool: pd.DataFrame, rows: int, laws: Distributions, rng: np.random.Generator) -> float:
    """Of a table drawn from the pool, corrected for its three columns."""
    table = pool.iloc[rng.choice(len(pool), rows, replace=False)]
    outcomes = (compare(Values.exactly(table[name]), laws[name]) for name in OBSERVABLES)
    return len(OBSERVABLES) * min(outcome.p_value for outcome in outcomes)
