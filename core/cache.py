"""Caches that threads can share.

`Cache` makes a costly result once, and `Recent` keeps as many results as fit in a budget of memory.
`sharing` and `shared` let distant steps of one run reuse what depends only on the places of the
samples, without handing a cache from one to the next.
"""

from __future__ import annotations

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

import numpy as np

from .arrays import Array

T = TypeVar("T")


class Cache:
    """Keeps one result under each name, and makes it once however many threads ask.

    A pickled cache is empty, so another process makes its results anew.
    """

    def __init__(self) -> None:
        self._locks: dict[str, threading.RLock] = {}
        self._keys: dict[str, Hashable] = {}
        self._results: dict[str, Any] = {}

    def get(self, name: str, key: Hashable, make: Callable[[], T]) -> T:
        """Return the result kept under `name` if it was made for `key`, or else `make` it."""
        # A lock for each name, so that making one result holds up no thread that wants another.
        with self._locks.setdefault(name, threading.RLock()):
            if name not in self._results or self._keys[name] != key:
                # The old result goes first, so that the two never take memory together.
                self._results.pop(name, None)
                self._results[name] = make()
                self._keys[name] = key
            return self._results[name]

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Cache, ()


class Recent(Generic[T]):
    """Keeps the items that were put in last: as many as fit in `room` bytes, and at least one."""

    def __init__(self, room: int) -> None:
        self._lock = threading.Lock()
        self._free_bytes = room
        self._items: OrderedDict[Hashable, T] = OrderedDict()
        self._sizes: dict[Hashable, int] = {}

    def get(self, key: Hashable) -> T | None:
        """Return the item under `key`, or None. Reading an item does not keep it any longer."""
        with self._lock:
            return self._items.get(key)

    def put(self, key: Hashable, item: T, size: int) -> None:
        """Keep an item of `size` bytes as the newest, and drop the oldest until the rest fit."""
        with self._lock:
            self._free_bytes += self._sizes.get(key, 0) - size
            self._sizes[key] = size
            self._items[key] = item
            self._items.move_to_end(key)
            while self._free_bytes < 0 and len(self._items) > 1:
                oldest, _ = self._items.popitem(last=False)
                self._free_bytes += self._sizes.pop(oldest)


_CACHE_OF_THE_RUN: ContextVar[Cache | None] = ContextVar("shared", default=None)


@contextmanager
def sharing() -> Iterator[None]:
    """Keep the results of `shared` within the block, for whoever asks next on this thread.

    That serves a fit and its report, the components of a distribution, and the fields of a sheet.
    An inner block uses the cache of the outer one.
    """
    token = _CACHE_OF_THE_RUN.set(_CACHE_OF_THE_RUN.get() or Cache())
    try:
        yield
    finally:
        _CACHE_OF_THE_RUN.reset(token)


def shared(name: str, places: Array, make: Callable[[], T], *settings: Hashable) -> T:
    """Return what `make` gives, which must depend only on `places` and `settings`.

    Within `sharing`, the last result under `name` is reused if both are the same.
    """
    digest = hashlib.sha256(np.ascontiguousarray(places).data).digest()
    cache = _CACHE_OF_THE_RUN.get() or Cache()
    return cache.get(name, (places.shape, digest, settings), make)
