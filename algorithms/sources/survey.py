"""The samples of a run, read and checked in one way for every algorithm."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import InputError, Monitor, Samples
from ...core.arrays import Array
from ...core.data.repeats import Rule
from ...core.data.sites import Sites
from ...core.geometry.lines import line_of_each
from ...core.messages import first_named, named, tr
from ...core.reading.columns import holds_numbers, read_measurements
from ...core.reading.screening import warn_of_outliers
from ...core.reports.page import Subject
from ...core.variogram.coregionalisation import pairs_of
from ..framework.run import Run
from ..parameters.stages import SurveySettings
from ..spatial.georeference import Crs, Georeference
from .covariates import Covariates
from .ground import Ground
from .placement import beside_samples, without_strays
from .points import Points, PointSource
from .shared_places import check_kinds, refuse_several_analytes, repeats_of, rows_of_whole_records
from .sheet import Sheet
from .values import period_of_directions, reading_of, screen_rows, usable

VARIABLES = ("values", "indicators", "categories")
_MOST_CODES = 12


class Survey:
    """The `samples` of INPUT and FIELD, with the `space` that they lie in and their `xy` as the layer has them.

    It may be another `field` of a `sheet` that has been read, which may hold only some rows. `errors` are those of
    ERROR_FIELD. `secondary` holds the samples of SECONDARY_FIELDS, and `secondary_xy` where they all lie.
    The `variable` "places" has no values. Any edge of its `ground` adds rows that are of no feature.
    `quantity` holds the words that say what the values are. Directions have the `period` at which they start again,
    and are refused unless the run `takes_directions`.
    """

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
        self.field = "" if variable == "places" else field or settings.samples.required_field()
        if variable != "values":
            _refuse_what_needs_values(settings)
        value_settings = settings.samples.values
        self.rule: Rule = "mean" if variable == "places" else value_settings.rule
        if variable == "categories" and self.rule != "mean":
            raise InputError(
                tr("Classes have no sum, highest or lowest. Set REPEATS to their average.")
            )
        self.covariates = Covariates(run, settings.covariates)
        sheet = sheet or Sheet(run, settings, monitor)
        points, crs, self.field = (
            sheet.column(self.field),
            sheet.crs,
            sheet.source.spelled(self.field),
        )
        self.on_lines = sheet.source.has_lines
        has_kinds = variable != "places" and not self.on_lines
        if has_kinds:
            refuse_several_analytes(run, value_settings, points, self.in_depth, monitor)
        numbers, rows = usable(
            run, settings.samples, variable, points, "INPUT", self.field, monitor
        )
        if variable == "values" and np.isfinite(numbers.limits[rows]).any():
            self._turn_to_indicators(monitor)
        self.unit_of_values = numbers.conversion.unit
        self.quantity = points.others.among(rows).quantity_of(self.field, self.unit_of_values)
        rows = without_strays(run, self.settings, points, rows, crs)
        self.reference = Georeference(
            crs, points.xy[rows], run.context.transformContext(), run.doubts(monitor)
        )
        samples, rows = self.located(points.xy, numbers.values, rows, crs, "INPUT", monitor)
        if has_kinds:
            check_kinds(run, value_settings, samples, points, rows, "INPUT", self.rule, monitor)
        if has_kinds and variable != "categories":
            averaged = takes_directions and self.rule == "mean"
            self.period = period_of_directions(
                run, points, numbers.values, rows, self.field, averaged, monitor
            )
            if self.period is None:
                screen_rows(
                    run, value_settings, points, numbers, rows, self.field, self.in_depth, monitor
                )
                measured = numbers.values[rows[~numbers.settled[rows]]]
                warn_of_outliers(measured, self.field, self.variable == "values", monitor)
        if has_kinds and self.rule == "sum":
            whole = rows_of_whole_records(run, samples, points, rows, monitor)
            if len(whole) < len(rows):
                samples, rows = self.located(
                    points.xy, numbers.values, whole, crs, "INPUT", monitor.quiet()
                )
        # Lines that cross with one value are no duplicates to speak of.
        agreed = (
            self.on_lines
            and (samples.values[samples.first_rows][samples.place_of_row] == samples.values).all()
        )
        rule = "mean" if self.on_lines else self.rule
        repeats = repeats_of(samples, "INPUT", rule, monitor.quiet() if agreed else monitor)
        self.samples, limits = repeats.merged(), repeats.combined(numbers.limits[rows])
        self.rows = rows[repeats.rows]
        self.xy, self.features = points.xy[self.rows], points.feature[self.rows]
        self.subject = Subject(self.field, self.reference.units, self.reference.ground_per_area)
        self.covariates.learn(self.samples)
        self.errors = None
        if settings.samples.error_field:
            self.errors = repeats.errors(
                self._errors(sheet, rows, monitor) * numbers.conversion.factors[rows]
            )
        self.ground = Ground.read(
            run,
            settings,
            self,
            self.reference,
            self.xy,
            variable != "categories",
            monitor.part(1, 1),
        )
        if self.ground.detours or self.ground.edge is not None or self.on_lines:
            self._lay_on_the_ground(sheet.source.step, monitor)
        self.detection_limits = (
            self._for_all_rows(limits, np.nan) if np.isfinite(limits).any() else None
        )
        self.secondary: dict[str, Samples] = {}
        self.secondary_xy = np.empty((0, 2))
        if settings.samples.secondary_layer or settings.samples.secondary_fields:
            self._read_secondary(sheet, monitor)

    def _turn_to_indicators(self, monitor: Monitor) -> None:
        """Only distributions can treat non-detects as intervals. Of many maps, those that have any become such."""
        if not self.settings.may_turn_to_indicators:
            raise InputError(
                tr(
                    "Only indicators can treat values below a detection limit as intervals. Choose them in {name}, or "
                    "change CENSORED.",
                    name=first_named("METHOD", "VARIABLE"),
                )
            )
        monitor.info(
            tr("It has values below a detection limit, and so is mapped by indicator kriging.")
        )
        self.variable = "indicators"

    def _lay_on_the_ground(self, step: float, monitor: Monitor) -> None:
        """Gives the samples their detours, their lines, and the rows of the edge."""
        crs, values, edge = self.reference.crs, self.samples.values, self.ground.edge
        line = line_of_each(self.xy, self.features, step)
        if edge is not None:
            edge, value = edge[self.sites(edge, crs)[1]], self.ground.edge_value
            monitor.info(
                tr(
                    "{count} points along the edge have the value {value:g}.",
                    count=len(edge),
                    value=value,
                )
            )
            self.xy = np.vstack([self.xy, edge])
            self.features, line = (
                self._for_all_rows(self.features, -1),
                self._for_all_rows(line, -1),
            )
            self.errors = None if self.errors is None else self._for_all_rows(self.errors, 0.0)
            values = self._for_all_rows(values, value)
        sites = self.sites(self.xy, crs)[0]
        self.samples = self.covariates.samples(sites.points, values, sites.covariates)
        if self.on_lines or edge is not None:
            self.samples = self.samples.on_lines(line)

    def _for_all_rows(self, measured: Array, at_the_edge: float) -> Array:
        return np.r_[measured, np.full(len(self.xy) - len(measured), at_the_edge)]

    def _errors(self, sheet: Sheet, rows: Array, monitor: Monitor) -> Array:
        field = self.settings.samples.error_field
        if field == self.field:
            raise InputError(
                tr(
                    "ERROR_FIELD is the field to map itself. Choose the field that holds its errors."
                )
            )
        points = sheet.column(field)
        errors = read_measurements(
            points.cells[0], field, reading_of(self.settings.samples.values, points), monitor
        ).values[rows]
        if np.isnan(errors).any():
            monitor.warn(
                tr(
                    "{count} [sample has|samples have] no error in {field}, and [is|are] taken as exact.",
                    count=int(np.isnan(errors).sum()),
                    field=field,
                )
            )
        return np.nan_to_num(errors)

    def _read_secondary(self, sheet: Sheet, monitor: Monitor) -> None:
        run = self._run
        layer = self.settings.samples.secondary_layer
        fields = self.settings.samples.secondary_fields
        value_settings = self.settings.samples.values
        name = "INPUT" if layer is None else layer.name
        pairs_of(1 + len(fields))
        if len(set(fields)) < len(fields) or (name == "INPUT" and self.field in fields):
            raise InputError(
                tr(
                    "SECONDARY_FIELDS names a field twice, or names FIELD itself. A copy adds nothing."
                )
            )
        if layer is None:
            source, columns, crs = sheet.source, list(map(sheet.column, fields)), sheet.crs
        else:
            source = PointSource(run, layer)
            read = source.read(fields, monitor)
            xy, crs = self.beside(source, read)
            columns = [replace(read, xy=xy).column(number) for number in range(len(fields))]
        for field, points in zip(map(source.spelled, fields), columns):
            try:
                numbers, rows = usable(
                    run, self.settings.samples, "values", points, name, field, monitor
                )
            except InputError as error:
                raise InputError(f"{field}: {error}") from None
            about = monitor.about(field)
            samples, rows = self.located(
                points.xy,
                numbers.values,
                without_strays(run, self.settings, points, rows, crs),
                crs,
                name,
                about,
            )
            check_kinds(run, value_settings, samples, points, rows, name, "mean", about)
            period_of_directions(run, points, numbers.values, rows, field, False, monitor)
            screen_rows(run, value_settings, points, numbers, rows, field, self.in_depth, monitor)
            warn_of_outliers(numbers.values[rows], field, False, monitor)
            self.secondary[field] = repeats_of(samples, name, "mean", about).merged()
            self.secondary_xy = np.vstack(
                [
                    self.secondary_xy,
                    self.reference.transformed(points.xy[rows], crs, self.reference.crs),
                ]
            )

    def targets(
        self, source: PointSource, monitor: Monitor
    ) -> tuple[Array, Crs, Array, Sites, Array]:
        """The points of `source`: their `xy`, its CRS and their features; and then as `sites` gives them."""
        points = source.read([], monitor)
        xy, crs = self.beside(source, points)
        return (xy, crs, points.feature, *self.sites(xy, crs))

    def tell_of_codes(self, monitor: Monitor) -> None:
        """For a field that was only guessed to hold amounts."""
        levels = (
            np.unique(self.samples.values)
            if self.variable == "indicators" and not self.on_lines
            else np.empty(0)
        )
        if 1 < len(levels) <= min(_MOST_CODES, len(self.samples) / 5) and not np.any(
            np.mod(levels, 1)
        ):
            monitor.summary(
                tr(
                    "{field} holds only {count} whole numbers, and is mapped as an amount. If they are codes of "
                    "classes, set VARIABLE to Categories.",
                    field=self.field,
                    count=len(levels),
                )
            )

    @property
    def crs(self) -> Crs:
        return self.reference.crs

    def beside(self, source: PointSource, points: Points) -> tuple[Array, Crs]:
        """The `xy` of another input, and the CRS to take them in."""
        xy, crs = beside_samples(
            self._run,
            source,
            points,
            self.reference,
            self.samples.locations,
            self.settings.area.crs,
        )
        return xy, self.crs_of(crs, source.name)

    def crs_of(self, crs: Crs, name: str) -> Crs:
        """The CRS in which to take another layer of the run."""
        if crs.isValid() != self.reference.crs.isValid() and self.settings.samples.given:
            self._run.monitor.warn(
                tr(
                    "Only one of the samples and {name} has a CRS. Their coordinates are taken to be alike.",
                    name=named(name),
                )
            )
        return crs if crs.isValid() else self.reference.crs

    def sites(self, xy: Array, crs: Crs, offsets: Array | None = None) -> tuple[Sites, Array]:
        """The sites at those of `xy` that can be predicted, and which those are. `offsets` (q, 2) make each a block."""
        points = self.reference.points(xy, crs)
        known, block, covered = np.isfinite(points[:, 0] + points[:, 1]), None, xy
        curved = self.reference.geographic or self.reference.differs(crs)
        if offsets is not None:
            covered = (offsets[:, None] + xy).reshape(-1, 2) if curved or self.covariates else xy
            block = (
                (
                    self.reference.points(covered, crs).reshape(len(offsets), *points.shape)
                    - points
                ).transpose(2, 0, 1)
                if curved
                else offsets.T[..., None]
            )
            known &= np.isfinite(block).all(axis=(0, 1))
        covariates = within = None
        if self.covariates:
            covariates, within = self.covariates.read(
                lambda reader: self.reference.transformed(
                    covered, crs, self.crs_of(reader.crs, reader.name)
                ),
                1 if offsets is None else len(offsets),
            )
            known &= np.isfinite(covariates).all(axis=0)
        if self.ground.detours is not None:
            points, block = self.ground.detours.with_blocks(points, block)
            known &= np.isfinite(points[:, 0])
        sites = Sites(points, covariates, block, block_covariates=None if block is None else within)
        return (sites if known.all() else sites[known]), known

    def located(
        self, xy: Array, values: Array, rows: Array, crs: Crs, name: str, monitor: Monitor
    ) -> tuple[Samples, Array]:
        sites, known = self.sites(xy[rows], crs)
        if not known.any():
            raise InputError(
                tr(
                    "No point of {name} lies where the covariates have values and the CRS is defined. Check their "
                    "extents and their CRS.",
                    name=named(name),
                )
            )
        if not known.all():
            monitor.warn(
                tr(
                    "{count} [point|points] of {name} [was|were] skipped, because a covariate is missing there, the "
                    "CRS is not defined, or barriers cut the place off.",
                    count=int((~known).sum()),
                    name=named(name),
                )
            )
        monitor.check()
        samples = self._run.waiting_for(
            self.covariates.samples, sites.points, values[rows[known]], sites.covariates
        )
        monitor.check()
        return samples, rows[known]


def kind_of(sheet: Sheet, field: str) -> str:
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


def _refuse_what_needs_values(settings: SurveySettings) -> None:
    """Refuse the settings that mean nothing for indicators or categories."""
    is_set = {
        "SECONDARY_FIELDS": bool(settings.samples.secondary_fields),
        "ERROR_FIELD": bool(settings.samples.error_field),
        "TRANSFORM": settings.scale.logarithm,
    }
    for name in filter(is_set.get, is_set):
        raise InputError(
            tr(
                "{name} applies to values only, and not to indicators or categories. Clear it.",
                name=named(name),
            )
        )
