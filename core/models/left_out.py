"""Predicting samples from the other samples, to calibrate and weigh the parts of a fit.

This is the cross-validation that a fit does for itself. The one that users see is in `validation`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import tuning
from ..arrays import Array, ArrayLike
from ..data.sites import Prediction, Sites
from ..geometry.holes import folds_of_holes
from ..monitor import Monitor
from ..solver.solver import Solver
from ..solver.tiles import predict_sites


class LeftOut(NamedTuple):
    """The indices of n samples at `places`, and what was `predicted` (..., n) without each."""

    places: Array
    predicted: Array


def predict_left_out(
    solver: Solver,
    predict: Callable[[Sites], Array],
    monitor: Monitor,
    among: int | None = None,
    covariates: Array | None = None,
) -> LeftOut:
    """Leave out a representative subset of the solver's samples, and `predict` each of them.

    A sample leaves with its whole hole or line, because few cells lie as near to a sample as its
    neighbour in the hole does. Single samples are chosen from the first `among`. `covariates`
    (covariates, samples) are those of all the samples.
    """
    problem = solver.problem
    if problem.together is not None:
        return _predict_in_folds(solver, problem.together, predict, covariates, monitor)
    places = solver.neighbourhood.cheap_to_leave_out(
        among or problem.measured, tuning.LEFT_OUT_TO_CALIBRATE
    )
    if problem.testing is not None:
        places = np.intersect1d(places, problem.testing)
    if problem.drift is not None and len(problem.drift.covariates):
        covariates = problem.drift.covariates
    sites = Sites(
        problem.locations[places],
        None if covariates is None else covariates[:, places],
        left_out=places,
    )
    predictor = _FunctionAsPredictor(problem.locations, solver, predict)
    return LeftOut(places, predict_sites(predictor, [sites], None, None, monitor)["result"])


def _predict_in_folds(
    solver: Solver,
    hole_of_sample: Array,
    predict: Callable[[Sites], Array],
    covariates: Array | None,
    monitor: Monitor,
) -> LeftOut:
    """Hold out whole holes or lines, a fold of them at a time."""
    folds = list(folds_of_holes(hole_of_sample, tuning.FOLDS_OF_HOLES, tuning.LEFT_OUT_IN_HOLES))
    fold_sites = [
        Sites(solver.problem.locations, covariates, hidden=hidden)[places]
        for places, hidden in folds
    ]
    predictor = _FunctionAsPredictor(fold_sites[0].points, solver, predict)
    # One fold at a time, since each has kriging systems of its own.
    predictions = [predict_sites(predictor, [sites], None, None, monitor) for sites in fold_sites]
    return LeftOut(
        np.concatenate([places for places, _ in folds]), Prediction.joined(predictions)["result"]
    )


@dataclass(frozen=True)
class _FunctionAsPredictor:
    """Lets `predict_sites` run a plain function of sites, tile by tile."""

    samples: Array
    solver: Solver
    function: Callable[[Sites], Array]

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction:
        """Return what the function gives at `where`, as the output `result`."""
        return Prediction({"result": self.function(Sites.of(where))})

    def sites_per_tile(self, block_points: int = 1) -> int:
        """Return how many left-out samples to predict at once."""
        # Each patch that holds a sample must be solved, and threads can share that work.
        tiles = 4 if len(self.samples) > tuning.SAMPLES_SOLVED_WHOLE else 1
        return min(self.solver.sites_per_tile(), tuning.LEFT_OUT_TO_CALIBRATE // tiles)
