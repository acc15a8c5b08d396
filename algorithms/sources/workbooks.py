"""Find the worksheet of a workbook that holds the samples, and read it as a table.

GDAL gives the raw cells, so that titles and rows of units can be told from the header as they are
in a text file.
"""

from __future__ import annotations

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from osgeo import gdal

from ...core import InputError, Monitor
from ...core.messages import listing, named, tr
from ...core.reading.cells import text_of
from ...core.reading.depths import interval_along_holes
from ...core.reading.headers import HEADER_LINES, Header, Wanted, find_header, no_axes
from ...core.reading.names import find_axes, matching, words_of
from ...core.reading.survey_columns import SURVEY_WORDS, find_survey_columns
from ...core.reading.tables import Table, table_of
from ..framework.gdal_errors import gdal_errors

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".xls")
_HEADER_OPTIONS = [f"OGR_{driver}_HEADERS" for driver in ("XLSX", "ODS", "XLS")]
_ONE_AT_A_TIME = threading.Lock()
# A number as GDAL writes one that the workbook stores, and one whose point may mark thousands.
_AS_STORED = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]*[1-9]|\.0|\.[0-9]{10,})?([eE][+-]?[0-9]+)?")
_AS_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")

_Rows = list[list[object]]


def read_workbook(path: Path, layer: str | int | None, wanted: Wanted, monitor: Monitor) -> Table:
    """Read the worksheet `layer`, given by its name or its index, if it has coordinates.

    Otherwise read the first that has both coordinates and the wanted field.
    """
    sheets = dict(_worksheets(path)) if path.stat().st_size else {}
    chosen = dict(enumerate(sheets)).get(layer, "") if isinstance(layer, int) else layer or ""
    headers = {
        name: header for name, rows in sheets.items() if (header := find_header(rows, wanted))
    }
    if not headers:
        raise no_axes(sheets.get(chosen) or max(sheets.values(), key=len, default=[]), wanted)
    if wanted.column_words:
        name = _sheet_of_surveys(headers, chosen, wanted) or (
            chosen if chosen in headers else min(headers)
        )
        headers = {name: headers[name]}
    with_field = [name for name, header in headers.items() if header.has(wanted.field)]
    if not (with_field or wanted.key):
        _refuse_a_field_without_places(sheets, wanted.field, places=next(iter(headers)))
    suitable = with_field or list(headers)
    if chosen in headers and with_field and chosen not in with_field:
        chosen = _instead_of_the_places(headers, chosen, with_field, wanted)
    name = chosen if chosen in headers else suitable[0]
    others = [] if name == chosen else suitable[1:]
    if others:
        monitor.warn(
            tr(
                'The sheet "{name}" of {file} is used, and not: {others}. To use another, load it '
                "as a layer.",
                name=name,
                file=path.name,
                others=listing(others),
            )
        )
    elif len(sheets) > 1:
        monitor.info(tr('The sheet "{name}" of {file} is used.', name=name, file=path.name))
    return table_of(
        _with_numbers(sheets[name], headers[name].start),
        headers[name],
        wanted,
        monitor,
        untyped=True,
    )


def _instead_of_the_places(
    headers: dict[str, Header], chosen: str, with_field: list[str], wanted: Wanted
) -> str:
    """Return the worksheet to read, where the `chosen` one lacks a field that others have.

    The sheet of the places gives way to the one sheet of results that is joined to it. Among sheets
    of one kind, such as one for each year, the user must choose.
    """
    other = with_field[0]
    are_places = find_axes(headers[chosen].names) and not find_axes(headers[other].names)
    if wanted.key and are_places and len(with_field) == 1:
        return other
    raise InputError(
        tr(
            '{field} is not on the sheet "{chosen}", but on: {others}. Load the right sheet as a '
            "layer, and choose it in {name}.",
            field=wanted.field,
            chosen=chosen,
            others=listing(with_field),
            name=named(wanted.name),
        )
    )


def fields_of_intervals(path: Path, key: str) -> dict[str, list[str]]:
    """Return the other columns of each worksheet that has intervals along the holes of `key`."""
    fields = {}
    for name, rows in _worksheets(path):
        header = find_header(rows, Wanted(key=key))
        if header and header.has(key) and (interval := interval_along_holes(header.names)):
            columns = [column for column in header.names if column and column not in interval]
            fields[name] = [column for column in columns if not matching([column], key)]
    return fields


class _SurveyRank(NamedTuple):
    """What speaks for a worksheet being that of the surveys, the weightiest reason first."""

    gives_directions: bool
    gives_nothing_else: bool
    is_chosen: bool
    is_named_as_surveys: bool


def _sheet_of_surveys(headers: dict[str, Header], chosen: str, wanted: Wanted) -> str:
    """Return the worksheet of surveys, among those with a wanted word in the name of a column.

    The sheets of collars and of assays may repeat a hole's angles, and a log of veins or joints has
    angles of its own. So a sheet that gives only directions comes first, then the `chosen` one, and
    then one that is named as surveys. If that leaves several, the user must choose.
    """

    def rank(name: str) -> _SurveyRank:
        columns = headers[name].names
        return _SurveyRank(
            gives_directions=find_survey_columns(columns).give_directions,
            gives_nothing_else=not (find_axes(columns) or interval_along_holes(columns)),
            is_chosen=name == chosen,
            is_named_as_surveys=not SURVEY_WORDS.isdisjoint(words_of(name)),
        )

    ranks = {
        name: rank(name)
        for name, header in headers.items()
        if wanted.column_words.intersection(words_of(" ".join(header.names)))
    }
    if not ranks:
        return ""
    highest = max(ranks.values())
    best = [name for name in ranks if ranks[name] == highest]
    if len(best) > 1 and highest.gives_directions and highest.gives_nothing_else:
        raise InputError(
            tr(
                "Several sheets may hold the surveys of the holes: {names}. Load the right one as "
                "a layer, and choose it in SURVEYS.",
                names=listing(best),
            )
        )
    return best[0]


def _refuse_a_field_without_places(sheets: dict[str, _Rows], field: str, places: str) -> None:
    """Say how to join them, if the `field` and the `places` are on different `sheets`."""
    for name, rows in sheets.items():
        texts = [text_of(cell) for row in rows[:HEADER_LINES] for cell in row]
        if field and name != places and matching(texts, field):
            raise InputError(
                tr(
                    '{field} is on the sheet "{name}", and the coordinates are on "{places}". Give '
                    "the same workbook as PLACES too.",
                    field=field,
                    name=name,
                    places=places,
                )
            )


def _worksheets(path: Path) -> Iterator[tuple[str, _Rows]]:
    """Yield the name and the rows of each worksheet."""
    complaint = tr(
        "The workbook {file} cannot be read. Save it again, without a password.", file=path.name
    )
    with _without_headers(), gdal_errors(complaint):
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        layers = [dataset.GetLayerByIndex(index) for index in range(dataset.GetLayerCount())]
        for layer in layers:
            rows: _Rows = []
            for feature in layer:
                # Empty rows keep their place, so that messages give the user's row numbers.
                rows += [[] for _ in range(feature.GetFID() - 1 - len(rows))]
                rows.append([feature.GetField(index) for index in range(feature.GetFieldCount())])
            yield layer.GetName(), rows


@contextmanager
def _without_headers() -> Iterator[None]:
    """Keep GDAL from taking the first row of a worksheet for the names of its columns.

    Options of this thread leave the rest of QGIS alone, but GDAL 3.3 offers only those of the whole
    application.
    """
    get = getattr(gdal, "GetThreadLocalConfigOption", gdal.GetConfigOption)
    put = getattr(gdal, "SetThreadLocalConfigOption", gdal.SetConfigOption)
    with _ONE_AT_A_TIME:
        before = [get(name, None) for name in _HEADER_OPTIONS]
        try:
            for name in _HEADER_OPTIONS:
                put(name, "DISABLE")
            yield
        finally:
            for name, value in zip(_HEADER_OPTIONS, before):
                put(name, value)


def _with_numbers(rows: _Rows, start: int) -> _Rows:
    """Turn stored numbers from row `start` on back into numbers, in place, and return the `rows`.

    GDAL gives them as text if their column also holds text. They stay text if all could be
    thousands and the column has one, such as 1.050, that can only have been typed as text.
    """
    for index in range(max(map(len, rows))):
        texts = [
            (row, str(row[index]))
            for row in rows[start:]
            if index < len(row) and isinstance(row[index], str)
        ]
        stored = [(row, text) for row, text in texts if _AS_STORED.fullmatch(text)]
        fractions = [text for _, text in stored if "." in text]
        typed = any(_AS_THOUSANDS.fullmatch(text) and text.endswith("0") for _, text in texts)
        if fractions and not (typed and all(map(_AS_THOUSANDS.fullmatch, fractions))):
            for row, text in stored:
                row[index] = float(text)
    return rows
