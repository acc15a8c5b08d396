"""A short cut for fine grids: over a small box of cells, the semivariance to a distant member is a smooth surface.

So it is worked out at 6 by 6 Chebyshev nodes only, and carried as the 36 coefficients of a polynomial. A member keeps
its exact semivariances if it lies close, or if its highest coefficients show that the polynomial would not do. The
boxes follow from the samples and the cell size, and never from the extent or the tiles.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ... import tuning
from ...arrays import Array
from ...space import BEYOND_PLAN, HEIGHT, PLAN
from ...survey.sites import Sites
from ...variogram.model import Variogram
from ...variogram.shapes import UNBOUNDED
from .chebyshev import Chebyshev, Facet
from .frame import Frame

ORDER = 6
TERMS = ORDER**2
BASIS = Chebyshev(ORDER)
HIGHEST = np.indices((ORDER, ORDER)).max(axis=0).reshape(1, TERMS) == ORDER - 1
# In sides of a box: members nearer than this are always exact, for a cusp could hide between the nodes.
_CLOSE = 0.15
_FEWEST_MEMBERS = 100


@dataclass(frozen=True)
class Region:
    """A rectangle of the frame, from `low` (2,) and `side` (2,), with about `room` of its area for each member."""

    low: Array
    side: Array
    room: float


@dataclass(frozen=True)
class Box:
    """The `sites` in one box, its `nodes` (d, 36), the sites' Chebyshev `polynomials` (6, 2, sites) along each axis,
    and which members are `close`."""

    sites: Array
    nodes: Array
    polynomials: Array
    close: Array


class FarField:
    """The boxes that tile `region`, and go on beyond it, for `members` (d, k) and cells like those of `sites`.

    `pays` says whether they are quicker than working out every semivariance.
    """

    def __init__(self, frame: Frame, region: Region, members: Array, models: Sequence[Variogram], sites: Sites) -> None:
        self._frame, self._low, self._members = frame, region.low[:, None], members
        cell_area, count = sites.spacing**2 / frame.anisotropy.ratio, members.shape[1]
        # Of the members in a volume, few lie near any one layer.
        room = region.room * (3 if frame.in_depth else 1)
        # A wider box shares its nodes among more cells, and has more close members at each.
        per_box = TERMS * count + tuning.BOX_OVERHEAD / sites.block_points
        ideal = min((per_box * cell_area * room / 20) ** 0.25, 96 * math.sqrt(cell_area))
        self._side = (region.side / np.maximum(np.round(region.side / ideal), 1))[:, None]
        longer, area = float(self._side.max()), float(self._side.prod())
        terms = [term for model in models for term in model.structures if term.shape not in UNBOUNDED]
        streaks = [term.reach for term in terms if (term.minor or term.range) < longer / 2]
        self._reach = max([_CLOSE * longer, *streaks])
        close = float((self._side + 2 * self._reach).prod()) / room
        self.pays = count >= _FEWEST_MEMBERS and per_box * cell_area / area + TERMS / 2 + close < 0.8 * count

    def boxes(self, points: Array, precision: type) -> Iterator[Box]:
        members, axes = (self._frame.of(one)[self._frame.divided] for one in (self._members.T, points))
        scaled = (axes[PLAN] - self._low) / self._side
        corners = np.floor(scaled)
        column, row = corners - corners.min(axis=1, keepdims=True)
        key = row * (column.max() + 1) + column
        if self._frame.in_depth:
            key += (key.max() + 1) * np.unique(points[:, HEIGHT], return_inverse=True)[1]
        # Sixteen-bit keys get numpy's radix sort.
        order = np.argsort(key.astype(np.uint16) if key.max() < 1 << 16 else key, kind="stable")
        polynomials = BASIS.at(2 * (scaled - corners).astype(precision).take(order, axis=1) - 1)
        edges = [0, *(np.flatnonzero(np.diff(key[order])) + 1).tolist(), len(order)]
        for start, stop in zip(edges, edges[1:]):
            sites, centre = order[start:stop], self._low + (corners[:, order[start], None] + 0.5) * self._side
            nodes = self._frame.unstretched(centre + BASIS.nodes * (self._side / 2)) + self._frame.origin[PLAN, None]
            close = (np.abs(members[PLAN] - centre) < self._side / 2 + self._reach).all(axis=0)
            close &= (np.abs(members[BEYOND_PLAN] - axes[BEYOND_PLAN, sites[:1]]) < self._reach).all(axis=0)
            plane = Facet(points.take(sites, axis=0), float(self._side.max()))
            yield Box(sites, plane.lifted(nodes), polynomials[..., start:stop], close | (not plane.flat))


def too_rough(risks: Array) -> Array:
    """The members to keep exact, so that the `risks` of all the others add up to less than the tolerance."""
    ordered = np.sort(risks)
    allowed = int(np.searchsorted(np.cumsum(ordered * ordered), tuning.FAR_FIELD_TOLERANCE**2))
    return risks >= (ordered[allowed] if allowed < len(risks) else np.inf)
