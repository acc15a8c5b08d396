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
    """Gathers the events and the range of the estimates over a map's tiles, to tell them once."""

    def __init__(self, predictor: Predictor) -> None:
        self._predictor = predictor
        self._events: Counter[str] = Counter()
        self._low = math.inf
        self._high = -math.inf

    def add(self, prediction: Prediction) -> None:
        """Take in the prediction of one tile."""
        self._events += prediction.events
        estimates = prediction.values.get("estimate", np.empty(0))
        self._low = float(np.fmin.reduce(estimates, initial=self._low))
        self._high = float(np.fmax.reduce(estimates, initial=self._high))

    def report(self, monitor: Monitor) -> None:
        """Tell the events and the range, and have the predictor warn of a range that is amiss."""
        report_events(self._events, monitor)
        has_estimates = self._low <= self._high
        if has_estimates and hasattr(self._predictor, "check_range"):
            digits = digits_for(self._low, self._high)
            low = figure(self._low, digits)
            high = figure(self._high, digits)
            monitor.summary(tr("The estimates run from {low} to {high}.", low=low, high=high))
            self._predictor.check_range(self._low, self._high, monitor)
