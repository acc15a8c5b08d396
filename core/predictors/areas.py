"""How finely a polygon or a large cell is cut into points, and what that leaves to correct in the variance of its
mean."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .. import limits
from ..arrays import Array, diagonal, seeded_subset
from ..messages import tr
from ..monitor import Monitor
from ..solver.search import Search
from ..solver.solver import Solver
from ..survey.grid import Grid
from ..survey.sites import Sites

MOST_POINTS = 4096
_POINTS_A_SAMPLE = 9
_PROBES = 120
_MOST_IN_ALL = 20_000_000


def points_a_side(least: int, corners: Array, reach: float, samples: int) -> int:
    """For a polygon in the box of `corners` that holds `samples`.

    Points more than a quarter of the range apart would miss variation within it. With fewer points than samples, the
    variance would be that of the points' mean, which is known far less well than the polygon's.
    """
    for_range = min(limits.BLOCK_POINTS, math.ceil(3 * diagonal(corners) / (reach or math.inf)))
    return max(least, for_range, math.ceil(math.sqrt(min(_POINTS_A_SAMPLE * samples, 0.9 * MOST_POINTS))))


def points_a_cell_side(least: int, cell_of_sample: Array, cells: int, search: Search | None, monitor: Monitor) -> int:
    """As for a polygon, by the samples in the cells that hold any. A moving neighbourhood cannot use that many."""
    inside = cell_of_sample[cell_of_sample >= 0]
    each = len(inside) / max(len(np.unique(inside)), 1)
    if search is not None and search.max_points:
        if each > search.max_points / 2:
            monitor.warn(
                tr(
                    "A cell holds about {count:.0f} samples, and its mean is kriged from only the {neighbours} nearest "
                    "to its centre. Clear MAX_POINTS, or use smaller cells.",
                    count=each,
                    neighbours=search.max_points,
                )
            )
        return least
    wanted = math.ceil(math.sqrt(min(_POINTS_A_SAMPLE * each, MOST_POINTS, _MOST_IN_ALL / cells)))
    if wanted > least:
        monitor.info(tr("Each cell is cut into {count} by {count} points, to match its samples.", count=wanted))
    return max(least, wanted)


def area_variance(solver: Solver, site: Sites, variance: Array) -> Array:
    """The `variance` of the mean of a polygon's points, made that of the mean of the small tiles that they stand for.

    The two differ where the samples are about as dense as the points. Then the errors of different points are nearly
    independent, and each point's own variance has to give way to its tile's.
    """
    count = site.block_points
    if count < MOST_POINTS // 2 or site.block is None:
        return variance
    points = site.points + site.block[..., 0].T
    probes = points[seeded_subset(count, _PROBES)]
    side = float(np.median(np.sort(np.linalg.norm(probes[:, None] - points, axis=2), axis=1)[:, 1:5].mean(axis=1)))
    tile = np.pad(Grid(0, 0, side, side, 1, 1).block_offsets(8).T, ((0, points.shape[1] - 2), (0, 0)))[..., None]
    covariates = None if site.covariates is None else np.repeat(site.covariates, len(probes), axis=1)
    as_points = Sites(probes, covariates, tile[:, :1] * 0)
    excess = np.nanmean(
        solver.solve(as_points, True).variance - solver.solve(replace(as_points, block=tile), True).variance
    )
    return np.maximum(variance - np.nan_to_num(excess) / count, variance / 20)
