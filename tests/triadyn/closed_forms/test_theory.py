import json

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import triadyn
from refimpl.theory.ising import P_C
from tests.support import finish, start_python
from triadyn.closed_forms.fractions import negative_fraction_curve, predicted_negative_fraction
from triadyn.model.description import make_model


@pytest.mark.parametrize(
    ("line", "fraction", "basis", "p_c"),
    [
        ("triangular --p 0.4", 0.3998042, "measured", P_C),
        ("triangular --p 0.4 --size 1000000 --boundary periodic", 0.3998042, "measured", P_C),
        (f"triangular --p {P_C}", 1 / 6, "measured", P_C),
        ("triangular --p 0.46410161513776", 1 / 6, "measured", P_C),
        ("triangular --p 1/3 --keep 0.5", 0.5, "proved", None),
        ("square --p 0.5", 0.5, "proved", 0.5),
        ("erdos-renyi --degree 8 --rule constrained", 0.5, "proved", None),
        ("complete --p 0", 0.6339746, "mean field", 0.5),
        ("complete --p 0.7 --positive 0.1", 0, "mean field", 0.5),
        ("complete --p 0.3 --k 4", 1, "mean field", 0.5),
    ],
)
def test_known_fractions(cli, line, fraction, basis, p_c):
    code, found, _ = cli(f"theory {line} --json")
    assert (code, found["basis"]["negative_fraction"], found["p_c"]) == (0, basis, p_c)
    assert found["negative_fraction"] == pytest.approx(fraction, abs=1e-7)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("triangular --p 0.464102", "above p_c"),
        ("triangular --p 0", "p = 0"),
        ("triangular --p 0.4 --keep 0.9", "links removed"),
        ("triangular --p 1/3 --k 4", "k = 3"),
        ("triangular --p 1/3 --positive 1", "half the links"),
        ("triangular --p 0.4 --boundary open", "only on a torus"),
        ("square --p 0.4", "only for these topologies"),
        ("complete --p 0.3 --positive 1", "both signs"),
        ("complete --p 0.5 --k 4 --positive 0.3", "nothing drives"),
        ("complete --rule constrained --positive 0.7", "half the links"),
    ],
)
def test_unknown_fractions_have_a_reason(cli, line, reason):
    code, found, _ = cli(f"theory {line} --json")
    assert (code, found["negative_fraction"]) == (0, None)
    assert reason in found["reasons"]["negative_fraction"]
    assert reason in cli(f"theory {line}")[1]


@pytest.mark.parametrize(
    "options", [{"p": 1 / 3}, {"p": 0.5, "k": 4}, {"p": 0.5, "k": 6}, {"p": 1 / 3, "k": 4}]
)
def test_a_fraction_is_proved_just_where_the_exact_chain_has_it(options):
    graph = nx.wheel_graph(6)
    exact = triadyn.exact(graph, **options).negative_fraction
    predicted = triadyn.theory(graph, **options).negative_fraction
    assert predicted == (0.5 if abs(exact - 0.5) < 1e-9 else None)


def test_the_heat_bath(cli):
    def found(line):
        return cli(f"theory {line} --rule heat-bath --temperature 2 --json")[1]

    for line in ("honeycomb", "triangular --size 3 --boundary open"):
        assert found(line)["frustrated_fraction"] == pytest.approx(1 / (1 + np.e))
    assert found("square --size 3")["frustrated_fraction"] == pytest.approx(0.268124, abs=1e-6)
    for line in ("cubic", "square --k 6", "complete --size 50"):
        assert found(line)["frustrated_fraction"] is None
    assert found("complete --size 50")["critical_temperature"] == pytest.approx(27.96, abs=0.005)
    assert "give a --size" in found("complete")["reasons"]["critical_temperature"]
    assert found("complete --size 50 --k 4")["critical_temperature"] is None
    assert found("triangular")["p_c"] is None


def test_graphs_and_rules_of_your_own():
    lattice = triadyn.triangular(5)
    assert triadyn.theory(lattice, p=0.4).negative_fraction == pytest.approx(0.3998042)
    assert triadyn.theory(triadyn.random_signs(lattice, rng=1), p=0.4).negative_fraction is None
    own = triadyn.theory(lattice, rule=lambda signs: [0.1] * 3)
    assert "of your own" in own.reasons["negative_fraction"]
    lattice.remove_edge(0, 1)
    assert triadyn.theory(lattice, p=0.4).p_c is None


@given(
    st.sampled_from(["triangular", "square", "honeycomb", "cubic", "complete"]),
    st.floats(0, 1),
    st.sampled_from([None, 3, 4, 5, 999]),
)
def test_every_quantity_has_a_value_or_a_reason(topology, p, k):
    found = triadyn.theory(topology, p=p, k=k)
    plain = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert len(found.basis) + len(found.reasons) == 6
    assert all(plain[name] is None for name in found.reasons)
    assert all(plain[name] is not None for name in found.basis)


@pytest.mark.parametrize(
    "line",
    [
        "triangular",
        "triangular --p 2",
        "triangular --p 0.4 --size 2",
        "triangular --p 0.4 --max-time 5",
        "square --p 0.4 --boundary staggered",
        "square --p 0.4 --temperature 1",
        "nowhere --p 0.4",
    ],
)
def test_bad_input_gets_one_line(cli, line):
    code, out, err = cli(f"theory {line}")
    assert (code, out, err.count("\n")) == (2, "", 1)


def test_a_curve_ends_at_p_c_and_keeps_to_its_kind_of_state():
    lattice, complete = (
        make_model(g, size=9, p=0.4).describe() for g in ("triangular", "complete")
    )
    ps, fractions = negative_fraction_curve(lattice, 0.4, 0.6)
    assert fractions[0] == predicted_negative_fraction(lattice).value
    assert ps[~np.isnan(fractions)].max() == P_C
    ps, fractions = negative_fraction_curve(complete, 0.35, 0.6)
    assert (np.isnan(fractions) == (ps <= 0.5)).all()
    assert not np.isnan(negative_fraction_curve(complete, of="stationary")[1]).any()


def test_the_fractions_import_nothing_slow():
    code = "import sys, triadyn.closed_forms.fractions; print(*sys.modules)"
    loaded = set(finish(start_python("-c", code))[1].split())
    assert "refimpl.theory.ising" in loaded
    assert not loaded & {"scipy", "pandas", "networkx", "numba"}
