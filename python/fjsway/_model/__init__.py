"""The network, where its opinions settle, and how its votes are counted."""
