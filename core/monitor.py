"""How long work speaks to whoever started it."""

from __future__ import annotations

import logging
from collections.abc import Callable

from .errors import Cancelled

_LOGGER = logging.getLogger("indikrig")


class Monitor:
    """Receives the log and the progress of a run. This one writes to Python's `indikrig` logger.

    Subclass it to show progress, and raise `Cancelled` from `check` to stop. It is only ever called from the thread
    that started the work.
    """

    def info(self, text: str) -> None:
        _LOGGER.info(text)

    def warn(self, text: str) -> None:
        _LOGGER.warning(text)

    def summary(self, text: str) -> None:
        """A result in a sentence, which belongs at the end of the log."""
        self.info(text)

    def progress(self, fraction: float) -> None:
        """Called with the share of the work that is done."""
        self.check()

    def check(self) -> None:
        """Called several times a second."""

    def part(self, start: float, stop: float) -> Monitor:
        """A monitor for the step that takes this one from `start` to `stop`."""
        return _Part(self, start, stop, speaks=True)

    def quiet(self) -> Monitor:
        """A monitor for a step that would only repeat what has been logged."""
        return _Part(self, 0.0, 1.0, speaks=False)

    def about(self, subject: str) -> Monitor:
        """A monitor that says what each of its remarks is about."""
        return _Part(self, 0.0, 1.0, speaks=True, prefix=f"{subject}: ")


class _Part(Monitor):
    def __init__(
        self, whole: Monitor, start: float, stop: float, speaks: bool, prefix: str = ""
    ) -> None:
        self._prefix = prefix
        self._whole, self._start, self._stop, self._speaks = whole, start, stop, speaks

    def info(self, text: str) -> None:
        if self._speaks:
            self._whole.info(self._prefix + text)

    def warn(self, text: str) -> None:
        if self._speaks:
            self._whole.warn(self._prefix + text)

    def summary(self, text: str) -> None:
        if self._speaks:
            # What is said of one subject among many would crowd the summary.
            (self._whole.info if self._prefix else self._whole.summary)(self._prefix + text)

    def progress(self, fraction: float) -> None:
        self._whole.progress(self._start + fraction * (self._stop - self._start))

    def check(self) -> None:
        self._whole.check()


class Held(Monitor):
    """Keeps what work says before its turn, or on another thread, and the share of it that is `done`. The work ends
    once it is `stopped`, or when an `outer` monitor of its own thread says so."""

    def __init__(self, outer: Monitor | None = None) -> None:
        self.done, self.stopped, self._outer = 0.0, False, outer
        self._remarks: list[Callable[[Monitor], None]] = []

    def info(self, text: str) -> None:
        self._remarks.append(lambda monitor: monitor.info(text))

    def warn(self, text: str) -> None:
        self._remarks.append(lambda monitor: monitor.warn(text))

    def summary(self, text: str) -> None:
        self._remarks.append(lambda monitor: monitor.summary(text))

    def progress(self, fraction: float) -> None:
        self.done = fraction
        self.check()

    def check(self) -> None:
        if self.stopped:
            raise Cancelled
        if self._outer is not None:
            self._outer.check()

    def tell(self, monitor: Monitor) -> None:
        while self._remarks:
            self._remarks.pop(0)(monitor)


LOGGING = Monitor()
