"""Classifying so that each class gets a given share of the map.

The most probable class favours common classes. Adding one bonus to each class's probability, chosen so that the shares
come out right, gives the map with those shares that has the most sites right. It also works tile by tile.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, ArrayLike, as_floats, diagonal
from ..data.sites import Sites
from ..errors import InputError
from ..messages import listing, shown, tr
from ..monitor import Monitor

_ROUNDS = 300


def checked_proportions(proportions: ArrayLike, labels: Sequence[str]) -> Array:
    """Shares that sum to 1, from fractions or percentages."""
    shares = as_floats(proportions).ravel()
    total = shares.sum()
    if (
        len(shares) != len(labels)
        or not (shares >= 0).all()
        or not (abs(total - 1) <= 0.02 or abs(total - 100) <= 2)
    ):
        raise InputError(
            tr(
                "Give {count} proportions that sum to 1 or to 100, one for each class in this order: {labels}.",
                count=len(labels),
                labels=listing(labels, 30),
            )
        )
    return shares / total


class ProportionClassifier:
    """`members` (classes, places) says which classes were found at each of `locations`."""

    def __init__(self, locations: Array, members: Array) -> None:
        self._members = [np.flatnonzero(row) for row in members]
        self._trees = [cKDTree(locations[some]) for some in self._members]
        self._length = diagonal(locations)
        self._bonus = np.zeros(len(members))

    def choose(self, probabilities: Array, sites: Sites) -> Array:
        return (probabilities + self._nearness(sites) + self._bonus[:, None]).argmax(axis=0)

    def balance(
        self, probabilities: Array, groups: Sequence[Sites], proportions: Array, monitor: Monitor
    ) -> None:
        """Sets each bonus in turn so that its class wins its share of the sites, until all hold together."""
        scores = (probabilities + np.hstack([self._nearness(sites) for sites in groups]))[
            :, ~np.isnan(probabilities[0])
        ]
        count = scores.shape[1]
        quotas = np.diff(np.r_[0, np.rint(np.cumsum(proportions) * count)]).astype(int)
        for _ in range(_ROUNDS):
            won = np.bincount(scores.argmax(axis=0), minlength=len(quotas))
            if np.abs(won - quotas).max() <= count // 2000:
                break
            for index, quota in enumerate(quotas):
                monitor.check()
                own = scores[index].copy()
                scores[index] = -np.inf
                behind = np.sort(scores.max(axis=0) - own)
                step = np.r_[behind[0] - 2, behind, behind[-1] + 2][quota : quota + 2].mean()
                self._bonus[index] += step
                scores[index] = own + step
        shares = np.bincount(scores.argmax(axis=0), minlength=len(quotas)) / count
        monitor.info(
            tr(
                "Shares of the classes in the result: {shares}.",
                shares=listing((shown(share, ".1%") for share in shares), 100),
            )
        )

    def _nearness(self, sites: Sites) -> Array:
        """Far from the samples whole regions have equal probabilities, which nearness to a class's samples splits.
        A sample that is held out has no part in it."""
        distances = np.empty((len(self._trees), len(sites)))
        for row, tree, members in zip(distances, self._trees, self._members):
            seen = tree if sites.hidden is None else cKDTree(tree.data[~sites.hidden[members]])
            row[:] = seen.query(sites.points)[0]
            if sites.left_out is not None:
                own = np.isin(sites.left_out, members)
                row[own] = seen.query(sites.points[own], [2])[0][:, 0]
        return 0.02 / (1 + distances / self._length)
