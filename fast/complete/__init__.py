"""The kernels for a complete graph, which pick its cycles without listing them.

Algorithm
---------
A complete graph on 1000 nodes has 166 million triads, but any k distinct nodes form a k-cycle. So
these kernels pick nodes, and compute the numbers of the links between them.

===================  =======================================================================
`triad_kernel`       k = 3, for rules that accept every flip that they propose
`long_cycle_kernel`  larger k, for the local rule
`field_kernel`       k = 3, for rules whose acceptance depends on the change in frustration
`candidates`         the field kernel's list of the links that could flip soon
`links`              the numbering of the links, and the measurements that all three share
`positions`          the link or triad at each position of a sweep
`bit_matrix`         the signs as a matrix of bits
===================  =======================================================================

Data layout
-----------
Links are numbered (0, 1), (0, 2), ..., (1, 2), ..., and `is_negative` has a byte for each. The
triad and long-cycle kernels flip those bytes. The field kernel flips the bits of a symmetric matrix
instead, which has one bit for each pair of nodes. The triad kernel uses that matrix only to count.

The triad (u, v, w) is frustrated if the bits for w in the rows of u and v differ and the link
(u, v) is positive, or if they agree and it is negative::

    w            0 1 2 3 4 5
    row u = 0    0 0 1 1 0 0     1 marks a negative link
    row v = 1    0 0 1 0 1 0
    differ       0 0 0 1 1 0     (0, 1) is positive, so (0, 1, 3) and (0, 1, 4) are frustrated

One exclusive-or and one population count (popcount) thus handle 64 triads at once.
"""
