"""Matching the rows of two tables by a key, such as the name of a well."""

from __future__ import annotations

import re

from .headers import text_of
from .missing import is_missing


def key_of(cell: object) -> str:
    """Empty if there is none.

    >>> key_of(" PM-01 "), key_of(7.0), key_of("7"), key_of("NA")
    ('pm-01', '7', '7', '')
    """
    text = text_of(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    return "" if is_missing(text) else text.casefold()


def whole_number(key: str) -> str:
    """Without the zeros before and after it. Empty if the key is none."""
    found = re.fullmatch(r"0*([0-9]+)(?:[.,]0+)?", key)
    return found[1] if found else ""
