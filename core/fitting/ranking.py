"""Two scores that any model can be given, however it was found, so that typed and fitted ones can be compared."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..solver.problem import Problem
from ..solver.solver import Solver
from ..survey.sites import Sites
from ..variogram.experimental import Lags
from ..variogram.model import Variogram


def misfit(models: Sequence[Variogram], lags: Lags) -> float:
    """The root mean square gap between the curves and the points, weighted by pairs, as a share of the points' own."""
    gaps = np.array([model.gamma(lags.distance) for model in models]) - lags.gamma
    size = float((lags.gamma**2 * lags.weight).sum())
    return math.sqrt(float((gaps**2 * lags.weight).sum()) / size) if size else math.nan


def left_out_error(models: Sequence[Variogram], locations: Array, values: Array) -> float:
    """The root mean square leave-one-out error of ordinary kriging, on a seeded subset if there are many samples."""
    solver = Solver(Problem(locations, values, models))
    chosen = solver.neighbourhood.cheap_to_leave_out(len(locations), 1500)
    estimate = solver.solve(Sites(locations[chosen], left_out=chosen)).estimate
    return float(np.sqrt(((estimate - values[:, chosen]) ** 2).mean()))
