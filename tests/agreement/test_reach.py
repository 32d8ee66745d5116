"""Nothing escapes the agreement tests: no kernel, no entry of the catalogue and no option.

The tests of replay and of distributions run once for each pair of a topology and a rule, and fail
if they find no run of that pair with a flip. The first test here does the same for each kernel.
"""

from dataclasses import replace
from functools import cache

import pytest
from hypothesis import Phase, assume, find, given, settings
from hypothesis import strategies as st

from tests.agreement.cases import (
    COMMON_OPTIONS,
    PAIRS,
    RULE_OPTIONS,
    TOPOLOGY_OPTIONS,
    accepted_options,
    cases,
    values_for,
)
from tests.agreement.support import (
    check_replay,
    disagreements,
    kernel_class_of,
    kernel_classes,
    on_each_kernel,
)
from tests.support import examples
from triadyn.model import catalogue
from triadyn.model.options import DESCRIBED


@cache
def kernels_of(topology, rule):
    """Find the kernel classes that run the simplest case of a pair, at its own k or at k = 4."""
    first = settings(phases=[Phase.generate], database=None, derandomize=True)
    case = find(cases([topology], [rule]), lambda _: True, settings=first)
    models = [*on_each_kernel(case.model()), *on_each_kernel(case.changed(k=4).model())]
    return {kernel_class_of(model) for model in models}


def cases_that_may_reach(kernel):
    pairs = [pair for pair in PAIRS if kernel in kernels_of(*pair)]
    if not pairs:
        raise LookupError(f"no topology and rule reaches {kernel.__name__}")
    return st.one_of([cases([topology], [rule], keep=1, max_time=1.5) for topology, rule in pairs])


@pytest.mark.parametrize("kernel", kernel_classes(), ids=lambda kernel: kernel.__name__)
@examples(4)
@given(data=st.data())
def test_every_kernel_replays_and_agrees_on_drawn_cases(kernel, data):
    case = data.draw(cases_that_may_reach(kernel))
    models = [each for each in on_each_kernel(case.model()) if kernel_class_of(each) is kernel]
    assume(models)
    run = check_replay(models[0], case.seed)
    assert disagreements(case.model(), case.seed) == {}
    assume(run.flips)  # Only a case that moves counts as an example.


def test_the_search_for_kernels_misses_none_that_runs():
    running = set().union(*(kernels_of(*pair) for pair in PAIRS))
    assert running - {None} == set(kernel_classes())


def test_a_kernel_that_nothing_reaches_is_reported():
    class Forgotten(kernel_classes()[0]):
        pass

    with pytest.raises(LookupError, match="Forgotten"):
        cases_that_may_reach(Forgotten)


def test_every_option_of_the_model_is_drawn():
    not_drawn = {
        "engine",  # Each test chooses its engines.
        "average",  # It changes what is measured, and not the dynamics.
        "start",  # It follows from `positive`, and from whether the graph has signs.
    }
    drawn = {"rule", "update", *TOPOLOGY_OPTIONS, *RULE_OPTIONS, *COMMON_OPTIONS}
    assert set(DESCRIBED) - not_drawn == drawn


def test_every_value_of_a_topologys_option_suits_some_topology():
    accepted = [options for name in catalogue.TOPOLOGIES for options in accepted_options(name, 100)]
    for name, values in TOPOLOGY_OPTIONS.items():
        assert {options[name] for options in accepted if name in options} == set(values)


def test_an_entry_whose_option_has_no_values_is_reported():
    entry = replace(catalogue.RULES["local"], needs=("p", "field"))
    with pytest.raises(LookupError, match="field"):
        values_for(entry, RULE_OPTIONS)
