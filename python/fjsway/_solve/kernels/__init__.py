"""Numba kernels. Each module loads Numba, so import one only where a kernel is needed."""
