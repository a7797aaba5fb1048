"""Graphs and node values that are already in memory."""
