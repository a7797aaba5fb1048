"""Turns the objects that users bring into validated arrays."""
