"""Look up in PLACES the coordinates of rows that only name their well or gauge.

This is a join by key, which forgives what spreadsheets do to keys: letter case, outer spaces,
separators and leading zeros. Where the key does not tell places apart, further columns of both
tables may complete it: `core.reading.keys` finds them.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array, corners, diagonal
from ...core.messages import listing, tr
from ...core.reading.cells import key_of, text_of, whole_number
from ...core.reading.companions import find_controls
from ...core.reading.filters import narrowed
from ...core.reading.keys import (
    KeyColumn,
    as_keys,
    completes_the_key,
    log_respellings,
    respellings,
    rows_that_agree,
)
from ...core.reading.names import namesakes
from ...core.reading.others import role_of
from ..framework.run import Run
from ..parameters.inputs import LayerSettings
from ..parameters.stages import SurveySettings
from ..spatial.georeference import transformed
from .placement import placed
from .points import Points, PointSource


class Places(NamedTuple):
    """The `names` of n places, their `xy` (n, 2), and the `features` that stand for them."""

    names: list[str]
    xy: Array
    features: Array


class PlaceLookup:
    """Gives the rows of the `results` their places, in `crs`, by the field `key`.

    Call `with_places` on all rows, and then `matched` on those that are still wanted. Both take
    points whose last column is the key.
    """

    def __init__(
        self,
        run: Run,
        settings: SurveySettings,
        layer: LayerSettings,
        results: PointSource,
        monitor: Monitor,
    ) -> None:
        self._run = run
        self._results = results
        self._monitor = monitor
        self.key = settings.samples.layer.key_field
        self.source = source = PointSource(run, layer)
        try:
            places = source.read(layer.fields, monitor, to_choose_from=True)
        except InputError as error:
            raise InputError(tr("In PLACES: {problem}", problem=error)) from None
        self._xy, self.crs = placed(run, settings, source, places)
        if not results.table and results.crs.isValid():
            self._xy = transformed(self._xy, self.crs, results.crs, run.context.transformContext())
            self.crs = results.crs
        self._names = places.cells[0]
        self._features = places.feature
        self._index_keys()
        monitor.info(
            tr(
                'The column "{own}" of the samples is matched with "{other}" of PLACES.',
                own=self.key,
                other=layer.fields[0],
            )
        )
        # For each feature of the results, whether it came with coordinates.
        self._came_placed = np.empty(0, bool)
        # For each feature of the results, the rows of PLACES that it matches.
        self._rows_of_feature: list[list[int]] = []
        self._further_keys: list[KeyColumn] = []
        self._keys_of_results: set[str] = set()
        # The keys of the results that PLACES writes otherwise, each with its key there.
        self._respelled: dict[str, str] = {}
        snapshot = settings.samples.layer.snapshot
        self._sees_all_results = snapshot is None or not snapshot.is_restricted

    def _index_keys(self) -> None:
        """Index the rows of PLACES by key, and the keys by any number that only one stands for."""
        self._rows_of_key: dict[str, list[int]] = {}
        for row in np.flatnonzero(np.isfinite(self._xy).all(axis=1)).tolist():
            self._rows_of_key.setdefault(key_of(self._names[row]), []).append(row)
        self._rows_of_key.pop("", None)
        uses = Counter(map(whole_number, self._rows_of_key))
        self._key_of_number = {
            number: key
            for key in self._rows_of_key
            if (number := whole_number(key)) and uses[number] == 1
        }

    def with_places(self, points: Points) -> Points:
        """Return the `points` at their places, NaN for an unknown key. Given coordinates stay."""
        keys = self._results.columns([points.indices[-1]])[0]
        names = respellings(keys, self._names)
        log_respellings(names, "PLACES", self._monitor)
        self._respelled = {key_of(own): key_of(other) for own, other in names.items()}
        key_of_cell = {cell: self._key(cell) for cell in set(keys)}
        self._keys_of_results = set(key_of_cell.values())
        self._match([key_of_cell[cell] for cell in keys])
        # An unknown key points at a last row of NaN.
        places = np.vstack([self._xy, [np.nan, np.nan]])
        looked_up = places[self._first_rows()[points.feature]]
        given = self._given_coordinates(points.xy)
        is_given = np.isfinite(given).all(axis=1)
        self._came_placed = np.zeros(points.feature.max(initial=0) + 1, bool)
        self._came_placed[points.feature] = is_given
        return replace(points, xy=np.where(is_given[:, None], given, looked_up))

    def _match(self, keys: list[str]) -> None:
        """Find the rows of PLACES for the features of the results, which have these `keys`."""
        keys_of_places = list(map(key_of, self._names))
        self._further_keys = [
            column
            for column in self._shared_columns()
            if completes_the_key(column, keys, keys_of_places, self._xy)
        ]
        if self._further_keys:
            self._monitor.warn(
                tr(
                    "{key} alone does not tell the places apart, so rows are matched to PLACES by "
                    "{columns} too.",
                    key=self.key,
                    columns=listing(column.name for column in self._further_keys),
                )
            )
        self._rows_of_feature = [
            rows_that_agree(self._further_keys, feature, self._rows_of_key.get(key, []))
            for feature, key in enumerate(keys)
        ]

    def _shared_columns(self) -> Iterator[KeyColumn]:
        """Yield the columns of one name in both tables, but for the key, dates and the like."""
        results = self._results
        places = self.source
        left_out = {places.index_of(places.wanted.field)}
        if places.coordinates:
            left_out |= {places.coordinates.axes.x, places.coordinates.axes.y}
        # The Z of a geometry may be among the names, but is no column.
        for index, name in enumerate(results.names if results.table else results.fields.names()):
            in_places = set(namesakes(places.names, name)) - left_out
            if len(in_places) == 1 and role_of(name) in (None, "zone"):
                of_features = places.columns(list(in_places))[0]
                yield KeyColumn.of(
                    name,
                    of_results=results.columns([index])[0],
                    of_places=[of_features[feature] for feature in self._features.tolist()],
                )

    def _first_rows(self) -> Array:
        """Return for each feature of the results its first row in PLACES, or -1."""
        return np.array([rows[0] if rows else -1 for rows in self._rows_of_feature], np.intp)

    def _whole_key(self, points: Points, row: int) -> str:
        """Return the key of one `row` of the `points` for a message, with any further parts."""
        further = (column.of_results[points.feature[row]] for column in self._further_keys)
        return " / ".join(filter(None, [text_of(points.cells[-1][row]), *further]))

    def matched(self, points: Points) -> Points:
        """Return those of the `points` that have a place, and name the keys of the others."""
        self._refuse_mistyped_places(points)
        has_place = np.isfinite(points.xy).all(axis=1)
        looked_up = np.flatnonzero(has_place & ~self._came_placed[points.feature]).tolist()
        matches = {tuple(self._rows_of_feature[points.feature[row]]): row for row in looked_up}
        for rows_of_places, row in matches.items():
            if len(np.unique(self._xy[list(rows_of_places)], axis=0)) > 1:
                raise InputError(
                    tr(
                        'PLACES gives "{key}" more than one place. Keep one. If another column '
                        "tells them apart, give it the same name in both tables.",
                        key=self._whole_key(points, row),
                    )
                )
        unmatched = np.flatnonzero(~has_place & ~self._controls_among(points, ~has_place)).tolist()
        unknown = dict.fromkeys(f'"{self._whole_key(points, row)}"' for row in unmatched)
        if unmatched and not has_place.any():
            raise InputError(
                tr(
                    "No row finds its place: the samples have keys such as {own}, and PLACES has "
                    "{other}. Check ID_FIELD and PLACES_ID_FIELD.",
                    own=listing(unknown, 3),
                    other=self._some_keys(),
                )
            )
        # A few places are a way to choose among many results. But if most places have no results
        # either, the two tables name them differently.
        used_places = self._keys_of_results.intersection(self._rows_of_key)
        if len(unmatched) > has_place.sum() and 2 * len(used_places) < len(self._rows_of_key):
            self._run.doubts(self._monitor).refuse(
                tr(
                    "Only {count} of {total} rows [finds its|find their] place. The others have "
                    "keys such as {own}, and PLACES has {other}.",
                    count=int(has_place.sum()),
                    total=int(has_place.sum()) + len(unmatched),
                    own=listing(unknown, 3),
                    other=self._some_keys(),
                ),
                tr("Add the missing places, or spell their names alike in both tables."),
                offered_filter=narrowed(points.others.chosen_by, "$geometry IS NOT NULL"),
            )
        if unmatched:
            self._monitor.warn(
                tr(
                    "{count} [row was|rows were] skipped, because PLACES has no place for {keys} "
                    "of their keys: {names}. Add those, or correct their spelling.",
                    count=len(unmatched),
                    keys=len(unknown),
                    names=listing(unknown, 20),
                )
            )
        self._monitor.info(
            tr("{count} [row got its|rows got their] place from PLACES.", count=len(looked_up))
        )
        return points.among(np.flatnonzero(has_place))

    def _some_keys(self) -> str:
        """Quote some keys of PLACES for a message, those that no result has first."""
        keys = sorted(self._rows_of_key, key=lambda key: key in self._keys_of_results)
        firsts = (self._names[self._rows_of_key[key][0]] for key in keys)
        return listing((f'"{text_of(name)}"' for name in firsts), 3)

    def _refuse_mistyped_places(self, points: Points) -> None:
        """Refuse a coordinate of PLACES that cannot be read, if any of the `points` needs it."""
        if not self.source.coordinates or not self.source.coordinates.mistyped:
            return
        needing = compress(points.cells[-1], ~self._came_placed[points.feature])
        needed = set(as_keys([self._key(cell) for cell in needing])) - {""}
        is_needed = np.array([key in needed for key in as_keys(self._names)])
        try:
            self.source.refuse_mistyped(self._features[is_needed], self._monitor)
        except InputError as error:
            raise InputError(tr("In PLACES: {problem}", problem=error)) from None

    def _controls_among(self, points: Points, unplaced: Array) -> Array:
        """Return a mask of the `unplaced` rows that are blanks or spikes, and need no place."""
        controls = find_controls(points.others) if unplaced.any() else None
        if controls is None:
            return np.zeros_like(unplaced)
        rows = controls.rows & unplaced
        if rows.any():
            self._monitor.info(
                tr(
                    "{count} [row has|rows have] no place, and [was|were] skipped: the column "
                    "{column} marks [it|them] as quality control.",
                    count=int(rows.sum()),
                    column=controls.column,
                )
            )
        return rows

    def tells_apart(self, name: str, other: str) -> bool:
        """Tell whether PLACES has a row for each of two spellings, which are then two places."""
        return key_of(name) in self._rows_of_key and key_of(other) in self._rows_of_key

    def features_of(self, features: Array) -> Array:
        """Return the feature of PLACES for each of the results' `features`. -1 stands for none."""
        rows = np.append(self._first_rows(), -1)[features]
        return np.append(self._features, -1)[rows]

    def without_results(self) -> Places:
        """Return the places that no result names, not even a misspelt or a filtered one.

        There are none if a selection may hide results. A key with several places is left out.
        """
        named = set(map(_bare, self._keys_of_results))
        firsts = [
            rows[0]
            for key, rows in self._rows_of_key.items()
            if self._sees_all_results
            and _bare(key) not in named
            and not np.ptp(self._xy[rows], axis=0).any()
        ]
        # Each gets a feature of the results, after the real ones, for `features_of` to follow.
        features = len(self._rows_of_feature) + np.arange(len(firsts))
        self._rows_of_feature += [[row] for row in firsts]
        return Places([text_of(self._names[row]) for row in firsts], self._xy[firsts], features)

    def _key(self, cell: object) -> str:
        """Return the key that `cell` means. A spreadsheet turns 001 into 1, a layer into 1.0."""
        key = key_of(cell)
        key = self._respelled.get(key, key)
        return key if key in self._rows_of_key else self._key_of_number.get(whole_number(key), key)

    def _given_coordinates(self, xy: Array) -> Array:
        """Return the results' own `xy` in `crs`, or all NaN if they lie nowhere near the places.

        A table's columns may only be named like coordinates, as E and N can be.
        """
        results = self._results
        given = transformed(xy, results.crs, self.crs, self._run.context.transformContext())
        finite = given[np.isfinite(given).all(axis=1)]
        places = self._xy[np.isfinite(self._xy).all(axis=1)]
        if not results.coordinates or not len(finite) or len(places) < 2:
            return given
        distances = np.hypot(*(finite - np.clip(finite, *corners(places))).T)
        if np.median(distances) <= 10 * diagonal(places):
            return given
        x, y = results.coordinates.names
        self._monitor.warn(
            tr(
                "The columns {x} and {y} lie far from PLACES, and are not used as coordinates.",
                x=x,
                y=y,
            )
        )
        return np.full(xy.shape, np.nan)


def _bare(key: str) -> str:
    """Return a `key` without punctuation and leading zeros, so that dh-01 is like dh1."""
    return "".join(part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+", key))
