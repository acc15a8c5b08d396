"""The scale on which a variable is taken to be normal, and the way back from it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from .. import tuning
from ..arrays import Array, ArrayLike, on_polyline
from ..messages import tr

POWERS = {"none": 1.0, "root": 0.5, "logarithm": 0.0}
_KNOTS = 120
_MEANS, _DEVIATIONS, _WIDEST = 1024, 32, 6.0
_FAR = 1e6
_RARE_SCORE = 2.5


@dataclass(frozen=True)
class Transform:
    """The polyline from `scores` to `values`, level beyond its ends. A level stretch is a point mass."""

    name: str
    scores: tuple[float, ...]
    values: tuple[float, ...]

    @classmethod
    def of(cls, name: str, values: Array, weights: Array) -> Transform:
        """Under which `values` have a mean of about 0 and a variance of about 1."""
        scores, levels = (
            _by_ranks(values, weights) if name == "scores" else _by_power(values, POWERS[name])
        )
        whole = cls(name, tuple(scores.tolist()), tuple(levels.tolist()))
        return whole.within(-np.inf, values.max() + tuning.TRANSFORM_CAP * np.ptp(values))

    @classmethod
    def of_power(cls, power: float, values: Array) -> Transform:
        scores, levels = _by_power(values, power)
        return cls("power", tuple(scores.tolist()), tuple(levels.tolist()))

    def log_slopes(self, scores: Array) -> Array:
        """Of the values against the scores, which a likelihood in the variable's own units must allow for."""
        return np.log(
            np.maximum(self.value(scores + 1e-3) - self.value(scores - 1e-3), 1e-300) / 2e-3
        )

    @property
    def title(self) -> str:
        return {
            "none": tr("the values"),
            "root": tr("the square roots"),
            "logarithm": tr("the logarithms"),
            "scores": tr("the normal scores"),
        }[self.name]

    def within(self, low: float, high: float) -> Transform:
        """With all that lies beyond a bound put at the bound."""
        scores, values = self._table
        crossings = self.score_up_to(np.array([low, high]))
        scores = np.union1d(scores, crossings[np.abs(crossings) < _FAR])
        values = np.clip(self.value(scores), low, high)
        for bound, crossing in zip((low, high), crossings):
            values[scores == crossing] = bound
        return Transform(self.name, tuple(scores.tolist()), tuple(values.tolist()))

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        return np.array(self.scores), np.array(self.values)

    def value(self, scores: Array) -> Array:
        return np.interp(scores, *self._table)

    def score_up_to(self, values: ArrayLike, including: bool = True) -> Array:
        """The score below which lie the values up to each of `values`."""
        return on_polyline(*self._table[::-1], values, (-_FAR, _FAR), including)

    def score(self, values: Array) -> Array:
        """A score that gives each of `values` back."""
        ends = (
            np.clip(self.score_up_to(values, top), self.scores[0], self.scores[-1])
            for top in (False, True)
        )
        return sum(ends, np.zeros(1)) / 2

    def moments(self, mean: Array, deviation: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation of the values whose scores are normal with `mean` and `deviation`."""
        first, step, deviations, tables = self._moments
        along = np.clip(np.nan_to_num((mean.astype(float) - first) / step), 0, _MEANS - 1.000001)
        left = along.astype(np.intp)
        spread = np.minimum(np.nan_to_num(deviation.astype(float)), 0.999999 * _WIDEST)
        row = (np.sqrt(spread / _WIDEST) * (_DEVIATIONS - 1)).astype(np.intp)
        along -= left
        up = (spread - deviations.take(row)) / np.diff(deviations).take(row)
        corners = tables.take(row * _MEANS + left, axis=0).T
        results = [
            level + along * east + up * (north + along * twist)
            for level, east, north, twist in corners.reshape(2, 4, -1)
        ]
        return results[0] + 0 * mean, results[1] + 0 * mean

    def smoothed(self, deviation: float) -> Transform:
        """From a score to the mean value of the scores that lie around it with `deviation`."""
        scores = np.linspace(self.scores[0] - 1, self.scores[-1] + 1, 2 * _KNOTS)
        values = np.clip(
            self.moments(scores, np.full(len(scores), deviation))[0],
            self.values[0],
            self.values[-1],
        )
        return Transform(
            self.name, tuple(scores.tolist()), tuple(np.maximum.accumulate(values).tolist())
        )

    def with_ends_of(self, rough: Transform) -> Transform:
        """A smoothed transform, brought back to any point mass that `rough` has at either end."""
        scores, values = self._table
        for side, end in ((1, rough.values[0]), (-1, rough.values[-1])):
            edge = float(rough.score_up_to(end, side > 0).clip(scores[0], scores[-1]))
            if side * edge > -_RARE_SCORE:
                finer, lost = np.union1d(scores, edge), np.interp(edge, scores, values) - end
                scores, values = finer, np.interp(finer, scores, values)
                values = np.where(
                    side * (scores - edge) > 0, values - lost * np.exp(-np.abs(scores - edge)), end
                )
        values = np.maximum.accumulate(np.clip(values, rough.values[0], rough.values[-1]))
        return Transform(self.name, tuple(scores.tolist()), tuple(values.tolist()))

    def with_moments(self, mean: Array, deviation: Array) -> Array:
        """The inverse of `moments`: the mean and the deviation (2, n) of scores that give these of the values."""
        scores, trials = (
            np.linspace(self.scores[0], self.scores[-1], 4 * _KNOTS),
            np.geomspace(1e-4, 4, 36),
        )
        spreads = [
            np.interp(mean, *self.moments(scores, np.full(len(scores), trial))) for trial in trials
        ]
        logs = np.log(np.maximum(np.maximum.accumulate(spreads), 1e-300))
        wanted, site = np.log(np.maximum(np.nan_to_num(deviation), 1e-300)), np.arange(len(mean))
        below = np.clip((logs < wanted).sum(axis=0) - 1, 0, len(trials) - 2)
        part = (wanted - logs[below, site]) / np.maximum(
            logs[below + 1, site] - logs[below, site], 1e-9
        )
        spread = trials[below] * (trials[1] / trials[0]) ** np.clip(part, 0, 1)
        centre, step = (
            np.full(len(mean), (scores[0] + scores[-1]) / 2),
            (scores[-1] - scores[0]) / 4 + 0.5,
        )
        for halving in range(22):
            centre += np.where(self.moments(centre, spread)[0] < mean, step, -step) / 2**halving
        return np.array([centre, spread]) + 0 * (mean + deviation)

    @cached_property
    def _moments(self) -> tuple[float, float, Array, Array]:
        """A table over means and deviations, with the four bilinear coefficients of both moments in each row."""
        means = np.linspace(self.scores[0] - 1, self.scores[-1] + 1, _MEANS)
        deviations = _WIDEST * np.linspace(0, 1, _DEVIATIONS) ** 2
        nodes = np.linspace(-5, 5, 67)
        chances = np.exp(-(nodes**2) / 2) / np.exp(-(nodes**2) / 2).sum()
        values = self.value(means + deviations[:, None, None] * nodes[:, None])
        centre = np.einsum("j,djm->dm", chances, values - values[:, 33:34]) + values[:, 33]
        spread = np.sqrt(np.einsum("j,djm->dm", chances, (values - centre[:, None]) ** 2))
        columns = []
        for table in (centre, spread):
            east = np.diff(table, append=table[:, -1:])
            columns += [
                table,
                east,
                *(np.diff(one, axis=0, append=one[-1:]) for one in (table, east)),
            ]
        return (
            float(means[0]),
            float(means[1] - means[0]),
            deviations,
            np.stack(columns, -1).reshape(-1, 8),
        )


def _by_power(values: Array, power: float) -> tuple[Array, Array]:
    """Box and Cox's. Values that are not all positive are first raised, by half their lower quartile's height."""
    least = float(values.min())
    shift = (
        0.0 if least > 0 else float(np.quantile(values[values > least], 0.25) - least) / 2 - least
    )
    if power == 1:
        centre, spread = values.mean(), values.std()
        ends = np.array(
            [
                least - tuning.TRANSFORM_REACH * spread,
                values.max() + tuning.TRANSFORM_REACH * spread,
            ]
        )
        return (ends - centre) / spread, ends
    power = 0.0 if abs(power) < 1e-4 else power
    bent = np.log(values + shift) if power == 0 else (values + shift) ** power / power
    centre, spread = bent.mean(), bent.std()
    lowest = bent.min() - tuning.TRANSFORM_REACH * spread
    highest = bent.max() + spread if power >= 0 else min(bent.max() + spread, bent.max() / 2)
    knots = np.linspace(max(lowest, 0.0) if power > 0 else lowest, highest, _KNOTS)
    levels = (np.exp(knots) if power == 0 else (power * knots) ** (1 / power)) - shift
    # Past the samples the curve soon goes on in a straight line, or a large variance would blow the mean up.
    more = (tuning.TRANSFORM_REACH - 1) * spread
    last = levels[-1] + more * (levels[-1] - levels[-2]) / (knots[-1] - knots[-2])
    return (np.r_[knots, knots[-1] + more] - centre) / spread, np.r_[levels, last]


def _by_ranks(values: Array, weights: Array) -> tuple[Array, Array]:
    """Through the middle of each value's ranks, level across ties, and on past the samples with their outer slope."""
    distinct, level, repeats = np.unique(values, return_inverse=True, return_counts=True)
    mass = np.bincount(level, weights) / weights.sum()
    middle = np.cumsum(mass) - mass / 2
    tied = (repeats > 2) & (mass > 1 / _KNOTS)
    scores = ndtri(middle)
    nearest = np.searchsorted(scores, np.linspace(scores[0], scores[-1], _KNOTS))
    kept = np.union1d(np.minimum(nearest, len(scores) - 1), np.flatnonzero(tied))
    # Ties stop just short of their share, so that the scores keep rising from one to the next.
    shares = middle[kept, None] + (tied * mass * (0.5 - 1e-6))[kept, None] * [-1, 1]
    used = np.column_stack([np.ones(len(kept), bool), tied[kept]])
    scores, levels = ndtri(shares[used]), np.repeat(distinct[kept], 1 + tied[kept])
    low, high = (tuning.TRANSFORM_REACH * outer_slope(values, side) for side in (-1, 1))
    return np.r_[
        scores[0] - tuning.TRANSFORM_REACH, scores, scores[-1] + tuning.TRANSFORM_REACH
    ], np.r_[levels[0] - low, levels, levels[-1] + high]


_OUTER = 0.15


def outer_slope(values: Array, side: int) -> float:
    """How much the values grow for each unit of normal score, over their outer 15% on one side. It is zero where
    several samples tie at the extreme, which is then taken for a natural bound."""
    outward = side * values
    extreme = outward.max()
    if np.count_nonzero(outward == extreme) >= max(3, 0.01 * len(values)):
        return 0.0
    scores = max(float(ndtri(1 - 0.5 / len(values)) - ndtri(1 - _OUTER)), 0.5)
    return float(extreme - np.quantile(outward, 1 - _OUTER)) / scores
