"""Further coordinates, in which straight distances are about those of the shortest ways round the barriers.

Such ways, put into a variogram as they are, need not give a valid model. Coordinates always do. They come from
classical scaling of the detours between some samples, the landmarks, and are zero where nothing is in the way.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix, csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

from .. import tuning
from ..arrays import Array, batches, diagonal, linked, seeded_subset
from ..monitor import Monitor
from .axes import DETOURS, PLAIN, Geometry, flattened
from .mesh import Mesh

# In diagonals of the survey: the longest detour that counts, and the distance between parts that no way joins.
_LONGEST, _APART = 0.5, 3.0
# Ways along the mesh are up to this much longer than straight ones.
_ROUGHNESS = 0.012
_WEAKEST_AXIS = 0.04
# In steps of the mesh.
_SMOOTHING = 1.3
_NEIGHBOURS_JUDGED = 5


@dataclass(frozen=True)
class Detours:
    """The `extra` coordinates of the vertices of a `mesh`, and the `part` that each is in. Parts that are not `sampled`
    have none. `kept` is the share of its true length that a detour between neighbouring samples has, typically."""

    mesh: Mesh
    extra: Array
    part: Array
    sampled: Array
    kept: float

    @classmethod
    def of(cls, lines: Sequence[Array], samples: Array, monitor: Monitor) -> Detours:
        """The `lines` of the barriers and the `samples` are points of one space."""
        samples = flattened(samples)
        mesh, extent = (
            Mesh.of([flattened(line) for line in lines], samples, monitor),
            diagonal(samples) or 1.0,
        )
        places, (vertices, weights) = mesh.places, mesh.around(samples)
        part = linked(len(places), mesh.vertices, np.roll(mesh.vertices, 1, axis=1))
        holding = np.unique(vertices[np.arange(len(samples)), weights.argmax(axis=1)])
        sampled = np.isin(np.arange(part.max() + 1), part[holding])
        rank = np.cumsum(sampled) - 1
        offsets = _APART * extent * rank[part]
        marks = holding[_spread(np.column_stack([places, offsets])[holding], tuning.LANDMARKS)]
        straight = cdist(places[marks], places)
        detours = _detours(mesh, marks, sampled[part], straight, monitor)
        extra, kept = np.zeros((len(places), tuning.DETOUR_AXES + 1)), []
        for number in np.unique(part[marks]):
            own, some = np.flatnonzero(part == number), np.flatnonzero(part[marks] == number)
            # A longer one would hardly part its ends any better, and would stretch all the ground on the way.
            within = (
                -np.expm1(-detours[np.ix_(some, own)] / (_LONGEST * extent) ** 2)
                * (_LONGEST * extent) ** 2
            )
            extra[own], shares = _scaled(
                within, straight[np.ix_(some, own)], np.searchsorted(own, marks[some]), mesh.step
            )
            kept += shares
        # The ways are rough from one vertex to the next, which would show in the map and slow its short cuts.
        extra = np.column_stack(
            [mesh.smoothed(extra, _SMOOTHING * mesh.step), offsets * sampled[part]]
        )
        return cls(
            mesh,
            extra[:, extra.any(axis=0)],
            part,
            sampled,
            float(np.median(kept)) if kept else 1.0,
        )

    def added_to(self, geometry: Geometry) -> Geometry:
        """Return `geometry` with the axes of these detours."""
        return geometry.with_detours(self.extra.shape[1])

    def points(self, plain: Array, plan: Array | None = None) -> Array:
        """Return the `plain` points with their detours, and NaN for those in unsampled parts.

        Points of a volume need their `plan` (n, 2). A barrier is then a wall through every level.
        """
        plan = flattened(plain) if plan is None else plan
        known = np.isfinite(plain[:, 0] + plain[:, 1])
        vertices, weights = self.mesh.around(np.where(known[:, None], plan, 0))
        points = np.array(plain)
        if self.extra.shape[1]:
            rows = weights.ravel(), vertices.ravel(), np.arange(0, weights.size + 1, 3)
            points = np.zeros((len(plain), PLAIN.stop + self.extra.shape[1]))
            points[:, : plain.shape[1]] = plain
            points[:, DETOURS] = csr_matrix(rows, shape=(len(plain), len(self.extra))) @ self.extra
        points[~self.sampled[self.part[vertices[:, 0]]]] = np.nan
        return points

    def with_blocks(self, plain: Array, block: Array | None) -> tuple[Array, Array | None]:
        """The `points`, and the offsets (d, q, n or 1) of their blocks. A cell lies wholly on its centre's side. A
        single block may be a large polygon, whose centre need not even lie in it."""
        points = self.points(plain)
        if block is None:
            return points, None
        if len(plain) != 1:
            return points, np.pad(block, ((0, points.shape[1] - len(block)), (0, 0), (0, 0)))
        each = self.points(plain + block[..., 0].T)
        reached = np.isfinite(each[:, 0])
        # A few points may stray over a shore that was drawn a little differently.
        each[~reached] = each[reached][: (~reached).sum()] if reached.mean() > 0.9 else np.nan
        centre = each.mean(axis=0, keepdims=True)
        return centre, (each - centre).T[..., None]

    def parts_of(self, plain: Array) -> Array:
        return self.part[self.mesh.around(flattened(plain))[0][:, 0]]

    def unsampled_parts(self, plain: Array) -> list[Array]:
        """The indices of the points in each part without samples, the largest first."""
        known = np.flatnonzero(np.isfinite(plain).all(axis=1))
        part = self.parts_of(plain[known])
        return sorted(
            (known[part == one] for one in np.unique(part) if not self.sampled[one]),
            key=len,
            reverse=True,
        )


def _spread(points: Array, count: int) -> Array:
    """Of which each is the farthest from those before it."""
    some = seeded_subset(len(points), 5000)
    gaps, chosen = np.full(len(some), np.inf), []
    for _ in range(min(count, len(some))):
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(points[some] - points[some[chosen[-1]]], axis=1))
        gaps[chosen] = -1.0
    return some[chosen]


def _detours(mesh: Mesh, marks: Array, wanted: Array, straight: Array, monitor: Monitor) -> Array:
    """From the `marks` to the vertices: the squared length of the way, less that of the `straight` line.

    The same mesh without its cuts gives the error of its own ways, which so drops out where nothing is in the way.
    """
    nodes, found = mesh.triangles.points, np.empty(straight.shape)
    # The many vertices of a finely drawn shore would take most of the time, and add no direction.
    main = np.zeros(len(nodes), bool)
    main[np.unique(nodes // (mesh.step / 2), axis=0, return_index=True)[1]] = True
    cut = _ways(mesh.vertices[wanted[mesh.vertices[:, 0]]], mesh.places, main[mesh.node_of])
    whole = _ways(mesh.triangles.simplices, nodes, main)
    for batch in batches(len(marks), 8):
        monitor.progress(batch.stop / len(marks))
        free = dijkstra(whole, indices=mesh.node_of[marks[batch]])[:, mesh.node_of]
        longer = np.maximum(dijkstra(cut, indices=marks[batch]) - (1 + _ROUGHNESS) * free, 0)
        found[batch] = longer * (longer + 2 * straight[batch])
    return found


def _ways(triangles: Array, places: Array, main: Array) -> csr_matrix:
    """Along the sides, and straight between `main` corners up to three sides apart, so as to take any direction."""
    first, second = np.repeat(triangles, 3, axis=1).ravel(), np.tile(triangles, 3).ravel()
    sides = coo_matrix(
        (np.ones(len(first), bool), (first, second)), shape=(len(places),) * 2
    ).tocsr()
    of_main = sides.multiply(main[:, None]).tocsr()
    near = (of_main @ sides @ of_main.T + sides).tocoo()
    lengths = np.hypot(*(places.take(near.row, axis=0) - places.take(near.col, axis=0)).T)
    return csr_matrix((lengths + 1e-300, (near.row, near.col)), shape=near.shape)


def _scaled(
    detours: Array, straight: Array, marks: Array, step: float
) -> tuple[Array, list[float]]:
    """The coordinates of the vertices of one part, from their `detours` (marks, vertices); and how much they keep of
    each way between neighbouring marks that is mostly a detour."""
    among = (detours[:, marks] + detours[:, marks].T) / 2
    means = among.mean(axis=1, keepdims=True)
    strengths, axes = np.linalg.eigh((means + means.T - among - means.mean()) / 2)
    strengths, axes = strengths[::-1][: tuning.DETOUR_AXES], axes[:, ::-1][:, : tuning.DETOUR_AXES]
    strong = strengths > max(_WEAKEST_AXIS * strengths[0], step**2)
    extra = np.zeros((detours.shape[1], tuning.DETOUR_AXES + 1))
    extra[:, : strong.sum()] = (
        np.einsum("mv,mk->vk", means - detours, axes[:, strong] / np.sqrt(strengths[strong])) / 2
    )
    ways, seen = straight**2 + detours, straight**2 + cdist(extra[marks], extra, "sqeuclidean")
    # Ground behind a barrier that holds no sample is no nearer to any than to the one that is really nearest.
    extra[:, -1] = np.sqrt(np.maximum(ways.min(axis=0) - seen.min(axis=0), 0))
    beside = np.argsort(straight[:, marks], axis=1)[:, 1 : _NEIGHBOURS_JUDGED + 1]
    direct, way, kept = (
        np.take_along_axis(one[:, marks], beside, axis=1) for one in (straight**2, ways, seen)
    )
    return extra, np.sqrt(kept / np.maximum(way, 1e-300))[way > 2 * direct].tolist()
