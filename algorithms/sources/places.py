"""PLACES: the coordinates of rows that name their well or gauge instead."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array, corners, diagonal
from ...core.messages import listing, tr
from ...core.reading.headers import text_of
from ...core.reading.keys import key_of, whole_number
from ..framework.run import Run
from ..parameters.inputs import LayerSettings
from ..parameters.stages import SurveySettings
from ..spatial.georeference import transformed
from .placement import placed
from .points import Points, PointSource


class Places:
    """For the rows of `results`, whose places are then in `crs`."""

    def __init__(
        self,
        run: Run,
        settings: SurveySettings,
        layer: LayerSettings,
        results: PointSource,
        monitor: Monitor,
    ) -> None:
        self._run, self._results, self._monitor = run, results, monitor
        self.key = settings.samples.layer.key_field
        source = PointSource(run, layer)
        try:
            points = source.read(layer.fields, monitor)
        except InputError as error:
            raise InputError(tr("In PLACES: {problem}", problem=error)) from None
        self._xy, self.crs = placed(run, settings, source, points)
        if not results.table and results.crs.isValid():
            self._xy = transformed(self._xy, self.crs, results.crs, run.context.transformContext())
            self.crs = results.crs
        self._names = points.cells[0]
        self._rows: dict[str, list[int]] = {}
        for row in np.flatnonzero(np.isfinite(self._xy).all(axis=1)).tolist():
            self._rows.setdefault(key_of(self._names[row]), []).append(row)
        self._rows.pop("", None)
        numbers = Counter(map(whole_number, self._rows))
        self._by_number = {
            number: key
            for key in self._rows
            if (number := whole_number(key)) and numbers[number] == 1
        }
        self._has_own = np.empty(0, bool)

    def given_to(self, points: Points) -> Points:
        """`points` have their key in their last column. Those with a place of their own keep it."""
        rows = {cell: self._rows.get(self._key(cell), [-1])[0] for cell in set(points.cells[-1])}
        found = np.vstack([self._xy, [np.nan, np.nan]])[[rows[cell] for cell in points.cells[-1]]]
        own = self._own(points.xy)
        has_own = np.isfinite(own).all(axis=1)
        self._has_own = np.zeros(points.feature.max(initial=0) + 1, bool)
        self._has_own[points.feature] = has_own
        return replace(points, xy=np.where(has_own[:, None], own, found))

    def matched(self, points: Points) -> Points:
        """Those of `points` that have a place. The keys of the others are named."""
        keys, found = points.cells[-1], np.isfinite(points.xy).all(axis=1)
        for cell in {
            keys[row] for row in np.flatnonzero(found & ~self._has_own[points.feature]).tolist()
        }:
            if len(np.unique(self._xy[self._rows[self._key(cell)]], axis=0)) > 1:
                raise InputError(
                    tr('PLACES gives "{key}" more than one place. Keep one.', key=text_of(cell))
                )
        unknown = dict.fromkeys(
            f'"{text_of(keys[row])}"' for row in np.flatnonzero(~found).tolist()
        )
        if len(found) and not found.any():
            raise InputError(
                tr(
                    "No row finds its place: the samples have keys such as {own}, and PLACES has {other}. Check "
                    "ID_FIELD and PLACES_ID_FIELD.",
                    own=listing(unknown, 3),
                    other=listing(
                        (f'"{text_of(self._names[rows[0]])}"' for rows in self._rows.values()), 3
                    ),
                )
            )
        if unknown:
            self._monitor.warn(
                tr(
                    "{count} [row was|rows were] skipped, because PLACES has no place for {keys} of their keys: "
                    "{names}. Add those, or correct their spelling.",
                    count=int((~found).sum()),
                    keys=len(unknown),
                    names=listing(unknown, 20),
                )
            )
        self._monitor.info(
            tr(
                "{count} [row got its|rows got their] place from PLACES.",
                count=int((found & ~self._has_own[points.feature]).sum()),
            )
        )
        return points.among(np.flatnonzero(found))

    def _key(self, cell: object) -> str:
        """A spreadsheet turns 001 into 1, and a layer into 1.0."""
        key = key_of(cell)
        return key if key in self._rows else self._by_number.get(whole_number(key), key)

    def _own(self, xy: Array) -> Array:
        """Columns that are only named like coordinates, as E and N may be, lie nowhere near the places."""
        results, known = self._results, self._xy[np.isfinite(self._xy).all(axis=1)]
        own = transformed(xy, results.crs, self.crs, self._run.context.transformContext())
        some = own[np.isfinite(own).all(axis=1)]
        if not results.coordinates or not len(some) or not len(known):
            return own
        if (
            np.median(np.hypot(*(some - np.clip(some, *corners(known))).T)) <= 10 * diagonal(known)
            or len(known) == 1
        ):
            return own
        x, y = results.coordinates.names
        self._monitor.warn(
            tr(
                "The columns {x} and {y} lie far from PLACES, and are not used as coordinates.",
                x=x,
                y=y,
            )
        )
        return np.full(xy.shape, np.nan)
