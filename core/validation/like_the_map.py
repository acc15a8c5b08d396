"""The scheme "Like the map", which tests at the distances at which the map predicts.

A *gap* is the horizontal distance from a site to the nearest sample that may be used for it. Errors
grow with it. So samples are held out, alone or in blocks, such that their gaps are distributed as
those of the map's cells are. Nearest-neighbour distance matching (Milà et al., 2022) has the same
aim, but solves a kriging system for each sample. Here the samples share a few partitions into
folds.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array, quick_tree, seeded_subset
from ..geometry.axes import PLAN
from ..geometry.partition import even_blocks
from ..monitor import Monitor
from .blocks import deal_into_folds, spatial_blocks

# The distribution of a map's gaps is estimated from at most this number of its cells.
MOST_CELLS = 4000
# Each partition needs one kriging system for each of its folds.
_MOST_PARTITIONS = 3
_MOST_BLOCKS = 20_000
# Blocks are tried only if the map's gaps exceed those of leave-one-out by this factor.
_WIDER_GAPS = 1.15


class FoldPartition(NamedTuple):
    """The `block` and the `fold` of every sample of a survey, each (n,)."""

    block: Array
    fold: Array

    @classmethod
    def of(cls, block: Array, folds: int) -> FoldPartition:
        """Return the partition in which these blocks are dealt out to `folds`."""
        return cls(block, deal_into_folds(block, folds))


class FoldPlan(NamedTuple):
    """The indices of samples to be `tested`, and the `partition` whose folds are hidden in turn.

    Without a partition, each sample is left out alone.
    """

    tested: Array
    partition: FoldPartition | None


def map_gaps(locations: Array, cells: Array | None) -> Array:
    """Return the gaps of a seeded subset of `cells`, which by default fill the samples' extent."""
    plan = locations[:, PLAN]
    if cells is None:
        generator = np.random.default_rng(0)
        cells = generator.uniform(plan.min(axis=0), plan.max(axis=0), (MOST_CELLS, 2))
    return quick_tree(plan).query(cells[seeded_subset(len(cells), MOST_CELLS), PLAN])[0]


def held_out_gaps(
    locations: Array, partition: FoldPartition | None, tested: Array, monitor: Monitor
) -> Array:
    """Return the gap of each `tested` sample when it is hidden with its fold, or else alone."""
    plan = locations[:, PLAN]
    if partition is None:
        return quick_tree(plan).query(plan[tested], [2])[0][:, 0]
    fold = partition.fold
    gaps = np.empty(len(tested))
    for number in np.unique(fold[tested]):
        monitor.check()
        in_fold = fold[tested] == number
        gaps[in_fold] = quick_tree(plan[fold != number]).query(plan[tested[in_fold]])[0]
    return gaps


def plan_like_the_map(
    locations: Array, tested: Array, gaps_of_cells: Array, folds: int, monitor: Monitor
) -> list[FoldPlan]:
    """Share the `tested` samples among partitions, so that their gaps match `gaps_of_cells`.

    Each sample draws one of the cells' gaps as its target. It is then held out alone or in the
    partition, fine or coarse, that comes nearest to that target.
    """
    levels = (np.random.default_rng(0).permutation(len(tested)) + 0.5) / len(tested)
    targets = np.quantile(gaps_of_cells, levels)
    gaps_alone = held_out_gaps(locations, None, tested, monitor)
    partitions: list[FoldPartition | None] = [None]
    if np.any(np.quantile(targets, (0.5, 0.9)) > _WIDER_GAPS * np.quantile(gaps_alone, (0.5, 0.9))):
        partitions += _candidate_partitions(locations, folds, monitor)
    gaps_in_blocks = [held_out_gaps(locations, each, tested, monitor) for each in partitions[1:]]
    gaps = np.array([gaps_alone, *gaps_in_blocks])

    # Gaps are compared by their ratio. Adding the usual spacing keeps tiny ones from counting.
    spacing = float(np.median(gaps_alone))
    mismatch = np.abs(np.log((gaps + spacing) / (targets + spacing)))
    # This leaves a sample in the finest of the partitions that suit it equally.
    mismatch += 1e-6 * np.arange(len(partitions))[:, None]
    kept = _most_useful_partitions(mismatch)
    best = np.array(kept)[mismatch[kept].argmin(axis=0)]
    return [FoldPlan(tested[best == number], partitions[number]) for number in np.unique(best)]


def _most_useful_partitions(mismatch: Array) -> list[int]:
    """Choose the rows of `mismatch` (partitions, samples) to keep, by backward elimination.

    The first row is leave-one-out, and always stays.
    """
    kept = list(range(len(mismatch)))

    def total_without(dropped: int) -> float:
        return mismatch[[row for row in kept if row != dropped]].min(axis=0).sum()

    while len(kept) > 1 + _MOST_PARTITIONS:
        kept.remove(min(kept[1:], key=total_without))
    return kept


def _candidate_partitions(
    locations: Array, folds: int, monitor: Monitor
) -> Iterator[FoldPartition]:
    """Yield partitions, from small groups of samples to a few large parts of the survey."""
    count = min(len(locations) // 4, _MOST_BLOCKS)
    while count > 3 * folds:
        monitor.check()
        yield FoldPartition.of(even_blocks(locations, count), folds)
        count //= 4
    for count in (10 * folds, 3 * folds, folds, 4):
        block = spatial_blocks(locations, min(count, len(locations) // 2))
        # A single block would leave nothing to predict from.
        if block.any():
            yield FoldPartition.of(block, folds)
