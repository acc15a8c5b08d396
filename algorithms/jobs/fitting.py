"""From the parameters of a run to a spec, and its fit."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ...core import Interpolation, Monitor
from ...core.fitting.diagnosis import warn_of_twins
from ...core.messages import tr
from ...core.models.classes import FittedClasses
from ...core.models.cokriging import FittedCokriging
from ...core.models.directions import DirectionSpec, FittedDirections
from ...core.models.distribution import FittedDistribution
from ...core.models.fitted import Fitted, FittedNumbers
from ...core.models.spec import ClassSpec, DistributionSpec, Observations, ValueSpec
from ...core.models.values import FittedKriging, FittedValues
from ...core.reading.quantities import natural_ceiling, natural_floor
from ..framework.run import Run
from ..parameters import distributions, model
from ..parameters.neighbourhood import Neighbours
from ..sources.soft import soft_samples
from ..sources.survey import Survey
from .given_models import asked_cutoffs, given_models


class Fitter:
    """Reads the models and the soft samples at once, so that a mistake in them is found before any fit. `prefix` comes
    before the names MODEL and VARIOGRAM."""

    def __init__(self, run: Run, survey: Survey, prefix: str = "") -> None:
        self._run, self._variable, self._quantity = run, survey.variable, survey.quantity
        self.given, self.soft = given_models(run, survey, prefix), soft_samples(run, survey)
        self.neighbours = Neighbours.read(run)
        self._data = Observations(
            survey.samples,
            survey.errors,
            survey.detection_limits,
            self.soft,
            survey.secondary,
            survey.field,
        )
        through = run.flag("THROUGH_SAMPLES") and survey.variable != "categories"
        if through and self.given.models:
            through = False
            if any(one.direct[0].nugget for one in self.given.models):
                run.monitor.warn(
                    tr(
                        "THROUGH_SAMPLES is not used, because the model is given. Clear it, or its nugget."
                    )
                )
        if through:
            warn_of_twins(survey.samples, run.monitor)
        # Contours are exact.
        if survey.on_lines and not (
            self.given.models or run.given("ERROR_FIELD") or run.number("ERROR_SHARE")
        ):
            automatic = (
                survey.variable == "indicators" and distributions.approach_of(run) == "automatic"
            )
            through |= survey.variable == "values" or automatic
        self._common = (
            self.given,
            self.neighbours.search,
            self.neighbours.simple,
            model.trend_of(run),
            through,
        )

    def values(self, monitor: Monitor) -> FittedValues:
        return self._of_values(monitor)(monitor)

    def _of_values(self, monitor: Monitor) -> Callable[[Monitor], FittedValues]:
        run = self._run
        spec = ValueSpec(
            *self._common,
            mean=run.number("MEAN"),
            logarithm=model.logarithm_of(run),
            minimum=self._minimum(),
            maximum=self._maximum(monitor),
            error_share=run.number("ERROR_SHARE") or 0.0,
        )
        return partial(
            FittedCokriging.of if self._data.secondary else FittedKriging.of, spec, self._data
        )

    def indicators(
        self,
        monitor: Monitor,
        quantiles: Sequence[float] = (),
        thresholds: Sequence[float] = (),
        blocks: bool = False,
        told: bool = True,
    ) -> FittedDistribution:
        """The log is `told` its approach, unless the tool has one of its own."""
        return self._of_indicators(monitor, quantiles, thresholds, blocks, told)(monitor)

    def _of_indicators(
        self,
        monitor: Monitor,
        quantiles: Sequence[float],
        thresholds: Sequence[float],
        blocks: bool,
        told: bool,
    ) -> Callable[[Monitor], FittedDistribution]:
        run, (cutoffs, count) = self._run, asked_cutoffs(self._run, self.given)
        spec = DistributionSpec(
            *self._common,
            asked=distributions.approach_of(run),
            cutoffs=cutoffs,
            cutoff_count=count,
            quantiles=tuple(quantiles),
            thresholds=tuple(thresholds),
            interpolation=distributions.interpolation_of(run),
            decluster=run.flag("DECLUSTER"),
            # Simulation has no such parameter, and its Gaussian model needs the calibration as much.
            calibrate=run.flag("CALIBRATE") if run.given("CALIBRATE") else not self.given.typed,
            blocks=blocks,
            on_lines=self._data.samples.lines is not None,
        )
        if not spec.stated_cutoffs:
            spec = replace(
                spec, interpolation=self._within_natural_bounds(spec.interpolation, monitor)
            )

        def fit(monitor: Monitor) -> FittedDistribution:
            fitted = FittedDistribution.of(spec, self._data, monitor)
            if told:
                monitor.info(fitted.remark)
            return fitted

        return fit

    def of_numbers(self, monitor: Monitor) -> Callable[[Monitor], FittedNumbers]:
        """Reads the parameters now, and gives the fit itself, which needs nothing of QGIS."""
        if self._variable == "values":
            return self._of_values(monitor)
        return self._of_indicators(monitor, (), (), False, True)

    def categories(self, monitor: Monitor) -> FittedClasses:
        run = self._run
        spec = ClassSpec(
            *self._common,
            run.numbers("PROPORTIONS") or None,
            run.flag("DECLUSTER"),
            run.flag("CALIBRATE"),
        )
        return FittedClasses.of(spec, self._data, monitor)

    def directions(self, period: float, monitor: Monitor) -> FittedDirections:
        return FittedDirections.of(DirectionSpec(*self._common, period), self._data, monitor)

    def of_the_variable(self, monitor: Monitor) -> Fitted:
        if self._variable == "categories":
            return self.categories(monitor)
        return self.values(monitor) if self._variable == "values" else self.indicators(monitor)

    def _minimum(self) -> float | None:
        """Return the least possible estimate. A run that types its model keeps the numbers that gstat gives."""
        if self._run.given("MIN_VALUE") or self._run.given("VARIOGRAM"):
            return self._run.number("MIN_VALUE")
        return 0.0 if natural_floor(self._quantity, self._data.samples.numbers) == 0 else None

    def _maximum(self, monitor: Monitor) -> float | None:
        """Return the greatest possible estimate, under the same exception."""
        if self._run.given("MAX_VALUE") or self._run.given("VARIOGRAM"):
            return self._run.number("MAX_VALUE")
        whole = natural_ceiling(self._quantity, self._data.samples.numbers)
        if whole is not None:
            monitor.info(
                tr(
                    "{name} is taken as a share, and so stays within {whole}. MAX_VALUE overrides that.",
                    name=self._data.name,
                    whole=round(whole),
                )
            )
        return whole

    def _within_natural_bounds(
        self, interpolation: Interpolation, monitor: Monitor
    ) -> Interpolation:
        """A distribution of samples without a negative one ends at zero, unless it is of a temperature or the like."""
        values = self._data.samples.numbers
        if (
            interpolation.minimum is None
            and values.min() >= 0
            and natural_floor(self._quantity, values) == -math.inf
        ):
            interpolation = replace(interpolation, minimum=-math.inf)
        return replace(interpolation, maximum=self._maximum(monitor))
