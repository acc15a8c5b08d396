"""Indicator kriging of a numeric variable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import Literal

import numpy as np

from ..arrays import Array, ArrayLike
from ..distribution.calibration import Calibration
from ..distribution.coding import Coding
from ..distribution.interpolation import Interpolation
from ..distribution.local import Distributions, check_levels, corrected_order
from ..distribution.soft import SoftSamples
from ..errors import InputError
from ..messages import tr
from ..monitor import LOGGING, Monitor
from ..solver.search import Search
from ..survey.samples import Samples
from ..survey.sites import Prediction, Sites, chosen_outputs
from ..variogram.text import Models
from .calibrating import Uncalibrated
from .gaussian import MultiGaussian
from .indicator_solver import indicator_solver
from .overshoot import warn_of_overshoot
from .values import check_bounds

Approach = Literal["indicator", "gaussian", "blend"]


class IndicatorKriging:
    """The whole distribution of a variable at each site, and summaries of it.

    variogram  one model for each cut-off, or one for all; fitted automatically if None. In the multi-Gaussian
               approach it is the model of the normal scores, which a blend always fits by itself
    cutoffs    ascending values; by default `cutoff_count`, or 5 to 15, at equal frequencies
    quantiles, thresholds  the levels of the output `quantiles` and the limits of the output `exceedance`
    decluster  weight the overall distribution against clustered sampling
    calibrate  widen the distributions as far as leave-one-out results call for
    detection_limits  for each sample row, the limit that its value lies below, or NaN if it was measured

    >>> samples = Samples([(0, 0), (10, 0)], [1, 3])
    >>> kriging = IndicatorKriging(samples, "spherical(0.25, 20)", cutoffs=[2], thresholds=[2])
    >>> kriging.predict([(5, 0)])["exceedance"].tolist()
    [[0.5]]
    """

    OUTPUTS = ("estimate", "median", "iqr", "variance", "entropy", "quantiles", "exceedance", "ccdf")

    def __init__(
        self,
        samples: Samples,
        variogram: Models | None = None,
        *,
        cutoffs: ArrayLike = None,
        cutoff_count: int | None = None,
        quantiles: Sequence[float] = (0.05, 0.95),
        thresholds: Sequence[float] = (),
        search: Search | None = None,
        simple: bool = False,
        approach: Approach = "indicator",
        interpolation: Interpolation = Interpolation(),
        decluster: bool = True,
        calibrate: bool = True,
        soft: SoftSamples | None = None,
        detection_limits: ArrayLike = None,
        monitor: Monitor = LOGGING,
    ) -> None:
        samples.require(max(2, search.min_points if search else 0))
        check_levels(quantiles)
        check_bounds(interpolation.minimum, interpolation.maximum)
        if approach not in ("indicator", "gaussian", "blend") or (approach == "gaussian" and soft is not None):
            raise InputError(
                tr(
                    "Choose the indicator approach, the multi-Gaussian one or their blend. The multi-Gaussian one "
                    "takes no soft samples."
                )
            )
        self.samples, self.search, self.quantiles, self.thresholds = (
            samples,
            search,
            tuple(quantiles),
            tuple(thresholds),
        )
        coding = Coding.of(samples, cutoffs, cutoff_count, interpolation, decluster, detection_limits, monitor)
        self.shape, self.cutoffs, self.proportions = coding.shape, coding.shape.cutoffs, coding.proportions
        self._gaussian = None
        if approach != "indicator":
            own = variogram if approach == "gaussian" else None
            self._gaussian = MultiGaussian(
                samples, coding.row_weights, self.proportions, own, search, simple, monitor.part(0, 0.4)
            )
        self._approach = approach
        if self._gaussian is not None and approach == "gaussian":
            self.solver = self._gaussian.solver
        else:
            indirect = (
                None if soft is None else (soft, soft.for_cutoffs(Distributions(self.shape, self.proportions[:, None])))
            )
            step = monitor.part(0.4 if self._gaussian else 0, 0.9)
            self.solver = indicator_solver(
                samples, coding.indicators, coding.doubt, indirect, variogram, self.proportions, search, simple, step
            )
        self.models = tuple(self.solver.problem.models)
        self._calibration = (
            self._calibrated(coding.indicators, monitor.part(0.9, 1)) if calibrate else Calibration(self.proportions)
        )

    def _calibrated(self, indicators: Array, monitor: Monitor) -> Calibration:
        uncalibrated = Uncalibrated(self.samples, self.solver, self._kriged)
        return uncalibrated.calibration(indicators, self.proportions, True, monitor)

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self.solver.sites_per_tile()

    def predict(self, where: Sites | ArrayLike, outputs: Collection[str] | None = None) -> Prediction:
        """Any of `OUTPUTS` at points (n, 2). `estimate` is the mean; the last three have a row for each level,
        threshold and cut-off."""
        wanted = chosen_outputs(outputs, self.OUTPUTS)
        kriged, on_sample, events = self._kriged(Sites.of(where))
        events["empty"] += int(np.isnan(kriged[0]).sum())
        local = Distributions(self.shape, self._calibration.apply(kriged, on_sample))

        def stacked(answer: Callable[[float], Array], questions: Sequence[float]) -> Array:
            return np.array([answer(question) for question in questions]).reshape(len(questions), kriged.shape[1])

        answers: dict[str, Callable[[], Array]] = {
            "estimate": local.mean,
            "median": lambda: local.quantile(0.5),
            "iqr": local.interquantile_range,
            "variance": local.variance,
            "entropy": local.entropy,
            "quantiles": lambda: stacked(local.quantile, self.quantiles),
            "exceedance": lambda: stacked(local.above, self.thresholds),
            "ccdf": lambda: local.ccdf,
        }
        return Prediction({name: answers[name]() for name in wanted}, events)

    def check_range(self, low: float, high: float, monitor: Monitor) -> None:
        """Warns if estimates from `low` to `high` go far beyond the samples."""
        cause = tr(
            "The likely cause is a tail that is spread out to MIN_VALUE, MAX_VALUE or a cut-off. Bring it closer."
        )
        warn_of_overshoot(self.samples, low, high, cause, monitor)

    def _kriged(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        if self._gaussian is not None and self._approach == "gaussian":
            return self._gaussian.ccdf(sites)
        solution = self.solver.solve(sites)
        ccdf = corrected_order(solution.estimate, solution.events)
        if self._gaussian is None:
            return ccdf, solution.on_sample, solution.events
        # With soft samples or another anisotropy the two searches differ, and one may find neighbours alone.
        other, _, events = self._gaussian.ccdf(sites)
        blend = np.where(np.isnan(other), ccdf, np.where(np.isnan(ccdf), other, (ccdf + other) / 2))
        return blend, solution.on_sample, solution.events | events
