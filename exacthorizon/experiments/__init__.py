"""The report's experiments, rerun on seeded problems, and one that it left undone."""

from exacthorizon.experiments.families import report_problems
from exacthorizon.experiments.reproducing import Reproduction, reproduce

__all__ = ["Reproduction", "report_problems", "reproduce"]
