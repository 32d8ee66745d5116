"""Figures. Each plot function takes and returns matplotlib axes."""
