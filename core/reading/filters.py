"""A table's cells as a filter should see them, and filters to offer in messages."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from .. import limits
from ..errors import InputError
from ..messages import tr
from .dates import iso_date, iso_dates, month_first, without_time
from .headers import text_of
from .missing import is_missing
from .numbers import Mark, marks_shown, parse_number

_QUOTED = re.compile(r"'((?:[^']|'')*)'")
_OWN_FORMAT = re.compile(r"to_date(time)?\s*\([^()]*,", re.IGNORECASE)
_ASKS_FOR_TIMES = re.compile(
    r"[0-9]:[0-9]|\b(hour|minute|second|to_time|to_datetime|format_date|epoch)\s*\(", re.IGNORECASE
)
_PACKED = re.compile(r"^([12][0-9]{3})([01][0-9])([0-3][0-9])$")
_TEXTS_AND_NAMES = re.compile(r"""'(?:[^'\\]|\\.)*'|"[^"]*"|--[^\n]*|/\*.*?\*/""", re.DOTALL)
_SIGN_OF_A_NUMBER = re.compile(r"(?<=[(,<>=])\s*[+-](?=[0-9.])")
# Each of these deepens the tree of an expression. The values of a list do not.
_DEEPENING = (
    r"\b(?:and|or)\b",
    r"\b(?:not|case)\b",
    r"\b(?:is|i?like|in|between)\b|[<>=!~]+",
    r"[-+*/%^]|\|\|",
    r"[(\[]",
)


def check_length(expression: str) -> None:
    """Refuse an expression of so many terms that QGIS, which works it out by recursion, might crash."""
    operators = _SIGN_OF_A_NUMBER.sub("", _TEXTS_AND_NAMES.sub(" ", expression))
    if max(len(re.findall(kind, operators, re.IGNORECASE)) for kind in _DEEPENING) > limits.FILTER_TERMS:
        raise InputError(
            tr(
                "FILTER may have up to {limit} terms. A list of any length counts as one, so write it like: "
                "\"well\" IN ('A', 'B', 'C')",
                limit=limits.FILTER_TERMS,
            )
        )


def comparable(
    columns: Sequence[Sequence[object]], expression: str, shown: Collection[str], mark: Mark
) -> tuple[list[list[object]], str]:
    """The `columns` with numbers as numbers, dates in ISO form and missing values as None, and the `expression` with
    its dates in that form too. What it quotes stays text, and dates keep their times only if it asks for one.

    >>> comparable([["0,5", "NA", "<1"], ["2/3/2024 9:30", "", "1/12/2024"]], "b > '15/06/2024'", (), None)
    ([[0.5, None, '<1'], ['2024-03-02', None, '2024-12-01']], "b > '2024-06-15'")
    """
    converted, quoted = [], set(_QUOTED.findall(expression))
    takes_dates, seen = not _OWN_FORMAT.search(expression), False
    asked = [text for text in quoted if takes_dates and (iso_date(text) or iso_date(text, True))]
    length = None if _ASKS_FOR_TIMES.search(expression) else 10
    for cells in columns:
        texts = {cell: text_of(cell) for cell in cells if isinstance(cell, str) or (asked and isinstance(cell, int))}
        filled = {text for text in texts.values() if text in quoted or not is_missing(text)}
        spelled = {text: _PACKED.sub(r"\1-\2-\3", text) if asked else text for text in filled}
        values: dict[str, object] = {}
        if takes_dates and (dates := iso_dates(set(spelled.values()))):
            values, seen = {text: dates[spelled[text]][:length] for text in filled}, True
            for text in asked:
                expression = expression.replace(
                    f"'{text}'", f"'{iso_date(text, month_first(filled)) or iso_date(text, True)}'"
                )
        else:
            marks = marks_shown(filled) or set(shown)
            # As numbers, the labels 1.1 and 1.10 would be one.
            labels = {_number(text, marks, mark) for text in quoted & filled}
            values = {text: text if (number := _number(text, marks, mark)) in labels else number for text in filled}
            seen = seen or bool(filled & set(asked))
        converted.append(
            [values.get(texts[cell]) if isinstance(cell, (str, int)) and cell in texts else cell for cell in cells]
        )
    if asked and not seen and columns:
        raise InputError(
            tr(
                "FILTER compares with the date {date}, but none of its fields holds only dates. Write those like "
                "2024-03-01 or 01/03/2024, and empty the cells that hold anything else.",
                date=asked[0],
            )
        )
    return converted, expression


def in_other_case(expression: str, columns: Sequence[Sequence[object]]) -> list[str]:
    """The cells that differ from a text in the `expression` only by their letter case."""
    quoted = set(_QUOTED.findall(expression))
    folded = {text.casefold() for text in quoted}
    texts = dict.fromkeys(cell for cells in columns for cell in cells if isinstance(cell, str))
    return [text for text in texts if text not in quoted and text.casefold() in folded]


def _number(text: str, shown: set[str], mark: Mark) -> object:
    try:
        number = None if re.match("0[0-9]", text) else parse_number(text, shown, mark)
    except InputError:
        return text
    return text if number is None or abs(number) > 1e15 else int(number) if number.is_integer() else number


def column_reference(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def equal_to(name: str, text: str) -> str:
    """The filter that keeps the rows which have `text` in the column `name`, or its day if it is a time.

    >>> print(equal_to("well", "Olho d'Água"), equal_to("year", "2021"), equal_to("day", "2024-03-01 10:30"), sep="; ")
    "well" = 'Olho d''Água'; "year" = 2021; "day" = '2024-03-01'
    """
    if re.fullmatch("0|-?[1-9][0-9]*", text):
        return f"{column_reference(name)} = {text}"
    quoted = (
        (without_time(text) if iso_date(text) or iso_date(text, True) else text)
        .replace("\\", "\\\\")
        .replace("'", "''")
    )
    return f"{column_reference(name)} = '{quoted}'"


def narrowed(in_force: str, term: str) -> str:
    """A filter to offer must keep what the one `in_force` does."""
    return f"({in_force}) AND {term}" if in_force else term
