"""Sweeps over a grid of the model's options, and the folder that stores them."""
