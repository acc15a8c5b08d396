"""The core's predictors, set up from the parameters of a run."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

from ...core import CategoricalKriging, Cokriging, IndicatorKriging, InputError, Interpolation, Kriging, Monitor
from ...core.messages import tr
from ...core.validation.crossvalidation import AnyKriging
from ..framework.run import Run
from ..parameters.neighbourhood import Neighbours
from ..sources.soft import soft_samples
from ..sources.survey import Survey
from .given_models import APPROACHES, given_models


class Predictors:
    """Makes the predictor of a run. Made `again`, it keeps the first one's models and takes other neighbours."""

    def __init__(self, run: Run, survey: Survey, prefix: str = "") -> None:
        self._run, self._survey = run, survey
        self._samples, self._secondary = survey.samples, survey.secondary
        self._given, self.soft = given_models(run, survey, prefix), soft_samples(run, survey)
        self.fits = self._given.models is None
        self._asked = self._neighbours = Neighbours.read(run)

    def values(self, monitor: Monitor) -> Kriging:
        run = self._run
        if self._secondary:
            return self._cokriging(monitor)
        return Kriging(
            self._samples,
            self._given.models,
            search=self._neighbours.search,
            simple=self._neighbours.simple,
            mean=run.number("MEAN"),
            trend=run.choice("TREND", (0, 1, 2)),
            logarithm=run.choice("TRANSFORM", (False, True)),
            minimum=run.number("MIN_VALUE"),
            maximum=run.number("MAX_VALUE"),
            error_share=run.number("ERROR_SHARE") or 0.0,
            errors=self._survey.errors,
            monitor=monitor,
        )

    def _cokriging(self, monitor: Monitor) -> Cokriging:
        run = self._run
        if run.choice("TREND", (0, 1, 2)) or self._neighbours.simple or run.given("MEAN") or run.given("ERROR_FIELD"):
            raise InputError(
                tr(
                    "Cokriging is ordinary, and takes no other KRIGING_TYPE, and no TREND, MEAN or ERROR_FIELD. "
                    "Clear them, or clear "
                    "SECONDARY_FIELDS."
                )
            )
        return Cokriging(
            self._samples,
            self._secondary,
            self._given.joint,
            search=self._neighbours.search,
            logarithm=run.choice("TRANSFORM", (False, True)),
            minimum=run.number("MIN_VALUE"),
            maximum=run.number("MAX_VALUE"),
            name=self._survey.field,
            monitor=monitor,
        )

    def indicators(
        self, monitor: Monitor, quantiles: Sequence[float] = (), thresholds: Sequence[float] = (), blocks: bool = False
    ) -> IndicatorKriging:
        run = self._run
        interpolation = Interpolation(
            run.choice("INTERPOLATION", (False, True)),
            run.number("MIN_VALUE"),
            run.number("MAX_VALUE"),
            run.choice("UPPER_TAIL", (None, "power", "hyperbolic")),
            run.number("TAIL_EXPONENT"),
            run.flag("WITHIN_CLASS_VARIANCE"),
        )
        return IndicatorKriging(
            self._samples,
            self._given.file or self._given.models,
            cutoffs=self._given.cutoffs,
            cutoff_count=self._given.cutoff_count(run),
            quantiles=quantiles,
            thresholds=thresholds,
            search=self._neighbours.search,
            simple=self._neighbours.simple,
            approach=run.choice("APPROACH", APPROACHES),
            interpolation=interpolation,
            decluster=run.flag("DECLUSTER"),
            # Simulation has no such parameter, and its Gaussian model needs the calibration as much.
            calibrate=run.flag("CALIBRATE") if run.given("CALIBRATE") else not self._given.typed,
            soft=self.soft,
            detection_limits=self._survey.detection_limits,
            trend=run.choice("TREND", (0, 1, 2)),
            blocks=blocks,
            monitor=monitor,
        )

    def categories(self, monitor: Monitor) -> CategoricalKriging:
        run = self._run
        return CategoricalKriging(
            self._samples,
            self._given.file or self._given.models,
            search=self._neighbours.search,
            simple=self._neighbours.simple,
            proportions=run.numbers("PROPORTIONS") or None,
            decluster=run.flag("DECLUSTER"),
            calibrate=run.flag("CALIBRATE"),
            soft=self.soft,
            trend=run.choice("TREND", (0, 1, 2)),
            monitor=monitor,
        )

    def of_the_variable(self, monitor: Monitor) -> AnyKriging:
        variable = self._survey.variable
        return (
            self.values(monitor)
            if variable == "values"
            else self.indicators(monitor)
            if variable == "indicators"
            else self.categories(monitor)
        )

    def with_only(self, first: AnyKriging, kept: Sequence[int], monitor: Monitor) -> AnyKriging:
        """Like `first`, with only some of its covariates or secondary variables."""
        other = copy.copy(self)
        if isinstance(first, Cokriging):
            other._secondary = dict(list(self._secondary.items())[row] for row in kept)
            joint = first.model.among([0, *(row + 1 for row in kept)]) if kept else None
            other._given = replace(self._given, models=None if self.fits else first.model.direct[:1], joint=joint)
        else:
            other._samples = self._samples.with_covariates(kept)
            if self.soft is not None:
                other.soft = replace(self.soft, covariates=self.soft.covariates[list(kept)] if kept else None)
        return other.of_the_variable(monitor)

    def again(self, first: AnyKriging, neighbours: int | None, monitor: Monitor) -> AnyKriging:
        self._given = replace(
            self._given,
            models=first.models,
            file=None if isinstance(first, Kriging) else first.model_file,
            joint=first.model if isinstance(first, Cokriging) else None,
        )
        fewest = self._asked.fewest if neighbours is None else min(self._asked.fewest, neighbours)
        self._neighbours = replace(self._asked, most=neighbours, fewest=fewest)
        return self.of_the_variable(monitor)
