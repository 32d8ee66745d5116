"""The reference's parts as public functions, which check and convert their arguments."""
