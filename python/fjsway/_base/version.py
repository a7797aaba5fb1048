"""The version, for the layers that print it."""

VERSION = "0.1.0"
