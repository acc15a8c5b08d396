"""What is gathered over the tiles of a map, to be told once at the end."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from ..data.sites import Prediction, Predictor
from ..events import report_events
from ..messages import digits_for, figure, tr
from ..monitor import Monitor


class Outcome:
    def __init__(self, predictor: Predictor) -> None:
        self._predictor, self._events = predictor, Counter[str]()
        self._low, self._high = math.inf, -math.inf

    def add(self, prediction: Prediction) -> None:
        self._events += prediction.events
        estimates = prediction.values.get("estimate", np.empty(0))
        self._low = float(np.fmin.reduce(estimates, initial=self._low))
        self._high = float(np.fmax.reduce(estimates, initial=self._high))

    def report(self, monitor: Monitor) -> None:
        report_events(self._events, monitor)
        if self._low <= self._high and hasattr(self._predictor, "check_range"):
            low, high = (
                figure(end, digits_for(self._low, self._high)) for end in (self._low, self._high)
            )
            monitor.summary(tr("The estimates run from {low} to {high}.", low=low, high=high))
            self._predictor.check_range(self._low, self._high, monitor)
