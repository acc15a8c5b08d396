"""The form in which the variogram window's samples are chosen.

Its boxes are made from the parameters of the tool Fit variogram, and what it returns are values of
those parameters. So the window reads samples as the tools do, and in the same words.
"""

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

from ..algorithms.framework.arguments import label_of
from ..algorithms.sources.survey import VARIABLES
from ..core import ModelFile
from ..core.messages import tr

# The parameters under "More options", in their order there.
_MORE_OPTIONS = (
    "TRANSFORM",
    "TREND",
    "CUTOFFS",
    "FILTER",
    "REPEATS",
    "CENSORED",
    "DETECTION_LIMIT",
    "NODATA_VALUE",
    "DECIMAL_MARK",
    "FIELD_NAME",
    "PLACES",
    "ID_FIELD",
    "PLACES_ID_FIELD",
    "X_FIELD",
    "Y_FIELD",
    "INPUT_CRS",
    "KEEP_STRAYS",
    "AS_GIVEN",
)
# The parameters that apply to only one kind of variable, with that kind.
_ONLY_FOR = {"TRANSFORM": "values", "CUTOFFS": "indicators"}


class SampleForm(QGroupBox):
    """Lets the user choose a layer, a field, and how its values are read.

    `options` holds the widget of every further parameter, by the parameter's name. Indicators and
    categories have a variogram for each cut-off or class, and `variable` chooses among those.

    `changed` is emitted when the user makes another choice, and `layer_edited` when the content of
    the chosen layer changes.
    """

    changed = pyqtSignal()
    layer_edited = pyqtSignal()

    def __init__(self, algorithm: QgsProcessingAlgorithm) -> None:
        super().__init__(tr("Samples"))
        self.layer = _layer_box()
        self.field = QgsFieldComboBox()
        self.field.setAllowEmptyFieldName(True)
        self.variable = QComboBox()
        self.options: dict[str, Any] = {}
        self._layer_connections: list[Any] = []
        self._lay_out(algorithm)
        self.layer.layerChanged.connect(self._take_layer)
        self.field.fieldChanged.connect(self._announce_change)
        self.list_variables([])
        self._enable_applicable_options()

    def parameters(self, default_field: str = "") -> dict[str, Any] | None:
        """Return the parameters for Fit variogram, or None until there are a layer and a field."""
        layer = self.layer.currentLayer()
        field = self.field.currentField() or self.options["FIELD_NAME"].text() or default_field
        if layer is None or not field:
            return None
        parameters = {"INPUT": layer.id(), "FIELD": field}
        for name, widget in self.options.items():
            value = _value_of(widget)
            if self._applies(name) and value != "":
                parameters[name] = value
        return parameters

    def parameters_for(self, file: ModelFile) -> dict[str, Any] | None:
        """Return the parameters with the choices that a model `file` was made with.

        If no field is chosen, the file's field is taken, provided that the layer has it.
        """
        layer_has_field = self.field.findText(file.field) > 0
        parameters = self.parameters(default_field=file.field if layer_has_field else "")
        if parameters is None:
            return None
        for name in _ONLY_FOR:
            parameters.pop(name, None)
        parameters["VARIABLE"] = VARIABLES.index(file.variable)
        parameters["TREND"] = file.trend
        if file.variable == "values":
            parameters["TRANSFORM"] = int(file.logarithm)
        if file.cutoffs and not file.automatic_cutoffs:
            parameters["CUTOFFS"] = " ".join(map(repr, file.cutoffs))
        return parameters

    def show_parameters(self, parameters: dict[str, Any]) -> None:
        """Show, without a signal, those `parameters` that opening a model file may have changed."""
        with QSignalBlocker(self):
            self.field.setField(parameters["FIELD"])
            for name in ("VARIABLE", "TRANSFORM", "TREND"):
                self.options[name].setCurrentIndex(parameters.get(name, 0))
            self.options["CUTOFFS"].setText(parameters.get("CUTOFFS", ""))

    def suggest_layer(self, layer: QgsMapLayer | None) -> None:
        """If no layer is chosen yet, choose this one, or else the only one that could serve."""
        if self.layer.currentLayer() is None:
            self.layer.setLayer(layer)
        # The first entry of the box is the empty one.
        if self.layer.currentLayer() is None and self.layer.count() == 2:
            self.layer.setCurrentIndex(1)

    def forget_layer(self) -> None:
        """Clear the layer without a signal. On its removal, the box would pass on to another."""
        with QSignalBlocker(self):
            self.layer.setLayer(None)

    def list_variables(self, names: list[str]) -> None:
        """Offer these cut-offs or classes, and choose the middle one."""
        with QSignalBlocker(self.variable):
            self.variable.clear()
            self.variable.addItems(names)
            self.variable.setCurrentIndex(len(names) // 2)
        self.variable.setEnabled(len(names) > 1)

    def _lay_out(self, algorithm: QgsProcessingAlgorithm) -> None:
        form = QFormLayout(self)
        form.addRow(tr("Layer"), self.layer)
        form.addRow(tr("Field"), self.field)
        self._add_option(form, algorithm.parameterDefinition("VARIABLE"))
        form.addRow(tr("Cut-off or class"), self.variable)

        more = QgsCollapsibleGroupBoxBasic(tr("More options"))
        more_form = QFormLayout(more)
        more_form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        for name in _MORE_OPTIONS:
            self._add_option(more_form, algorithm.parameterDefinition(name))
        form.addRow(more)
        more.setCollapsed(True)
        # Long entries must not widen the form.
        for box in self.findChildren(QComboBox):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )

    def _add_option(self, form: QFormLayout, definition: QgsProcessingParameterDefinition) -> None:
        widget = self._widget_for(definition)
        widget.setToolTip(definition.help())
        form.addRow(label_of(definition), widget)
        self.options[definition.name()] = widget

    def _widget_for(self, definition: QgsProcessingParameterDefinition) -> QWidget:
        """Make the widget that suits the type of a parameter. `_value_of` reads it."""
        if definition.type() == "enum":
            box = QComboBox()
            if definition.defaultValue() is None:
                box.addItem("", "")
            for number, option in enumerate(definition.options()):
                box.addItem(option, number)
            box.currentIndexChanged.connect(self._announce_change)
            return box
        if definition.type() == "source":
            layers = _layer_box()
            layers.layerChanged.connect(self._announce_change)
            return layers
        if definition.type() == "boolean":
            return QCheckBox(toggled=self._announce_change)
        line = QLineEdit()
        line.editingFinished.connect(lambda: self._take_typed(line))
        return line

    def _take_typed(self, line: QLineEdit) -> None:
        # Qt also says that editing has finished when the focus only passes through.
        if line.isModified():
            line.setModified(False)
            self._announce_change()

    def _take_layer(self, layer: QgsMapLayer | None) -> None:
        """List the fields of a newly chosen layer, and keep the chosen field if it has that too."""
        self._watch_for_edits(layer)
        field = self.field.currentField()
        with QSignalBlocker(self.field):
            self.field.setLayer(layer)
            self.field.setField(field)
        self._announce_change()

    def _watch_for_edits(self, layer: QgsMapLayer | None) -> None:
        for connection in self._layer_connections:
            self.disconnect(connection)
        self._layer_connections = []
        if layer is not None:
            edits = (
                layer.layerModified,
                layer.dataChanged,
                layer.subsetStringChanged,
                layer.crsChanged,
            )
            self._layer_connections = [signal.connect(self.layer_edited) for signal in edits]

    def _applies(self, name: str) -> bool:
        """Tell whether the parameter `name` applies to the chosen kind of variable."""
        kind = VARIABLES[self.options["VARIABLE"].currentIndex()]
        return name not in _ONLY_FOR or _ONLY_FOR[name] == kind

    def _enable_applicable_options(self) -> None:
        for name in _ONLY_FOR:
            self.options[name].setEnabled(self._applies(name))

    def _announce_change(self, *_: object) -> None:
        self._enable_applicable_options()
        self.changed.emit()


def _layer_box() -> QgsMapLayerComboBox:
    """Make a box that lists the project's point layers and plain tables, with none chosen."""
    box = QgsMapLayerComboBox()
    kinds = QgsMapLayerProxyModel.Filter.PointLayer | QgsMapLayerProxyModel.Filter.NoGeometry
    box.setFilters(Qgis.LayerFilters(kinds) if Qgis.QGIS_VERSION_INT >= 33400 else kinds)
    box.setAllowEmptyLayer(True)
    box.setLayer(None)
    return box


def _value_of(widget: QWidget) -> object:
    """Return a widget's value as Processing takes it, or "" if it is left empty."""
    if isinstance(widget, QgsMapLayerComboBox):
        return "" if widget.currentLayer() is None else widget.currentLayer().id()
    if isinstance(widget, QComboBox):
        return widget.currentData()
    if isinstance(widget, QCheckBox):
        return widget.isChecked()
    return widget.text().strip()
