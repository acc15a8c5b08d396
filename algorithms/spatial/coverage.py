"""Parts of the mask that no sample speaks of."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsGeometry

from ...core import Grid, Monitor
from ...core.messages import listing, tr
from ...core.survey.footprint import Footprint
from .georeference import Crs, Georeference
from .polygons import Polygons

_PROBES = 10_000


class Coverage:
    """Places all over each polygon of a mask, as far as it is on the `grid`."""

    def __init__(self, parts: list[QgsGeometry], polygons: Polygons, grid: Grid, crs: Crs) -> None:
        lattice = grid.thinned(_PROBES)
        numbers = polygons.numbers(lattice, lattice.whole)
        inner = [part.pointOnSurface() for part in parts]
        self._middles = np.array([(np.nan, np.nan) if one.isEmpty() else tuple(one.asPoint()) for one in inner])
        # A polygon that is too small for the lattice still has its own middle.
        small = np.flatnonzero(
            (np.bincount(numbers, minlength=len(parts) + 1)[1:] == 0) & (grid.cells_of(self._middles) >= 0)
        )
        self._xy = np.vstack([lattice.centres()[numbers > 0], self._middles[small]])
        self._part, self._crs = np.r_[numbers[numbers > 0] - 1, small], crs

    def warn_of_gaps(self, footprint: Footprint, reference: Georeference, monitor: Monitor) -> None:
        points = reference.points(self._xy, self._crs)
        known = np.isfinite(points).all(axis=1)
        if not known.any():
            return
        far = ~footprint.holds(points[known], rims=2)
        count = len(self._middles)
        empty = np.flatnonzero(
            2 * np.bincount(self._part[known], far, count) > np.bincount(self._part[known], None, count)
        )
        if not len(empty):
            return
        if count == 1:
            said = tr("{share:.0%} of MASK lies far from any sample.", share=float(far.mean()))
        else:
            said = tr(
                "{count} of the {total} [polygon|polygons] of MASK lie wholly or mostly far from any sample: those "
                "around {places}.",
                count=len(empty),
                total=count,
                places=listing((f"({x:.7g} {y:.7g})" for x, y in self._middles[empty]), 4),
            )
        cure = tr(
            "There the map shows little but the overall mean, and any trend or covariates. Keep only the sampled part "
            "in MASK, or clear it and set FOOTPRINT to near the samples."
        )
        monitor.warn(f"{said} {cure}")
