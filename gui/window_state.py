"""The state of the variogram window, and the work that each change sets off."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProject
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..algorithms.framework.lookups import Lookups
from ..core import FitSettings, InputError, LagSettings, Variogram
from ..core.fitting.fit import Method
from ..core.reports.plot import Plot
from ..core.validation.trials import curve_scores
from ..core.variogram.draft import Draft
from .background import Background
from .canvas import Scene
from .window_data import WindowData

# Slow work starts once a slider has rested for so many milliseconds.
_REST = 120


class WindowState(QObject):
    """`scene` shows the variable `row` of the `data`. `problem` says why the last request failed."""

    loaded = pyqtSignal()
    changed = pyqtSignal()

    def __init__(self, algorithm: QgsProcessingAlgorithm, parent: QObject) -> None:
        super().__init__(parent)
        self._algorithm, self.background = algorithm, Background(self)
        self.data: WindowData | None = None
        self.scene: Scene | None = None
        self.row, self.problem, self._lags = 0, "", LagSettings()
        self._jackknives: dict[tuple[int, Variogram], dict[str, float]] = {}
        self._scoring: dict[str, tuple[int, Variogram]] = {}
        # So that another field, other options or changed samples do not cost the user's work.
        self._own: dict[tuple[object, ...], Variogram] = {}
        self._score_soon = QTimer(self, singleShot=True, interval=_REST, timeout=self._score)
        self._measure_soon = QTimer(self, singleShot=True, interval=_REST, timeout=self._measure)
        self.background.failed.connect(self.complain)

    @property
    def busy(self) -> bool:
        return self.background.busy or self._score_soon.isActive() or self._measure_soon.isActive()

    def complain(self, problem: str) -> None:
        self.problem = problem
        self.changed.emit()

    def read(self, parameters: dict[str, Any] | None) -> None:
        """What is shown stays until a model file has proved usable."""
        if parameters is None or "MODEL" not in parameters:
            self.stop()
            self.data = self.scene = None
            self.loaded.emit()
        if parameters is not None:
            context = QgsProcessingContext()
            context.setProject(QgsProject.instance())
            request = self._algorithm, parameters, context
            work = partial(WindowData.read, *request, Lookups(*request))
            self.background.start("read", work, partial(self._take, "MODEL" in parameters))
        self.complain("")

    def stop(self) -> None:
        self._score_soon.stop()
        self._measure_soon.stop()
        self._scoring.clear()
        self.background.cancel()

    def show(self, row: int, lags: LagSettings) -> None:
        """The curve turns to a new direction at once, and the points follow."""
        if row != self.row:
            self.stop()
            self.scene = None
        elif self.scene is not None:
            turned = replace(self.scene.plot.lags, azimuth=next(iter(lags.directions), None))
            self.scene = replace(self.scene, plot=replace(self.scene.plot, lags=turned))
        self.row, self._lags = row, lags
        self.background.cancel("measure")
        self._measure_soon.start(_REST if self.scene else 0)
        self.complain("")

    def edit(self, draft: Draft, model: Variogram | None = None) -> None:
        if self.data is None or self.scene is None:
            return
        self.background.cancel("own", "fit")
        self._scoring.pop("own", None)
        try:
            self.data.models[self.row], problem = model or draft.model(), ""
        except InputError as error:
            problem = str(error)
        self.scene = replace(self.scene, draft=draft, model=self.data.models[self.row])
        self._own[self.data.identity(self.row)] = self.scene.model
        if self.scene.model == self.scene.automatic:
            del self._own[self.data.identity(self.row)]
        self._score_soon.start()
        self.complain(problem)

    def adopt(self, model: Variogram) -> None:
        if self.scene is not None:
            self.edit(Draft.of(model, self.scene.plot.longest), model)

    def fit(self, method: Method) -> None:
        """With the draft's number of structures, the shape of its last, and an anisotropy if it has one."""
        if self.data is not None and self.scene is not None:
            terms = self.scene.draft.terms
            skewed = any(term.ratio < 1 for term in terms)
            settings = FitSettings(terms[-1].shape, len(terms), method, skewed, self._lags)
            self.background.start("fit", partial(self.data.fitted, self.row, settings), self.adopt)

    def scores(self, model: Variogram) -> dict[str, float] | None:
        """Those that are known so far."""
        if self.scene is None:
            return None
        jackknife = self._jackknives.get((self.row, model), {})
        stale = self._measure_soon.isActive() or self.background.runs("measure")
        return {**({} if stale else curve_scores(model, self.scene.plot.lags)), **jackknife}

    def _take(self, opened: bool, data: WindowData) -> None:
        self.stop()
        for row, model in enumerate(data.models):
            if opened:
                self._own[data.identity(row)] = model
            data.models[row] = self._own.get(data.identity(row), model)
        self.data, self.scene, self._jackknives = data, None, {}
        self.loaded.emit()

    def _measure(self) -> None:
        if self.data is not None:
            self.background.start(
                "measure",
                partial(self.data.plot, self.row, self._lags, self.scene is None),
                self._show_points,
            )

    def _show_points(self, plot: Plot) -> None:
        if self.scene is not None:
            self.scene = replace(self.scene, plot=plot)
        elif self.data is not None:
            study, model = self.data.study, self.data.models[self.row]
            automatic, draft = self.data.automatic.models[self.row], Draft.of(model, plot.longest)
            self.scene = Scene(study.subject, study.names[self.row], plot, automatic, model, draft)
            self._measure()
            self._score()
        self.changed.emit()

    def _score(self) -> None:
        if self.data is None or self.scene is None:
            return
        for kind, model in (("automatic", self.scene.automatic), ("own", self.scene.model)):
            key = self.row, model
            if key not in self._jackknives and key not in self._scoring.values():
                self._scoring[kind] = key
                self.background.start(
                    kind, partial(self.data.jackknife, *key), partial(self._scored, key)
                )

    def _scored(self, key: tuple[int, Variogram], scores: dict[str, float]) -> None:
        self._jackknives[key] = scores
        self.changed.emit()
