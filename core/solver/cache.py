"""A cache that predictors can carry across threads and processes."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Cache:
    """Results that are made once however many threads ask, and made anew in another process."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._kept: dict[str, tuple[Hashable, Any]] = {}

    def get(self, name: str, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            if name not in self._kept or self._kept[name][0] != key:
                self._kept.pop(name, None)
                self._kept[name] = key, make()
            return self._kept[name][1]

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Cache, ()
