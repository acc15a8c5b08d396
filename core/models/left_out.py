"""Predicting samples from the other samples, so that a fit can tune itself.

The errors tell it how far to widen its distributions, how to weigh indicator against Gaussian
kriging, and how far to trust soft samples. The cross-validation that users see is in `validation`.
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

    A sample leaves with its whole drill hole or contour line, because few cells lie as near to a
    sample as its neighbour in the hole does. A visit leaves alone, since a series has too few sites
    to tune by. Single samples are chosen from the first `among`, since soft samples or those of
    secondary variables may follow. `covariates` (covariates, samples) are those of all the samples.
    """
    problem = solver.problem
    if problem.together is not None and problem.geometry.sampled_in_strings:
        return _predict_in_folds(solver, problem.together, predict, covariates, monitor)
    places = solver.neighbourhood.cheap_to_leave_out(
        among or problem.primary_count, tuning.LEFT_OUT_TO_CALIBRATE
    )
    if problem.testing is not None:
        # A survey along lines has set apart the samples that may be left out.
        places = np.intersect1d(places, problem.testing)
    if problem.drift is not None and len(problem.drift.covariates):
        covariates = problem.drift.covariates
    sites = Sites(
        problem.locations[places],
        None if covariates is None else covariates[:, places],
        left_out=places,
    )
    predictor = _FunctionAsPredictor(problem.locations, solver, predict)
    return LeftOut(places, predictor.at(sites, monitor))


def _predict_in_folds(
    solver: Solver,
    hole_of_sample: Array,
    predict: Callable[[Sites], Array],
    covariates: Array | None,
    monitor: Monitor,
) -> LeftOut:
    """Hold out whole holes or lines, a fold of them at a time."""
    fewest_holes = tuning.HOLES_TO_LEAVE_OUT if solver.problem.geometry.in_depth else 0
    folds = list(
        folds_of_holes(
            hole_of_sample, tuning.FOLDS_OF_HOLES, tuning.LEFT_OUT_IN_HOLES, fewest_holes
        )
    )
    fold_sites = [
        Sites(solver.problem.locations, covariates, hidden=hidden)[places]
        for places, hidden in folds
    ]
    predictor = _FunctionAsPredictor(fold_sites[0].points, solver, predict)
    # One fold at a time, since each has kriging systems of its own.
    predicted = [predictor.at(sites, monitor) for sites in fold_sites]
    return LeftOut(
        np.concatenate([places for places, _ in folds]), np.concatenate(predicted, axis=-1)
    )


@dataclass(frozen=True)
class _FunctionAsPredictor:
    """Lets `predict_sites` run a plain function of sites, tile by tile."""

    samples: Array
    solver: Solver
    function: Callable[[Sites], Array]

    def at(self, sites: Sites, monitor: Monitor) -> Array:
        """Return what the function gives at all the `sites`, a tile at a time."""
        return predict_sites(self, [sites], outputs=None, executor=None, monitor=monitor)["result"]

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction:
        """Return what the function gives at `where`, as the output `result`."""
        return Prediction({"result": self.function(Sites.of(where))})

    def sites_per_tile(self, block_points: int = 1) -> int:
        """Return how many left-out samples to predict at once."""
        # A large survey is solved in patches, and several tiles let threads share that work.
        tiles = 4 if len(self.samples) > tuning.SAMPLES_SOLVED_WHOLE else 1
        return min(self.solver.sites_per_tile(), tuning.LEFT_OUT_TO_CALIBRATE // tiles)
