"""A short cut for the nearest samples of many close points, such as the cells of a fine grid.

The points of a small patch agree on most of their neighbours. One tree query at the patch's centre ranks the samples:
the nearest are taken for all its points, and only those ranked around the cut are measured from each. The triangle
inequality then proves the answer point by point, and whatever is not proved, ties included, is left to the tree.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array, batches
from ...geometry.axes import PLAN

_BORDERLINE_EACH_SIDE = 8
_FEWEST_POINTS = 512


def nearest_by_patch(tree: cKDTree, points: Array, most: int, radius: float) -> tuple[Array, Array]:
    """Rows of `most` sample indices, and for each point its row, or -1 where nothing was proved."""
    nothing = np.empty((0, most), np.intp), np.full(len(points), -1)
    if len(points) < _FEWEST_POINTS or not 4 <= most <= tree.n - 2:
        return nothing
    wanted = min(most, _BORDERLINE_EACH_SIDE)
    sure, ranked = most - wanted, min(most + _BORDERLINE_EACH_SIDE, tree.n)

    # Patches are as wide as the ring of borderline samples allows.
    rings = tree.query(points[:: len(points) // 16], [most, ranked])[0]
    side = 1.2 * float(np.median(rings[:, 1] - rings[:, 0]))
    axes = np.ascontiguousarray(points.T)
    low = axes.min(axis=1, keepdims=True)
    if not np.ptp(axes[PLAN], axis=1).max() < 200 * side:
        return nothing
    column, row = ((axes[PLAN] - low[PLAN]) / side).astype(np.uint16)
    key = row * np.uint16(256) + column
    population = np.bincount(key)
    occupied = np.flatnonzero(population)
    if len(occupied) > len(points) / 3:
        return nothing
    patch = (np.cumsum(population > 0) - 1)[key]
    centres = np.array([np.bincount(patch, axis) for axis in axes]) / population[occupied]

    distance, candidates = tree.query(centres.T, ranked)
    borderline = (tree.data[candidates[:, sure:]].transpose(2, 1, 0) - centres[:, None]) / side
    inner = distance[:, sure - 1] / side if sure else np.full(len(occupied), -np.inf)
    outer = (
        np.minimum(distance[:, -1] if ranked < tree.n else np.inf, np.full(len(occupied), radius))
        / side
    )
    offsets = (axes - centres.take(patch, axis=1)) / side
    borderline, offsets = np.ascontiguousarray(borderline, np.float32), offsets.astype(np.float32)
    choice = np.concatenate(
        [
            _choose(borderline, inner, outer, patch[batch], offsets[:, batch], wanted)
            for batch in batches(len(points), 16384)
        ]
    )

    proved = choice > 0
    codes, row_of_proved = np.unique(
        patch[proved].astype(np.int64) << 16 | choice[proved], return_inverse=True
    )
    taken = np.ones((len(codes), ranked), bool)
    taken[:, sure:] = codes[:, None] >> np.arange(ranked - sure) & 1
    row_of_point = np.full(len(points), -1)
    row_of_point[proved] = row_of_proved
    return candidates[codes >> 16][taken].reshape(-1, most), row_of_point


def _choose(
    borderline: Array, inner: Array, outer: Array, patch: Array, offsets: Array, wanted: int
) -> Array:
    """For each point, a bit for each of its `wanted` nearest borderline samples, or 0 without proof."""
    vectors = borderline.take(patch, axis=2)
    vectors -= offsets[:, None]
    squared = np.einsum("dcn,dcn->cn", vectors, vectors)
    # Counting who is nearer costs a fraction of sorting, since each comparison runs over all the points at once.
    rank = np.zeros(squared.shape, np.uint8)
    for rival in squared:
        rank += (rival < squared).view(np.uint8)
    taken = rank < wanted
    last_in = np.sqrt((squared * taken).max(axis=0))
    first_out = np.sqrt((squared + taken * np.float32(1e30)).min(axis=0))
    shift = np.sqrt(np.einsum("dn,dn->n", offsets, offsets))
    # Single precision is safe, because a gap within its rounding counts as a tie.
    margin = 1e-5 * (first_out + 1)
    proved = (last_in + margin < first_out) & (taken.sum(axis=0, dtype=np.uint8) == wanted)
    proved &= np.maximum(last_in, inner[patch] + shift) + margin < np.minimum(
        first_out, outer[patch] - shift
    )
    bits = np.einsum(
        "cn,c->n", taken.astype(np.uint16), (1 << np.arange(len(taken))).astype(np.uint16)
    )
    return np.where(proved, bits, 0)
