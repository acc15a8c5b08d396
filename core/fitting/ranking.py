"""Scores that any model can be given, however it was found, so that typed and fitted ones can be compared."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import tuning
from ..arrays import Array, batches
from ..data.sites import Sites
from ..monitor import LOGGING, Monitor
from ..solver.problem import Problem, Solution
from ..solver.solver import Solver
from ..variogram.experimental import Lags
from ..variogram.model import Variogram

_AT_ONCE = 250


def misfit(models: Sequence[Variogram], lags: Lags) -> float:
    """The root mean square gap between the curves and the points, weighted by pairs, as a share of the points' own."""
    gaps = np.array([model.gamma(lags.distance) for model in models]) - lags.gamma
    size = float((lags.gamma**2 * lags.weight).sum())
    return math.sqrt(float((gaps**2 * lags.weight).sum()) / size) if size else math.nan


def left_out(
    models: Sequence[Variogram],
    locations: Array,
    values: Array,
    variance: bool,
    monitor: Monitor = LOGGING,
) -> tuple[Array, Solution]:
    """Samples, and the ordinary kriging of each from the others. Of many samples they are a seeded subset."""
    solver = Solver(Problem(locations, values, models))
    chosen = solver.neighbourhood.cheap_to_leave_out(len(locations), tuning.LEFT_OUT_TO_RANK)
    whole = Solution.blank(len(models), len(chosen), variance)
    for batch in batches(len(chosen), _AT_ONCE):
        monitor.check()
        part = solver.solve(Sites(locations[chosen[batch]], left_out=chosen[batch]), variance)
        whole.estimate[:, batch], whole.variance[:, batch] = part.estimate, part.variance
    return chosen, whole


def left_out_error(models: Sequence[Variogram], locations: Array, values: Array) -> float:
    """The root mean square of the errors of `left_out`."""
    chosen, solution = left_out(models, locations, values, False)
    return float(np.sqrt(((solution.estimate - values[:, chosen]) ** 2).mean()))
