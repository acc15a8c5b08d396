"""Two scores that any model can be given, however it was found, so that typed and fitted ones can be compared."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Array, seeded_subset
from ..solver.problem import Problem
from ..solver.search import Search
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
    chosen = seeded_subset(len(locations), 1500)
    estimate = (
        Solver(Problem(locations, values, models), Search()).solve(Sites(locations[chosen], left_out=chosen)).estimate
    )
    return float(np.sqrt(((estimate - values[:, chosen]) ** 2).mean()))
