"""Closed forms, derived in docs/theory.md. Each says where it holds, and checks no more.

`weights` and `ising` solve the local rule on lattices, `mean_field` the large complete graph, and
`free_faces` the heat bath on lattices.
"""
