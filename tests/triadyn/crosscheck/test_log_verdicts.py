"""Logs in the sequential order, and logs that are too short to decide.

They come from the small simulator below. A right log disagrees with a probability of at most 0.001
in each check, and a log from a grossly different p or temperature agrees with at most 0.01.
"""

import itertools
import math
import random
import re

import networkx as nx
import pandas as pd
import pytest

import triadyn


def simulated(flips, *, nodes=12, seed=1, first=1, runs=1, update="random", rule="local", **given):
    """Return the arguments `graph` and `log` of `check`, for runs on a complete graph."""
    rng = random.Random(seed)
    start = {link: rng.choice([1, -1]) for link in itertools.combinations(range(nodes), 2)}
    sites = list(itertools.combinations(range(nodes), 2 if rule == "heat-bath" else 3))
    rows = []
    for run in range(runs):
        sign = start | {(v, u): s for (u, v), s in start.items()}
        for attempt in range(20 * len(sites) if runs > 1 else 200 * len(sites)):
            if update == "shuffled" and attempt % len(sites) == 0:
                rng.shuffle(sites)
            site = rng.choice(sites) if update == "random" else sites[attempt % len(sites)]
            link = flipped_link(rng, sign, nodes, site, rule, **given)
            if link and len(rows) < flips:
                sign[link] = sign[link[::-1]] = -sign[link]
                rows.append((run, attempt + first, *link))
            elif link:
                break
    graph = nx.Graph((*link, {"sign": s}) for link, s in start.items())
    return {"graph": graph, "log": pd.DataFrame(rows, columns=["run", "attempt", "u", "v"])}


def flipped_link(rng, sign, nodes, site, rule, p=None, temperature=None, tie=0.5):
    def change(u, v):
        return sign[u, v] * sum(sign[u, w] * sign[v, w] for w in range(nodes) if w not in (u, v))

    if rule == "heat-bath":
        return site if rng.random() < 1 / (1 + math.exp(2 * change(*site) / temperature)) else None
    links = list(itertools.combinations(site, 2))
    negative = [link for link in links if sign[link] < 0]
    if len(negative) % 2 == 0:
        return None
    if rule == "constrained":
        link = rng.choice(links)
        return link if rng.random() < (tie if change(*link) == 0 else change(*link) < 0) else None
    is_negative = len(negative) == 3 or rng.random() < p
    return rng.choice([link for link in links if (link in negative) == is_negative])


def check(files, **options):
    return triadyn.check(**files, **options, rng=1, progress=False)


LOCAL, BATH = {"p": 0.3}, {"rule": "heat-bath", "temperature": 8}
CONSTRAINED = {"rule": "constrained"}


@pytest.mark.parametrize(
    ("model", "first", "runs"), [(LOCAL, 1, 1), (BATH, 0, 1), (CONSTRAINED, 0, 20)]
)
def test_sweeps_are_named_and_then_agree(model, first, runs):
    files = simulated(600, first=first, runs=runs, update="sequential", **model)
    found = check(files, **model)
    assert (found.agree, found.causes) == (False, ["sweeps"])
    assert 'update="sequential"' in found.hints[0]
    assert found.remedies[0]["options"] == {"update": "sequential"}
    assert check(files, update="sequential", **model).agree


@pytest.mark.parametrize(
    ("theirs", "ours", "cause"),
    [
        ({"p": 0.45}, LOCAL, "p"),
        (BATH | {"temperature": 5}, BATH, "temperature"),
        (CONSTRAINED | {"tie": 1, "runs": 20}, CONSTRAINED, "ties"),
    ],
)
@pytest.mark.parametrize("update", ["random", "sequential"])
def test_another_fault_is_not_blamed_on_the_order(theirs, ours, cause, update):
    found = check(simulated(1500, update=update, **theirs), update=update, **ours)
    assert (found.agree, found.causes) == (False, [cause])


def test_random_picks_are_impossible_in_the_sequential_order():
    found = check(simulated(300, **LOCAL), update="sequential", **LOCAL)
    assert "visits the cycle" in found.impossible["reason"]
    assert found.causes == ["random picks"]


def test_sweeps_that_do_not_explain_the_log_get_a_note_and_no_hint():
    files = simulated(600, update="sequential", p=0.1)
    with_another_p = check(files, p=0.4)
    assert (with_another_p.agree, with_another_p.hints) == (False, [])
    assert "something else differs too" in repr(with_another_p)

    files["log"][["u", "v"]] = 11 - files["log"][["u", "v"]]
    files["graph"] = nx.relabel_nodes(files["graph"], lambda node: 11 - node)
    in_another_order = check(files, p=0.1)
    assert (in_another_order.agree, in_another_order.hints) == (False, [])
    assert "visited in a fixed order" in repr(in_another_order)


def test_links_in_a_shuffled_order_do_not_agree():
    found = check(simulated(400, update="shuffled", **BATH), **BATH)
    assert not found.agree
    assert "sweeps" not in found.causes
    assert found.agree is False or "shuffled order" in found.verdict


def test_a_sweep_cannot_pass_over_a_frustrated_cycle():
    files = simulated(100, update="sequential", **LOCAL)
    skipped = files["log"]["attempt"].iloc[-1]
    files["log"].loc[99, "attempt"] += math.comb(12, 3)
    reason = check(files, update="sequential", **LOCAL).impossible["reason"]
    assert reason.startswith(f"before it, attempt {skipped} visits the cycle")


def test_the_references_own_sweeps_agree_with_their_cycles():
    start = triadyn.random_signs(nx.complete_graph(8), rng=1)
    model = {"p": 0.5, "k": 4, "update": "sequential"}
    events = itertools.islice(triadyn.events(start, **model, rng=2), 600)
    rows = [(e.attempt, *e.link, " ".join(map(str, e.cycle))) for e in events if e.link]
    log = pd.DataFrame(rows, columns=["attempt", "u", "v", "cycle"])
    assert check({"graph": start, "log": log}, **model).agree
    log.loc[50, "cycle"] = log.loc[100, "cycle"]
    assert "visits the cycle" in check({"graph": start, "log": log}, **model).impossible["reason"]


@pytest.mark.parametrize(("model", "value"), [(LOCAL, 0.3), (BATH, 8)])
def test_a_short_log_is_inconclusive_and_a_long_one_confines_the_parameter(model, value):
    short = check(simulated(8, **model), **model)
    assert short.agree is None
    assert "flips would decide" in short.verdict
    long = check(simulated(1000, **model), **model)
    low, high = map(float, re.search(r"between (\S+) and (\S+);", long.scope).groups())
    assert long.agree
    assert value / 2 < low < value < high < 1.8 * value


def test_a_short_log_from_a_grossly_different_p_does_not_agree():
    """Two or more of these 8 logs agree with a probability below 0.003."""
    verdicts = [check(simulated(20, seed=seed, p=0.55), **LOCAL).agree for seed in range(8)]
    assert verdicts.count(True) < 2


def test_a_log_in_which_p_never_mattered_is_inconclusive():
    triangles = [(3 * n + i, 3 * n + (i + 1) % 3, -1) for n in range(90) for i in range(3)]
    order = random.Random(1).sample(range(90), 90)
    log = pd.DataFrame([triangles[3 * n + n % 3][:2] for n in order], columns=["u", "v"])
    found = check({"graph": triangles, "log": log}, p=0.3)
    assert found.agree is None
    assert "no flip in it depends on p" in found.verdict


def test_a_temperature_that_gives_the_same_process_is_no_rival():
    cold = {"rule": "heat-bath", "temperature": 0.1}
    found = check(simulated(1000, nodes=8, runs=40, **cold), **cold)
    assert found.agree
    assert "the temperature to below" in found.scope


def test_a_rule_with_no_parameter_needs_enough_flips():
    assert check(simulated(10, **CONSTRAINED), **CONSTRAINED).agree is None
    tied = CONSTRAINED | {"nodes": 24, "tie": 1}
    assert not check(simulated(80, **tied), **CONSTRAINED).agree
    # On a complete graph with an odd number of nodes, no flip leaves the frustration as it is.
    found = check(simulated(300, nodes=11, runs=12, **CONSTRAINED), **CONSTRAINED)
    assert found.agree
    assert "no flip would have shown if a flip that leaves frustration as it is" in found.scope


@pytest.mark.parametrize(("given", "is_rejected"), [(0.3, False), (0.15, True)])
def test_the_given_p_is_tested_against_the_fitted_one(given, is_rejected):
    rows = triadyn.check(**simulated(2000, p=0.3), p=given, rng=1).comparisons
    p_value = rows.set_index("observable")["p_value"]["likelihood beside the fitted p"]
    assert (p_value < 0.001) == is_rejected
