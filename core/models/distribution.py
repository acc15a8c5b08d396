"""The local distribution of a numeric variable: the fit behind Indicator kriging.

At each site it gives the conditional cumulative distribution (ccdf), and from that the mean,
quantiles and the risks of passing limits. A fit has four steps:

1. Decluster the samples, and choose the cut-offs.
2. Set up indicator kriging, multi-Gaussian kriging, or both (`components`). The second kriges
   *scores*, which are the values transformed to be about normal.
3. Calibrate and weigh them on left-out samples (`combiners`). For a plume, their nuggets then
   become `fine_detail`.
4. Record the `DistributionForm`, which turns their results at a site into a distribution.

Those results are the *parts* of a site: the probabilities of its classes, and the mean and the
spread of its score. The distribution raster stores them as its last bands. Stated cut-offs give
the *textbook* distribution of GSLIB, which is made of its classes alone; any other is a mixture.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from .. import tuning
from ..arrays import Array, ArrayLike, middle_one
from ..cache import sharing
from ..data.sites import Prediction, Sites, chosen_outputs
from ..data.statistics import log_floor
from ..distribution.calibration import FEWEST_LEFT_OUT, Calibration
from ..distribution.extrapolated import ShiftRule
from ..distribution.form import DistributionForm
from ..distribution.local import Answers
from ..distribution.questions import summaries
from ..distribution.shape import Shape
from ..distribution.transform import Transform
from ..distribution.weighted import WeightedSamples
from ..errors import InputError
from ..fitting.coding import CodedVariable
from ..fitting.continuation import Continuation
from ..fitting.plane import lie_on_a_plane
from ..fitting.regression import Regression
from ..messages import tr
from ..monitor import Monitor
from ..variogram.file import ModelFile
from ..variogram.model import Variogram
from ..variogram.text import one_for_each
from .blocks import BlockMeans
from .combiners import Combiner, MixtureCombiner, TextbookCombiner
from .components import ComponentBuilder, Components, Cutoffs
from .fine_detail import fine_detail_range, has_fine_detail, with_fine_detail
from .fitted import FittedNumbers, NormalField, Simulable, VariogramRow
from .gaussian import GaussianComponent
from .indicators import IndicatorComponent
from .overshoot import cause_in_the_drift, warn_of_overshoot, warn_of_passing_100
from .spec import APPROACHES, Approach, DistributionSpec, Given, Observations


@dataclass(frozen=True, eq=False)
class FittedDistribution(FittedNumbers):
    """Predicts the whole distribution of a variable at each site.

    Attributes
    ----------
    approach
        The approach that was used, which the data may have narrowed from the one asked for.
    combiner
        Holds the components, and gives the parts of each site, of which `form` makes a ccdf.
    score_component
        The component with a variogram of the scores. Disjunctive kriging has one too, although it
        does not krige the scores themselves.
    transform
        The way from kriged scores back to values, within the bounds. None if no scores are kriged.
    proportions
        The declustered share of the samples up to each main cut-off.
    blocks
        Gives the distributions of block means, if the spec asked for them.
    continuation
        The slopes that extrapolate the distributions where a covariate lies beyond the samples.
    detail_range
        The range of the structure that is kriged in place of the nugget of `models`, if any.
    """

    spec: DistributionSpec
    approach: Approach
    combiner: Combiner
    form: DistributionForm
    score_component: GaussianComponent | None
    transform: Transform | None
    proportions: Array
    blocks: BlockMeans | None
    continuation: Continuation | None
    detail_range: float | None
    _variogram_row: VariogramRow
    _place_values: Array
    _has_open_ends: bool

    OUTPUTS = (
        "estimate",
        "median",
        "iqr",
        "variance",
        "entropy",
        "quantiles",
        "exceedance",
        "ccdf",
    )
    CRITERION = "CRPS"
    VALIDATED = ("estimate", "variance", "entropy", "bands")

    @classmethod
    def of(cls, spec: DistributionSpec, data: Observations, monitor: Monitor) -> FittedDistribution:
        """Fit the `spec` to the `data`, in the four steps that this module's docstring lists."""
        samples = data.for_models(spec.given).samples
        spec.require_enough(samples)
        weighted = WeightedSamples.of(
            samples, spec.decluster, data.censoring, monitor, spec.interpolation.stated_bounds
        )
        steps = _FittingSteps.begin(spec, weighted, monitor)
        variable = CodedVariable(
            weighted, spec.trend, monitor, strictly_normal=spec.transform == "scores"
        )
        # A value in an interval with an open end, such as ">2400", now has a draw that suits its
        # neighbours.
        steps = replace(steps, place_values=variable.place_values)

        builder = ComponentBuilder(spec, steps.cutoffs, variable, data.soft)
        with sharing():
            components = builder.build(steps.approach, monitor.part(0, 0.8))
        variograms = components.variograms

        transform = steps.back_transform(components)
        combiner = steps.combine(components, transform, monitor.part(0.8, 1))
        continuation = steps.continuation(combiner, monitor.part(1, 1))
        form = replace(steps.form(combiner, transform), shift_rule=steps.shift_rule(continuation))
        detail_range = None
        if has_fine_detail(spec, weighted):
            detail_range = fine_detail_range(combiner, samples.locations, monitor.part(1, 1))
            combiner = with_fine_detail(combiner, detail_range, monitor)

        # The combiner's Gaussian component is the calibrated one.
        score_component = combiner.gaussian or components.gaussian
        blocks = None
        if spec.blocks:
            gaussian = score_component or builder.gaussian_for_blocks(
                middle_one(variograms.models), monitor.part(1, 1)
            )
            blocks = BlockMeans(gaussian, form, steps.bounds, steps.median_detection_limit)

        steps.warn_of_few_samples(monitor)
        form.check_limits(spec.thresholds, monitor)
        return cls(
            spec=spec,
            data=data,
            models=variograms.models,
            pure_nugget=variograms.pure_nugget,
            approach=steps.approach,
            combiner=combiner,
            form=form,
            score_component=score_component,
            transform=transform,
            proportions=steps.proportions,
            blocks=blocks,
            continuation=continuation,
            detail_range=detail_range,
            _variogram_row=variograms.row,
            _place_values=steps.place_values,
            _has_open_ends=bool(weighted.ranks.open_ended.any()),
        )

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction:
        """Summarise the distribution at each site, or that of each block's mean."""
        wanted = chosen_outputs(
            self.OUTPUTS if outputs is None else outputs, (*self.OUTPUTS, "bands")
        )
        sites = Sites.of(where).like(self.samples)
        form = self.form if sites.block is None else self.block_form
        shifts = None
        if self.continuation is not None:
            # Kriging sees the covariates held to their sampled range, and shifts add the rest.
            shifts = self.continuation.moves(sites)
            sites = self.continuation.held(sites)
        parts, events = self.combiner.parts(sites.within_blocks())
        if sites.block is not None and self.blocks is not None:
            parts = self.blocks.parts(sites, parts)
        if shifts is not None:
            # An empty site is NaN in all its rows.
            parts = np.vstack([parts, shifts + 0 * parts[0]])
            events["carried"] += int((parts[-1] > 0).sum())
        validating = sites.hidden is not None or sites.left_out is not None
        events["beyond"] += 0 if validating else self.combiner.leading.kriging.prior.beyond(sites)
        events["empty"] += int(np.isnan(parts[0]).sum())
        return Prediction(
            summaries(form, parts, wanted, self.spec.quantiles, self.spec.thresholds), events
        )

    def sites_per_tile(self, block_points: int = 1) -> int:
        """Return how many sites to predict at once. Every point of a block is kriged."""
        return max(16, self.combiner.leading.sites_per_tile() // block_points)

    def answers(self, prediction: Prediction) -> Answers:
        """Rebuild the distributions from the `bands` of a prediction."""
        return self.form.local(prediction["bands"][self.form.first_part :])

    @property
    def cutoffs(self) -> tuple[float, ...]:
        """Return the main cut-offs, without those that were added in the tails."""
        return self.form.cutoffs

    @property
    def shape(self) -> Shape:
        """Return how values are spread within the classes between cut-offs."""
        return self.form.shape

    @property
    def gaussian(self) -> GaussianComponent | None:
        """Return the Gaussian component, if the scores themselves are kriged."""
        return self.combiner.gaussian

    @property
    def gaussian_weight(self) -> float:
        """Return the weight of the Gaussian component in the mixture, from 0 to 1."""
        return self.combiner.weight

    @property
    def regression(self) -> Regression | None:
        """Return the leading component's regression on covariates and a trend."""
        return self.combiner.leading.kriging.prior.regression

    @property
    def block_form(self) -> DistributionForm:
        """Return the form of the distributions of block means, as `form` is that of points."""
        if self.blocks is None:
            raise InputError(tr("For the means of blocks, make the predictor with blocks=True."))
        return self.blocks.form

    @property
    def model_file(self) -> ModelFile:
        """Return the variograms and cut-offs, as a file that repeats the results without a fit."""
        file = ModelFile(
            "indicators",
            one_for_each(self.models, len(self.cutoffs)),
            self.cutoffs,
            fitted=not self.spec.given.typed,
            automatic_cutoffs=not self.spec.stated_cutoffs,
        )
        gaussian = self.score_component
        if gaussian is None:
            return file
        return replace(file, gaussian=gaussian.model, transform=gaussian.scores.transform.name)

    @property
    def as_given(self) -> Given:
        """Return the `model_file` as the given models of another fit."""
        return Given.of(self.model_file)

    def without(self, unseen: Array, monitor: Monitor) -> FittedDistribution:
        """Return a copy whose regressions have not seen the `unseen` samples."""
        return replace(self, combiner=self.combiner.without(unseen, monitor))

    def normal_field(self) -> NormalField | None:
        """Return the field of the scores, if they alone are kriged."""
        gaussian = self.gaussian
        if gaussian is None or self.gaussian_weight < 1:
            return None
        return NormalField(
            gaussian.kriging,
            imputation_errors=gaussian.scores.drawn - gaussian.scores.expected,
            widening=gaussian.widening,
            transform=self.transform,
            continuation=self.continuation,
            shift_rule=self.form.shift_rule,
        )

    def simulable(self) -> Simulable:
        """Return what realisations are drawn from.

        An automatic fit uses just one component, for the sake of the texture. The realisations of a
        volume are only summed, and come from both by their weights: scores alone smear an ore bed
        into the barren rock around it, and give too low a grade.
        """
        indicators = self.combiner.indicators
        if indicators is not None and not isinstance(indicators, IndicatorComponent):
            raise InputError(
                tr(
                    "Disjunctive kriging cannot simulate. The multi-Gaussian approach has the "
                    "same model."
                )
            )
        share = self.gaussian_weight
        if self.approach.learns_weight and not self.samples.geometry.in_depth:
            share = float(share >= tuning.WEIGHT_TO_SIMULATE_SCORES)
        return Simulable(
            indicators=indicators,
            value_in=self.shape.value_at,
            measured=self._place_values,
            gaussian=self.gaussian,
            gaussian_share=share,
            transform=self.transform,
            bounds=self.spec.interpolation.bounds(self._place_values),
            continuation=self.continuation,
            shift_rule=self.form.shift_rule,
        )

    def check_range(self, low: float, high: float, monitor: Monitor) -> None:
        """Warn if estimates from `low` to `high` go far beyond the samples, or past 100%."""
        if self.continuation is not None:
            cause = cause_in_the_drift()
        elif self.form.transform is None:
            cause = tr(
                "The likely cause is a tail that is spread out to MIN_VALUE, MAX_VALUE or a "
                "cut-off. Bring it closer."
            )
        else:
            cause = tr(
                "The likely cause is that the Gaussian model carries a slope on past the samples. "
                "Map only near them with FOOTPRINT or MASK, or set MIN_VALUE and MAX_VALUE."
            )
        # A map is meant to go beyond the limit of an interval with an open end.
        if not self._has_open_ends:
            warn_of_overshoot(self.samples, low, high, cause, monitor)
        if self.spec.interpolation.maximum is None:
            warn_of_passing_100(self.samples, high, monitor)

    @property
    def method(self) -> str:
        """Return the name of the tool's method, whatever the approach, for use in a sentence."""
        return tr("indicator kriging")

    @property
    def description(self) -> str:
        """Return the approach that was used, with any weights that it learnt."""
        if not self.approach.learns_weight or self.gaussian is None:
            return self.approach.title
        return tr(
            "automatic, with {rest:.0%} indicators and {weight:.0%} a Gaussian model of {scale}",
            rest=1 - self.gaussian_weight,
            weight=self.gaussian_weight,
            scale=self.gaussian.scores.transform.title,
        )

    @property
    def remark(self) -> str:
        """Return the `description` as a line for the log."""
        return tr("Approach: {approach}.", approach=self.description)

    @property
    def log_floor(self) -> float | None:
        """Return where the scale of logarithms starts, if the values span orders of magnitude."""
        return log_floor(self.samples.numbers, self.data.censoring)

    @property
    def honours_samples(self) -> bool:
        """Tell whether the map meets each sample, by request or because it has fine detail."""
        return self.spec.through or self.detail_range is not None

    @property
    def procedure(self) -> str:
        """Say how the distributions were found, for a map of their means."""
        return tr(
            "The distribution of likely values at each place was found by {how}, and its mean is "
            "the estimate.",
            how=self._components_in_words(),
        )

    @property
    def procedure_of_median(self) -> str:
        """Say how the distributions were found, for a map of their medians."""
        return tr(
            "The distribution of likely values at each place was found by {how}. As the values "
            "span orders of magnitude, the median is drawn, contoured and tested, while totals "
            "come from the mean.",
            how=self._components_in_words(),
        )

    def _components_in_words(self) -> str:
        """Name each component and its weight, for use within a sentence."""
        methods = []
        if self.combiner.indicators is not None:
            kind = tr("disjunctive kriging") if self.approach.disjunctive else self.method
            methods.append(
                tr("{method} at {count} [cut-off|cut-offs]", method=kind, count=len(self.cutoffs))
            )
        if self.gaussian is not None:
            methods.append(
                tr("Gaussian kriging of {scale}", scale=self.gaussian.scores.transform.title)
            )
        # A component whose weight rounds to 0% is not named.
        percent = round(100 * self.gaussian_weight)
        how = methods[-1] if percent == 100 else methods[0]
        if len(methods) > 1 and 0 < percent < 100:
            how = tr(
                "a mixture of {first} ({rest:.0%}) and {second} ({weight:.0%})",
                first=methods[0],
                second=methods[1],
                rest=1 - self.gaussian_weight,
                weight=self.gaussian_weight,
            )
        if self.detail_range:
            how = tr("{method}, with the nugget taken as fine detail and not as error", method=how)
        return how

    def variogram_row(self) -> VariogramRow:
        """Return the middle cut-off's indicator, or the scores if there are no indicators."""
        return self._variogram_row

    def main_models(self) -> list[tuple[VariogramRow, Variogram]]:
        """Return the variograms of the middle indicator and of the scores, where it has them."""
        models = []
        if self.approach.indicators and self.combiner.indicators is not None:
            name = tr("the indicator {name}", name=self._variogram_row.name)
            models.append((self._variogram_row._replace(name=name), self.model))
        gaussian = self.score_component
        if gaussian is not None:
            name = tr("{scale} (standardised)", scale=gaussian.scores.transform.title)
            scores = gaussian.kriging.problem.values[:, : len(self.samples)]
            models.append((VariogramRow(name, scores), gaussian.model))
        return models

    def facts(self) -> dict[str, str]:
        """Return the cut-offs, the approach and any Gaussian model, for a raster's metadata."""
        facts = {"CUTOFFS": " ".join(map(repr, self.cutoffs)), "APPROACH": str(self.approach.name)}
        if self.score_component is not None:
            facts.update(
                GAUSSIAN_VARIOGRAM=str(self.score_component.model),
                GAUSSIAN_TRANSFORM=self.score_component.scores.transform.name,
                GAUSSIAN_WEIGHT=repr(self.gaussian_weight),
            )
        return facts

    def notes(self) -> list[tuple[str, Variogram | None]]:
        """Return the approach, with the scores' variogram if `models` are the indicators'."""
        of_scores = self.gaussian.model if self.gaussian and self.approach.indicators else None
        return [(self.remark, of_scores)]


@dataclass(frozen=True, eq=False)
class _FittingSteps:
    """What is settled before any variogram is fitted, and the later steps that rest on it.

    `shape` spreads values between the cut-offs, within the `bounds`. `proportions` are the overall
    shares up to the main cut-offs, and `place_values` has the mean value at each sampled place.
    """

    spec: DistributionSpec
    weighted: WeightedSamples
    approach: Approach
    cutoffs: Cutoffs
    shape: Shape
    bounds: tuple[float, float]
    proportions: Array
    place_values: Array

    @classmethod
    def begin(
        cls, spec: DistributionSpec, weighted: WeightedSamples, monitor: Monitor
    ) -> _FittingSteps:
        """Settle the approach, the bounds, the cut-offs and the shape between them."""
        values = weighted.ranks.values
        bounds = spec.interpolation.bounds(values)
        approach = spec.approach
        if approach.learns_weight and not np.ptp(weighted.resolved):
            # Values that are all alike have no scores to model.
            approach = APPROACHES["indicator"]
        elif approach.learns_weight and weighted.samples.geometry.in_time:
            # Classes between cut-offs are too coarse for the changes at one site.
            approach = replace(approach, indicators=False, weight=1.0)
        elif approach.learns_weight and not spec.given.typed and lie_on_a_plane(weighted):
            # Classes between cut-offs would make terraces of the slope.
            approach = replace(approach, indicators=False, weight=1.0)
        cutoffs = Cutoffs.of(spec, approach, weighted, monitor)
        return cls(
            spec=spec,
            weighted=weighted,
            approach=approach,
            cutoffs=cutoffs,
            shape=spec.interpolation.shape(
                cutoffs.kriged, values, weighted.weights, cutoffs.textbook
            ),
            bounds=bounds,
            proportions=weighted.proportions(cutoffs.main),
            place_values=weighted.samples.average(values),
        )

    @property
    def median_detection_limit(self) -> float | None:
        """Return the median limit of the non-detects, or None if there are none."""
        limits = self.weighted.censoring.below
        limits = limits[np.isfinite(limits)]
        return float(np.median(limits)) if len(limits) else None

    def back_transform(self, components: Components) -> Transform | None:
        """Return the way from kriged scores to values within the bounds, if scores are kriged."""
        if components.gaussian is None or self.approach.disjunctive:
            return None
        return components.gaussian.scores.transform.within(*self.bounds)

    def combine(
        self, components: Components, transform: Transform | None, monitor: Monitor
    ) -> Combiner:
        """Join the components, and calibrate and weigh them as the spec and the approach ask."""
        indicators = components.indicators
        gaussian = None if self.approach.disjunctive else components.gaussian
        weight = self.approach.weight
        calibrating = self.spec.calibrate
        if self.cutoffs.textbook:
            textbook = TextbookCombiner(indicators, gaussian, weight, Calibration(self.proportions))
            if not calibrating:
                return textbook
            cutoffs = self.cutoffs.kriged
            coded = indicators.coded if indicators else self.weighted.indicators(cutoffs, None)
            return textbook.calibrated(coded, monitor)

        measured = np.clip(self.weighted.measured, *self.bounds)
        mixture = MixtureCombiner(indicators, gaussian, weight, measured)
        if self.approach.learns_weight and indicators is not None and transform is not None:
            return mixture.with_learnt_weight(
                self.place_values, self.shape, transform, calibrating, monitor
            )
        if calibrating:
            return mixture.left_out(calibrating, monitor).combiner
        return mixture

    def continuation(self, combiner: Combiner, monitor: Monitor) -> Continuation | None:
        """Fit how the values go on beyond the sampled covariates. The textbook form cannot."""
        if self.cutoffs.textbook:
            return None
        followed = combiner.leading.kriging.prior.regression
        return Continuation.of(followed, self.spec.trend, self.place_values, monitor.quiet())

    def shift_rule(self, continuation: Continuation | None) -> ShiftRule | None:
        """Return how the shifts of a `continuation` move values within the bounds."""
        if continuation is None:
            return None
        low, high = (float(bound) if np.isfinite(bound) else None for bound in self.bounds)
        return ShiftRule(continuation.logarithmic, low, high)

    def form(self, combiner: Combiner, transform: Transform | None) -> DistributionForm:
        """Describe how the numbers that the `combiner` gives make a distribution."""
        textbook = self.cutoffs.textbook
        resolved = self.weighted.resolved
        return DistributionForm(
            shape=self.shape,
            cutoffs=tuple(self.cutoffs.main.tolist()),
            sampled=(float(resolved.min()), float(resolved.max())),
            textbook=textbook,
            indicators=textbook or combiner.indicators is not None,
            transform=None if textbook else transform,
            proportions=tuple(self.proportions.tolist()) if self.spec.stated_cutoffs else None,
            censored_below=bool(np.isfinite(self.weighted.censoring.below).any()),
            censored_above=bool(np.isfinite(self.weighted.censoring.above).any()),
        )

    def warn_of_few_samples(self, monitor: Monitor) -> None:
        """Warn if fitted indicators stand alone, with too few samples to calibrate them."""
        if self.approach.models_scores or self.spec.given.typed:
            return
        if len(self.weighted.samples) < FEWEST_LEFT_OUT:
            monitor.warn(
                tr(
                    "With fewer than {count} samples, indicators alone give intervals that are "
                    "too narrow. Set APPROACH to Automatic.",
                    count=FEWEST_LEFT_OUT,
                )
            )
