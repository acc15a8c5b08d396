"""The choice of the samples, in the parameters and the words of Fit variogram."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsMapLayer,
    QgsMapLayerProxyModel,
    QgsProcessingAlgorithm,
    QgsProcessingParameterDefinition,
)
from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsFieldComboBox, QgsMapLayerComboBox
from qgis.PyQt.QtCore import QSignalBlocker, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGroupBox, QLineEdit, QWidget

from ..algorithms.framework.run import label_of
from ..algorithms.sources.survey import VARIABLES
from ..core import ModelFile
from ..core.messages import tr

_MORE = (
    "TRANSFORM TREND CUTOFFS FILTER REPEATS CENSORED DETECTION_LIMIT NODATA_VALUE DECIMAL_MARK FIELD_NAME PLACES "
    "ID_FIELD PLACES_ID_FIELD X_FIELD Y_FIELD INPUT_CRS KEEP_STRAYS AS_GIVEN"
)
_ONLY_FOR = {"TRANSFORM": "values", "CUTOFFS": "indicators"}


class SampleForm(QGroupBox):
    """`variable` lists the cut-offs or the classes. `options` holds the other parameters by their names.

    `changed` tells of another choice, and `edited` of a change within the chosen layer.
    """

    changed = pyqtSignal()
    edited = pyqtSignal()

    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        super().__init__(tr("Samples"))
        self.layer, self.field, self.variable = _layer_box(), QgsFieldComboBox(), QComboBox()
        self.field.setAllowEmptyFieldName(True)
        self.options: dict[str, Any] = {}
        self._watching: list[Any] = []
        form, more = QFormLayout(self), QgsCollapsibleGroupBoxBasic(tr("More options"))
        further = QFormLayout(more)
        further.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        form.addRow(tr("Layer"), self.layer)
        form.addRow(tr("Field"), self.field)
        for name in ("VARIABLE", *_MORE.split()):
            definition = algorithm.parameterDefinition(name)
            self.options[name] = widget = self._widget(definition)
            widget.setToolTip(definition.help())
            (form if name == "VARIABLE" else further).addRow(label_of(definition), widget)
        form.addRow(tr("Cut-off or class"), self.variable)
        form.addRow(more)
        more.setCollapsed(True)
        for box in self.findChildren(QComboBox):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        self.layer.layerChanged.connect(self._take_layer)
        self.field.fieldChanged.connect(self._tell)
        self.list_variables([])
        self._enable()

    def parameters(self, usual_field: str = "") -> dict[str, Any] | None:
        """None until there is a layer and a field."""
        layer = self.layer.currentLayer()
        field = self.field.currentField() or self.options["FIELD_NAME"].text() or usual_field
        if layer is None or not field:
            return None
        given = {
            name: _value(widget) for name, widget in self.options.items() if self._applies(name)
        }
        return {
            "INPUT": layer.id(),
            "FIELD": field,
            **{name: value for name, value in given.items() if value != ""},
        }

    def suggest(self, layer: QgsMapLayer | None) -> None:
        if self.layer.currentLayer() is None:
            self.layer.setLayer(layer)
        if self.layer.currentLayer() is None and self.layer.count() == 2:
            self.layer.setCurrentIndex(1)

    def forget_layer(self) -> None:
        """Left alone, the box would pass on to another layer."""
        with QSignalBlocker(self):
            self.layer.setLayer(None)

    def list_variables(self, names: list[str]) -> None:
        with QSignalBlocker(self.variable):
            self.variable.clear()
            self.variable.addItems(names)
            self.variable.setCurrentIndex(len(names) // 2)
        self.variable.setEnabled(len(names) > 1)

    def parameters_for(self, file: ModelFile) -> dict[str, Any] | None:
        """With the choices that a model `file` was made with, and with its field if none is chosen."""
        own = self.parameters(file.field if self.field.findText(file.field) > 0 else "")
        if own is None:
            return None
        own = {name: value for name, value in own.items() if name not in _ONLY_FOR}
        own.update(VARIABLE=VARIABLES.index(file.variable), TREND=file.trend)
        if file.variable == "values":
            own["TRANSFORM"] = int(file.logarithm)
        if file.cutoffs and not file.automatic_cutoffs:
            own["CUTOFFS"] = " ".join(map(repr, file.cutoffs))
        return own

    def show_parameters(self, parameters: dict[str, Any]) -> None:
        """Those that opening a model file may have changed."""
        with QSignalBlocker(self):
            self.field.setField(parameters["FIELD"])
            for name in ("VARIABLE", "TRANSFORM", "TREND"):
                self.options[name].setCurrentIndex(parameters.get(name, 0))
            self.options["CUTOFFS"].setText(parameters.get("CUTOFFS", ""))

    def _widget(self, definition: QgsProcessingParameterDefinition) -> QWidget:
        if definition.type() == "enum":
            box = QComboBox()
            if definition.defaultValue() is None:
                box.addItem("", "")
            for number, option in enumerate(definition.options()):
                box.addItem(option, number)
            box.currentIndexChanged.connect(self._tell)
            return box
        if definition.type() == "source":
            layers = _layer_box()
            layers.layerChanged.connect(self._tell)
            return layers
        if definition.type() == "boolean":
            return QCheckBox(toggled=self._tell)
        line = QLineEdit()
        line.editingFinished.connect(lambda: self._finished(line))
        return line

    def _finished(self, line: QLineEdit) -> None:
        if line.isModified():
            line.setModified(False)
            self._tell()

    def _take_layer(self, layer: QgsMapLayer | None) -> None:
        for connection in self._watching:
            self.disconnect(connection)
        signals = (
            ()
            if layer is None
            else (
                layer.layerModified,
                layer.dataChanged,
                layer.subsetStringChanged,
                layer.crsChanged,
            )
        )
        self._watching = [signal.connect(self.edited) for signal in signals]
        field = self.field.currentField()
        with QSignalBlocker(self.field):
            self.field.setLayer(layer)
            self.field.setField(field)
        self._tell()

    def _applies(self, name: str) -> bool:
        kind = VARIABLES[self.options["VARIABLE"].currentIndex()]
        return _ONLY_FOR.get(name, kind) == kind

    def _enable(self) -> None:
        for name in _ONLY_FOR:
            self.options[name].setEnabled(self._applies(name))

    def _tell(self, *_: object) -> None:
        self._enable()
        self.changed.emit()


def _layer_box() -> QgsMapLayerComboBox:
    box = QgsMapLayerComboBox()
    kinds = QgsMapLayerProxyModel.Filter.PointLayer | QgsMapLayerProxyModel.Filter.NoGeometry
    box.setFilters(Qgis.LayerFilters(kinds) if Qgis.QGIS_VERSION_INT >= 33400 else kinds)
    box.setAllowEmptyLayer(True)
    box.setLayer(None)
    return box


def _value(widget: QWidget) -> object:
    if isinstance(widget, QgsMapLayerComboBox):
        return "" if widget.currentLayer() is None else widget.currentLayer().id()
    if isinstance(widget, QComboBox):
        return widget.currentData()
    return widget.isChecked() if isinstance(widget, QCheckBox) else widget.text().strip()
