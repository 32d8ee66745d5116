"""Long studies that test triadyn against theory, other programs and the paper.

The paper is "Universality class of triad dynamics on a triangular lattice", by F. Radicchi,
D. Vilone and H. Meyer-Ortmanns.

Run one from a checkout as ``python -m validation NAME``. Each study is a module or a package with a
function ``run(study)``, and its docstring says what it asks, how it answers, and what it writes.

===========  ========================================================================
engines      Do the fast kernels, the reference and the exact Markov chain agree?
bugs         Does `triadyn check` catch and name the faults of other programs?
topologies   How does the local rule behave on complete and diluted graphs?
rules        Do the constrained rule and the heat bath give the known values?
percolation  Does `triadyn analyse` recover known thresholds and exponents?
paper        Can the paper's figures and numbers be reproduced at its own sizes?
speed        How fast are the kernels, compared with plain C?
scan         Do the paper's threshold and exponents hold on larger lattices?
large        Are the frozen states at the Ising critical point critical Ising states?
wrapping     Do the wrapping probabilities put the threshold at the Ising point?
===========  ========================================================================

`validation.study` stores the results, and `validation.uncertainty` has the error analysis that the
studies have in common. `baseline`, `wrong_models` and `synthetic` supply data with a known answer,
both to the studies and to the tests.
"""
