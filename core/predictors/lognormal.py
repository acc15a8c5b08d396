"""The way back from kriged logarithms, for points and for blocks."""

from __future__ import annotations

import numpy as np
from scipy.optimize import brentq

from ..arrays import Array, batches, seeded_subset
from ..messages import figure, tr
from ..monitor import Monitor
from ..solver.problem import Solution
from ..solver.solver import Solver
from ..survey.sites import Sites
from .left_out import left_out

_INFLATED = 1.2
_MOST_PAIRED = 1500


def of_points(solution: Solution, share: float) -> tuple[Array, Array]:
    """Estimates and variances. Kriged logs vary less than real ones, and exp() alone would turn that into estimates
    that are too low; `share` of the lognormal correction for it is made."""
    estimate = np.exp(np.clip(solution.estimate[0] + share * solution.smoothing[0] / 2, -250, 250))
    return estimate, estimate**2 * np.expm1(np.minimum(share * solution.variance[0], 100))


def of_blocks(solver: Solver, sites: Sites, block: Array, block_variance: Array, share: float) -> tuple[Array, Array]:
    """The mean of each block's points, and its variance. `block_variance` is that of the block's mean logarithm.

    The errors of the points are taken to have an exponential correlation, with the range that gives that variance.
    """
    block, count = np.broadcast_to(block, (*block.shape[:2], len(sites))), sites.block_points
    points = (sites.points[:, None] + block.T).reshape(-1, len(block))
    covariates = None if sites.covariates is None else np.repeat(sites.covariates, count, axis=1)
    if sites.block_covariates is not None:
        covariates = sites.block_covariates.transpose(0, 2, 1).reshape(-1, len(points))
    each = Sites(points, covariates, spacing=sites.spacing / np.sqrt(count), hidden=sites.hidden)
    solution = solver.solve(each, smoothing=True)
    means = of_points(solution, share)[0].reshape(-1, count)
    known = np.isfinite(means)
    estimate = np.nansum(means, axis=1) / np.where(known.any(axis=1), known.sum(axis=1), np.nan)
    if not len(block_variance):
        return estimate, block_variance
    # The nugget averages out within a block.
    own = np.maximum(np.nan_to_num(solution.variance[0]) - solver.problem.models[0].nugget, 0).reshape(-1, count)
    some = seeded_subset(count, _MOST_PAIRED)
    means = np.where(known, means, estimate[:, None])[:, some] / estimate[:, None]
    offsets = block[:, some, len(sites) // 2]
    distances = np.sqrt(((offsets[:, None] - offsets[..., None]) ** 2).sum(axis=0))
    relative = _relative_variance(
        means, np.sqrt(np.minimum(share * own[:, some], 30)), distances, share * block_variance
    )
    return estimate, estimate**2 * relative


def _relative_variance(means: Array, deviations: Array, distances: Array, of_logs: Array) -> Array:
    """Of the mean of points with `means` and log `deviations` (blocks, q), whose mean log has variance `of_logs`."""
    reaches = (distances.max() or 1.0) * np.geomspace(1e-3, 300, 40)
    scattered = distances.ravel()[seeded_subset(distances.size, 200_000)]
    correlations = np.array([np.exp(-scattered / reach).mean() for reach in reaches])
    wanted = of_logs / np.maximum(deviations.mean(axis=1) ** 2, 1e-300)
    decay = 1 / np.exp(np.interp(np.nan_to_num(wanted), correlations, np.log(reaches)))
    results = np.empty(len(means))
    for batch in batches(len(means), 300_000 // distances.size):
        covariances = np.exp(distances.astype(np.float32) * -decay[batch, None, None].astype(np.float32))
        covariances *= deviations[batch, None].astype(np.float32)
        covariances *= deviations[batch, :, None].astype(np.float32)
        linear = covariances.mean(axis=(1, 2), dtype=float)
        weighted = np.einsum("nij,nj->ni", np.expm1(covariances), means[batch].astype(np.float32))
        whole = (weighted * means[batch]).mean(axis=1) / len(distances)
        results[batch] = of_logs[batch] * np.where(linear > 1e-30, whole / np.maximum(linear, 1e-30), 1.0)
    return results


def correction_share(solver: Solver, monitor: Monitor) -> float:
    """How much of the lognormal correction to make: all of it, unless the logs are clearly not normal and left-out
    samples show that it inflates the map. Non-detects and near-zeros do that, for their logs lie far below the rest."""
    logs = solver.problem.values[0]
    centred, count = logs - logs.mean(), len(logs)
    skewed = (centred**3).mean() < -3 * np.sqrt(6 / count) * centred.std() ** 3
    piled_up = np.count_nonzero(logs == logs.min()) >= max(3, 0.05 * count)
    if count < 10 or not (skewed or piled_up) or centred.var() / 2 < np.log(_INFLATED * np.exp(centred).mean()):
        return 1.0

    def kriged(sites: Sites) -> Array:
        solution = solver.solve(sites, smoothing=True)
        return np.vstack([solution.estimate, solution.smoothing])

    chosen, results = left_out(solver, kriged, monitor.part(1, 1))
    known = np.isfinite(results[0])
    (estimate, smoothing), observed = results[:, known], np.exp(logs[chosen[known]]).sum()

    def excess(share: float) -> float:
        return float(np.exp(np.minimum(estimate + share * smoothing / 2, 250)).sum() / observed) - 1

    if not known.any() or excess(1) < _INFLATED - 1:
        return 1.0
    share = float(brentq(excess, 0, 1)) if excess(0) < 0 else 0.0
    monitor.warn(
        tr(
            "The logarithms are far from normal, as happens with non-detects and values near zero. The usual way back "
            "from them would inflate the map {factor} times, so only {share:.0%} of its correction is made, and the "
            "variances are rough. Indicator kriging suits these data better.",
            factor=figure(excess(1) + 1, 2),
            share=share,
        )
    )
    return share
