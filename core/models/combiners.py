"""The two ways in which components make one distribution, each with its own calibration."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from .. import tuning
from ..arrays import Array
from ..data.sites import Sites
from ..distribution.calibration import Calibration, calibrate, gaussian_weight
from ..distribution.form import SiteParts
from ..distribution.local import Distributions
from ..distribution.mixture import Normal
from ..distribution.shape import Shape
from ..distribution.transform import Transform
from ..monitor import Monitor
from .gaussian import GaussianComponent
from .indicators import Probabilities


@dataclass(frozen=True, eq=False)
class Combiner:
    """At least one of the two components. The `gaussian` one counts for its `weight`."""

    indicators: Probabilities | None
    gaussian: GaussianComponent | None
    weight: float

    @property
    def first(self) -> Probabilities | GaussianComponent:
        return next(one for one in (self.indicators, self.gaussian) if one is not None)

    def parts(self, sites: Sites) -> tuple[Array, Counter[str]]:
        """The rows that a `DistributionForm` describes, and what happened on the way."""
        raise NotImplementedError

    def without(self, unseen: Array, monitor: Monitor) -> Combiner:
        return replace(
            self,
            indicators=self.indicators and self.indicators.without(unseen, monitor),
            gaussian=self.gaussian and self.gaussian.without(unseen, monitor),
        )


@dataclass(frozen=True, eq=False)
class Textbook(Combiner):
    """The probabilities at stated cut-offs, from either component or as the mean of both."""

    calibration: Calibration

    def parts(self, sites: Sites) -> tuple[Array, Counter[str]]:
        kriged, on_sample, events = self._raw(sites)
        return self.calibration.apply(kriged, on_sample), events

    def calibrated(self, truth: Array, monitor: Monitor) -> Textbook:
        """`truth` holds the indicators of the samples."""
        chosen, kriged = self.first.kriging.left_out(lambda sites: self._raw(sites)[0], monitor)
        return replace(
            self,
            calibration=calibrate(
                kriged, truth[:, chosen], self.calibration.overall, True, monitor
            ),
        )

    def _raw(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        results = [self.indicators.raw(sites)] if self.indicators else []
        if self.gaussian is not None:
            (mean, deviation), on_sample, events = self.gaussian.kriged(sites)
            limits = np.clip(ndtri(self.calibration.overall), -1e6, 1e6)[:, None]
            results.append((ndtr(np.clip((limits - mean) / deviation, -9, 9)), on_sample, events))
        if len(results) == 1:
            return results[0]
        (first, on_sample, events), (other, _, more) = results
        blend = np.where(
            np.isnan(other), first, np.where(np.isnan(first), other, (first + other) / 2)
        )
        return blend, on_sample, events | more


@dataclass(frozen=True, eq=False)
class Mixed(Combiner):
    """Each component keeps its own shape. A site on a sample is certain of what was `measured` there, unless that is
    NaN."""

    measured: Array

    def parts(self, sites: Sites) -> tuple[Array, Counter[str]]:
        parts = SiteParts.blank(
            len(self.indicators.proportions) if self.indicators else 0, len(sites)
        )
        events = Counter[str]()
        ccdf, mean, deviation, weight, measured = SiteParts.of(parts)
        mean[:], deviation[:], weight[:], measured[:] = 0.0, 1.0, self.weight, 0.0
        if self.gaussian is not None:
            (mean[:], deviation[:]), _, events = self.gaussian.kriged(sites)
        if self.indicators is not None:
            ccdf[:], on_sample, more = self.indicators.kriged(sites)
            events |= more
            # With another anisotropy the two searches differ, and one may find neighbours alone.
            alone = np.isnan(ccdf[0]) & ~np.isnan(mean) & (self.gaussian is not None)
            ccdf[:, alone], weight[alone] = self.indicators.proportions[:, None], 1.0
            # The indicators know all that is known at a non-detect, a sure soft sample or differing duplicates.
            alone = np.isnan(mean) | on_sample
            mean[alone], deviation[alone], weight[alone] = 0.0, 1.0, 0.0
        parts[:, np.isnan(parts[0])] = np.nan
        if sites.left_out is None and sites.hidden is None:
            hits, places = self.first.kriging.problem.on_samples(sites.points, len(self.measured))
            certain = np.isfinite(self.measured[places]) & np.isfinite(parts[0, hits])
            deviation[hits[certain]], measured[hits[certain]] = 0.0, self.measured[places[certain]]
        return parts, events

    def left_out(self, calibrating: bool, monitor: Monitor) -> tuple[Mixed, Array, Array, Array]:
        """Itself, perhaps calibrated; some samples; and what each component then gives for them from the others."""
        indicators, gaussian = self.indicators, self.gaussian
        chosen = ccdf = moments = np.empty(0)
        if indicators is not None:
            chosen, raw = indicators.left_out(monitor.part(0, 0.5))
            indicators = indicators.calibrated(chosen, raw, monitor) if calibrating else indicators
            ccdf = indicators.calibration.apply(raw)
        if gaussian is not None:
            chosen, moments = gaussian.left_out(monitor.part(0.5, 1))
            gaussian = gaussian.calibrated(chosen, moments, monitor) if calibrating else gaussian
            moments[1] *= gaussian.widening
        return replace(self, indicators=indicators, gaussian=gaussian), chosen, ccdf, moments

    def weighed(
        self, calibrating: bool, values: Array, shape: Shape, transform: Transform, monitor: Monitor
    ) -> Mixed:
        """With the weight that best predicts left-out `values`, and with no more indicators than pay for their time."""
        mixed, chosen, ccdf, (mean, deviation) = self.left_out(calibrating, monitor)
        weight, gain = gaussian_weight(
            Distributions(shape, ccdf), Normal(transform, (), mean, deviation), values[chosen]
        )
        dispensable = (
            len(values) > tuning.SAMPLES_TO_DROP_INDICATORS
            or weight >= tuning.WEIGHT_TO_STAND_ALONE
        )
        if dispensable and gain < tuning.INDICATORS_WORTH_THE_TIME:
            return replace(mixed, indicators=None, weight=1.0)
        if weight >= tuning.DOMINANT_GAUSSIAN_WEIGHT and mixed.indicators is not None:
            return replace(
                mixed, indicators=mixed.indicators.with_one_model(monitor), weight=weight
            )
        return replace(mixed, weight=weight)
