"""A binary tree of the samples. Each node is a pool: its samples' mean, standing at their centroid."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from ..arrays import Array
from ..geometry.axes import PLAIN

_KEY_BITS = 62
_KIND_BITS = 4
_PLACE_BITS = _KEY_BITS - _KIND_BITS


class Pools:
    """The tree over samples at `axes` (d, n). A node is split if `worth_splitting(diameters, counts)` says so.

    Given `kinds` of the samples, a node that mixes them is always split, and so is one of an odd kind.

    For each node, with the root first:
    count      its samples
    child      the first of its two children, which are neighbours in the arrays; -1 for a leaf
    low, high  (d, nodes): the box around its samples
    diameter   the diagonal of that box
    mixed      whether it holds several kinds
    odd        whether its first sample is of an odd kind
    """

    def __init__(
        self,
        axes: Array,
        worth_splitting: Callable[[Array, Array], Array],
        kinds: Array | None = None,
    ) -> None:
        keys, cell_diameters = _z_order(axes[PLAIN])
        kinds = np.zeros(len(keys), np.int8) if kinds is None else kinds
        if kinds.any():
            keys = keys >> _KIND_BITS | kinds << _PLACE_BITS
            cell_diameters = np.pad(cell_diameters[_KIND_BITS:], (0, _KIND_BITS), "edge")
        self._order = np.argsort(keys, kind="stable")
        kinds = kinds[self._order]

        def splits(first: Array, end: Array, differing: Array) -> Array:
            by_kind = (kinds[first] != kinds[end - 1]) | (kinds[first] % 2 == 1)
            return by_kind | worth_splitting(cell_diameters[differing], end - first)

        start, stop, self.child, levels = _split(keys[self._order], splits)
        self.mixed, self.odd = kinds[start] != kinds[stop - 1], kinds[start] % 2 == 1
        self.count = stop - start
        leaves = np.flatnonzero(self.child < 0)
        self.leaves = leaves[np.argsort(start[leaves])]
        self._leaf_starts = start[self.leaves]
        leaves_before = np.zeros(axes.shape[1] + 1, np.int32)
        leaves_before[stop[self.leaves]] = np.arange(1, len(leaves) + 1)
        self._first_leaf, self._end_leaf = leaves_before[start], leaves_before[stop]

        ordered = axes.take(self._order, axis=1)
        low, high = (self._upward(reduce, ordered, levels) for reduce in (np.minimum, np.maximum))
        self.low, self.high = low, high
        self.diameter = np.sqrt(((high - low) ** 2).sum(axis=0))

    def _upward(self, reduce: np.ufunc, ordered: Array, levels: list[slice]) -> Array:
        result = np.empty((len(ordered), len(self.child)))
        parents = [level.start + np.flatnonzero(self.child[level] >= 0) for level in levels[:-1]]
        for into, row in zip(result, ordered):
            into[self.leaves] = reduce.reduceat(row, self._leaf_starts)
            for above, below in zip(reversed(parents), reversed(levels)):
                into[above] = reduce(into[below][::2], into[below][1::2])
        return result

    def first_samples(self, nodes: Array) -> Array:
        return self._order[self._leaf_starts[self._first_leaf[nodes]]]

    def leaf_of_samples(self) -> Array:
        leaf = np.empty(len(self._order), np.int32)
        leaf[self._order] = np.repeat(self.leaves, self.count[self.leaves])
        return leaf

    def running_sums(self, rows: Iterable[Array], count: int) -> Array:
        """What `means` needs of `count` rows over the samples."""
        sums = np.zeros((len(self.leaves) + 1, count))
        for column, row in enumerate(rows):
            sums[1:, column] = np.cumsum(np.add.reduceat(row.take(self._order), self._leaf_starts))
        return sums

    def means(self, running_sums: Array, nodes: Array) -> Array:
        """The mean of each row in each of `nodes`: (rows, nodes)."""
        totals = running_sums.take(self._end_leaf[nodes], axis=0) - running_sums.take(
            self._first_leaf[nodes], axis=0
        )
        return totals.T / self.count[nodes]

    def most_telling(self, worth: Array, most: int) -> Array:
        """About `most` nodes that hold every sample once. Those of most `worth`, which never grows downward, are
        the first to be split."""
        inner, worth = np.flatnonzero(self.child >= 0), np.where(self.mixed, np.inf, worth)
        if len(inner) < most:
            return self.leaves
        least = np.partition(worth[inner], -most)[-most]
        children = (self.child[inner[worth[inner] > least], None] + [0, 1]).ravel()
        reached = np.r_[0, children]
        return reached[(self.child[reached] < 0) | (worth[reached] <= least)]

    def around(
        self, low: Array, high: Array, worth: Callable[[Array, Array], Array], extra: int
    ) -> list[Array]:
        """For each of the boxes from `low` to `high` (d, boxes), ascending nodes that hold every sample once.

        Nodes that touch the box are split down to leaves. Then `extra` more are split, first those of the highest
        `worth(boxes, nodes)`.
        """
        boxes = low.shape[1]
        box, node = np.arange(boxes), np.zeros(boxes, np.intp)
        settled = []
        while len(box):
            split = self.child[node] >= 0
            for axis in range(len(low)):
                split &= (self.low[axis][node] <= high[axis][box]) & (
                    self.high[axis][node] >= low[axis][box]
                )
            split |= self.mixed[node]
            settled.append((box[~split], node[~split]))
            box, node = np.repeat(box[split], 2), (self.child[node[split], None] + [0, 1]).ravel()
        box, node = map(np.concatenate, zip(*settled))
        order = np.argsort(box * len(self.child) + node)
        box, node = box[order], node[order]
        leaf = self.child[node] < 0
        refined = self._refined(box[~leaf], node[~leaf], boxes, worth, extra)
        leaves = np.split(node[leaf], np.cumsum(np.bincount(box[leaf], minlength=boxes))[:-1])
        return [
            np.sort(np.concatenate([near, far[far >= 0]])) for near, far in zip(leaves, refined)
        ]

    def _refined(
        self,
        box: Array,
        node: Array,
        boxes: int,
        worth: Callable[[Array, Array], Array],
        extra: int,
    ) -> Array:
        """A row for each box, padded with -1: its nodes after `extra` splits."""

        def merit(of_boxes: Array, nodes: Array) -> Array:
            return np.where(self.child[nodes] >= 0, worth(of_boxes, nodes), 0.0)

        population = np.bincount(box, minlength=boxes)
        at_once = -(-extra // 24)
        used, rounds = max(int(population.max()), at_once + 1), extra // at_once
        nodes = np.full((boxes, used + rounds * at_once), -1)
        merits = np.zeros(nodes.shape)
        slot = np.arange(len(box)) - (np.cumsum(population) - population)[box]
        nodes[box, slot], merits[box, slot] = node, merit(box, node)
        for _ in range(rounds):
            # Strictly above the runner-up, so that a tie is never settled by the padding that other boxes bring.
            runner_up = np.partition(merits[:, :used], used - at_once - 1, axis=1)[
                :, used - at_once - 1
            ]
            box, slot = np.nonzero(merits[:, :used] > runner_up[:, None])
            spare = used + np.arange(len(box)) - np.searchsorted(box, box)
            first = self.child[nodes[box, slot]]
            for place, child in ((slot, first), (spare, first + 1)):
                nodes[box, place], merits[box, place] = child, merit(box, child)
            used += at_once
        return nodes


def _z_order(axes: Array) -> tuple[Array, Array]:
    """Keys that interleave the bits of the coordinates, and the diameter of a cell whose keys differ in b bits."""
    dimensions = len(axes)
    bits = _KEY_BITS // dimensions
    step = float(np.ptp(axes, axis=1).max() or 1.0) / (2**bits - 1)
    byte = np.arange(256, dtype=np.int64)
    spaced = sum(((byte >> bit) & 1) << (bit * dimensions) for bit in range(8))
    keys = np.zeros(axes.shape[1], np.int64)
    for axis, row in enumerate(axes):
        whole = ((row - row.min()) / step).astype(np.int64)
        for shift in range(0, bits, 8):
            keys |= np.take(spaced, (whole >> shift) & 255) << (shift * dimensions + axis)
    differing = np.arange(_KEY_BITS + 2)
    sides = [
        step * 2.0 ** ((differing + dimensions - 1 - axis) // dimensions)
        for axis in range(dimensions)
    ]
    return keys, np.linalg.norm(sides, axis=0)


def _split(
    keys: Array, splits: Callable[[Array, Array, Array], Array]
) -> tuple[Array, Array, Array, list[slice]]:
    """Each node's run of the sorted `keys` and its first child, and the nodes of each level. `splits` is asked
    with the ends of some runs and how many bits differ within each."""
    powers = np.left_shift(np.int64(1), np.arange(_KEY_BITS + 1, dtype=np.int64))
    start, stop, made = np.array([0]), np.array([len(keys)]), 0
    starts, stops, children, levels = [], [], [], []
    while len(start):
        levels.append(slice(made, made + len(start)))
        made += len(start)
        split = np.flatnonzero(stop - start > 1)
        first, end = start[split], stop[split]
        differing = np.searchsorted(powers, keys[first] ^ keys[end - 1], side="right")
        worthy = splits(first, end, differing)
        split, first, end, differing = split[worthy], first[worthy], end[worthy], differing[worthy]
        shift = np.maximum(differing - 1, 0)
        middle = np.where(
            differing > 0,
            np.searchsorted(keys, keys[end - 1] >> shift << shift),
            (first + end) // 2,
        )
        child = np.full(len(start), -1, np.int32)
        child[split] = made + 2 * np.arange(len(split))
        starts.append(start.astype(np.int32))
        stops.append(stop.astype(np.int32))
        children.append(child)
        start, stop = (
            np.column_stack([first, middle]).ravel(),
            np.column_stack([middle, end]).ravel(),
        )
    return np.concatenate(starts), np.concatenate(stops), np.concatenate(children), levels
