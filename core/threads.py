"""How many threads the work may use, and the pools that run it.

Results do not depend on the number of threads, but for rounding.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

import numpy as np

from . import tuning
from .errors import Cancelled
from .monitor import Monitor

T = TypeVar("T")

_LIMIT: ContextVar[int | None] = ContextVar("threads", default=None)


@contextmanager
def limited_to(threads: int | None) -> Iterator[None]:
    """Give each pool so many threads within the block. None leaves the number to the machine."""
    token = _LIMIT.set(threads)
    try:
        yield
    finally:
        _LIMIT.reset(token)


def thread_count() -> int:
    """Return the limit that is in force, or else the number of cores up to `MOST_THREADS`."""
    return _LIMIT.get() or min(os.cpu_count() or 1, tuning.MOST_THREADS)


def thread_pool() -> futures.ThreadPoolExecutor:
    """Return a new pool of `thread_count()` threads, in which the same limit holds."""
    return futures.ThreadPoolExecutor(
        thread_count(), "indikrig", initializer=_LIMIT.set, initargs=(_LIMIT.get(),)
    )


def side_by_side(work: Callable[..., T], *arguments: Sequence[Any]) -> list[T]:
    """Return `list(map(work, *arguments))`, computed on a pool of its own.

    It is meant for large kriging systems that the threads of all tiles are waiting for.
    """
    if min(len(arguments[0]), thread_count()) < 2:
        return list(map(work, *arguments))
    with thread_pool() as pool:
        return list(pool.map(work, *arguments))


@contextmanager
def begun_early(work: Callable[[Monitor], T]) -> Iterator[Callable[[Monitor], T]]:
    """Begin `work` on a thread of its own, and yield a function that stands in for it.

    That function waits for the result, and only then tells its monitor what the work logged. So
    the log keeps its order, and no monitor is called from another thread. Leaving the block stops
    any work that is still going on.
    """
    if thread_count() < 2:
        yield work
        return
    remarks = _HeldRemarks()
    # Before numpy 2, its handling of errors belongs to the thread and not to the context.
    work_as_here = np.errstate(**np.geterr())(work)
    pool = futures.ThreadPoolExecutor(1, "indikrig")
    future = pool.submit(copy_context().run, work_as_here, remarks)
    pool.shutdown(wait=False)

    def result(monitor: Monitor) -> T:
        while not futures.wait([future], timeout=0.1).done:
            monitor.check()
        for is_warning, text in remarks.held:
            (monitor.warn if is_warning else monitor.info)(text)
        return future.result()

    try:
        yield result
    finally:
        remarks.stopped = True


class _HeldRemarks(Monitor):
    """Holds what work on another thread logs, and cancels that work once it is `stopped`."""

    def __init__(self) -> None:
        self.held: list[tuple[bool, str]] = []
        self.stopped = False

    def info(self, text: str) -> None:
        self.held.append((False, text))

    def warn(self, text: str) -> None:
        self.held.append((True, text))

    def check(self) -> None:
        if self.stopped:
            raise Cancelled
