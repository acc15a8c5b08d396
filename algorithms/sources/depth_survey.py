"""Read samples that have a depth, as from drill holes or soil profiles.

The rows of a `DepthTable` are put in their places by `Drilling`, and checked as those of any survey
are. Intervals of unequal length are then cut into composites, which are the samples of the volume.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...core import InputError, Monitor, Samples
from ...core.arrays import Array, quick_tree
from ...core.data.censoring import Censoring
from ...core.data.composites import Composites, Intervals, composite_length
from ...core.data.sites import Sites
from ...core.geometry.footprint import Footprint
from ...core.geometry.holes import outline_places
from ...core.geometry.levels import Levels, MappedDrilling, usual_step
from ...core.messages import figure, listing, named, tr
from ...core.reading import depths as reading
from ...core.reading.cells import lacks_a_number, text_of
from ...core.reading.depths import METRES
from ...core.reading.holes import intervals_of_zero, settle_blanks, share_without_values
from ...core.reading.measurand import Measurand
from ..framework.run import Run
from ..parameters.depth import DepthSettings
from ..parameters.stages import SurveySettings
from ..spatial.georeference import Crs
from .collars import warn_of_collars_without_rows, with_unassayed_holes
from .depth_table import DepthTable
from .depth_targets import read_target_heights, warn_of_far_targets
from .drilling import Drilling
from .points import PointSource
from .sampled_ground import SampledGround
from .site_maker import TargetPoints
from .survey import Survey, kind_of
from .terrain import Terrain
from .unlisted import drilled_spans, unlisted_ends, unlisted_holes
from .values import UsableRows

# The top and the bottom of the mapped ground are sought among so many heights.
_HEIGHTS_PROBED = 200


class DepthSurvey(Survey):
    """Reads, checks and holds samples that lie in a volume.

    Attributes
    ----------
    drilling
        The holes, with all the rows that they were logged in.
    intervals, heights
        For each row of `samples`: where it lies along its hole, and its true height. A row that was
        filled in as zero has the feature -1.
    composite_length
        The length that the intervals were cut to, in the unit of depth, or None if they were not.
    sampled_ground, within_reach
        The ground surface with what the holes reach below it, and whether only that is mapped.
    plan
        The same survey seen from above, with the places that outline it as its samples.
    """

    in_depth = True
    composite_length: float | None = None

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
        self.within_reach = depth.within_reach
        self._table = table = DepthTable.read(run, settings, depth, monitor.part(0, 0.8))
        kind = variable or kind_of(table.sheet, table.field)
        self._written_count = len(table.depths.top)
        # The rows of the table that are read as values. Those that count as zero are added later.
        self._table_rows = np.arange(self._written_count)
        sheet = table.sheet
        if self.blanks_are_zero:
            self._table_rows = _rows_that_are_not_blank(table, kind)
            sheet = sheet.among(self._table_rows)
        super().__init__(run, settings, kind, monitor.part(0.8, 1), sheet, table.field)
        if variable is None:
            self.tell_of_codes(monitor)

        self.sampled_ground = SampledGround(
            self.drilling, self.intervals, self.samples, self.reference, self._terrain
        )
        if self.sampled_ground.between_holes is not None:
            self.samples = self.samples.under(self.sampled_ground.between_holes)
        outline = outline_places(self.intervals.hole, self.in_plan(self.xy, self.crs))
        self.plan = self._seen_from_above(outline)

    def levels(self, is_mapped: Callable[[Array], Array], probes: Array) -> Levels:
        """Return the layers to map: those asked for, or else those that suit the mapped drilling.

        `is_mapped` tells which places (n, 2) are mapped, and the `probes` (k, 2) are some that are.
        """
        drilling = self.drilling
        axis = drilling.axis
        logged = self._logged(drilling.rows if self.blanks_are_zero else self._rows_with_values)
        is_row_mapped = is_mapped(drilling.middles[logged, :2])
        is_sample_mapped = is_mapped(self.xy)

        def as_boundaries(heights: Array) -> Array:
            # The way through heights must not part the ends that the rows share.
            return np.round(heights / axis.to_height, 11)

        row_heights = drilling.ends(logged)
        ground = np.empty(0)
        if not is_row_mapped.all():
            # Deeper holes beside the mapped area reach into it, and that ground must not be lost.
            heights = np.linspace(row_heights.min(), row_heights.max(), _HEIGHTS_PROBED)
            ground = heights[self.sampled_ground.holds(probes, heights[:, None]).any(axis=1)]
        rows = as_boundaries(row_heights[:, is_row_mapped])
        samples = as_boundaries(self._heights_of_ends()[:, is_sample_mapped])
        step = min(
            usual_step(rows, drilling.logs.hole[logged][is_row_mapped]),
            usual_step(samples, self.intervals.hole[is_sample_mapped]),
        )
        top, bottom = as_boundaries(row_heights)
        levels = Levels.of(
            self._depth.boundaries,
            top,
            bottom,
            axis.unit,
            axis.to_height,
            self._run.monitor,
            mapped=MappedDrilling(rows, samples, as_boundaries(ground), step),
        )
        return replace(levels, unit="") if drilling.unit_is_doubtful else levels

    def _heights_of_ends(self) -> Array:
        """Return the heights (2, n) of both ends of each sample, which are equal for a point."""
        intervals = self.intervals
        if not intervals.lengths.any():
            return np.tile(self.heights, (2, 1))
        traces = self.drilling.traces
        ends = (intervals.start, intervals.end)
        return np.array([traces.at(intervals.hole, along)[:, 2] for along in ends])

    @cached_property
    def footprint(self) -> Footprint:
        """Return the area that the holes stand for, as it is seen from above."""
        outline = self.plan.samples
        return Footprint(outline.locations, outline.geometry, fair_rim=True)

    def raised(self, sites: Sites, heights: Array) -> Sites:
        """Return the `sites` of the plan as sites of the volume, at true `heights`."""
        points = self.samples.in_holes.volume.points(sites.points, sites.geometry, heights)
        return replace(sites, points=points, geometry=self.samples.geometry)

    @property
    def blanks_are_zero(self) -> bool:
        """Tell whether the intervals without a value count as zero."""
        return self._depth.blanks == "zero"

    def settle_blanks(self, fills_the_ground: bool) -> None:
        """Refuse to fill the ground where much of the holes has no value, and BLANKS is empty."""
        # Soil whose depths are taken for metres by mistake is still soil.
        is_settled = self._depth.blanks is not None or self.drilling.depths_belie_unit
        if is_settled or self.variable == "categories":
            return
        logs = self.drilling.logs
        valued = logs[self._logged(self._rows_with_values)]
        share = share_without_values(valued, logs, METRES[self.drilling.unit], self._unlisted())
        settle_blanks(share, self.field, self._run.doubts(), fills_the_ground=fills_the_ground)

    def _unlisted(self) -> float:
        """Return the length that was drilled through the mapped ground, and has no row."""
        if not self.drilling.logs.lengths.any():
            return 0.0
        quiet = self._run.monitor.quiet()
        length = unlisted_ends(self.drilling, self.sampled_ground, quiet)
        xy, lengths = unlisted_holes(self.drilling, quiet)
        if len(xy):
            sites, usable = self.plan.sites(xy, self.crs)
            length += float(lengths[usable] @ self.footprint.holds(sites.points))
        return length

    @property
    def support(self) -> str:
        """Return the usual length of a sample with its unit, or an empty text for points."""
        length = self.composite_length or float(np.median(self.intervals.lengths))
        return f"{figure(length)} {self.drilling.unit}" if length else ""

    @property
    def has_true_volumes(self) -> bool:
        """Tell whether the units of the depths and of the plan are sure enough for cubic metres."""
        return self._run.as_given or self._doubt_about_volumes() is None

    def require_true_volumes(self) -> None:
        """Refuse to give cubic metres that depend on a unit which is in doubt."""
        if doubt := self._doubt_about_volumes():
            self._run.doubts().refuse(*doubt)

    def _doubt_about_volumes(self) -> tuple[str, str] | None:
        """Return why cubic metres may be wrong, and the cure."""
        if self.drilling.unit_is_doubtful:
            finding = tr(
                "The depths may well be in another unit than {unit}, and volumes depend on it.",
                unit=self.drilling.unit,
            )
            return finding, tr("Set DEPTH_UNIT.")
        if self.drilling.unit == "ft" and not self.reference.units:
            finding = tr(
                "The depths are in feet, and without a CRS the coordinates may be in feet or in "
                "metres."
            )
            return finding, tr("Give INPUT_CRS. For a local grid, any in its unit will do.")
        return None

    def _measurand(self, usable: UsableRows, monitor: Monitor) -> Measurand:
        """Keep a single date, as of a cruise. A span says only when the drill or laboratory ran."""
        measurand = super()._measurand(usable, monitor)
        return replace(measurand, occasion="") if " – " in measurand.occasion else measurand

    # Target sites

    def targets(self, source: PointSource, monitor: Monitor) -> TargetPoints:
        """Read the points of `source`, each at its own depth or elevation, as sites."""
        targets = read_target_heights(
            self._run,
            source,
            self.drilling,
            samples=self.settings.samples,
            depth=self._depth,
            monitor=monitor,
        )
        xy, crs = self.beside(source, targets.points)
        heights = targets.metres / self.reference.metres
        if targets.from_the_ground:
            heights += self.sampled_ground.surface(self.reference.transformed(xy, crs, self.crs))
        warn_of_far_targets(heights, self.heights, self._run.monitor)
        sites, usable = self.sites(np.where(np.isfinite(heights)[:, None], xy, np.nan), crs)
        raised = self.raised(sites, heights[usable])
        return TargetPoints(xy, crs, targets.points.feature, raised, usable)

    # The rows as they were logged

    def located(
        self, xy: Array, values: Array, rows: Array, crs: Crs, name: str, monitor: Monitor
    ) -> tuple[Samples, Array]:
        """Make a sample at the middle of each of the `rows`, and return them with the rows kept."""
        rows = self._rows_with_depths(rows, monitor)
        _, rows = super().located(xy, values, rows, crs, name, monitor)
        self._rows_with_values = table_rows = self._table_rows[rows]
        self._table = table = self._with_unassayed_holes(self._table, monitor)
        depths = table.depths.among(table_rows)
        lines = table.sheet.points.lines
        reading.check_strays(depths, lines[table_rows])
        drilled = self._rows_of_the_holes(table_rows)
        reading.check_order(table.depths.among(drilled), table.upwards, lines[drilled])

        self._terrain = None
        if self._depth.surface is not None:
            self._terrain = Terrain(self._depth.surface, self.reference, self._run.doubts(monitor))
        self.drilling = Drilling(
            self._run,
            self._depth,
            table,
            drilled,
            places=self.settings.samples.places,
            reference=self.reference,
            terrain=self._terrain,
            monitor=monitor,
        )
        logged = self._logged(table_rows)
        hole = self.drilling.logs.hole[logged]
        middles = self.drilling.middles[logged]
        if not np.ptp(middles[:, :2], axis=0).any() or (
            not np.ptp(hole) and self.drilling.has_names
        ):
            raise InputError(
                tr("All samples lie in one hole. A volume needs holes at several places.")
            )
        if not np.ptp(middles[:, 2]):
            raise InputError(
                tr("All samples lie at one depth. Check DEPTH_FIELD, or use Map samples.")
            )
        reading.warn_of_overlaps(depths, hole, lines[table_rows], monitor)
        samples = self._samples_at(middles, values[rows], hole)
        self._tell_of_depths(depths, samples, monitor)
        return samples, rows

    def _with_unassayed_holes(self, table: DepthTable, monitor: Monitor) -> DepthTable:
        """Give a row to each hole that only PLACES has, if blanks count as zero."""
        # Where the rows may lie at their own elevations, nothing tells the course of such a hole.
        has_a_course = table.elevations is None or self._depth.surveys is not None
        if not (self.blanks_are_zero and has_a_course):
            return table
        of_plan = self.reference.units if self.reference.units in METRES else "m"
        unit = self._depth.unit or table.depths.unit or of_plan
        return with_unassayed_holes(table, unit, monitor)

    def _logged(self, table_rows: Array) -> Array:
        """Return where these rows of the table stand among those of the `drilling`."""
        return np.searchsorted(self.drilling.rows, table_rows)

    def _samples_at(self, places: Array, values: Array, hole: Array) -> Samples:
        xyz = np.column_stack([self.in_plan(places[:, :2], self.crs), places[:, 2]])
        return self._run.waiting_for(Samples.in_depth, xyz, values, hole)

    def _rows_with_depths(self, rows: Array, monitor: Monitor) -> Array:
        """Return those of the `rows` that have a depth, and name the others in the log."""
        known = np.isfinite(self._table.depths.middle[self._table_rows[rows]])
        if not known.any():
            raise InputError(
                tr("No row has both a value and a depth. Check FIELD and DEPTH_FIELD.")
            )
        if not known.all():
            monitor.warn(
                tr(
                    "{count} [row has|rows have] no depth, and [was|were] skipped: {rows}.",
                    count=int((~known).sum()),
                    rows=listing(self.sheet.points.lines[rows[~known]]),
                )
            )
        return rows[known]

    def _rows_of_the_holes(self, with_values: Array) -> Array:
        """Add to the rows `with_values` the intervals that have none, unless those are strays."""
        table = self._table
        xy = table.sheet.points.xy
        low = xy[with_values].min(axis=0)
        high = xy[with_values].max(axis=0)
        is_near = (np.abs(xy - (low + high) / 2) <= 2 * np.max(high - low)).all(axis=1)
        # A code in place of a depth would make an interval that is longer than any hole.
        lengths = np.abs(table.depths.bottom - table.depths.top)
        ends = np.r_[table.depths.top[with_values], table.depths.bottom[with_values]]
        is_sound = (lengths > 0) & (np.abs(table.depths.middle) <= 3 * np.abs(ends).max())
        is_near &= self._are_of_the_survey()
        return np.union1d(with_values, np.flatnonzero(is_near & is_sound))

    def _are_of_the_survey(self) -> Array:
        """Tell which rows are written in the table, or are of holes that stand among those.

        PLACES may hold the barren holes of a whole district, where the table is of one deposit.
        """
        xy = self._table.sheet.points.xy
        is_taken = np.arange(len(xy)) < self._written_count
        written = np.unique(xy[is_taken & np.isfinite(xy).all(axis=1)], axis=0)
        if not is_taken.all():
            footprint = Footprint(self.in_plan(written, self.crs))
            is_taken[~is_taken] = footprint.holds(self.in_plan(xy[~is_taken], self.crs), rims=2)
        return is_taken

    def _tell_of_depths(self, depths: reading.Depths, samples: Samples, monitor: Monitor) -> None:
        """Tell the log how the depths were read, and warn of what may have been misread."""
        ends = np.r_[depths.top, depths.bottom]
        if self.blanks_are_zero:
            drilled = self._table.depths.among(self.drilling.rows)
            ends = np.r_[drilled.top, drilled.bottom]
        holes = samples.in_holes.count
        unit = self.drilling.unit
        monitor.summary(
            tr(
                "{kind} were read from {origin}, and run from {low} to {high} {unit}, in {count} "
                "[hole|holes].",
                kind=tr("Elevations") if self._table.upwards else tr("Depths"),
                origin=self._table.origin,
                low=figure(float(ends.min()), 6),
                high=figure(float(ends.max()), 6),
                unit=unit,
                count=len(self.drilling.names) if self.blanks_are_zero else holes,
            )
        )
        if self.drilling.column_against_unit:
            monitor.warn(
                tr(
                    "The depths state no unit and are taken as {unit}, but the column {column} is "
                    "in another. Set DEPTH_UNIT.",
                    unit=unit,
                    column=self.drilling.column_against_unit,
                )
            )
        elif self.drilling.depths_belie_unit:
            monitor.warn(
                tr(
                    "The depths are taken as {unit}, and so span {extent} m. An automatic model "
                    "does not depend on that. For volumes, or for a typed model, set DEPTH_UNIT.",
                    unit=unit,
                    extent=figure(float(np.ptp(ends)) * METRES[unit]),
                )
            )
        if not self._table.upwards and ends.max() <= 0 < np.ptp(ends):
            monitor.warn(
                tr("No depth is above zero. If they count upwards, as elevations do, set VERTICAL.")
            )
        if not self.drilling.has_names and holes > 0.75 * len(samples):
            monitor.warn(
                tr(
                    "Most samples have an x and y of their own, so each counts as a hole. If they "
                    "lie in inclined holes, name those in {name}, or the error bars will be too "
                    "narrow.",
                    name=named("HOLE_FIELD"),
                )
            )

    # The samples as they are kriged

    def _composite(self, censoring: Censoring, monitor: Monitor) -> Censoring:
        """Add the blanks that count as zero, and cut unequal intervals into composites."""
        drilling = self.drilling
        logged = self._logged(self._table_rows[self.rows])
        intervals = drilling.logs[logged]
        zeros = self._blanks_as_zeros(intervals, monitor)
        values = self.samples.values
        if len(zeros):
            intervals += zeros
            values = np.r_[values, np.zeros(len(zeros))]
            censoring = censoring.mapped(lambda end: np.r_[end, np.full(len(zeros), np.nan)])
        are_classes = self.variable == "categories"
        length = self._depth.composite_length
        if length is None:
            length = self._run.waiting_for(composite_length, intervals, values, are_classes)
        if not length and not len(zeros):
            self.intervals = intervals
            self.xy = drilling.middles[logged, :2]
            self.heights = drilling.middles[logged, 2]
            return censoring

        composites = Composites.as_logged(intervals)
        if length:
            composites = Composites.of(intervals, length)
            self.composite_length = length
            monitor.summary(
                tr(
                    "{count} intervals were cut into {composites} composites of {length} {unit}.",
                    count=len(intervals),
                    composites=len(composites.cut),
                    length=figure(length),
                    unit=drilling.unit,
                )
            )
        places = drilling.traces.at(composites.cut.hole, composites.cut.middles)
        is_blank = composites.mean((np.arange(len(intervals)) < len(logged)) * 1.0) == 0
        kept = ~self._assayed_in_another_hole(places, composites.cut, is_blank, monitor)
        central = composites.central[kept]
        places = places[kept]
        self.intervals = composites.cut[kept]
        self.xy = places[:, :2]
        self.heights = places[:, 2]
        self.rows = np.r_[self.rows, np.full(len(zeros), -1)][central]
        self.features = np.r_[self.features, np.full(len(zeros), -1)][central]
        if are_classes:
            self.samples = self._samples_at(places, values[central], self.intervals.hole)
            return censoring[central]
        self.samples = self._samples_at(places, composites.mean(values)[kept], self.intervals.hole)
        return composites.censoring(values, censoring)[kept]

    def _assayed_in_another_hole(
        self, places: Array, cut: Intervals, is_blank: Array, monitor: Monitor
    ) -> Array:
        """Tell which blank composites, `cut` at `places` (n, 3), lie on another hole's assays.

        A wedge branches off a parent hole, and has no assays in the rock that they share.
        """
        if not is_blank.any():
            return is_blank
        to_plan = METRES[self.drilling.unit] / self.reference.metres
        xyz = np.column_stack([self.in_plan(places[:, :2], self.crs), places[:, 2]])
        distances, nearest = quick_tree(xyz[~is_blank]).query(xyz)
        assayed = cut[~is_blank][nearest]
        is_within = distances <= to_plan * assayed.lengths / 2
        is_shared = is_blank & is_within & (assayed.hole != cut.hole)
        if is_shared.any():
            monitor.info(
                tr(
                    "Where these holes run through rock that another has a value for, their blanks "
                    "do not count: {names}.",
                    names=listing(
                        self.drilling.names[hole] for hole in np.unique(cut.hole[is_shared])
                    ),
                )
            )
        return is_shared

    def _blanks_as_zeros(self, valued: Intervals, monitor: Monitor) -> Intervals:
        """Return the stretches that count as zero: all from the collar on that is not `valued`."""
        if not self.blanks_are_zero:
            return valued[:0]
        self._tell_of_holes_without_rows(monitor)
        drilled = drilled_spans(self.drilling, monitor)
        return intervals_of_zero(valued, drilled, self.field, self.drilling.unit, monitor)

    def _tell_of_holes_without_rows(self, monitor: Monitor) -> None:
        """Name the holes of PLACES that count as zero throughout, and those that are left out."""
        drilling = self.drilling
        unassayed = drilling.logs.hole[drilling.rows >= self._written_count].tolist()
        if unassayed:
            monitor.warn(
                tr(
                    "{count} [hole has|holes have] a collar and no interval, and [counts|count] as "
                    "zero from end to end: {names}. Remove from PLACES any that were not drilled, "
                    "or whose assays are missing.",
                    count=len(unassayed),
                    names=listing([drilling.names[hole] for hole in unassayed], 12),
                )
            )
        rows = np.union1d(np.arange(self._written_count), drilling.rows)
        warn_of_collars_without_rows(self._table, rows, monitor)


def _rows_that_are_not_blank(table: DepthTable, variable: str) -> Array:
    """Return the rows whose cell of the field is filled in, if the others can count as zero."""
    if variable == "categories":
        raise InputError(tr("Classes have no zero. Clear BLANKS, or give those intervals a label."))
    if not (np.abs(table.depths.bottom - table.depths.top) > 0).any():
        raise InputError(tr("BLANKS needs intervals, each with a top and a bottom."))
    cells = table.sheet.column(table.field).cells[0]
    return np.flatnonzero([not lacks_a_number(text_of(cell)) for cell in cells])
