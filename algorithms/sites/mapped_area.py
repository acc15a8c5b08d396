"""The part of the plan that a volume's extent and mask leave to be mapped.

All samples inform a map, but only those within this area should choose its layers and its sections.
In a district of several deposits, the others may lie kilometres away and far higher up.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy import ndimage

from ...core import Grid
from ...core.arrays import Array, seeded_subset
from ..spatial.polygons import Polygons

# The mask is drawn in so many cells, which are finer than those of any default map.
_FINE_CELLS = 2_000_000
# Polygons are one piece if they touch on a lattice of so many cells, as plots do across a track.
_COARSE_CELLS = 1_000


class MappedArea:
    """What lies within both an `extent` and any `mask`, which are in the map's CRS.

    `to_map` takes places (n, 2) from the samples' CRS to that. `share` is how much of the extent
    is mapped.
    """

    def __init__(
        self, extent: Sequence[float], mask: Polygons | None, to_map: Callable[[Array], Array]
    ) -> None:
        self._to_map = to_map
        self._fine = _lattice(extent, _FINE_CELLS)
        self._coarse = _lattice(extent, _COARSE_CELLS)
        self._is_mapped = _touched(self._fine, mask)
        in_pieces = _touched(self._coarse, mask).reshape(self._coarse.rows, -1)
        self._piece = ndimage.label(in_pieces, np.ones((3, 3)))[0].ravel()
        # A mask that misses the extent is refused later, for having no cell.
        self.share = float(self._is_mapped.mean()) or 1.0

    def pieces_of(self, xy: Array) -> Array:
        """Return the number of the separate piece that holds each place, or 0 if it is not mapped.

        The places `xy` (n, 2) are in the samples' CRS.
        """
        on_the_map = self._to_map(xy)
        cells = self._fine.cells_of(on_the_map)
        is_mapped = (cells >= 0) & self._is_mapped[cells]
        return np.where(is_mapped, self._piece[self._coarse.cells_of(on_the_map)], 0)

    def places(self, most: int) -> Array:
        """Return up to `most` places (n, 2) from all over the area, in the map's CRS."""
        cells = np.flatnonzero(self._is_mapped)
        chosen = cells[seeded_subset(len(cells), most)]
        return self._fine.centres_of(*np.divmod(chosen, self._fine.columns))


def _lattice(extent: Sequence[float], cells: int) -> Grid:
    """Return a grid of about so many `cells` that has exactly this `extent`."""
    west, south, east, north = extent
    side = np.sqrt((east - west) * (north - south) / cells)
    rows = int(np.ceil((north - south) / side))
    columns = int(np.ceil((east - west) / side))
    return Grid(west, north, (east - west) / columns, (north - south) / rows, rows, columns)


def _touched(grid: Grid, mask: Polygons | None) -> Array:
    """Tell, row by row, which cells touch any `mask`. So a hole on its very edge lies within."""
    if mask is None:
        return np.ones(grid.rows * grid.columns, bool)
    return mask.numbers(grid, grid.whole, touched=True) > 0
