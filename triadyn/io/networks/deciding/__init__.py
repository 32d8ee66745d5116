"""The second step of reading a network: deciding what its columns mean.

There are three decisions, in this order:

1. `nodes` chooses the two columns of a table that hold the nodes, and numbers the nodes.
2. `signs` chooses the column or attribute that holds the signs.
3. `weights` turns each value of that column into a positive or a negative number.

Each decision follows the user's options if there are any, then the names of the columns, and only
then their contents. If two answers remain plausible, it raises an error that names the option.
"""
