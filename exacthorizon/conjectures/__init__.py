"""Test a conjecture of your own on problems in which ties are common.

`falsify` looks for a counterexample. The plural names are Hypothesis strategies, for it or for your own `@given`.
"""

from exacthorizon.conjectures.falsifying import Finding, falsify
from exacthorizon.conjectures.generators import (
    capacity_problems,
    networks,
    periodic_networks,
    strategies,
    tied_problems,
)

__all__ = ["Finding", "capacity_problems", "falsify", "networks", "periodic_networks", "strategies", "tied_problems"]
