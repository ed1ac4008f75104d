"""How long a prover may work, and how it gives up."""

from __future__ import annotations

import time

from exacthorizon.errors import InputError

DEFAULT_SECONDS = 10
# The precision of each number's first enclosure. It affects only speed: a close call is refined or settled by algebra.
FIRST_BITS = 128


class OutOfReach(Exception):
    """A prover cannot answer. Its message completes the sentence "There is no exact answer, because ..."."""


class Effort:
    """A deadline."""

    def __init__(self, seconds: float | None) -> None:
        if seconds is not None and not seconds > 0:
            raise InputError(f"the limit on seconds must be positive, not {seconds}")
        self.seconds = DEFAULT_SECONDS if seconds is None else seconds
        self._deadline = time.monotonic() + self.seconds

    @property
    def spent(self) -> bool:
        return time.monotonic() > self._deadline

    def share(self, fraction: float) -> Effort:
        """That fraction of the time that is left."""
        return Effort(max(self._deadline - time.monotonic(), 1e-3) * fraction)

    def check(self) -> None:
        if self.spent:
            raise OutOfReach("the proof did not finish in the time allowed (--max-seconds gives it more)")
