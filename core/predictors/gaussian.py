"""The Gaussian part of a local distribution: one kriging of transformed values, with its variance."""

from __future__ import annotations

from collections import Counter

import numpy as np
from scipy.special import ndtri

from ..arrays import Array
from ..distribution.calibration import FEWEST
from ..distribution.censoring import Ranks
from ..distribution.soft import SoftSamples
from ..fitting.covariate_mean import CovariateMean
from ..fitting.gaussian import Scores
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..solver.problem import Problem
from ..survey.sites import Sites
from ..variogram.model import Variogram
from .informed import Expectations, InformedSolver

# A soft sample that leaves less of the scores' variance open counts as a measurement.
_SURE = 0.1
_SLICES = 60
# The model's own variance counts for as much as this many left-out samples.
_MODEL_WEIGHT = 5


class GaussianPart:
    """Kriges `scores` with `model`. Once calibrated, its deviations are multiplied by `widening`."""

    pure_nugget = False

    def __init__(
        self,
        locations: Array,
        scores: Scores,
        model: Variogram,
        centre: float,
        guide: CovariateMean | None,
        soft: Expectations | None,
        search: Search | None,
        simple: bool,
        monitor: Monitor,
    ) -> None:
        self.scores, self.model, self.centre, self.widening = scores, model, centre, 1.0
        centres = np.array([centre])
        problem = Problem(locations, scores.expected[None], (model,), centres if simple else None)
        self.solver = InformedSolver(problem, centres, guide, soft, search, monitor)

    def sites_per_tile(self) -> int:
        return self.solver.solver.sites_per_tile()

    def kriged(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        """The mean and the deviation (2, n), which sites lie on a sample, and what happened on the way."""
        solution = self.solver.solve(sites, variance=True)
        deviation = self.widening * np.sqrt(np.maximum(solution.variance, 1e-24))
        return np.vstack([solution.estimate, deviation]), solution.on_sample, solution.events

    def left_out(self, calibrate: bool, monitor: Monitor) -> tuple[Array, Array]:
        """Some samples, and the mean and deviation of each from the others. With `calibrate` they set `widening`."""
        drawn = self.scores.drawn
        chosen, results = self.solver.left_out(lambda sites: self.kriged(sites)[0], monitor)
        reduced = ((drawn[chosen] - results[0]) / results[1])[np.isfinite(results[0])]
        if calibrate and len(reduced) >= FEWEST:
            self.widening = float(np.sqrt((reduced @ reduced + _MODEL_WEIGHT) / (len(reduced) + _MODEL_WEIGHT)))
            results[1] *= self.widening
            monitor.info(
                tr(
                    "Calibrated on {count} left-out samples: the Gaussian model's deviations are multiplied by "
                    "{factor:.2f}.",
                    count=len(reduced),
                    factor=self.widening,
                )
            )
        return chosen, results


def soft_scores(
    soft: SoftSamples, cutoffs: tuple[float, ...], ranks: Ranks, scores: Scores, centre: float, monitor: Monitor
) -> Expectations:
    """The score that each soft sample expects, from its probability of each thin slice of the distribution."""
    shares = (np.arange(_SLICES) + 0.5) / _SLICES
    middles = np.interp(shares, ranks.shares, ranks.levels)
    levels = np.unique(np.r_[middles[1:] / 2 + middles[:-1] / 2, cutoffs])
    edges = np.r_[0.0, ranks.share_up_to(levels), 1.0]
    between = np.clip(edges[1:] / 2 + edges[:-1] / 2, 1e-6, 1 - 1e-6)
    by_rank = scores.transform.name == "scores"
    slices = ndtri(between) if by_rank else scores.transform.score(np.interp(between, ranks.shares, ranks.levels))
    # So that a soft sample which repeats the overall distribution expects exactly the overall mean.
    slices += centre - np.diff(edges) @ slices
    chances = np.diff(soft.up_to(levels, cutoffs, ranks), axis=0, prepend=0, append=1)
    expected = slices @ chances
    return Expectations.of(soft, expected[None], (slices**2 @ chances - expected**2 < _SURE)[None], monitor)
