"""Triangles that cover the ground, and that are cut apart along the barriers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix, diags
from scipy.sparse.linalg import splu
from scipy.spatial import Delaunay

from .. import limits
from ..arrays import Array, corners, linked, quick_tree
from ..errors import InputError
from ..messages import tr
from ..monitor import Monitor

_FINE_NODES, _COARSE_NODES = 5000, 400
_MOST_ROUNDS, _DIFFUSIONS = 30, 3


@dataclass(frozen=True)
class Mesh:
    """The `triangles` count from the `origin`. A node on a barrier has a vertex on each side of it: `vertices`
    (triangles, 3) numbers those of each triangle, and `node_of` says where each lies. `step` is the usual side."""

    triangles: Delaunay
    origin: Array
    vertices: Array
    node_of: Array
    step: float

    @classmethod
    def of(cls, lines: Sequence[Array], samples: Array, monitor: Monitor) -> Mesh:
        """It is fine around the `samples` (n, 2). The `lines` may meet only at their vertices."""
        low, high = corners(samples)
        origin, margin = (low + high) / 2, 0.15 * (float(np.hypot(*(high - low))) or 1.0)
        near = low - margin - origin, high + margin - origin
        nodes, segments = _segments([line - origin for line in lines])
        low, high = corners(np.vstack([nodes, *near]))
        fine, step = _lattice(*near, _FINE_NODES)
        coarse, wide = _lattice(low - 0.2 * (high - low), high + 0.2 * (high - low), _COARSE_NODES)
        drawn = len(nodes)
        while True:
            ends = nodes[segments]
            within = ((ends.max(axis=1) > near[0]) & (ends.min(axis=1) < near[1])).all(axis=1)
            long = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) > np.where(within, step, wide)
            if not long.any():
                break
            nodes, segments = _split(nodes, segments, long, drawn)
        coarse = coarse[((coarse < near[0] - step) | (coarse > near[1] + step)).any(axis=1)]
        free = np.vstack([fine, coarse])
        free = free[quick_tree(nodes).query(free)[0] > 0.7 * step]
        for _ in range(_MOST_ROUNDS):
            monitor.check()
            triangles = Delaunay(np.vstack([nodes, free]))
            sides = _keys(triangles.simplices[:, [[1, 2], [2, 0], [0, 1]]])
            missing = ~np.isin(_keys(segments), sides)
            if not missing.any():
                return cls(
                    triangles, origin, *_cut(triangles, np.isin(sides, _keys(segments))), step
                )
            if len(nodes) > 5 * limits.BARRIER_VERTICES:
                break
            nodes, segments = _split(nodes, segments, missing, drawn)
        raise InputError(
            tr(
                "Some lines of BARRIERS run almost on top of each other. Keep one of them, or snap them."
            )
        )

    @property
    def places(self) -> Array:
        """Of the vertices."""
        return self.triangles.points[self.node_of] + self.origin

    def around(self, points: Array) -> tuple[Array, Array]:
        """The three vertices around each of `points` (n, 2), and their weights. Beyond the mesh, its edge goes on."""
        triangles = self.triangles
        inside = np.clip(points - self.origin, 0.9 * triangles.min_bound, 0.9 * triangles.max_bound)
        found = triangles.find_simplex(inside, tol=1e-9)
        transform = triangles.transform.take(found, axis=0)
        weights = np.nan_to_num(
            np.einsum("nij,nj->ni", transform[:, :2], inside - transform[:, 2]), nan=1 / 3
        )
        return self.vertices.take(found, axis=0), np.column_stack(
            [weights, 1 - weights[:, 0] - weights[:, 1]]
        )

    def smoothed(self, values: Array, width: float) -> Array:
        """`values` (vertices, k) blurred along the ground, with a deviation of `width`.

        They diffuse as heat would. Means over neighbouring vertices would draw the fans of triangles along a shore.
        """
        corners = self.places[self.vertices]
        sides = np.roll(corners, 1, axis=1) - np.roll(corners, 2, axis=1)
        products = np.einsum("tid,tjd->tij", sides, sides)
        areas = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
        areas = np.maximum(areas, 1e-6 * products.max(axis=(1, 2)))
        ends = np.repeat(self.vertices, 3, axis=1).ravel(), np.tile(self.vertices, 3).ravel()
        flow = coo_matrix(((products / (4 * areas[:, None, None])).ravel(), ends))
        # The floor holds a part that is all but a point.
        ground = np.bincount(self.vertices.ravel(), np.repeat(areas / 3, 3)) + (1e-3 * width) ** 2
        solver = splu((diags(ground) + flow * (width**2 / 2 / _DIFFUSIONS)).tocsc())
        for _ in range(_DIFFUSIONS):
            values = solver.solve(ground[:, None] * values)
        return values


def _segments(lines: Sequence[Array]) -> tuple[Array, Array]:
    nodes, index = np.unique(np.vstack(lines), axis=0, return_inverse=True)
    index, inner = (
        index.ravel(),
        np.concatenate([np.arange(len(line)) < len(line) - 1 for line in lines])[:-1],
    )
    segments = np.sort(np.column_stack([index[:-1], index[1:]])[inner], axis=1)
    return nodes, np.unique(segments[segments[:, 0] != segments[:, 1]], axis=0)


def _lattice(low: Array, high: Array, count: int) -> tuple[Array, float]:
    """Of equal triangles, and their side."""
    step = float(np.sqrt((high - low).prod() / count / 0.866))
    x, y = np.meshgrid(
        *(np.arange(a, b + size, size) for a, b, size in zip(low, high, (step, 0.866 * step)))
    )
    x[1::2] += step / 2
    return np.column_stack([x.ravel(), y.ravel()]), step


def _split(nodes: Array, segments: Array, chosen: Array, drawn: int) -> tuple[Array, Array]:
    """Near their middles. Those that start at one of the first `drawn` nodes are cut at a power of two from it, or two
    that meet at a sharp angle would go on splitting each other."""
    first, second = np.sort(segments[chosen], axis=1).T
    along = nodes[second] - nodes[first]
    length = np.linalg.norm(along, axis=1)
    share = np.where(
        (first < drawn) & (second >= drawn), 2 ** np.rint(np.log2(length / 2)) / length, 0.5
    )
    new = len(nodes) + np.arange(len(first))
    halves = np.column_stack([np.r_[first, second], np.r_[new, new]])
    return np.vstack([nodes, nodes[first] + share[:, None] * along]), np.vstack(
        [segments[~chosen], halves]
    )


def _keys(pairs: Array) -> Array:
    return pairs.min(axis=-1).astype(np.int64) << 32 | pairs.max(axis=-1)


def _cut(triangles: Delaunay, blocked: Array) -> tuple[Array, Array]:
    """Corners at one node are one vertex, unless a side that is `blocked` (triangles, 3) lies between them."""
    nodes = triangles.simplices
    own, side = np.nonzero(~blocked & (triangles.neighbors >= 0))
    other, corner = triangles.neighbors[own, side], (side[:, None] + [1, 2]) % 3
    same = (nodes[own[:, None], corner][..., None] == nodes[other][:, None]).argmax(axis=2)
    vertices = linked(nodes.size, 3 * own[:, None] + corner, 3 * other[:, None] + same)
    return vertices.reshape(-1, 3), nodes.ravel()[np.unique(vertices, return_index=True)[1]]
