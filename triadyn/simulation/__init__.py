"""`simulate` makes many runs of one model, and returns a `Result` that prints and draws them."""
