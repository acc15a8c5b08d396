"""The nearest samples within a sector, however many nearer ones lie in other directions."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ..pools import Pools

# Turning the edges by this many radians gives the samples on an edge to the sector that starts there.
_TURN = 1e-9


class SectorSearch:
    """Walks a tree of the samples at `axes` (d, n), and drops each node that is outside the sector or too far."""

    def __init__(self, axes: Array, sectors: int, radius: float) -> None:
        self._pools, self._radius = Pools(axes, lambda _, counts: counts > 1), radius
        self._centres, self._halves = (
            (self._pools.high + self._pools.low) / 2,
            (self._pools.high - self._pools.low) / 2,
        )
        edges = np.arange(sectors + 1) * (2 * np.pi / sectors) - _TURN
        clockwise = np.array([np.cos(edges), -np.sin(edges)])
        self._inward = clockwise[:, :-1], -clockwise[:, 1:]

    def nearest(
        self, points: Array, sectors: Array, most: int, left_out: Array | None
    ) -> tuple[Array, Array]:
        """Up to `most` samples in the given sector of each of `points` (d, n), as pairs of a point and a sample."""
        pools, wanted = self._pools, most + (left_out is not None)
        bound = np.full(len(sectors), self._radius**2)
        point, node = np.arange(len(sectors)), np.zeros(len(sectors), np.intp)
        found = []
        while len(point):
            offsets, halves = self._centres[:, node] - points[:, point], self._halves[:, node]
            touches, within = np.ones(len(point), bool), pools.count[node] >= wanted
            for inward in self._inward:
                x, y = inward[:, sectors[point]]
                depth, slack = (
                    x * offsets[0] + y * offsets[1],
                    np.abs(x) * halves[0] + np.abs(y) * halves[1],
                )
                touches &= depth + slack > 0
                within &= depth - slack > 0
            offsets = np.abs(offsets)
            # A node that lies wholly inside and holds enough shows how far there is any need to look.
            np.minimum.at(
                bound, point[within], ((offsets[:, within] + halves[:, within]) ** 2).sum(axis=0)
            )
            closest = (np.maximum(offsets - halves, 0) ** 2).sum(axis=0)
            kept, leaf = touches & (closest <= bound[point] * (1 + 1e-12)), pools.child[node] < 0
            found.append(
                (point[kept & leaf], pools.first_samples(node[kept & leaf]), closest[kept & leaf])
            )
            point, node = (
                np.repeat(point[kept & ~leaf], 2),
                (pools.child[node[kept & ~leaf], None] + [0, 1]).ravel(),
            )
        point, sample, squared = map(np.concatenate, zip(*found))
        order = np.lexsort((sample, squared, point))
        if left_out is not None:
            order = order[sample[order] != left_out[point[order]]]
        chosen = order[rank_in_runs(point[order]) < most]
        return point[chosen], sample[chosen]


def rank_in_runs(ascending: Array) -> Array:
    return np.arange(len(ascending)) - np.searchsorted(ascending, ascending)
