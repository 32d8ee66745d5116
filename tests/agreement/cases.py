"""The hypothesis strategy that draws whole models, for the agreement and the invariant tests.

It reads the topologies and the rules from the catalogue, so a new entry there is tested without a
new test. A new option needs its values in one of the three tables below, and the tests fail until
it has them. In each list the first value is a typical one, because hypothesis tries it first.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import networkx as nx
from hypothesis import assume
from hypothesis import strategies as st

import triadyn
from refimpl.lattices import BOUNDARIES
from tests.fast.helpers import davis, hesitant, restless
from tests.support import completes, graphs, lattices, seeds, signed
from triadyn.model import catalogue
from triadyn.model.description import make_model
from validation.engines import JAMMING

# The options that a topology's entry may name. Every combination that it accepts can be drawn.
TOPOLOGY_OPTIONS = {
    "size": [5, 4, 3, 6, 7, 8, 2],
    "boundary": BOUNDARIES,
    "degree": [4, 2, 2.5, 6],
    "rewire": [0.3, 0, 1],
}
# The options that a rule's entry may name.
RULE_OPTIONS = {
    "p": st.sampled_from([0.3, 0.5, 0.0, 1.0]) | st.floats(0.01, 0.99),
    "temperature": st.sampled_from([2.0, 0.0]) | st.floats(0.3, 8),
}
# The options of every model. None leaves an option at its default.
COMMON_OPTIONS = {
    "k": st.sampled_from([None, None, None, 3, 4, 5, 6]),
    "keep": st.sampled_from([1, 1, 1, 0.8]),
    "positive": st.sampled_from([None, None, None, None, 0.2, 0.9, 0.0, 1.0]),
    "max_time": st.sampled_from([4, 0.3, 20]),
}
UPDATES = ["random", "sequential", "shuffled", "synchronous"]

# Beside the catalogue's entries stands what a user may bring.
TOPOLOGIES = [*catalogue.TOPOLOGIES, "own graph", "own function"]
RULES = [*catalogue.RULES, "own rule"]
PAIRS = list(product(TOPOLOGIES, RULES))

MAX_CYCLES = 500  # More would make the reference slow.


@dataclass(frozen=True, repr=False)
class Case:
    """The arguments of `triadyn.simulate`: a graph, the model's options and a seed."""

    graph: object
    options: dict
    seed: int = 1

    def changed(self, **options):
        return replace(self, options=self.options | options)

    def model(self):
        return make_model(self.graph, **self.options)

    def simulate(self, engine, runs=1, **arguments):
        arguments = {"rng": self.seed, "workers": 1, "progress": False} | self.options | arguments
        return triadyn.simulate(self.graph, engine=engine, runs=runs, **arguments)

    def start(self, engine):
        """Return the signed graph from which the first run starts."""
        return self.simulate(engine, max_time=0).graph()

    def __repr__(self):
        """Show all that is needed to repeat a failing example."""
        options = ", ".join(f"{name!r}: {_shown(value)}" for name, value in self.options.items())
        return f"Case({_shown(self.graph)}, {{{options}}}, seed={self.seed})"


def _shown(value):
    if isinstance(value, nx.Graph):
        return f"nx.node_link_graph({nx.node_link_data(value, edges='edges')}, edges='edges')"
    return getattr(value, "__name__", repr(value))


def random_graph(size, rng):
    """Draw a graph without signs, as a user's function might."""
    return nx.relabel_nodes(nx.gnp_random_graph(size, 0.7, seed=rng), "n{}".format)


def signed_diluted_lattice(size, rng):
    """Draw a graph that brings its own signs, and whose cycles are a lattice's faces."""
    return triadyn.random_signs(triadyn.dilute(triadyn.square(size), 0.9, rng=rng), rng=rng)


def values_for(entry, table):
    """Look up the values of each option that a catalogue entry names."""
    names = entry.needs + entry.takes
    missing = [name for name in names if name not in table]
    if missing:
        raise LookupError(f"give the options {missing} some values in {__file__}")
    return {name: table[name] for name in names}


@cache
def accepted_options(graph, max_links):
    """List the combinations of options that give a named topology or a function a small graph."""
    entry = catalogue.OWN_FUNCTION if callable(graph) else catalogue.TOPOLOGIES[graph]
    values, accepted = values_for(entry, TOPOLOGY_OPTIONS), []
    for combination in product(*values.values()):
        options = dict(zip(values, combination, strict=True))
        try:
            links = make_model(graph, p=0.5, **options).topology.links
        except ValueError:  # For example, only the triangular lattice has staggered rows.
            continue
        if links <= max_links:
            accepted.append(options)
    if not accepted:
        raise LookupError(f"no values in {__file__} give {graph} at most {max_links} links")
    return accepted


@st.composite
def _graph_and_options(draw, topology, max_links):
    if topology == "own graph":
        unsigned = graphs() | completes | lattices | st.just(JAMMING)
        # A signed graph is how the named topologies get a given start.
        named = cases(list(catalogue.TOPOLOGIES), ["local"], max_links=max_links)
        graph = draw(unsigned | signed(unsigned) | named.map(lambda case: case.start("fast")))
        assume(len(graph.edges) <= max_links)
        return graph, {}
    graph = topology
    if topology == "own function":
        graph = draw(st.sampled_from([random_graph, signed_diluted_lattice]))
    return graph, draw(st.sampled_from(accepted_options(graph, max_links)))


def updates_for(rule):
    """List the orders of update that a rule allows. Only one that picks links is synchronous."""
    picks_links = rule in catalogue.RULES and "temperature" in catalogue.RULES[rule].needs
    return UPDATES if picks_links else UPDATES[:3]


def _rule_options(rule):
    if rule == "own rule":
        return {"rule": st.sampled_from([davis, restless, hesitant])}
    return {"rule": st.just(rule)} | values_for(catalogue.RULES[rule], RULE_OPTIONS)


@st.composite
def cases(draw, topologies=TOPOLOGIES, rules=RULES, max_links=100, **chosen):
    """Draw a topology with its boundary, a dilution, a rule, an order, k, a start and a seed.

    A keyword sets an option to a value, or to a strategy of values.
    """
    graph, options = draw(_graph_and_options(draw(st.sampled_from(topologies)), max_links))
    return draw(_cases_with(graph, options, rules, chosen))


def cases_on(own_graphs, rules=RULES, **chosen):
    """Draw as `cases` does, but take the graph from a strategy of networkx graphs."""
    return own_graphs.flatmap(lambda graph: _cases_with(graph, {}, rules, chosen))


@st.composite
def _cases_with(draw, graph, options, rules, chosen):
    rule = draw(st.sampled_from(rules))
    update = {"update": st.sampled_from(updates_for(rule))}
    wanted = _rule_options(rule) | update | COMMON_OPTIONS | chosen
    drawn = {
        name: draw(values) if isinstance(values, st.SearchStrategy) else values
        for name, values in wanted.items()
    }
    case = Case(graph, options | drawn, draw(seeds))
    model = case.model()
    assume(model.graph_of(case.seed, 0).count_cycles(model.k, model.budget) <= MAX_CYCLES)
    return case


def tori(rules=RULES, **chosen):
    """Draw a whole triangular or square torus, whose cycles are its faces."""
    whole = cases(["triangular", "square"], rules, max_links=200, k=None, keep=1, **chosen)
    return whole.filter(lambda case: case.options["boundary"] != "open")
