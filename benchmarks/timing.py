"""Wall-clock time and peak memory."""

from __future__ import annotations

import multiprocessing
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def best_of(rounds: int, *works: Callable[[], Any]) -> list[tuple[float, Any]]:
    """The least time and the answer of each work. They take turns, so that a busy spell hits them alike."""
    best: list[tuple[float, Any]] = [(float("inf"), None)] * len(works)
    for _ in range(rounds):
        for place, work in enumerate(works):
            start = time.perf_counter()
            answer = work()
            best[place] = min(best[place][0], time.perf_counter() - start), answer
    return best


def run(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def _peak_megabytes() -> float:
    if sys.platform == "linux":
        # Linux carries ru_maxrss over from the parent process.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _measure(work: Callable[[Any], Any], argument: Any) -> tuple[float, float]:
    import exacthorizon.public  # noqa: F401 (imports are not part of the time)

    [(seconds, _)] = best_of(1, lambda: work(argument))
    return seconds, _peak_megabytes()


def in_own_process(work: Callable[[Any], Any], argument: Any) -> tuple[float, float]:
    """The seconds that the work takes in a fresh interpreter, and that whole process's peak megabytes."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measure, (work, argument))
