"""The two forms in which a variogram is shaped by numbers: that of the model, and that of the lags.

Both are built from `Knob`s, which pair a slider with a box to type in. The forms compute nothing.
They show what they are given, and signal what the user changes.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from qgis.core import QgsProcessingAlgorithm
from qgis.PyQt.QtCore import QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QSlider,
    QSpinBox,
    QTabBar,
    QToolTip,
    QWidget,
)

from ..core import InputError, LagSettings, limits
from ..core.fitting.forms import SHAPES
from ..core.messages import figure, tr
from ..core.reading.numbers import parse_local
from ..core.reports.plot import Plot
from ..core.variogram.draft import Draft
from ..core.variogram.experimental import Experimental

_SLIDER_STEPS = 1000
# The limits of the Matérn smoothness, and of the power model's exponent.
_PARAMETER_LIMITS = {"matern": (0.05, 20.0), "power": (0.01, 1.99)}


class Knob(QWidget):
    """Lets the user set a number from `minimum` to `maximum`, by a slider or by typing.

    A sill or a range has no natural maximum, so the slider may end short of it. A larger value can
    be typed, and the slider then reaches that far. `changed` is emitted only for what the user
    does, and never by `show_value`.
    """

    changed = pyqtSignal(float)

    def __init__(
        self, label: str, minimum: float = 0.0, maximum: float = math.inf, integer: bool = False
    ) -> None:
        super().__init__()
        self.label = label
        self.value = minimum
        self._minimum = minimum
        self._maximum = maximum
        self._slider_end = min(maximum, minimum + _SLIDER_STEPS)
        self._integer = integer

        self.slider = QSlider(
            Qt.Orientation.Horizontal, maximum=_SLIDER_STEPS, singleStep=5, pageStep=50
        )
        self.number = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.number.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 11))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.slider, self.number):
            widget.setAccessibleName(label)
            layout.addWidget(widget)
        self.slider.valueChanged.connect(self._take_slider)
        self.number.editingFinished.connect(self._take_typed)

    def set_limits(self, minimum: float, maximum: float) -> None:
        """Change the values that are allowed, and let the slider span them all."""
        self._minimum = minimum
        self._maximum = maximum
        self._slider_end = maximum

    def show_value(self, value: float, slider_end: float | None = None) -> None:
        """Show a `value`, and move the end of the slider to `slider_end` if that is given."""
        self.value = value
        # The window refreshes when scores arrive, which may be while the user types or slides.
        if not self.number.isModified():
            self.number.setText(figure(value, 6))
        if self.slider.isSliderDown():
            return
        self._slider_end = min(self._maximum, max(slider_end or self._slider_end, value))
        span = self._slider_end - self._minimum
        with QSignalBlocker(self.slider):
            if self._integer:
                self.slider.setRange(0, round(span))
                self.slider.setSingleStep(1)
                self.slider.setPageStep(5)
            self.slider.setValue(round(self.slider.maximum() * (value - self._minimum) / span))

    def _take_slider(self, step: int) -> None:
        # A tiny minimum means "above zero", as for a range. The slider's start would be useless
        # there, so it stands for the first step.
        if 0 < self._minimum < 1e-9 * self._slider_end:
            step = max(step, 1)
        span = self._slider_end - self._minimum
        exact = self._minimum + span * step / self.slider.maximum()
        rounded = float(f"{exact:.4g}")
        self.value = min(self._maximum, max(self._minimum, rounded))
        self.number.setText(figure(self.value, 6))
        self.changed.emit(self.value)

    def _take_typed(self) -> None:
        """Accept a typed number, or else say in a tooltip what is wrong and keep the old value."""
        if not self.number.isModified():
            return
        self.number.setModified(False)
        try:
            value = self._parse(self.number.text())
        except InputError as error:
            below_the_box = self.number.mapToGlobal(self.number.rect().bottomLeft())
            QToolTip.showText(below_the_box, str(error), self.number)
            self.show_value(self.value)
            return
        self.show_value(value)
        self.changed.emit(value)

    def _parse(self, text: str) -> float:
        """Read a number in the user's language, and refuse it if it lies outside the limits."""
        value = parse_local(text, self.label)
        if value < self._minimum:
            raise InputError(
                tr(
                    "{name} must be at least {limit:g}, and is {value:g}.",
                    name=self.label,
                    limit=self._minimum,
                    value=value,
                )
            )
        if value > self._maximum:
            raise InputError(
                tr(
                    "{name} must be at most {limit:g}, and is {value:g}.",
                    name=self.label,
                    limit=self._maximum,
                    value=value,
                )
            )
        return float(round(value)) if self._integer else value


class ModelForm(QGroupBox):
    """Shows the nugget and the nested structures of a model, and lets the user change them.

    `shape` and the `knobs` belong to the structure that is chosen in `tabs`. The knobs are keyed by
    the attribute of the draft's `Term` that each sets. `changed` carries the new `Draft`.
    """

    changed = pyqtSignal(object)

    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        super().__init__(tr("Model"))
        self._draft: Draft | None = None
        self._plot: Plot | None = None
        self.nugget = Knob(tr("Nugget"))
        self.count = QSpinBox(minimum=1, maximum=limits.STRUCTURES)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.shape = QComboBox()
        # Fit variogram's first option is the automatic choice, which is no shape.
        self.shape.addItems(algorithm.parameterDefinition("SHAPE").options()[1:])
        self.knobs = _structure_knobs()

        form = QFormLayout(self)
        structures = QHBoxLayout()
        structures.addWidget(self.count)
        structures.addWidget(self.tabs, stretch=1)
        form.addRow(self.nugget.label, self.nugget)
        form.addRow(tr("Structures"), structures)
        form.addRow(tr("Shape"), self.shape)
        for name, knob in self.knobs.items():
            form.addRow(knob.label, knob)
            knob.changed.connect(partial(self._edit_structure, name))
        self.nugget.changed.connect(self._edit_nugget)
        self.count.valueChanged.connect(self._edit_count)
        self.shape.currentIndexChanged.connect(self._edit_shape)
        self.tabs.currentChanged.connect(self._show_chosen_structure)

    def show_draft(self, draft: Draft, plot: Plot) -> None:
        """Show the numbers of a `draft`. The axes of the `plot` say how far the sliders go."""
        self._draft = draft
        self._plot = plot
        with QSignalBlocker(self.count), QSignalBlocker(self.tabs):
            self.count.setValue(len(draft.terms))
            while self.tabs.count() > len(draft.terms):
                self.tabs.removeTab(self.tabs.count() - 1)
            while self.tabs.count() < len(draft.terms):
                self.tabs.addTab(str(self.tabs.count() + 1))
        self.nugget.show_value(draft.nugget, slider_end=plot.top)
        self._show_chosen_structure()

    def _show_chosen_structure(self, *_: object) -> None:
        if self._draft is None or self._plot is None:
            return
        term = self._draft.terms[self.tabs.currentIndex()]
        with QSignalBlocker(self.shape):
            self.shape.setCurrentIndex(SHAPES.index(term.shape))
        self.knobs["parameter"].set_limits(*_PARAMETER_LIMITS.get(term.shape, (0.0, 1.0)))
        self.knobs["parameter"].setEnabled(term.shape in _PARAMETER_LIMITS)
        slider_ends = {
            "sill": 1.5 * self._plot.top,
            "range": 2 * self._plot.longest,
            "parameter": 3.0,
        }
        for name, knob in self.knobs.items():
            knob.show_value(getattr(term, name), slider_end=slider_ends.get(name))

    def _edit_structure(self, attribute: str, value: object) -> None:
        if self._draft is not None:
            index = self.tabs.currentIndex()
            term = replace(self._draft.terms[index], **{attribute: value})
            self.changed.emit(self._draft.with_term(index, term))

    def _edit_shape(self, index: int) -> None:
        self._edit_structure("shape", SHAPES[index])

    def _edit_nugget(self, nugget: float) -> None:
        if self._draft is not None:
            self.changed.emit(replace(self._draft, nugget=nugget))

    def _edit_count(self, count: int) -> None:
        if self._draft is not None:
            self.changed.emit(self._draft.with_count(count))
            self.tabs.setCurrentIndex(count - 1)


def _structure_knobs() -> dict[str, Knob]:
    """Make the knobs of one structure, keyed by the attribute of a `Term` that each sets."""
    knobs = {
        "sill": Knob(tr("Partial sill")),
        "range": Knob(tr("Range"), minimum=1e-29, maximum=1e29),
        "parameter": Knob(tr("Smoothness"), *_PARAMETER_LIMITS["matern"]),
        "ratio": Knob(tr("Minor / major"), minimum=0.01, maximum=1),
        "azimuth": Knob(tr("Azimuth"), maximum=180, integer=True),
    }
    on_unbounded_shapes = tr("A linear or power term rises by the partial sill over the range.")
    on_anisotropy = tr(
        "Anisotropy: the minor range as a share of the major one, "
        "and the direction of the major one."
    )
    knobs["sill"].setToolTip(on_unbounded_shapes)
    knobs["range"].setToolTip(on_unbounded_shapes)
    knobs["parameter"].setToolTip(tr("That of the Matérn shape, or the exponent of the power."))
    knobs["ratio"].setToolTip(on_anisotropy)
    knobs["azimuth"].setToolTip(on_anisotropy)
    return knobs


class LagForm(QGroupBox):
    """Lets the user set the lags and any direction of the experimental variogram."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(tr("Experimental points"))
        self.lag_size = Knob(tr("Lag size"), minimum=1e-30)
        self.count = Knob(tr("Number of lags"), minimum=1, maximum=limits.LAGS, integer=True)
        self.directed = QCheckBox(tr("Only one direction"))
        self.azimuth = Knob(tr("Azimuth"), maximum=180, integer=True)
        self.tolerance = Knob(tr("Angle tolerance"), minimum=1, maximum=90)
        self.azimuth.show_value(0)
        self.tolerance.show_value(LagSettings().tolerance)
        self._layer_id = ""
        self._default_size_and_count = (0.0, 0)

        form = QFormLayout(self)
        for knob in (self.lag_size, self.count, self.azimuth, self.tolerance):
            form.addRow(knob.label, knob)
            knob.changed.connect(self._announce_change)
        form.insertRow(2, self.directed)
        self.directed.toggled.connect(self._announce_change)
        self._announce_change()

    def show_defaults(self, experimental: Experimental, layer_id: str) -> None:
        """Show the lags of an automatic fit, unless the user has set others for the same layer."""
        untouched = (self.lag_size.value, self.count.value) == self._default_size_and_count
        if untouched or layer_id != self._layer_id:
            self.lag_size.show_value(experimental.lag_size, slider_end=4 * experimental.lag_size)
            self.count.show_value(experimental.lag_count, slider_end=60)
        self._layer_id = layer_id
        self._default_size_and_count = (experimental.lag_size, experimental.lag_count)

    def settings(self) -> LagSettings:
        """Return the lags as the form now has them."""
        return LagSettings(
            size=self.lag_size.value,
            count=int(self.count.value),
            directions=(self.azimuth.value,) if self.directed.isChecked() else (),
            tolerance=self.tolerance.value,
        )

    def _announce_change(self, *_: object) -> None:
        for knob in (self.azimuth, self.tolerance):
            knob.setEnabled(self.directed.isChecked())
        self.changed.emit()
