"""Where the compiled kernels get their graphs, if each run has its own.

A source has arrays for one graph at a time, and belongs to one batch. The arrays have room for the
graphs that are likely. When a larger one turns up, the batch stops there, and goes on with a new
source that has more room. No run depends on how much room there is.
"""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fast.drawing.dilution import Dilution
from fast.drawing.tasks import Drawing, Task
from fast.driver import Job
from fast.graph.arrays import Graph, ListedGraph, Size, empty_graph, write_graph
from fast.graph.triangles import STEPS_PER_TRIANGLE, TriangleSearch
from fast.rule_tables import may_reject
from fast.support.random_streams import root_key
from refimpl.arrays import Array
from triadyn.model.description import Model
from triadyn.model.drawing import with_margin
from triadyn.model.topology import Topology

_GROWTH = 1.25  # arrays that were too short are made this much longer than needed
_DEGREE_MARGIN = 4  # at first there is room for a node with this many times the mean degree


def listed_graph(model: Model, graph: Topology) -> ListedGraph:
    """List a graph's cycles, and add whatever else the model's kernel needs to know of it.

    In the sequential order, the cycles or the links are sorted, whichever the rule picks.
    """
    cycles = graph.cycles(model.k, model.budget)
    listed = ListedGraph(graph.nodes, graph.ends, cycles, seam_links=graph.seam_links())
    if model.update == "sequential" and model.rule.picks_cycles:
        listed = listed._replace(cycles=graph.cycles_in_order(model.k, model.budget))
    elif model.update == "sequential":
        listed = listed._replace(link_order=graph.links_in_order())
    if model.positive is None and graph.given is not None:  # a graph with no link has no signs
        listed = listed._replace(given=graph.given)
    if may_reject(model.rule):
        most = int(np.bincount(cycles.ravel(), minlength=1).max())
        listed = listed._replace(cycles_per_link=most)
    return listed


class Source(ABC):
    """A source writes the graph of one run after another into `graph`."""

    def __init__(self, model: Model, seed: int, capacity: Size) -> None:
        self._model, self._seed = model, seed
        has_order = model.update == "sequential" and not model.rule.picks_cycles
        self.graph = empty_graph(capacity, model.k, has_order, has_signs=model.positive is None)

    @abstractmethod
    def attached_to(self, job: Job) -> Job:
        """Return a copy of the job whose runs get their graphs from this source."""

    @abstractmethod
    def next_capacity(self, run: int) -> Size:
        """Return the capacity for the next source, which is larger if this run did not fit."""

    def topology_of(self, run: int) -> Topology:
        """Return the graph of a run whose final state is kept."""
        return self._model.graph_of(self._seed, run)

    def are_tori(self, runs: range) -> Array:
        """Return for each of the runs that were made whether clusters can wrap around its graph."""
        return np.full(len(runs), self._model.topology.torus_dimensions > 0)


class CompiledSource(Source):
    """The graphs are drawn inside the compiled call, by a generator or by diluting `whole`."""

    def __init__(self, model: Model, seed: int, capacity: Size, whole: Graph | None) -> None:
        super().__init__(model, seed, capacity)
        graph = self.graph
        tasks: list[Task]
        if whole:
            tasks = [Dilution.of(graph, whole, model.keep)]
        else:
            tasks = [*model.topology.generator_tasks(graph, model.keep), TriangleSearch.of(graph)]
        self._drawing = Drawing(tasks, root_key(model.stream_name(seed)))

    def attached_to(self, job: Job) -> Job:
        """Give the job the compiled tasks."""
        return replace(job, drawing=self._drawing)

    def next_capacity(self, run: int) -> Size:
        """Return a capacity that holds the run, unless its cycles exceed the budget or memory."""
        model, needed, capacity = self._model, self.graph.size(), self.graph.capacity()
        if not self._drawing.read("overflowed"):
            return capacity
        if needed.cycles > capacity.cycles:
            # Listing the cycles raises an error if they exceed the budget or the memory.
            self.topology_of(run).cycles(model.k, model.budget)
        larger = _grown(capacity, needed)
        return larger._replace(cycles=max(_within_budget(model, larger.cycles), needed.cycles))


class PythonSource(Source):
    """The graphs are drawn, and their cycles listed, in Python."""

    def __init__(self, model: Model, seed: int, capacity: Size, first: int, kept: range) -> None:
        self._graph_of = lru_cache(1)(lambda run: model.graph_of(seed, run))
        self._needed = listed_graph(model, self._graph_of(first)).size()
        self._kept, self._capacity = kept, _grown(capacity, self._needed)
        super().__init__(model, seed, self._capacity)
        self._topologies: dict[int, Topology] = {}
        self._is_torus: dict[int, bool] = {}

    def _supply(self, run: int) -> int | None:
        """Write a run's graph, and return the number of its links, or None if it does not fit."""
        topology = self._graph_of(run)
        listed = listed_graph(self._model, topology)
        self._needed = listed.size()
        if not self._capacity.holds(self._needed):
            return None
        write_graph(listed, self.graph)
        self._is_torus[run] = topology.torus_dimensions > 0
        if run in self._kept:
            self._topologies[run] = topology
        return topology.links

    def attached_to(self, job: Job) -> Job:
        """Give the job the function that writes a graph."""
        return replace(job, supply=self._supply)

    def next_capacity(self, run: int) -> Size:
        """Return a capacity that also holds the latest graph."""
        return _grown(self._capacity, self._needed)

    def topology_of(self, run: int) -> Topology:
        """Return the graph of a run whose final state is kept, without drawing it again."""
        return self._topologies[run]

    def are_tori(self, runs: range) -> Array:
        """Return whether each run's graph is a torus. A user's function may draw several kinds."""
        return np.array([self._is_torus[run] for run in runs], bool)


def likely_capacity(model: Model, whole: Graph | None) -> Size:
    """Return a size that few graphs of a `CompiledSource` will exceed."""
    topology = model.topology
    cycles = with_margin(topology.cycles_held(model.k, model.keep, model.budget)[1])
    if whole:
        size = whole.size()
        return size._replace(cycles=min(size.cycles, int(_GROWTH * cycles)))
    nodes, links = topology.nodes, with_margin(topology.links_held(model.keep))
    # The largest degree bounds the number of triangles through a link. A rule that may reject a
    # flip needs a table as long as that bound, so it gets a tight one. Other rules get the number
    # of nodes, which no degree can reach.
    degree = with_margin(_DEGREE_MARGIN * 2 * links // nodes) if may_reject(model.rule) else nodes
    return Size(nodes, links, _within_budget(model, cycles), min(degree, nodes))


def _within_budget(model: Model, cycles: int) -> int:
    """Limit a capacity for triangles to the number that the budget allows.

    The compiled search knows no budget. With this limit, a graph that exceeds the budget overflows
    its arrays, and `CompiledSource.next_capacity` then refuses it.
    """
    has_search = model.topology.has_generator
    return int(min(cycles, model.budget / STEPS_PER_TRIANGLE)) if has_search else cycles


def _grown(capacity: Size, needed: Size) -> Size:
    """Return a capacity that holds both sizes, with a margin wherever it had to grow.

    The nodes get no margin, because every run loops over all of them.
    """
    larger = (
        own if own >= wanted else int(_GROWTH * wanted)
        for own, wanted in zip(capacity, needed, strict=True)
    )
    return Size(*larger)._replace(nodes=max(capacity.nodes, needed.nodes))
