"""Local distributions, and the questions that they answer. Equation numbers are those of docs/methods.md."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..errors import InputError
from ..lazy import lazy
from ..messages import figure, listing, tr
from .shape import Shape


class Answers(ABC):
    """The distributions at n sites. Sites that could not be predicted get NaN for every answer."""

    @abstractmethod
    def mean(self) -> Array: ...

    @abstractmethod
    def variance(self) -> Array: ...

    @abstractmethod
    def entropy(self) -> Array: ...

    @abstractmethod
    def quantile(self, level: float) -> Array: ...

    @abstractmethod
    def up_to(self, value: float) -> Array: ...

    def interquantile_range(self, low: float = 0.25, high: float = 0.75) -> Array:
        """4.16 and 4.17."""
        return self.quantile(high) - self.quantile(low)

    def least_loss(self, cost_over: float, cost_under: float) -> Array:
        """The estimate with the least expected loss when errors cost so much a unit on each side (4.27, 4.28)."""
        if min(cost_over, cost_under) < 0 or cost_over + cost_under <= 0:
            raise InputError(tr("The two costs cannot be negative, nor both zero."))
        return self.quantile(cost_under / (cost_over + cost_under))

    def above(self, value: float) -> Array:
        """4.14."""
        return 1 - self.up_to(value)

    def between(self, low: float, high: float) -> Array:
        """The probability of low < Z ≤ high (4.13)."""
        return self.up_to(high) - self.up_to(low)

    def intervals(self, breaks: Sequence[float]) -> Array:
        """The probabilities (breaks + 1, n) of the intervals that ascending `breaks` make."""
        return np.diff([self.up_to(limit) for limit in breaks], axis=0, prepend=0, append=1)


class Distributions(Answers):
    """From the cumulative probabilities `ccdf` (cut-offs, n), with the same spread within a class at every site."""

    def __init__(self, shape: Shape, ccdf: Array) -> None:
        self.shape = shape
        self.cumulative = np.empty((len(ccdf) + 2, ccdf.shape[1]))
        self.cumulative[0], self.cumulative[-1] = ccdf[0] * 0, ccdf[0] * 0 + 1
        # The precision of the distribution raster, so that it later gives the very answers of this run.
        self.cumulative[1:-1] = ccdf.astype(np.float32)
        self.ccdf = self.cumulative[1:-1]

    @lazy
    def probabilities(self) -> Array:
        """Of each class (4.20)."""
        return np.diff(self.cumulative, axis=0)

    def mean(self) -> Array:
        """The expected value (4.25)."""
        return self._mean

    @lazy
    def _mean(self) -> Array:
        return np.einsum("k,kn->n", self.shape.moments[0], self.probabilities)

    def variance(self) -> Array:
        """The spread between the class means (4.18), and unless the shape says otherwise that within the classes."""
        means, within = self.shape.moments
        squares = means[:, None] - self._mean
        between = np.einsum("kn,kn,kn->n", squares, squares, self.probabilities)
        return (
            between + np.einsum("k,kn->n", within, self.probabilities)
            if self.shape.within_class_variance
            else between
        )

    def entropy(self) -> Array:
        """Shannon's, in nats, over the classes (4.21)."""
        return entropy(self.probabilities)

    def quantile(self, level: float) -> Array:
        """The least value with `level` of the distribution at or below it (4.26, 4.28)."""
        level = max(level, 1e-12)
        index = (self.ccdf < level).view(np.uint8).sum(axis=0, dtype=np.uint8).astype(np.intp)
        flat = index * self.ccdf.shape[1] + np.arange(len(index))
        return self.shape.value_at(
            index, (level - self.cumulative.take(flat)) / self.probabilities.take(flat)
        )

    def up_to(self, value: float) -> Array:
        """The probability of `value` or less."""
        index, share = self.shape.locate(value)
        return self.cumulative[index] + share * self.probabilities[index]


def class_probabilities(cumulative: Array) -> Array:
    probabilities = np.empty((len(cumulative) + 1, *cumulative.shape[1:]), cumulative.dtype)
    probabilities[0], probabilities[-1] = cumulative[0], 1 - cumulative[-1]
    np.subtract(cumulative[1:], cumulative[:-1], out=probabilities[1:-1])
    return probabilities


def most_probable(probabilities: Array) -> Array:
    """The index of the mode (4.34). Ties, which rounding must not decide, go to the first class."""
    return np.round(probabilities, 10).argmax(axis=0)


def entropy(probabilities: Array) -> Array:
    # Single precision makes the logarithm several times quicker, and is all that a raster keeps.
    single = probabilities.astype(np.float32)
    logs = np.maximum(single, np.float32(1e-30))
    np.log(logs, out=logs)
    return 0.0 - np.einsum("kn,kn->n", single, logs).astype(float)


def corrected_order(kriged: Array, events: Counter[str] | None = None) -> Array:
    """Kriged probabilities (cut-offs, n) made a distribution: clipped, then the mean of an upward and a
    downward pass."""
    upward = np.clip(kriged, 0.0, 1.0)
    downward = upward.copy()
    for row in range(1, len(kriged)):
        np.maximum(upward[row - 1], upward[row], out=upward[row])
        np.minimum(downward[-row], downward[-row - 1], out=downward[-row - 1])
    upward += downward
    upward *= 0.5
    if events is not None:
        count_corrections(np.subtract(upward, kriged, out=downward), events)
    return upward


def corrected_sum(kriged: Array, proportions: Array, events: Counter[str] | None = None) -> Array:
    """Kriged probabilities (classes, n) clipped and divided by their sum (4.32, 4.33)."""
    clipped = np.clip(kriged, 0.0, 1.0)
    nothing = clipped.sum(axis=0) <= 1e-12
    clipped[:, nothing] = proportions[:, None]
    clipped /= clipped.sum(axis=0)
    if events is not None:
        events["no class"] += int(nothing.sum())
        count_corrections(clipped - kriged, events)
    return clipped


def count_corrections(changes: Array, events: Counter[str]) -> None:
    largest = np.abs(changes, out=changes).max(axis=0)
    largest = largest[largest > 1e-5]
    events["corrected"] += len(largest)
    events["correction millionths"] += int(np.rint(largest * 1e6).sum())


def check_levels(levels: Sequence[float]) -> None:
    wrong = [level for level in levels if not 0 <= level <= 1]
    if wrong:
        raise InputError(
            tr(
                "Quantile levels lie from 0 to 1, such as 0.05 for 5%, and not {levels}.",
                levels=listing(map(figure, wrong)),
            )
        )


class ErrorBars(Answers):
    """Normal errors, or with the `logarithm` lognormal ones. What lies beyond the `bounds` is taken to lie on them."""

    def __init__(
        self, estimate: Array, variance: Array, logarithm: bool, bounds: tuple[float, float]
    ) -> None:
        self._estimate, self._variance, self._logarithm, self._bounds = (
            estimate,
            variance,
            logarithm,
            bounds,
        )
        self._spread = np.log1p(variance / estimate**2) if logarithm else variance

    def mean(self) -> Array:
        return self._estimate

    def variance(self) -> Array:
        return self._variance

    def entropy(self) -> Array:
        """With no cut-offs, everything is in one class."""
        return 0 * self._estimate

    def quantile(self, level: float) -> Array:
        step = ndtri(np.clip(level, 1e-15, 1 - 1e-15)) * np.sqrt(self._spread)
        value = (
            self._estimate * np.exp(step - self._spread / 2)
            if self._logarithm
            else self._estimate + step
        )
        return np.clip(value, *self._bounds)

    def up_to(self, value: float) -> Array:
        if not self._bounds[0] <= value < self._bounds[1] or (self._logarithm and value <= 0):
            return 0 * self._estimate + (value >= self._bounds[1])
        step = (
            np.log(value / self._estimate) + self._spread / 2
            if self._logarithm
            else value - self._estimate
        )
        return np.where(
            self._spread == 0, step >= 0, ndtr(step / np.sqrt(np.maximum(self._spread, 1e-300)))
        )
