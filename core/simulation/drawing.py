"""Drawing a cell from what kriging says of it: a class from its probabilities, or a normal score."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..distribution.local import class_probabilities, corrected_order, corrected_sum
from .sequential import Weights


class ClassDrawing:
    """Each realisation has its own `proportions` (columns, realisations), and the variant whose `runs` hold it."""

    kind: type = np.uint8

    def __init__(
        self,
        proportions: Array,
        runs: Sequence[slice],
        ordered: bool,
        generator: np.random.Generator,
    ) -> None:
        self._proportions, self._runs, self._ordered = proportions.astype(np.float32), runs, ordered
        self._generator, self.realizations = generator, proportions.shape[1]
        self._owed = np.zeros(len(proportions) + ordered)

    def chances(self, cells: int) -> Array:
        return self._generator.random((cells, self.realizations), dtype=np.float32)

    def draw(
        self, weights: Sequence[Weights], rows: Array, neighbours: Array, chances: Array
    ) -> Array:
        kriged = np.empty((len(self._proportions), *chances.shape), np.float32)
        for variant, run in zip(weights, self._runs):
            for column, of_cells in enumerate(variant.of_cells[:, rows]):
                found = (
                    neighbours[..., run] <= column
                    if self._ordered
                    else neighbours[..., run] == column
                )
                np.einsum(
                    "nkr,nk->nr", found.astype(np.float32), of_cells, out=kriged[column, :, run]
                )
            kriged[..., run] += variant.of_mean[:, rows, None] * self._proportions[:, None, run]
            kriged[..., run] += variant.constant[:, rows, None]
        flat, totals = kriged.reshape(len(kriged), -1), kriged.mean(axis=(1, 2), dtype=float)
        if self._ordered:
            probabilities, totals = (
                class_probabilities(corrected_order(flat)),
                class_probabilities(totals),
            )
        else:
            probabilities = corrected_sum(flat, self._proportions.mean(axis=1))
        cumulative = np.cumsum(self._balanced(probabilities, totals), axis=0)
        return (
            (cumulative[:-1] <= chances.ravel() * cumulative[-1])
            .sum(axis=0, dtype=np.uint8)
            .reshape(chances.shape)
        )

    def _balanced(self, probabilities: Array, shares: Array) -> Array:
        """`probabilities` (classes, n), scaled so that each class has about the share that kriging gave it.

        Cutting off negative probabilities favours rare classes, and later cells would inherit and add to the excess.
        What these cells cannot make good is owed by the next.
        """
        count, shares = (
            probabilities.shape[1],
            shares + (1 - shares.sum()) * np.abs(shares) / np.abs(shares).sum(),
        )
        wanted = shares * count + self._owed
        for _ in range(2):
            factors = np.clip((wanted + 1) / (probabilities.sum(axis=1) + 1), 0.7, 1.4)
            probabilities *= factors.astype(np.float32)[:, None]
            probabilities /= probabilities.sum(axis=0)
        self._owed = wanted - probabilities.sum(axis=1, dtype=float)
        return probabilities


class ScoreDrawing:
    """Each realisation has its own overall mean, and a factor on its deviations, both (realisations,). It may also
    have its own samples' scores, which differ from the common ones by `offsets` (samples, realisations)."""

    kind: type = np.float32

    def __init__(
        self,
        means: Array,
        factors: Array,
        offsets: Array | None,
        runs: Sequence[slice],
        generator: np.random.Generator,
    ) -> None:
        self._means, self._factors, self._runs = (
            means.astype(np.float32),
            factors.astype(np.float32),
            runs,
        )
        self._generator, self.realizations = generator, len(means)
        self._offsets = offsets

    def chances(self, cells: int) -> Array:
        return (
            self._generator.standard_normal((cells, self.realizations), dtype=np.float32)
            * self._factors
        )

    def draw(
        self, weights: Sequence[Weights], rows: Array, neighbours: Array, chances: Array
    ) -> Array:
        scores = np.empty_like(chances)
        for variant, run in zip(weights, self._runs):
            kriged = np.einsum("nkr,nk->nr", neighbours[..., run], variant.of_cells[0, rows])
            kriged += (
                variant.constant[0, rows, None] + variant.of_mean[0, rows, None] * self._means[run]
            )
            if self._offsets is not None:
                offsets = self._offsets[variant.samples[rows], run]
                kriged += np.einsum("nkr,nk->nr", offsets, variant.of_samples[rows])
            scores[:, run] = kriged + variant.deviation[rows, None] * chances[:, run]
        return scores
