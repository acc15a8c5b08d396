"""A short cut for smooth or noisy surveys, where the results over a region are one smooth surface.

They are worked out at Chebyshev nodes and carried as a polynomial, if that agrees with exact results at some probes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...geometry.axes import BEYOND_PLAN, PLAN, is_curved
from .. import blas
from .chebyshev import Chebyshev
from .facets import Facets
from .frame import Frame, Region

_BASIS = Chebyshev(14)
_PROBES = np.random.default_rng(0).uniform(-0.9, 0.9, (2, 32))
SITES_OF_A_SURFACE = _BASIS.order**2 + _PROBES.shape[1]


@dataclass(frozen=True)
class Surface:
    """The `coefficients` (results, order, order) of a polynomial over a `region` of the `frame`."""

    frame: Frame
    region: Region
    facet: Facets | None
    coefficients: Array

    @classmethod
    def of(
        cls,
        frame: Frame,
        region: Region,
        places: Array,
        peaks: Callable[[Array], Array],
        exact: Callable[[Array], Array],
    ) -> Trial | None:
        """`exact` gives the results at points (n, d). They peak at the members at `places` (d, k), and `peaks` picks
        those to probe, given where they lie in the region (2, k). There is none over ground that no facet follows."""
        members = _within(frame, region, places.T)
        inside, facet = np.flatnonzero((np.abs(members) < 1).all(axis=0)), None
        if is_curved(places.T):
            if not len(inside):
                return None
            facet = Facets(
                members[:, inside],
                places[BEYOND_PLAN, inside],
                np.r_[0, len(inside)],
                region.side.max(),
            )
            if not facet.flat[0] or facet.off.any():
                return None
        # A peak that falls on a node is met exactly, and missed half way to the next.
        angles = np.arccos(np.clip(members[:, peaks(members)], -1, 1))
        probes = np.hstack([_PROBES, np.cos(angles), np.cos(angles + np.pi / 2 / _BASIS.order)])
        within = np.hstack([_BASIS.nodes, probes])
        axes = (
            frame.unstretched(region.low[:, None] + (within + 1) / 2 * region.side[:, None])
            + frame.origin[PLAN, None]
        )
        results = exact((axes if facet is None else np.vstack([axes, facet.at(within)[..., 0]])).T)
        count = _BASIS.order**2
        surface = cls(frame, region, facet, _BASIS.coefficients(results[:, :count]))
        return Trial(surface, surface.evaluated(probes) - results[:, count:])

    def at(self, points: Array) -> tuple[Array, Array]:
        """The results at `points` (n, d), and which of those lie off the surface, and so have none."""
        within = _within(self.frame, self.region, points)
        off = (np.maximum(np.abs(within[0]), np.abs(within[1])) > 1) | self.misses(within, points)
        return self.evaluated(np.clip(within, -1, 1)), np.flatnonzero(off)

    def misses(self, within: Array, points: Array) -> Array | bool:
        """Which of `points` (n, d) lie off its facet."""
        return self.facet is not None and self.facet.misses(within, points.T[BEYOND_PLAN])

    def evaluated(self, within: Array) -> Array:
        polynomials = _BASIS.at(within.astype(self.coefficients.dtype))
        along = blas.product(self.coefficients.reshape(-1, _BASIS.order), polynomials[:, 1])
        return np.einsum(
            "rin,in->rn", along.reshape(-1, _BASIS.order, within.shape[1]), polynomials[:, 0]
        )


@dataclass(frozen=True)
class Trial:
    """A `surface` and its `misses` at the probes, the `peaks` last."""

    surface: Surface
    misses: Array

    @property
    def peaks(self) -> int:
        return self.misses.shape[1] - _PROBES.shape[1]

    def within(self, rows: Array, typical: float, largest: float) -> bool:
        misses = self.misses[rows]
        return bool(
            np.mean(misses[:, : _PROBES.shape[1]] ** 2) < typical**2
            and np.abs(misses).max() < largest
        )


def _within(frame: Frame, region: Region, points: Array) -> Array:
    """Points (n, d) as coordinates (2, n) that run from -1 to 1 across the region."""
    return (frame.along_divided(points)[PLAN] - (region.low + region.side / 2)[:, None]) * (
        2 / region.side
    )[:, None]
