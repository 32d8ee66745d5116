"""Finite-size scaling: from a table of runs to critical exponents."""
