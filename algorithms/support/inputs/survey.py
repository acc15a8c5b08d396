"""The samples of a run, read and checked in one way for every algorithm."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....core import InputError, Monitor, Samples
from ....core.arrays import Array, seeded_subset
from ....core.messages import tr
from ....core.reading.columns import Censored, read_labels, read_numbers
from ....core.reading.screening import screen, screen_covariate
from ....core.reports.page import Subject
from ....core.survey.sites import Sites
from ..run import Run
from .placement import beside_samples, placed, without_strays
from .points import Points, PointSource
from .rasters import RasterReader
from .space import Crs, Space

VARIABLES = ("values", "indicators", "categories")
_CENSORED: tuple[Censored, ...] = ("stop", "half", "limit", "skip", "interval")


def field_name(run: Run) -> str:
    name = run.text("FIELD_NAME").strip() or run.text("FIELD")
    if not name:
        raise InputError(tr("Choose the field to map (FIELD), or type its name (FIELD_NAME)."))
    return name


class Survey:
    """The `samples` of INPUT and FIELD, with the `space` that they lie in and their `xy` as the layer has them."""

    def __init__(self, run: Run, variable: str, monitor: Monitor, source: PointSource | None = None) -> None:
        self._run, self.variable, self.field = run, variable, field_name(run)
        self._censored = run.choice("CENSORED", _CENSORED)
        if self._censored == "interval" and variable != "indicators":
            raise InputError(
                tr(
                    "Only indicators can treat values below a detection limit as intervals. "
                    "Change CENSORED or VARIABLE."
                )
            )
        layers = (
            run.algorithm.parameterAsLayerList(run.parameters, "COVARIATES", run.context)
            if run.given("COVARIATES")
            else []
        )
        if run.given("COVARIATES") and len(layers) < (
            len(run.raw("COVARIATES")) if isinstance(run.raw("COVARIATES"), list) else 1
        ):
            layers = [None]
        if variable != "values" and (layers or run.choice("TREND", (0, 1, 2)) or run.choice("TRANSFORM", (0, 1))):
            raise InputError(
                tr("TREND, COVARIATES and TRANSFORM apply to values only. Clear them, or set VARIABLE to values.")
            )
        self._covariates = [RasterReader(layer, "COVARIATES") for layer in layers]

        source = source or PointSource(run, "INPUT")
        points = source.read([self.field], monitor)
        xy, crs = placed(run, source, points.xy)
        points = replace(points, xy=xy)
        values, limits, rows = self._usable(points, "INPUT", self.field, monitor)
        rows = without_strays(run, points, rows, crs)
        self._usual_covariates: Array | None = None
        self.space = Space(crs, points.xy[rows], run.context.transformContext(), monitor)
        self.samples, rows = self._located(points.xy, values, rows, crs, "INPUT", monitor)
        self.xy, self.features = points.xy[rows], points.feature[rows]
        self.detection_limits = limits[rows] if np.isfinite(limits[rows]).any() else None
        self.subject = Subject(self.field, self.space.units)
        if variable != "categories":
            screen(self.samples.numbers, self.field, variable == "values", monitor)
        if self.samples.covariates is not None:
            self._usual_covariates = self.samples.covariates[:, seeded_subset(len(self.samples), 1000)]
            for reader, row in zip(self._covariates, self.samples.covariates):
                if np.ptp(row) == 0:
                    monitor.warn(
                        tr(
                            "The covariate {name} is constant over the samples, so it explains "
                            "nothing and is left out.",
                            name=reader.name,
                        )
                    )

    def holdout(self, monitor: Monitor) -> tuple[Samples, Array, Array, Crs]:
        """The samples of VALIDATION, with their `xy`, their features and their CRS."""
        source, field = PointSource(self._run, "VALIDATION"), self._run.text("VALIDATION_FIELD") or self.field
        points = source.read([field], monitor)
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
        if crs.isValid() != self.space.crs.isValid():
            self._run.monitor.warn(
                tr("Only one of the samples and {name} has a CRS. Their coordinates are taken to be alike.", name=name)
            )
        return crs if crs.isValid() else self.space.crs

    def sites(self, xy: Array, crs: Crs, offsets: Array | None = None) -> tuple[Sites, Array]:
        """The sites at those of `xy` that can be predicted, and which those are. `offsets` (q, 2) make each a block."""
        points = self.space.points(xy, crs)
        usable, block, covered = np.isfinite(points[:, 0] + points[:, 1]), None, xy
        curved = self.space.geographic or self.space.differs(crs)
        if offsets is not None:
            covered = (offsets[:, None] + xy).reshape(-1, 2) if curved or self._covariates else xy
            block = (
                (self.space.points(covered, crs).reshape(len(offsets), *points.shape) - points).transpose(2, 0, 1)
                if curved
                else offsets.T[..., None]
            )
            usable &= np.isfinite(block).all(axis=(0, 1))
        covariates = within = None
        if self._covariates:
            read = np.array([reader.at(self._for_raster(covered, crs, reader)) for reader in self._covariates])
            for number, reader in enumerate(self._covariates):
                usual = None if self._usual_covariates is None else self._usual_covariates[number]
                screen_covariate(read[number], usual, reader.name, self._run.monitor)
            read = read.reshape(len(read), 1 if offsets is None else len(offsets), len(xy))
            known = np.isfinite(read).sum(axis=1)
            covariates = np.nansum(read, axis=1) / np.maximum(known, 1)
            usable &= (known > 0).all(axis=0)
            within = None if offsets is None else np.where(np.isfinite(read), read, covariates[:, None])
        sites = Sites(points, covariates, block, block_covariates=within)
        return (sites if usable.all() else sites[usable]), usable

    def _for_raster(self, xy: Array, crs: Crs, reader: RasterReader) -> Array:
        return self.space.transformed(xy, crs, self.crs_of(reader.crs, reader.name))

    def _usable(self, points: Points, name: str, field: str, monitor: Monitor) -> tuple[Array, Array, Array]:
        """The values and detection limits of all rows, and the rows that have both a place and a value."""
        reading = replace(
            points.reading,
            nodata=self._run.number("NODATA_VALUE"),
            censored=self._censored,
            limit=self._run.number("DETECTION_LIMIT"),
        )
        if self.variable == "categories":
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
                    name=name,
                )
            )
        if (placed & ~present).any():
            monitor.warn(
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
                    name=name,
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
                    name=name,
                )
            )
        if not usable.all():
            monitor.warn(
                tr(
                    "{count} points of {name} were skipped, because a covariate is missing there "
                    "or the CRS is not defined.",
                    count=int((~usable).sum()),
                    name=name,
                )
            )
        monitor.check()
        samples = self._run.waiting_for(Samples, sites.points, values[rows[usable]], sites.covariates)
        monitor.check()
        shared = samples.rows_per_place[samples.rows_per_place > 1]
        if len(shared):
            monitor.warn(
                tr(
                    "{rows} rows of {name} are duplicates: they share {places} places, and were averaged at each.",
                    rows=int(shared.sum()),
                    name=name,
                    places=len(shared),
                )
            )
        monitor.info(tr("{name}: {count} sample places are used.", name=name, count=len(samples)))
        return samples, rows[usable]
