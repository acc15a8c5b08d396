"""Indicator kriging (Journel, 1983), for maps of classes and as one component of a distribution.

An indicator is 1 where a value is at most a cut-off, or where a sample is of a class, and 0
elsewhere. Its kriged estimate is the probability of that event. The estimates are corrected to be
valid probabilities, and are then *calibrated*: widened as far as left-out samples call for.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..arrays import Array
from ..data.samples import Samples
from ..data.sites import Sites
from ..distribution.calibration import Calibration, calibrate
from ..distribution.local import corrected_order, corrected_sum
from ..messages import tr
from ..monitor import Monitor
from ..solver.problem import Problem
from ..variogram.model import Variogram
from .left_out import LeftOut
from .prior import PriorInformation
from .residuals import Kriged, ResidualKriging
from .spec import Spec

Self = TypeVar("Self", bound="ProbabilityComponent")


@dataclass(frozen=True, eq=False)
class ProbabilityComponent(ABC):
    """Estimates indicators, whether by indicator kriging or by disjunctive kriging.

    Attributes
    ----------
    coded
        The indicators of the samples: (indicators, places).
    proportions
        The overall mean of each indicator.
    ordered
        True for the cumulative indicators of cut-offs, and False for those of classes.
    kriging
        Holds the samples, and the prior mean from any covariates and soft samples.
    calibration
        Widens the kriged probabilities. It changes nothing until `calibrated` has fitted it.
    """

    coded: Array
    proportions: Array
    ordered: bool
    kriging: ResidualKriging
    calibration: Calibration

    @abstractmethod
    def uncalibrated(self, sites: Sites) -> Kriged:
        """Return valid probabilities (indicators, sites), before calibration."""

    def kriged(self, sites: Sites) -> Kriged:
        """Return the calibrated probabilities (indicators, sites)."""
        probabilities, on_sample, events = self.uncalibrated(sites)
        return Kriged(self.calibration.apply(probabilities, on_sample), on_sample, events)

    def sites_per_tile(self) -> int:
        """Return how many sites to krige at once."""
        return self.kriging.solver.sites_per_tile()

    def left_out(self, monitor: Monitor) -> LeftOut:
        """Predict the uncalibrated probabilities of some samples, each from the others."""
        return self.kriging.left_out(lambda sites: self.uncalibrated(sites).values, monitor)

    def calibrated(
        self: Self, left_out: LeftOut, monitor: Monitor, surprise_weight: float = 1.0
    ) -> Self:
        """Return a copy that is calibrated on the `left_out` samples.

        `surprise_weight` scales the penalty for an outcome that was given almost no probability.
        """
        calibration = calibrate(
            left_out.predicted,
            truth=self.coded[:, left_out.places].astype(np.float64),
            overall=self.proportions,
            ordered=self.ordered,
            monitor=monitor,
            surprise_weight=surprise_weight,
        )
        return replace(self, calibration=calibration)

    def without(self: Self, unseen: Array, monitor: Monitor) -> Self:
        """Return a copy whose regression has not seen the `unseen` samples."""
        return replace(self, kriging=self.kriging.without(unseen, monitor))

    def with_one_model(self: Self, monitor: Monitor) -> Self:
        """Switch to median indicator kriging, which solves one system in place of many."""
        monitor.info(
            tr("The indicators count for little, and so share the model of the middle cut-off.")
        )
        median_model = self.kriging.problem.models[self.most_even]
        return replace(self, kriging=self.kriging.with_model(median_model))

    @property
    def most_even(self) -> int:
        """Return the row of the indicator that most nearly halves the samples, and tells most."""
        return int(np.abs(self.proportions - 0.5).argmin())


@dataclass(frozen=True, eq=False)
class IndicatorComponent(ProbabilityComponent):
    """Kriges each indicator with a variogram of its own."""

    @classmethod
    def of(
        cls,
        spec: Spec,
        samples: Samples,
        coded: Array,
        *,
        models: Sequence[Variogram],
        ordered: bool,
        prior: PriorInformation,
        monitor: Monitor,
    ) -> IndicatorComponent:
        """Set up the kriging of the `coded` samples, as yet without calibration."""
        proportions = prior.overall_means
        means = proportions if spec.takes_overall_mean(samples) else None
        problem = Problem.of(samples, coded, models, means=means, indicators=True)
        kriging = ResidualKriging.of(problem, prior, spec.search, monitor)
        return cls(coded, proportions, ordered, kriging, Calibration(proportions))

    def uncalibrated(self, sites: Sites) -> Kriged:
        """Krige the indicators, and correct their order relations or their sum."""
        solution = self.kriging.solve(sites)
        if self.ordered:
            probabilities = corrected_order(solution.estimate, solution.events)
        else:
            probabilities = corrected_sum(solution.estimate, self.proportions, solution.events)
        return Kriged(probabilities, solution.on_sample, solution.events)
