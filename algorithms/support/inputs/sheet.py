"""The rows of INPUT, read once for all the fields that a run needs, and put in their place."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ....core import InputError, Monitor
from ....core.arrays import Array
from ....core.fitting.variables import label_of
from ....core.messages import tr
from ....core.reading.columns import Censored, Reading, read_labels
from ....core.reading.labels import in_order
from ..run import Run
from .placement import placed
from .points import Points, PointSource

CENSORED: tuple[Censored, ...] = ("stop", "half", "limit", "skip", "interval")


def field_name(run: Run) -> str:
    name = run.text("FIELD_NAME").strip() or run.text("FIELD")
    if not name:
        raise InputError(tr("Choose the field to map in FIELD, or type its name in FIELD_NAME."))
    return name


def reading_of(run: Run, points: Points) -> Reading:
    """How the user wants the values of `points` read."""
    nodata, limit = run.number("NODATA_VALUE"), run.number("DETECTION_LIMIT")
    return replace(points.reading, nodata=nodata, censored=run.choice("CENSORED", CENSORED), limit=limit)


class Sheet:
    """By default it holds FIELD, and the other fields of the same layer that the run names."""

    def __init__(
        self, run: Run, monitor: Monitor, fields: Sequence[str] | None = None, source: PointSource | None = None
    ) -> None:
        if fields is None:
            secondary = [] if run.given("SECONDARY") else run.fields("SECONDARY_FIELDS")
            fields = [field_name(run), *run.fields("ERROR_FIELD"), *secondary]
        self._fields, self.source = list(dict.fromkeys(fields)), source or PointSource(run, "INPUT")
        points = self.source.read(self._fields, monitor)
        xy, self.crs = placed(run, self.source, points.xy)
        self.points = replace(points, xy=xy)

    def column(self, field: str) -> Points:
        """With the cells of `field` alone, or with none if it is empty."""
        return replace(self.points, cells=[self.points.cells[self._fields.index(field)]] if field else [])

    def among(self, rows: Array) -> Sheet:
        other, points, chosen = copy.copy(self), self.points, rows.tolist()
        lines = points.reading.lines or points.feature + 1
        reading = replace(points.reading, lines=[int(lines[row]) for row in chosen])
        other.points = Points(
            points.xy[rows], points.feature[rows], [[cells[row] for row in chosen] for cells in points.cells], reading
        )
        return other

    def groups(self, field: str, monitor: Monitor) -> dict[str, Array]:
        """The rows of each value of `field`, in sorted order."""
        points = self.column(field)
        cells = [
            cell.toString(Qt.DateFormat.ISODate) if isinstance(cell, (QDate, QDateTime, QTime)) else cell
            for cell in points.cells[0]
        ]
        labels, present = read_labels(cells, field, points.reading, monitor)
        if not present.all():
            monitor.warn(
                tr(
                    "{count} rows have no value in {field} (NULL, empty, missing or infinite), and were skipped.",
                    count=int((~present).sum()),
                    field=field,
                )
            )
        distinct, index = np.unique(labels[present], return_inverse=True)
        rows = np.split(np.flatnonzero(present)[np.argsort(index, kind="stable")], np.cumsum(np.bincount(index))[:-1])
        found = dict(zip(map(label_of, distinct), rows))
        return {label: found[label] for label in in_order(list(found))}
