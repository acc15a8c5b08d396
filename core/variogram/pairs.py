"""The pairs of samples that an experimental variogram is made of."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

from ..arrays import Array, batches, seeded_subset
from ..cache import shared
from ..geometry.axes import PLAN
from ..monitor import Monitor

EXACT_PAIRS = 12_000_000
ROUGH_PAIRS = EXACT_PAIRS // 10


@dataclass(frozen=True)
class Pairs:
    """Samples `first` and `second`, the `vectors` (2, n) between them in the plan, their distances and their lag
    classes from 0.

    Each stands for `weight` pairs, which is 1 unless they were sampled.
    """

    first: Array
    second: Array
    vectors: Array
    distance: Array
    lag: Array
    weight: float


def pairs_by_lag(
    locations: Array, size: float, count: int, monitor: Monitor, budget: int = EXACT_PAIRS
) -> Iterator[Pairs]:
    """All pairs of as many short lags as `budget` allows, then those of seeded subsets of the samples for the rest."""
    # More would take too much memory to keep.
    if budget > ROUGH_PAIRS:
        return _pairs(locations, size, count, monitor, budget)
    return iter(
        shared(
            "pairs",
            locations,
            lambda: list(_pairs(locations, size, count, monitor, budget)),
            size,
            count,
            budget,
        )
    )


def _pairs(
    locations: Array, size: float, count: int, monitor: Monitor, budget: int
) -> Iterator[Pairs]:
    bands = _bands(locations, size, count, budget)
    for number, (start, stop, used) in enumerate(bands):
        monitor.check()
        chosen = seeded_subset(len(locations), used)
        axes = np.ascontiguousarray(locations[chosen].T)
        weight = len(locations) * (len(locations) - 1) / (used * (used - 1))
        tree = cKDTree(axes.T, balanced_tree=False)
        monitor.check()
        found = tree.query_pairs(stop * size * (1 + 1e-8), output_type="ndarray")
        for batch in batches(len(found), 1 << 16):
            monitor.progress((number + batch.stop / len(found)) / len(bands))
            first, second = np.ascontiguousarray(found[batch].T)
            vectors = axes.take(second, axis=1) - axes.take(first, axis=1)
            distance = np.sqrt(np.einsum("dn,dn->n", vectors, vectors))
            # On a regular grid many pairs lie exactly on a class limit, and rounding must not tip them over it.
            lag = (distance * ((1 - 1e-9) / size)).astype(np.intp)
            within = np.flatnonzero((lag >= start) & (lag < stop))
            if len(within) < len(lag):
                first, second, vectors, distance, lag = (
                    part.take(within, axis=-1) for part in (first, second, vectors, distance, lag)
                )
            yield Pairs(
                chosen.take(first),
                chosen.take(second),
                np.array(vectors[PLAN]),
                distance,
                lag,
                weight,
            )


def _bands(locations: Array, size: float, count: int, budget: int) -> list[tuple[int, int, int]]:
    """Runs of lags, as (start, stop, samples to use)."""
    total = len(locations)
    if total * (total - 1) // 2 <= budget:
        return [(0, count, total)]
    probe = locations[seeded_subset(total, 1500)]
    counts = np.bincount(np.minimum(pdist(probe) / size, count).astype(np.intp), minlength=count)[
        :count
    ]
    expected = (np.cumsum(counts) + 1.0) * (total / len(probe)) ** 2
    start = int(np.searchsorted(expected, budget))
    bands = [(0, start, total)] if start else []
    while start < count:
        stop = min(count, 3 * start + 2)
        bands.append((start, stop, max(2, int(total * np.sqrt(budget / 4 / expected[stop - 1])))))
        start = stop
    return bands
