"""How many threads the work may use, and the pools that run it.

Results do not depend on the number of threads, but for rounding.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from . import tuning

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
