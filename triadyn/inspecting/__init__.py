"""`inspect`, and its result."""
