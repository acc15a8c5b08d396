"""Weighted least-squares fits to experimental variograms, with no starting values.

For given ranges the best nugget and sills solve a small non-negative linear problem. So only the ranges are searched:
over a grid first, because the misfit has many local minima, and then finely from the best few.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize

from ..arrays import Array
from ..monitor import Monitor
from ..variogram.anisotropy import Anisotropy, Separations
from ..variogram.experimental import Lags
from ..variogram.model import Variogram
from .forms import Form, anisotropy_of

Weighting = Literal["distance", "gamma", "deviation", "unweighted", "pairs"]

# Sectors of 30 degrees cannot show a sharper anisotropy.
_MOST_SKEW = np.log(10)


@dataclass(frozen=True)
class Points:
    """The experimental points of one variable, from one or several directions."""

    distance: Array
    azimuth: Array
    pairs: Array
    gamma: Array
    error: Array

    @classmethod
    def of(
        cls, directions: Sequence[Lags], variable: int, length: float, variance: float
    ) -> Points:
        """In units of `length` and `variance`."""
        rows = [
            (
                lags.distance / length,
                np.full(len(lags.distance), lags.azimuth or 0.0),
                lags.weight,
                lags.gamma[variable] / variance,
                lags.error[variable] / variance,
            )
            for lags in directions
        ]
        return cls(*map(np.concatenate, zip(*rows)))

    def weights(self, weighting: Weighting, fitted: Array) -> Array:
        floor = 1e-3 * self.gamma.max() or 1.0
        weights = {
            "distance": self.pairs / self.distance**2,
            "gamma": self.pairs / np.maximum(fitted, floor) ** 2,
            "deviation": 1 / np.maximum(self.error, 30 * floor / np.sqrt(self.pairs)) ** 2,
            "unweighted": np.ones(len(self.pairs)),
            "pairs": self.pairs,
        }[weighting]
        return weights / weights.sum()


@dataclass(frozen=True)
class Curve:
    """A fit, with the weighted root mean square of its misses as a share of that of the points."""

    model: Variogram
    misfit: float
    scales: Array
    sills: Array


def fit_curve(
    points: Points, form: Form, weighting: Weighting, skew: Array | None, monitor: Monitor
) -> Curve:
    """The best model of `form`. A `skew` to start from frees the anisotropy."""
    curve = _Problem(points, form, points.weights(weighting, points.gamma), monitor).best(skew)
    # Weights that follow the model are found in turns, as gstat does.
    for _ in range(4 if weighting == "gamma" else 0):
        weights = points.weights(weighting, curve.model.gamma(points.distance, points.azimuth))
        curve = _Problem(points, form, weights, monitor).best(skew, curve.scales)
    return curve


class _Problem:
    def __init__(self, points: Points, form: Form, weights: Array, monitor: Monitor) -> None:
        self._form, self._monitor, self._root = form, monitor, np.sqrt(weights)
        angle = np.radians(points.azimuth)
        self._separations = Separations(points.distance * np.array([np.sin(angle), np.cos(angle)]))
        self._target = points.gamma * self._root
        self._count = len(form.shapes)
        self._low, self._high = np.array(form.scale_bounds(float(points.distance.min()))).T

    def best(self, skew: Array | None, start: Array | None = None) -> Curve:
        tail = np.empty(0) if skew is None else skew
        starts = [
            np.r_[scales, tail] for scales in ([start] if start is not None else self._grid())
        ]
        misfits = np.array([self._misfit(numbers) for numbers in starts])
        order = np.argsort(misfits, kind="stable")
        if self._count == 1:
            padded = np.r_[np.inf, misfits, np.inf]
            order = order[((misfits <= padded[:-2]) & (misfits <= padded[2:]))[order]]
        numbers = min((self._refined(starts[index]) for index in order[:3]), key=self._misfit)
        scales, sills, misfit = self._solved(numbers)
        nugget = sills[0] if sills.any() else 1e-6
        model = self._form.model(
            scales, sills[1:], nugget, [self._anisotropy(numbers)] * self._count
        )
        return Curve(model, misfit / (float(np.linalg.norm(self._target)) or 1.0), scales, sills)

    def _grid(self) -> list[tuple[float, ...]]:
        steps = {1: 48, 2: 12, 3: 7}[self._count]
        axes = [np.linspace(low, high, steps) for low, high in zip(self._low, self._high)]
        if self._form.shapes[-1] == "hole":
            # The minima of a wave are evenly spaced in frequency, not in the log of the range.
            frequencies = np.linspace(
                np.exp(-self._high[-1]), np.exp(-self._low[-1]), 800 // self._count**3
            )
            axes[-1] = np.unique(np.r_[axes[-1], -np.log(frequencies)])
        return list(itertools.product(*axes))

    def _refined(self, start: Array) -> Array:
        steps = np.where(
            np.arange(len(start)) < self._count,
            0.01 if self._form.shapes[-1] == "hole" else 0.1,
            0.2,
        )
        simplex = np.vstack([start, start - np.diag(steps)])
        options = {
            "initial_simplex": simplex,
            "xatol": 1e-5,
            "fatol": 1e-9,
            "maxfev": 150 * len(start),
        }
        return optimize.minimize(self._misfit, start, method="Nelder-Mead", options=options).x

    def _anisotropy(self, numbers: Array) -> Anisotropy:
        return anisotropy_of(np.r_[numbers[self._count :], 0, 0][:2], _MOST_SKEW)

    def _misfit(self, numbers: Array) -> float:
        return self._solved(numbers)[2]

    def _solved(self, numbers: Array) -> tuple[Array, Array, float]:
        """The scales, the nugget and sills that go best with them, and the misfit."""
        self._monitor.check()
        scales = np.clip(numbers[: self._count], self._low, self._high)
        anisotropy = self._anisotropy(numbers)
        terms = [
            self._form.structure(index, scale, 1.0, anisotropy)
            for index, scale in enumerate(scales)
        ]
        basis = [
            self._root,
            *(
                (term.gamma(self._separations) + self._form.least_nugget) * self._root
                for term in terms
            ),
        ]
        design = np.array(basis).T
        # A faint ridge keeps the problem solvable when two terms coincide, and lets a flat structure yield to the
        # nugget.
        ridge = 1e-6 * np.diag(np.linalg.norm(design, axis=0))
        sills, misfit = optimize.nnls(
            np.vstack([design, ridge]), np.r_[self._target, np.zeros(len(basis))], maxiter=200
        )
        return scales, sills, float(misfit)
