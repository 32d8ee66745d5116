"""What the page computes, against the reference."""

from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import triadyn
from refimpl import chain
from refimpl.dynamics import State
from refimpl.sweep_chain import SweepChain
from tests.support import FALSE_ALARM

RUNS = 20_000
STATES_AFTER = """
const [runs, attempts, offset] = arguments;
const { graph, isNegative } = playback.start;
const setting = lesson.rule.settings[panels[0].settingIndex + offset];
return range(runs).map((i) => {
  const run = new Run(graph, lesson.rule, setting, isNegative, randomStream(`test/${i}`));
  while (run.attempts < attempts && !run.ending) run.advance(attempts);
  return run.isNegative.reduce((state, bit, link) => state + (bit << link), 0);
});"""


def exact_distribution(initial, attempts):
    """Return the distribution of the state after so many attempts, with the page's link numbers."""
    system = initial.graph, initial.cycles, initial.model.rule
    update = initial.model.update
    dynamics = chain.RandomChain(*system) if update == "random" else SweepChain(*system, update)
    distribution = next(islice(dynamics.evolve(chain.given_start(initial.graph)), attempts, None))
    states = np.arange(len(distribution))
    numbers = map(initial.number_of, initial.graph.edges)
    on_page = sum((states >> i & 1) << link for i, link in enumerate(numbers))
    return np.bincount(on_page, distribution)


def follows(states, distribution):
    """Compare state by state, and by the number of negative links, where a small bias adds up."""
    negatives = np.bitwise_count(np.arange(len(distribution)))
    by_count = np.bincount(negatives, distribution)
    return fits(states, distribution) and fits(negatives[states], by_count)


def fits(values, distribution):
    """Make a chi-squared test, in which the rare values are pooled into one cell."""
    counts, expected = np.bincount(values, minlength=len(distribution)), distribution * len(values)
    if counts[distribution < 1e-14].any():
        return False
    common = expected >= 5
    seen, due = ([*x[common], x[~common].sum()] for x in (counts, expected))
    cells = len(due) - (due[-1] < 1e-6)
    assert cells > 5
    return chisquare(seen[:cells], due[:cells]).pvalue > FALSE_ALARM / 2


def between_enemies(signs):
    """Depend on the arrangement, idle at times, and also move some balanced cycles."""
    return [
        0.05 * (s < 0) + 0.15 * (signs[i - 1] + signs[(i + 1) % 4] < 0) for i, s in enumerate(signs)
    ]


@pytest.mark.parametrize(
    ("graph", "options", "wrong_by"),
    [
        ("triangular", {"size": 3, "boundary": "open", "p": 1 / 3}, 6),  # p = 0.36
        (nx.complete_graph(5), {"k": 4, "p": 0.7}, 6),
        (nx.complete_graph(5), {"rule": "heat-bath", "temperature": 2}, 6),  # T = 2.3
        (nx.complete_graph(6), {"rule": "constrained", "positive": 0}, None),
        ("square", {"size": 3, "boundary": "open", "rule": between_enemies}, None),
        ("square", {"size": 3, "boundary": "open", "rule": "metropolis", "temperature": 0}, None),
    ],
    ids=["lattice", "k=4", "heat-bath", "constrained", "own", "quench"],
)
def test_runs_follow_the_exact_chain_and_a_wrong_table_does_not(
    browser, opened, graph, options, wrong_by
):
    """Each comparison has the false-alarm rate FALSE_ALARM."""
    distribution = exact_distribution(opened(graph, **options)._initial, attempts=10)
    assert follows(browser.execute_script(STATES_AFTER, RUNS, 10, 0), distribution)
    if not wrong_by:
        browser.execute_script("lesson.rule.settings[0].acceptance = [1, 0.7, 0]")
    assert not follows(browser.execute_script(STATES_AFTER, RUNS, 10, wrong_by or 0), distribution)


def half_hearted(signs, p):
    return [(p if sign < 0 else 1 - p) / 3 * (signs.count(-1) % 2) for sign in signs]


@pytest.mark.parametrize(
    ("update", "wrong", "options"),
    [
        ("sequential", "shuffled", {"p": 0.3}),
        ("shuffled", "random", {"rule": half_hearted, "p": 0.3}),
        ("sequential", "random", {"rule": "metropolis", "temperature": 3}),
        ("shuffled", "sequential", {"rule": "heat-bath", "temperature": 3}),
    ],
)
def test_runs_follow_their_order_and_no_other(browser, opened, update, wrong, options):
    """Each comparison has the false-alarm rate FALSE_ALARM. The runs end in their second sweep."""
    graph = nx.complete_graph([3, 0, 4, 1, 2])  # not listed in the sequential order
    initial = opened(graph, update=update, positive=0, **options)._initial
    distribution = exact_distribution(initial, attempts=14)
    assert follows(browser.execute_script(STATES_AFTER, RUNS, 14, 0), distribution)
    browser.execute_script("lesson.rule.update = arguments[0]", wrong)
    assert not follows(browser.execute_script(STATES_AFTER, RUNS, 14, 0), distribution)


@pytest.mark.parametrize("rule", [{"p": 0.5}, {"rule": "metropolis", "temperature": 1}])
@pytest.mark.parametrize(
    ("kind", "options"),
    [("triangular", {"keep": 0.8}), ("honeycomb", {"boundary": "open"}), ("triangular", {"k": 4})],
)
def test_a_lattice_is_swept_as_in_the_reference(browser, opened, kind, options, rule):
    initial = opened(kind, size=4, update="sequential", **options, **rule)._initial
    state = State(initial.graph, initial.cycles, initial.model.rule, "sequential")
    if initial.model.rule.picks_cycles:
        expected = [initial.cycles.index(cycle) for cycle in state.cycles]
    else:
        expected = [initial.number_of(link) for link in state.links]
    assert browser.execute_script("return [...panels[0].run.sweeps.order]") == expected


@pytest.mark.parametrize(
    ("kind", "size", "options"),
    [
        ("triangular", 6, {}),
        ("triangular", 7, {"keep": 0.8}),
        ("triangular", 3, {"boundary": "periodic"}),
        ("square", 4, {"k": 6}),
        ("honeycomb", 2, {}),
        ("honeycomb", 4, {"boundary": "open"}),
        ("cubic", 3, {"keep": 0.9}),
        ("cubic", 3, {"boundary": "open"}),
    ],
)
def test_the_page_has_the_graph_that_simulate_has(browser, opened, kind, size, options):
    initial = opened(kind, size=size, p=0.5, **options)._initial
    ends, corners, frustrated = browser.execute_script(
        "const { graph, frustratedCount: frustrated } = panels[0].run;"
        "return [graph.ends, graph.polygons.map((c) => c.map((i) => graph.nodeAt[i])), frustrated]"
    )
    assert np.sort(ends).tolist() == np.sort(initial.model.graph_of(1, 0).ends).tolist()
    assert corners == list(map(list, initial.cycles))
    assert frustrated == sum(triadyn.census(initial.graph, k=initial.model.k)[1::2])


def test_clusters_and_factions_are_those_of_the_reference(browser, opened):
    opened("triangular", size=7, p=0.45)
    found = browser.execute_script(
        """return range(12).map(() => {
          newRun();
          const { run } = panels[0];
          while (run.advance());
          const { factionOf: side, oddLoop: loop } = findFactions(run);
          const links = run.graph.ends.map((ends, link) => [...ends, 1 - 2 * run.isNegative[link]]);
          return [links, largestCluster(run).size, side && [...side], loop && [...loop]];
        })"""
    )
    for links, largest, side, loop in found:
        graph = nx.Graph([(u, v, {"sign": sign}) for u, v, sign in links])
        assert largest == triadyn.cluster_sizes(graph)[0]
        if camps := triadyn.factions(graph):
            assert set(np.flatnonzero(side)) in camps
        else:
            assert {degree for _, degree in nx.Graph([links[i][:2] for i in loop]).degree} == {2}
            assert np.prod([links[i][2] for i in loop]) == -1
    assert {side is None for _, _, side, _ in found} == {True, False}


def test_a_jam_ends_the_run_at_its_last_flip(browser, opened):
    """Three positive cliques of three are jammed. From one link away, a run may get back."""
    signs = {(u, v): 1 if u // 3 == v // 3 else -1 for u, v in combinations(range(9), 2)}
    opened(nx.Graph([(*link, {"sign": s}) for link, s in signs.items()]), rule="constrained")
    assert browser.find_element("css selector", ".badge").text == "Jammed"
    endings = browser.execute_script(
        """return range(40).map((i) => {
          const { graph, isNegative } = playback.start;
          const random = randomStream(`${i}`);
          const run = new Run(graph, lesson.rule, panels[0].setting, isNegative, random);
          run.flipByHand(0);
          while (run.advance() || !run.ending);
          return [run.ending, run.frustratedCount, run.attempts - run.history.last.attempt];
        })"""
    )
    assert ["jammed", 27, 0] in endings
    assert {tuple(each) for each in endings} <= {("jammed", 27, 0), ("frozen", 0, 0)}
