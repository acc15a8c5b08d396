"""Finding the names of the columns among the first rows of a sheet or a text file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..messages import listing, tr
from .angles import parse_angle
from .missing import is_missing
from .names import Axes, find_axes, find_field, matching
from .numbers import tidy, with_mark

Row = Sequence[object]
HEADER_LINES = 60


@dataclass(frozen=True)
class Wanted:
    """The coordinate columns, if the user named them; whether a table `without_names` starts with x and y; the `fields`
    to read, of which the first tells the right table from another; and the `key` of one whose places are elsewhere.
    With `as_given`, no doubt about the table is refused."""

    x: str = ""
    y: str = ""
    without_names: bool = False
    fields: tuple[str, ...] = ()
    key: str = ""
    as_given: bool = False

    @property
    def field(self) -> str:
        return "".join(self.fields[:1])


@dataclass(frozen=True)
class Header:
    """The `names` of the columns, their `aliases` in the other rows of the header, and the `axes` that they offer. The
    names stand in row `at`, and the samples `start` at a later one. `above` and `below` are the texts next to each
    name."""

    names: list[str]
    aliases: list[list[str]]
    axes: list[Axes]
    at: int
    start: int
    above: list[str]
    below: list[str]

    def has(self, field: str) -> bool:
        return any(matching(names, field) for names in (self.names, *self.aliases))


def text_of(cell: object) -> str:
    return "" if cell is None else tidy(str(cell))


def is_coordinate(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, (int, float))
    text = tidy(cell)
    return (
        with_mark(text, ".") is not None
        or with_mark(text, ",") is not None
        or parse_angle(text) is not None
    )


def find_header(rows: Sequence[Row], wanted: Wanted) -> Header | None:
    """The first row that names coordinate columns and has coordinates below it, or failing that no rows at all."""
    top, found = [[text_of(cell) for cell in row] for row in rows[:HEADER_LINES]], []
    for at, names in enumerate(top):
        axes = _named(names, wanted)
        below = (
            number
            for number in range(at + 1, len(top))
            if any(is_placed(rows[number], pair) for pair in axes)
        )
        start = next(below, None)
        if axes:
            # Of two rows that both name the axes, such as a long form and a short one, the lower holds the names.
            if start is not None and any(_named(later, wanted) for later in top[at + 1 : start]):
                continue
            # A first sample with a missing or faulty place is still a sample, unless it goes on under a merged name, as
            # years do.
            merged = [
                index for index in range(1, len(names)) if not names[index] and names[index - 1]
            ]
            samples = (
                number
                for number in range(at + 1, start or 0)
                if (has_values(rows[number], axes[0]) or _half_placed(rows[number], axes[0]))
                and not any(any(top[number][index : index + 1]) for index in merged)
            )
            first = next(samples, start)
            found.append((start is None, _joined(top, at, axes, first or at + 1)))
    if found:
        return min(found, key=lambda one: (one[0], not one[1].has(wanted.field)))[1]
    start = next(
        (number for number, row in enumerate(top) if sum(map(is_coordinate, row)) >= 2), None
    )
    names = [f"field_{number + 1}" for number in range(max(map(len, top), default=0))]
    filled = [index for index, cell in enumerate(top[start]) if cell] if start is not None else []
    axes = (
        [Axes(filled[0], filled[1], False)]
        if wanted.without_names and len(filled) == 2
        else _named(names, wanted)
    )
    return (
        Header(names, [], axes, -1, start, [""] * len(names), [""] * len(names))
        if axes and start is not None
        else None
    )


def _named(names: list[str], wanted: Wanted) -> list[Axes]:
    if wanted.key:
        return [Axes(index, index, False, keyed=True) for index in matching(names, wanted.key)[:1]]
    axes = find_axes(names)
    if not wanted.x:
        mapped = (
            {index for field in wanted.fields for index in matching(names, field)[-1:]}
            if len(axes) > 1
            else set()
        )
        return [pair for pair in axes if not {pair.x, pair.y} & mapped] or axes
    x, y = matching(names, wanted.x), matching(names, wanted.y)
    if not (x and y):
        return []
    typed = Axes(find_field(names, wanted.x), find_field(names, wanted.y), False)
    swapped = any(pair.named_degrees and (pair.y, pair.x) == (typed.x, typed.y) for pair in axes)
    return [pair for pair in axes if (pair.x, pair.y) == (typed.x, typed.y)][:1] or [
        Axes(typed.x, typed.y, swapped)
    ]


def is_placed(row: Row, axes: Axes) -> bool:
    if axes.keyed:
        return (
            len(row) > axes.x
            and not is_missing(text_of(row[axes.x]))
            and sum(cell not in ("", None) for cell in row) > 1
        )
    return (
        len(row) > max(axes.x, axes.y) and is_coordinate(row[axes.x]) and is_coordinate(row[axes.y])
    )


def _half_placed(row: Row, axes: Axes) -> bool:
    return any(is_coordinate(row[index]) for index in (axes.x, axes.y) if index < len(row))


def has_values(row: Row, axes: Axes) -> bool:
    own = [row[index] for index in (axes.x, axes.y) if index < len(row)]
    numbers = [cell for cell in row if is_coordinate(cell)]
    return bool(numbers) and all(is_coordinate(cell) or is_missing(text_of(cell)) for cell in own)


def _joined(top: list[list[str]], at: int, axes: list[Axes], start: int) -> Header:
    """With the rows above and below the names, which complete those that are empty or repeated."""
    width = max(map(len, top[max(at - 2, 0) : max(start, at + 1)]))

    def padded(row: list[str]) -> list[str]:
        return [" ".join(cell.split()) for cell in row] + [""] * (width - len(row))

    own = padded(top[at])
    above = padded(top[at - 1] if at and sum(map(bool, top[at - 1])) > 1 else [])
    below = padded(next((row for row in top[at + 1 : start] if any(row)), []))
    # A name that is merged down over three rows stands only in the first.
    higher = padded(
        top[at - 2][:width]
        if at > 1 and sum(map(bool, top[at - 2])) > 1 and any(top[at - 1])
        else []
    )
    groups, spans = _filled(above), _filled(own)
    names = [
        name or (f"{span} {under}" if under else over)
        for name, span, over, under in zip(own, spans, above, below)
    ]
    longer = [
        f"{span} {under}" if under else f"{group} {name}"
        for name, group, span, under in zip(own, groups, spans, below)
    ]
    spanning = [
        index + 1 < width and not own[index + 1] and below[index + 1] for index in range(width)
    ]
    names = [
        (
            long if name and (wide or (names.count(name) > 1 and longer.count(long) == 1)) else name
        ).strip()
        for name, long, wide in zip(names, longer, spanning)
    ]
    names = [name or over for name, over in zip(names, higher)]
    while not names[-1]:
        names.pop()
    # QGIS numbers the columns of a table whose names it does not find.
    numbered = [[f"{word}{number + 1}" for number in range(width)] for word in ("Field", "field_")]
    aliases = [
        [alias.strip() for alias in some[: len(names)]] for some in (longer, own, below, *numbered)
    ]
    return Header(names, aliases, axes, at, start, above, below)


def _filled(row: list[str]) -> list[str]:
    """A merged cell has its text in its first column alone."""
    filled = row[:1]
    for cell in row[1:]:
        filled.append(cell or filled[-1])
    return filled


def no_axes(rows: Sequence[Row], wanted: Wanted) -> InputError:
    texts = [[text for text in map(text_of, row) if text] for row in rows[:HEADER_LINES]]
    names = max(texts, key=lambda row: sum(not is_coordinate(text) for text in row), default=[])
    if not any(texts):
        return InputError(tr("The table is empty. Check the file and the sheet."))
    if wanted.key:
        return InputError(
            tr(
                'The table has no column "{key}" (it has: {names}). Check ID_FIELD.',
                key=wanted.key,
                names=listing(names, 30),
            )
        )
    if wanted.x:
        return InputError(
            tr(
                'The table has no columns "{x}" and "{y}" (it has: {names}). Check X_FIELD and Y_FIELD.',
                x=wanted.x,
                y=wanted.y,
                names=listing(names, 30),
            )
        )
    return InputError(
        tr(
            "This table has no geometry, and no columns named like x and y, easting and northing, or longitude and "
            "latitude (it has: {names}). For the samples, name them in X_FIELD and Y_FIELD; columns without names are "
            "field_1, field_2 and so on. If another table has the coordinates, give it as PLACES. Otherwise rename "
            "them, or load the file with Add Delimited Text Layer.",
            names=listing(names, 12),
        )
    )
