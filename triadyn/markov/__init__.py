"""`exact`, and its result."""
