"""Closed forms for large graphs, which docs/explanation/theory.md derives.

`weights` and `ising` treat the local rule on lattices, `mean_field` treats the large complete
graph, and `free_faces` the heat bath on lattices. Each function says where it holds, but does not
check it.
"""
