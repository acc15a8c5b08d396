"""A short cut for fine grids over a map that is smooth, but has too many hills for one surface: many small ones.

Like the boxes of the far field, its pieces follow from the samples and the cell size, and never from the extent.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ... import tuning
from ...arrays import Array, runs_of
from ...cache import Recent
from ...data.sites import Sites
from ...geometry.axes import PLAN
from .frame import TRIED_AT, Frame, Region
from .surface import SITES_OF_A_SURFACE, Surface

_KEPT_BYTES = 4 << 20
_SHARES = 2 ** (-np.arange(24) / 2)
_MOST_HALVINGS = 2

Fit = Callable[[Region], "Surface | None"]


def sides_of_pieces(
    fit: Fit, region: Region, cell: float, direct: float, rival: float
) -> list[Array]:
    """The side (2,) of the largest pieces that `fit` where they are tried, and then its halves for where they do not.
    In all of them a cell costs less than `rival`, given that a site costs `direct`."""

    def pays(side: Array) -> bool:
        return bool(
            (SITES_OF_A_SURFACE * direct + tuning.COST_OF_A_BOX) * cell**2 < rival * side.prod()
        )

    def fits(side: Array) -> bool:
        return (
            fit(Region(region.low + np.floor(TRIED_AT[:, 0] * region.side / side) * side, side))
            is not None
        )

    divisions = np.unique(
        np.ceil(region.side / (region.side.max() * _SHARES[:, None]) - 1e-9), axis=0
    )
    sides = list(filter(pays, region.side / divisions))
    # The smallest comes first, for a rough map fails there and is spared the search.
    if not sides or not fits(sides[-1]):
        return []
    failing, fitting = -1, len(sides) - 1
    while fitting - failing > 1:
        middle = (failing + fitting) // 2
        failing, fitting = (failing, middle) if fits(sides[middle]) else (middle, fitting)
    return list(
        filter(pays, (sides[fitting] / 2**halvings for halvings in range(_MOST_HALVINGS + 1)))
    )


class Mosaic:
    """Pieces of one `side` that tile `region` and go on beyond it. Each is fitted when a site first falls in it."""

    def __init__(self, frame: Frame, region: Region, side: Array) -> None:
        self._frame, self._low, self._side = frame, region.low, side
        self._pieces: Recent[tuple[Surface | None]] = Recent(_KEPT_BYTES)

    def at(self, sites: Sites, fit: Fit, rows: int) -> tuple[Array, Array]:
        """The `rows` of results, and the sites that have none, since no surface fits there."""
        scaled = (self._frame.along_divided(sites.points)[PLAN] - self._low[:, None]) / self._side[
            :, None
        ]
        corners = np.floor(scaled)
        column, row = corners - corners.min(axis=1, keepdims=True)
        order, edges = runs_of(row * (column.max() + 1) + column)
        within = 2 * np.subtract(scaled, corners, out=scaled).take(order, axis=1) - 1
        results, off = np.zeros((rows, len(sites)), np.float32), np.ones(len(sites), bool)
        for span in map(slice, edges[:-1], edges[1:]):
            if surface := self._piece(corners[:, order[span.start]], fit):
                results[:, span] = surface.evaluated(within[:, span])
                off[span] = surface.facet is not None and surface.misses(
                    within[:, span], sites.points[order[span]]
                )
        position = np.empty(len(sites), np.intp)
        position[order] = np.arange(len(sites))
        return results.take(position, axis=1), order[off]

    def _piece(self, corner: Array, fit: Fit) -> Surface | None:
        key = tuple(corner.tolist())
        (surface,) = self._pieces.get(key) or (
            fit(Region(self._low + corner * self._side, self._side)),
        )
        self._pieces.put(key, (surface,), 100 + (surface.coefficients.nbytes if surface else 0))
        return surface
