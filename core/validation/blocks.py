"""Compact groups of samples, to hold out together."""

from __future__ import annotations

import itertools

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..arrays import Array, quick_tree, seeded_subset
from ..geometry.axes import PLAN
from ..geometry.partition import even_blocks

# In an even survey the third nearest sample lies at about the even spacing.
_CLUSTERED = 0.4
_LARGEST_CLUSTER = 0.6


def blocks(locations: Array, count: int) -> Array:
    """The block of each sample, of at most `count`. Clusters stay whole, and are grouped into blocks themselves."""
    cluster = clusters(locations)
    if cluster is None:
        return even_blocks(locations, count)
    sizes = np.bincount(cluster)
    if sizes.max() > _LARGEST_CLUSTER * len(locations):
        # One cluster is most of the survey. Held out whole, it would leave nothing to predict from.
        main = cluster == sizes.argmax()
        cluster[main] = len(sizes) + even_blocks(locations[main], min(count, int(main.sum())))
        cluster = np.unique(cluster, return_inverse=True)[1]
    centres = (
        np.array([np.bincount(cluster, axis) for axis in locations.T]).T
        / np.bincount(cluster)[:, None]
    )
    return even_blocks(centres, min(count, len(centres)))[cluster]


def clusters(locations: Array) -> Array | None:
    """The cluster of each sample, or None if the survey is not clustered. Samples are of one cluster if a chain of
    touching cells joins them, whose size is half the spacing that evenly spread samples would have."""
    flat = locations[:, PLAN] - locations[:, PLAN].min(axis=0)
    width, height = flat.max(axis=0)
    even = max(np.sqrt(width * height / len(flat)), max(width, height) / len(flat))
    third = (
        quick_tree(flat).query(flat[seeded_subset(len(flat), 2000)], [4])[0]
        if len(flat) >= 8
        else even
    )
    if np.median(third) >= _CLUSTERED * even:
        return None
    column, row = (flat / max(even / 2, 1.5 * np.median(third))).astype(np.int64).T
    cells, cell = np.unique(column << 32 | row + 1, return_inverse=True)
    links = []
    for east, north in itertools.product((0, 1), (-1, 0, 1)):
        beside = cells + (east << 32) + north
        found = np.minimum(np.searchsorted(cells, beside), len(cells) - 1)
        links.append(np.array([np.arange(len(cells)), found])[:, cells[found] == beside])
    ends = np.hstack(links)
    return connected_components(
        coo_matrix((np.ones(ends.shape[1]), ends), (len(cells),) * 2), directed=False
    )[1][cell]


def folds_of(block: Array, folds: int) -> Array:
    """The blocks dealt out to `folds` in a seeded order."""
    return np.random.default_rng(0).permutation(block.max() + 1)[block] % folds
