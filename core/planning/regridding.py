"""A map on the cells of an implement."""

from __future__ import annotations

import numpy as np
from scipy import ndimage
from scipy.sparse import csr_matrix

from ..arrays import Array
from ..geometry.grid import Grid


def regridded(values: Array, old: Grid, new: Grid) -> tuple[Array, Array]:
    """The mean of the known `values` over each cell of a `new` grid with the same corner, and the share of it that
    they cover."""
    if new == old:
        return values, np.isfinite(values).astype(np.float32)
    down = _overlaps(old.rows, new.rows, old.cell_height / new.cell_height)
    across = _overlaps(old.columns, new.columns, old.cell_width / new.cell_width)
    sums, shares = (
        (across @ (down @ one).T).T
        for one in (np.nan_to_num(values), np.isfinite(values).astype(float))
    )
    return sums / np.where(shares > 1e-6, shares, np.nan), shares


def _overlaps(old: int, new: int, ratio: float) -> csr_matrix:
    """The share of each of the `new` cells along an axis that each `old` one covers. It is `ratio` times as long."""
    edges = np.union1d(np.arange(old + 1) * ratio, np.arange(new + 1))
    edges = edges[edges <= min(old * ratio, new)]
    middles = (edges[1:] + edges[:-1]) / 2
    cells = (
        np.minimum(middles.astype(int), new - 1),
        np.minimum((middles / ratio).astype(int), old - 1),
    )
    return csr_matrix((np.diff(edges), cells), shape=(new, old))


def carried_to(values: Array, wanted: Array) -> Array:
    """With the nearest known value in the `wanted` cells that lie next to one."""
    lacking = np.isnan(values)
    near = wanted & lacking & ndimage.binary_dilation(~lacking, np.ones((3, 3), bool))
    rows, columns = np.nonzero(near)
    padded, carried = np.pad(values, 1, constant_values=np.nan), values.copy()
    for down, across in ((0, 0), (0, 2), (2, 0), (2, 2), (0, 1), (1, 0), (1, 2), (2, 1)):
        beside = padded[rows + down, columns + across]
        carried[near] = np.where(np.isnan(beside), carried[near], beside)
    return carried
