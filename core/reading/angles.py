"""Angles as people write them: with degrees, minutes and seconds, and with a hemisphere."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Array

_PART = r"([0-9]+(?:[.,][0-9]+)?)"
_DEGREES, _MINUTES, _SECONDS = (
    r"(?:Â?[°º˚⁰]|\ufffd|[dg:o-])",
    "['′´`‘:m-]",
    "(?:[\"″”“]|s(?= ?[NSEWOL]$)|['′´`‘]{2})",
)
_AFTER_MINUTES = rf"(?: ?{_MINUTES} ?| ){_PART} ?{_SECONDS}?| ?{_MINUTES}"
_AFTER_DEGREES = rf"(?: ?{_DEGREES} ?| ){_PART}(?:{_AFTER_MINUTES})?| ?{_DEGREES}"
_ANGLE = re.compile(rf"([NSEWOL])? ?([+-])? ?{_PART}(?:{_AFTER_DEGREES})? ?([NSEWOLnsewl])?")
_IN_FULL = re.compile("norte|sul|leste|oeste|north|south|east|west", re.IGNORECASE)
# O and L are the Portuguese west and east.
SIGNS = {"N": 1, "S": -1, "E": 1, "L": 1, "W": -1, "O": -1}


def parse_angle(text: str) -> tuple[float, str] | None:
    """The signed degrees and any letter of a hemisphere, or None if `text` is no angle.

    >>> parse_angle("22°30'36'' S"), parse_angle("W 47 15,0"), parse_angle("-0:30")
    ((-22.51, 'S'), (-47.25, 'W'), (-0.5, ''))
    """
    short = _IN_FULL.sub(lambda word: word[0][0].upper(), " ".join(text.split()))
    # Google Earth writes UTM as "203184.8 m E".
    short = re.sub(r"(?<=[0-9.,]{6}) ?m(?= ?[NSE]$)", "", short).replace("(", "").replace(")", "")
    found = _ANGLE.fullmatch(short) if len(text) < 40 else None
    # Without a hemisphere, 0-20 is a range of depths.
    if (
        not found
        or (found[1] and found[6])
        or (re.search("[0-9] ?-", short) and not (found[1] or found[6]))
    ):
        return None
    parts = [float(part.replace(",", ".")) for part in found.group(3, 4, 5) if part]
    # A lone number may be packed degrees, or metres north.
    if (
        (parts[0] > 360 and (len(parts) > 1 or not (found[1] or found[6])))
        or any(part > 60 for part in parts[1:])
        or any(part % 1 for part in parts[:-1])
    ):
        return None
    letter = (found[1] or found[6] or "").upper()
    sign = -1 if found[2] == "-" else SIGNS.get(letter, 1)
    return sign * sum(part / 60**place for place, part in enumerate(parts)), letter


def unpacked(xy: Array) -> Array | None:
    """The degrees of longitudes and latitudes written as DDMMSS, or None if these cannot all be such."""
    size, known = np.abs(np.nan_to_num(xy)), np.abs(xy[np.isfinite(xy).all(axis=1)])
    sound = (known % 100 < 60) & (known // 100 % 100 < 60) & (known <= (1_800_000, 900_000))
    # Other numbers pass by chance one time in three.
    if len(np.unique(known[:, 0] // 10)) + len(np.unique(known[:, 1] // 10)) < 8 or not sound.all():
        return None
    if np.median(known[:, 0]) < 20_000 and np.median(known[:, 1]) < 10_000:
        return None
    return np.sign(xy) * (size // 10_000 + size // 100 % 100 / 60 + size % 100 / 3600)


def from_nmea(xy: Array) -> Array | None:
    """The degrees of longitudes and latitudes written as a GPS sends them, DDMM.mmmm, or None if these cannot be such.

    >>> from_nmea(np.array([(-4730.6, -2215.3)])).round(3).tolist()
    [[-47.51, -22.255]]
    """
    size, known = np.abs(xy), np.abs(xy[np.isfinite(xy).all(axis=1)])
    if not ((known % 100 < 60) & (known <= (18_000, 9_000))).all() or not (known % 1).any():
        return None
    return np.sign(xy) * (np.nan_to_num(size) // 100 + np.nan_to_num(size) % 100 / 60)
