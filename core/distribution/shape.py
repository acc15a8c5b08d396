"""How values are spread within one class of a distribution. Each kind gives exact moments, quantiles and shares."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Union

import numpy as np

from ..arrays import Array, on_polyline

_MOST_KNOTS = 64


@dataclass(frozen=True)
class Polyline:
    """A quantile function that joins (`shares`, `values`) by straight lines. A level stretch is a point mass."""

    shares: tuple[float, ...]
    values: tuple[float, ...]

    @classmethod
    def uniform(cls, low: float, high: float) -> Polyline:
        return cls((0.0, 1.0), (float(low), float(high)))

    @classmethod
    def like(cls, values: Array, weights: Array, low: float, high: float) -> Polyline:
        """Shaped like the weighted samples of the class: through the middle of each one's share, and level
        across ties."""
        if not len(values):
            return cls.uniform(low, high)
        distinct, level, repeats = np.unique(
            np.clip(values, low, high), return_inverse=True, return_counts=True
        )
        mass = np.bincount(level, weights) / weights.sum()
        middle = np.cumsum(mass) - mass / 2
        tied = (repeats > 1) & (mass >= 1 / _MOST_KNOTS)
        kept = np.arange(len(distinct))
        if len(distinct) > _MOST_KNOTS:
            # Knots crowd towards the ends, where a long tail would otherwise be cut across by one straight line.
            tails = 0.5 ** np.arange(6, 21)
            nearest = np.searchsorted(
                middle, np.r_[tails, np.linspace(0, 1, _MOST_KNOTS // 2 + 1), 1 - tails]
            )
            kept = np.union1d(np.minimum(nearest, len(distinct) - 1), np.flatnonzero(tied))
        shares = middle[kept, None] + (tied * mass / 2)[kept, None] * [-1, 1]
        used = np.column_stack([np.ones(len(kept), bool), tied[kept]])
        knots = np.maximum.accumulate(np.clip(np.r_[0.0, shares[used].round(9), 1.0], 0, 1))
        return cls(
            tuple(knots.tolist()),
            (float(low), *np.repeat(distinct[kept], 1 + tied[kept]).tolist(), float(high)),
        )

    def moments(self) -> tuple[float, float]:
        mass, values = np.diff(self.shares), np.array(self.values)
        middles = (values[1:] + values[:-1]) / 2
        mean = float(mass @ middles)
        return mean, float(mass @ ((middles - mean) ** 2 + np.diff(values) ** 2 / 12))

    def quantile(self, share: Array) -> Array:
        return np.interp(share, self.shares, self.values)

    def share_up_to(self, value: float) -> float:
        return float(self.shares_up_to(np.array(value)))

    def shares_up_to(self, values: Array, including: bool = True) -> Array:
        return on_polyline(
            np.array(self.values), np.array(self.shares), values, (0.0, 1.0), including
        )


@dataclass(frozen=True)
class PowerTail:
    """F = ((z - low) / (high - low))^exponent. An exponent below 1 thins the tail."""

    low: float
    high: float
    exponent: float

    def moments(self) -> tuple[float, float]:
        width, w = self.high - self.low, self.exponent
        return self.low + width * w / (w + 1), width**2 * w / ((w + 2) * (w + 1) ** 2)

    def quantile(self, share: Array) -> Array:
        return self.low + (self.high - self.low) * share ** (1 / self.exponent)

    def share_up_to(self, value: float) -> float:
        return min(max((value - self.low) / (self.high - self.low), 0.0), 1.0) ** self.exponent


@dataclass(frozen=True)
class HyperbolicTail:
    """F ∝ 1 - (low / z)^exponent, ending at `high` so that the variance is finite for every exponent."""

    low: float
    high: float
    exponent: float

    def _kept(self, value: float) -> float:
        return -math.expm1(self.exponent * math.log(self.low / value))

    def moments(self) -> tuple[float, float]:
        span = math.log(self.high / self.low)

        def raw(order: int) -> float:
            gap = order - self.exponent
            return (
                self.low**order
                * self.exponent
                * (math.expm1(gap * span) / gap if gap else span)
                / self._kept(self.high)
            )

        return raw(1), max(raw(2) - raw(1) ** 2, 0.0)

    def quantile(self, share: Array) -> Array:
        return self.low * np.maximum(
            1 - share * self._kept(self.high), (self.low / self.high) ** self.exponent
        ) ** (-1 / self.exponent)

    def share_up_to(self, value: float) -> float:
        return self._kept(min(max(value, self.low), self.high)) / self._kept(self.high)


ClassShape = Union[Polyline, PowerTail, HyperbolicTail]


_KINDS = {"polyline": Polyline, "power": PowerTail, "hyperbolic": HyperbolicTail}


@dataclass(frozen=True)
class Shape:
    """K cut-offs and the spread within each of the K + 1 classes. It is the same at every site."""

    cutoffs: tuple[float, ...]
    classes: tuple[ClassShape, ...]
    within_class_variance: bool = True

    @cached_property
    def moments(self) -> Array:
        """The means and the variances of the classes: (2, K + 1)."""
        return np.array([one.moments() for one in self.classes]).T

    @cached_property
    def _knots(self) -> tuple[Array, Array]:
        # Each class is given its own stretch of one axis, so that a single interpolation serves them all.
        lines = [(k, one) for k, one in enumerate(self.classes) if isinstance(one, Polyline)]
        return np.concatenate([2 * k + np.array(one.shares) for k, one in lines]), np.concatenate(
            [one.values for _, one in lines]
        )

    def value_at(self, index: Array, share: Array) -> Array:
        """The value below which lies `share` of the class `index`."""
        values = np.interp(2.0 * index + share, *self._knots)
        if not isinstance(self.classes[-1], Polyline):
            tail = index == len(self.cutoffs)
            values[tail] = self.classes[-1].quantile(share[tail])
        return values

    @property
    def ends(self) -> tuple[float, float]:
        low, high = self.value_at(np.array([0, len(self.cutoffs)]), np.array([0.0, 1.0])).tolist()
        return low, high

    def locate(self, value: float) -> tuple[int, float]:
        """The class of `value`, and the share of that class at or below it."""
        index = int(np.searchsorted(self.cutoffs, value))
        return index, self.classes[index].share_up_to(value)

    def stored(self) -> dict[str, Any]:
        names = {kind: name for name, kind in _KINDS.items()}
        classes = [{"kind": names[type(one)], **asdict(one)} for one in self.classes]
        return {
            "cutoffs": self.cutoffs,
            "classes": classes,
            "within_class_variance": self.within_class_variance,
        }

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Shape:
        """Raises one of Python's own errors if `stored` is not sound."""
        cutoffs, classes = (
            tuple(map(float, stored["cutoffs"])),
            tuple(map(_class_shape, stored["classes"])),
        )
        shape = cls(cutoffs, classes, bool(stored["within_class_variance"]))
        if not (len(classes) == len(cutoffs) + 1 > 1 and np.isfinite(shape.moments).all()):
            raise ValueError("unsound classes")
        return shape


def _class_shape(stored: dict[str, object]) -> ClassShape:
    numbers = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in stored.items()
        if name != "kind"
    }
    return _KINDS[str(stored["kind"])](**numbers)
