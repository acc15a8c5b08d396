"""The connected patches of a map of zones, and joining the small ones to their neighbours."""

from __future__ import annotations

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..arrays import Array
from ..monitor import Monitor


def patches_of(zones: Array) -> tuple[Array, Array]:
    """The patch of each cell and the zone of each patch. Cells join by their sides. Patch 0 is all that has zone 0."""
    patch, zone_of = np.zeros(zones.shape, np.int32), [0]
    for zone in (np.flatnonzero(np.bincount(zones.ravel())[1:]) + 1).tolist():
        labels, count = ndimage.label(zones == zone)
        patch += np.where(labels > 0, labels + np.int32(len(zone_of) - 1), np.int32(0))
        zone_of += [zone] * count
    return patch, np.array(zone_of, zones.dtype)


def without_slivers(
    zones: Array, areas: Array, least: float, monitor: Monitor
) -> tuple[Array, int]:
    """`zones` with each patch under the area `least` given to the neighbour that it shares the most border with, and
    how many such patches are left for want of a neighbour. `areas` are those of the cells.

    The smallest go first, so that specks can still add up to a patch that is worth keeping.
    """
    patch, zone_of = patches_of(zones)
    sizes, now = np.bincount(patch.ravel(), areas.ravel()), np.arange(len(zone_of))
    borders, bar = _borders(patch, len(zone_of)), 0.0
    while True:
        monitor.check()
        one, other, length = borders.row, borders.col, borders.data
        smallest = sizes[one].min(initial=np.inf)
        if smallest >= least * (1 - 1e-9):
            return zone_of[now][patch], int((np.delete(sizes, now[0]) < least * (1 - 1e-9)).sum())
        bar = min(max(bar, 2 * smallest), least * (1 - 1e-9))
        # Only towards a larger patch, so that two never trade places.
        moving = (sizes[one] < bar) & (
            (sizes[other] > sizes[one]) | ((sizes[other] == sizes[one]) & (other > one))
        )
        order = np.flatnonzero(moving)[
            np.lexsort((sizes[other[moving]], length[moving], one[moving]))
        ]
        target = np.arange(len(zone_of))
        last = order[np.r_[np.diff(one[order]) != 0, True]]
        target[one[last]] = other[last]
        while (target[target] != target).any():
            target = target[target]
        zone_of = zone_of[target]
        same = zone_of[one] == zone_of[other]
        links = coo_matrix((length[same], (one[same], other[same])), borders.shape)
        count, joined = connected_components(links, directed=False)
        sizes, now, merged = np.bincount(joined, sizes), joined[now], np.empty(count, zones.dtype)
        merged[joined] = zone_of
        zone_of, borders = (
            merged,
            _summed(joined[one[~same]], joined[other[~same]], length[~same], count),
        )


def _borders(patch: Array, count: int) -> coo_matrix:
    """How many sides of cells each patch shares with each other, both ways round."""
    pairs = []
    for first, second in ((patch[1:], patch[:-1]), (patch[:, 1:], patch[:, :-1])):
        between = (first != second) & (first > 0) & (second > 0)
        pairs.append(np.array([first[between], second[between]]))
    one, other = np.hstack(pairs)
    return _summed(np.r_[one, other], np.r_[other, one], np.ones(2 * len(one), np.int32), count)


def _summed(one: Array, other: Array, lengths: Array, count: int) -> coo_matrix:
    return coo_matrix((lengths, (one, other)), (count, count)).tocsr().tocoo()
