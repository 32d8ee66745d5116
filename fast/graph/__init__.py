"""The kernels for any graph whose k-cycles can be listed, under any rule.

Algorithm
---------
`cycle_kernel` runs the rules that pick a cycle. While many cycles are frustrated, it makes every
attempt, like `refimpl.algorithms.literal`. When few are, it lists them and skips the idle attempts,
like `refimpl.algorithms.rejection_free`. `link_kernel` runs the rules that pick a link, such as the
heat bath, and always makes every attempt. `flat_kernel` is a faster way to run the local rule where
no link lies in more than two cycles.

Data layout
-----------
Nodes, links and cycles are numbered from 0, and all arrays are flat::

    is_negative[link]                                1 if the link is negative
    ends[2 * link], ends[2 * link + 1]               its two nodes
    cycle_links[k * cycle : k * cycle + k]           a cycle's links, in order around it
    through[starts[link] : starts[link + 1]]         the cycles through a link

================  =====================================================================
`cycles`          lists the k-cycles, with `triangles` for k = 3
`sequence`        sorts them into the sequential order
`arrays`          the graph and its cycles, as the kernels take them
`measuring`       the measurements that all three kernels share
`flat_kernel`     the kernel for flat graphs, whose frustrated faces are random walkers
`cycle_index`     the cycles through each link, for the other two kernels
`cycle_kernel`    the kernel for rules that pick a cycle
`rejection_free`  its list of the cycles that can act
`link_kernel`     the kernel for rules that pick a link
`acceptance`      the change in frustration that each flip would make, for those two
================  =====================================================================
"""
