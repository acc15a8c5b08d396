"""Rows that are not of one kind: several analytes, dates or depths in one column of values."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, seeded_subset
from ..messages import listing, tr
from ..monitor import Monitor
from .columns import holds_numbers
from .dates import iso_dates
from .filters import column_reference, equal_to, narrowed
from .others import Labels, OtherColumns, role_of

# Days of sampling this far apart belong to different campaigns.
_PAUSE = 20
_COMPARED = 1000


def telling_apart(others: OtherColumns, field: int, place_of_row: Array) -> list[Labels]:
    """The columns whose labels say why rows share a place. One that adds nothing to the others is left out."""
    rows_there = np.bincount(place_of_row)[place_of_row]
    shared = np.flatnonzero(rows_there > 1)
    places, usual = place_of_row[shared], float(np.median(rows_there[shared]))
    found, kinds = [], places
    for column in sorted(others.each(but=field), key=lambda one: _RANK.get(_role(one), len(_RANK))):
        codes, role = column.codes[shared], _role(column)
        labels = len(np.unique(codes))
        # A design repeats its labels from place to place. A measurement does not, nor the clock of a standing machine.
        few = labels <= 2 * usual and 2 * labels <= len(shared) and not _has_fractions(column)
        named = role in _RANK and (2 * len(column.present) <= len(place_of_row) or 2 * len(shared) > len(place_of_row))
        if not (few or named):
            continue
        finer = np.unique(kinds * len(column.texts) + codes, return_inverse=True)[1]
        if len(np.unique(finer)) - len(np.unique(kinds)) >= 0.25 * len(np.unique(places)) and role not in _ASIDES:
            found.append(column)
            kinds = finer
    return found


def holds_other_quantities(column: Labels) -> bool:
    """Whether its rows are different things, which no sum or maximum can combine, and not one thing over again."""
    role, texts = _role(column), column.present
    return role == "quantity" or (role is None and not holds_numbers(texts) and not all(t[0].isdigit() for t in texts))


def advice(others: OtherColumns, columns: list[Labels]) -> str:
    first = next((row for row in range(len(columns[0].codes)) if all(one.codes[row] for one in columns)), 0)
    example = " AND ".join(equal_to(one.name, one.texts[one.codes[first]]) for one in columns)
    return _advice(others, example, columns)


def described(columns: list[Labels]) -> str:
    return "; ".join(f"{one.name} ({listing(one.present, 4)})" for one in columns)


def warn_of_blends(
    others: OtherColumns, field: int, places: Array, values: Array, monitor: Monitor, in_depth: bool = False
) -> None:
    """For rows at different places, such as the points of two harvests. A survey that merely took several days is no
    blend, so the values must show it."""
    for column in others.each(few=True):
        role = _role(column)
        if role not in _RANK or column.index == field or len(column.present) < 2 or (in_depth and role == "depth"):
            continue
        groups, example = _campaigns(column)
        if (role == "quantity" and not holds_numbers(column.present)) or _differ_side_by_side(places, values, groups):
            said = tr(
                "The rows differ in {columns}, and their values with it, yet they are blended into one map.",
                columns=described([column]),
            )
            monitor.warn(f"{said} {_advice(others, example, [column])}")
            return


_RANK: dict[str | None, int] = {"quantity": 0, "time": 1, "depth": 2}
_ASIDES = ("unit", "qualifier")


def _role(column: Labels) -> str | None:
    return role_of(column.name) or ("time" if iso_dates(column.texts[1:20]) else None)


def _has_fractions(column: Labels) -> bool:
    return holds_numbers(column.texts[1:50]) and any("." in text or "," in text for text in column.texts[1:50])


def _advice(others: OtherColumns, example: str, columns: list[Labels]) -> str:
    layers = tr("To map all depths together, use Map in depth.") + " "
    return layers * any(_role(one) == "depth" for one in columns) + tr(
        "For a map of each kind, use GROUP_BY in Map many fields. For one kind, set FILTER, for example to: {example}",
        example=narrowed(others.chosen_by, example),
    )


def _campaigns(column: Labels) -> tuple[Array, str]:
    """The group of each row, and the filter for the first. Days that follow each other closely are one group."""
    dates = iso_dates(column.present)
    days = np.array([dates.get(text, "NaT")[:10] for text in column.texts], "datetime64[D]")
    known = np.unique(days[~np.isnat(days)])
    starts = known[1:][np.diff(known).astype(int) > _PAUSE]
    if not len(starts):
        return column.codes * (not dates), equal_to(column.name, column.present[0])
    return np.searchsorted(starts, days, "right")[column.codes], f"{column_reference(column.name)} < '{starts[0]}'"


def _differ_side_by_side(places: Array, values: Array, groups: Array) -> bool:
    """Whether samples differ more from a neighbour of another group than from one of their own that is no nearer."""
    some = seeded_subset(len(places), _COMPARED)
    places, values, groups = places[some], values[some], groups[some]
    if len(some) < 10:
        return False
    distances, near = (found[:, 1:] for found in cKDTree(places).query(places, min(13, len(some))))
    alike, each = groups[near] == groups[:, None], np.arange(len(some))
    own, other = alike.argmax(axis=1), (~alike).argmax(axis=1)
    fair = alike.any(axis=1) & ~alike.all(axis=1) & (distances[each, other] <= 1.05 * distances[each, own])
    within, across = (np.abs(values - values[near[each, which]])[fair] for which in (own, other))
    wins, losses = (across > within).sum(), (across < within).sum()
    # A sign test at three standard errors, and a difference that matters.
    return bool(wins - losses > 3 * np.sqrt(wins + losses) and np.median(across) > 1.5 * np.median(within))
