"""The conclusion of an analysis in a few sentences, and the advice on what to simulate next."""

import numpy as np

from triadyn.closed_forms import constants
from triadyn.common.wording import spell_options
from triadyn.engines.estimates import Estimate
from triadyn.model.words import value_in_words
from triadyn.scaling.findings import Findings, Jump, fit_of
from triadyn.scaling.fits import MAX_ERRORS, is_rejected
from triadyn.scaling.labels import fill_symbols, symbol_of

_MAIN_EXPONENTS = ("nu", "beta_over_nu", "gamma_over_nu", "z")
_MAX_RELATIVE_ERROR = 0.5  # the conclusion quotes no exponent that is less well known
_MAX_RELATIVE_DRIFT = 0.1  # nor one that drifts significantly, and by more than this
_METHODS = {
    "p_c_matching": "It is where a cluster wraps both ways as often as none wraps",
    "p_c_wrapping": "It is extrapolated from the crossing of the wrapping probabilities",
    "p_c_moments": "It is extrapolated from the crossing of the moment ratios",
    "p_c_binder": "It is extrapolated from the crossing of the Binder cumulants",
}
_COMPARED = {
    "inverse_nu": "1/nu",
    "beta_over_nu": "beta/nu",
    "wraps_all": "P(wraps = 2) where it equals P(wraps = 0)",
}
_TIME_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1))


def conclusion(analysis: Findings) -> list[str]:
    """State what is known of the threshold, the kind of transition and the main exponents."""
    if analysis.threshold is None:
        return _without_threshold(analysis)
    if analysis.threshold_method == "jump":
        assert analysis.jump
        return _jump(analysis, analysis.jump, analysis.threshold) + _theory(analysis)
    return [
        *_threshold(analysis, analysis.threshold),
        _kind(analysis),
        *_exponents(analysis),
        *_universality(analysis),
        *_theory(analysis),
    ]


def advice(analysis: Findings) -> list[str]:
    """Describe the next sweep in a sentence, followed by its command if there is one."""
    plan = analysis.next_sweep
    if plan is None:
        return []
    cost = "" if plan.seconds is None else f" (roughly {_duration(plan.seconds)} on one core)"
    if plan.command:
        return [f"To {plan.purpose}, extend the sweep{cost}:", plan.command]
    sizes = f"{analysis.subject.size_symbol} = {value_in_words(plan.sizes)}"
    values = f"{analysis.over} = {value_in_words(plan.values)}"
    return [f"To {plan.purpose}, make {plan.runs} runs at {sizes} and {values}{cost}."]


def is_effective(analysis: Findings, name: str) -> bool:
    """Return whether an estimate still depends on the sizes, through corrections to scaling."""
    fit = fit_of(analysis, "inverse_nu" if name == "nu" else name)  # nu has no fit of its own
    if fit["dof"] > 0 and is_rejected(fit["chi2_per_dof"] * fit["dof"], fit["dof"]):
        return True
    return bool(abs(fit["drift"]) > MAX_ERRORS * fit["error"])


def _without_threshold(analysis: Findings) -> list[str]:
    if analysis.tables["outcomes"][analysis.over].nunique() == 1:
        return [spell_options("No option varies, so no threshold can be found: `at` fixes one.")]
    if analysis.jump or any(analysis.estimates[name] for name in _METHODS):  # `at` is "crossing"
        no_crossing = f"The threshold cannot be fixed at the crossing: {analysis.reasons['p_c']}."
        return [no_crossing, _what_the_runs_give(analysis)]
    kind = "percolation threshold" if analysis.subject.is_percolation else "threshold"
    sentences = [f"No {kind} in {analysis.over} was found: {analysis.reasons['p_c']}."]
    sentences += _steepest_step(analysis)
    if analysis.subject.is_percolation and not analysis.subject.frozen:
        sentences.append(spell_options("For the loss of balance, try `of=energy`."))
    if not analysis.subject.is_percolation:
        sentences.append("The cumulants can cross only if the column vanishes in one phase.")
    return [*sentences, spell_options("The exponents need a threshold: `at` fixes one.")]


def _steepest_step(analysis: Findings) -> list[str]:
    """Say where the order parameter of the largest size changes most, unless that is noise."""
    points = analysis.tables["points"]
    largest = points[points["size"] == points["size"].max()]
    name = analysis.subject.order_parameter
    p, mean, error = largest[[analysis.over, name, f"{name}_error"]].to_numpy().T
    if len(p) < 3:
        return []
    step = int(np.abs(np.diff(mean)).argmax())
    if abs(mean[step + 1] - mean[step]) <= MAX_ERRORS * np.hypot(error[step], error[step + 1]):
        return []
    text = (
        f"At {{L}} = {largest['size'].iloc[0]}, {{m}} changes most between {{x}} = {p[step]:g} "
        f"and {p[step + 1]:g}, from {mean[step]:.3g} to {mean[step + 1]:.3g}."
    )
    return [fill_symbols(text, analysis)]


def _jump(analysis: Findings, jump: Jump, threshold: Estimate) -> list[str]:
    positions = analysis.tables["jump_positions"]
    size = positions["size"].iloc[-1]
    first = f"{{m}} jumps from {jump.before:.2g} to {jump.after:.2g} at {{x}}_c = {threshold}"
    if len(positions) == 1:
        first += f", at {{L}} = {size}; one size cannot show how that moves with the size."
    elif jump.moves:
        first += f", at {{L}} = {size}; the position moves with the size, and shows no limit."
    else:
        first += "."
    if jump.coexistence is None:
        evidence = "it changes far more in one step of {x} than in the steps beside it"
    else:
        evidence = f"the runs at {{x}} = {jump.coexistence:g} end in two separate phases"
    sentences = [
        first,
        f"The transition is a jump, which has no critical exponents: at {{L}} = {jump.size}, "
        f"{evidence}.",
    ]
    if len(positions) > 1:
        by_size = [f"{row.value:.4g} at {{L}} = {row.size}" for row in positions.itertuples()]
        sentences.append(f"Half of the runs have jumped at {', '.join(by_size)}.")
    if not analysis.subject.frozen:
        sentences.append("With hysteresis, the position also depends on the start and on the time.")
    return [fill_symbols(sentence, analysis) for sentence in sentences]


def _threshold(analysis: Findings, threshold: Estimate) -> list[str]:
    """State the threshold. If the user has fixed it, also state what the runs say."""
    symbol = f"{analysis.over}_c"
    method = analysis.threshold_method
    if method not in _METHODS:
        value = f"{threshold.value:g}" if method == "fixed" else threshold
        fixed = f"The threshold is fixed at {symbol} = {value}, as asked."
        return [fixed, _what_the_runs_give(analysis)]

    side = _ordered_side(analysis, threshold.value)
    subject = f"{analysis.of} is non-zero"
    if analysis.subject.is_percolation:
        subject = "The negative links percolate"
    first = f"{subject} {side} {symbol} = {threshold}"
    fit = fit_of(analysis, "p_c")
    sizes = fit["sizes"]
    if analysis.is_moving:
        first += ", but the threshold is still moving with the size, and may end further off"
    elif sizes < 3:
        count = "one size is" if sizes == 1 else "two sizes are"
        first += f", but {count} too few to judge the drift, so the error assumes a typical one"
    parts = (
        f"{fit['error']:.2g} from the runs, {fit['finite_size_error']:.2g} from the finite sizes"
    )
    return [
        f"{first}.",
        f"{_METHODS[method]}. Its error is {parts}, and {fit['grid_error']:.2g} from the grid.",
    ]


def _what_the_runs_give(analysis: Findings) -> str:
    """State the threshold that the runs would give, if the user had not fixed one."""
    if analysis.jump:
        position = analysis.tables["jump_positions"].iloc[-1]
        return f"The runs jump near {position['value']:.3g}."
    if found := [analysis.estimates[name] for name in _METHODS if analysis.estimates[name]]:
        return f"For infinite size, the runs give {found[0]}."
    return f"The runs give none: {analysis.reasons['p_c_binder']}."


def _ordered_side(analysis: Findings, threshold: float) -> str:
    """Return "below" or "above", for the side on which the order parameter is larger."""
    points = analysis.tables["points"]
    magnitude = points[analysis.subject.order_parameter].abs()
    by_size_and_side = magnitude.groupby([points["size"], points[analysis.over] < threshold]).mean()
    by_side = by_size_and_side.unstack().dropna().mean()  # of sizes with points on both sides
    return "below" if by_side.get(True, 0) > by_side.get(False, 0) else "above"


def _kind(analysis: Findings) -> str:
    if analysis.transition == "jump":
        return "But the runs show a jump, at which the exponents in the table mean nothing."
    if analysis.transition == "continuous":
        if analysis.tables["points"]["size"].nunique() < 3:
            return "The transition is continuous, as far as two sizes can show."
        return "The transition is continuous."
    return "These runs cannot tell whether the transition is continuous."


def _exponents(analysis: Findings) -> list[str]:
    """Quote the main exponents that are well enough known, and name the others."""
    if analysis.transition == "jump":
        return []
    fitted = [name for name in _MAIN_EXPONENTS if analysis.statistical[name]]
    # If P_inf does not fall with the size, the runs are not at a critical point at all.
    is_impossible = "beta_over_nu" in fitted and analysis.beta_over_nu is None
    is_critical = not is_impossible and not analysis.is_moving
    known = [name for name in fitted if is_critical and _has_converged(analysis, name)]
    sentences = []
    if known:
        values = [f"{symbol_of(name, analysis)} = {analysis.estimates[name]}" for name in known]
        start = "Its exponents are" if analysis.transition else "If it is, its exponents are"
        sentences.append(f"{start} {', '.join(values)}.")
    if others := [symbol_of(name, analysis) for name in fitted if name not in known]:
        sentences.append(f"These sizes and runs do not determine {', '.join(others)}.")
    return sentences


def _has_converged(analysis: Findings, name: str) -> bool:
    found = analysis.estimates[name]
    if found is None or (found.error or 0) > _MAX_RELATIVE_ERROR * abs(found.value):
        return False
    drifts_far = abs(fit_of(analysis, name)["drift"]) > _MAX_RELATIVE_DRIFT * abs(found.value)
    return not (drifts_far and is_effective(analysis, name))


def _universality(analysis: Findings) -> list[str]:
    """Say for each class of ordinary percolation whether the runs agree with it."""
    table = analysis.tables["universality"]
    sentences = []
    for label, is_compatible in analysis.universality.items():
        rows = table[table["class"] == label]
        name = f"ordinary percolation ({label})"
        if is_compatible:
            # A quantity with a very large error agrees with anything, and so is no evidence.
            evidence = rows[rows["error"] <= _MAX_RELATIVE_ERROR * rows["expected"]]
            compared = ", ".join(evidence["quantity"].map(_COMPARED))
            sentences.append(f"Judged by {compared}, it is compatible with {name}.")
        elif is_compatible is False:
            worst = rows.loc[rows["off_by"].abs().idxmax()]
            ours = f"{_COMPARED[worst['quantity']]} is {Estimate(worst['value'], worst['error'])}"
            sentences.append(
                f"At these sizes it differs from {name}: {ours}, and not {worst['expected']:.3g}."
            )
    if undecided := [label for label, found in analysis.universality.items() if found is None]:
        classes = " or ".join(undecided)
        sentences.append(f"These sizes cannot tell whether it is ordinary percolation ({classes}).")
    return sentences


def _theory(analysis: Findings) -> list[str]:
    description = analysis.subject
    if not description.is_sweep:
        return []
    model = {"positive": None, "p": None, "temperature": None, **description.model}
    if description.over == "p":
        theory = constants.p_c(model | {"size": None})
    elif description.over == "temperature":
        size = int(analysis.tables["points"]["size"].max())
        theory = constants.critical_temperature(model | {"size": size})
    else:
        return []
    if not theory.value:
        return []
    return [f"For comparison, theory gives {theory.value:.6g}: {theory.note}."]


def _duration(seconds: float) -> str:
    """Write a time to one significant digit, in the largest unit of which it has at least two."""
    for unit, length in _TIME_UNITS:
        if seconds >= 2 * length:
            count = float(f"{seconds / length:.1g}")
            return f"{count:.0f} {unit}"
    return "2 seconds"  # no command is much quicker than this
