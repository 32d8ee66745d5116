"""Compiled kernels that make the same runs as `refimpl`, hundreds of times faster.

"The same" means with the same probability distribution; the two use their random numbers
differently. A *kernel* is the dynamics written for one kind of graph and rule, over plain arrays,
and compiled by numba. There are three families, each in a package that explains its algorithm:

- `lattice` has one kernel, for the paper's model on a whole triangular or square torus.
- `complete` has three, for complete graphs, whose cycles are too many to list.
- `graph` has three, for graphs whose cycles are listed. One takes the lattice's algorithm to any
  *flat* graph, where no link lies in more than two cycles. The other two run all remaining models:
  one the rules that pick a cycle, and one those that pick a link.

The choice among them is made in triadyn/engines/compiled.py. If each run has its own graph,
`drawing` makes it, within the same compiled call.

Read `refimpl.algorithms` first. The kernels' notation is explained in `support.structs` and
`support.random_streams`; the docstrings at the top of those two are enough. Go on with `kernel`
(the interface that every kernel has), `driver` (which calls it), and `rule_tables` (how a rule's
probabilities get here). `orders`, `attempts`, `observables` and `wrapping` are shared by several
kernels, and `support` has the general tools. `frustration` and `crosscheck` mirror nothing in the
reference: they serve the commands ``inspect`` and ``check``.

From the reference to the kernels
---------------------------------
Each stage of a run is listed below with its function in the reference, its mirror in each family,
and the test that compares them. The flat kernel belongs to the family "graph", but it picks, flips
and counts time with the functions of the family "lattice".

===========  =========  ====================================================================
stage        where      function or test
===========  =========  ====================================================================
build the    reference  `refimpl.graphs.lattice_graph`, or any networkx graph
graph        lattice    `fast.lattice.torus.link_ends`
             graph      `fast.graph.arrays.shared_graph`
             complete   `fast.complete.links.link_between`
             test       tests/fast/lattice/test_torus.py, tests/agreement/test_replay.py
draw a       reference  `refimpl.ensembles`, `refimpl.graphs.dilute`
graph        graph      `fast.drawing.generators`, `fast.drawing.dilution`
             test       tests/fast/drawing/test_generators.py,
                        tests/triadyn/engines/test_sources.py
list the     reference  `refimpl.cycles.k_cycles`
cycles       lattice    `fast.lattice.torus.face_links`, `fast.lattice.faces.face_tables`
             graph      `fast.graph.cycles.list_cycles`, `fast.graph.cycle_index.load_graph`,
                        `fast.graph.triangles.TriangleSearch` (after a generator)
             complete   no list is needed
             test       tests/fast/graph/test_cycles.py, tests/fast/lattice/test_torus.py
pick         reference  `refimpl.orders.picks`
             lattice    `fast.lattice.walkers._flip_until_annihilation`
             graph      `fast.orders.pick_block`, `fast.orders.next_pick`,
                        `fast.graph.rejection_free.skip_idle_attempts`
             complete   `fast.orders.pick_block`, or in the random order
                        `fast.complete.triad_kernel._pick_triads`,
                        `fast.complete.long_cycle_kernel._pick_cycles`,
                        `fast.complete.field_kernel._pick_links`,
                        `fast.complete.field_kernel._skip_idle_attempts`
             test       tests/agreement/test_distributions.py
flip         reference  `refimpl.dynamics.State.flip`, as `refimpl.rules.Rule` decides
             lattice    `fast.lattice.walkers._flip_until_annihilation`
             graph      `fast.attempts.flip_by_table` (k = 3 and 4),
                        `fast.attempts._attempt_by_thresholds` (larger k),
                        `fast.graph.rejection_free.skip_idle_attempts`,
                        `fast.graph.acceptance.flip_and_update` (rules that may reject)
             complete   the first two of those, or `fast.complete.bit_matrix.flip_if`
             test       tests/agreement/test_replay.py
count time   reference  `refimpl.dynamics.State.evolve`, `refimpl.algorithms.rejection_free`
             lattice    `fast.lattice.clock.time_stage`
             graph      `fast.attempts.count_time`, `fast.support.distributions.draw_wait`
             complete   the same two
             test       tests/agreement/test_distributions.py, tests/fast/lattice/test_clock.py
find         reference  `refimpl.clusters.clusters`
clusters     lattice    `fast.lattice.torus.find_clusters`
             graph      `fast.graph.measuring.find_clusters`
             complete   `fast.complete.links.find_clusters`
             test       tests/agreement/test_replay.py
find what    reference  `refimpl.wrapping.wraps`
wraps        lattice    `fast.wrapping.close_seams`
             graph      the same
             complete   it is no torus
             test       tests/agreement/test_wrapping.py
===========  =========  ====================================================================

A recurring trick
-----------------
A branch on a random sign is mispredicted half of the time, and costs more than a whole attempt. So
hot loops often add a condition as the number 0 or 1 where plain code would have an ``if``. To
collect the items that pass a test, for example, they write every item to ``found[count]`` and then
add the test's result to ``count``. An item that fails is simply overwritten by the next.

Constants that choose between two methods, or say how often something is looked at, were tuned by
timing. They affect the speed, and never the distribution of the results.
"""
