"""Sweeps over sizes and p, and the folder that stores them."""
