"""How values are spread within the classes of a local distribution.

Indicator kriging gives only the probability of each class. A `Shape` supplies the rest, which is
the same at every site: a `Polyline` for each class, or a `PowerTail` or `HyperbolicTail` for the
last. The two tails are those of GSLIB (Deutsch and Journel, 1998). Each kind gives its moments and
quantiles exactly. The names of their fields are stored in distribution rasters.
"""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Union

import numpy as np

from ..arrays import Array, on_polyline

# A class with more distinct values than this is thinned to about as many knots.
_MOST_KNOTS = 64


@dataclass(frozen=True)
class Polyline:
    """A quantile function that joins the knots (`shares`, `values`) by straight lines.

    The shares run from 0 to 1. A level stretch is a point mass.
    """

    shares: tuple[float, ...]
    values: tuple[float, ...]

    @classmethod
    def uniform(cls, low: float, high: float) -> Polyline:
        """Spread values evenly from `low` to `high`."""
        return cls((0.0, 1.0), (float(low), float(high)))

    @classmethod
    def of_samples(cls, values: Array, weights: Array, low: float, high: float) -> Polyline:
        """Spread values from `low` to `high` like the weighted samples of the class.

        The line goes through the middle of each sample's share, and is level across ties.
        """
        if not len(values):
            return cls.uniform(low, high)
        distinct, of_sample, repeats = np.unique(
            np.clip(values, low, high), return_inverse=True, return_counts=True
        )
        mass = np.bincount(of_sample, weights) / weights.sum()
        middles = np.cumsum(mass) - mass / 2
        tied = (repeats > 1) & (mass >= 1 / _MOST_KNOTS)
        kept = np.arange(len(distinct))
        if len(distinct) > _MOST_KNOTS:
            # Knots crowd towards the ends, or one straight line would cut across a long tail.
            near_ends = 0.5 ** np.arange(6, 21)
            wanted = np.r_[near_ends, np.linspace(0, 1, _MOST_KNOTS // 2 + 1), 1 - near_ends]
            nearest = np.minimum(np.searchsorted(middles, wanted), len(distinct) - 1)
            kept = np.union1d(nearest, np.flatnonzero(tied))

        # A tie has a knot at each end of its share, and any other value has one in the middle.
        share_pairs = middles[kept, None] + (tied * mass / 2)[kept, None] * [-1, 1]
        is_knot = np.column_stack([np.ones(len(kept), bool), tied[kept]])
        shares = np.r_[0.0, share_pairs[is_knot].round(9), 1.0]
        shares = np.maximum.accumulate(np.clip(shares, 0, 1))
        inner_values = np.repeat(distinct[kept], 1 + tied[kept])
        return cls(tuple(shares.tolist()), (float(low), *inner_values.tolist(), float(high)))

    def moments(self) -> tuple[float, float]:
        """Return the mean and the variance. Each stretch is a uniform distribution."""
        mass = np.diff(self.shares)
        values = np.array(self.values)
        middles = (values[1:] + values[:-1]) / 2
        mean = float(mass @ middles)
        return mean, float(mass @ ((middles - mean) ** 2 + np.diff(values) ** 2 / 12))

    def quantile(self, share: Array) -> Array:
        """Return the value below which lies each `share` of the class."""
        return np.interp(share, self.shares, self.values)

    def share_up_to(self, value: float) -> float:
        """Return the share of the class at or below `value`."""
        return float(self.shares_up_to(np.array(value)))

    def shares_up_to(self, values: Array, including: bool = True) -> Array:
        """Return the share below each of `values`, by default `including` a point mass there."""
        return on_polyline(
            np.array(self.values), np.array(self.shares), values, (0.0, 1.0), including
        )


@dataclass(frozen=True)
class PowerTail:
    """An upper tail with F(z) = ((z - low) / (high - low))^exponent, which thins if that is < 1."""

    low: float
    high: float
    exponent: float

    def moments(self) -> tuple[float, float]:
        """Return the mean and the variance, which are those of a beta distribution."""
        width = self.high - self.low
        exponent = self.exponent
        mean = self.low + width * exponent / (exponent + 1)
        variance = width**2 * exponent / ((exponent + 2) * (exponent + 1) ** 2)
        return mean, variance

    def quantile(self, share: Array) -> Array:
        """Return the value below which lies each `share` of the class."""
        return self.low + (self.high - self.low) * share ** (1 / self.exponent)

    def share_up_to(self, value: float) -> float:
        """Return the share of the class at or below `value`."""
        return min(max((value - self.low) / (self.high - self.low), 0.0), 1.0) ** self.exponent


@dataclass(frozen=True)
class HyperbolicTail:
    """An upper tail with F(z) ∝ 1 - (low / z)^exponent, which is Pareto's distribution.

    It is truncated at `high`, so that the variance is finite for every exponent.
    """

    low: float
    high: float
    exponent: float

    def moments(self) -> tuple[float, float]:
        """Return the mean and the variance."""
        mean = self._raw_moment(1)
        return mean, max(self._raw_moment(2) - mean**2, 0.0)

    def quantile(self, share: Array) -> Array:
        """Return the value below which lies each `share` of the class."""
        beyond_high = (self.low / self.high) ** self.exponent
        beyond = np.maximum(1 - share * self._untruncated_share(self.high), beyond_high)
        return self.low * beyond ** (-1 / self.exponent)

    def share_up_to(self, value: float) -> float:
        """Return the share of the class at or below `value`."""
        value = min(max(value, self.low), self.high)
        return self._untruncated_share(value) / self._untruncated_share(self.high)

    def _untruncated_share(self, value: float) -> float:
        """Return 1 - (low / value)^exponent, without losing digits near `low`."""
        return -math.expm1(self.exponent * math.log(self.low / value))

    def _raw_moment(self, order: int) -> float:
        """Return the mean of z^order."""
        log_ratio = math.log(self.high / self.low)
        power = order - self.exponent
        integral = math.expm1(power * log_ratio) / power if power else log_ratio
        return self.low**order * self.exponent * integral / self._untruncated_share(self.high)


ClassShape = Union[Polyline, PowerTail, HyperbolicTail]
# By the names that options and stored files give them.
CLASS_SHAPES = {"polyline": Polyline, "power": PowerTail, "hyperbolic": HyperbolicTail}


@dataclass(frozen=True)
class Shape:
    """K cut-offs, and the spread within each of the K + 1 `classes` that they make.

    `within_class_variance` says whether that spread counts in a site's variance.
    """

    cutoffs: tuple[float, ...]
    classes: tuple[ClassShape, ...]
    within_class_variance: bool = True

    @cached_property
    def moments(self) -> Array:
        """Return the means and the variances of the classes, as (2, K + 1)."""
        return np.array([spread.moments() for spread in self.classes]).T

    @property
    def ends(self) -> tuple[float, float]:
        """Return the least and the greatest value that a distribution can take."""
        low, high = self.value_at(np.array([0, len(self.cutoffs)]), np.array([0.0, 1.0])).tolist()
        return low, high

    def value_at(self, index: Array, share: Array) -> Array:
        """Return, for each site, the value below which lies `share` of the class `index`."""
        values = np.interp(2.0 * index + share, *self._joined_polylines)
        if not isinstance(self.classes[-1], Polyline):
            in_tail = index == len(self.cutoffs)
            values[in_tail] = self.classes[-1].quantile(share[in_tail])
        return values

    @cached_property
    def _joined_polylines(self) -> tuple[Array, Array]:
        """Lay class k from 2k to 2k + 1 on one axis, so that one interpolation serves them all."""
        positions = []
        values = []
        for index, spread in enumerate(self.classes):
            if isinstance(spread, Polyline):
                positions.append(2 * index + np.array(spread.shares))
                values.append(spread.values)
        return np.concatenate(positions), np.concatenate(values)

    def locate(self, value: float) -> tuple[int, float]:
        """Return the class of `value`, and the share of that class at or below it."""
        index = int(np.searchsorted(self.cutoffs, value))
        return index, self.classes[index].share_up_to(value)

    def stored(self) -> dict[str, Any]:
        """Describe the shape in what JSON can hold."""
        names = {kind: name for name, kind in CLASS_SHAPES.items()}
        return {
            "cutoffs": self.cutoffs,
            "classes": [{"kind": names[type(spread)], **asdict(spread)} for spread in self.classes],
            "within_class_variance": self.within_class_variance,
        }

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Shape:
        """Rebuild a `stored` shape. If it is damaged, this raises one of Python's own errors."""
        shape = cls(
            cutoffs=tuple(map(float, stored["cutoffs"])),
            classes=tuple(map(_restored_class, stored["classes"])),
            within_class_variance=bool(stored["within_class_variance"]),
        )
        complete = len(shape.classes) == len(shape.cutoffs) + 1 > 1
        if not (complete and np.isfinite(shape.moments).all()):
            raise ValueError("unsound classes")
        return shape


def _restored_class(stored: dict[str, object]) -> ClassShape:
    fields = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in stored.items()
        if name != "kind"
    }
    return CLASS_SHAPES[str(stored["kind"])](**fields)
