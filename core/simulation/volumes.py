"""How much of a simulated volume lies above each limit, layer by layer and in all."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .summary import RealizationSummary


@dataclass(frozen=True)
class VolumesAbove:
    """The volume above each of the `limits`: its `mean`, and a 90% interval from `low` to `high`.

    Those are (layers + 1, limits), and the whole volume that was `mapped` is (layers + 1,). The
    last row of each is of all layers together.
    """

    limits: Sequence[float]
    mapped: Array
    mean: Array
    low: Array
    high: Array

    @classmethod
    def of(
        cls,
        realizations: Iterable[Array],
        limits: Sequence[float],
        sizes: Array,
        layer: Array,
        layers: int,
    ) -> VolumesAbove:
        """Sum up `realizations`, each (cells,), of cells whose volumes are `sizes`.

        `layer` (cells,) says which of the `layers` each cell is in, and must be ascending.
        """
        starts = np.searchsorted(layer, np.arange(layers + 1))
        each_layer = [slice(start, stop) for start, stop in zip(starts, starts[1:])]
        parts = [*each_layer, slice(None)]
        summaries = [RealizationSummary(sizes[part], limits, classes=False) for part in parts]
        for values in realizations:
            for summary, part in zip(summaries, parts):
                summary.add(values[part])
        statistics = [summary.area_statistics() for summary in summaries]
        return cls(
            limits=limits,
            mapped=np.array([summary.total_area for summary in summaries]),
            mean=np.array([of_part["mean"] for of_part in statistics]),
            low=np.array([of_part["q05"] for of_part in statistics]),
            high=np.array([of_part["q95"] for of_part in statistics]),
        )
