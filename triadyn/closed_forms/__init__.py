"""The `theory` command, which finds the closed forms that hold for a model.

The formulas are in `refimpl.theory`, which does not check where they apply. This package does. For
each quantity it returns a `Prediction`: either a value, with how well it is established, or the
reason why none is known. docs/explanation/theory.md has the derivations.
"""
