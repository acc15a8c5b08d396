"""The rows of INPUT, read once for all the fields that a run needs, and put in their place."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core import Monitor
from ...core.arrays import Array
from ...core.reading.others import OtherColumns
from ..framework.run import Run
from ..parameters.stages import SurveySettings
from .placement import placed
from .places import Places
from .points import Points, PointSource
from .row_filter import filtered


class Sheet:
    """By default it holds FIELD, and the other fields of the same layer that the run names. Another `source` than
    INPUT takes no FILTER and no PLACES."""

    def __init__(
        self,
        run: Run,
        settings: SurveySettings,
        monitor: Monitor,
        fields: Sequence[str] | None = None,
        source: PointSource | None = None,
    ) -> None:
        samples = settings.samples
        if fields is None:
            fields = [samples.required_field()]
            if samples.error_field:
                fields.append(samples.error_field)
            if samples.secondary_layer is None:
                fields += samples.secondary_fields
        self.source = source or PointSource(run, samples.layer)
        self._fields = list(dict.fromkeys(map(self.source.spelled, fields)))
        if self.source.name == "INPUT" and samples.places is not None:
            places = Places(run, settings, samples.places, self.source, monitor.part(0, 0))
            points = places.given_to(self.source.read([*self._fields, places.key], monitor))
            self.points, self.crs = (
                places.matched(filtered(run, samples.row_filter, self.source, points, monitor)),
                places.crs,
            )
            return
        points = self.source.read(self._fields, monitor)
        if self.source.name == "INPUT":
            points = filtered(run, samples.row_filter, self.source, points, monitor)
        xy, self.crs = placed(run, settings, self.source, points)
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
            points,
            cells=[cells, *points.cells],
            indices=[points.indices[0], *points.indices],
            others=others,
        )
        return other

    def among(self, rows: Array) -> Sheet:
        other = copy.copy(self)
        other.points = self.points.among(rows)
        return other

    def in_unit(self, unit: str) -> Sheet:
        """Return the same sheet, whose values are brought into `unit` wherever a known factor leads there."""
        other = copy.copy(self)
        other.points = replace(self.points, reading=replace(self.points.reading, unit=unit))
        return other
