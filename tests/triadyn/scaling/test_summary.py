from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from triadyn.scaling import summary


@pytest.mark.parametrize(
    ("residual", "whole_error", "verdict"),
    [
        (0.2, 0.1, "within"),
        (0.4, 0.1, "over"),
        (0.02, np.nan, "within"),
        (0.4, np.nan, "undecided"),
    ],
)
def test_a_statistical_error_alone_never_refutes_a_relation(residual, whole_error, verdict):
    row = {"relation": "a = b", "residual": residual, "error": 0.01, "whole_error": whole_error}
    analysis = SimpleNamespace(tables={"relations": pd.DataFrame([row])})
    ((_, _, found),) = summary.relations(analysis)
    assert found.startswith(verdict)
