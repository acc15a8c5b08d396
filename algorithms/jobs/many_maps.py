"""The course of a run that makes many maps from one sheet."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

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
from ...core.reports.map_report import MapPage
from ...core.solver.outcome import Outcome
from ...core.validation.of_a_map import smoothing
from ..framework.run import Run
from ..parameters.stages import MapSettings
from ..sites.output_grid import OutputGrid
from ..sources.groups import groups_of
from ..sources.placement import without_strays
from ..sources.points import PointSource
from ..sources.sheet import Sheet
from ..sources.survey import Survey
from ..sources.values import commonest_unit
from ..sources.wholes import find_wholes
from ..styling.maps import Raster
from ..styling.presenting import load_on_completion
from ..writers.destinations import Destinations
from ..writers.map_names import unclaimed_stems
from .atlas import Atlas, Made, owner_of
from .fitting import Fitter
from .handing_on import methods_of, sample_columns, tests_of
from .made_map import MadeMap
from .map_job import write_grid

_MOST_LOADED = 100
_OF_A_QUANTITY = ("quantity", "unit")


@dataclass(frozen=True)
class SeriesSettings:
    """Which maps to make: one for each of the `fields`, and for each group of its rows."""

    # "values" or "indicators".
    variable: str
    fields: tuple[str, ...]
    group_by: tuple[str, ...]
    # The same before it was split at semicolons, which the name of a single field may hold.
    group_by_text: str
    load_maps: bool


@dataclass(frozen=True)
class Fit:
    """The survey of one map and its predictor, with the warnings that they gave."""

    survey: Survey
    fitted: FittedNumbers
    warnings: list[str]


class ManyMaps:
    """Makes a `series` of maps from one sheet, all on one grid and with the same `settings`."""

    def __init__(
        self, run: Run, destinations: Destinations, settings: MapSettings, series: SeriesSettings
    ) -> None:
        self._run = run
        self._destinations = destinations
        self._settings = settings
        self._series = series
        self._fields = list(dict.fromkeys(series.fields))
        if not self._fields or "OUTPUT" not in destinations:
            raise InputError(tr("Choose the fields to map in FIELDS, and give OUTPUT."))
        source = PointSource(run, settings.survey.samples.layer)
        self._fields = list(dict.fromkeys(map(source.spelled, self._fields)))
        is_one_field = series.group_by_text in filter(None, source.names)
        by = [series.group_by_text] if is_one_field else list(dict.fromkeys(series.group_by))
        self._unknown = {
            field: problem for field in self._fields if (problem := source.lacks(field))
        }
        known = [field for field in self._fields if field not in self._unknown]
        self._sheet = Sheet(run, settings.survey, run.monitor.part(0, 0.03), [*known, *by], source)
        groups = (
            groups_of(self._sheet, by, run.doubts())
            if by and len(self._sheet.points.xy)
            else {(): None}
        )
        self._groups: list[Array | None] = list(groups.values())
        # Maps of different analytes have nothing in common, and so no common scale.
        self._quantities = [
            tuple(label for name, label in zip(by, labels) if role_of(name) in _OF_A_QUANTITY)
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
            {"field": field, "group": " · ".join(labels) or None}
            for field in self._fields
            for labels in groups
        ]
        self._estimates: list[str] = []
        self._shared_units: dict[tuple[str, tuple[str, ...]], str] = {}
        self._wholes = self._find_wholes(known, by, list(groups))
        self._parts: dict[int, Fit | InputError] = {}

        self._stems = unclaimed_stems(
            Path(destinations.result("OUTPUT")),
            _file_stems(source, self._fields, [" ".join(labels) for labels in groups]),
            list(map(atlas.map_name, self._rows)),
            run.monitor,
        )
        destinations.presentation.subject = listing(self._fields, 3)
        destinations.presentation.title = settings.deliverables.title

    def write(self) -> dict[str, object]:
        """Every output. Gives the paths of the estimates that were made, and their methods."""
        run, destinations, count = self._run, self._destinations, len(self._stems)
        for number, stem in enumerate(self._stems):
            for raster in self._rasters(number):
                destinations.add_raster(
                    raster.name, Path(destinations.result("OUTPUT")) / f"{stem}_{raster.result}.tif"
                )
        with tempfile.TemporaryFile() as sheets:
            self._parts = {number: self._fit(number, 0.03, 0.03) for number in self._wholes}
            atlas_outputs = Atlas(run, destinations, self._settings.deliverables, sheets)
            for first in range(0, count, len(self._groups)):
                made = [self._try(number) for number in range(first, first + len(self._groups))]
                self._share_scales(made)
                for one in filter(None, made):
                    atlas_outputs.add(one)
            run.tell_warnings_of_subjects()
            if self._grid is None or not self._estimates:
                raise InputError(
                    tr("No field could be mapped.")
                    + f" {atlas.map_name(self._rows[0])}: {self._rows[0]['problem']}"
                )
            methods = atlas_outputs.write(self._rows, self._units, self._grid.crs)
        run.monitor.summary(
            tr(
                "{made} of {asked} [map was|maps were] made.",
                made=len(self._estimates),
                asked=count,
            )
        )
        return {"ESTIMATES": self._estimates, "METHODS": methods}

    def _find_wholes(
        self, fields: list[str], by: list[str], groups: list[tuple[str, ...]]
    ) -> dict[int, tuple[list[int], float]]:
        """For each map of a part of a whole, the maps of all the parts on the same occasion, and their sum."""
        occasions = [
            tuple(label for name, label in zip(by, labels) if role_of(name) not in _OF_A_QUANTITY)
            for labels in groups
        ]
        maps = {
            (field, self._quantities[group], occasions[group]): self._fields.index(field)
            * len(groups)
            + group
            for field in fields
            for group in range(len(groups))
        }
        found = find_wholes(
            self._run,
            self._settings.survey.samples.values,
            self._sheet,
            fields,
            list(zip(self._quantities, occasions, self._groups)),
        )
        sets = (
            ([maps.get((*part, occasion)) for part in parts], total)
            for parts, total in found
            for occasion in set(occasions)
        )
        whole = [
            ([number for number in numbers if number is not None], total)
            for numbers, total in sets
            if None not in numbers
        ]
        return dict(
            sorted((number, (numbers, total)) for numbers, total in whole for number in numbers)
        )

    def _places(self, fields: list[str]) -> Array | None:
        """Of the rows that any map will use, for the grid that they share."""
        points, filled = self._sheet.points, np.zeros(len(self._sheet.points.xy), bool)
        for field in fields:
            filled |= np.array(
                [
                    cell is not None and not is_missing(str(cell).strip())
                    for cell in self._sheet.column(field).cells[0]
                ],
                bool,
            )
        rows = np.flatnonzero(filled & (np.abs(points.xy) < 1e15).all(axis=1))
        return (
            points.xy[
                without_strays(self._run, self._settings.survey, points, rows, self._sheet.crs)
            ]
            if len(rows)
            else None
        )

    def _rasters(self, number: int) -> list[Raster]:
        result, title = (
            ("variance", tr("variance"))
            if self._series.variable == "values"
            else ("iqr", tr("interquartile range"))
        )
        return [
            Raster(f"OUTPUT {number + 1}", "estimate", tr("estimate")),
            Raster(f"OUTPUT {number + 1}b", result, title, palettes.UNCERTAINTY),
        ]

    def _survey(self, number: int, monitor: Monitor) -> Survey:
        row, among = self._rows[number], self._groups[number % len(self._groups)]
        field = str(row["field"])
        if field in self._unknown:
            raise self._unknown[field]
        sheet = self._sheet
        if among is not None:
            sheet = sheet.among(among).in_unit(
                self._shared_unit(field, self._quantities[number % len(self._groups)])
            )
        survey = Survey(
            self._run, self._settings.survey, self._series.variable, monitor, sheet, field
        )
        survey.subject, self._units = (
            replace(survey.subject, field=atlas.map_name(row)),
            survey.subject.units,
        )
        row.update(atlas.sample_row(survey.samples.numbers))
        return survey

    def _shared_unit(self, field: str, quantity: tuple[str, ...]) -> str:
        """Return the unit for all the maps of one field and analyte, so that they can be compared."""
        if (field, quantity) not in self._shared_units:
            alike = [
                rows
                for rows, own in zip(self._groups, self._quantities)
                if own == quantity and rows is not None
            ]
            self._shared_units[field, quantity] = commonest_unit(
                self._sheet.column(field).among(np.concatenate(alike))
            )
        return self._shared_units[field, quantity]

    def _fit(self, number: int, start: float, end: float) -> Fit | InputError:
        """Read and fit one map between those shares of the progress, or return why it fails."""
        run = self._run
        with run.about(atlas.map_name(self._rows[number])) as warnings:
            try:
                survey = self._survey(number, run.monitor.part(start, start))
                fitter = Fitter(run, self._settings.method, survey)
                fitted = fitter.of_numbers(run.monitor.part(start, end))
            except InputError as error:
                return error
        return Fit(survey, fitted, warnings)

    def _part_of_whole(
        self, number: int, fitted: FittedNumbers
    ) -> tuple[PartOfWhole | None, list[Survey]]:
        """And the surveys of the other parts."""
        parts, total = self._wholes.get(number, ([], 0.0))
        fits = [self._parts[part] for part in parts if part != number]
        others = [fit for fit in fits if isinstance(fit, Fit)]
        if not fits or len(others) < len(fits):
            return None, []
        self._run.monitor.summary(
            tr(
                "{names} are parts that sum to {total}, so their maps are made to add up too.",
                names=listing(
                    " ".join(self._quantities[part % len(self._groups)])
                    or self._rows[part]["field"]
                    for part in parts
                ),
                total=figure(total),
            )
        )
        scale = self._settings.survey.scale
        bounds = scale.minimum or 0.0, scale.maximum or total
        return PartOfWhole(fitted, [one.fitted for one in others], total, bounds), [
            one.survey for one in others
        ]

    def _try(self, number: int) -> Made | None:
        row, share = self._rows[number], 0.95 / len(self._rows)
        start = 0.03 + number * share
        fit = self._parts.get(number) or self._fit(number, start, start + 0.3 * share)
        with self._run.about(atlas.map_name(row)) as warnings:
            try:
                if isinstance(fit, InputError):
                    raise fit
                made = self._make(number, fit, self._run.monitor.part(start, start + share))
            except InputError as error:
                row["problem"] = str(error)
                self._run.monitor.warn(tr("Not mapped. {problem}", problem=error))
                for raster in self._rasters(number):
                    self._destinations.drop(raster.name)
                return None
        return replace(made, warnings=list(dict.fromkeys(fit.warnings + warnings)))

    def _make(self, number: int, fit: Fit, monitor: Monitor) -> Made:
        run, destinations, row, rasters = (
            self._run,
            self._destinations,
            self._rows[number],
            self._rasters(number),
        )
        survey, fitted = fit.survey, fit.fitted
        self._grid = grid = (
            self._grid.serving(survey)
            if self._grid
            else OutputGrid(run, self._settings.area, survey, None, around=self._around)
        )
        path, outcome = destinations.result(rasters[0].name), Outcome(fitted)
        if self._series.load_maps and len(self._estimates) < _MOST_LOADED:
            load_on_completion(run, rasters[0].name, Path(path))
        singly, test = tests_of(run, destinations, fitted, grid, monitor.part(0.3, 0.4))
        methods, (part, others) = (
            methods_of(survey, fitted, grid, test),
            self._part_of_whole(number, fitted),
        )
        methods += f" {tr('The estimates were adjusted so that the parts of a whole add up.')}" * (
            part is not None
        )
        estimate, error = write_grid(
            run,
            destinations,
            survey,
            fitted,
            grid,
            rasters,
            outcome,
            methods,
            monitor.part(0.4, 1),
            part,
            others,
        )
        outcome.report(monitor)
        destinations.presentation.mark(path, owner_of(row))
        made = MadeMap(survey, grid, estimate, run.monitor)
        remarks = smoothing(fitted, made.at_samples())[0]
        for remark in remarks:
            monitor.info(remark)
        row.update(atlas.model_row(fitted, singly), file=Path(path).name)
        self._estimates.append(path)
        sheet = (
            MapPage.of(survey.subject, fitted, test, methods, monitor)
            if "OUTPUT_REPORT" in destinations
            else None
        )
        samples = None
        if "OUTPUT_SAMPLES" in destinations:
            xy, columns = sample_columns(survey, fitted, singly)
            samples = grid.sample_xy(xy), columns
        return Made(row, made, error, methods, sheet, samples, remarks, [])

    def _share_scales(self, tried: list[Made | None]) -> None:
        for quantity in set(self._quantities):
            alike = [
                (one.map.estimate, one.error)
                for one, own in zip(tried, self._quantities)
                if one and own == quantity
            ]
            for files in zip(*alike):
                scale = min(file.scale[0] for file in files), max(file.scale[1] for file in files)
                for file in files:
                    file.style(self._run, scale)


def _file_stems(source: PointSource, fields: list[str], groups: list[str]) -> list[str]:
    """A field has the same name whichever others are chosen, so that a later run does not replace another's map."""
    stems = safe_names(source.names, 40, any_alphabet=True)
    own = [field if source.lacks(field) else stems[source.index_of(field)] for field in fields]
    return safe_names((f"{stem} {group}" for stem in own for group in groups), any_alphabet=True)
