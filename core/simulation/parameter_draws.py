"""What the samples leave open of the overall mean, the transform and the variogram, for each realisation to draw
anew."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from .. import tuning
from ..arrays import Array, diagonal, quick_tree, seeded_subset
from ..data.sites import Sites
from ..distribution.transform import POWERS, Transform, outer_slope
from ..fitting.likelihood import Likelihood, unit_tree
from ..fitting.reml import Reml
from ..monitor import Monitor
from ..solver.problem import Problem
from ..solver.solver import Solver
from ..variogram.model import Variogram

_VARIANTS = 5
_POWER_PRIOR = 0.35
_MOST_JUDGED = 2000


def overall_mean(problem: Problem, column: int) -> tuple[float, float]:
    """The mean of a column by generalised least squares, and its variance: ordinary kriging of a far-away site."""
    model, noise = (
        problem.models[column],
        None if problem.noise is None else problem.noise[[column]],
    )
    alone = Problem(
        problem.locations, problem.values[[column]], (model,), noise=noise, holes=problem.holes
    )
    far = problem.locations[:1] + (100 if problem.holes is None else 1e4) * (
        model.range + diagonal(problem.locations)
    )
    solution = Solver(alone).solve(Sites(far), variance=True)
    return solution.estimate.item(), max(solution.variance.item() - model.sill, 1e-9 * model.sill)


def drawn_proportions(
    shares: Array, problem: Problem, column: int, count: int, generator: np.random.Generator
) -> Array:
    """(classes, count) around `shares`, from Dirichlet's distribution for as many independent samples as the
    correlated ones of an indicator `column` are worth."""
    worth = problem.models[column].sill / overall_mean(problem, column)[1]
    drawn = (
        generator.gamma(
            np.maximum(max(worth - 1, 1.0) * shares, 0)[:, None], size=(len(shares), count)
        )
        + 1e-300
    )
    drawn /= drawn.sum(axis=0)
    # The draws should add spread and not noise, so many are made to average to the shares.
    for _ in range(20 * (count >= 10)):
        drawn *= (shares / drawn.mean(axis=1))[:, None]
        drawn = (drawn + 1e-300) / (drawn + 1e-300).sum(axis=0)
    return drawn


def plausible_variants(
    problem: Problem, column: int, values: Array, count: int, monitor: Monitor
) -> tuple[list[Problem], list[slice]]:
    """`problem` with a few sets of models that `values`, those of `column` at the measured places, find plausible; and
    the run of the `count` realisations that each one serves."""
    locations, model = problem.locations[: len(values)], problem.models[column]
    if (
        not 6 <= len(values) < tuning.SAMPLES_TO_FIX_PARAMETERS
        or not model.structures
        or not values.std()
        or count < _VARIANTS
    ):
        return [problem], [slice(0, count)]
    likelihood = Likelihood(
        unit_tree(locations),
        (values[None] - values.mean()) / values.std(),
        tuning.EXACT_LIKELIHOOD_TO_RANK,
        None,
        monitor,
    )
    steps = np.array(list(itertools.product(np.linspace(-2, 2, 7), repeat=2)))
    trials = [_moved(model, step).rescaled(1, 1 / diagonal(locations)) for step in steps]
    costs = np.array(list(map(Reml(likelihood, np.ones(1), anchored=True).deviance, trials))) + (
        steps**2
    ).sum(axis=1)
    posterior = np.cumsum(np.exp(np.maximum((costs.min() - costs) / 2, -100)))
    chosen = np.searchsorted(posterior, posterior[-1] * (np.arange(_VARIANTS) + 0.5) / _VARIANTS)
    *scales, own = (
        np.mean(likelihood.errors(trials[index])[0] ** 2) for index in (*chosen, len(steps) // 2)
    )
    problems = [
        replace(
            problem,
            models=[_moved(one, steps[index]).rescaled(scale / own) for one in problem.models],
        )
        for index, scale in zip(chosen, scales)
    ]
    return problems, [
        slice(count * k // _VARIANTS, count * (k + 1) // _VARIANTS) for k in range(_VARIANTS)
    ]


def _moved(model: Variogram, step: Array) -> Variogram:
    floor = 0.02 * model.sill
    nugget = max(
        (model.nugget + floor) * np.exp(tuning.DRAWN_NUGGET_PRIOR * step[1]) - floor,
        model.nugget / 10,
    )
    return replace(
        model.rescaled(1, float(np.exp(tuning.DRAWN_RANGE_PRIOR * step[0]))), nugget=float(nugget)
    )


def draw_warps(
    transform: Transform,
    problem: Problem,
    scores: Array,
    count: int,
    generator: np.random.Generator,
    monitor: Monitor,
) -> tuple[Array, Array]:
    """Points along the transform's scores, and where a plausible other transform would put them: (count, points).

    The samples' `scores` keep their mean and variance under each, since those are uncertain by themselves.
    """
    axis, some = (
        np.linspace(transform.scores[0], transform.scores[-1], 400),
        seeded_subset(len(scores), _MOST_JUDGED),
    )
    if transform.name == "scores":
        warped = _by_bootstrap(axis, len(scores), count, generator)
    else:
        warped = _by_power(axis, transform, problem, scores, count, generator, monitor)
    for row in warped:
        moved = np.interp(scores[some], axis, row)
        row[:] = scores[some].mean() + (row - moved.mean()) * scores[some].std() / moved.std()
    return axis, warped


def _by_power(
    axis: Array,
    transform: Transform,
    problem: Problem,
    scores: Array,
    count: int,
    generator: np.random.Generator,
    monitor: Monitor,
) -> Array:
    """Powers around the transform's own, as far apart as the curvature of the likelihood allows. Centring them on its
    peak instead would part the realisations from the kriged map."""
    some, power = seeded_subset(len(scores), _MOST_JUDGED), POWERS[transform.name]
    values, locations = transform.value(scores[some]), problem.locations[some]
    # A zero comes back from its score as a speck, whose logarithm would rule the powers.
    values[np.abs(values) < 1e-9 * np.ptp(values)] = 0.0
    others = [Transform.of_power(power + step, values) for step in (-0.2, 0.0, 0.2)]
    rows = np.array([other.score(values) for other in others])
    likelihood = Likelihood(
        unit_tree(locations), rows, tuning.EXACT_LIKELIHOOD_TO_RANK, None, monitor
    )
    errors = likelihood.errors(problem.models[0].rescaled(1, 1 / diagonal(locations)))[0]
    stretches = np.array([other.log_slopes(row).mean() for other, row in zip(others, rows)])
    deviances = len(scores) * (np.log((errors**2).mean(axis=1)) + 2 * stretches)
    precision = max(np.diff(deviances, 2).item() / 2 / 0.2**2, 0.0) + _POWER_PRIOR**-2
    inside = np.clip(axis, scores[some].min(), scores[some].max())
    steps = np.clip(generator.standard_normal(count), -2.5, 2.5) / np.sqrt(precision)
    return np.array(
        [Transform.of_power(power + step, values).score(transform.value(inside)) for step in steps]
    ) + (axis - 0.999999 * inside)


def _by_bootstrap(axis: Array, samples: int, count: int, generator: np.random.Generator) -> Array:
    """The true shares below the sorted samples are spread like sorted uniform numbers."""
    ranks = np.unique(np.rint(ndtr(np.linspace(-5, 5, 60)) * samples + 0.5).clip(1, samples))
    gaps = generator.gamma(
        np.diff(ranks, prepend=0, append=samples + 1), size=(count, len(ranks) + 1)
    )
    knots = ndtri((ranks - 0.5) / samples)
    shifts = ndtri(np.cumsum(gaps, axis=1)[:, :-1] / gaps.sum(axis=1, keepdims=True)) - knots
    return np.array([axis + np.interp(axis, knots, shift) for shift in shifts])


@dataclass(frozen=True)
class Tails:
    """They start at `low` and `high`, and stay within `bounds`. `spreads` are the standard deviations of the logs of
    their lengths at each cell: none beside a sample of a smooth field, which leaves nothing open there."""

    low: float
    high: float
    bounds: tuple[float, float]
    spreads: Array

    @classmethod
    def of(
        cls,
        values: Array,
        bounds: tuple[float, float],
        model: Variogram,
        locations: Array,
        cells: Array,
    ) -> Tails:
        outer, ordered = min(tuning.SAMPLES_IN_A_TAIL, len(values) // 4), np.sort(values)
        unknown = (
            2
            * model.gamma(quick_tree(locations).query(cells)[0])
            / model.gamma(diagonal(locations))
        )
        # Ties at an extreme show a natural bound.
        floor, ceiling = (
            bound if outer_slope(values, side) else float(end)
            for bound, side, end in zip(bounds, (-1, 1), ordered[[0, -1]])
        )
        return cls(
            ordered[outer],
            ordered[-1 - outer],
            (max(floor, bounds[0]), min(ceiling, bounds[1])),
            tuning.TAIL_SPREAD * np.sqrt(np.minimum(unknown, 1)),
        )

    def stretched(self, values: Array, generator: np.random.Generator) -> Array:
        """By factors that average to 1, so that the realisations keep their mean."""
        below, above = np.exp(
            generator.standard_normal((2, 1)) * self.spreads - self.spreads**2 / 2
        )
        higher = -_lower(-values, -self.high, -self.bounds[1], above)
        lower = _lower(values, self.low, self.bounds[0], below)
        return np.clip(
            np.where(values < self.low, lower, np.where(values > self.high, higher, values)),
            *self.bounds,
        )


def _lower(values: Array, start: float, floor: float, factors: Array) -> Array:
    if not -np.inf < floor < start:
        return start + (values - start) * factors
    # As a ratio, so that values approach the floor and do not pile up on it.
    return floor + (start - floor) * np.clip((values - floor) / (start - floor), 0, 1) ** factors
