"""The variogram window: its layout and its buttons."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingUtils, QgsProject
from qgis.PyQt.QtCore import QSize, Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ..algorithms.fitvariogram import FitVariogramAlgorithm
from ..algorithms.framework.pages import page_url
from ..algorithms.jobs.variography import METHODS
from ..algorithms.parameters import model
from ..core import InputError, ModelFile, parse_variogram
from ..core.messages import tr
from ..core.reading.labels import safe_names
from ..core.reports.verdicts import against_the_automatic
from . import files
from .canvas import Canvas, Scene
from .lag_form import LagForm
from .model_form import ModelForm
from .sample_form import SampleForm
from .score_table import AUTOMATIC, OWN, ScoreTable
from .tools import open_tool
from .window_state import WindowState

_TOOLS = {
    "values": ("kriging", "crossvalidate"),
    "indicators": ("indicatorkriging", "simulate", "crossvalidate"),
    "categories": ("categoricalkriging", "simulate", "crossvalidate"),
}


class VariogramWindow(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(
            parent, Qt.WindowType.Window, windowTitle="IndiKrig · " + tr("Variogram window")
        )
        # It is never run. It lends its parameters, so that samples are read and models checked as in the tools.
        self._algorithm = algorithm = FitVariogramAlgorithm().create()
        algorithm.addParameter(model.definitions()[0])
        self.state, self._remark = WindowState(algorithm, self), ""
        # Before the list of layers is made, which would otherwise hear of a removal first, and pass on to another.
        QgsProject.instance().layersWillBeRemoved["QStringList"].connect(self._layers_go)
        self.samples, self.lags, self.model = SampleForm(algorithm), LagForm(), ModelForm(algorithm)
        self.canvas, self.scores, self.text = (
            Canvas(),
            ScoreTable(),
            QLineEdit(toolTip=tr("Variogram as text")),
        )
        self.verdict = QLabel(wordWrap=True, styleSheet="font-weight: bold")
        self.notes = QPlainTextEdit(
            readOnly=True, maximumHeight=4 * self.fontMetrics().height() + 4
        )
        self.progress = QProgressBar(maximum=0, textVisible=False, maximumHeight=5)
        self.method = QComboBox(
            toolTip=algorithm.parameterDefinition("FIT").help(), minimumContentsLength=12
        )
        self.method.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.method.addItems(algorithm.parameterDefinition("FIT").options())
        self._make_buttons()
        self._lay_out()
        for button in self.findChildren(QPushButton):
            button.setAutoDefault(False)  # Enter ends a typed number, and must press nothing.
        self._connect()
        self._take_bench()
        self._refresh()

    def shut_down(self) -> None:
        QgsProject.instance().layersWillBeRemoved["QStringList"].disconnect(self._layers_go)
        self.samples.changed.disconnect()
        self.state.stop()
        self.state.background.shut_down()

    def _make_buttons(self) -> None:
        self.fit_button = QPushButton(tr("Fit again"), clicked=self._fit)
        self.fit_button.setToolTip(
            tr(
                "Fits as many structures as you set, of the last one's shape, with an anisotropy if you gave one."
            )
        )
        self.reread_button = QPushButton(
            tr("The layer has changed. Read it again"), clicked=self._read, visible=False
        )
        self.reread_button.setIcon(QgsApplication.getThemeIcon("/mIconWarning.svg"))
        self.reset_button = QPushButton(tr("Back to automatic"), clicked=self._reset)
        self.open_button = QPushButton(tr("Open model…"), clicked=lambda: self._guarded(self._open))
        self.save_button = QPushButton(tr("Save model…"), clicked=lambda: self._guarded(self._save))
        self.help_button = QPushButton(
            tr("Help"), clicked=lambda: QDesktopServices.openUrl(QUrl(page_url("window.md")))
        )
        self.export_button, self.map_button = (
            QPushButton(tr("Export")),
            QPushButton(tr("Use the model in")),
        )
        for button in (self.export_button, self.map_button):
            button.setMenu(QMenu(button))
        for label, suffix, content in (
            (tr("Figure as SVG…"), "svg", files.as_svg),
            (tr("Figure as PNG…"), "png", files.as_png),
            (tr("Table as CSV…"), "csv", files.as_csv),
        ):
            self.export_button.menu().addAction(
                label, partial(self._guarded, partial(self._export, suffix, content))
            )

    def _lay_out(self) -> None:
        forms, side = QWidget(), QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        column, right, buttons = QVBoxLayout(forms), QVBoxLayout(), QHBoxLayout()
        column.setContentsMargins(0, 0, 4, 0)
        for form in (self.samples, self.model, self.lags):
            column.addWidget(form)
        column.addStretch()
        side.setWidget(forms)
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 54))
        keeps_room = self.progress.sizePolicy()
        keeps_room.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(keeps_room)
        for widget in (
            self.reread_button,
            self.canvas,
            self.progress,
            self.text,
            self.verdict,
            self.scores,
            self.notes,
        ):
            right.addWidget(widget, int(widget is self.canvas))
        for widget in (
            QLabel(tr("Fitting method")),
            self.method,
            self.fit_button,
            self.reset_button,
        ):
            buttons.addWidget(widget)
        buttons.addStretch()
        for widget in (
            self.open_button,
            self.save_button,
            self.export_button,
            self.map_button,
            self.help_button,
        ):
            buttons.addWidget(widget)
        whole, panes = QVBoxLayout(self), QHBoxLayout()
        panes.addWidget(side)
        panes.addLayout(right, 1)
        whole.addLayout(panes)
        whole.addLayout(buttons)
        self.resize(QSize(1220, 750).boundedTo(QApplication.primaryScreen().availableSize() * 0.94))

    def _connect(self) -> None:
        self.samples.changed.connect(self._read)
        self.samples.edited.connect(
            lambda: self.reread_button.setVisible(self.samples.parameters() is not None)
        )
        self.samples.variable.currentIndexChanged.connect(self._show_variable)
        self.lags.changed.connect(self._show_variable)
        self.model.changed.connect(self.state.edit)
        self.canvas.dragged.connect(self.state.edit)
        self.text.editingFinished.connect(lambda: self._guarded(self._take_text))
        self.state.loaded.connect(self._take_bench)
        self.state.changed.connect(self._refresh)
        self.state.background.busy_changed.connect(self._show_progress)

    def _read(self) -> None:
        self._remark = ""
        self.reread_button.hide()
        self.state.read(self.samples.parameters())

    def _take_bench(self) -> None:
        data = self.state.data
        self.samples.list_variables(list(data.study.names) if data else [])
        self.map_button.menu().clear()
        if data is None:
            return
        self.samples.show_parameters(data.parameters)
        for name in _TOOLS[data.automatic.variable]:
            tool = QgsApplication.processingRegistry().algorithmById(f"indikrig:{name}")
            use = partial(self._guarded, partial(self._use_in, tool.id()))
            self.map_button.menu().addAction(tool.icon(), tool.displayName() + "…", use)
        self.lags.start_from(data.study.experimental, data.parameters["INPUT"])
        self._show_variable()

    def _show_variable(self, *_: object) -> None:
        self.state.show(self.samples.variable.currentIndex(), self.lags.settings())

    def _show_progress(self, busy: bool) -> None:
        self.progress.setVisible(busy)
        waiting = (
            tr("Reading the samples and fitting…") if busy else tr("Choose a layer and a field.")
        )
        self.canvas.setAccessibleDescription(waiting)
        self.canvas.update()

    def _refresh(self) -> None:
        state, scene = self.state, self.state.scene
        self.canvas.show_scene(scene)
        self._show_progress(state.background.busy)
        for widget in (
            self.model,
            self.text,
            self.fit_button,
            self.reset_button,
            self.save_button,
            self.export_button,
        ):
            widget.setEnabled(scene is not None)
        self.lags.setEnabled(state.data is not None)
        self.map_button.setEnabled(
            scene is not None and self.samples.layer.currentLayer() is not None
        )
        if scene is not None:
            self.model.show_draft(scene.draft, scene.plot)
        if not (self.text.hasFocus() and self.text.isModified()):
            self.text.setText(str(scene.model) if scene else "")
            self.text.setCursorPosition(0)
        own, automatic = (
            (state.scores(scene.model), state.scores(scene.automatic)) if scene else (None, None)
        )
        self.scores.show_scores(OWN, own)
        self.scores.show_scores(AUTOMATIC, automatic)
        self.verdict.setText(
            against_the_automatic(own, automatic, scene.model == scene.automatic)
            if scene and own is not None and automatic is not None
            else ""
        )
        empty = scene is not None and not len(scene.plot.lags.distance)
        remarks = [
            state.problem,
            tr("No pairs of samples fall in these lags. Widen them.") * empty,
            self._remark,
        ]
        notes = "\n".join(filter(None, [*remarks, *(state.data.warnings if state.data else [])]))
        notes = notes or tr("Drag the curve or its squares, move a slider, or type.") * bool(scene)
        if notes != self.notes.toPlainText():
            self.notes.setPlainText(notes)

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            action()
        except InputError as error:
            self.state.complain(str(error))

    def _say(self, remark: str) -> None:
        self._remark = remark
        self.state.complain("")

    def _layers_go(self, identifiers: list[str]) -> None:
        layer = self.samples.layer.currentLayer()
        if layer is not None and layer.id() in identifiers:
            self.samples.forget_layer()
            self.state.background.cancel("read")
            self.reread_button.hide()
            kept = tr("The layer was removed. You can still change the model and save it.")
            self._say(kept * (self.state.data is not None))

    def _take_text(self) -> None:
        if self.text.isModified():
            model = parse_variogram(self.text.text())
            self.text.setModified(False)
            self.state.adopt(model)

    def _fit(self) -> None:
        self._say(
            tr("A fit uses the pairs of all directions, and not only those shown.")
            * self.lags.directed.isChecked()
        )
        self.state.fit(METHODS[self.method.currentIndex()])

    def _reset(self) -> None:
        if self.state.scene is not None:
            self.state.adopt(self.state.scene.automatic)

    def _open(self) -> None:
        path = files.ask_path(self, tr("Open model…"), "json", None)
        if path is None:
            return
        file = ModelFile.read(path)
        parameters = self.samples.parameters_for(file)
        if parameters is None:
            raise InputError(tr("Choose a layer and a field, and then open the model."))
        self._remark = tr(
            "Only the field's own model is shown and saved, without the cross-variograms."
        ) * bool(file.secondary)
        self.state.read({**parameters, "MODEL": str(path)})

    def _save(self) -> None:
        if self.state.data is not None:
            content = self.state.data.file().to_json().encode()
            self._write(tr("Save model…"), "json", self.state.data.automatic.field, content)

    def _export(self, suffix: str, content: Callable[[Scene], bytes]) -> None:
        if self.state.scene is not None:
            self._write(tr("Export"), suffix, self.state.scene.title, content(self.state.scene))

    def _write(self, title: str, suffix: str, subject: str, content: bytes) -> None:
        path = files.ask_path(
            self, title, suffix, safe_names([f"{subject} {tr('variogram')}"], any_alphabet=True)[0]
        )
        if path is not None:
            files.write(path, content)
            self._say(tr("Saved as {path}", path=path))

    def _use_in(self, tool: str) -> None:
        if self.state.data is not None:
            path = Path(QgsProcessingUtils.generateTempFilename("variogram.json"))
            files.write(path, self.state.data.file().to_json().encode())
            open_tool(tool, {**self.state.data.parameters, "CUTOFFS": "", "MODEL": str(path)})
