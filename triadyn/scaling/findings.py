"""What an analysis found. Its text, its figures and its report need nothing else."""

from dataclasses import dataclass

import pandas as pd

from triadyn.engines.estimates import Estimate
from triadyn.scaling.subject import Subject


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Findings:
    subject: Subject
    estimates: dict[str, Estimate | None]
    reasons: dict[str, str]
    tables: dict[str, pd.DataFrame]
    notes: list[str]
    seed: int  # of the bootstrap

    @property
    def over(self) -> str:
        """The option that varies."""
        return self.subject.over

    @property
    def threshold(self) -> Estimate | None:
        """The critical value of the option `over`. Its key is p_c, whatever the option."""
        return self.estimates["p_c"]

    def __getattr__(self, name: str) -> Estimate | None:
        try:
            return vars(self)["estimates"][name]
        except KeyError:
            raise AttributeError(f"an Analysis has no attribute {name!r}") from None
