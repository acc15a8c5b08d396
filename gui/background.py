"""Work off the interface's thread. A new job cancels the one of its kind before it, whose result is never delivered."""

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


@dataclass(frozen=True)
class _Job:
    kind: str
    feedback: QgsProcessingFeedback
    future: futures.Future[Any]
    deliver: Callable[[Any], None]


class Background(QObject):
    failed = pyqtSignal(str)
    busy_changed = pyqtSignal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pool = futures.ThreadPoolExecutor(2, "indikrig-window")
        self._jobs: list[_Job] = []
        # Results are fetched, and not signalled, so that no thread ever touches a window that may be gone.
        self._timer = QTimer(self, interval=15, timeout=self._collect)

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def runs(self, kind: str) -> bool:
        return any(job.kind == kind and not job.feedback.isCanceled() for job in self._jobs)

    def start(self, kind: str, work: Work, deliver: Callable[[Any], None]) -> None:
        """`work` runs on another thread, with a feedback that tells of a cancel. `deliver` gets its result on this."""
        self.cancel(kind)
        feedback = QgsProcessingFeedback(False)
        self._jobs.append(
            _Job(kind, feedback, self._pool.submit(_with_own_errors, work, feedback), deliver)
        )
        if not self._timer.isActive():
            self._timer.start()
        self.busy_changed.emit(True)

    def cancel(self, *kinds: str) -> None:
        """Without `kinds`, of all."""
        for job in self._jobs:
            if job.kind in kinds or not kinds:
                job.feedback.cancel()
                job.future.cancel()

    def shut_down(self) -> None:
        self.cancel()
        self._timer.stop()
        self._pool.shutdown()

    def _collect(self) -> None:
        for job in [job for job in self._jobs if job.future.done()]:
            self._jobs.remove(job)
            if not job.feedback.isCanceled():
                self._deliver(job)
        if not self._jobs:
            self._timer.stop()
            self.busy_changed.emit(False)

    def _deliver(self, job: _Job) -> None:
        try:
            job.deliver(job.future.result())
        except (InputError, OSError) as error:
            self.failed.emit(str(error))
        except MemoryError:
            self.failed.emit(
                tr("The computer ran out of memory. Use fewer neighbours, cut-offs or cells.")
            )


def _with_own_errors(work: Work, feedback: QgsProcessingFeedback) -> Any:
    with np.errstate(all="ignore"):
        return work(feedback)
