"""`simulate` makes many runs of one model, and returns a `Result` that prints and draws them.

`run` holds the function, and `result` the class. `state_plot` draws a final state, and
`series_plot` a time series. Two modules serve the command ``triadyn run``: `outputs` checks
beforehand that the final state can be saved and drawn, and `picture` makes the picture of
``--plot``.
"""
