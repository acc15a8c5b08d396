"""Overlapping boxes that cover the plane or the volume, small where samples are dense, and the weights that blend
them."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...geometry.axes import BEYOND_PLAN, PLAN

_DEEPEST = 64
_LEAST_WEIGHT = 1e-3


class Patches:
    """Halves a square around `points` (d, n), or a slab, across its longest axis until no patch and its margin hold
    more than `most` of them. The patches are the leaves of that tree: `low` and `side` are (d, nodes).

    A patch's margin reaches `margin` of its side past its edge, and `held` counts the points within that. One that is
    `full` may still reach past the survey's edge, unless it is `gapless`. Its weight reaches nearly as far as its
    margin, for in a gap a smooth map would show any haste. Among samples all around, half as far will do.
    """

    def __init__(self, points: Array, most: int, margin: float) -> None:
        self._margin = margin
        extent = float(np.ptp(points[PLAN], axis=1).max()) or float(np.ptp(points)) or 1.0
        side = np.r_[np.full(2, 4.0 * extent), np.ptp(points[BEYOND_PLAN], axis=1) + 1e-9 * extent]
        # Off centre, so that a survey along one line does not lie on an edge at every level.
        low = (points.min(axis=1) + points.max(axis=1))[:, None] / 2 - 1.47 * extent
        low[BEYOND_PLAN] = points[BEYOND_PLAN].min(axis=1, keepdims=True)
        self._axes: list[int] = []
        lows, sides, children, counts, gapless, made = [], [], [], [], [], 0
        node, held = np.zeros(points.shape[1], np.int32), points
        for depth in range(_DEEPEST + 1):
            made += low.shape[1]
            counts.append(np.bincount(node, minlength=low.shape[1]))
            split = (counts[-1] > most) & (depth < _DEEPEST)
            rank = (2 * np.cumsum(split) - 2).astype(np.int32)
            lows.append(low)
            gapless.append(self._gapless(low, side, held, node, ~split))
            sides.append(np.broadcast_to(side[:, None], low.shape))
            children.append(np.where(split, made + rank, -1))
            if not split.any():
                break
            axis, side = int(side.argmax()), side.copy()
            self._axes.append(axis)
            side[axis] /= 2
            along = (held[axis] - np.where(split, low[axis], np.inf)[node]) / side[axis]
            halves = [
                np.flatnonzero(np.abs(along - middle) <= 0.5 + self._margin)
                for middle in (0.5, 1.5)
            ]
            node = np.concatenate([rank[node[inside]] + half for half, inside in enumerate(halves)])
            held = held.take(np.concatenate(halves), axis=1)
            low = np.repeat(low[:, split], 2, axis=1)
            low[axis, 1::2] += side[axis]
        self.low, self.side, self._child = (
            np.hstack(lows),
            np.hstack(sides),
            np.concatenate(children),
        )
        self.held, self.leaves = np.concatenate(counts), np.flatnonzero(self._child < 0)
        self.gapless = np.concatenate(gapless)
        self.full = (self._child < 0) & (self.held > most / 3)
        self._overlap = (margin - 0.02) / (1 + (self.full & self.gapless))

    def _gapless(self, low: Array, side: Array, points: Array, node: Array, leaf: Array) -> Array:
        """Which leaves of one level, with their margins, hold some of their `points` in each of 4 by 4 parts."""
        own = np.flatnonzero(leaf[node])
        along = (points[PLAN, own] - low[PLAN, node[own]]) / side[PLAN, None]
        column, row = np.clip((along + self._margin) * (4 / (1 + 2 * self._margin)), 0, 3).astype(
            np.intp
        )
        held = np.bincount(16 * node[own] + 4 * row + column, minlength=16 * len(leaf))
        return held.reshape(-1, 16).min(axis=1) > 0

    def with_margins(self, patches: Array) -> tuple[Array, Array]:
        return self._widened(patches, self._margin)

    def with_overlap(self, patch: int) -> tuple[Array, Array]:
        return self._widened(patch, self._overlap[patch])

    def _widened(self, patches: Array | int, share: float) -> tuple[Array, Array]:
        low, side = self.low[:, patches], self.side[:, patches]
        return low - share * side, low + (1 + share) * side

    def shares(self, points: Array) -> list[tuple[int, Array, Array]]:
        """Each patch that reaches any of `points` (d, n), with those points and its weights there, which sum to 1.

        The outermost patches reach on without end.
        """
        points = np.clip(points, self.low[:, :1], self.low[:, :1] + self.side[:, :1])
        reached, pending = [], [(0, 0, np.arange(points.shape[1]))]
        ends = [(float(axis.min()), float(axis.max())) for axis in points]
        while pending:
            node, depth, inside = pending.pop()
            first = int(self._child[node])
            if first < 0:
                reached.append((node, inside))
                continue
            axis = self._axes[depth]
            cut, along = float(self.low[axis, first + 1]), None
            for child, sign in ((first + 1, -1), (first, 1)):
                limit = cut + sign * float(self._overlap[child] * self.side[axis, child])
                reaches = [sign * (limit - end) > 0 for end in ends[axis]]
                # Most of the way down, a tile lies wholly on one side.
                if all(reaches):
                    pending.append((child, depth + 1, inside))
                elif any(reaches):
                    along = points[axis].take(inside) if along is None else along
                    kept = inside[along < limit if sign > 0 else along > limit]
                    pending += [(child, depth + 1, kept)] * bool(len(kept))
        weighed = [(patch, *self._weights(patch, points, inside)) for patch, inside in reached]
        totals = np.zeros(points.shape[1])
        for _, inside, weights in weighed:
            totals[inside] += weights
        return [
            (patch, inside, weights / totals.take(inside))
            for patch, inside, weights in weighed
            if len(inside)
        ]

    def _weights(self, patch: int, points: Array, inside: Array) -> tuple[Array, Array]:
        """Those of the points `inside` where the patch's weight is worth its work, and that weight."""
        side, overlap = self.side[:, patch, None], float(self._overlap[patch])
        rise = np.abs(points.take(inside, axis=1) - (self.low[:, patch, None] + side / 2))
        rise *= -0.5 / (overlap * side)
        rise += 0.5 + 0.25 / overlap
        np.clip(rise, 0, 1, out=rise)
        weights = (rise * rise * (3 - 2 * rise)).prod(axis=0)
        worth = weights > _LEAST_WEIGHT
        return inside[worth], weights[worth]
