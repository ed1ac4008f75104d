"""Exact answers for discrete infinite-horizon optimization."""

__version__ = "0.1.0"
