"""The whole distribution of a numeric variable at each site."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array, ArrayLike
from ..distribution.calibration import Calibration, calibrate
from ..distribution.coding import Coding
from ..distribution.form import DistributionForm
from ..distribution.interpolation import Interpolation
from ..distribution.latent import Latent
from ..distribution.local import Distributions, check_levels
from ..distribution.mixture import Normal
from ..distribution.questions import summaries
from ..distribution.soft import SoftSamples
from ..distribution.weighing import gaussian_weight
from ..fitting.diagnosis import check_sill, check_transformed
from ..fitting.fit import FitSettings, automatic_models
from ..fitting.gaussian import Scores, best_transform
from ..messages import tr
from ..monitor import LOGGING, Monitor
from ..solver.coincidence import SampleLookup
from ..solver.layout import SOLVED_WHOLE
from ..solver.search import Search
from ..survey.samples import Samples
from ..survey.sites import Prediction, Sites, chosen_outputs
from ..variogram.file import ModelFile
from ..variogram.model import Variogram
from ..variogram.text import Models, one_for_each
from .approach import Approach, Plan
from .gaussian import GaussianPart, soft_scores
from .indicators import IndicatorPart
from .informed import Expectations
from .left_out import left_out
from .overshoot import warn_of_overshoot
from .values import check_bounds

# In a large survey the indicators take most of the time, and are dropped unless they lower the CRPS by this share.
_WORTH_THE_TIME = 0.004
_DOMINANT = 0.75


class IndicatorKriging:
    """The whole distribution of a variable at each site, and summaries of it.

    variogram  one model for each cut-off, one for all, or a `ModelFile`; fitted automatically if None. In the
               multi-Gaussian approach a model is that of the normal scores, which a blend fits by itself
    approach   `indicator`, `gaussian`, their `blend`, or `automatic`, which weighs indicators and a Gaussian model by
               left-out samples, and is `indicator` where only indicator models are given
    cutoffs    ascending values; by default `cutoff_count`, or 5 to 15, at equal frequencies, and more in the tails
    quantiles, thresholds  the levels of the output `quantiles` and the limits of the output `exceedance`
    decluster  weight the overall distribution against clustered sampling
    calibrate  widen the distributions as far as leave-one-out results call for
    detection_limits  for each sample row, the limit that its value lies below, or NaN if it was measured

    The attribute `approach` says which was used, and `gaussian_weight` how much the Gaussian model counts.

    >>> samples = Samples([(0, 0), (10, 0)], [1, 3])
    >>> kriging = IndicatorKriging(samples, "spherical(0.25, 20)", cutoffs=[2], thresholds=[2])
    >>> kriging.predict([(5, 0)])["exceedance"].tolist()
    [[0.5]]
    """

    OUTPUTS = ("estimate", "median", "iqr", "variance", "entropy", "quantiles", "exceedance", "ccdf")

    def __init__(
        self,
        samples: Samples,
        variogram: Models | ModelFile | None = None,
        *,
        cutoffs: ArrayLike = None,
        cutoff_count: int | None = None,
        quantiles: Sequence[float] = (0.05, 0.95),
        thresholds: Sequence[float] = (),
        search: Search | None = None,
        simple: bool = False,
        approach: Approach = "automatic",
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
        self.samples, self.search, self._simple = samples, search, simple
        self.quantiles, self.thresholds = tuple(quantiles), tuple(thresholds)
        coding = Coding.of(samples, decluster, detection_limits, monitor)
        self.plan = plan = Plan.of(coding, variogram, approach, cutoffs, cutoff_count, interpolation, monitor)
        self.approach, self.cutoffs = plan.approach, tuple(plan.cutoffs.tolist())
        self.proportions, self.values = coding.proportions(plan.cutoffs), samples.average(coding.ranks.values)
        # At each place where nothing was detected, the limit; elsewhere NaN.
        self.detection_limits = samples.average(coding.limits)
        self.shape = interpolation.shape(plan.levels, coding.ranks.values, coding.weights, plan.textbook)
        latent = coding.latent(monitor) if plan.approach != "indicator" or coding.ranks.censored.any() else None
        self.indicators: IndicatorPart | None = None
        self.gaussian: GaussianPart | None = None
        self.models: tuple[Variogram, ...] = ()
        middle = {"indicator": 0.8, "gaussian": 0.0}.get(plan.approach, 0.45)
        if plan.approach != "gaussian":
            self.indicators = self._indicator_part(coding, latent, soft, monitor.part(0, middle))
        if plan.approach != "indicator" and latent is not None:
            self.gaussian = self._gaussian_part(coding, latent, soft, monitor.part(middle, 0.8))
            self.models = self.models or (self.gaussian.model,)
        self.gaussian_weight = {"indicator": 0.0, "gaussian": 1.0}.get(plan.approach, 0.5)
        self.form = self._form(coding, interpolation)
        self._textbook_calibration = Calibration(self.proportions)
        self._calibrate(coding, calibrate, monitor.part(0.8, 1))
        if not plan.textbook:
            self._measured = np.clip(coding.measured, *interpolation.bounds(coding.ranks.values))
            self._lookup = SampleLookup(samples.locations, self._any_part.solver.problem.same_place)
        monitor.info(tr("Approach: {approach}.", approach=self.description))
        self.form.check_limits(self.thresholds, monitor)

    @property
    def description(self) -> str:
        """The approach that was used, in words."""
        if self.approach == "automatic" and self.gaussian is not None:
            return tr(
                "automatic, with {rest:.0%} indicators and {weight:.0%} a Gaussian model of {scale}",
                rest=1 - self.gaussian_weight,
                weight=self.gaussian_weight,
                scale=self.gaussian.scores.transform.title,
            )
        names = {"indicator": tr("Indicator"), "gaussian": tr("Multi-Gaussian"), "blend": tr("Blend")}
        return names[self.approach]

    @property
    def model_file(self) -> ModelFile:
        """The models, in the form that gives the same results without a fit."""
        file = ModelFile(
            "indicators",
            one_for_each(self.models, len(self.cutoffs)),
            self.cutoffs,
            fitted=not self.plan.typed,
            automatic_cutoffs=not self.plan.stated,
        )
        if self.gaussian is None:
            return file
        return replace(file, gaussian=self.gaussian.model, transform=self.gaussian.scores.transform.name)

    @property
    def _any_part(self) -> IndicatorPart | GaussianPart:
        return next(part for part in (self.indicators, self.gaussian) if part is not None)

    def _indicator_part(
        self, coding: Coding, latent: Latent | None, soft: SoftSamples | None, monitor: Monitor
    ) -> IndicatorPart:
        plan, locations = self.plan, self.samples.locations
        draws = latent.draws if latent is not None and coding.ranks.censored.any() else None
        if plan.indicator_models is None:
            rough = coding.indicators(plan.cutoffs, None if draws is None else draws[-1:])
            self.models = automatic_models(
                locations, rough, monitor.quiet() if coding.ranks.censored.all() else monitor
            )
        else:
            self.models = one_for_each(plan.indicator_models, len(plan.cutoffs))
        # The few samples past the outer cut-offs cannot tell of a model of their own.
        models = [self.models[index] for index in np.searchsorted(plan.cutoffs[:-1], plan.levels)]
        expected = None
        if soft is not None:
            expected = Expectations.of_indicators(
                soft.coordinates, soft.up_to(plan.levels, self.cutoffs, coding.ranks), monitor
            )
        indicators, proportions = coding.indicators(plan.levels, draws), coding.proportions(plan.levels)
        return IndicatorPart(
            locations, indicators, models, proportions, True, expected, self.search, self._simple, monitor
        )

    def _gaussian_part(
        self, coding: Coding, latent: Latent, soft: SoftSamples | None, monitor: Monitor
    ) -> GaussianPart:
        plan, locations = self.plan, self.samples.locations
        scores = Scores.of(coding, latent, plan.transform or best_transform(coding, latent, monitor))
        # Beside the indicators, its warnings would only repeat theirs.
        aside = monitor if self.indicators is None else monitor.quiet()
        model = plan.gaussian_model
        if model is not None:
            check_transformed(model, locations, scores.drawn)
            check_sill(model, locations, scores.drawn, monitor)
        elif np.ptp(scores.drawn) > 0:
            model = scores.fitted(locations, FitSettings(), aside)
        else:
            (model,) = automatic_models(locations, scores.drawn[None], aside)
        monitor.info(scores.described(model))
        by_rank = scores.transform.name == "scores"
        centre = 0.0 if by_rank else float(coding.weights @ scores.expected[self.samples.place_of_row])
        expected = None if soft is None else soft_scores(soft, self.cutoffs, coding.ranks, scores, centre, aside)
        return GaussianPart(locations, scores, model, centre, expected, self.search, self._simple, aside)

    def _form(self, coding: Coding, interpolation: Interpolation) -> DistributionForm:
        plan, values = self.plan, coding.ranks.values
        self.transform = (
            None if self.gaussian is None else self.gaussian.scores.transform.within(*interpolation.bounds(values))
        )
        resolved = coding.resolved
        return DistributionForm(
            self.shape,
            self.cutoffs,
            (float(resolved.min()), float(resolved.max())),
            plan.textbook,
            plan.textbook or self.indicators is not None,
            None if plan.textbook else self.transform,
            tuple(self.proportions.tolist()) if plan.stated else None,
        )

    def _calibrate(self, coding: Coding, calibrated: bool, monitor: Monitor) -> None:
        if self.plan.textbook and calibrated:
            solver = self._any_part.solver.solver
            chosen, kriged = left_out(solver, lambda sites: self._textbook(sites)[0], monitor, len(self.samples))
            truth = self.indicators.indicators if self.indicators else coding.indicators(self.plan.levels, None)
            self._textbook_calibration = calibrate(kriged, truth[:, chosen], self.proportions, True, monitor)
        if self.plan.textbook or not (calibrated or self.approach == "automatic"):
            return
        of_indicators = self.indicators and self.indicators.left_out(calibrated, monitor.part(0, 0.5))
        of_gaussian = self.gaussian and self.gaussian.left_out(calibrated, monitor.part(0.5, 1))
        if self.approach == "automatic" and of_indicators and of_gaussian and self.transform:
            (chosen, ccdf), (_, moments) = of_indicators, of_gaussian
            parts = Distributions(self.shape, ccdf), Normal(self.transform, self.cutoffs, *moments)
            self.gaussian_weight, gain = gaussian_weight(*parts, self.values[chosen])
            if len(self.samples) > SOLVED_WHOLE and gain < _WORTH_THE_TIME:
                self.gaussian_weight, self.indicators = 1.0, None
                self.form = replace(self.form, indicators=False)
            elif self.gaussian_weight >= _DOMINANT and self.indicators is not None:
                self.indicators.share_one_model(monitor)

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self._any_part.solver.solver.sites_per_tile()

    def predict(self, where: Sites | ArrayLike, outputs: Collection[str] | None = None) -> Prediction:
        """Any of `OUTPUTS` at points (n, 2). `estimate` is the mean; the last three have a row for each level,
        threshold and cut-off. Only on request, `bands` are those of the distribution raster."""
        wanted = chosen_outputs(self.OUTPUTS if outputs is None else outputs, (*self.OUTPUTS, "bands"))
        parts, events = self._parts(Sites.of(where))
        events["empty"] += int(np.isnan(parts[0]).sum())
        return Prediction(summaries(self.form, parts, wanted, self.quantiles, self.thresholds), events)

    def check_range(self, low: float, high: float, monitor: Monitor) -> None:
        """Warns if estimates from `low` to `high` go far beyond the samples."""
        cause = tr(
            "The likely cause is a tail that is spread out to MIN_VALUE, MAX_VALUE or a cut-off. Bring it closer."
        )
        if self.form.transform is not None:
            cause = tr(
                "The likely cause is that the Gaussian model carries a slope on past the samples. Map only near them "
                "(FOOTPRINT or MASK), or set MIN_VALUE and MAX_VALUE."
            )
        warn_of_overshoot(self.samples, low, high, cause, monitor)

    def _parts(self, sites: Sites) -> tuple[Array, Counter[str]]:
        """The rows that `form` describes."""
        if self.plan.textbook:
            kriged, on_sample, events = self._textbook(sites)
            return self._textbook_calibration.apply(kriged, on_sample), events
        rows = len(self.shape.cutoffs) * (self.indicators is not None)
        parts, events = np.empty((rows + 4, len(sites))), Counter[str]()
        ccdf, (mean, deviation, weight, measured) = parts[:rows], parts[rows:]
        mean[:], deviation[:], weight[:], measured[:] = 0.0, 1.0, self.gaussian_weight, 0.0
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
            hits, places = self._lookup.hits(sites.points)
            certain = np.isfinite(self._measured[places]) & np.isfinite(parts[0, hits])
            deviation[hits[certain]], measured[hits[certain]] = 0.0, self._measured[places[certain]]
        return parts, events

    def _textbook(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        """The probabilities at stated cut-offs, from either part or as the mean of both, before calibration."""
        results = [self.indicators.raw(sites)] if self.indicators else []
        if self.gaussian is not None:
            (mean, deviation), on_sample, events = self.gaussian.kriged(sites)
            limits = np.clip(ndtri(self.proportions), -1e6, 1e6)[:, None]
            results.append((ndtr(np.clip((limits - mean) / deviation, -9, 9)), on_sample, events))
        if len(results) == 1:
            return results[0]
        (first, on_sample, events), (other, _, more) = results
        blend = np.where(np.isnan(other), first, np.where(np.isnan(first), other, (first + other) / 2))
        return blend, on_sample, events | more
