"""A number that is set by a slider or by typing."""

from __future__ import annotations

import math

from qgis.PyQt.QtCore import QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QLineEdit, QSlider, QToolTip, QWidget

from ..core import InputError
from ..core.messages import figure, tr
from ..core.reading.numbers import parse_local

_STEPS = 1000


class Knob(QWidget):
    """It takes values from `least` to `most`. The slider ends at `top`, and reaches further once the value does.

    `changed` is emitted only for what the user does.
    """

    changed = pyqtSignal(float)

    def __init__(
        self, label: str, least: float = 0.0, most: float = math.inf, whole: bool = False
    ) -> None:
        super().__init__()
        self.label, self.value = label, least
        self._least, self._most, self._top, self._whole = (
            least,
            most,
            min(most, least + _STEPS),
            whole,
        )
        self.slider = QSlider(Qt.Orientation.Horizontal, maximum=_STEPS, singleStep=5, pageStep=50)
        self.number = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.number.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 11))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.slider, self.number):
            widget.setAccessibleName(label)
            layout.addWidget(widget)
        self.slider.valueChanged.connect(self._slid)
        self.number.editingFinished.connect(self._typed)

    def limit(self, least: float, most: float) -> None:
        self._least, self._most, self._top = least, most, most

    def show_value(self, value: float, top: float | None = None) -> None:
        self.value = value
        # Scores may arrive while the user is still typing.
        if not self.number.isModified():
            self.number.setText(figure(value, 6))
        if self.slider.isSliderDown():
            return
        self._top = min(self._most, max(top or self._top, value))
        with QSignalBlocker(self.slider):
            if self._whole:
                self.slider.setRange(0, round(self._top - self._least))
                self.slider.setSingleStep(1)
                self.slider.setPageStep(5)
            self.slider.setValue(
                round(self.slider.maximum() * (value - self._least) / (self._top - self._least))
            )

    def _slid(self, step: int) -> None:
        # Where zero is no answer, as for a range, the slider's end stands for its first step.
        step = max(step, 0 < self._least < 1e-9 * self._top)
        value = self._least + (self._top - self._least) * step / self.slider.maximum()
        self.value = min(self._most, max(self._least, float(f"{value:.4g}")))
        self.number.setText(figure(self.value, 6))
        self.changed.emit(self.value)

    def _typed(self) -> None:
        if not self.number.isModified():
            return
        self.number.setModified(False)
        try:
            value = self._checked(parse_local(self.number.text(), self.label))
        except InputError as error:
            QToolTip.showText(
                self.number.mapToGlobal(self.number.rect().bottomLeft()), str(error), self.number
            )
            self.show_value(self.value)
            return
        self.show_value(value)
        self.changed.emit(value)

    def _checked(self, value: float) -> float:
        if value < self._least:
            raise InputError(
                tr(
                    "{name} must be at least {limit:g}, and is {value:g}.",
                    name=self.label,
                    limit=self._least,
                    value=value,
                )
            )
        if value > self._most:
            raise InputError(
                tr(
                    "{name} must be at most {limit:g}, and is {value:g}.",
                    name=self.label,
                    limit=self._most,
                    value=value,
                )
            )
        return float(round(value)) if self._whole else value
