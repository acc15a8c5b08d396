"""Look up in PLACES the coordinates of rows that only name their well or gauge.

This is a join by key, which forgives what spreadsheets do to keys: letter case, outer spaces and
lost leading zeros.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array, corners, diagonal
from ...core.messages import listing, tr
from ...core.reading.cells import key_of, text_of, whole_number
from ..framework.run import Run
from ..parameters.inputs import LayerSettings
from ..parameters.stages import SurveySettings
from ..spatial.georeference import transformed
from .placement import placed
from .points import Points, PointSource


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
            places = source.read(layer.fields, monitor)
        except InputError as error:
            raise InputError(tr("In PLACES: {problem}", problem=error)) from None
        self._xy, self.crs = placed(run, settings, source, places)
        if not results.table and results.crs.isValid():
            self._xy = transformed(self._xy, self.crs, results.crs, run.context.transformContext())
            self.crs = results.crs
        self._names = places.cells[0]
        self._features = places.feature
        self._index_keys()
        # For each feature of the results, whether it came with coordinates.
        self._came_placed = np.empty(0, bool)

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
        keys = points.cells[-1]
        # An unknown key points at a last row of NaN.
        places = np.vstack([self._xy, [np.nan, np.nan]])
        row_of = {cell: self._rows_of_key.get(self._key(cell), [-1])[0] for cell in set(keys)}
        looked_up = places[[row_of[cell] for cell in keys]]
        given = self._given_coordinates(points.xy)
        is_given = np.isfinite(given).all(axis=1)
        self._came_placed = np.zeros(points.feature.max(initial=0) + 1, bool)
        self._came_placed[points.feature] = is_given
        return replace(points, xy=np.where(is_given[:, None], given, looked_up))

    def matched(self, points: Points) -> Points:
        """Return those of the `points` that have a place, and name the keys of the others."""
        keys = points.cells[-1]
        has_place = np.isfinite(points.xy).all(axis=1)
        looked_up = np.flatnonzero(has_place & ~self._came_placed[points.feature]).tolist()
        for cell in {keys[row] for row in looked_up}:
            if len(np.unique(self._xy[self._rows_of_key[self._key(cell)]], axis=0)) > 1:
                raise InputError(
                    tr('PLACES gives "{key}" more than one place. Keep one.', key=text_of(cell))
                )
        unmatched = np.flatnonzero(~has_place).tolist()
        unknown = dict.fromkeys(f'"{text_of(keys[row])}"' for row in unmatched)
        if unmatched and not has_place.any():
            known = (f'"{text_of(self._names[rows[0]])}"' for rows in self._rows_of_key.values())
            raise InputError(
                tr(
                    "No row finds its place: the samples have keys such as {own}, and PLACES has "
                    "{other}. Check ID_FIELD and PLACES_ID_FIELD.",
                    own=listing(unknown, 3),
                    other=listing(known, 3),
                )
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

    def feature_of(self, key: object) -> int:
        """Return the number of the feature of PLACES that has this `key`, or -1 if none has."""
        rows = self._rows_of_key.get(self._key(key))
        return int(self._features[rows[0]]) if rows else -1

    def _key(self, cell: object) -> str:
        """Return the key that `cell` means. A spreadsheet turns 001 into 1, a layer into 1.0."""
        key = key_of(cell)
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
