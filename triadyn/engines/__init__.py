"""A model and a range of runs in, a table out."""
