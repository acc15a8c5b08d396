"""What the window works on: the samples of one field, their automatic fit, and the user's own models."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback

from ..algorithms.framework.lookups import Lookups
from ..algorithms.framework.run import FeedbackMonitor, Run
from ..algorithms.jobs.given_models import given_models
from ..algorithms.jobs.variography import study_of
from ..algorithms.parameters import model
from ..algorithms.sources.survey import Survey
from ..core import FitSettings, LagSettings, ModelFile, Variogram
from ..core.fitting.fit import fit_models
from ..core.reports.plot import Plot
from ..core.reports.variogram import Study
from ..core.validation.trials import jackknife_scores
from ..core.variogram.experimental import measure
from ..core.variogram.pairs import EXACT_PAIRS, ROUGH_PAIRS
from ..core.variogram.text import one_for_each


@dataclass
class WindowData:
    """`automatic` is the file of the fit that a map would make for `parameters`. `models` has one for each variable.

    The `warnings` on the fit come before those on the rows. The methods that take a feedback are slow,
    and for the background.
    """

    parameters: dict[str, Any]
    study: Study
    automatic: ModelFile
    models: list[Variogram]
    opened: ModelFile | None
    warnings: list[str]

    @classmethod
    def read(
        cls,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        lookups: Lookups,
        feedback: QgsProcessingFeedback,
    ) -> WindowData:
        """From the `parameters` of Fit variogram, which may name a model file as MODEL."""
        with Run(algorithm, parameters, context, feedback, lookups) as run:
            numbers = run.plain_numbers()
            survey = Survey(run, model.variable_of(run), run.monitor)
            given = given_models(run, survey)
            file, study = study_of(
                run, survey, replace(given, models=None), FitSettings(), detailed=False
            )
            models = one_for_each(given.models or file.models, len(study.names))
        kept = {name: value for name, value in {**parameters, **numbers}.items() if name != "MODEL"}
        return cls(kept, study, file, list(models), given.file, run.log.warnings[::-1])

    def identity(self, row: int) -> tuple[object, ...]:
        """What a model of that variable is a model of."""
        rows = tuple(self.parameters.get(name) for name in ("INPUT", "FILTER", "REPEATS"))
        return rows, self.automatic.field, self.automatic.trend, self.study.names[row]

    def file(self) -> ModelFile:
        """Models that were changed count as typed."""
        models = tuple(self.models)
        unchanged = (
            file
            for file in (self.opened, self.automatic)
            if file is not None and file.models == models
        )
        return next(
            unchanged,
            replace(self.automatic, models=models, fitted=False, gaussian=None, transform=""),
        )

    def plot(
        self, row: int, settings: LagSettings, rough: bool, feedback: QgsProcessingFeedback
    ) -> Plot:
        """A `rough` one takes fewer pairs of a large survey."""
        budget = ROUGH_PAIRS if rough else EXACT_PAIRS
        values = self.study.values[[row]].astype(float)
        points = measure(
            self.study.locations,
            values,
            settings,
            FeedbackMonitor(feedback),
            directional=False,
            budget=budget,
        )
        plot = Plot.of(points, (*points.directions, points.overall)[0], [0], float(values.var()))
        return plot.with_room_for(
            float(self.automatic.models[row].gamma(plot.longest, plot.lags.azimuth)) * 1.05
        )

    def jackknife(
        self, row: int, model: Variogram, feedback: QgsProcessingFeedback
    ) -> dict[str, float]:
        return jackknife_scores(
            model, self.study.locations, self.study.values[row], FeedbackMonitor(feedback)
        )

    def fitted(self, row: int, settings: FitSettings, feedback: QgsProcessingFeedback) -> Variogram:
        return fit_models(
            self.study.locations, self.study.values[[row]], settings, FeedbackMonitor(feedback)
        ).models[0]
