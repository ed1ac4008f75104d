"""Proofs about the whole infinite horizon: ties, regrets, near-solution horizons and ranges of a cost."""
