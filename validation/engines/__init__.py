"""Test whether the fast kernels, the reference and the exact Markov chain agree.

The study makes the comparisons of `triadyn.check` with many more runs than the tests can afford,
and compares the lattices with an independent C program. It then measures the power of the
comparison, on the wrong models of `validation.wrong_models`, and its rate of false alarms.

It writes these files, which README.md in this folder discusses:

- agreement.csv: the verdict for each case; comparisons.csv has every comparison behind it;
- lattices.csv: our deviation from the values in `validation.baseline`, in standard errors;
- power.csv: how many runs of each wrong model are needed to reject it;
- false_alarms.csv: how often runs of the right model get a small p-value.
"""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import triadyn
from refimpl.arrays import Array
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
from validation.wrong_models import FAULTS, NO_FAULT, wrong_runs

# A triangle, each of whose links lies in two more triangles with a tip of their own. On this graph
# the constrained rule jams in one run of six.
JAMMING = nx.cycle_graph(3)
JAMMING.add_edges_from((end % 3, 3 + tip) for tip in range(6) for end in (tip // 2, tip // 2 + 1))


def weak_balance(signs: list[int]) -> list[float]:
    """Return the probability of flipping each link of a triad, as an example of a user's rule.

    It follows Davis's weak balance, in which only a triad with exactly one negative link is
    unstable, so three mutual enemies are left alone.
    """
    if signs.count(-1) != 1:
        return [0.0] * len(signs)
    return [0.4 if sign < 0 else 0.3 for sign in signs]


_HEAT_BATH = {"rule": "heat-bath", "temperature": 2, "max_time": 3}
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
    "K5, heat bath, to time 3": {"graph": "complete", "size": 5, **_HEAT_BATH},
    "square 3, heat bath, to time 3": {"graph": "square", "size": 3, **_HEAT_BATH},
    "K5, weak balance": {"graph": "complete", "size": 5, "rule": weak_balance},
}

_POWER = 0.9  # a wrong model counts as caught once this fraction of its tables is rejected
_FALSE_ALARM_TRIALS_FACTOR = 20  # false alarms are rare, so counting them takes more trials


def run(study: Study) -> None:
    """Run the study and save its results."""
    smallest = baseline.KNOWN[0]
    if study.quick:
        _agreement(study, list(CASES)[::5], runs=300, reference_runs=50)
        _lattices(study, [(smallest, 500, "fast")])
        _power(study, pool_size=2000, trials=10)
    else:
        _agreement(study, list(CASES), runs=200_000, reference_runs=10_000)
        fast = [(known, known.runs, "fast") for known in baseline.KNOWN]
        _lattices(study, [*fast, (smallest, 60, "reference")])
        _power(study, pool_size=200_000, trials=100)


def _agreement(study: Study, names: list[str], runs: int, reference_runs: int) -> None:
    """Compare all the engines that can simulate each of the named cases."""
    tables, rows = [], []
    for seed, name in enumerate(names):
        check = triadyn.check(**CASES[name], runs=runs, reference_runs=reference_runs, rng=seed)
        table = check.comparisons.assign(case=name)
        tables.append(table)
        rows.append(
            {
                "case": name,
                "p": CASES[name].get("p"),
                "compared": ", ".join(sorted({*table["subject"], *table["against"]})),
                "comparisons": len(table),
                "largest effect (SD)": table["effect"].abs().max(),
                "corrected p-value": check.p_value,
                "verdict": "agree" if check.agree else "DISAGREE",
            }
        )
    study.save_table("comparisons", pd.concat(tables))
    study.save_table("agreement", pd.DataFrame(rows))


def _lattices(study: Study, cases: list[tuple[baseline.Known, int, str]]) -> None:
    """Compare with the C program. Each case has its values, our number of runs, and our engine."""
    rows = []
    for known, runs, engine in cases:
        row = {"lattice": known.lattice, "L": known.size, "p": known.p}
        row |= {"engine": engine, "runs": runs}
        for name, deviation in baseline.deviations(known, runs, engine=engine, rng=1).items():
            row[name] = round(deviation, 1) + 0.0  # adding zero turns -0.0 into 0.0
        rows.append(row)
    study.save_table("lattices", pd.DataFrame(rows))


def _power(study: Study, pool_size: int, trials: int) -> None:
    """Measure how well the comparison tells wrong models from the right one, on two graphs.

    Each model makes one large pool of runs, and each trial tests a table drawn from that pool. The
    octahedron is compared with its exact distributions, and the lattice with our own runs.
    """
    rng = np.random.default_rng(1)
    octahedron, lattice = nx.octahedral_graph(), triadyn.triangular(7)
    exact = exact_distributions(make_model(octahedron, p=0.6), np.inf)
    assert exact
    our_runs = triadyn.simulate(lattice, p=0.4625, runs=pool_size // 10, rng=1).runs
    power = {"wrong model": [fault for fault in FAULTS if fault != NO_FAULT]}
    alarms = []
    for name, graph, p, expected in (
        ("octahedron, p = 0.6", octahedron, 0.6, exact),
        ("triangular 7, p = 0.4625", lattice, 0.4625, sampled_distributions(our_runs)),
    ):
        pools = {
            fault: wrong_runs(graph, p, fault, pool_size, seed) for seed, fault in enumerate(FAULTS)
        }
        correct = pools.pop(NO_FAULT)
        power[name] = [_rows_needed(pool, expected, trials, rng) for pool in pools.values()]
        for rows in (MIN_ROWS, 1000):
            p_values = _p_values(correct, rows, expected, _FALSE_ALARM_TRIALS_FACTOR * trials, rng)
            rates = {
                f"fraction below {level}": np.mean(p_values < level)
                for level in (0.05, 0.01, 0.001)
            }
            alarms.append({"case": name, "rows": rows, "tables": len(p_values)} | rates)
    study.save_table("power", pd.DataFrame(power))
    study.save_table("false_alarms", pd.DataFrame(alarms))


def _rows_needed(
    pool: pd.DataFrame, expected: Distributions, trials: int, rng: np.random.Generator
) -> str:
    """Double the rows of a table until the model is caught, up to a tenth of the pool."""
    rows = MIN_ROWS
    while rows <= len(pool) // 10:
        if np.mean(_p_values(pool, rows, expected, trials, rng) < FALSE_ALARM) >= _POWER:
            return str(rows)
        rows *= 2
    return f"over {rows // 2}"


def _p_values(
    pool: pd.DataFrame, rows: int, expected: Distributions, trials: int, rng: np.random.Generator
) -> Array:
    """Test tables drawn from the pool. Each p-value has Bonferroni's correction for the columns."""
    p_values = []
    for _ in range(trials):
        table = pool.iloc[rng.choice(len(pool), rows, replace=False)]
        outcomes = [compare(Values.exactly(table[name]), expected[name]) for name in OBSERVABLES]
        p_values.append(len(OBSERVABLES) * min(outcome.p_value for outcome in outcomes))
    return np.array(p_values)
