"""What every step of a run may use: the log, progress and cancelling, threads, and QGIS's context.

A `Run` cannot read a parameter. Steps get those as settings, from `algorithms/parameters`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, wait
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from functools import cached_property
from typing import TypeVar

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
)

from ...core import Cancelled, Monitor
from ...core.cache import sharing
from ...core.messages import listing, tr
from ...core.reading.doubts import Doubts
from ...core.threads import limited_to, thread_pool

T = TypeVar("T")

# How many warnings are repeated at the end of the log.
_REPEATED_WARNINGS = 10


class FeedbackMonitor(Monitor):
    """Passes the core's messages and progress to Processing's log, and raises on a cancel."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self.warnings: list[str] = []
        self._summary: list[str] = []

    def summary(self, text: str) -> None:
        """Keep a sentence for the summary at the end of the log."""
        self._summary.append(text)

    def close(self, feedback: QgsProcessingFeedback) -> None:
        """End the log with the summary, and repeat the warnings, which have scrolled away."""
        if self._summary:
            feedback.pushInfo("\n" + tr("Summary"))
        for sentence in self._summary:
            feedback.pushInfo(sentence)
        if self.warnings:
            feedback.pushInfo("\n" + tr("Warnings of this run: {count}", count=len(self.warnings)))
        for warning in self.warnings[:_REPEATED_WARNINGS]:
            feedback.pushWarning(warning)
        if len(self.warnings) > _REPEATED_WARNINGS:
            feedback.pushInfo(tr("The others are further up."))

    def info(self, text: str) -> None:
        """Add a line to the log."""
        self._feedback.pushInfo(text)

    def warn(self, text: str) -> None:
        """Add a warning to the log, unless it is there already."""
        if text not in self.warnings:
            self.warnings.append(text)
            self._feedback.pushWarning(text)

    def progress(self, fraction: float) -> None:
        """Move the bar forwards, never back, and raise `Cancelled` if the user has cancelled."""
        self._feedback.setProgress(max(100 * fraction, self._feedback.progress()))
        if self._feedback.isCanceled():
            raise Cancelled

    def check(self) -> None:
        """Raise `Cancelled` if the user has cancelled."""
        # qgis_process notices Ctrl-C only when it is told of progress.
        self.progress(0.0)


class _WarningCollector(Monitor):
    """Keeps the `warnings`, and passes everything else on to another monitor."""

    def __init__(self, outer: Monitor) -> None:
        self._outer = outer
        self.warnings: list[str] = []

    def info(self, text: str) -> None:
        self._outer.info(text)

    def summary(self, text: str) -> None:
        self._outer.summary(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def progress(self, fraction: float) -> None:
        self._outer.progress(fraction)

    def check(self) -> None:
        self._outer.check()


class Run:
    """The log, the threads and the QGIS context of one run, which lasts for a `with` block.

    Steps speak to the `monitor`, which is the `log` itself except within `about`. A run that takes
    its input `as_given` corrects nothing and refuses no doubt.
    """

    def __init__(self, context: QgsProcessingContext, log: FeedbackMonitor, as_given: bool) -> None:
        self.context = context
        self.log = log
        self.monitor: Monitor = log
        self.as_given = as_given
        self._subjects: set[str] = set()
        self._subjects_of_warning: dict[str, dict[str, None]] = {}
        self._scopes = ExitStack()

    def __enter__(self) -> Run:
        # numpy's error state is shared with other plugins, so the run sets its own and leaves
        # theirs as found.
        self._scopes.enter_context(np.errstate(all="warn", under="ignore"))
        self._scopes.enter_context(sharing())
        self._scopes.enter_context(limited_to(self.threads))
        return self

    def __exit__(self, *_: object) -> None:
        self._scopes.close()
        if "pool" in vars(self):
            self.pool.shutdown(wait=False)

    @property
    def threads(self) -> int | None:
        """Return the most threads that QGIS allows, or None where it sets no limit."""
        most = (
            self.context.maximumThreads()
            if hasattr(self.context, "maximumThreads")
            else QgsApplication.maxThreads()
        )
        return most if most > 0 else None

    @cached_property
    def pool(self) -> Executor:
        """Return the run's pool of threads, which starts when it is first needed."""
        return thread_pool()

    def waiting_for(self, work: Callable[..., T], *arguments: object) -> T:
        """Do `work` that cannot be interrupted on another thread, so that a cancel is answered."""
        future = self.pool.submit(copy_context().run, lambda: work(*arguments))
        while not wait([future], timeout=0.2).done:
            self.monitor.check()
        return future.result()

    @contextmanager
    def about(self, subject: str) -> Iterator[list[str]]:
        """Have each remark within the block name its `subject`, such as one field of many.

        Warnings wait for `tell_warnings_of_subjects`. The block is given the list that they gather
        in.
        """
        outer = self.monitor
        self.monitor = monitor = _WarningCollector(outer.about(subject))
        try:
            yield monitor.warnings
        finally:
            self.monitor = outer
            self._subjects.add(subject)
            for text in monitor.warnings:
                self._subjects_of_warning.setdefault(text, {})[subject] = None

    def tell_warnings_of_subjects(self) -> None:
        """Give each held warning once, after the names of its subjects unless those are all."""
        for text, subjects in self._subjects_of_warning.items():
            is_of_all = len(subjects) == len(self._subjects) > 1
            self.monitor.warn(text if is_of_all else f"{listing(subjects, 30)}: {text}")
        self._subjects_of_warning.clear()

    def doubts(self, monitor: Monitor | None = None) -> Doubts:
        """Return what settles doubts about the input, and tells the `monitor` or the run's."""
        return Doubts(monitor or self.monitor, self.as_given)
