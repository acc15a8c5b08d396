"""What an estimate and its variance imply, for plain kriging."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array
from .local import Answers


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
