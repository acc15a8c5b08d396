"""The sheet of a workbook that holds the samples."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from osgeo import gdal

from ....core import Monitor
from ....core.messages import listing, tr
from ....core.reading.tables import Table, Wanted, find_header, no_axes, table_of
from ..gdal_errors import gdal_errors

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".xls")
_OPTIONS = [f"OGR_{driver}_HEADERS" for driver in ("XLSX", "ODS", "XLS")]
_AS_STORED = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]*[1-9]|\.0|\.[0-9]{10,})?([eE][+-]?[0-9]+)?")
_AS_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")

Sheet = list[list[object]]


def read_workbook(path: Path, chosen: str, wanted: Wanted, monitor: Monitor) -> Table:
    """The `chosen` sheet if it has coordinates, and otherwise the first that has them and the wanted field."""
    sheets = dict(_sheets(path)) if path.stat().st_size else {}
    headers = {name: header for name, rows in sheets.items() if (header := find_header(rows, wanted))}
    if not headers:
        raise no_axes(sheets.get(chosen) or max(sheets.values(), key=len, default=[]), wanted)
    fit = [name for name, header in headers.items() if header.has(wanted.field)] or list(headers)
    name = chosen if chosen in headers else fit[0]
    others = [other for other in fit if other != name and name != chosen]
    if others:
        monitor.warn(
            tr(
                'The sheet "{name}" of {file} is used, and not: {others}. To use another, load it as a layer.',
                name=name,
                file=path.name,
                others=listing(others),
            )
        )
    elif len(sheets) > 1:
        monitor.info(tr('The sheet "{name}" of {file} is used.', name=name, file=path.name))
    return table_of(_with_numbers(sheets[name], headers[name].start), headers[name], monitor, untyped=True)


def _sheets(path: Path) -> Iterator[tuple[str, Sheet]]:
    # GDAL would take any first row for the names. Options of this thread leave the rest of QGIS alone.
    before = [gdal.GetThreadLocalConfigOption(name, None) for name in _OPTIONS]
    try:
        for name in _OPTIONS:
            gdal.SetThreadLocalConfigOption(name, "DISABLE")
        with gdal_errors(tr("The workbook {file} cannot be read. Save it again, without a password.", file=path.name)):
            dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
            layers = [dataset.GetLayerByIndex(index) for index in range(dataset.GetLayerCount())]
            for layer in layers:
                rows: Sheet = []
                for feature in layer:
                    # Empty rows keep their place, so that messages give the numbers that the user sees.
                    rows += [[] for _ in range(feature.GetFID() - 1 - len(rows))]
                    rows.append([feature.GetField(index) for index in range(feature.GetFieldCount())])
                yield layer.GetName(), rows
    finally:
        for name, value in zip(_OPTIONS, before):
            gdal.SetThreadLocalConfigOption(name, value)


def _with_numbers(rows: Sheet, start: int) -> Sheet:
    """GDAL gives the numbers of a column that also holds text as text. They become numbers again, unless all of them
    could be thousands, and the column has one, such as 1.050, that can only have been typed as text."""
    for index in range(max(map(len, rows))):
        texts = [(row, str(row[index])) for row in rows[start:] if index < len(row) and isinstance(row[index], str)]
        stored = [(row, text) for row, text in texts if _AS_STORED.fullmatch(text)]
        fractions = [text for _, text in stored if "." in text]
        typed = any(_AS_THOUSANDS.fullmatch(text) and text.endswith("0") for _, text in texts)
        if fractions and not (typed and all(map(_AS_THOUSANDS.fullmatch, fractions))):
            for row, text in stored:
                row[index] = float(text)
    return rows
