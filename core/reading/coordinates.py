"""What the coordinate columns of a table hold, judged by their values as well as their names."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, seeded_subset
from ..errors import InputError
from ..messages import excerpt, tr
from ..monitor import Monitor
from .angles import SIGNS, from_nmea, parse_angle, unpacked
from .columns import Reading, read_numbers
from .headers import text_of
from .missing import is_missing
from .names import NEGATIVE, POSITIVE, Axes, find_field, words_of
from .numbers import with_mark
from .tables import Table

_UNITS = (
    {"m", "min", "minuto", "minutos", "minutes"},
    {"s", "seg", "sec", "segundo", "segundos", "seconds"},
)
_SIDE_WORDS = {
    "ns",
    "ew",
    "lo",
    "hem",
    "hemisferio",
    "hemisphere",
    "meridiano",
    "lat",
    "lon",
    "long",
}
_LETTERS = ({"E", "W", "O", "L"}, {"N", "S"})


@dataclass(frozen=True)
class Coordinates:
    """`xy` (n, 2) from the `axes` called `names`, whether they are `degrees`, and `warnings` about the reading."""

    xy: Array
    axes: Axes
    names: tuple[str, str]
    degrees: bool
    warnings: tuple[str, ...] = ()


def read_coordinates(
    table: Table, reading: Reading, typed: bool, degrees: bool | None, monitor: Monitor
) -> Coordinates:
    """From the pair of columns that tells the most places apart and leaves the least doubt. `typed` ones are never
    swapped. `degrees` says which kind is wanted, if that is known."""
    found, refusals = [], []
    for axes in table.header.axes[:12]:
        for index in (axes.x, axes.y):
            find_field(table.names, table.names[index])
        try:
            one = _read(
                table,
                axes,
                replace(reading, nodata=None, censored="stop"),
                typed,
                degrees,
                monitor.quiet(),
            )
        except InputError as error:
            refusals.append(error)
            continue
        found.append((one, _count_places(one.xy)))
    if refusals and not any(count for _, count in found):
        raise refusals[0]
    found = [
        (one, count)
        for rank, (one, count) in enumerate(found)
        if not any(
            2 <= fewer < 0.9 * count and _is_measured(one, other, fewer, other_rank < rank)
            for other_rank, (other, fewer) in enumerate(found)
        )
    ]
    most = max(count for _, count in found)
    telling = [one for one, count in found if count >= 0.9 * most]
    return min(telling, key=lambda one: (degrees not in (None, one.degrees), len(one.warnings)))


def _count_places(xy: Array) -> int:
    known = xy[np.isfinite(xy).all(axis=1)]
    return len(np.unique(known[:, 0] + 1j * known[:, 1]))


def _is_measured(fine: Coordinates, coarse: Coordinates, places: int, better_named: bool) -> bool:
    """Whether the columns of `fine` tell more rows apart than those of `coarse` only because they were measured at
    each depth or date. More exact coordinates would follow the coarse ones across the map."""
    if {fine.axes.x, fine.axes.y} & {coarse.axes.x, coarse.axes.y}:
        return better_named
    both = np.flatnonzero(np.isfinite(fine.xy + coarse.xy).all(axis=1))
    if len(both) < 4 or places < min(6, len(both) / 4):
        return False
    # Two measurements do not repeat together, as the two halves of a place do.
    shuffled = np.column_stack(
        [coarse.xy[both, 0], np.random.default_rng(0).permutation(coarse.xy[both, 1])]
    )
    if not better_named and _count_places(coarse.xy[both]) > 0.8 * _count_places(shuffled):
        return False
    some = both[seeded_subset(len(both), 2000)]
    given, wanted = (_ranks(one.xy[some]) for one in (coarse, fine))
    left = wanted - given @ np.linalg.lstsq(given, wanted, rcond=None)[0]
    return bool((left**2).sum() > 0.4 * (wanted**2).sum())


def _ranks(xy: Array) -> Array:
    ranks = np.column_stack([np.searchsorted(np.sort(axis), axis) for axis in xy.T])
    return ranks - ranks.mean(axis=0)


def _read(
    table: Table,
    axes: Axes,
    reading: Reading,
    typed: bool,
    in_degrees: bool | None,
    monitor: Monitor,
) -> Coordinates:
    columns = axes.x, axes.y
    (x, x_letters), (y, y_letters) = (_column(table, index, reading, monitor) for index in columns)
    xy, names, warnings = np.column_stack([x, y]), (table.names[axes.x], table.names[axes.y]), []
    known = np.abs(xy[np.isfinite(xy).all(axis=1)])
    east, north = np.median(known, axis=0) if len(known) else (0, 0)
    sides = [_sides(table, index, axis) for axis, index in enumerate(columns)]
    named = all(side is not None for side in sides)
    if not (
        axes.named_degrees or (east <= 360 and north <= 180 and (x_letters or y_letters or named))
    ):
        return Coordinates(np.abs(xy) if x_letters | y_letters else xy, axes, names, False)
    if east > 360 or north > 180:
        packed = unpacked(xy)
        degrees = from_nmea(xy) if packed is None and in_degrees is not False else packed
        if degrees is None:
            warning = tr(
                "The columns {x} and {y} cannot be degrees, and are taken as projected coordinates. Give their CRS in "
                "INPUT_CRS. If they have lost their decimal marks, correct them.",
                x=names[0],
                y=names[1],
            )
            return Coordinates(
                np.abs(xy) if x_letters | y_letters else xy, axes, names, False, (warning,)
            )
        xy = degrees
        form = "DDMM.mmmm (NMEA)" if packed is None else "DDMMSS"
        warnings.append(
            tr(
                "The columns {x} and {y} were read as packed degrees, {form}.",
                x=names[0],
                y=names[1],
                form=form,
            )
        )
    whole = xy
    xy = np.column_stack(
        [_with_minutes(table, index, axis, reading, monitor) for index, axis in zip(columns, xy.T)]
    )
    as_angles, unsigned = (
        bool(warnings or x_letters or y_letters or not np.array_equal(xy, whole, equal_nan=True)),
        [],
    )
    for axis, side, letters in zip(xy.T, sides, (x_letters - {""}, y_letters - {""})):
        unsigned.append(side is None and not letters and not (axis < 0).any())
        if side is not None and not letters:
            axis[:] = np.where(side, -np.abs(axis), axis)
    if not typed and (
        (180 >= north > 90 >= east) or (x_letters & _LETTERS[1] and y_letters & _LETTERS[0])
    ):
        xy = xy[:, ::-1]
        warnings.append(swapped(names))
    worded = any(side is not None for side in sides) or bool((x_letters | y_letters) - {""})
    if (any(unsigned) and worded) or (all(unsigned) and as_angles):
        warnings.append(
            tr(
                "Degrees that name no hemisphere are taken as north or east. If they are south or west, add a minus "
                "sign, or (S) and (W) to the names of the columns."
            )
        )
    return Coordinates(xy, axes, names, True, tuple(warnings))


def swapped(names: tuple[str, str]) -> str:
    return tr(
        "The columns {x} and {y} fit only the other way round, and were swapped.",
        x=names[0],
        y=names[1],
    )


def _column(table: Table, index: int, reading: Reading, monitor: Monitor) -> tuple[Array, set[str]]:
    """The numbers, and for those written as angles the letters of their hemispheres, which may be empty."""
    cells, angles = table.columns[index], {}
    for cell in set(cells):
        text = text_of(cell) if isinstance(cell, str) else ""
        if (
            text
            and with_mark(text, ".") is None
            and with_mark(text, ",") is None
            and not is_missing(text)
        ):
            angle = parse_angle(text)
            if angle is None:
                raise InputError(
                    tr(
                        'Line {line} has "{text}" in the column {name}, which is no coordinate. Write a number, or '
                        "degrees such as 22°10'05\" S, or leave it empty.",
                        line=table.lines[list(cells).index(cell)],
                        text=excerpt(text),
                        name=table.names[index],
                    )
                )
            angles[cell] = angle
    numbers = [angles[cell][0] if cell in angles else cell for cell in cells] if angles else cells
    values = read_numbers(numbers, table.names[index], reading, monitor, coordinates=True)[0]
    return values, {letter for _, letter in angles.values()}


def _sides(table: Table, index: int, axis: int) -> Array | None:
    """Whether each row is west or south, if the header or a column of letters says."""
    header = table.header
    words = set(words_of(" ".join([header.names[index], header.above[index], header.below[index]])))
    if words & NEGATIVE[axis]:
        return np.ones(len(table.lines), bool)
    for name, cells in zip(table.names, table.columns):
        letters = {text_of(cell).upper() for cell in cells[:200]} - {""}
        own = set(words_of(name))
        if (
            letters
            and letters <= _LETTERS[axis]
            and (own & _SIDE_WORDS or name.upper() in ("N/S", "E/W") or not name)
        ):
            return np.array([SIGNS.get(text_of(cell).upper(), 1) < 0 for cell in cells])
    bracketed = set(words_of(header.names[index].partition("(")[2] + " " + header.below[index]))
    return (
        np.zeros(len(table.lines), bool)
        if bracketed & POSITIVE[axis] and bracketed <= POSITIVE[axis]
        else None
    )


def _with_minutes(
    table: Table, index: int, degrees: Array, reading: Reading, monitor: Monitor
) -> Array:
    """Whole degrees, with any minutes and seconds in the next columns."""
    total = np.abs(degrees)
    for place, (words, name) in enumerate(zip(_UNITS, table.names[index + 1 :]), 1):
        if (np.nan_to_num(degrees) % 1).any() or not words & set(words_of(name)):
            break
        part = np.abs(_column(table, index + place, reading, monitor)[0])
        if (part > 60).any():
            break
        total = total + part / 60**place
    return np.copysign(total, degrees)


def look_like_degrees(xy: Array) -> bool:
    """Whether plain x and y are far likelier to be longitude and latitude than a local grid, which starts near zero."""
    known = xy[np.isfinite(xy).all(axis=1)]
    if len(known) < 4:
        return False
    low, high = np.quantile(known, (0.1, 0.9), axis=0)
    inside = (np.abs([low, high]) <= (180, 90)).all() and (
        np.abs(known * 100 - np.rint(known * 100)) > 1e-6
    ).mean() > 0.5
    size = float(np.hypot(*(high - low)))
    far_west = size < 40 and high[0] < -max(2 * size, 30)
    return bool(inside and (far_west or (size < 1 and np.abs(low + high).min() > 20 * size)))
