"""The distribution of a block's mean.

Its mean is that of the points within. Its variance follows from the Gaussian model, which says how their errors go
together. Its shape is the points' own transform, smoothed by the nugget, for that averages out in any block.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .. import tuning
from ..arrays import Array
from ..data.sites import Sites
from ..distribution.form import DistributionForm, SiteParts
from ..solver.solver import Solver
from .areas import area_variance, mean_of_known, variance_of_mean
from .gaussian import GaussianComponent

_STEP = 0.1


class BlockMeans:
    """For points whose distributions have the form `of_points`, and lie within `bounds`. Nothing is known of how values
    lie below any detection `limit`."""

    def __init__(
        self,
        gaussian: GaussianComponent,
        of_points: DistributionForm,
        bounds: tuple[float, float],
        limit: float | None,
    ) -> None:
        self._gaussian, self._of_points, self._limit = gaussian, of_points, limit
        self._nugget = gaussian.model.nugget * gaussian.widening**2
        self._rough = gaussian.scores.transform.within(*bounds)
        self._smooth = self._rough.smoothed(max(self._nugget**0.5, tuning.LEAST_BLOCK_SMOOTHING))
        self._solver, scores = gaussian.kriging.solver, gaussian.scores
        # The scores of ties and non-detects are themselves uncertain. That hardly shows at a point, but does in a mean.
        squares, problem = (scores.drawn - scores.expected) ** 2, self._solver.problem
        if (squares > 1e-12).any():
            noise = (
                np.zeros(problem.values.shape) if problem.noise is None else problem.noise.copy()
            )
            noise[0, np.flatnonzero(squares > 1e-12)] += squares[squares > 1e-12].mean()
            self._solver = Solver(replace(problem, noise=noise), self._solver.search)
        # Where the points may be zero, so may a whole block.
        self._shape = self._smooth.with_ends_of(self._rough)
        self.form = replace(of_points, textbook=False, indicators=False, transform=self._shape)

    def parts(self, sites: Sites, within: Array) -> Array:
        """The rows that `form` describes, from those of the points `within` the blocks."""
        if not len(sites):
            return SiteParts.blank(levels=0, sites=0)
        gaussian, points, shape = (
            self._gaussian,
            self._of_points.local(within),
            (len(sites), sites.block_points),
        )
        if self._of_points.transform is None:
            scores = gaussian.kriged(sites.within_blocks())[0]
        else:
            scores = np.array([SiteParts.of(within).mean, SiteParts.of(within).deviation])
        mean, deviation = np.nan_to_num(scores).reshape(2, *shape)
        # The indicators may be surer or less sure than the Gaussian model, and so then is the block.
        centre, spread = (
            one.reshape(shape) for one in self._rough.moments(mean.ravel(), deviation.ravel())
        )
        ratio = mean_of_known(points.variance().reshape(shape)) / np.maximum(
            (spread**2).mean(axis=1), 1e-300
        )
        variance = ratio * self._variance(
            sites, mean, np.sqrt(np.maximum(deviation**2 - self._nugget, 0))
        )
        estimate = mean_of_known(points.mean().reshape(shape))
        if self._limit is not None:
            # A whole block may lie anywhere beneath the limit. This is the most that such a value can vary.
            variance += (
                mean_of_known(points.up_to(self._limit).reshape(shape)) * self._limit
            ) ** 2 / 4
        # Where the two disagree, that does not average out.
        mean, deviation = self._shape.with_moments(
            estimate, np.sqrt(variance + (estimate - centre.mean(axis=1)) ** 2)
        )
        return np.vstack(
            SiteParts(
                np.empty((0, len(sites))), mean, deviation, weight=1 + 0 * mean, measured=0 * mean
            )
        )

    def _variance(self, sites: Sites, mean: Array, deviation: Array) -> Array:
        of_scores = self._solver.solve(sites.bare(), variance=True).variance[0]
        covariates = self._gaussian.kriging.prior.covariates
        if sites.area:
            of_scores = area_variance(self._solver, sites.bare(), of_scores)
        if covariates is not None:
            of_scores = of_scores + covariates.regression.added_variance(sites)
        (low, _), (_, spread), (high, _) = (
            self._smooth.moments((mean + step).ravel(), deviation.ravel())
            for step in (-_STEP, 0, _STEP)
        )
        unit = float(np.ptp(self._smooth.values)) or 1.0
        # A point's error is a part in proportion to that of its score, and a rest that is correlated like its square.
        straight = ((high - low) / (2 * _STEP * unit)).reshape(mean.shape) * deviation
        bent = np.sqrt(
            np.maximum((spread.reshape(mean.shape) / unit) ** 2 - straight**2, 0)
        ).astype(np.float32)
        straight = straight.astype(np.float32)

        def covariances(blocks: slice, some: Array, correlations: Array) -> Array:
            first, second = straight[blocks, some], bent[blocks, some]
            return correlations * (
                first[:, None] * first[..., None]
                + correlations * second[:, None] * second[..., None]
            )

        of_scores = of_scores * self._gaussian.widening**2
        return unit**2 * variance_of_mean(
            sites, deviation.astype(np.float32), of_scores, covariances
        )
