"""The order in which classes lie in the holes, which is the order of a geologist's legend."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def from_the_top_down(hole: Array, heights: Array, codes: Array) -> list[int]:
    """Return the distinct `codes` of samples (n,) in the order in which holes usually meet them.

    Two classes are compared only within a `hole` that has both, by their mean `heights` there, so
    that neither dip nor relief misleads. Next comes always the class that is least often under
    those that remain. Where the holes do not tell, the one that is higher on average comes first.

    >>> hole, heights = np.array([0, 0, 1, 1]), np.array([90, 80, 20, 10])
    >>> from_the_top_down(hole, heights, codes=np.array([1, 2, 3, 1]))
    [3, 1, 2]
    """
    classes, index = np.unique(codes, return_inverse=True)
    hole = np.unique(hole, return_inverse=True)[1]
    counts, sums = np.zeros((2, len(classes), hole.max() + 1))
    np.add.at(counts, (index, hole), 1)
    np.add.at(sums, (index, hole), heights)
    in_holes = sums / np.where(counts > 0, counts, np.nan)
    # Entry (a, b) counts by how many more holes have a over b than b over a.
    over = np.array([(of_class > in_holes).sum(axis=1) for of_class in in_holes])
    leads = np.maximum(over - over.T, 0)

    remaining = np.argsort(-sums.sum(axis=1) / counts.sum(axis=1), kind="stable").tolist()
    order = []
    while remaining:
        among = leads[np.ix_(remaining, remaining)]
        under = among.sum(axis=0)
        share_under = under / np.maximum(under + among.sum(axis=1), 1)
        order.append(remaining.pop(int(share_under.argmin())))
    return list(classes[order].tolist())
