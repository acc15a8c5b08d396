"""Fields that are parts of a whole, such as sand, silt and clay."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..arrays import Array, batches, seeded_subset

_MOST_SETS = 30_000
# In deviations of the steadiest part: how far rounded parts may miss their sum.
_MISS = 0.4


def wholes(table: Array) -> list[tuple[tuple[int, ...], float]]:
    """The sets of fields of `table` (fields, rows) whose sum is the same in nine rows of ten, but for rounding, each
    with that sum. A missing value is NaN. No field is in two sets.

    >>> sand = np.arange(10.0, 70, 5)
    >>> wholes(np.array([sand, sand**2, 100 - sand]))
    [((0, 2), 100.0)]
    """
    table, found = table[:, seeded_subset(table.shape[1], 300)], []
    glanced = table[:, seeded_subset(table.shape[1], 24)]
    free = [
        number
        for number, row in enumerate(table)
        if np.ptp(row[row >= 0].tolist() or 0) and not (row < 0).any()
    ]
    spreads = np.zeros(len(table))
    spreads[free] = np.nanstd(table[free], axis=1)
    for size in range(2, len(free) + 1):
        # Among many fields, the parts of a large set can only be sought side by side.
        runs = (tuple(free[first : first + size]) for first in range(len(free) - size + 1))
        sets = list(
            itertools.combinations(free, size) if math.comb(len(free), size) <= _MOST_SETS else runs
        )
        sets = [
            one
            for batch in batches(len(sets), 1000)
            for one in _likely(glanced, spreads, sets[batch])
        ]
        for batch in batches(len(sets), 1000):
            sums = table[np.array(sets[batch])].sum(axis=1)
            totals = _quantiles(sums, 0.5)
            misses = _quantiles(np.abs(sums - totals[:, None]), 0.9)
            for index in np.flatnonzero(
                (np.isfinite(sums).sum(axis=1) >= 6) & (misses < 0.016 * totals)
            ):
                parts = sets[batch.start + index]
                if set(parts) <= set(free) and misses[index] < _MISS * spreads[list(parts)].min():
                    parts, total = _with_small_parts(table, parts, free)
                    found.append((parts, total))
                    free = [number for number in free if number not in parts]
    return found


def _likely(rows: Array, spreads: Array, sets: list[tuple[int, ...]]) -> Iterator[tuple[int, ...]]:
    """A glance at a few `rows` rules out nearly all: the sums of a whole agree in eight pairs of ten."""
    members = np.array(sets)
    steps = np.abs(np.diff(rows[members].sum(axis=1), axis=1))
    most = 2 * _MISS * spreads[members].min(axis=1, keepdims=True)
    return itertools.compress(sets, (steps > most).sum(axis=1) < 8 + (steps <= most).sum(axis=1))


def _with_small_parts(
    table: Array, parts: tuple[int, ...], free: list[int]
) -> tuple[tuple[int, ...], float]:
    """And their sum. Without a small part the others nearly add up too, but with it they miss by far less."""

    def total_and_miss(members: tuple[int, ...]) -> tuple[float, float]:
        sums = table[list(members)].sum(axis=0)[None]
        total = _quantiles(sums, 0.5)
        return total.item(), _quantiles(np.abs(sums - total), 0.9).item() if np.isfinite(
            sums
        ).sum() >= 6 else math.inf

    def is_round(members: tuple[int, ...]) -> bool:
        return math.log10(_rounded(*total_and_miss(members))).is_integer()

    while others := [tuple(sorted((*parts, other))) for other in free if other not in parts]:
        # Among few rows, any steady field may lessen the miss by chance. It would spoil a round sum.
        best = min(others, key=lambda members: total_and_miss(members)[1])
        if not total_and_miss(best)[1] < 0.7 * total_and_miss(parts)[1] or is_round(
            parts
        ) > is_round(best):
            break
        parts = best
    return parts, _rounded(*total_and_miss(parts))


def _quantiles(rows: Array, level: float) -> Array:
    """Of each row without its NaNs, which sort last. numpy's own takes the rows one by one."""
    ranks = np.rint(level * np.maximum(np.isfinite(rows).sum(axis=1) - 1, 0)).astype(np.intp)
    return np.sort(rows, axis=1)[np.arange(len(rows)), ranks]


def _rounded(total: float, miss: float) -> float:
    power = 10.0 ** round(math.log10(total))
    return power if abs(total - power) <= max(0.005 * power, miss) else total
