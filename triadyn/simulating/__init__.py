"""`simulate`, and its result."""
