"""Each call of `check` has a false-alarm rate of 0.001."""

import networkx as nx
import pytest

import triadyn
from triadyn.crosscheck.statistics.distributions import sampled_distributions
from triadyn.crosscheck.tables.verdict import TableCheck
from validation.wrong_models import wrong_runs

pytestmark = pytest.mark.usefixtures("few_rivals")

OBSERVED = ["time", "negative", "largest"]
SMALL = {"runs": 2000, "reference_runs": 50, "rng": 1}
COMMAND = "check complete --size 5 --p 0.6 --runs 500 --reference-runs 50 --seed 1 --json"


@pytest.fixture(scope="module")
def table():
    return wrong_runs(nx.octahedral_graph(), 0.6, "none", 2000, seed=1)


def check(against):
    return triadyn.check(nx.octahedral_graph(), p=0.6, against=against, runs=2000, rng=1)


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        (lambda t: t.assign(time=t["time"] * 1.5), "divided by the cycles"),
        (lambda t: t.assign(time=t["time"] * 12), "not divided"),
        (lambda t: t.assign(time=t["time"] * 3.7), "constant factor of about 3."),
        (lambda t: t.assign(negative=12 - t["negative"]), "counts the positive links"),
        (lambda t: t.assign(largest=t["largest"] / 12), "holds fractions"),
        (lambda t: wrong_runs(nx.octahedral_graph(), 0.4, "none", 2000, 1), "fits 1 - p"),
        (
            lambda t: wrong_runs(
                nx.octahedral_graph(), 0.6, "clusters joined through faces", 5000, 1
            ),
            "not faces",
        ),
    ],
)
def test_usual_causes_are_named(table, change, hint):
    found = check(change(table))
    assert found.agree is False
    assert len(found.hints) == 1
    assert hint in found.hints[0]


def test_a_right_table_agrees_whatever_its_columns(table):
    mine = table[["time"]].round(2).rename(columns=str.upper).assign(comment="mine")
    found = triadyn.check(nx.octahedral_graph(), p=0.6, against=mine, **SMALL)
    assert (found.agree, found.hints) == (True, [])
    assert set(found.comparisons["subject"]) == {"flat", "graph", "reference", "table"}
    assert "exact" in set(found.comparisons["against"])


@pytest.mark.usefixtures("few_causes")
def test_exit_codes(cli):
    runs = wrong_runs(nx.complete_graph(5), 0.6, "none", 1000, seed=1)
    runs.to_csv("right.csv")
    runs.assign(time=runs["time"] * 2).to_csv("wrong.csv")
    runs[:5].to_csv("few.csv")
    for name, expected in (("right", (0, True)), ("wrong", (1, False)), ("few", (2, None))):
        code, printed, said = cli(f"{COMMAND} --against {name}.csv")
        assert (code, printed["agree"]) == expected
        assert ("too few rows" in said) == (name == "few")
    assert {"effect", "p_value"} <= printed["comparisons"][0].keys()


def test_runs_that_never_freeze_are_compared_at_a_limit(monkeypatch):
    monkeypatch.setattr("triadyn.crosscheck.engines._ATTEMPTS_IF_ENDLESS", 200)
    found = triadyn.check("complete", size=16, p=0.1, runs=200, reference_runs=50, rng=1)
    assert found.agree
    assert "cut at time" in found.notes[0]


def test_a_table_of_a_sweep_is_narrowed_to_the_point(tmp_path):
    stored = triadyn.sweep("complete", size=[4, 5], p=[0.1, 0.9], runs=300, rng=5, out=tmp_path)
    found = triadyn.check("complete", size=4, p=0.9, against=stored.runs, **SMALL)
    assert (found.agree, found.comparisons["runs"].iloc[-1]) == (True, 300)
    with pytest.raises(ValueError, match="no runs with"):
        triadyn.check("complete", size=4, p=0.5, against=stored.runs)


@pytest.mark.parametrize(("smallest", "agree"), [(0.004, True), (0.0005, None), (0.0002, False)])
@pytest.mark.usefixtures("few_causes")
def test_the_verdict_allows_for_the_number_of_comparisons(table, monkeypatch, smallest, agree):
    rows = TableCheck.rows

    def with_one_unlikely(self):
        first, *others = rows(self)
        return [first | {"p_value": smallest}, *(row | {"p_value": 0.5} for row in others)]

    monkeypatch.setattr(TableCheck, "rows", with_one_unlikely)
    found = triadyn.check(nx.octahedral_graph(), p=0.6, against=table[OBSERVED], runs=200, rng=1)
    assert (found.agree, found.p_value) == (agree, pytest.approx(3 * smallest))


@pytest.mark.parametrize(("meant", "used"), [("given", "random"), ("random", "given")])
def test_another_start_is_named(meant, used):
    graph = triadyn.random_signs(nx.octahedral_graph(), rng=1)
    runs = triadyn.simulate(graph, p=0.6, start=used, runs=1000, rng=2).runs[OBSERVED]
    found = triadyn.check(graph, p=0.6, start=meant, against=runs, runs=1000, rng=1)
    assert f'start="{used}"' in found.hints[0]


def test_a_cause_is_named_on_random_graphs():
    model = {"graph": "complete", "size": 5, "keep": 0.8, "p": 0.6, "max_time": 2}
    series = triadyn.simulate(**model, times=[0, 1, 2], runs=100, rng=2).series
    curve = series[["run", "time"]].assign(frustrated_fraction=1 - series["frustrated_fraction"])
    found = triadyn.check(**model, curve=curve, runs=100, rng=1)
    assert found.causes == ["balanced"]
    assert "each link kept with probability 0.8" in found.geometry


@pytest.mark.parametrize("simulates", [True, False])
@pytest.mark.usefixtures("few_causes")
def test_only_cheap_causes_are_tried_if_runs_are_long(table, monkeypatch, simulates):
    if not simulates:
        monkeypatch.setattr("triadyn.crosscheck.tables.diagnosis._MAX_WORK_TO_SIMULATE", 0)
    found = triadyn.check(nx.octahedral_graph(), p=0.4, against=table, runs=2000, rng=1)
    assert found.causes == (["1 - p"] if simulates else [])
    assert "few causes were tried" in found.notes[-1]


def test_a_fault_of_our_engines_is_not_blamed_on_the_file(table, monkeypatch):
    def wrong_distributions(runs):
        return sampled_distributions(runs.assign(time=2 * runs["time"]))

    monkeypatch.setattr("triadyn.crosscheck.engines.sampled_distributions", wrong_distributions)
    found = triadyn.check(
        nx.octahedral_graph(), p=0.6, against=table, reference_runs=200, runs=500, rng=1
    )
    assert found.verdict.endswith("Your file agrees: it is our engines that do not")
