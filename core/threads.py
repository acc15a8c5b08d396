"""How many threads the work may use, and the pools that run it.

Results do not depend on the number of threads, but for rounding.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, Generic, TypeVar

import numpy as np

from . import tuning
from .monitor import Held, Monitor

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


class Aside(Generic[T]):
    """`work` that begins at once on a thread of its own, and speaks only when its result is asked for.

    Leaving the `with` block stops it, if nobody has asked.
    """

    def __init__(self, work: Callable[[Monitor], T]) -> None:
        self._work, self._held = work, Held()
        self._future: futures.Future[T] | None = None
        if thread_count() > 1:
            pool = futures.ThreadPoolExecutor(1, "indikrig")
            self._future = pool.submit(copy_context().run, self._with_errors, np.geterr())
            pool.shutdown(wait=False)

    def _with_errors(self, state: Any) -> T:
        # Before numpy 2, its error state belongs to the thread and not to the context.
        with np.errstate(**state):
            return self._work(self._held)

    def result(self, monitor: Monitor) -> T:
        """Waits for it, and then tells `monitor` all that it said. Any error of the work is raised here."""
        if self._future is None:
            return self._work(monitor)
        while not futures.wait([self._future], timeout=0.1).done:
            monitor.progress(self._held.done)
        self._held.tell(monitor)
        return self._future.result()

    def stop(self) -> None:
        self._held.stopped = not (self._future and self._future.done())

    def __enter__(self) -> Aside[T]:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
