"""How values are spread within one class of a distribution. Each kind gives exact moments, quantiles and shares."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Union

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
