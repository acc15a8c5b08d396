"""Matching the rows of two tables by a key, such as the name of a well."""

from __future__ import annotations

import re

from .headers import label_of
from .missing import is_missing


def key_of(cell: object) -> str:
    """Return the form in which a cell is compared as a key, which is empty for a missing value.

    >>> key_of(" PM-01 "), key_of(7.0), key_of("7"), key_of("NA")
    ('pm-01', '7', '7', '')
    """
    text = label_of(cell)
    return "" if is_missing(text) else text.casefold()


def whole_number(key: str) -> str:
    """Return the digits of a `key` that is a whole number, so that 001 finds 1, or else nothing.

    >>> whole_number("007"), whole_number("7,0"), whole_number("pm-07")
    ('7', '7', '')
    """
    match = re.fullmatch(r"0*([0-9]+)(?:[.,]0+)?", key)
    return match[1] if match else ""
