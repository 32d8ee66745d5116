"""The kernel for the paper's model: the local rule on a whole triangular or square torus.

Algorithm
---------
Every link of a torus lies in exactly two faces. Repairing a frustrated face therefore toggles one
neighbouring face: if that was balanced, the frustration has moved there, and if it was frustrated
too, both are now balanced. So the frustrated faces are random walkers that annihilate in pairs.

The kernel is rejection-free (kinetic) Monte Carlo, like `refimpl.algorithms.rejection_free`. It
keeps a list of the walkers and moves a random one again and again, each time by one flip. The
idle attempts in between affect only the time, and are drawn afterwards, many flips at once.

`stages`, `walkers` and `clock` know nothing of the torus, so they serve `fast.graph.flat_kernel`.

Data layout
-----------
The state is one byte for each face, so a flip reads and writes just two bytes::

    bit     7 6 5 4          3 2 1                        0
            neighbourhood    is side 2, 1, 0 negative?    frustrated

A square's fourth side follows from the other three and from bit 0. The *neighbourhood* says at
which offsets in the array the neighbouring faces lie. That differs along the seams of the torus,
and keeping it in the byte saves a branch for the seams.

=========  ==========================================================================
`kernel`   what the driver calls; start here
`stages`   takes a run through the walkers and the clock, and stops it at a given time
`walkers`  the hot loop, which moves the walkers
`faces`    the bytes, and the table of a walker's moves
`clock`    the idle attempts, and with them the time
`torus`    the numbering of links and faces, the clusters, and the loops around it
`masses`   negative links in boxes and discs, which sweeps record
=========  ==========================================================================
"""
