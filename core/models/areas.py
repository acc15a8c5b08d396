"""How finely a polygon or a cell is cut into points, and the variance of their mean."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .. import limits, tuning
from ..arrays import Array, batches, diagonal, seeded_subset
from ..data.sites import Sites
from ..geometry.grid import Grid
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..solver.solver import Solver
from ..variogram.model import Variogram

MOST_POINTS = 4096
_POINTS_A_SAMPLE = 9
_PROBES = 120
_MOST_IN_ALL = 20_000_000


def range_to_resolve(model: Variogram, search: Search | None) -> float:
    """For the points of a block: the shortest, or in a moving neighbourhood the longest."""
    ranges = [term.range for term in model.structures]
    return min(ranges) if search is None and ranges and model.bounded else model.range


def points_a_side(least: int, corners: Array, reach: float, samples: int) -> int:
    """For a polygon in the box of `corners` that holds `samples`.

    Points more than a quarter of the range apart would miss variation within it. With fewer points than samples, the
    variance would be that of the points' mean, which is known far less well than the polygon's.
    """
    for_range = min(limits.BLOCK_POINTS, math.ceil(3 * diagonal(corners) / (reach or math.inf)))
    return max(
        least, for_range, math.ceil(math.sqrt(min(_POINTS_A_SAMPLE * samples, 0.9 * MOST_POINTS)))
    )


def points_a_cell_side(
    least: int, cell_of_sample: Array, cells: int, search: Search | None, monitor: Monitor
) -> int:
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
        monitor.info(
            tr(
                "Each cell is cut into {count} by {count} points, to match its samples.",
                count=wanted,
            )
        )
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
    side = float(
        np.median(
            np.sort(np.linalg.norm(probes[:, None] - points, axis=2), axis=1)[:, 1:5].mean(axis=1)
        )
    )
    tile = np.pad(
        Grid(0, 0, side, side, 1, 1).block_offsets(8).T, ((0, points.shape[1] - 2), (0, 0))
    )[..., None]
    covariates = (
        None if site.covariates is None else np.repeat(site.covariates, len(probes), axis=1)
    )
    as_points = Sites(probes, covariates, tile[:, :1] * 0)
    excess = np.nanmean(
        solver.solve(as_points, True).variance
        - solver.solve(replace(as_points, block=tile), True).variance
    )
    return np.maximum(variance - np.nan_to_num(excess) / count, variance / 20)


def mean_of_known(values: Array) -> Array:
    """Of each row, without its NaNs."""
    known = np.isfinite(values).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(known > 0, known, np.nan)


def variance_of_mean(
    sites: Sites,
    deviations: Array,
    of_scores: Array,
    covariances: Callable[[slice, Array, Array], Array],
) -> Array:
    """Of the mean over each block of some function of normal scores.

    The scores' errors have `deviations` (blocks, q), and their mean has the variance `of_scores`. Their correlation is
    taken as exponential, with the range that gives that variance. `covariances` turns the correlations
    (blocks, some, some) of some points into the covariances of the function.
    """
    block = np.zeros((2, 1, 1)) if sites.block is None else sites.block
    some = seeded_subset(sites.block_points, tuning.PAIRED_POINTS_OF_AN_AREA)
    offsets = block[:, some, block.shape[2] // 2]
    distances = np.sqrt(((offsets[:, None] - offsets[..., None]) ** 2).sum(axis=0))
    reaches = (distances.max() or 1.0) * np.geomspace(1e-3, 300, 40)
    scattered = distances.ravel()[seeded_subset(distances.size, 200_000)]
    means = np.array([np.exp(-scattered / reach).mean() for reach in reaches])
    wanted = of_scores / np.maximum(deviations.mean(axis=1, dtype=float) ** 2, 1e-300)
    decay = (1 / np.exp(np.interp(np.nan_to_num(wanted), means, np.log(reaches)))).astype(
        np.float32
    )
    results = np.empty(len(deviations))
    for batch in batches(len(deviations), 300_000 // distances.size):
        correlations = np.exp(
            np.maximum(distances.astype(np.float32) * -decay[batch, None, None], -30)
        )
        spread = deviations[batch, some]
        linear = np.einsum(
            "ni,ni->n", np.einsum("nij,nj->ni", correlations, spread), spread
        ).astype(float)
        whole = covariances(batch, some, correlations).sum(axis=(1, 2), dtype=float)
        results[batch] = of_scores[batch] * np.where(
            linear > 1e-30, whole / np.maximum(linear, 1e-30), 0.0
        )
    return results
