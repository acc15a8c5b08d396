"""Read the downhole surveys, which give the direction of each hole along its length.

A *station* is one measurement of a hole's azimuth and dip, and its *collar* is where it starts.
Each hole takes its stations from the first of these tables that has any for it:

1. SURVEYS, or without that a sheet of surveys in the collars' workbook;
2. the table of the collars;
3. the table of samples, where the angles of a row hold at the middle of its interval.

The log names every column that holds azimuths or dips, and says whether it was used.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.geometry.traces import Stations
from ...core.messages import listing, named, tr
from ...core.monitor import LOGGING
from ...core.reading.cells import is_missing, key_of, text_of, whole_number
from ...core.reading.columns import Reading
from ...core.reading.depths import METRES, read_depths
from ...core.reading.drilling import SurveyRows, find_hole_field, stations_of
from ...core.reading.holes import are_far_from_vertical
from ...core.reading.keys import log_respellings, respellings
from ...core.reading.survey_columns import (
    AZIMUTH_WORDS,
    SurveyColumns,
    azimuth_of_the_grid,
    find_survey_columns,
)
from ..framework.run import Run
from ..parameters.inputs import LayerSettings
from .depth_table import DepthTable, lengths_or_angles, unit_beside
from .points import Points, PointSource
from .workbooks import WORKBOOK_SUFFIXES


class _Table(NamedTuple):
    """A table that may give directions. `key` is its column of holes, and `title` its parameter."""

    title: str
    source: PointSource
    key: str
    columns: SurveyColumns


class HoleSurveys:
    """Finds the directions of the holes with these `names`, whose lengths are in `unit`.

    `hole` is that of each of the `rows` of the `table` of samples. Their coordinates may lie
    `on_local_grid`.
    """

    def __init__(
        self,
        run: Run,
        table: DepthTable,
        rows: Array,
        hole: Array,
        *,
        names: Sequence[str],
        unit: str,
        on_local_grid: bool,
        monitor: Monitor,
    ) -> None:
        self._run = run
        self._samples = table
        self._features = table.sheet.points.feature[rows]
        self._hole = hole
        self._names = names
        self._unit = unit
        self._on_local_grid = on_local_grid
        self._monitor = monitor
        self._doubts = run.doubts(monitor)
        self._names_by_source: dict[PointSource, list[str]] = {}

    def stations(
        self, surveys: LayerSettings | None, places: LayerSettings | None
    ) -> Stations | None:
        """Return the stations. Without `surveys`, return None if no hole is seen to be inclined."""
        stations = Stations.none()
        if surveys is not None:
            stations = self._checked(self._given(surveys), stations)
        for table in self._other_tables(places if surveys is None else None):
            stations += self._further_stations(table, stations)
        if surveys is None and not len(stations.hole):
            return None
        vertical = np.setdiff1d(np.arange(len(self._names)), stations.hole)
        if len(vertical):
            self._monitor.warn(
                tr(
                    "{count} [hole has|holes have] no survey, and [is|are] taken as vertical: "
                    "{names}.",
                    count=len(vertical),
                    names=listing(self._names[hole] for hole in vertical),
                )
            )
        return stations

    def pass_over(self, places: LayerSettings | None) -> None:
        """Name the columns of angles, where the rows are placed without them."""
        for table in self._other_tables(places):
            self._tell_of_unneeded(table)

    def refuse_if_inclined(self, places: LayerSettings | None, moving: str) -> None:
        """Refuse dips that matter, where the rows have only a part of their own places.

        They have their own x and y in the `moving` holes, or else their own elevations.
        """
        for table in self._other_tables(places):
            if not self._has_inclined_holes(table):
                self._tell_of_unneeded(table)
                continue
            finding = tr("The rows have their own elevations, but the x and y of their collars.")
            if moving:
                finding = tr(
                    "The rows have no elevations of their own, and x and y change down these "
                    "holes: {names}.",
                    names=moving,
                )
            self._doubts.refuse(
                tr("By {name}, the holes are inclined.", name=table.columns.dip) + " " + finding,
                tr("Give each row its own x, y and z, or its depths and its collar's x and y."),
            )

    # The tables

    def _given(self, surveys: LayerSettings) -> _Table:
        """Open SURVEYS. Its holes are in a column named as in the other tables, or like BHID."""
        if not self._samples.hole_field:
            raise InputError(tr("SURVEYS needs the names of the holes. Choose them in ID_FIELD."))
        lookup = self._samples.sheet.lookup
        keys = [
            self._samples.hole_field,
            lookup.source.wanted.field if lookup else "",
            find_hole_field(surveys.snapshot.fields.names() if surveys.snapshot else []),
        ]
        problems = []
        for key in dict.fromkeys(filter(None, keys)):
            try:
                keyed = replace(surveys, key_field=key, column_words=AZIMUTH_WORDS)
                source = PointSource(self._run, keyed)
                source.index_of(key)
            except InputError as error:
                problems.append(error)
                continue
            table = _Table("SURVEYS", source, key, find_survey_columns(source.names))
            if not table.columns.give_directions:
                raise _lacks_columns(table)
            if (self._holes_of(table, source.read([key], LOGGING.quiet())) < 0).all():
                raise InputError(
                    tr(
                        "No row of SURVEYS names a hole of the samples, such as {names}. Check "
                        "ID_FIELD.",
                        names=listing(self._names, 3),
                    )
                )
            return table
        raise InputError(tr("In SURVEYS: {problem}", problem=problems[0]))

    def _other_tables(self, workbook: LayerSettings | None) -> list[_Table]:
        """Return the tables with angles, among the collars' `workbook`, PLACES and INPUT."""
        samples = self._samples
        source = samples.sheet.source
        # A field that is being mapped is no direction, as DIP is a phosphate in sea water.
        names = [name for name in source.names if name != source.spelled(samples.field)]
        tables = [_Table("INPUT", source, samples.hole_field, find_survey_columns(names))]
        if samples.sheet.lookup is not None:
            collars = samples.sheet.lookup.source
            key = collars.wanted.field
            sheets = [collars]
            if workbook and collars.file and collars.file.suffix.lower() in WORKBOOK_SUFFIXES:
                keyed = replace(
                    workbook, key_field=key, x_field="", y_field="", column_words=AZIMUTH_WORDS
                )
                sheet = PointSource(self._run, keyed)
                if sheet.names not in (collars.names, source.names):
                    sheets.insert(0, sheet)
            tables[:0] = [
                _Table("PLACES", sheet, key, find_survey_columns(sheet.names)) for sheet in sheets
            ]
        return [table for table in tables if table.columns.of_angles or table.columns.dip]

    # Their stations

    def _further_stations(self, table: _Table, known: Stations) -> Stations:
        """Return what a `table` other than SURVEYS tells of the holes that are not yet `known`."""
        if len(np.unique(known.hole)) == len(self._names):
            self._tell_of_unneeded(table)
            return Stations.none()
        if not table.columns.give_directions:
            self._settle_lone_angles(table)
            return Stations.none()
        try:
            rows = self._rows(table)
            if (np.abs(rows.dip[~np.isin(rows.hole, known.hole)]) != 90).any():
                return self._checked(table, known)
            self._tell_of_unneeded(table)
        except InputError as error:
            if table.title != "INPUT":
                raise
            # A log of the core may have angles of its own under the same names.
            self._doubts.refuse(
                str(error),
                tr(
                    "If {name} is of beds or joints, and not of the holes, rename that column.",
                    name=table.columns.dip,
                ),
            )
        return Stations.none()

    def _checked(self, table: _Table, known: Stations) -> Stations:
        """Return the stations that a `table` has for the holes that are not yet `known`."""
        columns = table.columns
        azimuth = azimuth_of_the_grid(columns.azimuths, self._on_local_grid, self._doubts)
        rows = self._rows(table, azimuth)
        if rows.has_a_bent_hole and table.title == "INPUT":
            rows = self._rows(table, azimuth, at_the_middles=True)
            if not rows.are_steep:
                raise InputError(
                    tr(
                        "The angles in {name} are gentle, and change down the holes. If they are "
                        "those of the holes, give this table as SURVEYS too.",
                        name=columns.dip,
                    )
                )
        elif rows.has_a_bent_hole and not columns.along:
            raise _lacks_columns(table)
        _refuse_shared_names(self._names)
        stations = stations_of(rows, METRES[self._unit], self._monitor, but=known.hole.tolist())
        self._monitor.summary(
            tr(
                "{count} [hole follows|holes follow] the columns {azimuth} and {dip} of {table}.",
                count=len(np.unique(stations.hole)),
                azimuth=azimuth,
                dip=columns.dip,
                table=named(table.title),
            )
        )
        self._tell_of_unneeded(table, but=(azimuth, columns.dip))
        return stations

    def _rows(self, table: _Table, azimuth: str = "", at_the_middles: bool = False) -> SurveyRows:
        """Read the dips of a `table`, with any column of `azimuth`, whatever FILTER drops.

        The stations lie `at_the_middles` of the samples' intervals, or else at any length that the
        table gives. A lone station holds for its whole hole, and so needs no length.
        """
        source = table.source
        dip = table.columns.dip
        lengths = [table.columns.along] if azimuth and table.title != "INPUT" else []
        if at_the_middles:
            lengths = list(self._samples.depth_fields)
        lengths = list(filter(None, lengths))
        points = source.read([table.key or dip, azimuth or dip, dip, *lengths], LOGGING.quiet())
        hole = self._holes_of(table, points)
        along = np.zeros(len(hole))
        if lengths and at_the_middles:
            along = read_depths(points.cells[3:], lengths, _marks(points), LOGGING.quiet()).middle
        elif lengths:
            along = _numbers(source, points, 3, lengths[0])
            along *= METRES[unit_beside(source, lengths[0]) or self._unit] / METRES[self._unit]
        azimuths = _numbers(source, points, 1, azimuth or dip)
        dips = _numbers(source, points, 2, dip)
        rows = SurveyRows(self._names, hole, along, azimuths, dips, dip)
        # Other tables may fill in the angles only here and there.
        is_station = np.isfinite(rows.dip) | np.isfinite(azimuths) | (table.title == "SURVEYS")
        return rows.among((hole >= 0) & is_station)

    def _holes_of(self, table: _Table, points: Points) -> Array:
        """Return the hole of each of the `points` of a `table`, or -1. The key is read first."""
        if table.key:
            return _holes_named(points.cells[0], self._names_in(table, points.cells[0]))
        hole_of_feature = np.full(points.feature.max() + 1, -1)
        hole_of_feature[self._features] = self._hole
        return hole_of_feature[points.feature]

    def _names_in(self, table: _Table, keys: Sequence[object]) -> list[str]:
        """Return the names of the holes as a `table` with these `keys` spells them."""
        if table.source not in self._names_by_source:
            lookup = self._samples.sheet.lookup
            spellings = {
                name: other
                for name, other in respellings(self._names, keys).items()
                if lookup is None or not lookup.tells_apart(name, other)
            }
            # The log has told of the collars' spellings already.
            if lookup is None or table.source is not lookup.source:
                log_respellings(spellings, table.title, self._monitor)
            self._names_by_source[table.source] = [
                spellings.get(name, name) for name in self._names
            ]
        return self._names_by_source[table.source]

    # Angles that are not used

    def _has_inclined_holes(self, table: _Table) -> bool:
        """Tell whether a `table` has dips that look like those of holes, and are not vertical."""
        depths = self._samples.depths
        has_intervals = (np.abs(depths.bottom - depths.top) > 0).any()
        if not table.columns.dip or not (has_intervals or table.columns.azimuths):
            return False
        try:
            rows = self._rows(table)
        except InputError:
            return False
        are_of_holes = rows.are_steep or bool(table.columns.azimuths)
        return are_of_holes and bool(are_far_from_vertical(rows.dip).any())

    def _settle_lone_angles(self, table: _Table) -> None:
        """Refuse the dips of inclined holes that have no azimuths, and name any other angles."""
        if self._has_inclined_holes(table):
            self._doubts.refuse(
                tr("By {name}, the holes are inclined.", name=table.columns.dip),
                tr(
                    "Give their directions beside it, in a column named azimuth. If it is not the "
                    "dip of the holes, rename it."
                ),
            )
        elif angles := _filled_angles(table):
            self._monitor.warn(
                tr(
                    "These columns of {table} do not steer the holes: {names}. That takes a pair "
                    "named azimuth and dip.",
                    table=named(table.title),
                    names=listing(angles),
                )
            )

    def _tell_of_unneeded(self, table: _Table, but: Sequence[str] = ()) -> None:
        """Name the columns of angles in a `table`, `but` for those that were used."""
        if unneeded := [name for name in _filled_angles(table) if name not in but]:
            self._monitor.info(
                tr(
                    "The holes are placed without these columns of {table}: {names}.",
                    table=named(table.title),
                    names=listing(unneeded),
                )
            )


def _filled_angles(table: _Table) -> list[str]:
    """Return the columns of angles that hold anything. An empty one is not worth a remark."""
    names = table.columns.of_angles
    columns = table.source.columns([table.source.names.index(name) for name in names])
    return [
        name
        for name, cells in zip(names, columns)
        if not all(is_missing(text_of(cell)) for cell in cells)
    ]


def _lacks_columns(table: _Table) -> InputError:
    return InputError(
        tr(
            "{table} needs columns named like depth, azimuth and dip, and has: {names}.",
            table=named(table.title),
            names=listing(table.source.names, 30),
        )
    )


def _refuse_shared_names(names: Sequence[str]) -> None:
    """Refuse holes that share their `names`, since a survey could be of any of them."""
    uses = Counter(map(key_of, names))
    if shared := dict.fromkeys(name for name in names if uses[key_of(name)] > 1):
        raise InputError(
            tr(
                "Holes at several places share these names, so their surveys cannot be told "
                "apart: {names}. Give each hole a name of its own.",
                names=listing(shared),
            )
        )


def _marks(points: Points) -> Reading:
    """Return how the numbers of the `points` are written, without what holds only for values."""
    reading = points.reading
    return Reading(mark=reading.mark, shown=reading.shown, lines=reading.lines)


def _numbers(source: PointSource, points: Points, column: int, name: str) -> Array:
    """Read one `column` of the `points`, which is called `name`, as lengths or angles."""
    # A degree sign is no part of the number.
    cells = [cell.strip("°º ") if isinstance(cell, str) else cell for cell in points.cells[column]]
    return lengths_or_angles(source, points, cells, name)


def _holes_named(cells: Sequence[object], names: Sequence[str]) -> Array:
    """Return the index among `names` of each of the `cells`, or -1. A spreadsheet makes 001 a 1."""
    keys = [key_of(name) for name in names]
    hole_of_key = {whole_number(key): hole for hole, key in enumerate(keys) if whole_number(key)}
    hole_of_key.update({key: hole for hole, key in enumerate(keys)})

    def hole_of(cell: object) -> int:
        key = key_of(text_of(cell))
        return hole_of_key.get(key, hole_of_key.get(whole_number(key), -1))

    return np.array([hole_of(cell) for cell in cells], np.intp)
