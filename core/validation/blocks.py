"""Spatial blocks: compact groups of samples that are held out together.

A sample with a close neighbour is easier to predict than most cells of a map are. Block
cross-validation (Roberts et al., 2017) hides its neighbours with it.
"""

from __future__ import annotations

import itertools

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..arrays import Array, quick_tree, seeded_subset
from ..geometry.axes import PLAN
from ..geometry.partition import even_blocks

# In an even survey the third nearest sample lies at about the even spacing. A survey is clustered
# if it lies within this share of that spacing.
_CLUSTERED_SPACING = 0.4
_FEWEST_SAMPLES_IN_CLUSTERS = 8
# Held out whole, a cluster with a larger share of the samples would leave nothing to predict from.
_LARGEST_CLUSTER = 0.6


def spatial_blocks(locations: Array, count: int) -> Array:
    """Divide samples (n, d) into at most `count` blocks, and return the block of each.

    Clusters stay whole and are themselves grouped into blocks, unless one is most of the survey.
    """
    cluster = _clusters(locations)
    if cluster is None:
        return even_blocks(locations, count)
    sizes = np.bincount(cluster)
    if sizes.max() > _LARGEST_CLUSTER * len(locations):
        in_largest = cluster == sizes.argmax()
        pieces = even_blocks(locations[in_largest], min(count, int(in_largest.sum())))
        cluster[in_largest] = len(sizes) + pieces
        cluster = np.unique(cluster, return_inverse=True)[1]
    coordinate_sums = np.array([np.bincount(cluster, axis) for axis in locations.T]).T
    centres = coordinate_sums / np.bincount(cluster)[:, None]
    return even_blocks(centres, min(count, len(centres)))[cluster]


def deal_into_folds(block: Array, folds: int) -> Array:
    """Deal the blocks out to `folds` in a seeded order, and return the fold of each sample."""
    return np.random.default_rng(0).permutation(block.max() + 1)[block] % folds


def _clusters(locations: Array) -> Array | None:
    """Return the cluster of each sample, or None if the survey is not clustered.

    Samples are of one cluster if a chain of touching cells joins them. A cell is at least half as
    wide as the spacing that evenly spread samples would have.
    """
    count = len(locations)
    if count < _FEWEST_SAMPLES_IN_CLUSTERS:
        return None
    plan = locations[:, PLAN] - locations[:, PLAN].min(axis=0)
    width, height = plan.max(axis=0)
    # The second term serves samples along a line, whose extent has no area.
    even_spacing = max(np.sqrt(width * height / count), max(width, height) / count)
    # The nearest point is the sample itself, so its third neighbour has the rank 4.
    to_third_neighbour = np.median(quick_tree(plan).query(plan[seeded_subset(count, 2000)], [4])[0])
    if to_third_neighbour >= _CLUSTERED_SPACING * even_spacing:
        return None
    return _join_touching_cells(plan, cell_size=max(even_spacing / 2, 1.5 * to_third_neighbour))


def _join_touching_cells(plan: Array, cell_size: float) -> Array:
    """Label points (n, 2), none negative, by the connected group of occupied cells they lie in."""
    column, row = (plan / cell_size).astype(np.int64).T
    # One sortable key for each cell. Rows count from 1, so that the row below the first has a key.
    keys, cell_of_point = np.unique((column << 32) | (row + 1), return_inverse=True)
    cells = np.arange(len(keys))
    links = []
    for east, north in itertools.product((0, 1), (-1, 0, 1)):
        neighbour_keys = keys + (east << 32) + north
        neighbours = np.minimum(np.searchsorted(keys, neighbour_keys), len(keys) - 1)
        occupied = keys[neighbours] == neighbour_keys
        links.append(np.array([cells, neighbours])[:, occupied])
    ends = np.hstack(links)
    graph = coo_matrix((np.ones(ends.shape[1]), ends), (len(keys), len(keys)))
    _, group_of_cell = connected_components(graph, directed=False)
    return group_of_cell[cell_of_point]
