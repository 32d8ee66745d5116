"""From the bytes of a file to rows and columns of cells, for both networks and measurements.

A text file passes through these modules in turn:

1. `decoding` unpacks the bytes and turns them into a string. `foreign` recognises the formats that
   we cannot read, so that the refusal can name them.
2. `cells` finds the separator and the comments, and splits the lines into cells. It leaves the body
   of a large file to `bulk`.
3. `rows` holds the cells, and `columns` holds one column of them. Both store each distinct cell
   once, and an array of integer codes that point to them (dictionary encoding). Ten million rows of
   1 and -1 therefore need only two strings to be parsed.

Three more modules help to interpret the cells: `values` parses one cell, `decimals` finds the
decimal mark of a column, and `names` says what the name of a column suggests about its contents.
"""
