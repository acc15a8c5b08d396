"""The rows of INPUT, read once for all the fields that a run needs, and put in their place."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ....core import InputError, Monitor
from ....core.messages import tr
from ..run import Run
from .placement import placed
from .points import Points, PointSource


def field_name(run: Run) -> str:
    name = run.text("FIELD_NAME").strip() or run.text("FIELD")
    if not name:
        raise InputError(tr("Choose the field to map (FIELD), or type its name (FIELD_NAME)."))
    return name


class Sheet:
    """By default it holds FIELD, and the other fields of the same layer that the run names."""

    def __init__(self, run: Run, monitor: Monitor, fields: Sequence[str] = ()) -> None:
        secondary = [] if run.given("SECONDARY") else run.fields("SECONDARY_FIELDS")
        self._fields = list(dict.fromkeys(fields or [field_name(run), *run.fields("ERROR_FIELD"), *secondary]))
        self.source = PointSource(run, "INPUT")
        points = self.source.read(self._fields, monitor)
        xy, self.crs = placed(run, self.source, points.xy)
        self._points = replace(points, xy=xy)

    def column(self, field: str) -> Points:
        return replace(self._points, cells=[self._points.cells[self._fields.index(field)]])
