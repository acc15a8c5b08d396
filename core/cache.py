"""Caches that threads can share."""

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
    """Results that are made once however many threads ask, and made anew in another process."""

    def __init__(self) -> None:
        self._locks: dict[str, threading.RLock] = {}
        self._kept: dict[str, tuple[Hashable, Any]] = {}

    def get(self, name: str, key: Hashable, make: Callable[[], T]) -> T:
        # A lock for each name, so that making one result holds up no thread that wants another.
        with self._locks.setdefault(name, threading.RLock()):
            if name not in self._kept or self._kept[name][0] != key:
                self._kept.pop(name, None)
                self._kept[name] = key, make()
            return self._kept[name][1]

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Cache, ()


class Recent(Generic[T]):
    """The latest items, as many as fit in `room` and at least one."""

    def __init__(self, room: int) -> None:
        self._lock, self._room = threading.Lock(), room
        self._kept: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()

    def get(self, key: Hashable) -> T | None:
        with self._lock:
            return self._kept[key][0] if key in self._kept else None

    def put(self, key: Hashable, item: T, size: int) -> None:
        with self._lock:
            self._room += self._kept.pop(key, (item, 0))[1] - size
            self._kept[key] = item, size
            while self._room < 0 and len(self._kept) > 1:
                self._room += self._kept.popitem(last=False)[1][1]


_SHARED: ContextVar[Cache | None] = ContextVar("shared", default=None)


@contextmanager
def sharing() -> Iterator[None]:
    """Meanwhile, what follows from the places of the samples alone is kept for whoever asks next: a fit and its
    report, the components of a distribution, the fields of a sheet."""
    token = _SHARED.set(_SHARED.get() or Cache())
    try:
        yield
    finally:
        _SHARED.reset(token)


def shared(name: str, places: Array, make: Callable[[], T], *settings: Hashable) -> T:
    key = places.shape, hashlib.sha256(np.ascontiguousarray(places).data).digest(), settings
    return (_SHARED.get() or Cache()).get(name, key, make)
