"""The way back from kriged logarithms, for points and for blocks."""

from __future__ import annotations

import numpy as np
from scipy.optimize import brentq

from .. import tuning
from ..arrays import Array
from ..data.sites import Sites
from ..messages import figure, tr
from ..monitor import Monitor
from ..solver.problem import Solution
from ..solver.solver import Solver
from .areas import mean_of_known, variance_of_mean
from .left_out import left_out


def of_points(solution: Solution, share: float) -> tuple[Array, Array]:
    """Estimates and variances. Kriged logs vary less than real ones, and exp() alone would turn that into estimates
    that are too low; `share` of the lognormal correction for it is made."""
    estimate = np.exp(np.clip(solution.estimate[0] + share * solution.smoothing[0] / 2, -250, 250))
    return estimate, estimate**2 * np.expm1(np.minimum(share * solution.variance[0], 100))


def of_blocks(
    solver: Solver, sites: Sites, block_variance: Array, share: float
) -> tuple[Array, Array]:
    """The mean of each block's points, and its variance. `block_variance` is that of the block's mean logarithm."""
    solution, count = solver.solve(sites.within_blocks(), smoothing=True), sites.block_points
    means = of_points(solution, share)[0].reshape(-1, count)
    estimate = mean_of_known(means)
    if not len(block_variance):
        return estimate, block_variance
    # The nugget averages out within a block.
    nugget = solver.problem.models[0].nugget - solver.problem.filtered
    own = np.maximum(np.nan_to_num(solution.variance[0]) - nugget, 0).reshape(-1, count)
    relative = (np.where(np.isfinite(means), means, estimate[:, None]) / estimate[:, None]).astype(
        np.float32
    )
    deviations = np.sqrt(np.minimum(share * own, 30)).astype(np.float32)

    def covariances(blocks: slice, some: Array, correlations: Array) -> Array:
        spread, level = deviations[blocks, some], relative[blocks, some]
        return (
            level[:, None]
            * level[..., None]
            * np.expm1(correlations * spread[:, None] * spread[..., None])
        )

    return estimate, estimate**2 * variance_of_mean(
        sites, deviations, share * block_variance, covariances
    )


def correction_share(solver: Solver, monitor: Monitor) -> float:
    """How much of the lognormal correction to make: all of it, unless the logs are clearly not normal and left-out
    samples show that it inflates the map. Non-detects and near-zeros do that, for their logs lie far below the rest."""
    logs = solver.problem.values[0, : solver.problem.measured]
    centred, count = logs - logs.mean(), len(logs)
    skewed = (centred**3).mean() < -3 * np.sqrt(6 / count) * centred.std() ** 3
    piled_up = np.count_nonzero(logs == logs.min()) >= max(3, 0.05 * count)
    if (
        count < 10
        or not (skewed or piled_up)
        or centred.var() / 2 < np.log(tuning.INFLATED_MEAN * np.exp(centred).mean())
    ):
        return 1.0

    def kriged(sites: Sites) -> Array:
        solution = solver.solve(sites, smoothing=True)
        return np.vstack([solution.estimate, solution.smoothing])

    chosen, results = left_out(solver, kriged, monitor.part(1, 1))
    known = np.isfinite(results[0])
    (estimate, smoothing), observed = results[:, known], np.exp(logs[chosen[known]]).sum()

    def excess(share: float) -> float:
        return float(np.exp(np.minimum(estimate + share * smoothing / 2, 250)).sum() / observed) - 1

    if not known.any() or excess(1) < tuning.INFLATED_MEAN - 1:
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
