"""Whom to protect."""
