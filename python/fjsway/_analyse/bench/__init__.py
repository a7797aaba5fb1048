"""Timings beside plain SciPy."""
