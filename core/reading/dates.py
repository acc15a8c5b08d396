"""Dates as people write them, in the one form that sorts as text."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Iterable

_DATE = re.compile(r"([0-9]{4}|[0-9]{1,2})([/.-])([0-9]{1,2})\2([0-9]{4}|[0-9]{1,2})(?:[ T]([0-9]{1,2}:[0-9:.]+)Z?)?")


def month_first(texts: Iterable[str]) -> bool:
    """The day comes first, unless some date shows otherwise."""
    return any(len(found[1]) < 4 and int(found[3]) > 12 for found in map(_DATE.fullmatch, texts) if found)


def iso_date(text: str, months_first: bool = False) -> str | None:
    """
    >>> iso_date("5/03/2024"), iso_date("2024/03/05 8:04:00"), iso_date("03.05.2024 00:00", True), iso_date("1.2.3")
    ('2024-03-05', '2024-03-05T08:04:00', '2024-03-05', None)
    """
    found = _DATE.fullmatch(text)
    if not found or (len(found[1]) == 4) == (len(found[4]) == 4):
        return None
    order = (1, 3, 4) if len(found[1]) == 4 else (4, 1, 3) if months_first else (4, 3, 1)
    try:
        day = datetime.date(*map(int, found.group(*order))).isoformat()
    except ValueError:
        return None
    time = found[5] or ""
    return f"{day}T{'0' * (time[1] == ':')}{time}" if time.strip("0:.") else day


def iso_dates(texts: Collection[str]) -> dict[str, str]:
    """Each of `texts` as an ISO date if all of them are dates, and otherwise none."""
    months_first, dates = month_first(texts), {}
    for text in texts:
        date = iso_date(text, months_first)
        if date is None:
            return {}
        dates[text] = date
    return dates
