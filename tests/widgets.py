"""Fills in a tool's real dialog as a user does with the mouse: what is not in a list cannot be chosen."""

from qgis.core import QgsCoordinateReferenceSystem
from qgis.gui import (
    QgsFieldExpressionWidget,
    QgsProcessingLayerOutputDestinationWidget,
    QgsProcessingMultipleSelectionPanelWidget,
    QgsProjectionSelectionWidget,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QDoubleSpinBox,
    QLineEdit,
    QListView,
    QSpinBox,
    QToolButton,
    QWidget,
)


def all_inner(widget, *kinds):
    """Python may know a widget that QGIS made only as a QWidget, so Qt is asked for its class."""
    candidates = [widget, *widget.findChildren(QWidget)]
    return [
        sip.cast(one, kind) for one in candidates for kind in kinds if one.inherits(kind.__name__)
    ]


def inner(widget, *kinds):
    return all_inner(widget, *kinds)[0]


def without_crs(entry):
    return entry.rpartition(" [")[0] if entry.endswith("]") else entry


def entries(box):
    return [without_crs(box.itemText(row)) for row in range(box.count())]


def choose(box, name):
    assert name in entries(box), f"{name} is not in the list {entries(box)}"
    box.setCurrentIndex(entries(box).index(name))
    box.activated.emit(box.currentIndex())


def tick(dialog, widget, names):
    """Opens the list behind the widget's button, ticks the names in it, and accepts."""
    widget.findChild(QToolButton).click()
    panel = all_inner(dialog, QgsProcessingMultipleSelectionPanelWidget)[-1]
    model = panel.findChild(QListView).model()
    rows = {
        without_crs(model.index(row, 0).data()): model.index(row, 0)
        for row in range(model.rowCount())
    }
    for name in names:
        assert name in rows, f"{name} is not in the list {list(rows)}"
        model.setData(rows[name], Qt.CheckState.Checked, Qt.ItemDataRole.CheckStateRole)
    panel.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok).click()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def fill(dialog, name, value):
    """Layers, fields and options are given as their lists show them, and several of them as a list."""
    wrapper = dialog.mainWidget().wrappers[name]
    parameter, widget = wrapper.parameterDefinition(), wrapper.wrappedWidget()
    kind = parameter.type()
    if parameter.isDestination():
        inner(widget, QgsProcessingLayerOutputDestinationWidget).setValue(value)
        for box in widget.findChildren(QCheckBox):
            box.setChecked(True)
    elif kind == "multilayer" or (kind == "field" and parameter.allowMultiple()):
        tick(dialog, widget, value)
    elif kind in ("source", "raster", "enum", "field"):
        choose(inner(widget, QComboBox), value)
    elif kind == "boolean":
        inner(widget, QCheckBox).setChecked(value)
    elif kind in ("number", "distance"):
        spin = inner(widget, QSpinBox, QDoubleSpinBox)
        spin.setValue(int(value) if isinstance(spin, QSpinBox) else value)
    elif kind == "crs":
        inner(widget, QgsProjectionSelectionWidget).setCrs(QgsCoordinateReferenceSystem(value))
    elif kind == "expression":
        inner(widget, QgsFieldExpressionWidget).setExpression(value)
    else:
        inner(widget, QLineEdit).setText(value)
