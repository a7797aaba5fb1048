"""Adding and removing edges, on a `fast.System`."""
