"""What many realisations say together."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array


class Summary:
    """Running statistics of realisations: for each cell, and of the area in each of some sets of values.

    For values the sets are those above each of `limits`; for classes, `limits` are their codes.
    """

    def __init__(self, cell_areas: Array, limits: Sequence[float], classes: bool) -> None:
        self._cell_areas, self._limits, self._classes = cell_areas, limits, classes
        self._counts = np.zeros((len(limits), len(cell_areas)), np.uint16)
        self.mean, self._squares = np.zeros(len(cell_areas)), np.zeros(len(cell_areas))
        self._areas: list[list[float]] = []

    def add(self, values: Array) -> None:
        areas = []
        for counts, limit in zip(self._counts, self._limits):
            inside = values == limit if self._classes else values > limit
            counts += inside
            areas.append(float(self._cell_areas[inside].sum()))
        self._areas.append(areas)
        change = values - self.mean
        self.mean += change / len(self._areas)
        self._squares += change * (values - self.mean)

    def deviation(self) -> Array:
        return np.sqrt(np.maximum(self._squares, 0) / max(1, len(self._areas) - 1))

    def frequency(self, number: int) -> Array:
        return self._counts[number] / len(self._areas)

    @property
    def total_area(self) -> float:
        return float(self._cell_areas.sum())

    @property
    def areas(self) -> Array:
        """(limits, realisations)."""
        return np.array(self._areas).T

    def area_statistics(self) -> dict[str, Array]:
        areas = self.areas
        # The k-th of n realisations has k / (n + 1) below it. With numpy's own rule, 20 would give an 81% interval.
        levels, count = np.array([0.05, 0.5, 0.95]), areas.shape[1]
        ranks = levels * (count + 1) - 1
        low, median, high = np.array(
            [np.interp(ranks, np.arange(len(row)), np.sort(row)) for row in areas]
        ).T
        return {
            "mean": areas.mean(axis=1),
            "sd": areas.std(axis=1, ddof=min(1, areas.shape[1] - 1)),
            "q05": low,
            "median": median,
            "q95": high,
        }
