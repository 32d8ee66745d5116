"""The symbols by which the text and the figures call the estimates."""

from triadyn.engines.estimates import Estimate
from triadyn.scaling.findings import Findings
from triadyn.scaling.measurements import RATIOS

# The symbol of each estimate, and what it is obtained from. See `fill_symbols` for the braces.
LABELS = {
    "p_c_matching": ("{x}_c", "P(wraps = 2) = P(wraps = 0)"),
    "p_c_wrapping": ("{x}_c", "crossing of W, extrapolated"),
    "p_c_moments": ("{x}_c", "crossing of R, extrapolated"),
    "p_c_binder": ("{x}_c", "crossing of U, extrapolated"),
    "p_c_crossing": ("{x}_c", "crossing of U at these sizes"),
    "inverse_nu": ("1/nu", "slope of {q}"),
    "inverse_nu_polynomial": ("1/nu", "quintic through U"),
    "inverse_nu_collapse": ("1/nu", "collapse of U"),
    "beta_over_nu": ("beta/nu", "{m}"),
    "gamma_over_nu": ("gamma/nu", "chi"),
    "gamma_over_nu_m2": ("gamma/nu", "M2"),
    "gamma_over_nu_m2_finite": ("gamma/nu", "M2 without the largest"),
    "nu": ("nu", "slope of {q}"),
    "beta": ("beta", "beta/nu and nu"),
    "gamma": ("gamma", "gamma/nu and nu"),
    "tau": ("tau", "cluster sizes"),
    "sigma": ("sigma", "collapse of n_s"),
    "d_f": ("d_f", "largest cluster"),
    "d_f_boxes": ("d_f", "box counting"),
    "z": ("z", "freezing time"),
    "time_spread": ("sigma_T/T", "freezing time"),
    "tau_from_scaling": ("tau", "scaling relation"),
    "sigma_from_scaling": ("sigma", "scaling relation"),
    "d_f_from_scaling": ("d_f", "scaling relation"),
}


def fill_symbols(text: str, analysis: Findings) -> str:
    """Replace the letters in braces by the symbols of this analysis.

    {x} is the option that varies, {L} the size, {m} the order parameter, and {q} the ratio whose
    slope gives nu.
    """
    return text.format(
        x=analysis.over,
        L=analysis.subject.size_symbol,
        m=analysis.subject.order_parameter_symbol,
        q=RATIOS[analysis.ratio].symbol,
    )


def symbol_of(name: str, analysis: Findings) -> str:
    """Return the symbol of the named estimate."""
    return fill_symbols(LABELS[name][0], analysis)


def rounded(found: Estimate) -> str:
    """Write the value alone, with as many digits as its error justifies."""
    return str(found).split()[0]
