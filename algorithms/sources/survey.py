"""Turn one field of the input into checked samples, in the same way for every tool.

The survey also keeps what is needed to bring other places into the samples' space: their CRS, the
covariate rasters and the detours round barriers.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core import InputError, Monitor, Samples
from ...core.arrays import Array
from ...core.data.censoring import Censoring
from ...core.data.repeats import Repeats, Rule
from ...core.data.sites import Sites
from ...core.geometry.axes import Geometry
from ...core.geometry.lines import line_of_each
from ...core.geometry.shore import Shore, Slope
from ...core.messages import first_named, named, tr
from ...core.reading.columns import Numbers, holds_numbers, read_measurements
from ...core.reading.measurand import Measurand, unit_in_header
from ...core.reading.screening import warn_of_outliers
from ...core.reading.units import UNCHANGED, conversion, unit_in_name
from ...core.reports.page import Subject
from ...core.variogram.coregionalisation import pairs_of
from ..framework.run import Run
from ..parameters.stages import SurveySettings
from ..spatial.georeference import Crs, Georeference
from .covariates import Covariates
from .ground import Ground
from .placement import beside_samples, without_strays
from .points import Points, PointSource
from .rasters import RasterReader
from .repeated_rows import (
    agree_at_each_place,
    check_kinds,
    refuse_several_analytes,
    repeats_of,
    rows_of_whole_records,
)
from .sheet import Sheet
from .values import period_of_directions, reading_of, screen_rows, usable_rows

VARIABLES = ("values", "indicators", "categories")
# A field with no more distinct whole numbers than this may hold the codes of classes.
_MOST_CODES = 12
# The feature and the line of a point on a known edge, which belongs to neither.
_ON_THE_EDGE = -1


class TargetPoints(NamedTuple):
    """Holds the n points of a layer to predict at, and the sites of those that can be predicted."""

    xy: Array  # (n, 2), in `crs`
    crs: Crs
    features: Array  # (n,): the feature that each point comes from
    sites: Sites
    usable: Array  # (n,) of bool: which points are among the `sites`


class Survey:
    """Reads, checks and holds the samples of one field.

    Parameters
    ----------
    variable
        One of `VARIABLES`, or "places" for a survey of locations without values.
    sheet, field
        Rows that have been read already, and the field to take from them. By default these are
        INPUT and FIELD.
    takes_directions
        Whether the tool can map angles. If it cannot, they are refused.

    Attributes
    ----------
    samples
        The samples for the core, after the rows that share a place have been combined.
    reference
        Their CRS, and the space in which their distances are measured.
    xy, features
        The coordinates (n, 2) in that CRS and the feature (n,) of each row of `samples`. Points
        along a known edge come last, and have the feature -1.
    sheet, rows
        The rows as they were read, and the one that each measured sample comes from.
    errors, censoring
        The ERROR_FIELD (n,) of each row, and the ends of the rows that are intervals. Either is
        None if there are none.
    secondary, secondary_xy
        The samples of each of SECONDARY_FIELDS, and the coordinates of them all in that CRS.
    quantity
        The words that say what the values are, from the field's name and the other columns.
    period
        For directions, the value at which they start again, such as 360. Otherwise None.
    ground
        Any barriers and known edge. Until they are read, distances are straight.
    """

    subject: Subject
    ground = Ground()
    in_depth = False
    period: float | None = None

    def __init__(
        self,
        run: Run,
        settings: SurveySettings,
        variable: str,
        monitor: Monitor,
        sheet: Sheet | None = None,
        field: str = "",
        takes_directions: bool = False,
    ) -> None:
        self._run = run
        self.settings = settings
        self.variable = variable
        field = "" if variable == "places" else field or settings.samples.required_field()
        self.rule: Rule = "mean" if variable == "places" else settings.samples.values.rule
        self._refuse_unsuitable_settings()
        self.covariates = Covariates(run, settings.covariates)
        self.sheet = sheet = sheet or Sheet(run, settings, monitor)
        points = sheet.column(field)
        self.field = sheet.source.spelled(field)
        self.on_lines = sheet.source.has_lines

        numbers, rows = self._read_values(points, monitor)
        rows = without_strays(run, settings, points, rows, sheet.crs)
        self._choose_space(points.xy[rows], sheet.crs, monitor)
        samples, rows = self.located(points.xy, numbers.values, rows, self.crs, "INPUT", monitor)
        if self._is_measured_at_points:
            self._check_rows(samples, points, numbers, rows, takes_directions, monitor)
            samples, rows = self._without_partial_sums(samples, points, numbers, rows, monitor)
        if field:
            self.subject = replace(self.subject, measurand=self._measurand(points, rows, monitor))
        repeats = self._combine_repeats(samples, points, rows, monitor)
        self.covariates.learn(self.samples)
        self.errors = self._read_errors(sheet, numbers, rows, repeats, monitor)
        self._lay_on_the_ground(sheet.source.step, monitor)
        self.censoring = self._censoring(numbers.censoring[rows].mapped(repeats.combined))
        self._read_secondary(sheet, monitor)

    @property
    def crs(self) -> Crs:
        """Return the CRS of the samples."""
        return self.reference.crs

    def sites(self, xy: Array, crs: Crs, offsets: Array | None = None) -> tuple[Sites, Array]:
        """Return the sites at those of `xy` (n, 2) that can be predicted, and a mask (n,) of them.

        A place cannot be predicted if its `crs` does not transform there, if a covariate is
        missing, or if barriers cut it off. `offsets` (q, 2), in `crs`, make each site a block.
        """
        points = self.reference.points(xy, crs)
        usable = np.isfinite(points[:, 0] + points[:, 1])
        block = covariates = block_covariates = None
        if offsets is not None:
            block = self._block_offsets(xy, crs, points, offsets)
            usable &= np.isfinite(block).all(axis=(0, 1))
        if self.covariates:
            covariates, block_covariates = self._covariates_at(xy, crs, offsets)
            usable &= np.isfinite(covariates).all(axis=0)
        if self.ground.detours is not None:
            points, block = self.ground.detours.with_blocks(points, block)
            usable &= np.isfinite(points[:, 0])
        sites = Sites(
            points,
            covariates,
            block,
            block_covariates=None if block is None else block_covariates,
            geometry=self._plan_geometry,
        )
        return (sites if usable.all() else sites[usable]), usable

    def targets(self, source: PointSource, monitor: Monitor) -> TargetPoints:
        """Read the points of `source` as sites to predict at."""
        points = source.read([], monitor)
        xy, crs = self.beside(source, points)
        sites, usable = self.sites(xy, crs)
        return TargetPoints(xy, crs, points.feature, sites, usable)

    def located(
        self, xy: Array, values: Array, rows: Array, crs: Crs, name: str, monitor: Monitor
    ) -> tuple[Samples, Array]:
        """Make samples of the `rows` of the input `name`, and return them with the rows kept.

        `xy` and `values` hold all rows of that input. A row is skipped if it makes no site.
        """
        sites, usable = self.sites(xy[rows], crs)
        if not usable.any():
            raise InputError(
                tr(
                    "No point of {name} lies where the covariates have values and the CRS is "
                    "defined. Check their extents and their CRS.",
                    name=named(name),
                )
            )
        if not usable.all():
            monitor.warn(
                tr(
                    "{count} [point|points] of {name} [was|were] skipped, because a covariate is "
                    "missing there, the CRS is not defined, or barriers cut the place off.",
                    count=int((~usable).sum()),
                    name=named(name),
                )
            )
        monitor.check()
        samples = self._run.waiting_for(self.covariates.samples, sites, values[rows[usable]])
        monitor.check()
        return samples, rows[usable]

    def beside(self, source: PointSource, points: Points) -> tuple[Array, Crs]:
        """Return the coordinates of another input, and the CRS that puts them at the samples."""
        xy, crs = beside_samples(
            self._run,
            source,
            points,
            reference=self.reference,
            locations=self.samples.locations,
            output_crs=self.settings.area.crs,
        )
        return xy, self.crs_of(crs, source.name)

    def crs_of(self, crs: Crs, name: str) -> Crs:
        """Return the `crs` of the input `name`, or that of the samples if it has none."""
        if crs.isValid() != self.crs.isValid() and self.settings.samples.given:
            self._run.monitor.warn(
                tr(
                    "Only one of the samples and {name} has a CRS. Their coordinates are taken to "
                    "be alike.",
                    name=named(name),
                )
            )
        return crs if crs.isValid() else self.crs

    def tell_of_codes(self, monitor: Monitor) -> None:
        """Tell the user if a field that was guessed to hold amounts looks like codes of classes."""
        if self.variable != "indicators" or self.on_lines:
            return
        levels = np.unique(self.samples.measured_numbers)
        are_few = 1 < len(levels) <= min(_MOST_CODES, len(self.samples.measured) / 5)
        if are_few and not np.any(np.mod(levels, 1)):
            monitor.summary(
                tr(
                    "{field} holds only {count} whole numbers, and is mapped as an amount. If "
                    "they are codes of classes, set VARIABLE to Categories.",
                    field=self.field,
                    count=len(levels),
                )
            )

    # The steps of reading, in their order.

    @property
    def _is_measured_at_points(self) -> bool:
        """Tell whether each row is one measurement, unlike bare places or points along lines."""
        return self.variable != "places" and not self.on_lines

    def _refuse_unsuitable_settings(self) -> None:
        """Refuse the settings that mean nothing for this kind of variable."""
        needing_values = {
            "SECONDARY_FIELDS": bool(self.settings.samples.secondary_fields),
            "ERROR_FIELD": bool(self.settings.samples.error_field),
            "TRANSFORM": self.settings.scale.logarithm,
        }
        for name, is_set in needing_values.items():
            if is_set and self.variable != "values":
                raise InputError(
                    tr(
                        "{name} applies to values only, and not to indicators or categories. "
                        "Clear it.",
                        name=named(name),
                    )
                )
        if self.variable == "categories" and self.rule != "mean":
            raise InputError(
                tr("Classes have no sum, highest or lowest. Set REPEATS to their average.")
            )

    def _read_values(self, points: Points, monitor: Monitor) -> tuple[Numbers, Array]:
        """Return the values of all rows, and the rows that have both a value and a place."""
        settings = self.settings.samples
        if self._is_measured_at_points:
            refuse_several_analytes(self._run, settings.values, points, self.in_depth, monitor)
        numbers, rows = usable_rows(
            self._run, settings, self.variable, points, self.field, name="INPUT", monitor=monitor
        )
        if self.variable == "values" and numbers.censoring.censored[rows].any():
            self._turn_to_indicators(monitor)
        self.unit_of_values = numbers.conversion.unit
        self.quantity = points.others.among(rows).quantity_of(self.field, self.unit_of_values)
        return numbers, rows

    def _turn_to_indicators(self, monitor: Monitor) -> None:
        """Switch to indicator kriging, which alone can treat censored values as intervals.

        A tool that maps many fields may switch for those that have any. The others refuse.
        """
        if not self.settings.may_turn_to_indicators:
            raise InputError(
                tr(
                    "Only indicators can treat values below or over a limit as intervals. "
                    "Choose them in {name}, or change CENSORED.",
                    name=first_named("METHOD", "VARIABLE"),
                )
            )
        monitor.info(
            tr("It has values below or over a limit, and so is mapped by indicator kriging.")
        )
        self.variable = "indicators"

    def _choose_space(self, xy: Array, crs: Crs, monitor: Monitor) -> None:
        """Check the coordinates against their `crs`, which chooses the plane or the globe."""
        context = self._run.context.transformContext()
        self.reference = Georeference(crs, xy, context, self._run.doubts(monitor))
        self.subject = Subject(self.field, self.reference.units, self.reference.ground_per_area)

    def _measurand(self, points: Points, rows: Array, monitor: Monitor) -> Measurand:
        """Return the analyte, the unit and the date of the `rows`, as far as anything says them."""
        index = points.indices[0]
        table = self.sheet.source.table
        stated = self.unit_of_values or unit_in_name(self.field)
        if not stated and table:
            stated = unit_in_header(table.header, index)
        typed = self.settings.samples.unit
        if typed and stated and conversion(stated, typed) != UNCHANGED:
            monitor.warn(
                tr(
                    "The table gives {field} in {stated}. It is labelled as {typed}, and its "
                    "values are not converted.",
                    field=self.field,
                    stated=stated,
                    typed=typed,
                )
            )
        unit = "" if self.variable == "categories" else typed or stated
        return Measurand.of(self.field, index, unit, points.others.among(rows))

    def _check_rows(
        self,
        samples: Samples,
        points: Points,
        numbers: Numbers,
        rows: Array,
        takes_directions: bool,
        monitor: Monitor,
    ) -> None:
        """Look for mixed kinds of rows, directions, codes for missing data and outliers."""
        run = self._run
        settings = self.settings.samples.values
        check_kinds(
            run, settings, samples, points, rows, name="INPUT", rule=self.rule, monitor=monitor
        )
        if self.variable == "categories":
            return
        can_map = takes_directions and self.rule == "mean"
        self.period = period_of_directions(
            run, points, numbers.values, rows, self.field, can_map=can_map, monitor=monitor
        )
        if self.period is not None:
            return
        screen_rows(
            run,
            settings,
            points,
            numbers,
            rows,
            field=self.field,
            in_depth=self.in_depth,
            monitor=monitor,
        )
        measured = numbers.values[rows[~numbers.settled[rows]]]
        warn_of_outliers(measured, self.field, self.variable == "values", monitor)

    def _without_partial_sums(
        self, samples: Samples, points: Points, numbers: Numbers, rows: Array, monitor: Monitor
    ) -> tuple[Samples, Array]:
        """Leave out the places with too few rows for a sum, such as a gauge with many gaps."""
        if self.rule != "sum":
            return samples, rows
        complete = rows_of_whole_records(self._run, samples, points, rows, monitor)
        if len(complete) == len(rows):
            return samples, rows
        return self.located(points.xy, numbers.values, complete, self.crs, "INPUT", monitor.quiet())

    def _combine_repeats(
        self, samples: Samples, points: Points, rows: Array, monitor: Monitor
    ) -> Repeats:
        """Combine the rows that share a place, and return how, so that other columns can follow."""
        if self.on_lines and agree_at_each_place(samples):
            # Lines that cross with one value are no duplicates to speak of.
            monitor = monitor.quiet()
        repeats = repeats_of(samples, "INPUT", "mean" if self.on_lines else self.rule, monitor)
        self.samples = repeats.merged()
        self.rows = rows[repeats.rows]
        self.xy = points.xy[self.rows]
        self.features = points.feature[self.rows]
        return repeats

    def _read_errors(
        self, sheet: Sheet, numbers: Numbers, rows: Array, repeats: Repeats, monitor: Monitor
    ) -> Array | None:
        """Return the measurement error of each sample in the unit of the values, if it is given."""
        field = self.settings.samples.error_field
        if not field:
            return None
        if field == self.field:
            raise InputError(
                tr(
                    "ERROR_FIELD is the field to map itself. Choose the field that holds its "
                    "errors."
                )
            )
        points = sheet.column(field)
        reading = reading_of(self.settings.samples.values, points)
        errors = read_measurements(points.cells[0], field, reading, monitor).values[rows]
        if missing := int(np.isnan(errors).sum()):
            monitor.warn(
                tr(
                    "{count} [sample has|samples have] no error in {field}, and [is|are] taken as "
                    "exact.",
                    count=missing,
                    field=field,
                )
            )
        return repeats.errors(np.nan_to_num(errors) * numbers.conversion.factors[rows])

    def _lay_on_the_ground(self, step: float, monitor: Monitor) -> None:
        """Read any barriers and known edge, and remake the samples with their detours and lines.

        `step` is the distance between the points along any lines.
        """
        self.ground = Ground.read(
            self._run,
            self.settings,
            survey=self,
            reference=self.reference,
            xy=self.xy,
            numeric=self.variable != "categories",
            monitor=monitor.part(1, 1),
        )
        edge = self.ground.edge
        if edge is None and not self.on_lines:
            if self.ground.detours:
                self.samples = self.samples.round_barriers(self.ground.detours)
            return
        values = self.samples.values
        line_of_row = line_of_each(self.xy, self.features, step)
        if self.ground.shore is not None and self._may_follow_the_edge:
            self._follow_the_edge(self.ground.shore, monitor)
        if edge is not None:
            self._add_edge(edge, monitor)
            values = self._with_edge_rows(values, self.ground.edge_value)
            line_of_row = self._with_edge_rows(line_of_row, _ON_THE_EDGE)
        sites, _ = self.sites(self.xy, self.crs)
        self.samples = self.covariates.samples(sites, values).on_lines(line_of_row)

    @property
    def _may_follow_the_edge(self) -> bool:
        """Tell whether the run can take a covariate that the user has not given.

        A given model is of the values themselves, and cokriging and directions take no covariates.
        Nor does simple kriging of values, and a moving neighbourhood of values would fit the slope
        anew to each few samples.
        """
        settings = self.settings
        neighbours = settings.neighbours
        if self.variable == "values" and (neighbours.simple or neighbours.search is not None):
            return False
        has_given_model = settings.variogram.text or settings.variogram.file
        return not (has_given_model or settings.samples.secondary_fields or self.period)

    def _follow_the_edge(self, shore: Shore, monitor: Monitor) -> None:
        """Make the distance to the `shore` a covariate, with the slope that suits the samples."""
        values = self.samples.numbers
        at_the_edge = self.ground.edge_value
        if self.settings.scale.logarithm and values.min() > 0:
            values = np.log(values)
            at_the_edge = np.log(at_the_edge)
        distances = shore.distances(self._in_plan(self.xy, self.crs))
        slope = Slope.fitted(distances, values - at_the_edge)
        if slope is None:
            return
        self.covariates.follow(shore, slope)
        monitor.info(
            tr(
                "The distance to the edge guides the map, up to {distance}.",
                distance=self.subject.distance(slope.width),
            )
        )

    def _add_edge(self, edge: Array, monitor: Monitor) -> None:
        """Append the points (k, 2) of the known `edge` as rows without a measurement error."""
        _, usable = self.sites(edge, self.crs)
        monitor.info(
            tr(
                "{count} points along the edge have the value {value:g}.",
                count=int(usable.sum()),
                value=self.ground.edge_value,
            )
        )
        self.xy = np.vstack([self.xy, edge[usable]])
        self.features = self._with_edge_rows(self.features, _ON_THE_EDGE)
        if self.errors is not None:
            self.errors = self._with_edge_rows(self.errors, 0.0)

    def _with_edge_rows(self, measured: Array, at_the_edge: float) -> Array:
        """Extend a column of the `measured` rows by one constant for each point of the edge."""
        return np.r_[measured, np.full(len(self.xy) - len(measured), at_the_edge)]

    def _censoring(self, measured: Censoring) -> Censoring | None:
        """Extend the intervals of the `measured` rows to all rows. Return None if there is none."""
        if not measured.censored.any():
            return None
        return measured.mapped(lambda end: self._with_edge_rows(end, np.nan))

    def _read_secondary(self, sheet: Sheet, monitor: Monitor) -> None:
        """Read the secondary variables of cokriging, from their own layer or from the `sheet`."""
        self.secondary: dict[str, Samples] = {}
        self.secondary_xy = np.empty((0, 2))
        layer = self.settings.samples.secondary_layer
        fields = self.settings.samples.secondary_fields
        if not (layer or fields):
            return
        name = "INPUT" if layer is None else layer.name
        # This refuses a number of variables that cokriging cannot take.
        pairs_of(1 + len(fields))
        if len(set(fields)) < len(fields) or (name == "INPUT" and self.field in fields):
            raise InputError(
                tr(
                    "SECONDARY_FIELDS names a field twice, or names FIELD itself. A copy adds "
                    "nothing."
                )
            )
        if layer is None:
            source = sheet.source
            crs = sheet.crs
            columns = [sheet.column(field) for field in fields]
        else:
            source = PointSource(self._run, layer)
            points = source.read(fields, monitor)
            xy, crs = self.beside(source, points)
            columns = [replace(points, xy=xy).column(number) for number in range(len(fields))]
        for field, column in zip(fields, columns):
            self._add_secondary(source.spelled(field), column, crs, name, monitor)

    def _add_secondary(
        self, field: str, points: Points, crs: Crs, name: str, monitor: Monitor
    ) -> None:
        """Check one secondary variable as the primary one is checked, and average its repeats."""
        run = self._run
        settings = self.settings.samples
        try:
            numbers, rows = usable_rows(
                run, settings, "values", points, field, name=name, monitor=monitor
            )
        except InputError as error:
            raise InputError(f"{field}: {error}") from None
        about_field = monitor.about(field)
        rows = without_strays(run, self.settings, points, rows, crs)
        samples, rows = self.located(points.xy, numbers.values, rows, crs, name, about_field)
        check_kinds(
            run, settings.values, samples, points, rows, name=name, rule="mean", monitor=about_field
        )
        period_of_directions(
            run, points, numbers.values, rows, field, can_map=False, monitor=monitor
        )
        screen_rows(
            run,
            settings.values,
            points,
            numbers,
            rows,
            field=field,
            in_depth=self.in_depth,
            monitor=monitor,
        )
        warn_of_outliers(numbers.values[rows], field, False, monitor)
        self.secondary[field] = repeats_of(samples, name, "mean", about_field).merged()
        xy = self.reference.transformed(points.xy[rows], crs, self.crs)
        self.secondary_xy = np.vstack([self.secondary_xy, xy])

    # The parts of a site.

    @property
    def _plan_geometry(self) -> Geometry:
        """Return the geometry of the plane or the globe, with the axes of any detours."""
        geometry = self.reference.space.geometry
        return geometry if self.ground.detours is None else self.ground.detours.added_to(geometry)

    def _block_offsets(self, xy: Array, crs: Crs, centres: Array, offsets: Array) -> Array:
        """Return the `offsets` (q, 2) of the blocks at `xy` in the samples' space: (d, q, n).

        Within one projected CRS all blocks have the same shape, and (d, q, 1) is enough.
        """
        if not (self.reference.geographic or self.reference.differs(crs)):
            return offsets.T[..., None]
        inner = self.reference.points(_points_in_blocks(xy, offsets), crs)
        return (inner.reshape(len(offsets), *centres.shape) - centres).transpose(2, 0, 1)

    def _covariates_at(self, xy: Array, crs: Crs, offsets: Array | None) -> tuple[Array, Array]:
        """Return the covariates at each site (p, n), and at the points of its block (p, q, n)."""
        places = xy if offsets is None else _points_in_blocks(xy, offsets)

        def places_in(raster: RasterReader) -> Array:
            return self.reference.transformed(places, crs, self.crs_of(raster.crs, raster.name))

        block_points = 1 if offsets is None else len(offsets)
        return self.covariates.read(places_in, self._in_plan(places, crs), block_points)

    def _in_plan(self, xy: Array, crs: Crs) -> Array:
        """Return the places `xy` (n, 2) of `crs` in the plan of the samples' space."""
        return self.reference.space.geometry.plan_of(self.reference.points(xy, crs))


def _points_in_blocks(centres: Array, offsets: Array) -> Array:
    """Return the points (q * n, 2) of all blocks: the first offset of each, then the second."""
    return (offsets[:, None] + centres).reshape(-1, 2)


def kind_of(sheet: Sheet, field: str) -> str:
    """Guess the variable of a `field`: indicators for numbers, and categories for labels."""
    return "indicators" if holds_numbers(sheet.column(field).cells[0]) else "categories"


def survey_of_either_kind(
    run: Run,
    settings: SurveySettings,
    variable: str | None,
    monitor: Monitor,
    takes_directions: bool = False,
) -> Survey:
    """Read the samples. Without a `variable`, numbers are indicators and labels categories."""
    sheet = Sheet(run, settings, monitor.part(0, 0.8))
    kind = variable or kind_of(sheet, settings.samples.field)
    survey = Survey(
        run, settings, kind, monitor.part(0.8, 1), sheet, takes_directions=takes_directions
    )
    if variable is None and survey.period is None:
        survey.tell_of_codes(monitor)
    return survey
