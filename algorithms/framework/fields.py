"""The fields of layers and their cells, made alike across the versions of QGIS and Qt."""

from __future__ import annotations

from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QDate, QDateTime, QMetaType, Qt, QTime, QVariant

_QT_CELL_TYPES = {QVariant, QDate, QDateTime, QTime}


def make_field(name: str, kind: type) -> QgsField:
    """Return a field for values of the `kind` float, int or str."""
    # From 3.38, QGIS names the types of fields by QMetaType.
    if Qgis.QGIS_VERSION_INT >= 33800:
        types = QMetaType.Type
        text = QMetaType.Type.QString
    else:
        types = QVariant
        text = QVariant.String
    return QgsField(name, {float: types.Double, int: types.LongLong, str: text}[kind])


def plain_cells(cells: list[object]) -> list[object]:
    """Return the cells as Python values, with None for NULL and dates as ISO text."""
    if _QT_CELL_TYPES.isdisjoint(map(type, cells)):
        return cells
    return [_plain(cell) for cell in cells]


def _plain(cell: object) -> object:
    if isinstance(cell, (QDate, QDateTime, QTime)):
        return cell.toString(Qt.DateFormat.ISODate) or None
    # NULL is a QVariant on Qt 5. A truth test would drop zeros with it.
    return None if isinstance(cell, QVariant) else cell
