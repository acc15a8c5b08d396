"""The whole distribution of a numeric variable at each site."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array, ArrayLike, diagonal
from ..distribution.calibration import Calibration, calibrate
from ..distribution.form import DistributionForm
from ..distribution.interpolation import Interpolation
from ..distribution.local import Distributions, check_levels
from ..distribution.mixture import Normal
from ..distribution.questions import summaries
from ..distribution.soft import SoftSamples
from ..distribution.weighing import gaussian_weight
from ..distribution.weighted import WeightedSamples
from ..errors import InputError
from ..fitting.fitted_rows import FittedRows
from ..messages import tr
from ..monitor import LOGGING, Monitor
from ..solver.coincidence import SampleLookup
from ..solver.moving.search import Search
from ..solver.seamless.layout import SOLVED_WHOLE
from ..survey.samples import Samples
from ..survey.sites import Prediction, Sites, chosen_outputs
from ..variogram.file import ModelFile
from ..variogram.model import Variogram
from ..variogram.text import Models, one_for_each
from .approach import Approach, Plan
from .blocks import BlockMeans
from .gaussian import GaussianPart
from .indicators import IndicatorPart
from .overshoot import warn_of_overshoot
from .parts import Parts
from .values import check_bounds

# In a large survey the indicators take most of the time, and are dropped unless they lower the CRPS by this share.
_WORTH_THE_TIME = 0.004
_DOMINANT = 0.75


class IndicatorKriging:
    """The whole distribution of a variable at each site, and summaries of it.

    variogram  one model for each cut-off, one for all, or a `ModelFile`; fitted automatically if None. In the
               multi-Gaussian and disjunctive approaches a model is that of the normal scores
    approach   `indicator`, `gaussian`, their `blend`, `disjunctive`, or `automatic`, which weighs indicators and a
               Gaussian model by left-out samples, and is `indicator` where only indicator models are given
    cutoffs    ascending values; by default `cutoff_count`, or 5 to 15, at equal frequencies, and more in the tails
    quantiles, thresholds  the levels of the output `quantiles` and the limits of the output `exceedance`
    decluster  weight the overall distribution against clustered sampling
    calibrate  widen the distributions as far as leave-one-out results call for
    detection_limits  for each sample row, the limit that its value lies below, or NaN if it was measured
    trend      1 or 2 for a mean that follows the coordinates, as it does the samples' covariates
    blocks     be ready to give the distribution of a block's mean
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
        trend: int = 0,
        blocks: bool = False,
        monitor: Monitor = LOGGING,
    ) -> None:
        samples.require(max(2, search.min_points if search else 0))
        check_levels(quantiles)
        check_bounds(interpolation.minimum, interpolation.maximum)
        self.samples, self.search = samples, search
        self.quantiles, self.thresholds = tuple(quantiles), tuple(thresholds)
        weighted = WeightedSamples.of(samples, decluster, detection_limits, monitor)
        self.plan = plan = Plan.of(weighted, variogram, approach, cutoffs, cutoff_count, interpolation, monitor)
        self.approach, self.cutoffs = plan.approach, tuple(plan.cutoffs.tolist())
        self.proportions, self.values = weighted.proportions(plan.cutoffs), samples.average(weighted.ranks.values)
        # At each place where nothing was detected, the limit; elsewhere NaN.
        self.detection_limits = samples.average(weighted.limits)
        self.shape = interpolation.shape(plan.levels, weighted.ranks.values, weighted.weights, plan.textbook)
        self.indicators: IndicatorPart | None = None
        self.gaussian: GaussianPart | None = None
        parts, scales = Parts(plan, soft, search, simple), FittedRows(weighted, trend, monitor)
        self._set_up(parts, scales, monitor.part(0, 0.8))
        self.gaussian_weight = {"indicator": 0.0, "disjunctive": 0.0, "gaussian": 1.0}.get(plan.approach, 0.5)
        self.form = self._form(weighted, interpolation)
        self._textbook_calibration = Calibration(self.proportions)
        self._calibrate(weighted, calibrate, monitor.part(0.8, 1))
        if not plan.textbook:
            self._measured = np.clip(weighted.measured, *interpolation.bounds(weighted.ranks.values))
            self._lookup = SampleLookup(samples.locations, self._any_part.solver.problem.same_place)
        self._blocks = (
            BlockMeans(self._for_blocks(parts, scales, monitor), self.form, interpolation.bounds(weighted.ranks.values))
            if blocks
            else None
        )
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
        names = {
            "indicator": tr("Indicator"),
            "gaussian": tr("Multi-Gaussian"),
            "blend": tr("Blend"),
            "disjunctive": tr("Disjunctive kriging"),
        }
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
        if self.scored is None:
            return file
        return replace(file, gaussian=self.scored.model, transform=self.scored.scores.transform.name)

    @property
    def _any_part(self) -> IndicatorPart | GaussianPart:
        return next(part for part in (self.indicators, self.gaussian) if part is not None)

    def _set_up(self, parts: Parts, scales: FittedRows, monitor: Monitor) -> None:
        """`scored` is the part that has a model of the scores, whether or not it is kriged itself."""
        approach = self.plan.approach
        middle = {"indicator": 1.0, "blend": 0.55, "automatic": 0.55}.get(approach, 0.0)
        self.scored: GaussianPart | None = None
        self.models: tuple[Variogram, ...] = ()
        if middle:
            self.indicators, self.models, self.pure_nugget = parts.indicators(scales, monitor.part(0, middle))
        if approach == "disjunctive":
            self.indicators, self.scored = parts.disjunctive(scales, monitor)
        elif approach != "indicator":
            self.gaussian = self.scored = parts.gaussian(scales, not middle, monitor.part(middle, 1))
        if self.scored is not None:
            self.pure_nugget = self.pure_nugget if middle else self.scored.pure_nugget
            self.models = self.models or (self.scored.model,)

    def _for_blocks(self, parts: Parts, scales: FittedRows, monitor: Monitor) -> GaussianPart:
        """What tells how the errors within a block go together. Typed indicator models lend it their middle one."""
        if self.scored is not None:
            return self.scored
        middle = self.models[len(self.models) // 2]
        if self.plan.typed:
            model = middle.levelled(1.0, diagonal(self.samples.locations))
            parts = replace(parts, plan=replace(self.plan, gaussian_model=model, transform="scores"))
        return parts.gaussian(scales, False, monitor.part(1, 1).quiet() if self.plan.typed else monitor.part(1, 1))

    @property
    def block_form(self) -> DistributionForm:
        """What `form` is for points."""
        if self._blocks is None:
            raise InputError(tr("For the means of blocks, make the predictor with blocks=True."))
        return self._blocks.form

    def _form(self, weighted: WeightedSamples, interpolation: Interpolation) -> DistributionForm:
        plan, values = self.plan, weighted.ranks.values
        self.transform = (
            None if self.gaussian is None else self.gaussian.scores.transform.within(*interpolation.bounds(values))
        )
        resolved = weighted.resolved
        return DistributionForm(
            self.shape,
            self.cutoffs,
            (float(resolved.min()), float(resolved.max())),
            plan.textbook,
            plan.textbook or self.indicators is not None,
            None if plan.textbook else self.transform,
            tuple(self.proportions.tolist()) if plan.stated else None,
        )

    def _calibrate(self, weighted: WeightedSamples, calibrated: bool, monitor: Monitor) -> None:
        if self.plan.textbook and calibrated:
            chosen, kriged = self._any_part.solver.left_out(lambda sites: self._textbook(sites)[0], monitor)
            truth = self.indicators.indicators if self.indicators else weighted.indicators(self.plan.levels, None)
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
        return max(16, self._any_part.sites_per_tile() // block_points)

    def predict(
        self,
        where: Sites | ArrayLike,
        outputs: Collection[str] | None = None,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
    ) -> Prediction:
        """Any of `OUTPUTS` at points (n, 2), which need the covariates that the samples have. `estimate` is the mean;
        the last three have a row for each level, threshold and cut-off. Only on request, `bands` are those of the
        distribution raster."""
        wanted = chosen_outputs(self.OUTPUTS if outputs is None else outputs, (*self.OUTPUTS, "bands"))
        sites = Sites.of(where, covariates, class_covariates).like(self.samples)
        form = self.form if sites.block is None else self.block_form
        parts, events = self._parts(sites.within_blocks())
        if sites.block is not None and self._blocks is not None:
            parts = self._blocks.parts(sites, parts)
        events["empty"] += int(np.isnan(parts[0]).sum())
        return Prediction(summaries(form, parts, wanted, self.quantiles, self.thresholds), events)

    def check_range(self, low: float, high: float, monitor: Monitor) -> None:
        """Warns if estimates from `low` to `high` go far beyond the samples."""
        cause = tr(
            "The likely cause is a tail that is spread out to MIN_VALUE, MAX_VALUE or a cut-off. Bring it closer."
        )
        if self.form.transform is not None:
            cause = tr(
                "The likely cause is that the Gaussian model carries a slope on past the samples. Map only near them "
                "with FOOTPRINT or MASK, or set MIN_VALUE and MAX_VALUE."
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
