"""The exact method for hierarchies."""
