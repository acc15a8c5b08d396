"""The channel through which long work reports its log and progress, and learns of a cancel.

The core knows nothing of QGIS. Each host hands it a `Monitor` that passes these on in its own way.
"""

from __future__ import annotations

import logging

_LOGGER = logging.getLogger("indikrig")


class Monitor:
    """Receives the log and the progress of a run.

    This base class writes to Python's `indikrig` logger, and ignores the progress. Subclass it to
    show either elsewhere, and raise `Cancelled` from `check` to stop the run.

    Notes
    -----
    A monitor is only ever called from the thread that started the work.

    Examples
    --------
    >>> class Printer(Monitor):
    ...     def warn(self, text):
    ...         print(text)
    ...     def progress(self, fraction):
    ...         print(f"{fraction:.0%}")
    >>> Printer().about("Zinc").warn("Few samples.")
    Zinc: Few samples.
    >>> Printer().part(0.5, 1.0).progress(0.5)
    75%
    """

    def info(self, text: str) -> None:
        """Log a remark on what was done."""
        _LOGGER.info(text)

    def warn(self, text: str) -> None:
        """Log something that the user should know before trusting the result."""
        _LOGGER.warning(text)

    def summary(self, text: str) -> None:
        """Log a result in a sentence, which belongs at the end of the log."""
        self.info(text)

    def progress(self, fraction: float) -> None:
        """Receive the share of the work that is done, from 0 to 1."""
        self.check()

    def check(self) -> None:
        """Raise `Cancelled` if the run should stop. It is called several times a second."""

    def part(self, start: float, stop: float) -> Monitor:
        """Return a monitor for the step that takes this one's progress from `start` to `stop`."""
        return _StepMonitor(self, start, stop)

    def quiet(self) -> Monitor:
        """Return a monitor without a log, for a step that would only repeat what was said."""
        return _StepMonitor(self, silent=True)

    def about(self, subject: str) -> Monitor:
        """Return a monitor that begins each remark with `subject`."""
        return _StepMonitor(self, prefix=f"{subject}: ")


class _StepMonitor(Monitor):
    """Passes the remarks and the progress of one step on to the monitor of the whole."""

    def __init__(
        self,
        whole: Monitor,
        start: float = 0.0,
        stop: float = 1.0,
        *,
        silent: bool = False,
        prefix: str = "",
    ) -> None:
        self._whole = whole
        self._start = start
        self._stop = stop
        self._silent = silent
        self._prefix = prefix

    def info(self, text: str) -> None:
        if not self._silent:
            self._whole.info(self._prefix + text)

    def warn(self, text: str) -> None:
        if not self._silent:
            self._whole.warn(self._prefix + text)

    def summary(self, text: str) -> None:
        if self._prefix:
            # What is said of one subject among many would crowd the summary.
            self.info(text)
        elif not self._silent:
            self._whole.summary(text)

    def progress(self, fraction: float) -> None:
        self._whole.progress(self._start + fraction * (self._stop - self._start))

    def check(self) -> None:
        self._whole.check()


# The monitor of callers who give none.
LOGGING = Monitor()
