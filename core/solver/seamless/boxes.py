"""The boxes of the far field, and the sites in each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, runs_of
from ...geometry.axes import BEYOND_PLAN, PLAN
from .chebyshev import Chebyshev
from .facets import Facets
from .frame import Frame

BASIS = Chebyshev(6)
TERMS = BASIS.order**2


@dataclass(frozen=True)
class Boxes:
    """The `nodes` (d, 36, boxes) of some boxes, and whether each is `flat` enough for them. Box by box between the
    `edges`, their `sites` lie at `within` (2, sites), from -1 to 1. Some may lie `off` a box that is flat. On a curved
    one they have the `further` coordinates (e, sites)."""

    nodes: Array
    flat: Array
    sites: Array
    edges: Array
    within: Array
    off: Array
    further: Array | None = None

    @classmethod
    def of(cls, points: Array, frame: Frame, low: Array, side: Array) -> Boxes:
        """Those that hold `points` (n, d), of a tiling of the frame that starts at `low`. Both that and `side` are
        (2, 1)."""
        scaled = (frame.along_divided(points)[PLAN] - low) / side
        corners = np.floor(scaled)
        column, row = corners - corners.min(axis=1, keepdims=True)
        key = row * (column.max() + 1) + column
        for axis in frame.geometry.free_beyond_plan:
            key += (key.max() + 1) * np.unique(points[:, axis], return_inverse=True)[1]
        order, edges = runs_of(key)
        firsts, scaled = order[edges[:-1]], np.subtract(scaled, corners, out=scaled)
        nodes = level_nodes(
            frame, low + (corners[:, firsts] + 0.5) * side, side, points[firsts].T[BEYOND_PLAN]
        )
        within = 2 * scaled.take(order, axis=1) - 1
        if all(axis.free for axis in frame.geometry.axes):
            return cls(
                nodes, np.ones(len(firsts), bool), order, edges, within, np.zeros(len(order), bool)
            )
        facets = Facets(
            within,
            points.take(order, axis=0).T[BEYOND_PLAN],
            edges,
            float(side.max()),
            cubic=frame.geometry.has_detours,
        )
        np.copyto(nodes[BEYOND_PLAN], facets.at(BASIS.nodes), where=facets.flat)
        return cls(nodes, facets.flat, order, edges, within, facets.off, facets.fitted)


def level_nodes(frame: Frame, centres: Array, sides: Array, further: Array) -> Array:
    """Of boxes that are level at their `further` coordinates: (d, 36, boxes)."""
    flat = frame.unstretched(centres[:, None] + BASIS.nodes[..., None] * sides[:, None] / 2)
    return np.vstack(
        [flat + frame.origin[PLAN, None, None], np.repeat(further[:, None], TERMS, axis=1)]
    )
