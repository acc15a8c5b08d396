"""UTM coordinates that were copied from a GPS as they came: in two zones, or on both sides of the equator."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Array
from .names import words_of
from .others import OtherColumns, role_of

_MIDDLE, _FALSE_NORTHING = 500_000.0, 10_000_000.0
_HALF_A_ZONE, _QUARTER_MERIDIAN = 334_000.0, 10_002_000.0


def look_like_utm(xy: Array) -> bool:
    known = xy[np.isfinite(xy).all(axis=1)]
    inside = (
        (np.abs(known[:, 0] - _MIDDLE) < 400_000)
        & (known[:, 1] >= 0)
        & (known[:, 1] <= _FALSE_NORTHING)
    )
    return len(known) > 0 and bool(inside.mean() >= 0.9)


def across_the_equator(xy: Array, south: bool) -> Array | None:
    """The places with all their northings counted as in the `south` or the north, or None if they already are."""
    usable = np.abs(xy[:, 0] - _MIDDLE) < 400_000
    northern, southern = (
        usable & (xy[:, 1] < 0.15 * _FALSE_NORTHING),
        usable & (xy[:, 1] > 0.85 * _FALSE_NORTHING),
    )
    if (
        not (northern.any() and southern.any())
        or (usable & ~northern & ~southern & np.isfinite(xy[:, 1])).any()
    ):
        return None
    joined = xy[:, 1] - _FALSE_NORTHING * southern
    # A northing that lost a digit is small too, but then the gap at the equator is wide beside the survey.
    gap = joined[northern].min() - joined[southern].max()
    if gap > 4 * max(
        np.ptp(joined[northern]), np.ptp(joined[southern]), np.ptp(xy[usable, 0]), 1000.0
    ):
        return None
    return np.column_stack([xy[:, 0], np.where(usable, joined + _FALSE_NORTHING * south, xy[:, 1])])


def stated_zones(
    xy: Array, others: OtherColumns, zone: int | None, south: bool
) -> tuple[str, Array] | None:
    """A column that gives each row's UTM zone, and those zones, unless the rows are all counted in one `zone` already.
    A row that states none has 0."""
    known = np.isfinite(xy).all(axis=1)
    for column in others.each(few=True):
        found = [
            re.fullmatch(r"(?:utm ?)?([0-9]{1,2})(?:[.,]0+)? ?[a-z]{0,5}", text, re.IGNORECASE)
            for text in column.texts
        ]
        zones = np.array([int(one[1]) if one else 0 for one in found])[column.codes]
        stated = zones[known & (zones > 0)]
        if role_of(column.name) != "zone" or 2 * len(stated) <= known.sum() or stated.max() > 60:
            continue
        # Management zones are numbered too, but within one farm.
        wide = np.ptp(stated) > 0 and np.ptp(xy[known, 0]) > 100_000
        if not (wide or {"fuso", "utm"} & set(words_of(column.name))):
            continue
        if zone is None:
            if np.ptp(stated) > 0 and (stated.min() > 6 or at_both_edges(xy, None)):
                return column.name, zones
            continue
        there = xy[known & (zones > 0)]
        lying_in = zone + np.round((there[:, 0] - _MIDDLE) / (2 * _half_width(there[:, 1], south)))
        misplaced = lying_in != stated
        # A table that was reprojected may still list the zones that its rows lie in.
        if (
            stated.min() - 2 <= zone <= stated.max() + 2
            and (stated != zone).any()
            and misplaced[stated != zone].mean() > 0.5
        ):
            return column.name, zones
    return None


def at_both_edges(xy: Array, south: bool | None) -> bool:
    """Whether the places fall into two groups at the east and the west edge of a zone, which would meet if they were
    in neighbouring zones."""
    known = xy[np.isfinite(xy).all(axis=1) & (np.abs(xy[:, 0] - _MIDDLE) < 400_000)]
    known = known[np.argsort(known[:, 0])]
    if len(known) < 2:
        return False
    cut = int(np.diff(known[:, 0]).argmax()) + 1
    west, east = known[:cut], known[cut:]
    gap = east[0, 0] - west[-1, 0]
    if gap < 200_000 or abs(np.median(west[:, 1]) - np.median(east[:, 1])) > gap / 2:
        return False
    widths = [
        2 * _half_width(np.median(known[:, 1]), side)
        for side in ((True, False) if south is None else (south,))
    ]
    return any(-60_000 < west[0, 0] + width - east[-1, 0] < gap / 3 for width in widths)


def _half_width(northing: Array, south: bool) -> Array:
    return _HALF_A_ZONE * np.cos(
        np.clip((northing - _FALSE_NORTHING * south) / _QUARTER_MERIDIAN, -0.95, 0.95) * np.pi / 2
    )
