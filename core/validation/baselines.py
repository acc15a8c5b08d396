"""Plain methods that kriging has to beat."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, batches
from ..monitor import Monitor
from .schemes import Split

_NEIGHBOURS = 16


def baselines(
    locations: Array, values: Array, split: Split, monitor: Monitor
) -> tuple[Array, Array]:
    """The overall mean and inverse-distance-squared estimates of `values` (columns, samples) at the split's sites.

    Each sees just the samples that kriging saw.
    """
    means, weighted = [], []
    for sites in split.groups:
        seen = slice(None) if sites.hidden is None else ~sites.hidden[: len(locations)]
        known, tree = values[:, seen], cKDTree(locations[seen], balanced_tree=False)
        total = known.sum(axis=1, keepdims=True)
        if sites.left_out is None:
            means.append(np.repeat(total / tree.n, len(sites), axis=1))
        else:
            means.append((total - known[:, sites.left_out]) / (tree.n - 1))
        skipped = int(sites.left_out is not None)
        ranks = list(range(1 + skipped, min(_NEIGHBOURS + skipped, tree.n) + 1))
        for batch in batches(len(sites), 50_000):
            monitor.check()
            distance, nearest = tree.query(sites.points[batch], ranks)
            weights = (np.maximum(distance[:, :1], 1e-100) / np.maximum(distance, 1e-100)) ** 2
            weighted.append(
                np.einsum(
                    "cnk,nk->cn", known[:, nearest], weights / weights.sum(axis=1, keepdims=True)
                )
            )
    return np.hstack(means)[:, split.order], np.hstack(weighted)[:, split.order]
