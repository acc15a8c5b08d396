"""Moving a map onto the cells of an implement, and out to the boundary of the field.

A prescription's cells are as wide as the machine, which is seldom a multiple of the map's cells.
Each new cell gets the mean of the old ones, weighted by the area that it shares with each.
"""

from __future__ import annotations

import numpy as np
from scipy import ndimage
from scipy.sparse import csr_matrix

from ..arrays import Array
from ..geometry.grid import Grid

# The steps (down, across) to a cell's neighbours: by its corners, and by its sides.
_CORNERS = ((-1, -1), (-1, 1), (1, -1), (1, 1))
_SIDES = ((-1, 0), (0, -1), (0, 1), (1, 0))


def regridded(values: Array, old: Grid, new: Grid) -> tuple[Array, Array]:
    """Average `values` (rows, columns) over a `new` grid with the same top left corner.

    Return the mean of the known values in each new cell, or NaN if it has none, and the share of
    the cell that they cover.
    """
    known = np.isfinite(values)
    if new == old:
        return values, known.astype(np.float32)
    down = _overlaps(old.rows, new.rows, old.cell_height / new.cell_height)
    across = _overlaps(old.columns, new.columns, old.cell_width / new.cell_width)

    def area_weighted_sum(raster: Array) -> Array:
        return (across @ (down @ raster).T).T

    sums = area_weighted_sum(np.nan_to_num(values))
    covered = area_weighted_sum(known.astype(float))
    return sums / np.where(covered > 1e-6, covered, np.nan), covered


def _overlaps(old_count: int, new_count: int, old_size: float) -> csr_matrix:
    """Return, along one axis, the share of each new cell that each old cell covers: (new, old).

    `old_size` is the length of an old cell, in new cells.
    """
    # The edges of both grids cut the axis into pieces, each within one old cell and one new cell.
    edges = np.union1d(np.arange(old_count + 1) * old_size, np.arange(new_count + 1))
    edges = edges[edges <= min(old_count * old_size, new_count)]
    middles = (edges[1:] + edges[:-1]) / 2
    new_cell = np.minimum(middles.astype(int), new_count - 1)
    old_cell = np.minimum((middles / old_size).astype(int), old_count - 1)
    return csr_matrix((np.diff(edges), (new_cell, old_cell)), shape=(new_count, old_count))


def carried_to(values: Array, wanted: Array) -> Array:
    """Extend a map by one cell: an empty cell that is `wanted` takes a neighbour's value."""
    empty = np.isnan(values)
    beside_a_value = ndimage.binary_dilation(~empty, np.ones((3, 3), bool))
    to_fill = wanted & empty & beside_a_value
    rows, columns = np.nonzero(to_fill)
    padded = np.pad(values, 1, constant_values=np.nan)
    extended = values.copy()
    # The sides come last, so that these nearer neighbours overwrite the corners.
    for down, across in (*_CORNERS, *_SIDES):
        neighbour = padded[rows + 1 + down, columns + 1 + across]
        extended[to_fill] = np.where(np.isnan(neighbour), extended[to_fill], neighbour)
    return extended
