import pandas as pd
import pytest

import triadyn

RUNS = pd.DataFrame({"size": [4, 8], "p": 0.5, "links": [48, 192], "largest": [3, 5]})


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (RUNS.drop(columns="largest"), "lacks the columns largest"),
        (RUNS.assign(largest=100), "largest must count links"),
        (RUNS.assign(largest=0.25), "largest must"),
        (RUNS.assign(size=0), "size must be a whole number"),
    ],
)
def test_a_table_that_cannot_hold_runs_is_refused(table, cause):
    with pytest.raises(ValueError, match=cause):
        triadyn.analyse(table)
