"""The results of an analysis, as plain data.

The text, the figures and the report are made from a `Findings` alone. The public class `Analysis`
adds the methods that call them, which is why it lives in another module.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from triadyn.engines.estimates import Estimate


@dataclass(frozen=True)
class DataDescription:
    """What is known about the runs that are analysed.

    Attributes
    ----------
    over : str
        The option that varies.
    model : mapping
        The other options of the model, as far as they are known.
    source : str or None
        The folder or file that the runs came from.
    seed : int or None
        The seed of the runs, if they came from a sweep.
    frozen : bool
        True if only frozen states count, and False if every run counts as it was when it stopped.
    """

    over: str
    model: Mapping[str, Any]
    source: str | None
    seed: int | None
    frozen: bool

    @property
    def is_sweep(self) -> bool:
        """Whether the runs came from a sweep, which unlike a table records its whole model."""
        return self.seed is not None

    @property
    def size_symbol(self) -> str:
        """The symbol of the size: N where it counts nodes, and L where it is a length."""
        is_random_graph = "degree" in self.model or self.over == "degree"
        return "N" if is_random_graph or self.model.get("topology") == "complete" else "L"

    @property
    def model_for_theory(self) -> dict[str, Any] | None:
        """The model at infinite size, as the closed forms take it, or None if they cannot apply.

        They need the whole model, and they describe only the dependence on p.
        """
        if self.over != "p" or not self.is_sweep:
            return None
        return {"positive": None, **self.model, "size": None}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Findings:
    """The fields of an `Analysis`, whose docstring describes them."""

    subject: DataDescription
    estimates: dict[str, Estimate | None]
    reasons: dict[str, str]
    tables: dict[str, pd.DataFrame]
    notes: list[str]
    seed: int

    # There is one field for each entry of `estimator.ESTIMATES`.
    p_c: Estimate | None
    p_c_crossing: Estimate | None
    inverse_nu: Estimate | None
    inverse_nu_polynomial: Estimate | None
    inverse_nu_collapse: Estimate | None
    beta_over_nu: Estimate | None
    gamma_over_nu: Estimate | None
    gamma_over_nu_m2: Estimate | None
    gamma_over_nu_m2_finite: Estimate | None
    nu: Estimate | None
    beta: Estimate | None
    gamma: Estimate | None
    tau: Estimate | None
    sigma: Estimate | None
    d_f: Estimate | None
    d_f_boxes: Estimate | None
    z: Estimate | None
    time_spread: Estimate | None
    tau_from_scaling: Estimate | None
    sigma_from_scaling: Estimate | None
    d_f_from_scaling: Estimate | None

    @property
    def over(self) -> str:
        """The option that varies."""
        return self.subject.over

    @property
    def threshold(self) -> Estimate | None:
        """The critical value of the option `over`. It is also called `p_c`, whatever the option."""
        return self.p_c
