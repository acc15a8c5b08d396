"""What the variogram window knows, and the work that each of the user's changes sets off.

There are no widgets here. `WindowData` holds the samples of one field with their models, and calls
the core for all that is slow. `WindowState` decides when that runs, and keeps the `Scene` that the
widgets show:

    samples chosen → read and fit automatically → measure the experimental variogram → score
    lags changed   → measure again
    model edited   → score again

A field of values has one variable. Indicators and categories have one for each cut-off or class,
and `row` is always the index of such a variable.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
)
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..algorithms.framework.arguments import Arguments
from ..algorithms.framework.lookups import Lookups
from ..algorithms.framework.run import FeedbackMonitor
from ..algorithms.jobs.given_models import given_models
from ..algorithms.jobs.variography import study_of
from ..algorithms.parameters import model
from ..algorithms.parameters.stages import MethodSettings, SurveySettings
from ..algorithms.sources.survey import Survey
from ..core import FitSettings, InputError, LagSettings, ModelFile, Variogram
from ..core.fitting.fit import Method, fit_models
from ..core.reports.plot import Plot
from ..core.reports.variogram import Study
from ..core.validation.trials import curve_scores, jackknife_scores
from ..core.variogram.draft import Draft
from ..core.variogram.experimental import measure
from ..core.variogram.pairs import EXACT_PAIRS, QUICK_PAIRS
from ..core.variogram.text import one_for_each
from .background import Background
from .canvas import Scene

# Slow work starts only once a slider has rested for this long.
_REST_MILLISECONDS = 120

# The kinds of background job. Starting a job cancels the previous one of its kind.
_READ = "read"
_MEASURE = "measure"
_FIT = "fit"
_SCORE_USER_MODEL = "score the user's model"
_SCORE_AUTOMATIC = "score the automatic fit"


class _VariableKey(NamedTuple):
    """Says what a model is a model of, so that it is found again when the samples are reread."""

    layer_id: object
    row_filter: object
    repeats: object
    field: str
    trend: int
    name: str


class _Trial(NamedTuple):
    """Pairs a model with the variable on which it is cross-validated."""

    row: int
    model: Variogram


@dataclass
class WindowData:
    """Holds the samples of one field, their automatic fit, and the user's models.

    The methods that take a feedback are slow, and are meant for the background.
    """

    parameters: dict[str, Any]  # Those of Fit variogram that the samples were read with.
    study: Study  # The locations, and the values (variables, samples).
    automatic: ModelFile  # The fit that a map would make with these parameters.
    models: list[Variogram]  # The user's model of each variable.
    opened: ModelFile | None  # The file that the user opened, if any.
    warnings: list[str]  # Those on the fit come before those on the rows.

    @classmethod
    def read(
        cls,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        lookups: Lookups,
        feedback: QgsProcessingFeedback,
    ) -> WindowData:
        """Read the samples that Fit variogram's `parameters` name, and fit them automatically.

        The user's models start as those of the file named as MODEL, or else as the automatic ones.
        """
        arguments = Arguments(algorithm, parameters, context, feedback, lookups)
        with arguments.running() as run:
            numbers = arguments.plain_numbers()
            method = MethodSettings.read(arguments)
            variable = model.read_variable(arguments)
            survey = Survey(run, SurveySettings.read(arguments), variable, run.monitor)
            given = given_models(run, method, survey)
            automatic, study = study_of(
                run, method, survey, replace(given, models=None), FitSettings(), detailed=False
            )
            models = one_for_each(given.models or automatic.models, len(study.names))
        sample_parameters = {**parameters, **numbers}
        sample_parameters.pop("MODEL", None)
        return cls(
            parameters=sample_parameters,
            study=study,
            automatic=automatic,
            models=list(models),
            opened=given.file,
            warnings=run.log.warnings[::-1],
        )

    def key_of(self, row: int) -> _VariableKey:
        """Return the key under which the user's model of a variable is remembered."""
        return _VariableKey(
            layer_id=self.parameters.get("INPUT"),
            row_filter=self.parameters.get("FILTER"),
            repeats=self.parameters.get("REPEATS"),
            field=self.automatic.field,
            trend=self.automatic.trend,
            name=self.study.names[row],
        )

    def file(self) -> ModelFile:
        """Return the user's models as a model file. Once changed, they count as typed."""
        models = tuple(self.models)
        for file in (self.opened, self.automatic):
            if file is not None and file.models == models:
                return file
        return replace(self.automatic, models=models, fitted=False, gaussian=None, transform="")

    def measure_points(
        self, row: int, lags: LagSettings, preview: bool, feedback: QgsProcessingFeedback
    ) -> Plot:
        """Compute a variable's experimental variogram, on axes with room for the automatic fit.

        A `preview` takes fewer pairs of a large survey.
        """
        values = self.study.values[[row]].astype(float)
        experimental = measure(
            self.study.locations,
            values,
            lags,
            FeedbackMonitor(feedback),
            directional=False,
            budget=QUICK_PAIRS if preview else EXACT_PAIRS,
        )
        points = experimental.directions[0] if experimental.directions else experimental.overall
        plot = Plot.of(experimental, points, [0], float(values.var()))
        end_of_curve = self.automatic.models[row].gamma(plot.longest, plot.lags.azimuth)
        return plot.with_room_for(1.05 * float(end_of_curve))

    def cross_validate(self, trial: _Trial, feedback: QgsProcessingFeedback) -> dict[str, float]:
        """Score a model by leaving out one sample at a time."""
        values = self.study.values[trial.row]
        monitor = FeedbackMonitor(feedback)
        return jackknife_scores(trial.model, self.study.locations, values, monitor)

    def fit(self, row: int, settings: FitSettings, feedback: QgsProcessingFeedback) -> Variogram:
        """Fit a model to one variable."""
        values = self.study.values[[row]]
        monitor = FeedbackMonitor(feedback)
        return fit_models(self.study.locations, values, settings, monitor).models[0]


class WindowState(QObject):
    """Takes the user's requests, runs the slow ones in the background, and keeps what is shown.

    `scene` shows the variable `row` of the `data`, and `problem` says why the last request failed.
    `loaded` is emitted when the data are replaced, and `changed` whenever there is news to show.
    """

    loaded = pyqtSignal()
    changed = pyqtSignal()

    def __init__(self, algorithm: QgsProcessingAlgorithm, parent: QObject) -> None:
        super().__init__(parent)
        self._algorithm = algorithm
        self.background = Background(self)
        self.background.failed.connect(self.report_problem)
        self.data: WindowData | None = None
        self.scene: Scene | None = None
        self.row = 0
        self.problem = ""
        self._lags = LagSettings()
        self._validation_scores: dict[_Trial, dict[str, float]] = {}
        self._started_trials: dict[str, _Trial] = {}  # By the kind of their job.
        # Kept so that another field, other options or changed samples do not cost the user's work.
        self._user_models: dict[_VariableKey, Variogram] = {}
        self._score_timer = QTimer(
            self, singleShot=True, interval=_REST_MILLISECONDS, timeout=self._start_scoring
        )
        self._measure_timer = QTimer(
            self, singleShot=True, interval=_REST_MILLISECONDS, timeout=self._start_measuring
        )

    @property
    def busy(self) -> bool:
        """Tell whether any work is running, or is about to start."""
        waiting = self._score_timer.isActive() or self._measure_timer.isActive()
        return waiting or self.background.busy

    def report_problem(self, problem: str) -> None:
        """Have the window say why a request failed."""
        self.problem = problem
        self.changed.emit()

    def clear_problem(self) -> None:
        """Have the window show the present state, without any earlier problem."""
        self.report_problem("")

    def read(self, parameters: dict[str, Any] | None) -> None:
        """Start reading the samples that Fit variogram's `parameters` name. None empties the state.

        If they name a model file, what is shown stays until that file has proved usable.
        """
        opens_a_file = parameters is not None and "MODEL" in parameters
        if not opens_a_file:
            self.stop()
            self.data = None
            self.scene = None
            self.loaded.emit()
        if parameters is not None:
            context = QgsProcessingContext()
            context.setProject(QgsProject.instance())
            # The snapshots of the layers must be taken here, on the project's thread.
            lookups = Lookups(self._algorithm, parameters, context)
            work = partial(WindowData.read, self._algorithm, parameters, context, lookups)
            self.background.start(_READ, work, partial(self._take_data, from_file=opens_a_file))
        self.clear_problem()

    def cancel_reading(self) -> None:
        """Give up any samples that are still being read."""
        self.background.cancel(_READ)

    def stop(self) -> None:
        """Cancel all work, whether it is running or about to start."""
        self._score_timer.stop()
        self._measure_timer.stop()
        self._started_trials.clear()
        self.background.cancel()

    def show(self, row: int, lags: LagSettings) -> None:
        """Show the variable `row` with these `lags`.

        The curve turns to a new direction at once. The points follow when they are measured.
        """
        if row != self.row:
            self.stop()
            self.scene = None
        elif self.scene is not None:
            azimuth = lags.directions[0] if lags.directions else None
            turned = replace(self.scene.plot.lags, azimuth=azimuth)
            self.scene = replace(self.scene, plot=replace(self.scene.plot, lags=turned))
        self.row = row
        self._lags = lags
        self.background.cancel(_MEASURE)
        self._measure_timer.start(0 if self.scene is None else _REST_MILLISECONDS)
        self.clear_problem()

    def edit(self, draft: Draft, model: Variogram | None = None) -> None:
        """Take the user's new `draft`. If it is no valid model, keep the last that was and say why.

        `model` is the variogram that the draft was made from, if any, which is then kept exactly.
        """
        if self.data is None or self.scene is None:
            return
        self.background.cancel(_SCORE_USER_MODEL, _FIT)
        self._started_trials.pop(_SCORE_USER_MODEL, None)
        problem = ""
        try:
            self.data.models[self.row] = model or draft.model()
        except InputError as error:
            problem = str(error)
        self.scene = replace(self.scene, draft=draft, model=self.data.models[self.row])

        key = self.data.key_of(self.row)
        if self.scene.model == self.scene.automatic:
            self._user_models.pop(key, None)
        else:
            self._user_models[key] = self.scene.model
        self._score_timer.start()
        self.report_problem(problem)

    def adopt(self, model: Variogram) -> None:
        """Make a typed or fitted `model` the user's model of the variable that is shown."""
        if self.scene is not None:
            self.edit(Draft.of(model, self.scene.plot.longest), model)

    def fit(self, method: Method) -> None:
        """Start fitting a model like the user's, which it will replace.

        It has as many structures, the shape of the last, and an anisotropy if any of them has one.
        """
        if self.data is None or self.scene is None:
            return
        terms = self.scene.draft.terms
        settings = FitSettings(
            shape=terms[-1].shape,
            structures=len(terms),
            method=method,
            anisotropy=any(term.ratio < 1 for term in terms),
            lags=self._lags,
        )
        self.background.start(_FIT, partial(self.data.fit, self.row, settings), self.adopt)

    def scores(self, model: Variogram) -> dict[str, float]:
        """Return those scores of a `model` of the shown variable that are known so far."""
        if self.scene is None:
            return {}
        points_are_stale = self._measure_timer.isActive() or self.background.is_running(_MEASURE)
        of_the_curve = {} if points_are_stale else curve_scores(model, self.scene.plot.lags)
        return {**of_the_curve, **self._validation_scores.get(_Trial(self.row, model), {})}

    def _take_data(self, data: WindowData, from_file: bool) -> None:
        """Take newly read samples. Earlier models return, unless a file has brought others."""
        self.stop()
        for row, variogram in enumerate(data.models):
            key = data.key_of(row)
            if from_file:
                self._user_models[key] = variogram
            data.models[row] = self._user_models.get(key, variogram)
        self.data = data
        self.scene = None
        self._validation_scores = {}
        self.loaded.emit()

    def _start_measuring(self) -> None:
        if self.data is not None:
            preview = self.scene is None
            work = partial(self.data.measure_points, self.row, self._lags, preview)
            self.background.start(_MEASURE, work, self._take_points)

    def _take_points(self, plot: Plot) -> None:
        """Show an experimental variogram. The first is a preview, so the full one is started."""
        if self.scene is not None:
            self.scene = replace(self.scene, plot=plot)
        elif self.data is not None:
            user_model = self.data.models[self.row]
            self.scene = Scene(
                subject=self.data.study.subject,
                title=self.data.study.names[self.row],
                plot=plot,
                automatic=self.data.automatic.models[self.row],
                model=user_model,
                draft=Draft.of(user_model, plot.longest),
            )
            self._start_measuring()
            self._start_scoring()
        self.changed.emit()

    def _start_scoring(self) -> None:
        """Cross-validate the automatic fit and the user's model, unless that is done or begun."""
        if self.data is None or self.scene is None:
            return
        trials = {
            _SCORE_AUTOMATIC: _Trial(self.row, self.scene.automatic),
            _SCORE_USER_MODEL: _Trial(self.row, self.scene.model),
        }
        for kind, trial in trials.items():
            if trial not in self._validation_scores and trial not in self._started_trials.values():
                self._started_trials[kind] = trial
                work = partial(self.data.cross_validate, trial)
                self.background.start(kind, work, partial(self._take_scores, trial))

    def _take_scores(self, trial: _Trial, scores: dict[str, float]) -> None:
        self._validation_scores[trial] = scores
        self.changed.emit()
