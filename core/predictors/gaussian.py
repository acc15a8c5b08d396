"""The multi-Gaussian approach: probabilities at the cut-offs from one kriging of normal scores."""

from __future__ import annotations

from collections import Counter

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..fitting.diagnosis import check_transformed
from ..fitting.fit import automatic_models
from ..messages import tr
from ..monitor import Monitor
from ..solver.problem import Problem
from ..solver.search import Search
from ..solver.solver import Solver
from ..survey.samples import Samples
from ..survey.scores import normal_scores
from ..survey.sites import Sites
from ..variogram.text import Models, one_for_each


class MultiGaussian:
    """`weights` are those of the sample rows, and `proportions` their weighted shares up to each cut-off."""

    def __init__(
        self,
        samples: Samples,
        weights: Array,
        proportions: Array,
        variogram: Models | None,
        search: Search | None,
        simple: bool,
        monitor: Monitor,
    ) -> None:
        scores = samples.average(normal_scores(samples.numbers, weights))[None]
        if variogram is None:
            monitor.info(tr("Fitting the variogram of the normal scores."))
            variogram = automatic_models(samples.locations, scores, monitor)
        self.models = one_for_each(variogram, 1)
        check_transformed(self.models[0], samples.locations, scores)
        self._limits = np.clip(ndtri(np.clip(proportions, 0, 1)), -1e6, 1e6)[:, None]
        self.solver = Solver(Problem(samples.locations, scores, self.models, np.zeros(1) if simple else None), search)

    def ccdf(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        """The probabilities, which sites lie on a sample, and what happened on the way."""
        solution = self.solver.solve(sites, variance=True)
        deviation = np.sqrt(np.maximum(solution.variance, 1e-30))
        return ndtr(np.clip((self._limits - solution.estimate) / deviation, -9, 9)), solution.on_sample, solution.events
