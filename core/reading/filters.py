"""A table's cells as a filter should see them, and filters to offer in messages."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from .. import limits
from ..errors import InputError
from ..messages import tr
from .dates import PACKED, dates_in, from_serial, iso_date, iso_dates, month_first, without_time
from .headers import text_of
from .missing import is_missing
from .numbers import Mark, marks_shown, parse_number
from .others import role_of
from .spellings import caseless
from .units import spelled, split_unit

_QUOTED = re.compile(r"'((?:[^']|'')*)'")
_OWN_FORMAT = re.compile(r"to_date(time)?\s*\([^()]*,", re.IGNORECASE)
_ASKS_FOR_TIMES = re.compile(
    r"[0-9]:[0-9]|\b(hour|minute|second|to_time|to_datetime|format_date|epoch)\s*\(", re.IGNORECASE
)
_ASKS_FOR_DATES = re.compile(
    r"\b(year|month|day|week|day_of_week|age|to_date|format_date|make_date)\s*\(", re.IGNORECASE
)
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
    if (
        max(len(re.findall(kind, operators, re.IGNORECASE)) for kind in _DEEPENING)
        > limits.FILTER_TERMS
    ):
        raise InputError(
            tr(
                "FILTER may have up to {limit} terms. A list of any length counts as one, so write it like: "
                "\"well\" IN ('A', 'B', 'C')",
                limit=limits.FILTER_TERMS,
            )
        )


def comparable(
    columns: Mapping[str, Sequence[object]], expression: str, shown: Collection[str], mark: Mark
) -> tuple[list[list[object]], str]:
    """Return the `columns` as a filter should see them, and the `expression` with its dates in ISO form.

    Numbers become numbers, dates get that form too, and missing values become None. What the expression quotes stays
    text, and dates keep their times only if it asks for one. Serial numbers become dates only if it speaks of dates.

    >>> table = {"a": ["0,5", "NA", "<1"], "b": ["2/3/2024 9:30", "", "1/12/2024"]}
    >>> comparable(table, "b > '15/06/2024'", (), None)
    ([[0.5, None, '<1'], ['2024-03-02', None, '2024-12-01']], "b > '2024-06-15'")
    """
    converted, quoted = [], set(_QUOTED.findall(expression))
    takes_dates, dates_were_found = not _OWN_FORMAT.search(expression), False
    quoted_dates = [
        text for text in quoted if takes_dates and (iso_date(text) or iso_date(text, True))
    ]
    numbers_are_dates = bool(quoted_dates) or (
        takes_dates and bool(_ASKS_FOR_DATES.search(expression))
    )
    length = None if _ASKS_FOR_TIMES.search(expression) else 10
    for name, cells in columns.items():
        kinds = (str, int, float) if numbers_are_dates else (str,)
        texts = {cell: text_of(cell) for cell in cells if isinstance(cell, kinds)}
        filled = {text for text in texts.values() if text in quoted or not is_missing(text)}
        dates = _dates(name, filled, numbers_are_dates) if takes_dates else {}
        values: dict[str, object]
        if dates:
            values, dates_were_found = {text: dates[text][:length] for text in filled}, True
            for text in quoted_dates:
                date = iso_date(text, month_first(filled)) or iso_date(text, True)
                expression = expression.replace(f"'{text}'", f"'{date}'")
            expression = _without_serial_numbers(expression, name)
        else:
            texts = {cell: text for cell, text in texts.items() if isinstance(cell, str)}
            values = _numbers_or_labels(filled, quoted, marks_shown(filled) or set(shown), mark)
            dates_were_found |= bool(filled & set(quoted_dates))
        converted.append(
            [
                values.get(texts[cell]) if isinstance(cell, kinds) and cell in texts else cell
                for cell in cells
            ]
        )
    if quoted_dates and not dates_were_found and columns:
        raise InputError(
            tr(
                "FILTER compares with the date {date}, but none of its fields holds only dates. Write those like "
                "2024-03-01 or 01/03/2024, and empty the cells that hold anything else.",
                date=quoted_dates[0],
            )
        )
    return converted, expression


def _dates(name: str, texts: set[str], numbers_too: bool) -> dict[str, str]:
    if not numbers_too:
        return iso_dates(texts)
    unpacked = {text: PACKED.sub(r"\1-\2-\3", text) for text in texts}
    dates = iso_dates(set(unpacked.values()))
    return {text: dates[unpacked[text]] for text in texts} if dates else dates_in(name, texts)


def _without_serial_numbers(expression: str, column: str) -> str:
    """Turn the serial numbers that a column of dates is compared with into dates, as its cells have been."""
    reference = rf"(?:{re.escape(column_reference(column))}|\b{re.escape(column)}\b)"
    comparison = rf"({reference})(\s*(?:[<>=!]+\s*[0-9.]+|(?:not\s+)?in\s*\([0-9.,\s]+\)))"

    def as_date(number: re.Match[str]) -> str:
        date = from_serial(number[0]) or iso_date(PACKED.sub(r"\1-\2-\3", number[0]))
        return f"'{date}'" if date else number[0]

    return re.sub(
        comparison,
        lambda found: found[1] + re.sub("[0-9.]+", as_date, found[2]),
        expression,
        flags=re.I,
    )


def _numbers_or_labels(
    texts: set[str], quoted: set[str], shown: set[str], mark: Mark
) -> dict[str, object]:
    parts = {
        text: split_unit(text)
        for text in texts
        if text[-1:] not in "0123456789" or text[-2:-1] == "m"
    }
    has_one_unit = len({spelled(unit) for _, unit in parts.values() if unit}) == 1
    bare = (
        {text: number for text, (number, _) in parts.items()}
        if has_one_unit and not quoted & texts
        else {}
    )
    # As numbers, the labels 1.1 and 1.10 would be one.
    labels = {_number(text, shown, mark) for text in quoted & texts}
    numbers = {text: _number(bare.get(text, text), shown, mark) for text in texts}
    return {
        text: text if number in labels or isinstance(number, str) else number
        for text, number in numbers.items()
    }


def respelled(expression: str, name: str, cells: Sequence[object]) -> dict[str, str]:
    """Map the cells of the column `name` that differ only in letter case from a text in the `expression` to that text.

    A filter that quotes two spellings of one label tells them apart on purpose.
    """
    quoted = {text.replace("''", "'") for text in _QUOTED.findall(expression)}
    of_analytes = role_of(name) == "quantity"
    spellings = Counter(caseless(text, of_analytes) for text in quoted)
    wanted = {key: text for text in quoted if spellings[key := caseless(text, of_analytes)] == 1}
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str) and cell not in quoted)
    return {text: wanted[key] for text in texts if (key := caseless(text, of_analytes)) in wanted}


def _number(text: str, shown: set[str], mark: Mark) -> object:
    try:
        number = None if re.match("0[0-9]", text) else parse_number(text, shown, mark)
    except InputError:
        return text
    return (
        text
        if number is None or abs(number) > 1e15
        else int(number)
        if number.is_integer()
        else number
    )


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
    """Return a filter to offer, which keeps what the one `in_force` does."""
    return f"{term} AND ({in_force})" if in_force else term
