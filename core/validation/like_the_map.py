"""Holding samples out so that they lie as far from the rest as the map's cells lie from the samples."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, quick_tree, seeded_subset
from ..geometry.axes import PLAN
from ..geometry.partition import even_blocks
from ..monitor import Monitor
from .blocks import blocks, folds_of

MOST_CELLS = 4000
# Each partition costs a kriging system a fold.
_MOST_PARTITIONS = 3
_MOST_BLOCKS = 20_000


def map_gaps(locations: Array, cells: Array | None) -> Array:
    """How far some of the `cells` lie from their nearest sample. By default they fill the samples' extent."""
    flat = locations[:, PLAN]
    if cells is None:
        cells = np.random.default_rng(0).uniform(
            flat.min(axis=0), flat.max(axis=0), (MOST_CELLS, 2)
        )
    return quick_tree(flat).query(cells[seeded_subset(len(cells), MOST_CELLS), PLAN])[0]


def held_out_gaps(locations: Array, fold: Array | None, chosen: Array, monitor: Monitor) -> Array:
    """How far each of the `chosen` samples lies from the nearest of another `fold`, or without folds from any other."""
    flat = locations[:, PLAN]
    if fold is None:
        return quick_tree(flat).query(flat[chosen], [2])[0][:, 0]
    gaps = np.empty(len(chosen))
    for number in np.unique(fold[chosen]):
        monitor.check()
        own = fold[chosen] == number
        gaps[own] = quick_tree(flat[fold != number]).query(flat[chosen[own]])[0]
    return gaps


def matched(
    locations: Array, chosen: Array, wanted: Array, folds: int, monitor: Monitor
) -> Iterator[tuple[Array, Array | None, Array | None]]:
    """Groups of the `chosen` samples, each with the block and the fold of every sample, or None to leave one out.

    Each sample draws one of the `wanted` gaps, and is held out in the partition, fine or coarse, that comes nearest.
    """
    aims = np.quantile(
        wanted, (np.random.default_rng(0).permutation(len(chosen)) + 0.5) / len(chosen)
    )
    partitions: list[tuple[Array | None, Array | None]] = [(None, None)]
    gaps = [held_out_gaps(locations, None, chosen, monitor)]
    if np.any(np.quantile(aims, (0.5, 0.9)) > 1.15 * np.quantile(gaps[0], (0.5, 0.9))):
        for block in _partitions(locations, folds, monitor):
            partitions.append((block, folds_of(block, folds)))
            gaps.append(held_out_gaps(locations, partitions[-1][1], chosen, monitor))
    floor = float(np.median(gaps[0]))
    # The last term leaves a sample in the finest of the partitions that suit it equally.
    misses = (
        np.abs(np.log((np.array(gaps) + floor) / (aims + floor)))
        + 1e-6 * np.arange(len(gaps))[:, None]
    )
    kept = list(range(len(gaps)))
    while len(kept) > 1 + _MOST_PARTITIONS:
        kept.remove(
            min(kept[1:], key=lambda one: misses[[k for k in kept if k != one]].min(axis=0).sum())
        )
    best = np.array(kept)[misses[kept].argmin(axis=0)]
    return ((chosen[best == number], *partitions[number]) for number in np.unique(best))


def _partitions(locations: Array, folds: int, monitor: Monitor) -> Iterator[Array]:
    """From small groups of samples to a few large parts of the survey."""
    count = min(len(locations) // 4, _MOST_BLOCKS)
    while count > 3 * folds:
        monitor.check()
        yield even_blocks(locations, count)
        count //= 4
    for count in (10 * folds, 3 * folds, folds, 4):
        block = blocks(locations, min(count, len(locations) // 2))
        if block.any():
            yield block
