"""General tools for the kernels. Nothing here knows the model.

================  ===========================================================================
`compiling`       the decorators that compile a function with numba
`cache`           the files in which compiled code is kept between runs
`structs`         records that compiled code takes by reference, like a struct in C
`pointers`        calls to a function that is compiled by itself, through its address
`random_streams`  a random number generator with an independent stream for each run
`distributions`   normal, exponential, gamma, binomial, Poisson and geometric draws
`union_find`      connected components, with and without signs
================  ===========================================================================
"""
