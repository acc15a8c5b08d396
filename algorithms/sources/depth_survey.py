"""Samples that have a depth."""

from __future__ import annotations

import copy
from dataclasses import replace

import numpy as np

from ...core import InputError, Monitor, Samples
from ...core.arrays import Array
from ...core.data.sites import Sites
from ...core.geometry.axes import flattened
from ...core.geometry.levels import Levels
from ...core.messages import figure, listing, named, tr
from ...core.reading import depths as reading
from ...core.reading.depths import METRES, Depths
from ...core.reading.keys import key_of
from ..framework.run import Run
from ..parameters.depth import DepthSettings
from ..parameters.stages import SurveySettings
from ..spatial.georeference import Crs
from .depths import depth_fields, depths_of, stated_unit
from .points import PointSource
from .sheet import Sheet
from .survey import Survey, kind_of


class DepthSurvey(Survey):
    """Its `samples` lie in a volume. `plan` is the same survey seen from above, with one sample at each x and y.

    Its rows have `depths` as the user counts them, in their `unit`, and perhaps `upwards`. Multiplied by `to_height`,
    they count upwards in the unit of the plan.
    """

    in_depth = True

    def __init__(
        self,
        run: Run,
        settings: SurveySettings,
        depth: DepthSettings,
        variable: str | None,
        monitor: Monitor,
    ) -> None:
        """Read the samples. Without a `variable`, numbers are indicators and labels categories."""
        self._depth = depth
        source = PointSource(run, settings.samples.layer)
        field = settings.samples.required_field()
        self._fields = depth_fields(depth, source, field)
        key = depth.hole_field
        own = source.names[source.index_of(field)]
        layers = {} if depth.top_field else reading.columns_of_layers(source.names, own)
        self._fields = [] if layers else self._fields
        self._from_z = not (self._fields or layers)
        sheet = Sheet(
            run,
            settings,
            monitor.part(0, 0.8),
            [*(layers or [field]), *self._fields, *[key] * bool(key)],
            source,
        )
        if layers:
            field = reading.without_interval(next(iter(layers)))
            self._all = Depths.of_layers(list(layers.values()), len(sheet.points.xy))
            sheet, self._origin = (
                sheet.stacked(list(layers), field),
                tr("the names {names}", names=listing(layers)),
            )
        else:
            self._all = depths_of(
                run, settings.samples.values, source, sheet.columns(self._fields), self._fields
            )
            self._origin = listing(self._fields) or tr("the Z of the points")
        by_name = any(map(reading.names_an_elevation, self._fields)) or self._from_z
        self.upwards = by_name if depth.upwards is None else depth.upwards
        self._keys = (
            np.array([key_of(cell) for cell in sheet.column(key).cells[0]]) if key else None
        )
        self._lines = sheet.points.lines
        super().__init__(
            run, settings, variable or kind_of(sheet, field), monitor.part(0.8, 1), sheet, field
        )
        if variable is None:
            self.tell_of_codes(monitor)
        self.depths = self._all.among(self.rows)
        self.plan: Survey = copy.copy(self)
        self.plan.samples = Samples(
            self.reference.points(self.xy, self.reference.crs), self.samples.values
        )

    def levels(self) -> Levels:
        """Return the layers to map: those asked for, or else those that suit the samples."""
        asked = list(self._depth.boundaries)
        return Levels.of(
            asked, self.depths.top, self.depths.bottom, self.unit, self.to_height, self._run.monitor
        )

    def raised(self, sites: Sites, heights: Array) -> Sites:
        """`sites` of the plan, at true `heights`."""
        return replace(sites, points=self.samples.in_holes.volume.points(sites.points, heights))

    def targets(
        self, source: PointSource, monitor: Monitor
    ) -> tuple[Array, Crs, Array, Sites, Array]:
        fields = depth_fields(self._depth, source, self.settings.samples.field)
        points = source.read(fields, monitor)
        depths, (xy, crs) = (
            depths_of(self._run, self.settings.samples.values, source, points, fields),
            self.beside(source, points),
        )
        heights = depths.middle * self.to_height
        if not fields and not self._from_z:
            heights = depths.middle
        elif depths.unit:
            heights *= METRES[depths.unit] / METRES[self.unit]
        low, high = np.sort(
            self.to_height * np.array([self.depths.middle.min(), self.depths.middle.max()])
        )
        if far := int((np.abs(heights - np.clip(heights, low, high)) > high - low).sum()):
            self._run.monitor.warn(
                tr(
                    "{count} target [site lies|sites lie] far above or below all samples. Check the unit and the "
                    "direction of their depths.",
                    count=far,
                )
            )
        sites, usable = self.sites(np.where(np.isfinite(heights)[:, None], xy, np.nan), crs)
        return xy, crs, points.feature, self.raised(sites, heights[usable]), usable

    def located(
        self, xy: Array, values: Array, rows: Array, crs: Crs, name: str, monitor: Monitor
    ) -> tuple[Samples, Array]:
        plan, rows = super().located(
            xy, values, self._with_depths(rows, monitor), crs, name, monitor
        )
        depths, hole = self._all.among(rows), self._holes(plan, rows)
        if len(plan) < 2:
            raise InputError(
                tr("All samples lie in one hole. A volume needs holes at several places.")
            )
        if not np.ptp(depths.middle):
            raise InputError(
                tr("All samples lie at one depth. Check DEPTH_FIELD, or use Map samples.")
            )
        reading.check_strays(depths, self._lines[rows])
        reading.check_order(depths, self.upwards, self._lines[rows])
        reading.warn_of_overlaps(depths, hole, self._lines[rows], monitor)
        self._settle_unit(depths, len(plan), monitor)
        xyz = np.column_stack(
            [flattened(plan.locations)[plan.place_of_row], depths.middle * self.to_height]
        )
        samples = self._run.waiting_for(Samples.in_depth, xyz, values[rows], hole)
        self._tell(depths, samples, len(plan), monitor)
        return samples, rows

    def _with_depths(self, rows: Array, monitor: Monitor) -> Array:
        known = np.isfinite(self._all.middle[rows])
        if not known.any():
            raise InputError(
                tr("No row has both a value and a depth. Check FIELD and DEPTH_FIELD.")
            )
        if not known.all():
            monitor.warn(
                tr(
                    "{count} [row has|rows have] no depth, and [was|were] skipped: {rows}.",
                    count=int((~known).sum()),
                    rows=listing(self._lines[rows[~known]]),
                )
            )
        return rows[known]

    def _holes(self, plan: Samples, rows: Array) -> Array:
        """A row without a name shares its hole with those at its x and y."""
        if self._keys is None:
            return plan.place_of_row
        keys = self._keys[rows]
        return np.where(
            keys == "", plan.place_of_row, len(plan) + np.unique(keys, return_inverse=True)[1]
        )

    def _settle_unit(self, depths: Depths, holes: int, monitor: Monitor) -> None:
        stated, units = stated_unit(self._run, self._depth.unit, depths), self.reference.units
        self.unit = stated or (units if units in METRES else "m")
        self.to_height = (1 if self.upwards else -1) * METRES[self.unit] / self.reference.metres
        reading.warn_of_the_unit(depths, self.unit, bool(stated), self.upwards, holes, monitor)

    def _tell(self, depths: Depths, samples: Samples, places: int, monitor: Monitor) -> None:
        ends, holes = np.r_[depths.top, depths.bottom], samples.in_holes.count
        monitor.summary(
            tr(
                "{kind} were read from {origin}, and run from {low} to {high} {unit}, in {count} [hole|holes].",
                kind=tr("Elevations") if self.upwards else tr("Depths"),
                origin=self._origin,
                low=figure(float(ends.min()), 6),
                high=figure(float(ends.max()), 6),
                unit=self.unit,
                count=holes,
            )
        )
        if self._keys is None and holes > 0.75 * len(samples):
            monitor.warn(
                tr(
                    "Most samples have an x and y of their own, so each counts as a hole. If they lie in inclined "
                    "holes, name those in {name}, or the error bars will be too narrow.",
                    name=named("HOLE_FIELD"),
                )
            )
        if places > 2 * holes and not self.upwards:
            monitor.warn(
                tr(
                    "The holes are inclined, and lengths along them are taken as vertical depths. If the samples have "
                    "an elevation, choose it in DEPTH_FIELD, and set VERTICAL."
                )
            )
