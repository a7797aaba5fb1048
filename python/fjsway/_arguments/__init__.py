"""The arguments of calls, checked and put in the order of the nodes."""
