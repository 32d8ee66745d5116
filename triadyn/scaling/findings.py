"""What an analysis found. Its figures and its report need nothing else."""

from dataclasses import dataclass

import pandas as pd

from triadyn.running.estimates import Estimate


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Findings:
    estimates: dict[str, Estimate | None]
    reasons: dict[str, str]
    tables: dict[str, pd.DataFrame]
    notes: list[str]
    seed: int

    def __getattr__(self, name: str) -> Estimate | None:
        try:
            return vars(self)["estimates"][name]
        except KeyError:
            raise AttributeError(f"an Analysis has no attribute {name!r}") from None
