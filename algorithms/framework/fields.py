"""Fields and their values, alike in every QGIS."""

from __future__ import annotations

from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QDate, QDateTime, QMetaType, Qt, QTime, QVariant

_OF_QT = {QVariant, QDate, QDateTime, QTime}


def make_field(name: str, kind: type) -> QgsField:
    types = QMetaType.Type if Qgis.QGIS_VERSION_INT >= 33800 else QVariant
    text = QMetaType.Type.QString if Qgis.QGIS_VERSION_INT >= 33800 else QVariant.String
    return QgsField(name, {float: types.Double, int: types.LongLong, str: text}[kind])


def plain_cells(cells: list[object]) -> list[object]:
    """With None for NULL, and dates as ISO text."""
    if _OF_QT.isdisjoint(map(type, cells)):
        return cells
    return [_plain(cell) for cell in cells]


def _plain(cell: object) -> object:
    if isinstance(cell, (QDate, QDateTime, QTime)):
        return cell.toString(Qt.DateFormat.ISODate) or None
    # NULL is a QVariant on Qt 5. A truth test would drop zeros with it.
    return None if isinstance(cell, QVariant) else cell
