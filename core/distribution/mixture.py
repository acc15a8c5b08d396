"""Local distributions that mix the classes of indicator kriging with a transformed normal distribution."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..lazy import lazy
from .local import Answers, Distributions, class_probabilities, entropy
from .shape import Polyline, Shape
from .transform import Transform

_HALVINGS = 6
_KNOTS = (1 << _HALVINGS) + 1
# Half the logit of the normal distribution, in odd powers. It is right to 0.0001, at a fraction of ndtr's cost.
_HALF_LOGIT = np.array([0.79737474, 0.037218492, -0.00039628044, 1.1146194e-06], np.float32)


@dataclass(frozen=True)
class Knots:
    """For each class in turn, ascending `values`, with the `shares` of the class and the `scores` up to each."""

    values: Array
    shares: Array
    scores: Array

    @classmethod
    def of(cls, shape: Shape, transform: Transform) -> Knots:
        edges = (
            min(shape.ends[0], transform.values[0]),
            *shape.cutoffs,
            max(shape.ends[1], transform.values[-1]),
        )
        parts = []
        for spread, low, high in zip(shape.classes, edges, edges[1:]):
            ends = np.clip(
                transform.score_up_to(np.array([low, high])),
                transform.scores[0],
                transform.scores[-1],
            )
            by_score = transform.value(np.linspace(ends[0], ends[1], _KNOTS // 2 - 1)[1:-1])
            by_share = spread.quantile(np.linspace(0, 1, _KNOTS // 2 + 1))
            values = np.sort(np.clip(np.r_[low, by_score, by_share, high, high], low, high))
            # The first of several knots at one value stands just below it, so that a point mass stays one.
            below = (np.diff(values, prepend=low) > 0) & (np.diff(values, append=np.inf) == 0)
            if isinstance(spread, Polyline):
                shares = np.where(
                    below, spread.shares_up_to(values, False), spread.shares_up_to(values)
                )
            else:
                shares = np.array([spread.share_up_to(value) for value in values])
            scores = np.where(
                below, transform.score_up_to(values, False), transform.score_up_to(values)
            )
            parts.append((values, shares, scores))
        values, shares, scores = map(np.concatenate, zip(*parts))
        return cls(values, shares.astype(np.float32), scores.astype(np.float32))


class Normal(Answers):
    """Scores that are normal with `mean` and `deviation` (n,), taken back through `transform`."""

    def __init__(
        self, transform: Transform, cutoffs: Sequence[float], mean: Array, deviation: Array
    ) -> None:
        self.transform, self._cutoffs = transform, cutoffs
        self._mean, self._deviation = (
            mean.astype(np.float32),
            np.maximum(deviation, 1e-12).astype(np.float32),
        )

    @lazy
    def _moments(self) -> tuple[Array, Array]:
        return self.transform.moments(self._mean, self._deviation)

    def mean(self) -> Array:
        return self._moments[0]

    def variance(self) -> Array:
        return self._moments[1] ** 2

    def entropy(self) -> Array:
        return _entropy(
            self.roughly_up_to(self.transform.score_up_to(np.array(self._cutoffs))[:, None])
        )

    def quantile(self, level: float) -> Array:
        return self.transform.value(
            self._mean + self._deviation.astype(float) * np.clip(ndtri(level), -1e15, 1e15)
        )

    def up_to(self, value: float) -> Array:
        return ndtr(
            (self.transform.score_up_to(value) - self._mean.astype(float)) / self._deviation
        )

    def roughly_up_to(self, scores: Array) -> Array:
        reduced = scores.astype(np.float32, copy=False) - self._mean
        reduced /= self._deviation
        np.clip(reduced, -6, 6, out=reduced)
        squares = reduced * reduced
        chances = squares * _HALF_LOGIT[-1]
        for coefficient in _HALF_LOGIT[-2:0:-1]:
            chances += coefficient
            chances *= squares
        chances += _HALF_LOGIT[0]
        chances *= reduced
        np.tanh(chances, out=chances)
        chances += 1
        chances *= 0.5
        return chances


class Mixture(Answers):
    """`normal` with the probability `weight` (n,), and otherwise `classes`. The entropy is over `cutoffs`."""

    def __init__(
        self,
        classes: Distributions,
        normal: Normal,
        weight: Array,
        knots: Knots,
        cutoffs: Sequence[float],
    ) -> None:
        self._classes, self._normal, self._knots, self._cutoffs = classes, normal, knots, cutoffs
        self._weight = weight.astype(np.float32)

    def _mixed(self, of_classes: Array, of_normal: Array) -> Array:
        return of_classes + self._weight * (of_normal - of_classes)

    @lazy
    def _means(self) -> tuple[Array, Array]:
        return self._classes.mean(), self._normal.mean()

    def mean(self) -> Array:
        return self._mixed(*self._means)

    def variance(self) -> Array:
        apart = self._weight * (1 - self._weight) * np.subtract(*self._means) ** 2
        return self._mixed(self._classes.variance(), self._normal.variance()) + apart

    def up_to(self, value: float) -> Array:
        return self._mixed(self._classes.up_to(value), self._normal.up_to(value))

    @lazy
    def _from_classes(self) -> Array:
        return self._classes.cumulative.astype(np.float32) * (1 - self._weight)

    @lazy
    def _at_cutoffs(self) -> Array:
        chances = self._normal.roughly_up_to(self._knots.scores[_KNOTS - 1 : -1 : _KNOTS, None])
        chances *= self._weight
        chances += self._from_classes[1:-1]
        return chances

    def entropy(self) -> Array:
        return _entropy(
            self._at_cutoffs[np.searchsorted(self._classes.shape.cutoffs, self._cutoffs)]
        )

    def quantile(self, level: float) -> Array:
        """Finds the class, then halves its knots down to two, and interpolates between them."""
        knots, count, wanted = (
            self._knots,
            len(self._weight),
            np.float32(min(max(level, 1e-7), 1 - 2e-7)),
        )
        index = (
            (self._at_cutoffs < wanted).view(np.uint8).sum(axis=0, dtype=np.uint8).astype(np.intp)
        )
        flat = index * count + np.arange(count)
        start = self._from_classes.take(flat)
        mass, missing = self._from_classes.take(flat + count) - start, wanted - start

        def excess(knot: Array) -> Array:
            chances = self._normal.roughly_up_to(knots.scores.take(knot))
            chances *= self._weight
            chances += mass * knots.shares.take(knot)
            chances -= missing
            return chances

        low = index * _KNOTS
        for halving in range(_HALVINGS - 1, -1, -1):
            low += (excess(low + (1 << halving)) < 0) * (1 << halving)
        under, over = excess(low), excess(low + 1)
        value = knots.values.take(low)
        return value + np.clip(under / np.minimum(under - over, -1e-20), 0, 1) * (
            knots.values.take(low + 1) - value
        )


class Measured(Answers):
    """`estimated`, except at the `sites` that lie on a sample, whose `values` are certain."""

    def __init__(self, estimated: Answers, sites: Array, values: Array) -> None:
        self._estimated, self._sites, self._values = estimated, sites, values

    def _with(self, answers: Array, certain: Array | float) -> Array:
        answers = answers.astype(float)
        answers[self._sites] = certain
        return answers

    def mean(self) -> Array:
        return self._with(self._estimated.mean(), self._values)

    def variance(self) -> Array:
        return self._with(self._estimated.variance(), 0.0)

    def entropy(self) -> Array:
        return self._with(self._estimated.entropy(), 0.0)

    def quantile(self, level: float) -> Array:
        return self._with(self._estimated.quantile(level), self._values)

    def up_to(self, value: float) -> Array:
        # A raster rounds a sample that equals the limit, and perhaps upward.
        rounded = float(np.float32(np.clip(value, -1e38, 1e38)))
        return self._with(
            self._estimated.up_to(value), (self._values <= value) | (self._values == rounded)
        )


class Coarser(Distributions):
    """Classes whose entropy is that over fewer `cutoffs` than they have."""

    def __init__(self, shape: Shape, ccdf: Array, cutoffs: Sequence[float]) -> None:
        super().__init__(shape, ccdf)
        self._rows = np.searchsorted(shape.cutoffs, cutoffs)

    def entropy(self) -> Array:
        return _entropy(self.ccdf[self._rows])


def _entropy(cumulative: Array) -> Array:
    return entropy(np.maximum(class_probabilities(cumulative), 0))
