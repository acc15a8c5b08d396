"""Read samples that have a depth, as from boreholes or soil profiles.

The depths come from one or two columns, from the names of columns (`Ca_0_20`), or from the Z of the
points. They are turned into heights in the unit of the plan, so that the core sees a volume.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from qgis.core import QgsFeatureRequest, QgsWkbTypes

from ...core import InputError, Monitor, Samples
from ...core.arrays import Array
from ...core.data.sites import Sites
from ...core.geometry.axes import flattened
from ...core.geometry.levels import Levels
from ...core.messages import figure, listing, named, tr
from ...core.reading import depths as reading
from ...core.reading.cells import key_of
from ...core.reading.depths import METRES, Depths
from ..framework.run import Run
from ..parameters.depth import DepthSettings
from ..parameters.samples import ValueSettings
from ..parameters.stages import SurveySettings
from ..spatial.georeference import Crs
from .points import Points, PointSource
from .sheet import Sheet
from .survey import Survey, TargetPoints, kind_of
from .values import reading_of


class DepthSurvey(Survey):
    """Reads, checks and holds samples that lie in a volume.

    Attributes
    ----------
    depths
        The interval of each row as the user counts it: in `unit`, and `upwards` for elevations.
    to_height
        The factor that turns those depths into heights, upwards and in the unit of the plan.
    plan
        The same survey seen from above, with one sample at each x and y.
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
        sheet, field = self._read_sheet(run, settings, monitor.part(0, 0.8))
        self._row_numbers = sheet.points.lines
        self._hole_names = None
        if depth.hole_field:
            cells = sheet.column(depth.hole_field).cells[0]
            self._hole_names = np.array([key_of(cell) for cell in cells])
        kind = variable or kind_of(sheet, field)
        super().__init__(run, settings, kind, monitor.part(0.8, 1), sheet, field)
        if variable is None:
            self.tell_of_codes(monitor)
        self.depths = self._sheet_depths.among(self.rows)
        self.plan: Survey = copy.copy(self)
        self.plan.samples = Samples(
            self.reference.points(self.xy, self.crs),
            self.samples.values,
            geometry=self.reference.space.geometry,
        )

    def _read_sheet(
        self, run: Run, settings: SurveySettings, monitor: Monitor
    ) -> tuple[Sheet, str]:
        """Read the rows and their depths. Return a sheet with one depth a row, and its field."""
        depth = self._depth
        source = PointSource(run, settings.samples.layer)
        field = settings.samples.required_field()
        depth_fields = _depth_fields(depth, source, field)
        column = source.names[source.index_of(field)]
        # A wide table has a column for each layer, such as Ca_0_20 and Ca_20_40.
        layers = {} if depth.top_field else reading.columns_of_layers(source.names, column)
        if layers:
            depth_fields = []
        self._from_z = not (depth_fields or layers)
        look_like_elevations = self._from_z or any(map(reading.names_an_elevation, depth_fields))
        self.upwards = look_like_elevations if depth.upwards is None else depth.upwards

        fields = [*(layers or [field]), *depth_fields]
        if depth.hole_field:
            fields.append(depth.hole_field)
        sheet = Sheet(run, settings, monitor, fields, source)
        if layers:
            field = reading.without_interval(next(iter(layers)))
            self._sheet_depths = Depths.of_layers(list(layers.values()), len(sheet.points.xy))
            self._origin = tr("the names {names}", names=listing(layers))
            return sheet.stacked(list(layers), field), field
        points = sheet.columns(depth_fields)
        self._sheet_depths = _depths_of(run, settings.samples.values, source, points, depth_fields)
        self._origin = listing(depth_fields) or tr("the Z of the points")
        return sheet, field

    def levels(self) -> Levels:
        """Return the layers to map: those asked for, or else those that suit the samples."""
        asked = list(self._depth.boundaries)
        return Levels.of(
            asked, self.depths.top, self.depths.bottom, self.unit, self.to_height, self._run.monitor
        )

    def raised(self, sites: Sites, heights: Array) -> Sites:
        """Return the `sites` of the plan as sites of the volume, at true `heights`."""
        points = self.samples.in_holes.volume.points(sites.points, heights)
        return replace(sites, points=points, geometry=self.samples.geometry)

    def targets(self, source: PointSource, monitor: Monitor) -> TargetPoints:
        """Read the points of `source`, each at its own depth, as sites to predict at."""
        fields = _depth_fields(self._depth, source, self.settings.samples.field)
        points = source.read(fields, monitor)
        depths = _depths_of(self._run, self.settings.samples.values, source, points, fields)
        xy, crs = self.beside(source, points)
        heights = depths.middle * self.to_height
        if not fields and not self._from_z:
            # The targets' Z is a height already, however the samples' columns count.
            heights = depths.middle
        elif depths.unit:
            heights *= METRES[depths.unit] / METRES[self.unit]
        self._warn_of_far_targets(heights)
        sites, usable = self.sites(np.where(np.isfinite(heights)[:, None], xy, np.nan), crs)
        return TargetPoints(xy, crs, points.feature, self.raised(sites, heights[usable]), usable)

    def _warn_of_far_targets(self, heights: Array) -> None:
        """Warn of `heights` that lie beyond the sampled ones by more than their whole span."""
        sampled = self.depths.middle * self.to_height
        beyond = np.abs(heights - np.clip(heights, sampled.min(), sampled.max()))
        if far := int((beyond > np.ptp(sampled)).sum()):
            self._run.monitor.warn(
                tr(
                    "{count} target [site lies|sites lie] far above or below all samples. Check "
                    "the unit and the direction of their depths.",
                    count=far,
                )
            )

    def located(
        self, xy: Array, values: Array, rows: Array, crs: Crs, name: str, monitor: Monitor
    ) -> tuple[Samples, Array]:
        """Make samples in a volume of the `rows`, and return them with the rows kept."""
        rows = self._rows_with_depths(rows, monitor)
        plan, rows = super().located(xy, values, rows, crs, name, monitor)
        depths = self._sheet_depths.among(rows)
        hole = self._hole_of_each(plan, rows)
        if len(plan) < 2:
            raise InputError(
                tr("All samples lie in one hole. A volume needs holes at several places.")
            )
        if not np.ptp(depths.middle):
            raise InputError(
                tr("All samples lie at one depth. Check DEPTH_FIELD, or use Map samples.")
            )
        reading.check_strays(depths, self._row_numbers[rows])
        reading.check_order(depths, self.upwards, self._row_numbers[rows])
        reading.warn_of_overlaps(depths, hole, self._row_numbers[rows], monitor)
        self._settle_unit(depths, len(plan), monitor)
        xyz = np.column_stack(
            [flattened(plan.locations)[plan.place_of_row], depths.middle * self.to_height]
        )
        samples = self._run.waiting_for(Samples.in_depth, xyz, values[rows], hole)
        self._tell_of_depths(depths, samples, len(plan), monitor)
        return samples, rows

    def _rows_with_depths(self, rows: Array, monitor: Monitor) -> Array:
        """Return those of the `rows` that have a depth, and name the others in the log."""
        known = np.isfinite(self._sheet_depths.middle[rows])
        if not known.any():
            raise InputError(
                tr("No row has both a value and a depth. Check FIELD and DEPTH_FIELD.")
            )
        if not known.all():
            monitor.warn(
                tr(
                    "{count} [row has|rows have] no depth, and [was|were] skipped: {rows}.",
                    count=int((~known).sum()),
                    rows=listing(self._row_numbers[rows[~known]]),
                )
            )
        return rows[known]

    def _hole_of_each(self, plan: Samples, rows: Array) -> Array:
        """Number the holes of the `rows`. Rows without a hole's name share one by their x and y."""
        if self._hole_names is None:
            return plan.place_of_row
        names = self._hole_names[rows]
        by_name = len(plan) + np.unique(names, return_inverse=True)[1]
        return np.where(names == "", plan.place_of_row, by_name)

    def _settle_unit(self, depths: Depths, holes: int, monitor: Monitor) -> None:
        """Choose the unit of the depths: the stated one, else that of the CRS, else metres."""
        stated = _stated_unit(self._run, self._depth.unit, depths)
        of_the_plan = self.reference.units
        self.unit = stated or (of_the_plan if of_the_plan in METRES else "m")
        self.to_height = (1 if self.upwards else -1) * METRES[self.unit] / self.reference.metres
        reading.warn_of_the_unit(depths, self.unit, bool(stated), self.upwards, holes, monitor)

    def _tell_of_depths(
        self, depths: Depths, samples: Samples, places: int, monitor: Monitor
    ) -> None:
        """Tell the log how the depths were read, and warn of signs that the holes are inclined."""
        ends = np.r_[depths.top, depths.bottom]
        holes = samples.in_holes.count
        monitor.summary(
            tr(
                "{kind} were read from {origin}, and run from {low} to {high} {unit}, in {count} "
                "[hole|holes].",
                kind=tr("Elevations") if self.upwards else tr("Depths"),
                origin=self._origin,
                low=figure(float(ends.min()), 6),
                high=figure(float(ends.max()), 6),
                unit=self.unit,
                count=holes,
            )
        )
        if self._hole_names is None and holes > 0.75 * len(samples):
            monitor.warn(
                tr(
                    "Most samples have an x and y of their own, so each counts as a hole. If they "
                    "lie in inclined holes, name those in {name}, or the error bars will be too "
                    "narrow.",
                    name=named("HOLE_FIELD"),
                )
            )
        if places > 2 * holes and not self.upwards:
            monitor.warn(
                tr(
                    "The holes are inclined, and lengths along them are taken as vertical depths. "
                    "If the samples have an elevation, choose it in DEPTH_FIELD, and set VERTICAL."
                )
            )


def _depth_fields(settings: DepthSettings, source: PointSource, mapped: str) -> list[str]:
    """Return the fields of depth that the user names, or else those that their names show.

    The `mapped` field is never one of them. Without any, the geometry may have a Z.
    """
    candidates = [name for name in source.names if name != mapped]
    given = [name for name in (settings.top_field, settings.bottom_field) if name]
    # A layer of targets need not name its depths as the samples do.
    if not given or (source.name != "INPUT" and any(map(source.lacks, given))):
        return reading.find_depth_fields(candidates)
    # A top that is given alone gets the bottom that its name pairs with.
    with suppress(InputError):
        interval = reading.find_depth_fields(candidates)
        if interval[:1] == given:
            return interval
    return given


def _depths_of(
    run: Run, settings: ValueSettings, source: PointSource, points: Points, fields: Sequence[str]
) -> Depths:
    """Read the depths of `points` from their cells of the `fields`, or without any from their Z."""
    if fields:
        return reading.read_depths(points.cells, fields, reading_of(settings, points), run.monitor)
    if not source.table and QgsWkbTypes.hasZ(source.wkb_type):
        heights = _z_of(source, points)
        if np.isfinite(heights).any():
            return Depths(heights, heights)
    raise InputError(
        tr(
            "{name} has no depths: its points have no Z, and none of its columns is named like a "
            "depth ({columns}). Choose the column in DEPTH_FIELD. If each layer has a column, "
            "name them like Ca_0_20 and Ca_20_40.",
            name=named(source.name),
            columns=listing(source.names),
        )
    )


def _z_of(source: PointSource, points: Points) -> Array:
    """Return the Z of each of the `points` of `source`, with NaN for an empty geometry."""
    by_feature = [
        [vertex.z() for vertex in feature.geometry().vertices()] or [np.nan]
        for feature in source.features(QgsFeatureRequest().setSubsetOfAttributes([]))
    ]
    kept = np.unique(points.feature).tolist()
    return np.array([height for number in kept for height in by_feature[number]])


def _stated_unit(run: Run, unit: str | None, depths: Depths) -> str:
    """Return the `unit` that the user chose, else any that is written with the depths."""
    if unit is None:
        return depths.unit
    if depths.unit not in ("", unit):
        run.monitor.warn(
            tr(
                "The depths are written in {own}, and DEPTH_UNIT makes them {unit}.",
                own=depths.unit,
                unit=unit,
            )
        )
    return unit
