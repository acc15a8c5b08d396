"""Two tables on one sheet, whose rows have nothing to do with each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..errors import InputError
from ..messages import listing, tr
from ..monitor import Monitor
from .columns import holds_numbers
from .doubts import Doubts
from .headers import Header, Row, Wanted, is_placed, text_of
from .keys import key_of
from .names import Axes, matching, plain

_LOOKED_AT = 5000


@dataclass(frozen=True)
class _Link:
    """The `key` beside the values, the `own_key` beside the coordinates, and the `columns` of the latter's table."""

    key: int
    own_key: int
    columns: range


def as_one_table(
    rows: Sequence[Row], header: Header, wanted: Wanted, monitor: Monitor
) -> tuple[Sequence[Row], Header]:
    """The `rows` with each value beside its own coordinates, and the `header` with the axes that go with them."""
    found = (
        next(filter(None, (matching(names, one) for names in (header.names, *header.aliases))), [])
        for one in wanted.fields
    )
    fields = [indices[0] for indices in found if len(indices) == 1]
    if not fields or header.axes[0].keyed:
        return rows, header
    sheet = _Sheet(rows[header.start : header.start + _LOOKED_AT], header.names)
    doubts = Doubts(monitor, wanted.as_given)
    plans = {
        (axes := sheet.axes_for(field, header.axes), sheet.link(field, axes[0], doubts))
        for field in fields
    }
    if len(plans) > 1:
        raise InputError(
            tr(
                "The sheet holds several tables side by side, and the fields {fields} are not all in the same one. "
                "Map those of each table in a run of their own.",
                fields=listing(header.names[field] for field in fields),
            )
        )
    ((axes, link),) = plans
    header = replace(header, axes=list(axes))
    return (rows if link is None else _joined(rows, header, link, monitor)), header


class _Sheet:
    def __init__(self, rows: Sequence[Row], names: list[str]) -> None:
        self._rows, self._names = rows, names
        self._keys: dict[int, list[str]] = {}
        self._gaps = [
            index for index, name in enumerate(names) if not name and not any(self.keys(index))
        ]

    def keys(self, index: int) -> list[str]:
        if index not in self._keys:
            self._keys[index] = [_key(row, index) for row in self._rows]
        return self._keys[index]

    def block(self, index: int) -> range:
        """The columns around `index`, up to the empty ones."""
        first = max((gap + 1 for gap in self._gaps if gap < index), default=0)
        return range(
            first, min((gap for gap in self._gaps if gap > index), default=len(self._names))
        )

    def axes_for(self, field: int, offered: list[Axes]) -> tuple[Axes, ...]:
        return tuple([one for one in offered if one.x in self.block(field)] or offered)

    def link(self, field: int, axes: Axes, doubts: Doubts) -> _Link | None:
        """None where the rows can be taken as they stand."""
        values, places, names = self.block(field), self.block(axes.x), list(map(plain, self._names))
        if values == places:
            return self._link_without_gap(field, axes, places, doubts)
        for key in values:
            for own in places:
                paired = names[key] == names[own] or (key, own) == (values[0], places[0])
                if (
                    key != field
                    and own not in (axes.x, axes.y)
                    and (paired or not holds_numbers(self.keys(own)))
                ):
                    if self._shuffled(_Link(key, own, places)):
                        return _Link(key, own, places)
                    if self._identifies(own) and all(
                        one == other for one, other in zip(self.keys(key), self.keys(own)) if one
                    ):
                        return None
        labelled = [
            not holds_numbers(self.keys(block[0])) and self._identifies(block[0])
            for block in (values, places)
        ]
        if self._length(values) != self._length(places) or all(labelled):
            doubts.refuse(
                tr(
                    "An empty column parts {field} from the coordinates, as if they were two tables, and no names of "
                    "samples link them.",
                    field=self._names[field],
                ),
                tr(
                    "Give both tables a column with the same names of samples, or delete the empty column."
                ),
            )
        return None

    def _link_without_gap(
        self, field: int, axes: Axes, columns: range, doubts: Doubts
    ) -> _Link | None:
        """The second table starts at a column that has the name or the very labels of one in the first."""
        first_end, second_start = sorted((field, axes.x))
        for first in range(columns[0], first_end):
            for second in range(first_end + 1, second_start):
                left, right = range(columns[0], second), range(second, columns[-1] + 1)
                link = _Link(first, second, right) if field in left else _Link(second, first, left)
                if {first, second} & {axes.x, axes.y} or not self._identifies(link.own_key):
                    continue
                named_alike = plain(self._names[first]) == plain(self._names[second]) != ""
                if not (
                    named_alike or set(self.keys(first)) == set(self.keys(second))
                ) or not self._shuffled(link):
                    continue
                if named_alike or not holds_numbers(self.keys(first)):
                    return link
                doubts.refuse(
                    tr(
                        'The columns "{first}" and "{second}" hold the same numbers in different orders, as the keys '
                        "of two tables side by side would.",
                        first=self._names[first],
                        second=self._names[second],
                    ),
                    tr(
                        "If they are such keys, give them the same name, to join the tables by them."
                    ),
                )
        return None

    def _length(self, block: range) -> int:
        return max(
            (number for index in block for number, key in enumerate(self.keys(index)) if key),
            default=0,
        )

    def _identifies(self, index: int) -> bool:
        filled = list(filter(None, self.keys(index)))
        return len(set(filled)) > max(1, 0.8 * len(filled))

    def _shuffled(self, link: _Link) -> bool:
        """Whether both columns name the same things, but not row by row."""
        keys, own = self.keys(link.key), self.keys(link.own_key)
        named = set(keys) - {""}
        return (
            self._identifies(link.own_key)
            and 2 * len(named & set(own)) > len(named)
            and any(key and key != other for key, other in zip(keys, own))
        )


def _key(row: Row, index: int) -> str:
    return key_of(row[index]) if index < len(row) else ""


def _joined(rows: Sequence[Row], header: Header, link: _Link, monitor: Monitor) -> list[Row]:
    width, own, axes = (
        len(header.names),
        slice(link.columns[0], link.columns[-1] + 1),
        header.axes[0],
    )
    body = [[*row, *[None] * (width - len(row))] for row in rows[header.start :]]
    places: dict[str, list[object]] = {}
    for row in (row for row in body if is_placed(row, axes) and _key(row, link.own_key)):
        first = places.setdefault(_key(row, link.own_key), list(row))
        if (first[axes.x], first[axes.y]) != (row[axes.x], row[axes.y]):
            raise InputError(
                tr(
                    'The sheet gives "{key}" more than one place. Keep one.',
                    key=text_of(row[link.own_key]),
                )
            )
    unknown = dict.fromkeys(
        text_of(row[link.key]) for row in body if _key(row, link.key) not in {"", *places}
    )
    for row in body:
        row[own] = places.get(_key(row, link.key), [None] * width)[own]
    monitor.warn(
        tr(
            'The sheet holds two tables side by side, in different orders. They were joined by "{key}" and "{own}", '
            "and not by row. If it is one table, delete the second of those columns.",
            key=header.names[link.key],
            own=header.names[link.own_key],
        )
    )
    if unknown:
        monitor.warn(tr("The table of coordinates lacks: {keys}.", keys=listing(unknown)))
    return [*rows[: header.start], *body]
