"""The component that gives probabilities: at the cut-offs, or of classes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..arrays import Array
from ..data.samples import Samples
from ..data.sites import Sites
from ..distribution.calibration import Calibration, calibrate
from ..distribution.local import corrected_order, corrected_sum
from ..fitting.covariate_mean import CovariateMean
from ..messages import tr
from ..monitor import Monitor
from ..solver.problem import Problem
from ..variogram.model import Variogram
from .prior import Expectations
from .residuals import ResidualKriging, residual_kriging
from .spec import Spec

Self = TypeVar("Self", bound="Probabilities")


@dataclass(frozen=True, eq=False)
class Probabilities(ABC):
    """Of the indicators that are `coded` (variables, places): cumulative if `ordered`, and otherwise of classes.
    `proportions` are their overall means."""

    coded: Array
    proportions: Array
    ordered: bool
    kriging: ResidualKriging
    calibration: Calibration

    @abstractmethod
    def raw(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        """The probabilities before calibration, which sites lie on a sample, and what happened on the way."""

    def sites_per_tile(self) -> int:
        return self.kriging.solver.sites_per_tile()

    def kriged(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        probabilities, on_sample, events = self.raw(sites)
        return self.calibration.apply(probabilities, on_sample), on_sample, events

    def left_out(self, monitor: Monitor) -> tuple[Array, Array]:
        """Some samples, and the `raw` probabilities of each from the others."""
        return self.kriging.left_out(lambda sites: self.raw(sites)[0], monitor)

    def calibrated(
        self: Self, chosen: Array, raw: Array, monitor: Monitor, surprise: float = 1.0
    ) -> Self:
        """On what `left_out` gave."""
        truth = self.coded[:, chosen].astype(np.float64)
        return replace(
            self,
            calibration=calibrate(raw, truth, self.proportions, self.ordered, monitor, surprise),
        )

    def without(self: Self, unseen: Array, monitor: Monitor) -> Self:
        return replace(self, kriging=self.kriging.without(unseen, monitor))

    def with_one_model(self: Self, monitor: Monitor) -> Self:
        """All are kriged with the middle model, which takes one system in place of many."""
        monitor.info(
            tr("The indicators count for little, and so share the model of the middle cut-off.")
        )
        return replace(
            self, kriging=self.kriging.with_model(self.kriging.problem.models[self.most_even])
        )

    @property
    def most_even(self) -> int:
        """The indicator that is nearest to halving the samples, and so tells the most."""
        return int(np.abs(self.proportions - 0.5).argmin())


@dataclass(frozen=True, eq=False)
class IndicatorComponent(Probabilities):
    """Kriges the indicators themselves."""

    @classmethod
    def of(
        cls,
        spec: Spec,
        samples: Samples,
        coded: Array,
        models: Sequence[Variogram],
        proportions: Array,
        ordered: bool,
        covariates: CovariateMean | None,
        soft: Expectations | None,
        monitor: Monitor,
    ) -> IndicatorComponent:
        problem = Problem.of(
            samples, coded, models, proportions if spec.simple else None, indicators=True
        )
        kriging = residual_kriging(problem, proportions, covariates, soft, spec.search, monitor)
        return cls(coded, proportions, ordered, kriging, Calibration(proportions))

    def raw(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        solution = self.kriging.solve(sites)
        if self.ordered:
            return (
                corrected_order(solution.estimate, solution.events),
                solution.on_sample,
                solution.events,
            )
        return (
            corrected_sum(solution.estimate, self.proportions, solution.events),
            solution.on_sample,
            solution.events,
        )
