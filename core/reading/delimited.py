"""Reading a table from text: delimited as people save it, or in the Geo-EAS format of GSLIB.

Nothing in a file states its separator, so each is tried, and the one wins under which most rows
have coordinates. Rows that do not fit the names are refused, since their values would otherwise
land in the wrong columns without a sign.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

from ..errors import InputError
from ..messages import tr
from ..monitor import Monitor
from .headers import (
    HEADER_LINES,
    Header,
    Wanted,
    could_be_a_sample,
    find_header,
    is_numeric,
    is_placed,
    no_axes,
)
from .names import vocabulary, words_of
from .tables import Table, table_of

# As a separator, a space stands for any run of tabs and spaces.
_WHITESPACE = " "
_SEPARATORS = (",", ";", "\t", "|", _WHITESPACE)
# The names are compared with the widths of this many rows.
_ROWS_COMPARED = 200
_COMMENT_MARK = re.compile(r"#+|//?|!|%(?=$| )")
_IDENTIFIER_WORDS = vocabulary(
    "id fid n no num numero point ponto sample amostra site station well poco"
)
# The line that opens a group in the geotechnical AGS format, versions 3 and 4.
_AGS_GROUP = re.compile(r'(?m)^(?:"\*\*[A-Z?]{3,5}"|"?GROUP"?,"?[A-Z]{4}"?)[,\s]*$')
_FORMAT_BY_OPENING = {
    "~v": "LAS",
    "%pdf": "PDF",
    "<?xml": "XML",
    "<!doctype": "HTML",
    "<html": "HTML",
    "<table": "HTML",
    '{"': "JSON",
    '[{"': "JSON",
}


def read_delimited(text: str, monitor: Monitor, wanted: Wanted = Wanted()) -> Table:
    """Return the table in the `text` of a file, whatever its separator."""
    # A byte order mark may open the file, and the end mark of DOS or padding may close it.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    lines = io.StringIO(text, newline=None).readlines()
    _refuse_other_formats(lines)
    if column_count := _geo_eas_column_count(lines):
        return _read_geo_eas(lines, column_count, wanted, monitor)

    separator, header = _choose_separator(lines[:HEADER_LINES], wanted)
    rows = _split(lines, separator)
    if header.has_names_row:
        if separator == _WHITESPACE:
            _blank_out_prose(rows, header)
        rows[header.names_row] = _repaired_names(rows, header, separator, monitor)
        header = find_header(rows, wanted) or header
    _check_widths(rows, header, separator, first_line=1)
    return table_of(rows, header, wanted, monitor, untyped=True)


def not_text() -> InputError:
    """Return the error for a binary file that QGIS cannot open either."""
    return InputError(
        tr("The file is neither a layer that QGIS can open nor a text table. Check its format.")
    )


def _refuse_other_formats(lines: list[str]) -> None:
    """Name a format that is text but no table, which would otherwise be blamed on its columns."""
    start = "".join(lines[:HEADER_LINES]).lstrip()
    if _AGS_GROUP.search(start):
        raise InputError(
            tr(
                "This is an AGS file, which holds several tables in one text. Save the table of "
                "the holes and that of the results as a sheet each, and give them as PLACES and as "
                "the samples."
            )
        )
    without_spaces = "".join(start[:200].split()).lower()
    for opening, name in _FORMAT_BY_OPENING.items():
        if without_spaces.startswith(opening):
            raise InputError(
                tr(
                    "The file holds {format}, and not a table of text. Save its table as CSV or "
                    "XLSX.",
                    format=name,
                )
            )
    if "\0" in start:
        raise not_text()


def _geo_eas_column_count(lines: list[str]) -> int:
    """Return the number of columns of a Geo-EAS file, or 0 if the `lines` are not of that format.

    It has a title, the number of columns, a line for the name of each, and then the rows (Deutsch
    and Journel, 1998).
    """
    match = re.fullmatch(r"\s*([0-9]{1,3})(\s.*)?", lines[1].rstrip()) if len(lines) > 4 else None
    count = int(match[1]) if match else 0
    if count < 2 or len(lines) < count + 3:
        return 0
    names = [line.split() for line in lines[2 : 2 + count]]
    if any(not words or is_numeric(words[0]) for words in names):
        return 0
    first_row = _geo_eas_cells(next(filter(str.strip, lines[2 + count :]), ""))
    return count if first_row and all(map(is_numeric, first_row)) else 0


def _geo_eas_cells(line: str) -> list[str]:
    return line.replace(",", " ").split()


def _read_geo_eas(lines: list[str], column_count: int, wanted: Wanted, monitor: Monitor) -> Table:
    monitor.info(tr("The file was read in the Geo-EAS format of GSLIB."))
    last_name_line = 2 + column_count
    names = [line.strip() for line in lines[2:last_name_line]]
    rows = [names, *map(_geo_eas_cells, lines[last_name_line:])]
    header = find_header(rows, wanted)
    if header is None:
        raise no_axes([names], wanted)
    _check_widths(rows, header, _WHITESPACE, first_line=last_name_line)
    return table_of(rows, header, wanted, monitor, first_line=last_name_line, untyped=True)


def _split(lines: Iterable[str], separator: str) -> list[list[str]]:
    """Split each line into its cells, minding quotes."""
    if separator == _WHITESPACE:
        lines = (line.replace("\t", " ").strip() for line in lines)
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(
            tr("The table cannot be read as text ({reason}). Save it again as CSV.", reason=error)
        ) from error


def _choose_separator(top_lines: list[str], wanted: Wanted) -> tuple[str, Header]:
    """Return the separator that makes the best table of `top_lines`, and the header of that."""
    rows_by_separator = {separator: _split(top_lines, separator) for separator in _SEPARATORS}
    headers = {
        separator: header
        for separator, rows in rows_by_separator.items()
        if (header := find_header(rows, wanted))
    }
    if not headers:
        raise no_axes(max(rows_by_separator.values(), key=_rows_of_equal_width), wanted)
    best = max(
        headers, key=lambda separator: _score(rows_by_separator[separator], headers[separator])
    )
    return best, headers[best]


def _score(rows: list[list[str]], header: Header) -> tuple[bool, int]:
    """Rate a table by whether it has names, and then by its rows with coordinates.

    Those that are as wide as the header count twice.
    """
    placed = [row for row in rows[header.start :] if is_placed(row, header.axes[0])]
    fitting = sum(_filled_width(row) <= len(header.names) <= len(row) for row in placed)
    return header.has_names_row, len(placed) + fitting


def _rows_of_equal_width(rows: list[list[str]]) -> int:
    """Count the rows of the commonest width, among those that were split at all."""
    widths = [len(row) for row in rows if len(row) > 1]
    return max(map(widths.count, widths), default=0)


def _filled_width(row: list[str]) -> int:
    """Count the cells up to the last that is not blank."""
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width


def _blank_out_prose(rows: list[list[str]], header: Header) -> None:
    """Empty the titles and comments. Split at spaces, their words would pass for further names."""
    name_count = len(rows[header.names_row])
    for number, row in enumerate(rows[:HEADER_LINES]):
        if number == header.names_row or not row:
            continue
        is_title = number < header.names_row and len(row) != name_count
        is_comment = _COMMENT_MARK.fullmatch(row[0])
        if (is_title or is_comment) and not is_placed(row[1:], header.axes[0]):
            rows[number] = []


def _repaired_names(
    rows: list[list[str]], header: Header, separator: str, monitor: Monitor
) -> list[str]:
    """Return the row of names without a comment mark, and with a name for R's row labels."""
    names = rows[header.names_row]
    following = rows[header.names_row + 1 : header.names_row + 1 + _ROWS_COMPARED]
    samples = [row for row in following if could_be_a_sample(row)]
    widths = {len(row) for row in samples}
    if _COMMENT_MARK.fullmatch(names[0].strip()):
        # Where the rows have a value for it, # is the name of the column that numbers them.
        return names[1:] if widths == {len(names) - 1} else names
    if mark := _COMMENT_MARK.match(names[0]):
        names = [names[0][mark.end() :].strip(), *names[1:]]

    is_one_short = widths == {len(names) + 1} and any(row[-1].strip() for row in samples)
    if not (is_one_short and _has_row_labels(samples, header, separator)):
        return names
    monitor.warn(
        tr(
            "The header is one name short. The first column is taken as the labels of the rows, as "
            "R writes them."
        )
    )
    return ["row", *names]


def _has_row_labels(samples: list[list[str]], header: Header, separator: str) -> bool:
    """Tell whether rows that are one value too long start with a label, as R writes them.

    A decimal comma, or a last column without a name, makes them too long as well.
    """
    labels = [row[0] for row in samples]
    if len(set(labels)) < len(labels):
        return False
    axes = header.axes[0]
    if not all(is_placed(row, axes) for row in samples[:HEADER_LINES]):
        return all(is_placed(row[1:], axes) for row in samples[:HEADER_LINES])
    # The rows have numbers under the names of the axes either way, so the labels must show it.
    count_upwards = (
        len(labels) > 1 and all(map(str.isdigit, labels)) and sorted(labels, key=int) == labels
    )
    end_in_a_split_number = separator == "," and all(
        row[-1].isdigit() and row[-2].lstrip("-").isdigit() for row in samples
    )
    have_a_name = set(words_of(header.names[0])) & _IDENTIFIER_WORDS
    return count_upwards and not end_in_a_split_number and not have_a_name


def _check_widths(rows: list[list[str]], header: Header, separator: str, first_line: int) -> None:
    """Refuse a sample with more values than there are names, or between spaces with fewer.

    `first_line` is the line of the file in which the first of the `rows` stands.
    """
    name_count = len(header.names)
    body = rows[header.start :]
    body_line = first_line + header.start
    for offset, row in enumerate(body):
        if len(row) == name_count or not could_be_a_sample(row):
            continue
        width = _filled_width(row)
        if width > name_count:
            _refuse_a_second_table(body[:offset], name_count, body_line)
        elif separator != _WHITESPACE:
            continue
        counts = {"line": body_line + offset, "have": width, "names": name_count}
        if separator == "," and _may_split_a_number(row):
            raise InputError(
                tr(
                    "Line {line} has {have} values, but there are {names} column names. A decimal "
                    "comma in a comma-separated file causes this: save it with semicolons between "
                    "the columns.",
                    **counts,
                )
            )
        raise InputError(
            tr(
                "Line {line} has {have} [value|values], but there are {names} column names. Give "
                "every column a name and every row a value, such as NA, and put quotes around text "
                "that holds the separator.",
                **counts,
            )
        )


def _may_split_a_number(row: list[str]) -> bool:
    """Tell whether two neighbouring cells could be the halves of a number with a decimal comma."""
    return any(
        re.fullmatch(r"\s*[<>+-]?[0-9]+,[0-9]+\s*", f"{whole},{fraction}")
        for whole, fraction in zip(row, row[1:])
    )


def _refuse_a_second_table(rows: list[list[str]], name_count: int, first_line: int) -> None:
    """Refuse `rows` among which a row of more than `name_count` names begins another table."""
    for line, row in enumerate(rows, first_line):
        if _filled_width(row) > name_count and not any(map(is_numeric, row)):
            raise InputError(
                tr(
                    "The file holds several tables, one below the other: line {line} begins the "
                    "next. Save each in a file of its own.",
                    line=line,
                )
            )
