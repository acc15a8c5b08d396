"""The settings of the experimental points."""

from __future__ import annotations

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QFormLayout, QGroupBox

from ..core import LagSettings, limits
from ..core.messages import tr
from ..core.variogram.experimental import Experimental
from .knob import Knob


class LagForm(QGroupBox):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(tr("Experimental points"))
        self.lag_size, self.count = (
            Knob(tr("Lag size"), 1e-30),
            Knob(tr("Number of lags"), 1, limits.LAGS, whole=True),
        )
        self.directed = QCheckBox(tr("Only one direction"))
        self.azimuth, self.tolerance = (
            Knob(tr("Azimuth"), 0, 180, whole=True),
            Knob(tr("Angle tolerance"), 1, 90),
        )
        self.azimuth.show_value(0)
        self.tolerance.show_value(LagSettings().tolerance)
        self._layer, self._usual = "", (0.0, 0)
        form = QFormLayout(self)
        for knob in (self.lag_size, self.count, self.azimuth, self.tolerance):
            form.addRow(knob.label, knob)
            knob.changed.connect(self._tell)
        form.insertRow(2, self.directed)
        self.directed.toggled.connect(self._tell)
        self._tell()

    def start_from(self, experimental: Experimental, layer: str) -> None:
        """Lags that the user has set for this `layer` stay."""
        if layer != self._layer or (self.lag_size.value, self.count.value) == self._usual:
            self.lag_size.show_value(experimental.lag_size, 4 * experimental.lag_size)
            self.count.show_value(experimental.lag_count, 60)
        self._layer, self._usual = layer, (experimental.lag_size, experimental.lag_count)

    def settings(self) -> LagSettings:
        directions = (self.azimuth.value,) * self.directed.isChecked()
        return LagSettings(
            self.lag_size.value, int(self.count.value), directions, self.tolerance.value
        )

    def _tell(self, *_: object) -> None:
        for knob in (self.azimuth, self.tolerance):
            knob.setEnabled(self.directed.isChecked())
        self.changed.emit()
