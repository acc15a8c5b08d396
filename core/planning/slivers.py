"""Finding the patches of a map of zones, and merging those too small to manage into a neighbour.

A patch is a set of cells of one zone that are connected by their sides, and a sliver is a patch
under the least area. Zone 0 is the ground outside the map, which neither takes nor gives cells.
Both management zones and the rates of a prescription are cleaned in this way.
"""

from __future__ import annotations

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..arrays import Array
from ..messages import figure, tr
from ..monitor import Monitor


def patches_of(zones: Array) -> tuple[Array, Array]:
    """Return the patch of each cell (rows, columns), and the zone of each patch.

    Patch 0 is all that has zone 0, whether it is connected or not.
    """
    patch_of_cell = np.zeros(zones.shape, np.int32)
    zone_of_patch = [0]
    zones_present = np.flatnonzero(np.bincount(zones.ravel())[1:]) + 1
    for zone in zones_present.tolist():
        labels, count = ndimage.label(zones == zone)
        patches_so_far = np.int32(len(zone_of_patch) - 1)
        patch_of_cell += np.where(labels > 0, labels + patches_so_far, np.int32(0))
        zone_of_patch += [zone] * count
    return patch_of_cell, np.array(zone_of_patch, zones.dtype)


def without_small_patches(cells: Array, hectares: Array, least: float, monitor: Monitor) -> Array:
    """Merge the patches under `least` hectares into their neighbours, and log what that did.

    `cells` has the zone of each cell, and `hectares` its area.
    """
    if not least:
        return cells
    merged, islands = without_slivers(cells, hectares, least, monitor)
    moved_area = float(hectares[merged != cells].sum())
    if moved_area:
        monitor.info(
            tr(
                "{area} ha lay in small patches, and joined a neighbouring zone.",
                area=figure(moved_area),
            )
        )
    if islands:
        monitor.warn(
            tr(
                "{count} [patch|patches] under MIN_AREA [touches|touch] no other, "
                "and [is|are] kept.",
                count=islands,
            )
        )
    return merged


def without_slivers(
    zones: Array, areas: Array, least: float, monitor: Monitor
) -> tuple[Array, int]:
    """Give each patch under the area `least` to the neighbour with which it shares the most border.

    `zones` and `areas` are those of the cells. Return the new zones, and the number of islands:
    slivers that stay because they have no neighbour.

    The smallest go first, so that specks can still add up to a patch that is worth keeping. Each
    round moves all patches under a threshold at once, which rises to twice the smallest area left.
    """
    large_enough = least * (1 - 1e-9)
    first_patch_of_cell, zone_of_patch = patches_of(zones)
    patch_areas = np.bincount(first_patch_of_cell.ravel(), areas.ravel())
    borders = _borders(first_patch_of_cell, len(zone_of_patch))
    # For each of the first patches, the patch that it is now a part of.
    merged_into = np.arange(len(zone_of_patch))
    threshold = 0.0
    while True:
        monitor.check()
        smallest = patch_areas[borders.row].min(initial=np.inf)
        if smallest >= large_enough:
            break
        threshold = min(max(threshold, 2 * smallest), large_enough)
        zone_of_patch = zone_of_patch[_receivers(borders, patch_areas, threshold)]

        # Neighbours that now have the same zone become one patch.
        inner = zone_of_patch[borders.row] == zone_of_patch[borders.col]
        links = (borders.data[inner], (borders.row[inner], borders.col[inner]))
        count, new_patch = connected_components(coo_matrix(links, borders.shape), directed=False)
        zone_of_new_patch = np.empty(count, zones.dtype)
        zone_of_new_patch[new_patch] = zone_of_patch
        zone_of_patch = zone_of_new_patch
        patch_areas = np.bincount(new_patch, patch_areas)
        merged_into = new_patch[merged_into]
        patch = new_patch[borders.row[~inner]]
        neighbour = new_patch[borders.col[~inner]]
        borders = _summed_borders(patch, neighbour, borders.data[~inner], count)

    outside = merged_into[0]
    islands = int((np.delete(patch_areas, outside) < large_enough).sum())
    return zone_of_patch[merged_into][first_patch_of_cell], islands


def _receivers(borders: coo_matrix, areas: Array, threshold: float) -> Array:
    """Return for each patch the one whose zone it takes, which is itself unless it is to move.

    A patch under the `threshold` moves to its larger neighbour with the longest shared border.
    """
    patch = borders.row
    neighbour = borders.col
    # Only towards a larger patch, or a later one of equal area, so that two never trade places.
    wins_a_tie = (areas[neighbour] == areas[patch]) & (neighbour > patch)
    towards_larger = (areas[neighbour] > areas[patch]) | wins_a_tie
    moves = np.flatnonzero((areas[patch] < threshold) & towards_larger)
    # By patch, then by the length of the border, then by the neighbour's area: the last is best.
    moves = moves[np.lexsort((areas[neighbour[moves]], borders.data[moves], patch[moves]))]
    best_moves = moves[np.r_[np.diff(patch[moves]) != 0, True]]

    receivers = np.arange(len(areas))
    receivers[patch[best_moves]] = neighbour[best_moves]
    # A receiver may be moving too, so follow each chain to its end.
    while (receivers[receivers] != receivers).any():
        receivers = receivers[receivers]
    return receivers


def _borders(patch_of_cell: Array, count: int) -> coo_matrix:
    """Count the sides of cells that each two of `count` patches share, as a symmetric matrix."""
    vertical = (patch_of_cell[1:], patch_of_cell[:-1])
    horizontal = (patch_of_cell[:, 1:], patch_of_cell[:, :-1])
    pairs = []
    for first, second in (vertical, horizontal):
        on_a_border = (first != second) & (first > 0) & (second > 0)
        pairs.append(np.array([first[on_a_border], second[on_a_border]]))
    patch, neighbour = np.hstack(pairs)
    lengths = np.ones(2 * len(patch), np.int32)
    return _summed_borders(np.r_[patch, neighbour], np.r_[neighbour, patch], lengths, count)


def _summed_borders(patch: Array, neighbour: Array, lengths: Array, count: int) -> coo_matrix:
    """Add up pieces of border, so that each pair of a patch and a neighbour stands once."""
    return coo_matrix((lengths, (patch, neighbour)), (count, count)).tocsr().tocoo()
