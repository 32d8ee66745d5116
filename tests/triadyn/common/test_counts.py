import json
import math

import pytest

import triadyn
from triadyn.common import counts

HUGE = {"size": 1700, "k": 1700, "p": 0.6}  # 1699! / 2 cycles, a number of 4752 digits


def test_a_count_is_a_float_and_a_json_number_for_as_long_as_it_can_be():
    assert [counts.as_float(10**n) for n in (308, 309)] == [1e308, math.inf]
    written = json.dumps([counts.as_json(10**4300 - 1), counts.as_json(10**4300)])
    assert json.loads(written) == [10**4300 - 1, None]


def test_a_result_with_astronomically_many_cycles_can_be_shown():
    with pytest.warns(triadyn.TriadynWarning, match="had not frozen"):
        result = triadyn.simulate("complete", **HUGE, runs=1, rng=1, max_time=0.001)
    assert result.cycles == math.factorial(1699) // 2
    assert "8.819e+4751 1700-cycles" in repr(result)
    assert "8.819e+4751 1700-cycles" in result._repr_html_()
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["cycles"] is None
    assert result.runs["cycles"].tolist() == [math.inf]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run complete --size 1700 --k 1700 --engine reference --budget inf", "e+4748 GB"),
        (f"run erdos-renyi --size {10**400} --degree 4", "e+394 GB"),
    ],
    ids=["cycles", "ensemble"],
)
def test_a_refusal_can_name_an_astronomical_count(cli, line, message):
    code, _, said = cli(f"{line} --p 0.6")
    assert (code, message in said) == (2, True)
