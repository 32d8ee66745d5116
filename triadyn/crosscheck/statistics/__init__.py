"""The tests of a sample (`compare`), and what it is tested against (`distributions`)."""
