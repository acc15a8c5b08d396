"""Delimited text as people save it, and the Geo-EAS format of GSLIB."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterable

from ..errors import InputError
from ..messages import tr
from ..monitor import Monitor
from .tables import HEADER_LINES, Header, Table, Wanted, find_header, is_coordinate, no_axes, table_of

# The last stands for any run of tabs and spaces.
_SEPARATORS = ",;\t| "


def read_delimited(content: bytes, monitor: Monitor, wanted: Wanted = Wanted(), encoding: str = "") -> Table:
    """The table in a text file, whatever its separator, and unless one is given whatever its `encoding`."""
    lines = io.StringIO(_decoded(content, encoding, monitor), newline=None).readlines()
    count = _geo_eas_columns(lines)
    if count:
        monitor.info(tr("The file was read in the Geo-EAS format of GSLIB."))
        rows = [[line.strip() for line in lines[2 : 2 + count]]]
        rows += [line.replace(",", " ").split() for line in lines[2 + count :]]
        header = find_header(rows, wanted)
        if header is None:
            raise no_axes(rows[:1], wanted)
        _check_widths(rows, header, " ", count + 2)
        return table_of(rows, header, monitor, count + 2, untyped=True)
    tops = {separator: _rows(lines[:HEADER_LINES], separator) for separator in _SEPARATORS}
    headers = {separator: header for separator, top in tops.items() if (header := find_header(top, wanted))}
    if not headers:
        raise no_axes(max(tops.values(), key=_regularity), wanted)
    separator = max(headers, key=lambda one: _fit(tops[one], headers[one]))
    rows = _rows(lines, separator)
    _check_widths(rows, headers[separator], separator, 1)
    return table_of(rows, headers[separator], monitor, untyped=True)


def _geo_eas_columns(lines: list[str]) -> int:
    """The number of columns if a title, that number and a name a line come before the rows, and otherwise 0."""
    found = re.fullmatch(r"\s*([0-9]{1,3})(\s.*)?", lines[1].rstrip()) if len(lines) > 4 else None
    count = int(found[1]) if found else 0
    if (
        count < 2
        or len(lines) < count + 3
        or any(is_coordinate((line.split() or ["0"])[0]) for line in lines[2 : 2 + count])
    ):
        return 0
    first = next(filter(str.strip, lines[2 + count :]), "").replace(",", " ").split()
    return count if first and all(map(is_coordinate, first)) else 0


def _width(row: list[str]) -> int:
    return len(row) - next((back for back, cell in enumerate(reversed(row)) if cell.strip()), len(row))


def _fit(rows: list[list[str]], header: Header) -> tuple[bool, int]:
    """Whether the header has names, and how many rows have coordinates, counting twice those of its width."""
    axes = header.axes[0]
    placed = [
        row
        for row in rows[header.start :]
        if len(row) > max(axes.x, axes.y) and is_coordinate(row[axes.x]) and is_coordinate(row[axes.y])
    ]
    return header.at >= 0, len(placed) + sum(_width(row) <= len(header.names) <= len(row) for row in placed)


def _regularity(rows: list[list[str]]) -> int:
    widths = [len(row) for row in rows if len(row) > 1]
    return max(map(widths.count, widths), default=0)


def _check_widths(rows: list[list[str]], header: Header, separator: str, first_line: int) -> None:
    """A row with more values than there are names, or between spaces with fewer, would put values in wrong columns."""
    names = len(header.names)
    for number, row in enumerate(rows[header.start :], header.start + first_line):
        if len(row) == names or sum(map(is_coordinate, row)) < 2:
            continue
        counts = {"line": number, "have": _width(row), "names": names}
        if separator == "," and _width(row) > names:
            raise InputError(
                tr(
                    "Line {line} has {have} values, but there are {names} column names. A decimal comma in a "
                    "comma-separated file causes this: save it with semicolons between the columns.",
                    **counts,
                )
            )
        if _width(row) > names or separator == " ":
            raise InputError(
                tr(
                    "Line {line} has {have} values, but there are {names} column names. Give every column a name and "
                    "every row a value, such as NA, and put quotes around text that holds the separator.",
                    **counts,
                )
            )


def _rows(lines: Iterable[str], separator: str) -> list[list[str]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(
            tr("The table cannot be read as text ({reason}). Save it again as CSV.", reason=error)
        ) from error


def _decoded(content: bytes, encoding: str, monitor: Monitor) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if content[:200].count(0) > len(content[:200]) / 3:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    if b"\0" in content[:2000].rstrip(b"\0"):
        raise InputError(tr("The file is neither a layer that QGIS can open nor a text table. Check its format."))
    if encoding and not content.startswith(codecs.BOM_UTF8):
        monitor.info(tr("The file was read in the layer's encoding, {encoding}.", encoding=encoding))
        return content.decode(encoding, "replace")
    try:
        return content.decode("utf-8-sig").rstrip("\x1a\x00")
    except UnicodeDecodeError:
        monitor.warn(
            tr(
                "The file is not UTF-8, and was read as Windows-1252 (Western European). Check "
                "the accents in any labels."
            )
        )
        return content.decode("cp1252", "replace")
