"""A decorator for attributes that are computed when they are first read."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class lazy(Generic[T]):
    """Works as `functools.cached_property` does, but takes no lock.

    Before Python 3.12 that has one lock for all instances of a class, which makes the threads of
    different tiles take turns. Here two threads may both compute the value, and both then get the
    one that was stored first.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        # The stored value hides this descriptor from then on. It works on frozen dataclasses too.
        return vars(instance).setdefault(self._compute.__name__, self._compute(instance))
