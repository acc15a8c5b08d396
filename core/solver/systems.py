"""Kriging systems for a batch of neighbour sets.

Every variant is simple kriging of differences from a reference. Ordinary kriging refers to the set's first member,
which makes the weights sum to one with no extra row and needs no sill. Simple kriging refers to the mean, as if it were
a sample at a semivariance of half the sill from everything. With g the semivariance to the reference, the differences
have the covariances g[i] + g[j] - γ[i, j], which are positive definite for every valid model. A drift adds constraint
rows. The nugget, the variance of a soft sample and any regularisation are all noise on the diagonal.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..variogram.model import Variogram
from . import blas
from .factor import Factor, at_sites
from .geometry import SetGeometry, SingleSet

# Noise, relative to the sill, that makes a padding member count for nothing.
IGNORED = 1e9
# Noise to try in turn on a troubled system, as a share of its largest variance.
_REGULARISATION = (1e-8, 1e-6, 1e-4, 1e-3, 1e-2)
SMALLEST_PIVOT = 1e-11
_ROUGHEST = 10.0


class Systems:
    """The systems of one model, factorised.

    values          (k, columns, sets): the variables that share the model
    means           (columns,) for simple kriging, or None for ordinary
    noise           (k, sets): error variances beyond the nugget
    drift           (terms, k - 1, sets): drift terms less their value at the first member
    damp_overshoot  also regularise systems that are sound but would overshoot
    levels          for simple kriging with any model: what stands for its sill, and a constant added to each covariance
    """

    def __init__(
        self,
        geometry: SetGeometry,
        model: Variogram,
        values: Array,
        means: Array | None = None,
        noise: Array | None = None,
        drift: Array | None = None,
        damp_overshoot: bool = True,
        levels: tuple[float, float] | None = None,
    ) -> None:
        self.model, self._geometry, self._drift = model, geometry, drift
        self._ordinary = means is None
        sill, self._raised_by = levels or (model.sill - model.nugget, 0.0)
        self._half_sill = 0.0 if self._ordinary else (sill + self._raised_by) / 2
        self._reference = values[0] if means is None else means[:, None]
        self._differences = values[self._ordinary :] - self._reference
        self._free = len(self._differences)
        nugget: Array = np.full((geometry.size, 1), model.nugget, geometry.precision)
        base = nugget if noise is None else nugget + noise
        added = np.zeros(geometry.sets)
        self._factorise(base)
        scale = self._scale
        for share in _REGULARISATION:
            troubled = (
                self.factor.singular | self._overshoots(scale)
                if damp_overshoot and model.smooth
                else self.factor.singular
            )
            if not troubled.any():
                break
            added[troubled] = share * scale[troubled]
            self._factorise(base + added)
        self.regularised = added > 0

    def _factorise(self, noise: Array) -> None:
        free, columns, sets = self._differences.shape
        size = free + (0 if self._drift is None else len(self._drift))
        precision = self._geometry.precision
        self._half_noise: Array = noise[0] / 2 if self._ordinary else np.zeros(sets, precision)
        matrix: Array = np.empty((size, size + columns, sets), precision)
        single = isinstance(self._geometry, SingleSet)
        if isinstance(self._geometry, SingleSet) and not self._ordinary:
            anchor = np.full((free, sets), self._half_sill, precision)
            for band, gamma in self._geometry.gamma_bands(self.model):
                np.subtract(2 * self._half_sill, gamma, out=matrix[band, band.start : free, 0])
        else:
            rows = self._geometry.gamma_rows(self.model)
            anchor = (
                next(rows) + self._half_noise
                if self._ordinary
                else np.full((free, sets), self._half_sill, precision)
            )
            for row, gamma in enumerate(rows):
                line = np.subtract(anchor[row + 1 :], gamma, out=matrix[row, row + 1 : free])
                line += anchor[row]
        diagonal = np.arange(free)
        matrix[diagonal, diagonal] = 2 * anchor + noise[self._ordinary :]
        matrix[:free, size:] = self._differences
        if self._drift is not None:
            matrix[:free, free:size] = self._drift.transpose(1, 0, 2)
            matrix[free:] = 0.0
        self._anchor = anchor
        least = 1e-7 * self.model.sill if self.model.bounded else 1e-200
        self._scale = self.model.nugget + 2 * anchor.max(axis=0, initial=least) - self._raised_by
        self.factor = Factor(matrix, free, SMALLEST_PIVOT * self._scale, single)

    def _overshoots(self, scale: Array) -> Array:
        """Sets whose values are far rougher than a smooth model allows. Honouring them takes huge opposing weights."""
        whitened = self.factor.whitened
        energy = np.einsum("r,rcb,rcb->cb", self.factor.signs, whitened, whitened)
        spread_squared = (self._differences**2).max(axis=0, initial=0)
        rough = (energy * scale > _ROUGHEST * self._free * spread_squared).any(axis=0)
        return rough & (self.model.nugget < _REGULARISATION[-1] * scale)

    def dual(self) -> Dual:
        solution = self.factor.backward(self.factor.whitened)
        weights = solution[: self._free]
        total = weights.sum(axis=0)
        constant = (
            self._reference
            + np.einsum("icb,ib->cb", weights, self._anchor)
            + total * (self._half_noise + self._half_sill)
        )
        on_gamma = np.concatenate([total[None], -weights]) if self._ordinary else -weights
        return Dual(constant, on_gamma, solution[self._free :])

    def whiten(
        self, gamma: Array, drift: Array | None, chosen: Array | None
    ) -> tuple[Array, Array]:
        """For sites with semivariances `gamma` (k, n) to their members: the right-hand sides after forward
        substitution, and the error variance before the site's own share."""
        to_reference = (
            gamma[0] + at_sites(np.broadcast_to(self._half_noise, self._geometry.sets), chosen)
            if self._ordinary
            else self._half_sill
        )
        right = at_sites(self._anchor, chosen) - gamma[self._ordinary :]
        right += to_reference
        whitened = self.factor.forward(
            right if drift is None else np.concatenate([right, drift]), chosen
        )
        samples, constraints = whitened[: self._free], whitened[self._free :]
        explained = np.einsum("i...,i...->...", samples, samples) - np.einsum(
            "i...,i...->...", constraints, constraints
        )
        return whitened, 2 * to_reference - explained

    def weights(self, whitened: Array, chosen: Array | None) -> Array:
        """The kriging weights (k, n) of the members, from what `whiten` gave."""
        weights = self.factor.backward((whitened.T * self.factor.signs).T, chosen)[: self._free]
        return (
            np.concatenate([1 - weights.sum(axis=0)[None], weights]) if self._ordinary else weights
        )

    def leave_one_out(self, with_gamma: bool) -> tuple[Array, Array, Array | None]:
        """For a single set, in closed form: each member's error (columns, k) and variance when predicted from the rest,
        and on request the weighted mean of its semivariances to them."""
        size, count = len(self.factor.signs), self._geometry.size
        contrasts = np.eye(size, count, int(self._ordinary))
        contrasts[self._free :] = 0.0
        if self._ordinary:
            contrasts[: self._free, 0] = -1.0
        whitened = self.factor.forward(contrasts)
        precision = np.einsum("r,rk,rk->k", self.factor.signs, whitened, whitened)
        # A member without which the drift cannot be estimated has no precision, and cannot be predicted.
        variance = 1 / np.where(
            precision > 1e-10 * np.einsum("rk,rk->k", whitened, whitened), precision, np.nan
        )
        error = -np.einsum("rk,rc->ck", whitened, self.factor.whitened[..., 0]) * variance
        if not with_gamma:
            return error, variance, None
        inverse = blas.product(whitened.T * self.factor.signs, whitened)
        weighted = np.zeros(count)
        for row, gamma in enumerate(self._geometry.gamma_rows(self.model)):
            products = inverse[row, row + 1 :] * gamma[:, 0]
            weighted[row] += products.sum()
            weighted[row + 1 :] += products
        return error, variance, -weighted * variance


class Dual:
    """Solved systems in the form that makes an estimate one dot product with the site's semivariances."""

    def __init__(self, constant: Array, on_gamma: Array, on_drift: Array) -> None:
        self._constant, self._on_gamma, self._on_drift = constant, on_gamma, on_drift

    def estimate(self, gamma: Array, drift: Array | None, chosen: Array) -> Array:
        estimate = np.einsum("kc...,k...->c...", at_sites(self._on_gamma, chosen), gamma)
        estimate += at_sites(self._constant, chosen)
        if drift is not None:
            estimate += np.einsum("tc...,t...->c...", at_sites(self._on_drift, chosen), drift)
        return estimate
