"""The rows of INPUT, read once for all the fields that a run needs, and put in their place."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.fitting.variables import label_of
from ...core.messages import tr
from ...core.reading.dates import iso_dates, without_time
from ...core.reading.labels import in_order, read_labels
from ...core.reading.others import OtherColumns
from ..framework.run import Run
from .placement import placed
from .places import Places
from .points import Z_FIELD, Points, PointSource
from .row_filter import filtered


def field_name(run: Run) -> str:
    name = Z_FIELD if run.flag("USE_Z") else run.text("FIELD_NAME").strip() or run.text("FIELD")
    if not name:
        raise InputError(tr("Choose the field to map in FIELD, or type its name in FIELD_NAME."))
    return name


class Sheet:
    """By default it holds FIELD, and the other fields of the same layer that the run names. Another `source` than
    INPUT takes no FILTER and no PLACES."""

    def __init__(
        self, run: Run, monitor: Monitor, fields: Sequence[str] | None = None, source: PointSource | None = None
    ) -> None:
        if fields is None:
            secondary = [] if run.given("SECONDARY") else run.fields("SECONDARY_FIELDS")
            fields = [field_name(run), *run.fields("ERROR_FIELD"), *secondary]
        self.source = source or PointSource(run, "INPUT")
        self._fields = list(dict.fromkeys(map(self.source.spelled, fields)))
        if self.source.name == "INPUT" and run.given("PLACES"):
            places = Places(run, self.source, monitor.part(0, 0))
            points = places.given_to(self.source.read([*self._fields, places.key], monitor))
            self.points, self.crs = places.matched(filtered(run, self.source, points, monitor)), places.crs
            return
        points = self.source.read(self._fields, monitor)
        if self.source.name == "INPUT":
            points = filtered(run, self.source, points, monitor)
        xy, self.crs = placed(run, self.source, points)
        self.points = replace(points, xy=xy)

    def column(self, field: str) -> Points:
        """With the cells of `field` alone, or with none if it is empty."""
        return self.points.column(self._fields.index(self.source.spelled(field)) if field else None)

    def columns(self, fields: Sequence[str]) -> Points:
        return replace(self.points, cells=[self.column(field).cells[0] for field in fields])

    def stacked(self, fields: Sequence[str], name: str) -> Sheet:
        """With the rows once for each of the `fields`, whose cells become those of one field of that `name`."""
        other = self.among(np.tile(np.arange(len(self.points.xy)), len(fields)))
        cells = [cell for column in self.columns(fields).cells for cell in column]
        other._fields, points = [name, *self._fields], other.points
        # What the other columns say of one of the fields need not hold for the rest.
        others = OtherColumns(self.source.names, {})
        other.points = replace(
            points, cells=[cells, *points.cells], indices=[points.indices[0], *points.indices], others=others
        )
        return other

    def among(self, rows: Array) -> Sheet:
        other = copy.copy(self)
        other.points = self.points.among(rows)
        return other

    def groups(self, fields: Sequence[str], monitor: Monitor) -> dict[tuple[str, ...], Array]:
        """The rows of each combination of the `fields` that occurs, sorted by the first, then the second."""
        orders, ranks = zip(*(self._ranked(field, monitor) for field in fields))
        labelled = np.flatnonzero(np.min(ranks, axis=0) >= 0)
        distinct, index = np.unique(np.array(ranks).T[labelled], axis=0, return_inverse=True)
        rows = np.split(labelled[np.argsort(index.ravel(), kind="stable")], np.cumsum(np.bincount(index.ravel()))[:-1])
        return {tuple(order[rank] for order, rank in zip(orders, own)): some for own, some in zip(distinct, rows)}

    def _ranked(self, field: str, monitor: Monitor) -> tuple[list[str], Array]:
        """The labels of a field in order, and the rank of each row's among them, or -1."""
        points = self.column(field)
        labels, present = read_labels(points.cells[0], field, points.reading, monitor)
        if not present.all():
            monitor.warn(
                tr(
                    "{count} [row has|rows have] no value in {field} (NULL, empty, missing or infinite), and "
                    "[was|were] skipped.",
                    count=int((~present).sum()),
                    field=field,
                )
            )
        distinct, index = np.unique(labels[present], return_inverse=True)
        if len(distinct) > len(index) / 3 and any("T" in date for date in iso_dates(list(map(str, distinct))).values()):
            monitor.warn(
                tr("Nearly every row has its own time in {field}, so the maps are of whole days.", field=field)
            )
            distinct, day = np.unique(list(map(without_time, distinct)), return_inverse=True)
            index = day[index]
        texts = list(map(label_of, distinct))
        order, ranks = in_order(texts), np.full(len(labels), -1)
        rank_of = {text: rank for rank, text in enumerate(order)}
        ranks[present] = np.array([rank_of[text] for text in texts], int)[index]
        return order, ranks
