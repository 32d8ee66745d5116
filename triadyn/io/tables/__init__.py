"""Tables of measurements from any program: runs, curves of averages, and logs of flips.

A table is read in two steps:

1. `table.open_table` takes a text file, a Parquet file, a numpy file (`npy`) or a DataFrame. It has
   text split into cells by `triadyn.io.text`, finds the header and any `closing` lines of text, and
   gives a table whose columns can be looked up by name.
2. The wanted columns are converted and checked. `runs` turns them into numbers in a DataFrame, and
   `logs` turns the names of nodes into their numbers in a graph.

Unlike the columns of a network, these are never identified by their contents, because one column of
numbers looks like another. Columns that nobody asks for are not parsed, so they may hold anything.
"""
