"""Setting up the parts of a local distribution, and fitting the models that were not given."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..distribution.soft import SoftSamples
from ..errors import InputError
from ..fitting.covariate_mean import residuals
from ..fitting.diagnosis import check_sill, check_transformed
from ..fitting.fit import FitSettings, automatic_models, fit_models
from ..fitting.fitted_rows import FittedRows
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..variogram.model import Variogram
from ..variogram.text import one_for_each
from .approach import Plan
from .disjunctive import DisjunctivePart
from .gaussian import GaussianPart, soft_scores
from .indicators import IndicatorPart
from .informed import Expectations


@dataclass(frozen=True)
class Parts:
    plan: Plan
    soft: SoftSamples | None
    search: Search | None
    simple: bool

    def indicators(self, scales: FittedRows, monitor: Monitor) -> tuple[IndicatorPart, tuple[Variogram, ...], bool]:
        """With the model of each cut-off, and whether their fit found no more than a nugget."""
        plan, weighted, soft, locations = self.plan, scales.weighted, self.soft, scales.weighted.samples.locations
        if plan.indicator_models is None:
            told = monitor.quiet() if weighted.ranks.censored.all() else monitor
            fitted, pure_nugget = automatic_models(locations, scales.indicators_to_fit(plan.cutoffs), told)
        else:
            fitted, pure_nugget = one_for_each(plan.indicator_models, len(plan.cutoffs)), False
        # The few samples past the outer cut-offs cannot tell of a model of their own.
        models = [fitted[index] for index in np.searchsorted(plan.cutoffs[:-1], plan.levels)]
        expected = None
        if soft is not None:
            expected = Expectations.of_indicators(
                soft, soft.up_to(plan.levels, plan.cutoffs.tolist(), weighted.ranks), monitor
            )
        (indicators, guide), shares = scales.indicators(plan.levels), weighted.proportions(plan.levels)
        part = IndicatorPart(
            locations, indicators, models, shares, True, guide, expected, self.search, self.simple, monitor
        )
        return part, fitted, pure_nugget

    def gaussian(self, scales: FittedRows, alone: bool, monitor: Monitor) -> GaussianPart:
        """Unless it stands `alone`, its warnings would only repeat those of the indicators."""
        weighted, model, aside = scales.weighted, self.plan.gaussian_model, monitor if alone else monitor.quiet()
        (scores, guide), locations = scales.scores(self.plan.transform), weighted.samples.locations
        left = residuals(scores.drawn[None], guide)
        pure_nugget = False
        if model is not None:
            check_transformed(model, locations, scores.drawn)
            check_sill(model, locations, left[0], monitor)
        elif np.ptp(left) > 0:
            fit = fit_models(locations, left, FitSettings(), aside, detailed=False)
            (model,), pure_nugget = fit.models, fit.diagnosis.pure_nugget
        else:
            (model,), _ = automatic_models(locations, left, aside)
        monitor.info(scores.described(model))
        guide = guide and replace(guide, regression=guide.regression.under(model, monitor))
        by_rank, cutoffs = scores.transform.name == "scores", tuple(self.plan.cutoffs.tolist())
        centre = 0.0 if by_rank else float(weighted.weights @ scores.expected[weighted.samples.place_of_row])
        expected = None if self.soft is None else soft_scores(self.soft, cutoffs, weighted.ranks, scores, centre, aside)
        part = GaussianPart(locations, scores, model, centre, guide, expected, self.search, self.simple, aside)
        part.pure_nugget = pure_nugget
        return part

    def disjunctive(self, scales: FittedRows, monitor: Monitor) -> tuple[DisjunctivePart, GaussianPart]:
        """With the Gaussian model that it expands."""
        if self.soft is not None:
            raise InputError(tr("Disjunctive kriging takes no soft samples. Clear SOFT_DATA, or change APPROACH."))
        gaussian, levels = self.gaussian(scales, True, monitor), self.plan.levels
        indicators, shares = scales.indicators(levels)[0], scales.weighted.proportions(levels)
        return DisjunctivePart(gaussian, indicators, shares, self.search), gaussian
