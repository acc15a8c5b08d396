"""A table's cells as a filter should see them, and filters to offer in messages."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ..errors import InputError
from .dates import iso_date, iso_dates, month_first
from .headers import text_of
from .missing import is_missing
from .numbers import Mark, marks_shown, parse_number

_QUOTED = re.compile(r"'((?:[^']|'')*)'")


def comparable(
    columns: Sequence[Sequence[object]], expression: str, shown: Collection[str], mark: Mark
) -> tuple[list[list[object]], str]:
    """The `columns` with numbers as numbers, dates in ISO form and missing values as None, and the `expression` with
    its dates in that form too. A text that the expression quotes stays text.

    >>> comparable([["0,5", "NA", "<1"], ["2/3/2024", "", "1/12/2024"]], "b > '15/06/2024'", (), None)
    ([[0.5, None, '<1'], ['2024-03-02', None, '2024-12-01']], "b > '2024-06-15'")
    """
    converted, quoted = [], set(_QUOTED.findall(expression))
    for cells in columns:
        texts = {cell: text_of(cell) for cell in cells if isinstance(cell, str)}
        filled = {text for text in texts.values() if text in quoted or not is_missing(text)}
        values: dict[str, object] = {text: text for text in filled}
        dates, marks = iso_dates(filled), marks_shown(filled) or set(shown)
        values.update(dates)
        values.update({} if dates else {text: _number(text, marks, mark) for text in filled - quoted})
        for text in quoted if dates else ():
            expression = expression.replace(f"'{text}'", f"'{iso_date(text, month_first(filled)) or text}'")
        converted.append([values.get(texts[cell]) if isinstance(cell, str) else cell for cell in cells])
    return converted, expression


def _number(text: str, shown: set[str], mark: Mark) -> object:
    try:
        number = None if re.match("0[0-9]", text) else parse_number(text, shown, mark)
    except InputError:
        return text
    return text if number is None or abs(number) > 1e15 else int(number) if number.is_integer() else number


def column_reference(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def equal_to(name: str, text: str) -> str:
    """The filter that keeps the rows which have `text` in the column `name`.

    >>> print(equal_to("well", "Olho d'Água"), equal_to("year", "2021"), equal_to("day", "2024-03-01 10:30"), sep="; ")
    "well" = 'Olho d''Água'; "year" = 2021; to_date("day") = '2024-03-01'
    """
    if "T" in (iso_date(text) or ""):
        return f"to_date({column_reference(name)}) = '{re.split('[ T]', text)[0]}'"
    literal = (
        text if re.fullmatch("0|-?[1-9][0-9]*", text) else "'{}'".format(text.replace("\\", "\\\\").replace("'", "''"))
    )
    return f"{column_reference(name)} = {literal}"
