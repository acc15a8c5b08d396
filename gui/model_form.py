"""The numbers of a model."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from qgis.core import QgsProcessingAlgorithm
from qgis.PyQt.QtCore import QSignalBlocker, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QGroupBox, QHBoxLayout, QSpinBox, QTabBar

from ..core import limits
from ..core.fitting.forms import SHAPES
from ..core.messages import tr
from ..core.reports.plot import Plot
from ..core.variogram.draft import Draft
from .knob import Knob

_PARAMETER_LIMITS = {"matern": (0.05, 20.0), "power": (0.01, 1.99)}


class ModelForm(QGroupBox):
    """The `knobs` are those of the structure that is chosen in `tabs`. `changed` gives the new draft."""

    changed = pyqtSignal(object)

    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        super().__init__(tr("Model"))
        self._shown: tuple[Draft, Plot] | None = None
        self.nugget, self.count = Knob(tr("Nugget")), QSpinBox(minimum=1, maximum=limits.STRUCTURES)
        self.tabs, self.shape = QTabBar(drawBase=False, expanding=False), QComboBox()
        self.shape.addItems(algorithm.parameterDefinition("SHAPE").options()[1:])
        self.knobs = {
            "sill": Knob(tr("Partial sill")),
            "range": Knob(tr("Range"), 1e-29, 1e29),
            "parameter": Knob(tr("Smoothness"), *_PARAMETER_LIMITS["matern"]),
            "ratio": Knob(tr("Minor / major"), 0.01, 1),
            "azimuth": Knob(tr("Azimuth"), 0, 180, whole=True),
        }
        for name in ("sill", "range"):
            self.knobs[name].setToolTip(
                tr("A linear or power term rises by the partial sill over the range.")
            )
        self.knobs["parameter"].setToolTip(
            tr("That of the Matérn shape, or the exponent of the power.")
        )
        for name in ("ratio", "azimuth"):
            self.knobs[name].setToolTip(
                tr(
                    "Anisotropy: the minor range as a share of the major one, and the direction of the major one."
                )
            )
        form, structures = QFormLayout(self), QHBoxLayout()
        structures.addWidget(self.count)
        structures.addWidget(self.tabs, 1)
        form.addRow(self.nugget.label, self.nugget)
        form.addRow(tr("Structures"), structures)
        form.addRow(tr("Shape"), self.shape)
        for name, knob in self.knobs.items():
            form.addRow(knob.label, knob)
            knob.changed.connect(partial(self._set, name))
        self.nugget.changed.connect(self._set_nugget)
        self.count.valueChanged.connect(self._set_count)
        self.shape.currentIndexChanged.connect(lambda index: self._set("shape", SHAPES[index]))
        self.tabs.currentChanged.connect(lambda _: self._shown and self.show_draft(*self._shown))

    def show_draft(self, draft: Draft, plot: Plot) -> None:
        """The `plot` says how far the sliders go."""
        self._shown = draft, plot
        with QSignalBlocker(self.count), QSignalBlocker(self.tabs), QSignalBlocker(self.shape):
            self.count.setValue(len(draft.terms))
            while self.tabs.count() > len(draft.terms):
                self.tabs.removeTab(self.tabs.count() - 1)
            while self.tabs.count() < len(draft.terms):
                self.tabs.addTab(str(self.tabs.count() + 1))
            term = draft.terms[self.tabs.currentIndex()]
            self.shape.setCurrentIndex(SHAPES.index(term.shape))
        tops = {"sill": 1.5 * plot.top, "range": 2 * plot.longest, "parameter": 3.0}
        self.nugget.show_value(draft.nugget, plot.top)
        self.knobs["parameter"].limit(*_PARAMETER_LIMITS.get(term.shape, (0.0, 1.0)))
        self.knobs["parameter"].setEnabled(term.shape in _PARAMETER_LIMITS)
        for name, knob in self.knobs.items():
            knob.show_value(getattr(term, name), tops.get(name))

    def _set(self, name: str, value: object) -> None:
        if self._shown:
            draft, index = self._shown[0], self.tabs.currentIndex()
            self.changed.emit(draft.with_term(index, replace(draft.terms[index], **{name: value})))

    def _set_nugget(self, value: float) -> None:
        if self._shown:
            self.changed.emit(replace(self._shown[0], nugget=value))

    def _set_count(self, count: int) -> None:
        if self._shown:
            self.changed.emit(self._shown[0].with_count(count))
            self.tabs.setCurrentIndex(count - 1)
