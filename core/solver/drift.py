"""A mean that follows the coordinates or covariates."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, diagonal
from ..data.samples import Samples
from ..errors import InputError
from ..messages import tr


@dataclass(frozen=True)
class Drift:
    """A polynomial of degree `trend` in x and y, plus `covariates` (p, samples) with their overall `spans` (p,)."""

    trend: int
    covariates: Array
    spans: Array

    @classmethod
    def of(cls, samples: Samples, trend: int) -> Drift | None:
        if trend not in (0, 1, 2):
            raise InputError(tr("The trend is 0 (none), 1 (linear) or 2 (quadratic)."))
        if samples.covariates is None:
            return cls(trend, np.empty((0, len(samples))), np.empty(0)) if trend else None
        terms = samples.as_drift(samples.covariates)
        return cls(
            trend, terms, np.maximum(np.ptp(terms, axis=1), 1e-6 * np.abs(terms).max(axis=1))
        )

    def among(self, kept: Array) -> Drift:
        return replace(self, covariates=self.covariates[:, kept])

    def polynomial(self, offsets: Array) -> Array:
        """The trend's terms, without the constant, at `offsets` (d, ...) from a reference point."""
        x, y = offsets[0], offsets[1]
        terms = [x, y] if self.trend == 1 else [x, y, x * x, x * y, y * y] if self.trend else []
        return np.array(terms).reshape(len(terms), *x.shape)

    def of_neighbours(self, coordinates: Array, members: Array) -> Array:
        """Every term at members[1:], less its value at members[0], with the shape (terms, k - 1, sets).

        A term that varies by rounding alone is made zero, so that the solver leaves it out and does not magnify it.
        """
        offsets = coordinates[:, 1:] - coordinates[:, :1]
        reach = np.abs(offsets).max(axis=1, initial=0, keepdims=True)
        offsets = offsets * (reach > 1e-4 * reach.max(axis=0))
        increments = self.covariates[:, members[1:]] - self.covariates[:, members[:1]]
        increments *= (
            np.abs(increments).max(axis=1, initial=0, keepdims=True)
            > 1e-6 * self.spans[:, None, None]
        )
        return np.concatenate([self.polynomial(offsets), increments])

    def standard_terms(self, locations: Array) -> Array:
        """Every term but the constant at the samples, centred and of about unit size."""
        offsets = (locations - locations.mean(axis=0)).T / (diagonal(locations) or 1.0)
        terms = np.vstack(
            [
                self.polynomial(offsets),
                self.covariates / np.where(self.spans > 0, self.spans, 1.0)[:, None],
            ]
        )
        return terms - terms.mean(axis=1, keepdims=True)

    def residuals(self, locations: Array, values: Array) -> Array:
        """What an ordinary least-squares fit of the drift leaves of `values`."""
        design = np.vstack([np.ones(len(values)), self.standard_terms(locations)]).T
        departures = values - values.mean()
        return departures - design @ np.linalg.lstsq(design, departures, rcond=1e-8)[0]
