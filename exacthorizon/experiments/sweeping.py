"""Run independent tasks on any executor, and return their results in the order of the tasks."""

from __future__ import annotations

import contextlib
import os
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, as_completed
from typing import Any, TypeAlias

Task: TypeAlias = Callable[[], Any]
Counter: TypeAlias = Callable[[int, int], object]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _own_pool(workers: int) -> Executor:
    # Ctrl-C is the parent's to handle. Windows allows 61 workers.
    most = min(workers, 61) if os.name == "nt" else workers
    return ProcessPoolExecutor(most, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))


def sweep(tasks: Sequence[Task], workers: int | None, executor: Executor | None, progress: Counter | None) -> list[Any]:
    """With neither `workers` nor `executor`, use a process for each core. The caller's executor is left open."""
    report = progress or (lambda done, total: None)
    workers = min(workers or _cores(), len(tasks))
    if executor is None and workers <= 1:
        results = []
        for task in tasks:
            results.append(task())
            report(len(results), len(tasks))
        return results
    futures: list[Future[Any]] = []
    with _own_pool(workers) if executor is None else contextlib.nullcontext(executor) as pool:
        try:
            futures += (pool.submit(task) for task in tasks)
            for done, future in enumerate(as_completed(futures), 1):
                future.result()
                report(done, len(tasks))
        finally:
            for future in futures:
                future.cancel()
    return [future.result() for future in futures]
