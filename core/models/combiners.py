"""The two ways in which indicator and multi-Gaussian kriging make one local distribution.

Each method is a *component*. The first gives the probability up to each cut-off (the ccdf). The
second gives the mean and the standard deviation of a *score*, which is the value transformed to be
about normal. A combiner turns these into a few numbers for each site, its *parts*, which are what
the distribution raster stores.

`TextbookCombiner` gives only the probabilities at the user's cut-offs, as GSLIB does.
`MixtureCombiner` keeps each component's whole distribution, and mixes the two by a weight. Each has
its own way of calibrating, that is, of widening the distributions to fit left-out samples.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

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
from .indicators import ProbabilityComponent
from .residuals import Kriged


@dataclass(frozen=True, eq=False)
class Combiner(ABC):
    """Holds one component or both. `weight`, from 0 to 1, is that of the Gaussian one."""

    indicators: ProbabilityComponent | None
    gaussian: GaussianComponent | None
    weight: float

    @property
    def leading(self) -> ProbabilityComponent | GaussianComponent:
        """Return the indicator component, or the Gaussian one if that stands alone."""
        return next(part for part in (self.indicators, self.gaussian) if part is not None)

    @abstractmethod
    def parts(self, sites: Sites) -> tuple[Array, Counter[str]]:
        """Return the parts (rows, sites), and counts of the events that the log mentions."""

    def without(self, unseen: Array, monitor: Monitor) -> Combiner:
        """Return a copy whose regressions have not seen the `unseen` samples."""
        return replace(
            self,
            indicators=self.indicators and self.indicators.without(unseen, monitor),
            gaussian=self.gaussian and self.gaussian.without(unseen, monitor),
        )


@dataclass(frozen=True, eq=False)
class TextbookCombiner(Combiner):
    """Gives the probabilities at stated cut-offs, from one component or as the mean of both.

    The `calibration` is of that mean, and also holds the overall share up to each cut-off.
    """

    calibration: Calibration

    def parts(self, sites: Sites) -> tuple[Array, Counter[str]]:
        """Return the calibrated probabilities (cut-offs, sites), and events for the log."""
        probabilities, on_sample, events = self._uncalibrated(sites)
        return self.calibration.apply(probabilities, on_sample), events

    def calibrated(self, coded: Array, monitor: Monitor) -> TextbookCombiner:
        """Return a copy that is calibrated on the samples' indicators, `coded` (cut-offs, n)."""
        places, predicted = self.leading.kriging.left_out(
            lambda sites: self._uncalibrated(sites).values, monitor
        )
        calibration = calibrate(
            predicted, coded[:, places], self.calibration.overall, ordered=True, monitor=monitor
        )
        return replace(self, calibration=calibration)

    def _uncalibrated(self, sites: Sites) -> Kriged:
        """Average the components' probabilities. Where one has none, the other stands alone."""
        results = []
        if self.indicators is not None:
            results.append(self.indicators.uncalibrated(sites))
        if self.gaussian is not None:
            results.append(self._gaussian_probabilities(self.gaussian, sites))
        if len(results) == 1:
            return results[0]
        indicators, gaussian = results
        blend = (indicators.values + gaussian.values) / 2
        blend = np.where(np.isnan(indicators.values), gaussian.values, blend)
        blend = np.where(np.isnan(gaussian.values), indicators.values, blend)
        return Kriged(blend, indicators.on_sample, indicators.events | gaussian.events)

    def _gaussian_probabilities(self, gaussian: GaussianComponent, sites: Sites) -> Kriged:
        """Return Φ((y - mean) / deviation), where y is the normal score of each cut-off."""
        (mean, deviation), on_sample, events = gaussian.kriged(sites)
        cutoff_scores = np.clip(ndtri(self.calibration.overall), -1e6, 1e6)[:, None]
        probabilities = ndtr(np.clip((cutoff_scores - mean) / deviation, -9, 9))
        return Kriged(probabilities, on_sample, events)


class MixtureLeftOut(NamedTuple):
    """A `combiner`, and what it predicts for the n samples at `places` from the other samples.

    `ccdf` (cut-offs, n) is from the indicators, and `moments` (2, n) are the mean and the standard
    deviation of the Gaussian component's scores. Either is empty without its component.
    """

    combiner: MixtureCombiner
    places: Array
    ccdf: Array
    moments: Array


@dataclass(frozen=True, eq=False)
class MixtureCombiner(Combiner):
    """Gives a mixture in which each component keeps its own shape.

    A site on a sample is certain of the value `measured` (places,) there, unless that is NaN.
    """

    measured: Array

    def parts(self, sites: Sites) -> tuple[Array, Counter[str]]:
        """Return the rows of `SiteParts`, which are NaN at empty sites, and events for the log."""
        cutoff_count = len(self.indicators.proportions) if self.indicators else 0
        rows = SiteParts.blank(cutoff_count, len(sites))
        parts = SiteParts.of(rows)
        # These stand in where the Gaussian component has no weight, and so is not kriged.
        parts.mean[:] = 0.0
        parts.deviation[:] = 1.0
        parts.weight[:] = self.weight
        parts.measured[:] = 0.0
        events = Counter[str]()
        if self.gaussian is not None and self.weight > 0:
            (parts.mean[:], parts.deviation[:]), _, events = self.gaussian.kriged(sites)
        if self.indicators is not None:
            events |= self._fill_in_indicators(self.indicators, sites, parts)
        rows[:, np.isnan(rows[0])] = np.nan
        if sites.left_out is None and sites.hidden is None:
            # Outside validation, a site on a sample is certain, which a deviation of 0 marks.
            hits, places = self.leading.kriging.problem.on_samples(sites.points, len(self.measured))
            certain = np.isfinite(self.measured[places]) & np.isfinite(rows[0, hits])
            parts.deviation[hits[certain]] = 0.0
            parts.measured[hits[certain]] = self.measured[places[certain]]
        return rows, events

    def _fill_in_indicators(
        self, indicators: ProbabilityComponent, sites: Sites, parts: SiteParts
    ) -> Counter[str]:
        """Write the ccdf into `parts`, and give a component all the weight where it is alone."""
        parts.ccdf[:], on_sample, events = indicators.kriged(sites)
        if self.gaussian is not None:
            # With another anisotropy the two searches differ, and only one may find neighbours.
            empty = np.isnan(parts.ccdf[0])
            if self.weight == 0 and empty.any():
                moments = self.gaussian.kriged(sites[np.flatnonzero(empty)]).values
                parts.mean[empty], parts.deviation[empty] = moments
            gaussian_alone = empty & ~np.isnan(parts.mean)
            parts.ccdf[:, gaussian_alone] = indicators.proportions[:, None]
            parts.weight[gaussian_alone] = 1.0
        # The indicators hold all that is known at a non-detect, at a sure soft sample, and at
        # duplicates that differ.
        indicators_alone = np.isnan(parts.mean) | on_sample
        parts.mean[indicators_alone] = 0.0
        parts.deviation[indicators_alone] = 1.0
        parts.weight[indicators_alone] = 0.0
        return events

    def left_out(self, calibrating: bool, monitor: Monitor) -> MixtureLeftOut:
        """Predict left-out samples with each component, and calibrate it on them if asked to."""
        indicators = self.indicators
        gaussian = self.gaussian
        places = ccdf = moments = np.empty(0)
        if indicators is not None:
            left_out = indicators.left_out(monitor.part(0, 0.5))
            if calibrating:
                indicators = indicators.calibrated(left_out, monitor)
            places = left_out.places
            ccdf = indicators.calibration.apply(left_out.predicted)
        if gaussian is not None:
            left_out = gaussian.left_out(monitor.part(0.5, 1))
            if calibrating:
                gaussian = gaussian.calibrated(left_out, monitor)
            places, moments = left_out
            moments[1] *= gaussian.widening
        combiner = replace(self, indicators=indicators, gaussian=gaussian)
        return MixtureLeftOut(combiner, places, ccdf, moments)

    def with_learnt_weight(
        self, values: Array, shape: Shape, transform: Transform, calibrating: bool, monitor: Monitor
    ) -> MixtureCombiner:
        """Return a copy with the weight that best predicts left-out `values` (places,).

        Indicators take most of the time. If they gain too little they are dropped, and if they
        count for little they share one variogram. A volume takes neither short cut. Its indicators
        set the grade above a limit, and with the median's long range rich ore would be smeared.
        """
        left_out = self.left_out(calibrating, monitor)
        combiner = left_out.combiner
        mean, deviation = left_out.moments
        problem = self.leading.kriging.problem
        group = left_out.places
        if problem.together is not None and problem.geometry.sampled_in_strings:
            group = problem.together[left_out.places]
        weight, gain = gaussian_weight(
            indicators=Distributions(shape, left_out.ccdf),
            gaussian=Normal(transform, cutoffs=(), mean=mean, deviation=deviation),
            truth=values[left_out.places],
            group=group,
        )
        if problem.geometry.in_depth:
            return replace(combiner, weight=weight)
        are_costly = len(values) > tuning.SAMPLES_TO_DROP_INDICATORS
        dispensable = are_costly or weight >= tuning.WEIGHT_TO_STAND_ALONE
        if dispensable and gain < tuning.INDICATORS_WORTH_THE_TIME:
            return replace(combiner, indicators=None, weight=1.0)
        if weight >= tuning.DOMINANT_GAUSSIAN_WEIGHT and combiner.indicators is not None:
            combiner = replace(combiner, indicators=combiner.indicators.with_one_model(monitor))
        return replace(combiner, weight=weight)
