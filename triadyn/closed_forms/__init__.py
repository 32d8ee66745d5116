"""`theory`: which closed form of `refimpl.theory` holds for a model, and how surely."""
