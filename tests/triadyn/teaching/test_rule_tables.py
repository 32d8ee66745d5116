"""The tables and the curves that Python gives to the page."""

import networkx as nx
import pytest

import triadyn
from refimpl.rules import proposal_table, signs_in
from refimpl.rules.local import Local
from triadyn.model.catalogue import RULES
from triadyn.model.description import make_model
from triadyn.teaching.lesson import theory_curve, threshold
from triadyn.teaching.rule_tables import rule_data, slider_values


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("k", [3, 4, 7])
def test_the_short_tables_say_all_that_a_named_rule_does(rule, k):
    model = make_model("complete", size=7, k=k, rule=rule, **dict.fromkeys(RULES[rule].needs, 0.37))
    values = slider_values([model], [], max_cycles_per_link=6)
    data = rule_data([model], values, max_cycles_per_link=6)
    setting = data["settings"][data["initialSettings"][0]]
    for pattern, row in enumerate(proposal_table(model.rule, k) if data["picksCycles"] else []):
        places = [2 * pattern.bit_count() + (sign < 0) for sign in signs_in(pattern, k)]
        assert [setting["proposal"][place] for place in places] == pytest.approx(row, rel=1e-9)
    max_change = len(setting["acceptance"]) // 2
    for change in range(-6, 7):
        listed = setting["acceptance"][max_change + max(min(change, max_change), -max_change)]
        assert listed == pytest.approx(model.rule.acceptance(change), rel=1e-9)


def test_a_long_cycle_needs_no_table_of_all_its_patterns(tmp_path):
    triadyn.show(nx.cycle_graph(40), k=40, p=0.5, rng=1).save(page := tmp_path / "x.html")
    assert page.stat().st_size < 150_000


def test_theory_is_drawn_only_where_it_holds():
    def curve(kind, **options):
        found = theory_curve(make_model(kind, size=9, p=0.5, **options), [0.2, 1 / 3, 0.46, 0.47])
        return found and found["fractions"]

    assert curve("triangular")[1:] == [0.5, 0.2028, None]
    assert curve("triangular", keep=0.9) is curve("triangular", k=4) is curve("square") is None
    assert threshold(make_model("triangular", size=9, p=0.5, keep=0.9)) is None
    for other in ({"update": "sequential"}, {"rule": lambda signs, p: [p / 3] * 3}):
        assert curve("triangular", **other) is None
        assert threshold(make_model("triangular", size=9, p=0.5, **other)) is None


def test_a_rule_object_with_too_many_patterns_is_refused(tmp_path):
    movie = triadyn.show(nx.cycle_graph(13), k=13, rule=Local(0.5), rng=1)
    with pytest.raises(ValueError, match="up to 12, not 13"):
        movie.save(tmp_path / "x.html")
