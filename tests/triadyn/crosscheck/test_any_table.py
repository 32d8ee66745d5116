"""Whatever plausible numbers a table holds, `check` gives a verdict or a clear refusal."""

import json

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

import triadyn

MODELS = [
    {"graph": "complete", "size": 4, "p": 0.7},
    {"graph": "triangular", "size": 4, "p": 0, "max_time": 5},
    {"graph": "complete", "size": 5, "rule": "constrained", "update": "shuffled"},
    {"graph": "complete", "size": 5, "rule": "heat-bath", "temperature": 2, "max_time": 5},
    {"graph": "complete", "size": 4, "rule": "metropolis", "temperature": 0, "max_time": 5},
]
FRACTIONS = st.floats(0, 1).map(lambda x: round(x, 4))
TIMES = st.integers(0, 3000) | st.floats(0, 50).map(lambda x: round(x, 3))
STATES = {
    **dict.fromkeys(["negative_fraction", "positive_fraction", "frustrated_fraction"], FRACTIONS),
    **dict.fromkeys(["energy", "magnetisation"], FRACTIONS.map(lambda x: 2 * x - 1)),
}
COUNTS = dict.fromkeys(["negative", "largest", "flips"], st.integers(0, 40))


@st.composite
def files(draw):
    """Draw the arguments that give `check` a table of runs or means, averages, or a curve."""
    kind = draw(st.sampled_from(["table", "averages", "curve"]))
    columns = COUNTS | {"time": TIMES} if kind == "table" else STATES
    names = draw(st.lists(st.sampled_from(sorted(columns)), min_size=1, max_size=3, unique=True))
    spread = draw(st.sampled_from([None, "error", "std"]))
    rows = draw(st.integers(1, 3) if spread else st.sampled_from([1, 2, 12, 60]))

    def column(values, count=rows):
        few = draw(st.lists(values, min_size=1, max_size=6))
        return [few[i % len(few)] for i in range(count)]

    table = pd.DataFrame({name: column(columns[name]) for name in names})
    if spread:
        table = table.assign(**{f"{name}_{spread}": column(FRACTIONS) for name in names})
        if spread == "std" or draw(st.booleans()):
            table["runs"] = draw(st.integers(0, 2000))
    if kind == "curve":
        step, length = draw(TIMES), rows if spread else min(rows, 3)
        table["time"] = [step * (i % length) for i in range(rows)]
        return {"curve": table}
    return {"against": table} | (
        {"average": (1, 4), "max_time": None} if kind == "averages" else {}
    )


@settings(max_examples=12)
@given(st.sampled_from(MODELS), files())
def test_any_table_gets_a_verdict_or_a_refusal(model, file):
    try:
        found = triadyn.check(**model | file, runs=50, rng=1, workers=1)
    except ValueError as error:
        # Our own refusals are raised by us, and not from inside a library.
        cause = error.__cause__ or error
        last = cause.__traceback__
        while last.tb_next:
            last = last.tb_next
        assert last.tb_frame.f_globals["__name__"].startswith("triadyn."), error
    else:
        assert str(found).startswith(("agree", "DISAGREE", "inconclusive", "too few"))
        json.dumps(found.to_dict(), allow_nan=False)
