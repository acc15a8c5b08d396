"""Distances within neighbour sets, and from them to their sites. Every model kriged there shares them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..arrays import Array, batches
from ..variogram.anisotropy import Separations
from ..variogram.model import Variogram
from .factor import at_sites

_MOST_KEPT = 1024


class SetGeometry:
    """The `coordinates` (d, k, sets) of the members of some neighbour sets. Distances get the type `precision`."""

    def __init__(self, coordinates: Array, precision: type = np.float64) -> None:
        self.coordinates, self.precision = coordinates, precision
        self.size, self.sets = coordinates.shape[1:]
        self._starts = [row * (2 * self.size - row - 1) // 2 for row in range(self.size + 1)]

    @cached_property
    def _pairs(self) -> Separations:
        offsets: Array = (self.coordinates - self.coordinates[:, :1]).astype(self.precision, copy=False)
        vectors: Array = np.empty((len(offsets), self._starts[-1], self.sets), self.precision)
        for row in range(self.size - 1):
            into = vectors[:, self._starts[row] : self._starts[row + 1]]
            np.subtract(offsets[:, row + 1 :], offsets[:, row, None], out=into)
        return Separations(vectors)

    def gamma_rows(self, model: Variogram) -> Iterator[Array]:
        """For each member in turn, its semivariance without the nugget to the members after it."""
        if self.size > _MOST_KEPT:
            for row in range(self.size):
                yield model.structured(Separations(self.coordinates[:, row + 1 :] - self.coordinates[:, row, None]))
            return
        gamma = model.structured(self._pairs)
        for row in range(self.size):
            yield gamma[self._starts[row] : self._starts[row + 1]]


class SiteGeometry:
    """Sites at `points` (d, n), each tied to set `chosen[j]`, and either points or blocks of offsets (d, q, n or 1)."""

    def __init__(self, sets: SetGeometry, chosen: Array, points: Array, block: Array | None) -> None:
        self.chosen, self.block = chosen, block
        vectors: Array = (points[:, None] - at_sites(sets.coordinates, chosen)).astype(sets.precision, copy=False)
        self.separations = Separations(vectors if block is None else vectors[:, :, None] + block[:, None])

    def gamma(self, model: Variogram) -> Array:
        """The mean semivariance without the nugget between each member and its site: (k, n)."""
        gamma = model.structured(self.separations)
        return gamma if self.block is None else gamma.mean(axis=1)

    def own_variance(self, model: Variogram) -> Array | float:
        """What the site adds to every error variance: the nugget for a point, less the spread within for a block."""
        if self.block is None:
            return model.nugget
        _, count, sites = self.block.shape
        total = np.zeros(sites)
        for rows in batches(count, 200_000 // (count * sites)):
            total += model.structured(Separations(self.block[:, rows, None] - self.block[:, None])).sum(axis=(0, 1))
        return -total / count**2
