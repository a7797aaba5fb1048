"""Adding and removing edges."""
