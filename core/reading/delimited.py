"""Delimited text as people save it, and the Geo-EAS format of GSLIB."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

from ..errors import InputError
from ..messages import tr
from ..monitor import Monitor
from .headers import HEADER_LINES, Header, Wanted, find_header, is_coordinate, is_placed, no_axes
from .names import words_of
from .tables import Table, table_of

# The last stands for any run of tabs and spaces.
_SEPARATORS = ",;\t| "
_LOOKED_AT = 200
_COMMENT = re.compile(r"#+|//?|!|%(?=$| )")
_LABELS = {
    "id",
    "fid",
    "n",
    "no",
    "num",
    "numero",
    "point",
    "ponto",
    "sample",
    "amostra",
    "site",
    "station",
    "well",
    "poco",
}


def read_delimited(text: str, monitor: Monitor, wanted: Wanted = Wanted()) -> Table:
    """Return the table in the `text` of a file, whatever its separator."""
    lines = io.StringIO(text.lstrip("\ufeff").rstrip("\x1a\x00"), newline=None).readlines()
    _refuse_other_formats(lines)
    count = _geo_eas_columns(lines)
    if count:
        monitor.info(tr("The file was read in the Geo-EAS format of GSLIB."))
        rows = [[line.strip() for line in lines[2 : 2 + count]]]
        rows += [line.replace(",", " ").split() for line in lines[2 + count :]]
        header = find_header(rows, wanted)
        if header is None:
            raise no_axes(rows[:1], wanted)
        _check_widths(rows, header, " ", count + 2)
        return table_of(rows, header, wanted, monitor, count + 2, untyped=True)
    tops = {separator: _rows(lines[:HEADER_LINES], separator) for separator in _SEPARATORS}
    headers = {
        separator: header for separator, top in tops.items() if (header := find_header(top, wanted))
    }
    if not headers:
        raise no_axes(max(tops.values(), key=_regularity), wanted)
    separator = max(headers, key=lambda one: _fit(tops[one], headers[one]))
    rows, header = _rows(lines, separator), headers[separator]
    if header.at >= 0:
        for number in range(min(len(rows), HEADER_LINES)) if separator == " " else ():
            # Between spaces, the words of a title or a comment would pass for further names.
            prose = number < header.at and len(rows[number]) != len(rows[header.at])
            if (
                number != header.at
                and (prose or _COMMENT.fullmatch("".join(rows[number][:1])))
                and not is_placed(rows[number][1:], header.axes[0])
            ):
                rows[number] = []
        rows[header.at] = _names_that_fit(rows, header, separator, monitor)
        header = find_header(rows, wanted) or header
    _check_widths(rows, header, separator, 1)
    return table_of(rows, header, wanted, monitor, untyped=True)


def _refuse_other_formats(lines: list[str]) -> None:
    """Name a format that is text but no table, which would otherwise be blamed on its columns."""
    start = "".join(lines[:HEADER_LINES]).lstrip()
    if re.search(r'(?m)^(?:"\*\*[A-Z?]{3,5}"|"?GROUP"?,"?[A-Z]{4}"?)[,\s]*$', start):
        raise InputError(
            tr(
                "This is an AGS file, which holds several tables in one text. Save the table of the holes and that of "
                "the results as a sheet each, and give them as PLACES and as the samples."
            )
        )
    formats = {
        "~V": "LAS",
        "%PDF": "PDF",
        "<?xml": "XML",
        "<!doctype": "HTML",
        "<html": "HTML",
        "<table": "HTML",
    }
    for opening, name in (formats | {'{"': "JSON", '[{"': "JSON"}).items():
        if "".join(start[:200].split()).lower().startswith(opening.lower()):
            raise InputError(
                tr(
                    "The file holds {format}, and not a table of text. Save its table as CSV or XLSX.",
                    format=name,
                )
            )
    if "\0" in start:
        raise not_text()


def not_text() -> InputError:
    return InputError(
        tr("The file is neither a layer that QGIS can open nor a text table. Check its format.")
    )


def _names_that_fit(
    rows: list[list[str]], header: Header, separator: str, monitor: Monitor
) -> list[str]:
    """The row of names without a comment mark before it, and with a name for the labels that R puts before each row."""
    names = rows[header.at]
    body = [
        row
        for row in rows[header.at + 1 : header.at + 1 + _LOOKED_AT]
        if sum(map(is_coordinate, row)) >= 2
    ]
    widths = {len(row) for row in body}
    if _COMMENT.fullmatch(names[0].strip()):
        # Where the rows have a value for it, # is the name of their numbers.
        return names[1:] if widths == {len(names) - 1} else names
    names = [
        _COMMENT.sub("", names[0], 1).strip() if _COMMENT.match(names[0]) else names[0],
        *names[1:],
    ]
    if (
        widths != {len(names) + 1}
        or not any(row[-1].strip() for row in body)
        or not _has_row_labels(body, header, separator)
    ):
        return names
    monitor.warn(
        tr(
            "The header is one name short. The first column is taken as the labels of the rows, as R writes them."
        )
    )
    return ["row", *names]


def _has_row_labels(body: list[list[str]], header: Header, separator: str) -> bool:
    """A decimal comma, or a last column without a name, makes rows one value too long as well."""
    labels, axes = [row[0] for row in body], header.axes[0]
    if len(set(labels)) < len(labels):
        return False
    if not all(is_placed(row, axes) for row in body[:HEADER_LINES]):
        return all(is_placed(row[1:], axes) for row in body[:HEADER_LINES])
    counting = (
        len(labels) > 1 and all(map(str.isdigit, labels)) and sorted(labels, key=int) == labels
    )
    split_number = separator == "," and all(
        row[-1].isdigit() and row[-2].lstrip("-").isdigit() for row in body
    )
    return counting and not split_number and not set(words_of(header.names[0])) & _LABELS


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
    return len(row) - next(
        (back for back, cell in enumerate(reversed(row)) if cell.strip()), len(row)
    )


def _fit(rows: list[list[str]], header: Header) -> tuple[bool, int]:
    """Whether the header has names, and how many rows have coordinates, counting twice those of its width."""
    placed = [row for row in rows[header.start :] if is_placed(row, header.axes[0])]
    return header.at >= 0, len(placed) + sum(
        _width(row) <= len(header.names) <= len(row) for row in placed
    )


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
        if _width(row) > names:
            _refuse_a_second_table(
                rows[header.start : number - first_line], header, header.start + first_line
            )
        splits_a_number = any(
            re.fullmatch(r"\s*[<>+-]?[0-9]+,[0-9]+\s*", ",".join(two)) for two in zip(row, row[1:])
        )
        if separator == "," and _width(row) > names and splits_a_number:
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
                    "Line {line} has {have} [value|values], but there are {names} column names. Give every column a "
                    "name and every row a value, such as NA, and put quotes around text that holds the separator.",
                    **counts,
                )
            )


def _refuse_a_second_table(rows: list[list[str]], header: Header, first_line: int) -> None:
    """Refuse `rows` among which a row of other names, more of them than the header has, begins another table."""
    for number, row in enumerate(rows, first_line):
        if _width(row) > len(header.names) and not any(map(is_coordinate, row)):
            raise InputError(
                tr(
                    "The file holds several tables, one below the other: line {line} begins the next. Save each in a "
                    "file of its own.",
                    line=number,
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
