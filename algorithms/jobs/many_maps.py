"""The course of a run that makes many maps from one sheet."""

from __future__ import annotations

import shutil
import tempfile
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

import numpy as np

from ...core import InputError, Monitor, limits
from ...core.arrays import Array
from ...core.messages import figure, listing, tr
from ...core.models.composition import PartOfWhole
from ...core.models.fitted import FittedNumbers
from ...core.reading.labels import safe_names
from ...core.reading.missing import is_missing
from ...core.reading.others import role_of
from ...core.reports import atlas, palettes
from ...core.reports.page import END, Page
from ...core.reports.picture import Thumbnail
from ...core.solver.outcome import Outcome
from ...core.validation.crossvalidation import validate
from ...core.validation.neighbours import MOST_SITES
from ...core.validation.outcome import Validation
from ...core.validation.schemes import Split
from ..framework.run import Run
from ..sites.output_grid import OutputGrid
from ..sources.placement import without_strays
from ..sources.points import PointSource
from ..sources.sheet import Sheet
from ..sources.survey import Survey
from ..sources.wholes import find_wholes
from ..styling.maps import Raster
from ..styling.presenting import load_on_completion
from ..writers.destinations import Destinations
from ..writers.layers import Column, Rows, write_layer
from ..writers.rasters import RasterFile
from .fitting import Fitter
from .map_job import write_grid

_MOST_LOADED = 100


@dataclass(frozen=True)
class _Made:
    """A map that waits for the scale of its field. Meanwhile the values of its `picture` lie in a file."""

    files: list[RasterFile]
    sheet: atlas.MapPage | None
    picture: Thumbnail
    warnings: list[str]


@dataclass(frozen=True)
class _Fit:
    survey: Survey
    fitted: FittedNumbers
    warnings: list[str]


class ManyMaps:
    def __init__(self, run: Run, destinations: Destinations) -> None:
        self._run, self._destinations = run, destinations
        self._variable = run.choice("METHOD", ("values", "indicators"))
        self._fields = list(dict.fromkeys(run.fields("FIELD_NAMES") or run.fields("FIELDS")))
        if not self._fields or "OUTPUT" not in destinations:
            raise InputError(tr("Choose the fields to map in FIELDS, and give OUTPUT."))
        source = PointSource(run, "INPUT")
        # The name of one field may hold a semicolon.
        by = list(
            dict.fromkeys(
                [run.text("GROUP_BY")] if run.text("GROUP_BY") in filter(None, source.names) else run.fields("GROUP_BY")
            )
        )
        self._unknown = {field: problem for field in self._fields if (problem := source.lacks(field))}
        known = [field for field in self._fields if field not in self._unknown]
        self._sheet = Sheet(run, run.monitor.part(0, 0.03), [*known, *by], source)
        groups = self._sheet.groups(by, run.monitor) if by and len(self._sheet.points.xy) else {(): None}
        self._groups: list[Array | None] = list(groups.values())
        # Maps of different analytes have nothing in common, and so no common scale.
        self._quantities = [
            tuple(label for name, label in zip(by, labels) if role_of(name) in ("quantity", "unit"))
            for labels in groups
        ]
        if not 0 < len(self._fields) * len(self._groups) <= limits.MAPS:
            raise InputError(
                tr(
                    "That makes {count} maps, and a run takes from 1 to {limit}. Check that GROUP_BY holds a date or "
                    "a label.",
                    count=len(self._fields) * len(self._groups),
                    limit=limits.MAPS,
                )
            )
        self._around, self._units = self._places(known), ""
        self._grid: OutputGrid | None = None
        self._rows: list[atlas.Row] = [
            {"field": field, "group": " · ".join(labels) or None} for field in self._fields for labels in groups
        ]
        self._estimates: list[str] = []
        self._wholes = find_wholes(run, self._sheet, known)
        self._parts: dict[int, _Fit | InputError] = {}
        self._stems = _file_stems(source, self._fields, [" ".join(labels) for labels in groups])
        destinations.presentation.subject = listing(self._fields, 3)

    def write(self) -> list[str]:
        """Every output. Gives the paths of the estimates that were made."""
        run, destinations, stems = self._run, self._destinations, self._stems
        for number, stem in enumerate(stems):
            for raster in self._rasters(number):
                destinations.add_raster(
                    raster.name, Path(destinations.result("OUTPUT")) / f"{stem}_{raster.result}.tif"
                )
        page = Page(
            tr("Maps of {names}", names=destinations.presentation.subject),
            tr("IndiKrig · {count} [map|maps]", count=len(stems)),
        )
        for number, row in enumerate(self._rows):
            if row["field"] in self._wholes:
                self._parts[number] = self._fit(number, 0.03, 0.03)
        with ExitStack() as stack:
            sheets, pictures = (stack.enter_context(tempfile.TemporaryFile()) for _ in range(2))
            for first in range(0, len(stems), len(self._groups)):
                pictures.seek(0)
                made = [self._try(number, pictures) for number in range(first, first + len(self._groups))]
                self._finish_field(made, page, sheets, pictures)
            if not self._estimates:
                raise InputError(
                    tr("No field could be mapped.") + f" {atlas.map_name(self._rows[0])}: {self._rows[0]['problem']}"
                )
            if "OUTPUT_REPORT" in destinations:
                atlas.overview(page, self._rows, self._units)
                with destinations.staged("OUTPUT_REPORT").open("wb") as report:
                    report.write((page.start() + page.taken()).encode())
                    sheets.seek(0)
                    shutil.copyfileobj(sheets, report)
                    report.write(END.encode())
        if "OUTPUT_TABLE" in destinations:
            columns = [
                Column(name, [row.get(name) for row in self._rows], kind) for name, kind in atlas.COLUMNS.items()
            ]
            write_layer(run, destinations, "OUTPUT_TABLE", tr("Table of the maps"), Rows.plain(), columns)
        run.monitor.summary(
            tr("{made} of {asked} [map was|maps were] made.", made=len(self._estimates), asked=len(stems))
        )
        return self._estimates

    def _places(self, fields: list[str]) -> Array | None:
        """Of the rows that any map will use, for the grid that they share."""
        points, filled = self._sheet.points, np.zeros(len(self._sheet.points.xy), bool)
        for field in fields:
            filled |= np.array(
                [cell is not None and not is_missing(str(cell).strip()) for cell in self._sheet.column(field).cells[0]],
                bool,
            )
        rows = np.flatnonzero(filled & (np.abs(points.xy) < 1e15).all(axis=1))
        return points.xy[without_strays(self._run, points, rows, self._sheet.crs)] if len(rows) else None

    def _rasters(self, number: int) -> list[Raster]:
        result, title = (
            ("variance", tr("variance")) if self._variable == "values" else ("iqr", tr("interquartile range"))
        )
        return [
            Raster(f"OUTPUT {number + 1}", "estimate", tr("estimate")),
            Raster(f"OUTPUT {number + 1}b", result, title, palettes.UNCERTAINTY),
        ]

    def _fit(self, number: int, start: float, end: float) -> _Fit | InputError:
        """Between those shares of the progress."""
        run, row, among = self._run, self._rows[number], self._groups[number % len(self._groups)]
        field = str(row["field"])
        if field in self._unknown:
            return self._unknown[field]
        with run.about(atlas.map_name(row)) as warnings:
            monitor = run.monitor.part(start, end)
            try:
                sheet = self._sheet if among is None else self._sheet.among(among)
                survey = Survey(run, self._variable, monitor.part(0, 0.1), sheet, field)
                survey.subject, self._units = replace(survey.subject, field=atlas.map_name(row)), survey.subject.units
                row.update(atlas.sample_row(survey.samples.numbers))
                fitter, fitting = Fitter(run, survey), monitor.part(0.1, 1)
                fitted = fitter.values(fitting) if self._variable == "values" else fitter.indicators(fitting)
            except InputError as error:
                return error
        return _Fit(survey, fitted, warnings)

    def _part_of_whole(self, number: int, fitted: FittedNumbers) -> PartOfWhole | None:
        field, groups = str(self._rows[number]["field"]), len(self._groups)
        parts, total = self._wholes.get(field, ([], 0.0))
        fits = [self._parts[self._fields.index(part) * groups + number % groups] for part in parts if part != field]
        others = [fit.fitted for fit in fits if isinstance(fit, _Fit)]
        if not fits or len(others) < len(fits):
            return None
        self._run.monitor.summary(
            tr(
                "{names} are parts that sum to {total}, so their maps are made to add up too.",
                names=listing(parts),
                total=figure(total),
            )
        )
        return PartOfWhole(
            fitted, others, total, (self._run.number("MIN_VALUE") or 0.0, self._run.number("MAX_VALUE") or total)
        )

    def _try(self, number: int, pictures: IO[bytes]) -> _Made | None:
        row, share = self._rows[number], 0.95 / len(self._rows)
        start = 0.03 + number * share
        fit = self._parts.get(number) or self._fit(number, start, start + 0.3 * share)
        with self._run.about(atlas.map_name(row)) as warnings:
            try:
                if isinstance(fit, InputError):
                    raise fit
                made = self._make(number, fit, pictures, self._run.monitor.part(start, start + share))
            except InputError as error:
                row["problem"] = str(error)
                self._run.monitor.warn(tr("Not mapped. {problem}", problem=error))
                for raster in self._rasters(number):
                    self._destinations.drop(raster.name)
                return None
        return replace(made, warnings=fit.warnings + warnings)

    def _make(self, number: int, fit: _Fit, pictures: IO[bytes], monitor: Monitor) -> _Made:
        run, destinations, row, rasters = self._run, self._destinations, self._rows[number], self._rasters(number)
        survey, fitted = fit.survey, fit.fitted
        self._grid = grid = (
            self._grid.serving(survey) if self._grid else OutputGrid(run, survey, None, around=self._around)
        )
        path, outcome = destinations.result(rasters[0].name), Outcome(fitted)
        if run.flag("LOAD_MAPS") and len(self._estimates) < _MOST_LOADED:
            load_on_completion(run, rasters[0].name, Path(path))
        picture = Thumbnail.of(grid.grid.rows, grid.grid.columns, grid.cell_sides())
        files = write_grid(
            run,
            destinations,
            survey,
            fitted,
            grid,
            rasters,
            outcome,
            monitor.part(0.3, 0.9),
            picture,
            self._part_of_whole(number, fitted),
        )
        outcome.report(monitor)
        sheet = self._described(survey, fitted, monitor.part(0.9, 1))
        row.update(sheet.row if sheet else {}, file=Path(path).name)
        self._estimates.append(path)
        np.save(pictures, picture.values)
        return _Made(files, sheet, replace(picture, values=np.empty(0)), [])

    def _described(self, survey: Survey, fitted: FittedNumbers, monitor: Monitor) -> atlas.MapPage | None:
        run = self._run
        if "OUTPUT_TABLE" not in self._destinations and "OUTPUT_REPORT" not in self._destinations:
            return None
        validation: Validation | None
        try:
            split = Split.of(survey.samples, "leave-one-out", 0, None, most=MOST_SITES, monitor=monitor)
            validation = validate(fitted, split, run.pool, monitor.quiet())
        except InputError as error:
            monitor.warn(tr("Not validated. {problem}", problem=error))
            validation = None
        return atlas.MapPage.of(survey.subject, fitted, validation, monitor)

    def _finish_field(self, tried: list[_Made | None], page: Page, sheets: IO[bytes], pictures: IO[bytes]) -> None:
        made = [one for one in tried if one]
        for quantity in set(self._quantities):
            for files in zip(*(one.files for one, own in zip(tried, self._quantities) if one and own == quantity)):
                scale = min(file.scale[0] for file in files), max(file.scale[1] for file in files)
                for file in files:
                    file.style(self._run, scale)
        pictures.seek(0)
        for one in made if "OUTPUT_REPORT" in self._destinations else ():
            picture = replace(one.picture, values=np.load(pictures))
            if one.sheet is not None:
                one.sheet.draw(page, picture, one.files[0].scale, one.warnings)
                sheets.write(page.taken().encode())


def _file_stems(source: PointSource, fields: list[str], groups: list[str]) -> list[str]:
    """A field has the same name whichever others are chosen, so that a later run does not replace another's map."""
    stems = safe_names(source.names, 40)
    own = [field if source.lacks(field) else stems[source.index_of(field)] for field in fields]
    return safe_names(f"{stem} {group}" for stem in own for group in groups)
