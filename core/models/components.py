"""Building the components of a distribution, and fitting the models that were not given."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, diagonal, middle_one
from ..distribution.cutoffs import choose_cutoffs
from ..distribution.soft import SoftSamples
from ..distribution.weighted import WeightedSamples
from ..errors import InputError
from ..fitting.covariate_mean import residuals
from ..fitting.diagnosis import check_sill, check_transformed
from ..fitting.fit import automatic_models, told_models
from ..fitting.fitted_rows import FittedRows
from ..messages import shown, tr
from ..monitor import Monitor
from ..variogram.model import Variogram
from ..variogram.text import one_for_each
from .disjunctive import DisjunctiveComponent
from .fitted import VariogramRow
from .gaussian import GaussianComponent, soft_scores
from .indicators import IndicatorComponent, Probabilities
from .prior import Expectations
from .spec import Approach, DistributionSpec


@dataclass(frozen=True, eq=False)
class Cutoffs:
    """The `main` ones, and the `levels` at which indicators are kriged: those, and unless the user stated them, more in
    the tails. In the `textbook` form, that of the paper and GSLIB, a distribution is made of its classes alone."""

    main: Array
    levels: Array
    textbook: bool

    @classmethod
    def of(
        cls, spec: DistributionSpec, approach: Approach, weighted: WeightedSamples, monitor: Monitor
    ) -> Cutoffs:
        (wanted, count), values, interpolation = (
            spec.wanted_cutoffs,
            weighted.ranks.values,
            spec.interpolation,
        )
        among = (
            np.clip(weighted.resolved, *interpolation.bounds(values)) if wanted is None else values
        )
        main, textbook = (
            choose_cutoffs(among, wanted, count, monitor),
            spec.stated_cutoffs and not approach.learnt,
        )
        interpolation.check(values, main, textbook, monitor)
        return cls(
            main,
            main if spec.stated_cutoffs else weighted.with_tails(main, interpolation),
            textbook,
        )


@dataclass(frozen=True)
class Modelled:
    """The `models` of a component, the `row` that the middle one describes, and whether their fit found no pattern."""

    models: tuple[Variogram, ...]
    row: VariogramRow
    pure_nugget: bool


@dataclass(frozen=True)
class Builder:
    spec: DistributionSpec
    cutoffs: Cutoffs
    rows: FittedRows
    soft: SoftSamples | None

    def components(
        self, approach: Approach, monitor: Monitor
    ) -> tuple[Probabilities | None, GaussianComponent | None, Modelled]:
        """What gives the probabilities of classes, what has a model of the scores, and the first one's models."""
        if not approach.scores:
            indicators, modelled = self.indicators(monitor)
            return indicators, None, modelled
        if approach.indicators:
            gaussian = self.gaussian(False, monitor.part(0, 0.7))[0]
            indicators, modelled = self.indicators(monitor.part(0.7, 1))
            return indicators, gaussian, modelled
        if approach.expanded and self.soft is not None:
            raise InputError(
                tr(
                    "Disjunctive kriging takes no soft samples. Clear SOFT_DATA, or change APPROACH."
                )
            )
        gaussian, modelled = self.gaussian(True, monitor)
        if not approach.expanded:
            return None, gaussian, modelled
        coded = self.rows.indicators(self.cutoffs.levels)[0]
        shares = self.rows.weighted.proportions(self.cutoffs.levels)
        return (
            DisjunctiveComponent.of(gaussian, coded, shares, self.spec.search),
            gaussian,
            modelled,
        )

    def _models_of_indicators(self, monitor: Monitor) -> tuple[tuple[Variogram, ...], bool]:
        """Return a model for each main cut-off, and whether their fit found only a nugget."""
        weighted = self.rows.weighted
        cutoffs = self.cutoffs.main
        if self.spec.given.models is not None:
            return one_for_each(self.spec.given.models, len(cutoffs)), False
        if weighted.ranks.censored.all():
            monitor = monitor.quiet()
        return told_models(weighted.samples, self.rows.indicators_to_fit(cutoffs), monitor)

    def indicators(self, monitor: Monitor) -> tuple[IndicatorComponent, Modelled]:
        spec, weighted, soft = self.spec, self.rows.weighted, self.soft
        main, levels, samples = self.cutoffs.main, self.cutoffs.levels, weighted.samples
        fitted, pure_nugget = self._models_of_indicators(monitor)
        # The few samples past the outer cut-offs cannot tell of a model of their own.
        models = [fitted[index] for index in np.searchsorted(main[:-1], levels)]
        expected = None
        if soft is not None:
            expected = Expectations.of_indicators(
                weighted.samples, soft, soft.up_to(levels, main.tolist(), weighted.ranks), monitor
            )
        (coded, covariates), shares = self.rows.indicators(levels), weighted.proportions(levels)
        component = IndicatorComponent.of(
            spec, samples, coded, models, shares, True, covariates, expected, monitor
        )
        cutoff = middle_one(main.tolist())
        row = _row(
            f"≤ {shown(cutoff)}",
            self.rows.indicators_to_fit(np.array([cutoff])),
            covariates is not None,
        )
        return component, Modelled(fitted, row, pure_nugget)

    def gaussian(
        self, alone: bool, monitor: Monitor, stand_in: Variogram | None = None
    ) -> tuple[GaussianComponent, Modelled]:
        """Unless it stands `alone`, its warnings would only repeat those of the indicators. A `stand_in` is a model of
        normal scores that takes the place of the spec's."""
        spec, weighted, aside = self.spec, self.rows.weighted, monitor if alone else monitor.quiet()
        model, locations = stand_in or spec.gaussian_model, weighted.samples.locations
        scores, covariates = self.rows.scores("scores" if stand_in else spec.transform)
        scores = scores.meeting(weighted.measured) if spec.through else scores
        left, pure_nugget = residuals(scores.drawn[None], covariates), False
        if model is not None:
            model = model.in_geometry(weighted.samples.geometry)
            check_transformed(model, locations, scores.drawn)
            check_sill(model, locations, left[0], monitor)
        else:
            (model,), pure_nugget = automatic_models(
                weighted.samples, left, aside, not spec.through
            )
        monitor.info(scores.described(model))
        covariates = covariates and replace(
            covariates, regression=covariates.regression.under(model, monitor)
        )
        by_rank, cutoffs = scores.transform.name == "scores", tuple(self.cutoffs.main.tolist())
        centre = (
            0.0
            if by_rank
            else float(weighted.weights @ scores.expected[weighted.samples.place_of_row])
        )
        expected = (
            None
            if self.soft is None
            else soft_scores(
                weighted.samples, self.soft, cutoffs, weighted.ranks, scores, centre, aside
            )
        )
        component = GaussianComponent.of(
            spec, weighted.samples, scores, model, centre, covariates, expected, aside
        )
        return component, Modelled(
            (model,), _row(scores.transform.title, left, covariates is not None), pure_nugget
        )

    def for_blocks(self, indicator_model: Variogram, monitor: Monitor) -> GaussianComponent:
        """Where there are only indicators: what tells how the errors within a block go together. Typed models give it
        their shape."""
        if not self.spec.given.typed:
            return self.gaussian(False, monitor)[0]
        extent = diagonal(self.rows.weighted.samples.locations)
        return self.gaussian(False, monitor.quiet(), indicator_model.levelled(1.0, extent))[0]


def _row(name: str, values: Array, of_residuals: bool) -> VariogramRow:
    return VariogramRow(tr("{field} (residuals)", field=name) if of_residuals else name, values)
