"""The whole distribution of a numeric variable at each site."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from .. import tuning
from ..arrays import Array, ArrayLike, middle_one
from ..cache import sharing
from ..data.sites import Prediction, Sites, chosen_outputs
from ..distribution.calibration import FEWEST_LEFT_OUT, Calibration
from ..distribution.form import DistributionForm
from ..distribution.local import Answers
from ..distribution.questions import summaries
from ..distribution.shape import Shape
from ..distribution.transform import Transform
from ..distribution.weighted import WeightedSamples
from ..errors import InputError
from ..fitting.fitted_rows import FittedRows
from ..fitting.regression import Regression
from ..messages import tr
from ..monitor import Monitor
from ..variogram.file import ModelFile
from ..variogram.model import Variogram
from ..variogram.text import one_for_each
from .blocks import BlockMeans
from .combiners import Combiner, Mixed, Textbook
from .components import Builder, Cutoffs
from .fitted import FittedNumbers, Simulable, VariogramRow
from .gaussian import GaussianComponent
from .indicators import IndicatorComponent
from .overshoot import warn_of_overshoot, warn_of_passing_100
from .spec import APPROACHES, Approach, DistributionSpec, Given, Observations


@dataclass(frozen=True, eq=False)
class FittedDistribution(FittedNumbers):
    """The `combiner` holds the components, and gives the numbers of each site that `form` turns into answers.

    `scored` is the component that has a model of the scores, whether or not it is kriged itself. `transform` is the
    kriged one's, within the bounds. `proportions` are the overall shares up to each cut-off.
    """

    spec: DistributionSpec
    approach: Approach
    combiner: Combiner
    form: DistributionForm
    scored: GaussianComponent | None
    transform: Transform | None
    proportions: Array
    blocks: BlockMeans | None
    _row: VariogramRow
    _values: Array
    _limits: Array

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
    CRITERION, VALIDATED = "CRPS", ("estimate", "variance", "entropy", "bands")

    @classmethod
    def of(cls, spec: DistributionSpec, data: Observations, monitor: Monitor) -> FittedDistribution:
        samples = data.for_models(spec.given).samples
        spec.require_enough(samples)
        weighted = WeightedSamples.of(samples, spec.decluster, data.detection_limits, monitor)
        rows = weighted.ranks.values
        resolved = weighted.resolved
        bounds = spec.interpolation.bounds(weighted.ranks.values)
        approach = (
            APPROACHES["indicator"]
            if spec.approach.learnt and not np.ptp(resolved)
            else spec.approach
        )
        cutoffs = Cutoffs.of(spec, approach, weighted, monitor)
        shape = spec.interpolation.shape(cutoffs.levels, rows, weighted.weights, cutoffs.textbook)
        builder = Builder(spec, cutoffs, FittedRows(weighted, spec.trend, monitor), data.soft)
        with sharing():
            indicators, scored, modelled = builder.components(approach, monitor.part(0, 0.8))
        gaussian = None if approach.expanded else scored
        transform = None if gaussian is None else gaussian.scores.transform.within(*bounds)
        proportions, values, last = (
            weighted.proportions(cutoffs.main),
            samples.average(rows),
            monitor.part(0.8, 1),
        )

        combiner: Textbook | Mixed
        if cutoffs.textbook:
            combiner = Textbook(indicators, gaussian, approach.weight, Calibration(proportions))
            if spec.calibrate:
                truth = (
                    indicators.coded if indicators else weighted.indicators(cutoffs.levels, None)
                )
                combiner = combiner.calibrated(truth, last)
        else:
            combiner = Mixed(
                indicators, gaussian, approach.weight, np.clip(weighted.measured, *bounds)
            )
            if approach.learnt and indicators and transform:
                combiner = combiner.weighed(spec.calibrate, values, shape, transform, last)
            elif spec.calibrate:
                combiner = combiner.left_out(True, last)[0]

        form = DistributionForm(
            shape,
            tuple(cutoffs.main.tolist()),
            (float(resolved.min()), float(resolved.max())),
            cutoffs.textbook,
            cutoffs.textbook or combiner.indicators is not None,
            None if cutoffs.textbook else transform,
            tuple(proportions.tolist()) if spec.stated_cutoffs else None,
        )
        scored, blocks = combiner.gaussian or scored, None
        if spec.blocks:
            limits = weighted.limits[weighted.ranks.censored]
            blocks = BlockMeans(
                scored or builder.for_blocks(middle_one(modelled.models), monitor.part(1, 1)),
                form,
                bounds,
                float(np.median(limits)) if len(limits) else None,
            )
        fitted = cls(
            spec,
            data,
            modelled.models,
            modelled.pure_nugget,
            approach,
            combiner,
            form,
            scored,
            transform,
            proportions,
            blocks,
            modelled.row,
            values,
            samples.average(weighted.limits),
        )
        if len(samples) < FEWEST_LEFT_OUT and not approach.scores and not spec.given.typed:
            monitor.warn(
                tr(
                    "With fewer than {count} samples, indicators alone give intervals that are too narrow. Set "
                    "APPROACH to Automatic.",
                    count=FEWEST_LEFT_OUT,
                )
            )
        form.check_limits(spec.thresholds, monitor)
        return fitted

    @property
    def method(self) -> str:
        return tr("indicator kriging")

    @property
    def cutoffs(self) -> tuple[float, ...]:
        return self.form.cutoffs

    @property
    def shape(self) -> Shape:
        return self.form.shape

    @property
    def detection_limits(self) -> Array:
        return self._limits

    @property
    def gaussian(self) -> GaussianComponent | None:
        return self.combiner.gaussian

    @property
    def gaussian_weight(self) -> float:
        return self.combiner.weight

    @property
    def description(self) -> str:
        """The approach that was used, in words."""
        if not self.approach.learnt or self.gaussian is None:
            return self.approach.title
        return tr(
            "automatic, with {rest:.0%} indicators and {weight:.0%} a Gaussian model of {scale}",
            rest=1 - self.gaussian_weight,
            weight=self.gaussian_weight,
            scale=self.gaussian.scores.transform.title,
        )

    @property
    def remark(self) -> str:
        return tr("Approach: {approach}.", approach=self.description)

    @property
    def procedure(self) -> str:
        parts = []
        if self.combiner.indicators is not None:
            kind = tr("disjunctive kriging") if self.approach.expanded else self.method
            parts.append(
                tr("{method} at {count} [cut-off|cut-offs]", method=kind, count=len(self.cutoffs))
            )
        if self.gaussian is not None:
            parts.append(
                tr("Gaussian kriging of {scale}", scale=self.gaussian.scores.transform.title)
            )
        how = parts[0]
        if len(parts) > 1:
            weights = {"rest": 1 - self.gaussian_weight, "weight": self.gaussian_weight}
            how = tr(
                "a mixture of {first} ({rest:.0%}) and {second} ({weight:.0%})",
                first=how,
                second=parts[1],
                **weights,
            )
        return tr(
            "The distribution of likely values at each place was found by {how}, and its mean is mapped.",
            how=how,
        )

    def main_models(self) -> list[tuple[VariogramRow, Variogram]]:
        found = []
        if self.approach.indicators and self.combiner.indicators is not None:
            found.append(
                (
                    self._row._replace(name=tr("the indicator {name}", name=self._row.name)),
                    self.model,
                )
            )
        if self.scored is not None:
            scores = self.scored.kriging.problem.values[:, : len(self.samples)]
            found.append(
                (
                    VariogramRow(
                        tr("{scale} (standardised)", scale=self.scored.scores.transform.title),
                        scores,
                    ),
                    self.scored.model,
                )
            )
        return found

    @property
    def model_file(self) -> ModelFile:
        """The models, in the form that gives the same results without a fit."""
        file = ModelFile(
            "indicators",
            one_for_each(self.models, len(self.cutoffs)),
            self.cutoffs,
            fitted=not self.spec.given.typed,
            automatic_cutoffs=not self.spec.stated_cutoffs,
        )
        if self.scored is None:
            return file
        return replace(
            file, gaussian=self.scored.model, transform=self.scored.scores.transform.name
        )

    @property
    def as_given(self) -> Given:
        return Given.of(self.model_file)

    @property
    def block_form(self) -> DistributionForm:
        """What `form` is for points."""
        if self.blocks is None:
            raise InputError(tr("For the means of blocks, make the predictor with blocks=True."))
        return self.blocks.form

    def sites_per_tile(self, block_points: int = 1) -> int:
        return max(16, self.combiner.first.sites_per_tile() // block_points)

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction:
        wanted = chosen_outputs(
            self.OUTPUTS if outputs is None else outputs, (*self.OUTPUTS, "bands")
        )
        sites = Sites.of(where).like(self.samples)
        form = self.form if sites.block is None else self.block_form
        parts, events = self.combiner.parts(sites.within_blocks())
        if sites.block is not None and self.blocks is not None:
            parts = self.blocks.parts(sites, parts)
        events["beyond"] += (
            self.combiner.first.kriging.prior.beyond(sites)
            if sites.hidden is None and sites.left_out is None
            else 0
        )
        events["empty"] += int(np.isnan(parts[0]).sum())
        return Prediction(
            summaries(form, parts, wanted, self.spec.quantiles, self.spec.thresholds), events
        )

    def answers(self, prediction: Prediction) -> Answers:
        return self.form.local(prediction["bands"][self.form.first_part :])

    def variogram_row(self) -> VariogramRow:
        return self._row

    def check_range(self, low: float, high: float, monitor: Monitor) -> None:
        cause = tr(
            "The likely cause is a tail that is spread out to MIN_VALUE, MAX_VALUE or a cut-off. Bring it closer."
        )
        if self.form.transform is not None:
            cause = tr(
                "The likely cause is that the Gaussian model carries a slope on past the samples. Map only near them "
                "with FOOTPRINT or MASK, or set MIN_VALUE and MAX_VALUE."
            )
        warn_of_overshoot(self.samples, low, high, cause, monitor)
        if self.spec.interpolation.maximum is None:
            warn_of_passing_100(self.samples, high, monitor)

    @property
    def regression(self) -> Regression | None:
        return self.combiner.first.kriging.prior.regression

    def without(self, unseen: Array, monitor: Monitor) -> FittedDistribution:
        return replace(self, combiner=self.combiner.without(unseen, monitor))

    def facts(self) -> dict[str, str]:
        facts = {"CUTOFFS": " ".join(map(repr, self.cutoffs)), "APPROACH": str(self.approach.name)}
        if self.scored is not None:
            facts.update(
                GAUSSIAN_VARIOGRAM=str(self.scored.model),
                GAUSSIAN_TRANSFORM=self.scored.scores.transform.name,
                GAUSSIAN_WEIGHT=repr(self.gaussian_weight),
            )
        return facts

    def notes(self) -> list[tuple[str, Variogram | None]]:
        second = self.gaussian.model if self.gaussian and self.approach.indicators else None
        return [(self.remark, second)]

    def simulable(self) -> Simulable:
        indicators, share = self.combiner.indicators, self.gaussian_weight
        if indicators is not None and not isinstance(indicators, IndicatorComponent):
            raise InputError(
                tr(
                    "Disjunctive kriging cannot simulate. The multi-Gaussian approach has the same model."
                )
            )
        share = float(share >= tuning.WEIGHT_TO_SIMULATE_SCORES) if self.approach.learnt else share
        bounds = self.spec.interpolation.bounds(self._values)
        return Simulable(
            indicators,
            self.shape.value_at,
            self._values,
            False,
            self.gaussian,
            share,
            self.transform,
            bounds,
        )
