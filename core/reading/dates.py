"""Dates as people write them, in the one form that sorts as text."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Iterable

from .names import words_of

MONTHS = (
    "jan",
    "feb|fev",
    "mar",
    "apr|abr",
    "may|mai",
    "jun",
    "jul",
    "aug|ago",
    "sep|set",
    "oct|out",
    "nov",
    "dec|dez",
)
_TIME = re.compile(r"[ T]([0-9]{1,2})(:[0-9:.]+)(?:Z| ?([AP])M)?$", re.IGNORECASE)
_IN_FIGURES = re.compile(r"([0-9]{4}|[0-9]{1,2})([/.-])([0-9]{1,2})\2([0-9]{4}|[0-9]{1,2})")
_WITH_A_NAME = re.compile(
    r"(?:([0-9]{1,2})[ /.-]+)?(?:de )?([a-zç]{3,9})[ /.-]+(?:de )?(?:([0-9]{1,2}),? )?([0-9]{4}|[0-9]{2})"
)
PACKED = re.compile(r"^([12][0-9]{3})([01][0-9])([0-3][0-9])$")
_SERIAL = re.compile(r"[1-6][0-9]{4}(?:[.,][0-9]*)?")
_DAY_ZERO = datetime.datetime(1899, 12, 30)
_DATE_WORDS = {"data", "dt", "day", "dia", "fecha", "datum", "sampled", "coleta"}


def month_first(texts: Iterable[str]) -> bool:
    """The day comes first, unless some date shows otherwise."""
    return any(
        len(found[1]) < 4 and int(found[3]) > 12 for found in map(_IN_FIGURES.match, texts) if found
    )


def iso_date(text: str, months_first: bool = False) -> str | None:
    """
    >>> iso_date("5/03/24"), iso_date("2024/03/05 8:04:00"), iso_date("03.05.2024 1:30 PM", True), iso_date("1.2.3")
    ('2024-03-05', '2024-03-05T08:04:00', '2024-03-05T13:30', None)
    >>> {iso_date(text) for text in ("05-Mar-2024", "5 de março de 2024", "March 5, 2024", "05/03/2024 00:00")}
    {'2024-03-05'}
    """
    time = _TIME.search(text)
    parts = _parts(text[: time.start()] if time else text, months_first)
    try:
        day = parts and datetime.date(*parts).isoformat()
    except ValueError:
        return None
    if not (day and time):
        return day or None
    clock = f"{int(time[1]) % 12 + 12 * (time[3] in 'pP') if time[3] else int(time[1]):02}{time[2]}"
    return f"{day}T{clock}" if clock.strip("0:.") else day


def without_time(text: str) -> str:
    return _TIME.sub("", text)


def _parts(text: str, months_first: bool) -> tuple[int, int, int] | None:
    if found := _IN_FIGURES.fullmatch(text):
        order = (1, 3, 4) if len(found[1]) == 4 else (4, 1, 3) if months_first else (4, 3, 1)
        year, month, day = found.group(*order)
    elif (found := _WITH_A_NAME.fullmatch(text.lower())) and bool(found[1]) != bool(found[3]):
        number = next(
            (number for number, name in enumerate(MONTHS, 1) if re.match(name, found[2])), 0
        )
        year, month, day = found[4], str(number), found[1] or found[3]
    else:
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
    return (century + int(year), int(month), int(day)) if len(year) > 1 else None


def iso_dates(texts: Collection[str]) -> dict[str, str]:
    """Each of `texts` as an ISO date if all of them are dates, and otherwise none."""
    months_first, dates = month_first(texts), {}
    for text in texts:
        date = iso_date(text, months_first)
        if date is None:
            return {}
        dates[text] = date
    return dates


def dates_in(column: str, texts: Collection[str]) -> dict[str, str]:
    """Return each of `texts` as an ISO date if all are dates, and otherwise none.

    Under a `column` that is named like a date, numbers count too: 20240301, and the serial numbers of a spreadsheet.

    >>> dates_in("SampleDate", ["40122", "40122,5"]), dates_in("Cr", ["40122"])
    ({'40122': '2009-11-05', '40122,5': '2009-11-05T12:00'}, {})
    """
    if not any(
        word in _DATE_WORDS or word.endswith(("date", "datetime")) for word in words_of(column)
    ):
        return iso_dates(texts)
    written = iso_dates(
        [text for text in texts if not _SERIAL.fullmatch(text) and not PACKED.fullmatch(text)]
    )
    dates = {}
    for text in texts:
        date = written.get(text) or from_serial(text) or iso_date(PACKED.sub(r"\1-\2-\3", text))
        if date is None:
            return {}
        dates[text] = date
    return dates


def from_serial(text: str) -> str | None:
    """Return the ISO date of a spreadsheet's serial number, from 1927 to 2091, with any time to the minute."""
    if not _SERIAL.fullmatch(text):
        return None
    minutes = round(float(text.replace(",", ".")) * 24 * 60)
    return (
        (_DAY_ZERO + datetime.timedelta(minutes=minutes))
        .isoformat(timespec="minutes")
        .removesuffix("T00:00")
    )
