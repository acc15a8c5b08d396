"""How much of a volume lies above a limit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .summary import Summary


@dataclass(frozen=True)
class VolumesAbove:
    """For each of the `limits`, the `mean` and a 90% interval from `low` to `high`, as (layers + 1, limits). The last
    row is of all layers together, as is the last of the `mapped` volumes."""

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
        """The cells have `sizes`, and come `layer` after layer."""
        starts = np.searchsorted(layer, np.arange(layers + 1))
        parts = [*map(slice, starts, starts[1:]), slice(None)]
        summaries = [Summary(sizes[part], limits, classes=False) for part in parts]
        for values in realizations:
            for summary, part in zip(summaries, parts):
                summary.add(values[part])
        statistics = [summary.area_statistics() for summary in summaries]
        mean, low, high = (
            np.array([one[name] for one in statistics]) for name in ("mean", "q05", "q95")
        )
        return cls(limits, np.array([summary.total_area for summary in summaries]), mean, low, high)
