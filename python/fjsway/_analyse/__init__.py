"""The questions that are built on flip and shift."""
