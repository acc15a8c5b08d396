"""The distribution of a block's mean.

Its mean is that of the points within. Its variance follows from the Gaussian model, which says how their errors go
together. Its shape is the points' own transform, smoothed by the nugget, for that averages out in any block.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..distribution.form import DistributionForm
from ..solver.solver import Solver
from ..survey.sites import Sites
from .areas import area_variance, mean_of_known, variance_of_mean
from .gaussian import GaussianPart

# In scores. Even without a nugget, a mean of tied values does not tie.
_LEAST_SMOOTHING = 0.15
_STEP = 0.1


class BlockMeans:
    """For points whose distributions have the form `of_points`, and lie within `bounds`."""

    def __init__(self, gaussian: GaussianPart, of_points: DistributionForm, bounds: tuple[float, float]) -> None:
        self._gaussian, self._of_points = gaussian, of_points
        self._nugget = gaussian.model.nugget * gaussian.widening**2
        self._rough = gaussian.scores.transform.within(*bounds)
        self._smooth = self._rough.smoothed(max(self._nugget**0.5, _LEAST_SMOOTHING))
        self._solver, scores = gaussian.solver.solver, gaussian.scores
        # The scores of ties and non-detects are themselves in doubt. That hardly shows at a point, but does in a mean.
        squares, problem = (scores.drawn - scores.expected) ** 2, self._solver.problem
        if (squares > 1e-12).any():
            noise = np.zeros(problem.values.shape) if problem.noise is None else problem.noise.copy()
            noise[0, np.flatnonzero(squares > 1e-12)] += squares[squares > 1e-12].mean()
            self._solver = Solver(replace(problem, noise=noise), self._solver.search)
        # Where the points may be zero, so may a whole block.
        self._shape = self._smooth.with_ends_of(self._rough)
        self.form = replace(of_points, textbook=False, indicators=False, transform=self._shape)

    def parts(self, sites: Sites, within: Array) -> Array:
        """The rows that `form` describes, from those of the points `within` the blocks."""
        gaussian, points, shape = self._gaussian, self._of_points.local(within), (len(sites), sites.block_points)
        scores = gaussian.kriged(sites.within_blocks())[0] if self._of_points.transform is None else within[-4:-2]
        mean, deviation = np.nan_to_num(scores).reshape(2, *shape)
        # The indicators may be surer or less sure than the Gaussian model, and so then is the block.
        centre, spread = (one.reshape(shape) for one in self._rough.moments(mean.ravel(), deviation.ravel()))
        ratio = mean_of_known(points.variance().reshape(shape)) / np.maximum((spread**2).mean(axis=1), 1e-300)
        variance = ratio * self._variance(sites, mean, np.sqrt(np.maximum(deviation**2 - self._nugget, 0)))
        estimate = mean_of_known(points.mean().reshape(shape))
        # Where the two disagree, that does not average out.
        matched = self._shape.with_moments(estimate, np.sqrt(variance + (estimate - centre.mean(axis=1)) ** 2))
        return np.vstack([matched, 1 + 0 * matched[0], 0 * matched[0]])

    def _variance(self, sites: Sites, mean: Array, deviation: Array) -> Array:
        of_scores, guide = self._solver.solve(sites.bare(), variance=True).variance[0], self._gaussian.solver.guide
        if sites.area:
            of_scores = area_variance(self._solver, sites.bare(), of_scores)
        if guide is not None:
            of_scores = of_scores + guide.regression.doubt(sites)
        (low, _), (_, spread), (high, _) = (
            self._smooth.moments((mean + step).ravel(), deviation.ravel()) for step in (-_STEP, 0, _STEP)
        )
        unit = float(np.ptp(self._smooth.values)) or 1.0
        # A point's error is a part in proportion to that of its score, and a rest that is correlated like its square.
        straight = ((high - low) / (2 * _STEP * unit)).reshape(mean.shape) * deviation
        bent = np.sqrt(np.maximum((spread.reshape(mean.shape) / unit) ** 2 - straight**2, 0)).astype(np.float32)
        straight = straight.astype(np.float32)

        def covariances(blocks: slice, some: Array, correlations: Array) -> Array:
            first, second = straight[blocks, some], bent[blocks, some]
            return correlations * (
                first[:, None] * first[..., None] + correlations * second[:, None] * second[..., None]
            )

        of_scores = of_scores * self._gaussian.widening**2
        return unit**2 * variance_of_mean(sites, deviation.astype(np.float32), of_scores, covariances)
