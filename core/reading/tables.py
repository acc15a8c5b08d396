"""Tables without geometry: finding their coordinate columns, and reading delimited text as people save it."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..messages import listing, tr
from ..monitor import Monitor
from .numbers import marks_shown, tidy

# Longitude and latitude come first, because they alone say which CRS they are in.
_AXES = (
    ("lon long lng longitude longitud", "lat latitude latitud"),
    ("x coordx xcoord coordenadax pointx utmx xutm", "y coordy ycoord coordenaday pointy utmy yutm"),
    ("easting east leste este utme eutm coorde coordenadae", "northing north norte utmn nutm coordn coordenadan"),
    ("e", "n"),
)
_HEADER_LINES = 50


@dataclass(frozen=True)
class Axes:
    x: int
    y: int
    named_degrees: bool


def find_axes(names: Sequence[str]) -> Axes | None:
    """The columns that hold coordinates, by their names in English or Portuguese, with or without a unit in
    brackets."""
    keys = [re.sub(r"[(\[].*|_(m|dd|deg)$|[^a-z0-9]", "", _plain(name)) for name in names]
    for number, pair in enumerate(_AXES):
        x, y = ([index for index, key in enumerate(keys) if key in axis.split()] for axis in pair)
        if len(x) == len(y) == 1:
            return Axes(x[0], y[0], number == 0)
    return None


def find_field(names: Sequence[str], name: str) -> int:
    """The index of the field `name`, or failing that of the one field that differs from it only in case or spaces."""
    matches = [index for index, other in enumerate(names) if other == name] or [
        index for index, other in enumerate(names) if _plain(other) == _plain(name)
    ]
    if len(matches) > 1:
        raise InputError(tr('Several columns are named "{name}". Rename all but one.', name=name))
    if not matches:
        raise InputError(
            tr('There is no field "{name}". The fields are: {names}.', name=name, names=listing(names, 30))
        )
    return matches[0]


def no_axes(names: Sequence[str]) -> InputError:
    return InputError(
        tr(
            "This table has no geometry, and no columns named like x and y, easting and northing, or longitude and "
            "latitude (it has: {names}). Load it with Layer > Add Layer > Add Delimited Text Layer and choose its "
            "coordinate columns, or give it as "
            "delimitedtext://file:///folder/points.csv?type=csv&xField=X&yField=Y&crs=EPSG:31982",
            names=listing(names, 12),
        )
    )


@dataclass(frozen=True)
class Table:
    """Column names, the cells of each column, and the decimal marks that the file shows."""

    names: list[str]
    columns: list[Sequence[object]]
    marks: frozenset[str]
    untyped: bool = False


def read_delimited(content: bytes, monitor: Monitor) -> Table:
    """The table under the first line that names coordinate columns, whatever the encoding and the separator."""
    stream = io.StringIO(_decoded(content, monitor), newline=None)
    lines = list(itertools.islice(stream, _HEADER_LINES))
    for skipped, (line, separator) in enumerate(itertools.product(lines, ",;\t| ")):
        names = [tidy(name) for name in _rows([line], separator)[0]] if line.strip() else []
        if find_axes(names):
            skipped //= 5
            break
    else:
        raise no_axes(re.split(r"[,;\t|]", next((line.strip() for line in lines if line.strip()), "")))
    if skipped:
        monitor.info(tr("{count} lines above the column names were skipped.", count=skipped))
    while not names[-1]:
        names.pop()
    rows = []
    for number, row in enumerate(_rows([*lines[skipped + 1 :], *stream], separator), skipped + 2):
        filled = len(row) - next((back for back, cell in enumerate(reversed(row)) if cell.strip()), len(row))
        if filled > len(names):
            raise InputError(
                tr(
                    "Line {line} has {have} values, but there are {names} column names. A decimal comma in a "
                    "comma-separated file causes this: save it with semicolons between the columns.",
                    line=number,
                    have=filled,
                    names=len(names),
                )
            )
        if filled and row[:2] != names[:2]:
            rows.append((row + [""] * (len(names) - len(row)))[: len(names)])
    marks = marks_shown(tidy(cell) for row in rows[:200] for cell in row)
    return Table(names, list(zip(*rows)) or [()] * len(names), frozenset(marks), untyped=True)


def _rows(lines: list[str], separator: str) -> list[list[str]]:
    try:
        return list(
            csv.reader(
                (line.lstrip() for line in lines) if separator == " " else lines,
                delimiter=separator,
                skipinitialspace=True,
            )
        )
    except csv.Error as error:
        raise InputError(
            tr("The table cannot be read as text ({reason}). Save it again as CSV.", reason=error)
        ) from error


def _decoded(content: bytes, monitor: Monitor) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if content[:200].count(0) > len(content[:200]) / 3:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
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


def _plain(name: str) -> str:
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", tidy(name).casefold()) if not unicodedata.combining(letter)
    )
