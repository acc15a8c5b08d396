"""The space in which a survey is divided, and how much its models say is lost by not dividing it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...arrays import Array, corners, diagonal
from ...variogram.anisotropy import Anisotropy, Separations
from ...variogram.model import Variogram


class Frame:
    """Coordinates from the samples' corner, stretched so that `model` is as near to isotropic as it can be."""

    def __init__(self, locations: Array, model: Variogram) -> None:
        self.origin, self._extent = corners(locations)[0], diagonal(locations) or 1.0
        self.anisotropy = _mean_anisotropy(model, self._extent)
        self._back = np.linalg.inv(self.anisotropy.stretch(np.eye(2)))

    def of(self, points: Array) -> Array:
        """Points (n, d) as axes (d, n) of the frame."""
        return self.anisotropy.stretch(np.ascontiguousarray(points.T) - self.origin[:, None])

    def unstretched(self, vectors: Array) -> Array:
        """Vectors (2, ...) of the frame as true ones."""
        return np.einsum("ij,j...->i...", self._back, vectors)

    def steepest(self, models: Sequence[Variogram], lengths: Array) -> Array:
        """The most that any model rises above its nugget within each of `lengths` of the frame, in any direction."""
        steps = self._extent * np.geomspace(1e-9, 1e3, 240)
        angles = np.arange(12) * (np.pi / 12)
        separations = Separations(self.unstretched(np.array([np.sin(angles), np.cos(angles)]))[..., None] * steps)
        rise = np.maximum.accumulate(np.max([model.structured(separations) for model in models], axis=(0, 1)))
        return np.interp(lengths, np.r_[0, steps], np.r_[0, rise])


def _mean_anisotropy(model: Variogram, extent: float) -> Anisotropy:
    """Each structure counts by what it adds to the variance of the survey."""
    across = Separations(np.full((2, 1), extent / 2))
    weights = [float(term.gamma(across)[0]) for term in model.structures]
    if not sum(weights) > 0:
        return Anisotropy()
    skews = [term.anisotropy.skew for term in model.structures]
    east, north = np.average(skews, axis=0, weights=weights)
    return Anisotropy.of_skew((east, north), math.log(1e3))
