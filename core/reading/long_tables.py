"""Rows that are not of one kind: several analytes, dates or depths in one column of values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, seeded_subset
from ..messages import listing, tr
from .columns import holds_numbers
from .dates import dates_in
from .doubts import Doubts
from .filters import equal_to, narrowed
from .names import words_of
from .numbers import with_mark
from .others import Labels, OtherColumns, Role, role_of
from .rounds import Rounds

_RANK: dict[Role | None, int] = {"quantity": 0, "time": 1, "depth": 2, None: 3}
# Other names of the role, such as "element" or "chemical", may also head a column of soils or of treatments.
_ONLY_OF_ANALYTES = {
    *(
        "analyte",
        "analito",
        "parameter",
        "parametro",
        "param",
        "constituent",
        "determinand",
        "characteristic",
    ),
    *("pollutant", "poluente", "contaminant", "contaminante", "substance", "substancia"),
}
# Twins differ in when the laboratory dealt with them, and by the minutes between them.
_OF_THE_LABORATORY = (
    "analy",
    "analis",
    "report",
    "laudo",
    "lab",
    "receiv",
    "receb",
    "entr",
    "updat",
    "modif",
    "creat",
)
_OF_THE_CLOCK = {"time", "timestamp", "hora", "hour"}
# These leave a column one of analytes, as in "Parameter code". A "main pollutant" only describes its place.
_OF_A_LABEL = {
    "name",
    "nome",
    "code",
    "cod",
    "codigo",
    "id",
    "desc",
    "description",
    "do",
    "de",
    "da",
}
_FEWEST_FOR_A_MAP, _MOST_LAYERS, _COMPARED = 6, 8, 1000


@dataclass(frozen=True)
class Kinds:
    """What one `column` says each row is of: an index into `labels`, or -1. `filter_for` keeps the rows of one."""

    column: str
    role: Role | None
    labels: list[str]
    of_row: Array
    filter_for: Callable[[int], str]

    @property
    def present(self) -> list[str]:
        return [self.labels[kind] for kind in np.unique(self.of_row).tolist() if kind >= 0]

    def __str__(self) -> str:
        return f"{self.column} ({listing(self.present, 4)})"


@dataclass(frozen=True)
class LongTable:
    """The rows of a map: their `others` beside the column `field`, and the index and the coordinates of their places.

    `values` are None for labels, and before they are read. Rows `in_depth` are meant to differ in depth.
    """

    others: OtherColumns
    field: int
    place_of_row: Array
    places: Array
    values: Array | None
    in_depth: bool = False

    def among(self, rows: Array) -> LongTable:
        return replace(
            self,
            others=self.others.among(rows),
            place_of_row=self.place_of_row[rows],
            places=self.places[rows],
            values=None if self.values is None else self.values[rows],
        )

    def mixed_kinds(self) -> list[Kinds]:
        """Return the columns by which the rows are of several kinds, which one map must not mix.

        Analytes come first, then dates, then depths. A column that adds nothing to those before it is left out.
        """
        mixed, combined = [], np.zeros(len(self.place_of_row), np.intp)
        for kinds in sorted(self._candidates(), key=lambda kinds: _RANK[kinds.role]):
            finer = np.unique(
                combined * (len(kinds.labels) + 1) + kinds.of_row + 1, return_inverse=True
            )[1]
            if finer.max() > combined.max() and (
                self._mix_at_places(kinds) or self._mix_across_the_map(kinds)
            ):
                mixed.append(kinds)
                combined = finer
        return mixed

    def filter_for_one_kind(self, only: Role | None = None) -> str:
        """Return a filter after which the rows are of one kind, at as many places as can be.

        With `only`, it settles that role alone. It is empty if too few places would be left for a map.
        """
        table, terms = self, []
        while mixed := [kinds for kinds in table.mixed_kinds() if only in (None, kinds.role)]:
            kinds, known = mixed[0], mixed[0].of_row >= 0
            visits = np.unique(np.column_stack([kinds.of_row, table.place_of_row])[known], axis=0)
            best = int(np.bincount(visits[:, 0]).argmax())
            terms.append(kinds.filter_for(best))
            table = table.among(np.flatnonzero(kinds.of_row == best))
        places_left, places = (len(np.unique(rows.place_of_row)) for rows in (table, self))
        enough = places_left >= min(_FEWEST_FOR_A_MAP, places)
        return narrowed(self.others.chosen_by, " AND ".join(terms)) if terms and enough else ""

    def _candidates(self) -> Iterator[Kinds]:
        """Yield the columns that may tell kinds apart. A large table's measurements are not even read."""
        others, shares_places = self.others, np.bincount(self.place_of_row).max() > 1
        maps_a_depth = role_of(others.names[self.field]) == "depth"
        for index in others.indices:
            name, head = others.names[index], others.preview(index)
            is_dated = bool(dates_in(name, head[:20]))
            role = "time" if is_dated else role_of(name)
            if index == self.field or role not in _RANK or not head:
                continue
            if role == "depth" and (self.in_depth or maps_a_depth):
                continue
            if role == "time" and _is_of_the_laboratory(name):
                continue
            # A rate per day is a measurement, and "data" is a date only in Portuguese.
            if (
                role == "time"
                and not is_dated
                and (_has_fractions(head) or "data" in words_of(name))
            ):
                role = None
            if role is None and (not shares_places or _has_fractions(head)):
                continue
            kinds = self._kinds(others.column(index), role, is_dated)
            if kinds is not None and len(kinds.present) > 1:
                yield kinds

    def _kinds(self, column: Labels, role: Role | None, is_dated: bool) -> Kinds | None:
        rounds = Rounds.of(column, self.place_of_row) if is_dated else None
        if rounds is not None:
            return Kinds(
                column.name,
                role,
                rounds.labels,
                rounds.of_row,
                lambda number: rounds.filter_for(number, column.name),
            )
        labels, rows = column.texts[1:], len(column.codes)
        if role == "time" and not is_dated:
            # A season comes back from place to place. The clock of a standing machine does not.
            commonest = np.bincount(column.codes)[1:].max(initial=0)
            is_clock = bool(set(words_of(column.name)) & _OF_THE_CLOCK)
            if 2 * len(column.present) > rows or (
                is_clock and 2 * commonest < len(np.unique(self.place_of_row))
            ):
                return None
        return Kinds(
            column.name,
            role,
            labels,
            column.codes - 1,
            lambda number: equal_to(column.name, labels[number]),
        )

    def _mix_at_places(self, kinds: Kinds) -> bool:
        """Tell whether rows that share a place are of different kinds."""
        rows = np.flatnonzero(
            (np.bincount(self.place_of_row)[self.place_of_row] > 1) & (kinds.of_row >= 0)
        )
        visits = np.unique(np.column_stack([self.place_of_row[rows], kinds.of_row[rows]]), axis=0)
        rows = rows[
            np.bincount(visits[:, 0], minlength=self.place_of_row.max() + 1)[
                self.place_of_row[rows]
            ]
            > 1
        ]
        if not len(rows):
            return False
        if kinds.role is None:
            return 2 * len(rows) > len(self.place_of_row) and self._differ_by_label(kinds, rows)
        if kinds.role == "depth" and len(kinds.present) > _MOST_LAYERS:
            # A depth that is measured anew at each point differs a little wherever a track crosses itself.
            return len(rows) > 0.1 * len(self.place_of_row) and not self._repeats_the_field(kinds)
        return not (kinds.role == "depth" and self._repeats_the_field(kinds))

    def _repeats_the_field(self, kinds: Kinds) -> bool:
        """Tell whether a column holds the mapped values again, in another unit."""
        numbers = np.array(
            [with_mark(label, ".") or with_mark(label, ",") or 0.0 for label in kinds.labels]
        )
        known = kinds.of_row >= 0
        if (
            self.values is None
            or len(kinds.present) < 5
            or not np.ptp(numbers)
            or not np.ptp(self.values[known])
        ):
            return False
        return bool(
            abs(np.corrcoef(numbers[kinds.of_row[known]], self.values[known])[0, 1]) > 0.995
        )

    def _differ_by_label(self, kinds: Kinds, rows: Array) -> bool:
        """Tell whether the labels of a column of unknown meaning set the values at a place apart, place after place.

        Replicates scatter about each other. Treatments and analytes differ in the same way everywhere, and
        seasons in the same way at neighbouring places.
        """
        places, place = np.unique(self.place_of_row[rows], return_inverse=True)
        labels, label = np.unique(kinds.of_row[rows], return_inverse=True)
        if (
            self.values is None
            or len(places) < _FEWEST_FOR_A_MAP
            or len(rows) < len(labels) * len(places) / 2
        ):
            return False
        ranks = np.searchsorted(np.sort(self.values), self.values[rows]) / len(self.values)
        departures = ranks - (np.bincount(place, ranks) / np.bincount(place))[place]
        effects = (np.bincount(label, departures) / np.bincount(label))[label]
        explained, left = (effects**2).sum(), ((departures - effects) ** 2).sum()
        freedom = max(1, len(rows) - len(places) - len(labels) + 1)
        # An analysis of variance by place and label, far beyond chance, and a difference that shows on a map.
        if explained / (len(labels) - 1) > 20 * left / freedom and np.ptp(effects) > 0.2:
            return True
        commonest = label == np.bincount(label).argmax()
        once = np.unique(place[commonest], return_index=True)[1]
        return _have_a_pattern(self.places[rows][commonest][once], departures[commonest][once])

    def _mix_across_the_map(self, kinds: Kinds) -> bool:
        """Tell whether rows at different places are of different kinds, as the points of two harvests are.

        A survey that merely took several seasons is no blend, so the values must show it.
        """
        if kinds.role == "quantity" and _holds_analytes(kinds.column, kinds.present):
            return True
        if (
            self.values is None
            or kinds.role is None
            or (kinds.role == "depth" and len(kinds.present) > _MOST_LAYERS)
        ):
            return False
        known = kinds.of_row >= 0
        return _differ_side_by_side(self.places[known], self.values[known], kinds.of_row[known])


def refuse_mixed_kinds(
    table: LongTable,
    mixed: list[Kinds],
    takes_filter: bool,
    doubts: Doubts,
    only: Role | None = None,
) -> None:
    """Refuse rows of several kinds, with the ways to say which are wanted: of all roles, or `only` of one."""
    roles, cures = {kinds.role for kinds in mixed}, []
    if "depth" in roles:
        cures.append(tr("To map all depths together, use Map in depth."))
    if takes_filter:
        cures.append(
            tr("For a map of each kind, choose those columns as GROUP_BY in Map many fields.")
        )
    else:
        cures.append(tr("Keep one kind, by a filter or a selection on that layer."))
    if "quantity" not in roles:
        cures.append(tr("For their average, their sum or their highest, set REPEATS."))
    doubts.refuse(
        tr("The rows differ in {columns}, and one map would blend them.", columns=described(mixed)),
        " ".join(cures),
        table.filter_for_one_kind(only) if takes_filter and not doubts.as_given else "",
    )


def has_several_analytes(others: OtherColumns) -> bool:
    """Tell it by the names of the columns alone, which can be done before any value is read."""
    named = (
        others.column(index)
        for index in others.indices
        if role_of(others.names[index]) == "quantity"
    )
    return any(_holds_analytes(column.name, column.present) for column in named)


def described(mixed: list[Kinds]) -> str:
    return "; ".join(map(str, mixed))


def _holds_analytes(column: str, labels: list[str]) -> bool:
    words = set(words_of(column)) - _OF_A_LABEL
    is_named_so = bool(words) and words <= _ONLY_OF_ANALYTES
    return is_named_so and len(labels) > 1 and not _has_fractions(labels)


def _is_of_the_laboratory(date_column: str) -> bool:
    words = [word for word in words_of(date_column) if word != "lab"]
    is_of_sampling = any(word.startswith(("sampl", "colet")) for word in words)
    named = words if is_of_sampling else words_of(date_column)
    return any(word.startswith(_OF_THE_LABORATORY) for word in named)


def _has_fractions(texts: list[str]) -> bool:
    return holds_numbers(texts[:50]) and any("." in text or "," in text for text in texts[:50])


def _have_a_pattern(places: Array, departures: Array) -> bool:
    """Tell whether `departures`, in ranks from 0 to 1, are large and alike at neighbouring places (Moran's I)."""
    centred = departures - departures.mean()
    if len(places) < 20 or centred.std() < 0.05:
        return False
    rows = seeded_subset(len(places), _COMPARED)
    nearest = cKDTree(places).query(places[rows], 5)[1][:, 1:]
    morans_i = (centred[rows] * centred[nearest].mean(axis=1)).mean() / centred.var()
    # With four neighbours each, noise gives it a standard error of about 1 / √(2n).
    return bool(morans_i > max(0.3, 4 / np.sqrt(2 * len(rows))))


def _differ_side_by_side(places: Array, values: Array, groups: Array) -> bool:
    """Tell whether samples differ more from a neighbour of another group than from a farther one of their own."""
    rows = seeded_subset(len(places), _COMPARED)
    places, values, groups = places[rows], values[rows], groups[rows]
    if len(rows) < 10:
        return False
    distances, nearest = (
        found[:, 1:] for found in cKDTree(places).query(places, min(13, len(rows)))
    )
    alike, each = groups[nearest] == groups[:, None], np.arange(len(rows))
    own, other = alike.argmax(axis=1), (~alike).argmax(axis=1)
    fair = (
        alike.any(axis=1)
        & ~alike.all(axis=1)
        & (distances[each, other] <= 1.05 * distances[each, own])
    )
    within, across = (np.abs(values - values[nearest[each, which]])[fair] for which in (own, other))
    wins, losses = (across > within).sum(), (across < within).sum()
    # A sign test at three standard errors, and a difference that matters.
    return bool(
        wins - losses > 3 * np.sqrt(wins + losses) and np.median(across) > 1.5 * np.median(within)
    )
