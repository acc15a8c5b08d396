"""Predicting a predictor's own samples, each from the others, to calibrate it."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from .. import tuning
from ..arrays import Array, ArrayLike
from ..data.sites import Prediction, Sites
from ..geometry.holes import folds_of_holes
from ..monitor import Monitor
from ..solver.solver import Solver
from ..solver.tiles import predict_sites


def left_out(
    solver: Solver,
    predict: Callable[[Sites], Array],
    monitor: Monitor,
    among: int | None = None,
    covariates: Array | None = None,
) -> tuple[Array, Array]:
    """Some of the solver's first `among` samples, which stand for them all, and what `predict` gives for each. Its
    whole hole or line leaves with it, for few cells lie as near a sample as the next in that does."""
    problem = solver.problem
    if problem.together is not None:
        folds = list(
            folds_of_holes(problem.together, tuning.FOLDS_OF_HOLES, tuning.LEFT_OUT_IN_HOLES)
        )
        groups = [
            Sites(problem.locations, covariates, hidden=hidden)[chosen] for chosen, hidden in folds
        ]
        # One at a time, since each has systems of its own.
        found = [
            predict_sites(_Function(groups[0].points, solver, predict), [one], None, None, monitor)
            for one in groups
        ]
        return np.concatenate([chosen for chosen, _ in folds]), Prediction.joined(found)["result"]
    chosen = solver.neighbourhood.cheap_to_leave_out(
        among or problem.measured, tuning.LEFT_OUT_TO_CALIBRATE
    )
    chosen = chosen if problem.testing is None else np.intersect1d(chosen, problem.testing)
    if problem.drift is not None and len(problem.drift.covariates):
        covariates = problem.drift.covariates
    sites = Sites(
        problem.locations[chosen],
        None if covariates is None else covariates[:, chosen],
        left_out=chosen,
    )
    return chosen, predict_sites(
        _Function(problem.locations, solver, predict), [sites], None, None, monitor
    )["result"]


@dataclass(frozen=True)
class _Function:
    samples: Array
    solver: Solver
    function: Callable[[Sites], Array]

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction:
        return Prediction({"result": self.function(Sites.of(where))})

    def sites_per_tile(self, block_points: int = 1) -> int:
        # Each patch that holds a sample must be solved, and threads can share that work.
        patched = len(self.samples) > tuning.SAMPLES_SOLVED_WHOLE
        return min(
            self.solver.sites_per_tile(), tuning.LEFT_OUT_TO_CALIBRATE // (4 if patched else 1)
        )
