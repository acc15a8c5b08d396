"""The pairs within many small sets of samples, under many models.

The sets overlap, so each pair is worked out once. The models of a search differ in a number or two, so they share most
of their curves.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..cache import Recent
from ..lazy import lazy
from ..solver import blas
from ..solver.geometry import with_one_detour
from ..variogram.anisotropy import Directions, Separations
from ..variogram.model import Structure, Variogram

_CURVE_BYTES = 12 << 20


class SetPairs:
    """`members` (k, sets) are numbers of `locations`, and those that are `missing` only pad their sets."""

    def __init__(self, locations: Array, members: Array, missing: Array) -> None:
        self.locations, self.members, self.missing = locations, members, missing
        first, second = (members[end] for end in np.triu_indices(len(members), 1))
        keys = np.minimum(first, second).astype(np.int64) * len(locations) + np.maximum(
            first, second
        )
        _, earliest, kind = np.unique(keys.ravel(), return_index=True, return_inverse=True)
        # Numbered as they first occur, the pairs are read from memory nearly in order.
        new = np.zeros(keys.size, bool)
        new[earliest] = True
        self._pair = (np.cumsum(new) - 1)[earliest][kind].reshape(keys.shape)
        vectors = locations.T.take(first.ravel()[new], axis=1) - locations.T.take(
            second.ravel()[new], axis=1
        )
        self._count, vectors = len(earliest), with_one_detour(vectors)
        self._apart: dict[type, _Apart] = {
            precision: _Apart(vectors, precision) for precision in (np.float32, np.float64)
        }
        self._curves: Recent[Array] = Recent(_CURVE_BYTES)

    def gamma(self, models: Sequence[Variogram], precision: type) -> Array:
        """The semivariances without the nugget, along the rows of each upper triangle: (pairs, sets, models)."""
        if len(models) == 1 and models[0].structures:
            first, *others = (
                self._curve(replace(one, sill=1.0), precision) * one.sill
                for one in models[0].structures
            )
            return sum(others, first).take(self._pair, mode="clip")[..., None]
        sills: dict[Structure, Array] = {}
        for column, model in enumerate(models):
            for term in model.structures:
                sills.setdefault(replace(term, sill=1.0), np.zeros(len(models)))[column] += (
                    term.sill
                )
        curves: Array = np.array([self._curve(term, precision) for term in sills], precision)
        weights: Array = np.array(list(sills.values()), precision)
        gamma = blas.product(
            curves.reshape(len(sills), self._count).T, weights.reshape(len(sills), len(models))
        )
        return gamma.take(self._pair, axis=0, mode="clip")

    def _curve(self, term: Structure, precision: type) -> Array:
        curve = self._curves.get((term, precision))
        if curve is None:
            curve = term.gamma(self._apart[precision])
        self._curves.put((term, precision), curve, curve.nbytes)
        return curve


class _Apart(Separations):
    """Under any anisotropy a squared length is a weighted sum of the products of the coordinates."""

    def __init__(self, vectors: Array, precision: type) -> None:
        super().__init__(vectors)
        self._precision, self._axes = precision, np.triu_indices(len(vectors))

    @lazy
    def _products(self) -> Array:
        return (self.vectors[self._axes[0]] * self.vectors[self._axes[1]]).astype(self._precision)

    def _squared(self, anisotropy: Directions) -> Array:
        stretched = anisotropy.stretch(np.eye(len(self.vectors)))
        form = stretched.T @ stretched * (2 - np.eye(len(self.vectors)))
        squared = blas.product(form[self._axes][None], self._products)[0]
        return np.abs(squared, out=squared)
