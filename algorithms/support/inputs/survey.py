"""The samples of a run, read and checked in one way for every algorithm."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....core import InputError, Monitor, Samples
from ....core.arrays import Array
from ....core.messages import named, tr
from ....core.reading.columns import read_labels, read_numbers
from ....core.reading.screening import screen
from ....core.reports.page import Subject
from ....core.survey.sites import Sites
from ....core.variogram.coregionalisation import pairs_of
from ..run import Run
from .covariates import Covariates
from .placement import beside_samples, without_strays
from .points import Points, PointSource
from .sheet import CENSORED, Sheet, field_name, reading_of
from .space import Crs, Space

VARIABLES = ("values", "indicators", "categories")


class Survey:
    """The `samples` of INPUT and FIELD, with the `space` that they lie in and their `xy` as the layer has them.

    It may be another `field` of a `sheet` that has been read, which may hold only some rows. `errors` are those of
    ERROR_FIELD. `secondary` holds the samples of SECONDARY_FIELDS, and `secondary_xy` where they all lie.
    The `variable` "places" has no values.
    """

    def __init__(
        self,
        run: Run,
        variable: str,
        monitor: Monitor,
        sheet: Sheet | None = None,
        field: str = "",
    ) -> None:
        self._run, self.variable, self.field = run, variable, "" if variable == "places" else field or field_name(run)
        if run.choice("CENSORED", CENSORED) == "interval" and variable != "indicators":
            raise InputError(
                tr(
                    "Only indicators can treat values below a detection limit as intervals. Change CENSORED, or use "
                    "indicators."
                )
            )
        for name in ("SECONDARY_FIELDS", "ERROR_FIELD", "TRANSFORM") if variable != "values" else ():
            if run.given(name) and (name != "TRANSFORM" or run.choice(name, (False, True))):
                raise InputError(
                    tr(
                        "{name} applies to values only, and not to indicators or categories. Clear it.",
                        name=named(name),
                    )
                )
        self.covariates, sheet = Covariates(run), sheet or Sheet(run, monitor)
        points, crs = sheet.column(self.field), sheet.crs
        values, limits, rows = self._usable(points, "INPUT", self.field, monitor)
        rows = without_strays(run, points, rows, crs)
        self.space = Space(crs, points.xy[rows], run.context.transformContext(), monitor)
        self.samples, rows = self._located(points.xy, values, rows, crs, "INPUT", monitor)
        self.xy, self.features = points.xy[rows], points.feature[rows]
        self.detection_limits = limits[rows] if np.isfinite(limits[rows]).any() else None
        self.subject = Subject(self.field, self.space.units)
        if variable != "categories":
            screen(self.samples.numbers, self.field, variable == "values", monitor)
        self.covariates.learn(self.samples)
        self.errors = self._errors(sheet, rows, monitor) if run.given("ERROR_FIELD") else None
        self.secondary: dict[str, Samples] = {}
        self.secondary_xy = np.empty((0, 2))
        if run.given("SECONDARY") or run.given("SECONDARY_FIELDS"):
            self._read_secondary(sheet, monitor)

    def _errors(self, sheet: Sheet, rows: Array, monitor: Monitor) -> Array:
        field = self._run.text("ERROR_FIELD")
        if field == self.field:
            raise InputError(tr("ERROR_FIELD is the field to map itself. Choose the field that holds its errors."))
        points = sheet.column(field)
        errors = read_numbers(points.cells[0], field, reading_of(self._run, points), monitor)[0][rows]
        if np.isnan(errors).any():
            monitor.warn(
                tr(
                    "{count} samples have no error in {field}, and are taken as exact.",
                    count=int(np.isnan(errors).sum()),
                    field=field,
                )
            )
        return np.nan_to_num(errors)

    def _read_secondary(self, sheet: Sheet, monitor: Monitor) -> None:
        run, fields = self._run, self._run.fields("SECONDARY_FIELDS")
        name = "SECONDARY" if run.given("SECONDARY") else "INPUT"
        pairs_of(1 + len(fields))
        if len(set(fields)) < len(fields) or (name == "INPUT" and self.field in fields):
            raise InputError(tr("SECONDARY_FIELDS names a field twice, or names FIELD itself. A copy adds nothing."))
        if name == "INPUT":
            columns, crs = list(map(sheet.column, fields)), sheet.crs
        else:
            source = PointSource(run, name)
            read = source.read(fields, monitor)
            xy, crs = self.beside(source, read.xy, name)
            columns = [replace(read, xy=xy, cells=[cells]) for cells in read.cells]
        for field, points in zip(fields, columns):
            try:
                values, _, rows = self._usable(points, name, field, monitor)
            except InputError as error:
                raise InputError(f"{field}: {error}") from None
            self.secondary[field], rows = self._located(
                points.xy, values, without_strays(run, points, rows, crs), crs, name, monitor.about(field)
            )
            screen(values[rows], field, False, monitor)
            self.secondary_xy = np.vstack(
                [self.secondary_xy, self.space.transformed(points.xy[rows], crs, self.space.crs)]
            )

    def holdout(self, monitor: Monitor) -> tuple[Samples, Array, Array, Crs]:
        """The samples of VALIDATION, with their `xy`, their features and their CRS."""
        source, field = PointSource(self._run, "VALIDATION"), self._run.text("VALIDATION_FIELD") or self.field
        points = source.read([field], monitor)
        if set(self.secondary) & set(source.names):
            monitor.warn(
                tr(
                    "The secondary values in VALIDATION are not used. To use them, add its rows to the secondary "
                    "samples."
                )
            )
        xy, crs = self.beside(source, points.xy, "VALIDATION")
        points = replace(points, xy=xy)
        values, limits, rows = self._usable(points, "VALIDATION", field, monitor)
        if np.isfinite(limits[rows]).any():
            monitor.warn(tr("Hold-out non-detects are scored as half their limit, which can distort the scores."))
        rows = without_strays(self._run, points, rows, crs)
        samples, rows = self._located(points.xy, values, rows, crs, "VALIDATION", monitor)
        return samples, points.xy[rows], points.feature[rows], crs

    def beside(self, source: PointSource, xy: Array, name: str) -> tuple[Array, Crs]:
        """The `xy` of another input, and the CRS to take them in."""
        xy, crs = beside_samples(self._run, source, xy, name, self.space, self.samples.locations)
        return xy, self.crs_of(crs, name)

    def crs_of(self, crs: Crs, name: str) -> Crs:
        """The CRS in which to take another layer of the run."""
        if crs.isValid() != self.space.crs.isValid() and self._run.given("INPUT"):
            self._run.monitor.warn(
                tr(
                    "Only one of the samples and {name} has a CRS. Their coordinates are taken to be alike.",
                    name=named(name),
                )
            )
        return crs if crs.isValid() else self.space.crs

    def sites(self, xy: Array, crs: Crs, offsets: Array | None = None) -> tuple[Sites, Array]:
        """The sites at those of `xy` that can be predicted, and which those are. `offsets` (q, 2) make each a block."""
        points = self.space.points(xy, crs)
        usable, block, covered = np.isfinite(points[:, 0] + points[:, 1]), None, xy
        curved = self.space.geographic or self.space.differs(crs)
        if offsets is not None:
            covered = (offsets[:, None] + xy).reshape(-1, 2) if curved or self.covariates else xy
            block = (
                (self.space.points(covered, crs).reshape(len(offsets), *points.shape) - points).transpose(2, 0, 1)
                if curved
                else offsets.T[..., None]
            )
            usable &= np.isfinite(block).all(axis=(0, 1))
        covariates = within = None
        if self.covariates:
            covariates, within = self.covariates.read(
                lambda reader: self.space.transformed(covered, crs, self.crs_of(reader.crs, reader.name)),
                1 if offsets is None else len(offsets),
            )
            usable &= np.isfinite(covariates).all(axis=0)
        sites = Sites(points, covariates, block, block_covariates=None if block is None else within)
        return (sites if usable.all() else sites[usable]), usable

    def _usable(self, points: Points, name: str, field: str, monitor: Monitor) -> tuple[Array, Array, Array]:
        """The values and detection limits of all rows, and the rows that have both a place and a value."""
        reading = reading_of(self._run, points)
        if self.variable == "places":
            values, present, limits = (
                np.zeros(len(points.xy)),
                np.ones(len(points.xy), bool),
                np.full(len(points.xy), np.nan),
            )
        elif self.variable == "categories":
            values, present = read_labels(points.cells[0], field, reading, monitor)
            limits = np.full(len(values), np.nan)
        else:
            values, limits = read_numbers(points.cells[0], field, reading, monitor)
            present = np.isfinite(values)
        placed = (np.abs(points.xy) < 1e15).all(axis=1)
        if not placed.all():
            monitor.warn(
                tr(
                    "{count} rows of {name} have no place (an empty geometry or coordinate), and were skipped.",
                    count=int((~placed).sum()),
                    name=named(name),
                )
            )
        if (placed & ~present).any():
            # In cokriging most rows are meant to lack the field.
            (monitor.info if name == "INPUT" and self._run.given("SECONDARY_FIELDS") else monitor.warn)(
                tr(
                    "{count} rows have no value in {field} (NULL, empty, missing or infinite), and were skipped.",
                    count=int((placed & ~present).sum()),
                    field=field,
                )
            )
        if not (placed & present).any():
            raise InputError(
                tr(
                    "{name} has no points with a value in {field}. Check the field, the selection and "
                    "any filter on the layer.",
                    name=named(name),
                    field=field,
                )
            )
        return values, limits, np.flatnonzero(placed & present)

    def _located(
        self, xy: Array, values: Array, rows: Array, crs: Crs, name: str, monitor: Monitor
    ) -> tuple[Samples, Array]:
        sites, usable = self.sites(xy[rows], crs)
        if not usable.any():
            raise InputError(
                tr(
                    "No point of {name} lies where the covariates have values and the CRS is defined. Check their "
                    "extents and their CRS.",
                    name=named(name),
                )
            )
        if not usable.all():
            monitor.warn(
                tr(
                    "{count} points of {name} were skipped, because a covariate is missing there "
                    "or the CRS is not defined.",
                    count=int((~usable).sum()),
                    name=named(name),
                )
            )
        monitor.check()
        samples = self._run.waiting_for(self.covariates.samples, sites.points, values[rows[usable]], sites.covariates)
        monitor.check()
        shared = samples.rows_per_place[samples.rows_per_place > 1]
        if len(shared):
            monitor.warn(
                tr(
                    "{rows} rows of {name} are duplicates: they share {places} places, and were averaged at each.",
                    rows=int(shared.sum()),
                    name=named(name),
                    places=len(shared),
                )
            )
        monitor.info(tr("{name}: {count} sample places are used.", name=named(name), count=len(samples)))
        return samples, rows[usable]
