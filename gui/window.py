"""The variogram window, in which a model is fitted by eye and judged by cross-validation.

This module arranges the forms, the chart and the buttons, and wires them to the `WindowState`.
Every edit goes to that state. Whenever the state changes, all the widgets are refreshed from it.
"""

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
from .dialogs import open_tool
from .sample_form import SampleForm
from .score_table import AUTOMATIC_ROW, USER_ROW, ScoreTable
from .variogram_forms import LagForm, ModelForm
from .window_state import WindowState

# The tools that can use the models of each kind of variable.
_TOOLS_FOR = {
    "values": ("kriging", "crossvalidate"),
    "indicators": ("indicatorkriging", "simulate", "crossvalidate"),
    "categories": ("categoricalkriging", "simulate", "crossvalidate"),
}


class VariogramWindow(QDialog):
    """Shows the forms on the left, the chart and its scores on the right, and buttons below."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(
            parent, Qt.WindowType.Window, windowTitle="IndiKrig · " + tr("Variogram window")
        )
        # This tool is never run. It lends its parameters, with MODEL added for opening files, so
        # that samples are read and models are checked as in the tools.
        self._algorithm = FitVariogramAlgorithm().create()
        self._algorithm.addParameter(model.definitions()[0])
        self.state = WindowState(self._algorithm, self)
        self._remark = ""
        # This must be connected before the box of layers is made. That box would otherwise hear of
        # a removal first, and pass on to another layer.
        QgsProject.instance().layersWillBeRemoved["QStringList"].connect(self._on_layers_removed)

        self._make_forms_and_displays()
        self._make_fitting_controls()
        self._make_file_buttons()
        self._lay_out()
        for button in self.findChildren(QPushButton):
            button.setAutoDefault(False)  # Enter ends a typed number, and must press nothing.
        self._connect()
        self._show_data()
        self._refresh()

    def shut_down(self) -> None:
        """Stop all work and stop listening to the project, so that the window can be deleted."""
        QgsProject.instance().layersWillBeRemoved["QStringList"].disconnect(self._on_layers_removed)
        self.samples.changed.disconnect()
        self.state.stop()
        self.state.background.shut_down()

    # Building the window

    def _make_forms_and_displays(self) -> None:
        self.samples = SampleForm(self._algorithm)
        self.lags = LagForm()
        self.model = ModelForm(self._algorithm)
        self.canvas = Canvas()
        self.scores = ScoreTable()
        self.text = QLineEdit(toolTip=tr("Variogram as text"))
        self.verdict = QLabel(wordWrap=True, styleSheet="font-weight: bold")
        four_lines = 4 * self.fontMetrics().height() + 4
        self.notes = QPlainTextEdit(readOnly=True, maximumHeight=four_lines)
        self.progress = QProgressBar(maximum=0, textVisible=False, maximumHeight=5)
        # The chart must not jump when the bar comes and goes.
        size_policy = self.progress.sizePolicy()
        size_policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(size_policy)
        self.reread_button = QPushButton(
            tr("The layer has changed. Read it again"), clicked=self._read_samples, visible=False
        )
        self.reread_button.setIcon(QgsApplication.getThemeIcon("/mIconWarning.svg"))

    def _make_fitting_controls(self) -> None:
        methods = self._algorithm.parameterDefinition("FIT")
        self.method = QComboBox(toolTip=methods.help(), minimumContentsLength=12)
        self.method.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.method.addItems(methods.options())
        self.fit_button = QPushButton(tr("Fit again"), clicked=self._fit)
        self.fit_button.setToolTip(
            tr(
                "Fits as many structures as you set, of the last one's shape, "
                "with an anisotropy if you gave one."
            )
        )
        self.reset_button = QPushButton(tr("Back to automatic"), clicked=self._reset)

    def _make_file_buttons(self) -> None:
        self.open_button = QPushButton(
            tr("Open model…"), clicked=lambda: self._attempt(self._open_model)
        )
        self.save_button = QPushButton(
            tr("Save model…"), clicked=lambda: self._attempt(self._save_model)
        )
        self.help_button = QPushButton(
            tr("Help"), clicked=lambda: QDesktopServices.openUrl(QUrl(page_url("window.md")))
        )
        self.export_button = QPushButton(tr("Export"))
        self.export_button.setMenu(QMenu(self.export_button))
        for label, suffix, render in (
            (tr("Figure as SVG…"), "svg", files.as_svg),
            (tr("Figure as PNG…"), "png", files.as_png),
            (tr("Table as CSV…"), "csv", files.as_csv),
        ):
            export = partial(self._export, suffix, render)
            self.export_button.menu().addAction(label, partial(self._attempt, export))
        # Its menu depends on the kind of variable, and is filled once samples are read.
        self.map_button = QPushButton(tr("Use the model in"))
        self.map_button.setMenu(QMenu(self.map_button))

    def _lay_out(self) -> None:
        panes = QHBoxLayout()
        panes.addWidget(self._forms_pane())
        panes.addLayout(self._chart_pane(), stretch=1)
        whole = QVBoxLayout(self)
        whole.addLayout(panes)
        whole.addLayout(self._button_row())
        screen = QApplication.primaryScreen().availableSize()
        self.resize(QSize(1220, 750).boundedTo(screen * 0.94))

    def _forms_pane(self) -> QScrollArea:
        forms = QWidget()
        column = QVBoxLayout(forms)
        column.setContentsMargins(0, 0, 4, 0)
        for form in (self.samples, self.model, self.lags):
            column.addWidget(form)
        column.addStretch()
        pane = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        pane.setWidget(forms)
        pane.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 54))
        return pane

    def _chart_pane(self) -> QVBoxLayout:
        pane = QVBoxLayout()
        pane.addWidget(self.reread_button)
        pane.addWidget(self.canvas, stretch=1)
        for widget in (self.progress, self.text, self.verdict, self.scores, self.notes):
            pane.addWidget(widget)
        return pane

    def _button_row(self) -> QHBoxLayout:
        row = QHBoxLayout()
        row.addWidget(QLabel(tr("Fitting method")))
        row.addWidget(self.method)
        row.addWidget(self.fit_button)
        row.addWidget(self.reset_button)
        row.addStretch()
        row.addWidget(self.open_button)
        row.addWidget(self.save_button)
        row.addWidget(self.export_button)
        row.addWidget(self.map_button)
        row.addWidget(self.help_button)
        return row

    def _connect(self) -> None:
        self.samples.changed.connect(self._read_samples)
        self.samples.layer_edited.connect(self._offer_to_read_again)
        self.samples.variable.currentIndexChanged.connect(self._show_variable)
        self.lags.changed.connect(self._show_variable)
        self.model.changed.connect(self.state.edit)
        self.canvas.dragged.connect(self.state.edit)
        self.text.editingFinished.connect(lambda: self._attempt(self._take_typed_model))
        self.state.loaded.connect(self._show_data)
        self.state.changed.connect(self._refresh)
        self.state.background.busy_changed.connect(self._show_progress)

    # Showing the state

    def _show_data(self) -> None:
        """Set the forms and the menu of tools for samples that were just read, or for none."""
        data = self.state.data
        self.samples.list_variables(list(data.study.names) if data else [])
        self.map_button.menu().clear()
        if data is None:
            return
        self.samples.show_parameters(data.parameters)
        for name in _TOOLS_FOR[data.automatic.variable]:
            tool = QgsApplication.processingRegistry().algorithmById(f"indikrig:{name}")
            use_model = partial(self._attempt, partial(self._use_model_in, tool.id()))
            self.map_button.menu().addAction(tool.icon(), tool.displayName() + "…", use_model)
        self.lags.show_defaults(data.study.experimental, data.parameters["INPUT"])
        self._show_variable()

    def _refresh(self) -> None:
        """Bring every widget up to date with the state."""
        scene = self.state.scene
        self.canvas.show_scene(scene)
        self._show_progress(self.state.background.busy)
        self._enable_widgets(has_model=scene is not None)
        if scene is not None:
            self.model.show_draft(scene.draft, scene.plot)
        user_is_typing = self.text.hasFocus() and self.text.isModified()
        if not user_is_typing:
            self.text.setText(str(scene.model) if scene else "")
            self.text.setCursorPosition(0)
        self._show_scores(scene)
        self._show_notes(scene)

    def _show_progress(self, busy: bool) -> None:
        self.progress.setVisible(busy)
        # The canvas paints its description while it has no chart.
        if busy:
            self.canvas.setAccessibleDescription(tr("Reading the samples and fitting…"))
        else:
            self.canvas.setAccessibleDescription(tr("Choose a layer and a field."))
        self.canvas.update()

    def _enable_widgets(self, has_model: bool) -> None:
        for widget in (
            self.model,
            self.text,
            self.fit_button,
            self.reset_button,
            self.save_button,
            self.export_button,
        ):
            widget.setEnabled(has_model)
        self.lags.setEnabled(self.state.data is not None)
        self.map_button.setEnabled(has_model and self.samples.layer.currentLayer() is not None)

    def _show_scores(self, scene: Scene | None) -> None:
        if scene is None:
            self.scores.show_scores(USER_ROW, None)
            self.scores.show_scores(AUTOMATIC_ROW, None)
            self.verdict.setText("")
            return
        user_scores = self.state.scores(scene.model)
        automatic_scores = self.state.scores(scene.automatic)
        self.scores.show_scores(USER_ROW, user_scores)
        self.scores.show_scores(AUTOMATIC_ROW, automatic_scores)
        is_automatic = scene.model == scene.automatic
        self.verdict.setText(against_the_automatic(user_scores, automatic_scores, is_automatic))

    def _show_notes(self, scene: Scene | None) -> None:
        """Show any problem, remark and warnings, the most urgent first, or else a hint."""
        notes = [self.state.problem]
        if scene is not None and len(scene.plot.lags.distance) == 0:
            notes.append(tr("No pairs of samples fall in these lags. Widen them."))
        notes.append(self._remark)
        if self.state.data is not None:
            notes.extend(self.state.data.warnings)
        text = "\n".join(note for note in notes if note)
        if not text and scene is not None:
            text = tr("Drag the curve or its squares, move a slider, or type.")
        # Setting the same text again would scroll it back to the top.
        if text != self.notes.toPlainText():
            self.notes.setPlainText(text)

    def _show_remark(self, remark: str) -> None:
        """Show a `remark` among the notes, in place of the last remark and of any problem."""
        self._remark = remark
        self.state.clear_problem()

    # Answering the user

    def _attempt(self, action: Callable[[], None]) -> None:
        """Do an `action`. If it refuses its input, show the reason among the notes."""
        try:
            action()
        except InputError as error:
            self.state.report_problem(str(error))

    def _read_samples(self) -> None:
        self._remark = ""
        self.reread_button.hide()
        self.state.read(self.samples.parameters())

    def _offer_to_read_again(self) -> None:
        self.reread_button.setVisible(self.samples.parameters() is not None)

    def _show_variable(self, *_: object) -> None:
        self.state.show(self.samples.variable.currentIndex(), self.lags.settings())

    def _on_layers_removed(self, layer_ids: list[str]) -> None:
        """Let go of the samples' layer if it leaves the project, but keep what was read of it."""
        layer = self.samples.layer.currentLayer()
        if layer is None or layer.id() not in layer_ids:
            return
        self.samples.forget_layer()
        self.state.cancel_reading()
        self.reread_button.hide()
        remark = ""
        if self.state.data is not None:
            remark = tr("The layer was removed. You can still change the model and save it.")
        self._show_remark(remark)

    def _take_typed_model(self) -> None:
        if self.text.isModified():
            variogram = parse_variogram(self.text.text())
            self.text.setModified(False)
            self.state.adopt(variogram)

    def _fit(self) -> None:
        remark = ""
        if self.lags.directed.isChecked():
            remark = tr("A fit uses the pairs of all directions, and not only those shown.")
        self._show_remark(remark)
        self.state.fit(METHODS[self.method.currentIndex()])

    def _reset(self) -> None:
        if self.state.scene is not None:
            self.state.adopt(self.state.scene.automatic)

    def _open_model(self) -> None:
        """Ask for a model file, and reread the samples with the choices that it was made with."""
        path = files.ask_file_to_open(self, tr("Open model…"), "json")
        if path is None:
            return
        file = ModelFile.read(path)
        parameters = self.samples.parameters_for(file)
        if parameters is None:
            raise InputError(tr("Choose a layer and a field, and then open the model."))
        self._remark = ""
        if file.secondary:
            self._remark = tr(
                "Only the field's own model is shown and saved, without the cross-variograms."
            )
        self.state.read({**parameters, "MODEL": str(path)})

    def _save_model(self) -> None:
        data = self.state.data
        if data is not None:
            content = data.file().to_json().encode()
            self._save_as(tr("Save model…"), "json", data.automatic.field, content)

    def _export(self, suffix: str, render: Callable[[Scene], bytes]) -> None:
        scene = self.state.scene
        if scene is not None:
            self._save_as(tr("Export"), suffix, scene.title, render(scene))

    def _save_as(self, title: str, suffix: str, variable: str, content: bytes) -> None:
        """Ask where to save `content`, suggesting a name after the `variable`, and write it."""
        name = safe_names([f"{variable} {tr('variogram')}"], any_alphabet=True)[0]
        path = files.ask_file_to_save(self, title, suffix, name)
        if path is not None:
            files.write(path, content)
            self._show_remark(tr("Saved as {path}", path=path))

    def _use_model_in(self, tool_id: str) -> None:
        """Open a tool's dialog with these samples, and with the models in a temporary file."""
        data = self.state.data
        if data is not None:
            path = Path(QgsProcessingUtils.generateTempFilename("variogram.json"))
            files.write(path, data.file().to_json().encode())
            # The file holds the cut-offs.
            open_tool(tool_id, {**data.parameters, "CUTOFFS": "", "MODEL": str(path)})
