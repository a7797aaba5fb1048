"""The fjsway command."""
