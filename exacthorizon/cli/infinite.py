"""The commands about the infinite horizon, and certificates."""
