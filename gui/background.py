"""Running the variogram window's slow work on other threads, so that the interface keeps answering.

Each job has a kind, such as reading or fitting. Only the latest job of a kind matters: starting it
cancels the earlier ones, whose results are never delivered.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent import futures
from dataclasses import dataclass
from typing import Any

import numpy as np
from qgis.core import QgsProcessingFeedback
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..core import InputError
from ..core.messages import tr

Work = Callable[[QgsProcessingFeedback], Any]

_POLL_MILLISECONDS = 15


@dataclass(frozen=True)
class _BackgroundJob:
    """Holds work that was started, and the function that waits for its result."""

    kind: str
    feedback: QgsProcessingFeedback
    future: futures.Future[Any]
    deliver: Callable[[Any], None]


class Background(QObject):
    """Runs jobs on two worker threads, and delivers their results on the interface's thread.

    `failed` carries the message of a job that could not be done. `busy_changed` says whether any
    job is left.
    """

    failed = pyqtSignal(str)
    busy_changed = pyqtSignal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pool = futures.ThreadPoolExecutor(max_workers=2, thread_name_prefix="indikrig-window")
        self._jobs: list[_BackgroundJob] = []
        # Results are polled for, and not signalled, so that no worker ever touches a window that
        # may be gone.
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS, timeout=self._collect_finished)

    @property
    def busy(self) -> bool:
        """Tell whether any job, even a cancelled one, is still to be collected."""
        return bool(self._jobs)

    def is_running(self, kind: str) -> bool:
        """Tell whether a result of this `kind` is still to come."""
        return any(job.kind == kind and not job.feedback.isCanceled() for job in self._jobs)

    def start(self, kind: str, work: Work, deliver: Callable[[Any], None]) -> None:
        """Start `work` on a worker thread, in place of any earlier job of its `kind`.

        `work` is given a feedback, which tells it when it is cancelled. `deliver` is later called
        with its result, on the interface's thread.
        """
        self.cancel(kind)
        feedback = QgsProcessingFeedback(False)
        future = self._pool.submit(_run_without_numpy_warnings, work, feedback)
        self._jobs.append(_BackgroundJob(kind, feedback, future, deliver))
        if not self._timer.isActive():
            self._timer.start()
        self.busy_changed.emit(True)

    def cancel(self, *kinds: str) -> None:
        """Cancel the jobs of these `kinds`, or all jobs if no kind is named."""
        for job in self._jobs:
            if not kinds or job.kind in kinds:
                job.feedback.cancel()
                job.future.cancel()

    def shut_down(self) -> None:
        """Cancel all jobs, and wait for the worker threads to end."""
        self.cancel()
        self._timer.stop()
        self._pool.shutdown()

    def _collect_finished(self) -> None:
        finished = [job for job in self._jobs if job.future.done()]
        for job in finished:
            self._jobs.remove(job)
            if not job.feedback.isCanceled():
                self._deliver(job)
        if not self._jobs:
            self._timer.stop()
            self.busy_changed.emit(False)

    def _deliver(self, job: _BackgroundJob) -> None:
        """Hand over a job's result, or report an error that the user can do something about."""
        try:
            job.deliver(job.future.result())
        except (InputError, OSError) as error:
            self.failed.emit(str(error))
        except MemoryError:
            self.failed.emit(
                tr("The computer ran out of memory. Use fewer neighbours, cut-offs or cells.")
            )


def _run_without_numpy_warnings(work: Work, feedback: QgsProcessingFeedback) -> Any:
    # numpy keeps this setting for each thread, so it must be made on the worker.
    with np.errstate(all="ignore"):
        return work(feedback)
