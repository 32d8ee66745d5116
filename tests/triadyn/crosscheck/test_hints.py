"""The hints for files from programs that share no code with ours.

Each check has a false-alarm rate of 0.001, and leaves a true cause out about once in 100.
"""

import shlex
import shutil
from pathlib import Path

import pytest

import triadyn
from triadyn.common.wording import ARGUMENTS, command_with
from triadyn.crosscheck.causes import candidates
from triadyn.crosscheck.causes.findings import Findings, Fit
from triadyn.crosscheck.sampling import Sampler
from triadyn.crosscheck.statistics.compare import Values
from triadyn.crosscheck.tables.measurements import Point, Quantity
from triadyn.crosscheck.tables.one_graph import add_one_graph
from triadyn.crosscheck.tables.trials import Trials
from triadyn.model.description import make_model

pytestmark = pytest.mark.usefixtures("few_rivals")

FILES = Path(__file__).parents[2] / "data" / "checks"
TORUS = {"graph": "triangular", "size": 6, "boundary": "periodic", "p": 0.6}
K12 = {"graph": "complete", "size": 12, "p": 0.7}
GNW = {"graph": "erdos-renyi", "size": 16, "degree": 5, "p": 0.6}
QUICK = {"runs": 300, "rng": 1, "workers": 1, "progress": False}


@pytest.mark.parametrize(
    ("model", "kind", "name", "cause"),
    [
        (K12, "curve", "row_number_as_time", "time factor"),
        (K12, "curve", "time_in_attempts", "time in attempts"),
        (K12, "curve", "exactly_half_negative", "exact start"),
        (TORUS, "against", "never_flips_runs", "no flips"),
        (TORUS, "against", "attempts_and_signs_swapped", "time in attempts + signs"),
        (GNW, "against", "fixed_number_of_links", "fixed links"),
        (GNW, "against", "one_graph_for_all_runs", "one graph"),
    ],
)
def test_only_the_true_cause_is_named(model, kind, name, cause):
    found = triadyn.check(**model, **{kind: FILES / f"{name}.csv"}, **QUICK)
    assert (found.agree, found.causes, found.remedies) == (False, [cause], [])


def test_too_many_flips_on_many_graphs_are_not_blamed_on_one_graph():
    options = {name: value for name, value in GNW.items() if name != "graph"}
    model, sampler = make_model("erdos-renyi", **options), Sampler(1, 1, progress=False)
    flips = Values.exactly(sampler.sample(model, 300).columns["flips"] * 1.3)
    point = Point(model, [Quantity("flips", flips, lambda runs: runs["flips"])])
    findings = Findings(1e-9)
    add_one_graph(Trials([point], [sampler.sample(model, 300)], sampler), findings)
    assert findings.fits == []


def test_the_printed_command_agrees(cli):
    shutil.copy(FILES / "heat_bath_synchronous.csv", "curve.csv")
    model = "complete --size 12 --rule heat-bath --temperature 3"
    code, printed, _ = cli(
        f"check {model} --update=shuffled --curve curve.csv --runs 300 --seed 1 --json"
    )
    (remedy,) = printed["remedies"]
    assert (code, remedy["options"]) == (1, {"update": "synchronous"})
    assert printed["hints"][0].endswith(remedy["command"])
    assert cli(remedy["command"].removeprefix("triadyn "))[0] == 0


def test_a_command_is_quoted_and_loses_the_options_that_no_longer_apply():
    token = ARGUMENTS.set(("check", "--p", "0.3", "--against", "Ann's runs.csv", "--", "-g.csv"))
    command = command_with({"rule": "constrained", "p": None})
    ARGUMENTS.reset(token)
    words = ["--against", "Ann's runs.csv", "--rule", "constrained", "--", "-g.csv"]
    assert shlex.split(command) == ["triadyn", "check", *words]


def test_python_gets_keywords_unless_the_file_sets_them():
    fit = Fit("constrained", "it is so", 0.5, options={"rule": "constrained", "p": None})
    findings = Findings(1e-9, [fit])
    assert findings.hints()[0].endswith('check again with rule="constrained", p=None')
    assert findings.remedies(set_by_file=["p"]) == []


def test_a_cause_that_barely_fits_is_only_noted():
    findings = Findings(1e-9, [Fit("good", "good", 0.05), Fit("near", "near", 0.005)])
    assert [fit.cause for fit in findings.reported] == ["good"]
    assert "near" in findings.notes()[0]


def test_a_diluted_graph_can_have_fixed_links_and_an_exact_start():
    model = make_model("triangular", size=6, boundary="periodic", keep=0.75, p=0.5, positive=1 / 3)
    (fixed,), (exact, _) = candidates.of_graph(model), candidates.of_exact_start(model)
    graphs = [exact.model(fixed.model(model)).graph_of(1, run) for run in range(5)]
    assert {(graph.links, graph.given.sum()) for graph in graphs} == {(81, 54)}
    assert len({graph.ends.tobytes() for graph in graphs}) == 5


def test_a_cause_whose_p_is_three_errors_from_the_fitted_one_is_not_named():
    findings = Findings(1e-9, [Fit("any link", "any link", 0.05, True, options={"p": 1 / 3})])
    findings.add_estimate("p", triadyn.Estimate(0.297, 0.012), 0.9)
    assert [fit.cause for fit in findings.reported] == ["p"]


def test_a_rough_factor_names_no_unit_that_is_only_near():
    """The true factor is 6.6, and dividing the attempts by the nodes would give 5.5."""
    found = triadyn.check(**K12, curve=FILES / "row_number_as_time.csv", **QUICK | {"runs": 100})
    assert "time by nodes" not in found.causes
