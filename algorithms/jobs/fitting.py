"""From the settings of a run to a spec, and its fit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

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
from ..parameters.stages import MethodSettings
from ..sources.soft import soft_samples
from ..sources.survey import Survey
from .given_models import asked_cutoffs, given_models


class Fitter:
    """Fits the predictor that the settings of a method ask for to a survey.

    It reads the models and the soft samples at once, so that a mistake is found before any fit.
    """

    def __init__(self, run: Run, method: MethodSettings, survey: Survey) -> None:
        self.method = method
        self._variable = survey.variable
        self._quantity = survey.quantity
        self._scale = survey.settings.scale
        self._typed_model = bool(method.model.variogram.text)
        self.given = given_models(run, method, survey)
        self.soft = soft_samples(run, method.soft, survey)
        self._data = Observations(
            survey.samples,
            survey.errors,
            survey.detection_limits,
            self.soft,
            survey.secondary,
            survey.field,
        )
        through = method.model.through_samples and survey.variable != "categories"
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
            self.given.models or survey.settings.samples.error_field or method.model.error_share
        ):
            automatic = (
                survey.variable == "indicators" and method.distribution.approach == "automatic"
            )
            through |= survey.variable == "values" or automatic
        self._common = (
            self.given,
            method.neighbours.search,
            method.neighbours.simple,
            method.model.trend,
            through,
        )

    def values(self, monitor: Monitor) -> FittedValues:
        """Fit kriging to the values, or cokriging if the survey has secondary fields."""
        spec = ValueSpec(
            *self._common,
            mean=self.method.model.mean,
            logarithm=self._scale.logarithm,
            minimum=self._minimum(),
            maximum=self._maximum(monitor),
            error_share=self.method.model.error_share,
        )
        if self._data.secondary:
            return FittedCokriging.of(spec, self._data, monitor)
        return FittedKriging.of(spec, self._data, monitor)

    def indicators(
        self,
        monitor: Monitor,
        quantiles: Sequence[float] = (),
        thresholds: Sequence[float] = (),
        blocks: bool = False,
        told: bool = True,
    ) -> FittedDistribution:
        """Fit local distributions. The log is `told` the approach, unless the tool tells it."""
        settings = self.method.distribution
        cutoffs, count = asked_cutoffs(settings, self.given)
        spec = DistributionSpec(
            *self._common,
            asked=settings.approach,
            cutoffs=cutoffs,
            cutoff_count=count,
            quantiles=tuple(quantiles),
            thresholds=tuple(thresholds),
            interpolation=settings.interpolation,
            decluster=settings.decluster,
            # Simulation has no such parameter, and its Gaussian model needs the calibration as much.
            calibrate=not self.given.typed if settings.calibrate is None else settings.calibrate,
            blocks=blocks,
            on_lines=self._data.samples.lines is not None,
        )
        if not spec.stated_cutoffs:
            spec = replace(
                spec, interpolation=self._within_natural_bounds(spec.interpolation, monitor)
            )

        fitted = FittedDistribution.of(spec, self._data, monitor)
        if told:
            monitor.info(fitted.remark)
        return fitted

    def of_numbers(self, monitor: Monitor) -> FittedNumbers:
        """Fit values or distributions, whichever the survey is of."""
        return self.values(monitor) if self._variable == "values" else self.indicators(monitor)

    def categories(self, monitor: Monitor) -> FittedClasses:
        """Fit the probabilities of classes."""
        spec = ClassSpec(
            *self._common,
            proportions=list(self.method.classes.proportions) or None,
            decluster=self.method.distribution.decluster,
            calibrate=bool(self.method.distribution.calibrate),
        )
        return FittedClasses.of(spec, self._data, monitor)

    def directions(self, period: float, monitor: Monitor) -> FittedDirections:
        return FittedDirections.of(DirectionSpec(*self._common, period), self._data, monitor)

    def of_the_variable(self, monitor: Monitor) -> Fitted:
        if self._variable == "categories":
            return self.categories(monitor)
        return self.of_numbers(monitor)

    def _minimum(self) -> float | None:
        """Return the least possible estimate. A run that types its model keeps the numbers that gstat gives."""
        if self._scale.minimum is not None or self._typed_model:
            return self._scale.minimum
        return 0.0 if natural_floor(self._quantity, self._data.samples.numbers) == 0 else None

    def _maximum(self, monitor: Monitor) -> float | None:
        """Return the greatest possible estimate, under the same exception."""
        if self._scale.maximum is not None or self._typed_model:
            return self._scale.maximum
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
