"""The space in which a survey is divided, and how much its models say is lost by not dividing it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, corners, diagonal, middle_one
from ...geometry.axes import BEYOND_PLAN, PLAN, Geometry
from ...variogram.anisotropy import Anisotropy, Separations
from ...variogram.model import Variogram
from ...variogram.shapes import UNBOUNDED

# Of another free axis against the plan. Any more, and a hole or a layer would be all that a patch
# sees.
_MOST_STRETCH = 8.0
# A hole effect rises like a Gaussian model of so many times its range.
_WIDTHS = {"hole": math.sqrt(18)}


@dataclass(frozen=True)
class Region:
    """A rectangle of the frame, from `low` (2,) and `side` (2,)."""

    low: Array
    side: Array


class Frame:
    """Coordinates from the samples' corner, stretched so that the middle one of `models` is nearly isotropic.

    A survey is divided along the axes `divided`: the free ones of its `geometry`. Each of the
    `structures` has the matrix that turns those axes into its own ranges, and its shortest range along the plan.
    """

    def __init__(self, locations: Array, models: Sequence[Variogram], geometry: Geometry) -> None:
        model = middle_one(models)
        self.origin, self._extent = corners(locations)[0], diagonal(locations) or 1.0
        self.anisotropy = _mean_anisotropy(model, self._extent * _neighbours_reach(locations))
        self.geometry = geometry
        self.divided = geometry.free
        unit_vectors = np.eye(self.divided.stop)
        lengths = np.linalg.norm(model.anisotropy.stretch(unit_vectors), axis=0)
        self._stretches = {
            column: float(
                np.clip(lengths[column] / lengths[PLAN].max(), 1 / _MOST_STRETCH, _MOST_STRETCH)
            )
            for column in geometry.free_beyond_plan
        }
        self._back = np.linalg.inv(self.stretched(unit_vectors))
        terms = {
            term
            for one in models
            for own in one.direct
            for term in own.structures
            if term.shape not in UNBOUNDED
        }
        axes = self.unstretched(np.eye(self.divided.stop))
        matrices = [
            term.anisotropy.stretch(axes) / (term.reach * _WIDTHS.get(term.shape, 1.0))
            for term in terms
        ]
        self.structures = [
            (one, 1 / max(float(np.linalg.norm(one[:, PLAN], 2)), 1e-300)) for one in matrices
        ]

    def of(self, points: Array) -> Array:
        """Points (n, d) as axes (d, n) of the frame."""
        return self.stretched(np.ascontiguousarray(points.T) - self.origin[:, None])

    def along_divided(self, points: Array) -> Array:
        """Only the axes that are `divided`."""
        return self.stretched(
            np.subtract(points.T[self.divided], self.origin[self.divided, None], order="C")
        )

    def stretched(self, vectors: Array) -> Array:
        """Return true `vectors` (d, ...) as vectors of the frame."""
        stretched = self.anisotropy.stretch(vectors)
        if self._stretches and stretched is vectors:
            stretched = vectors.copy()
        for column, factor in self._stretches.items():
            stretched[column : column + 1] *= factor
        return stretched

    def unstretched(self, vectors: Array) -> Array:
        """Vectors of the frame, along its plan or all that is divided, as true ones."""
        return np.einsum("ij,j...->i...", self._back[: len(vectors), : len(vectors)], vectors)

    def steepest(self, models: Sequence[Variogram], lengths: Array) -> Array:
        """The most that any model rises above its nugget within each of `lengths` of the frame, in any direction."""
        steps = self._extent * np.geomspace(1e-9, 1e3, 240)
        angles = np.arange(12) * (np.pi / 12)
        level = np.zeros((self.divided.stop, len(angles)))
        level[PLAN] = np.sin(angles), np.cos(angles)
        directions = np.hstack([level, np.eye(self.divided.stop)[:, BEYOND_PLAN]])
        separations = Separations(self.unstretched(directions)[..., None] * steps)
        rise = np.maximum.accumulate(
            np.max([model.structured(separations) for model in models], axis=(0, 1))
        )
        return np.interp(lengths, np.r_[0, steps], np.r_[0, rise])


def _neighbours_reach(locations: Array) -> float:
    """How far a site's neighbours lie, in diagonals of the survey: two spacings, and as much more as it has of gaps."""
    plan = locations[:: max(len(locations) // 20_000, 1), PLAN]
    return 2 / math.sqrt(len(locations)) + float((np.histogramdd(plan, bins=16)[0] == 0).mean())


def _mean_anisotropy(model: Variogram, reach: float) -> Anisotropy:
    """Each structure counts by what it adds within `reach`, among the few neighbours that get most of the weight."""
    across = Separations(reach * np.array([[1, 0, 0.7, 0.7], [0, 1, 0.7, -0.7]]))
    weights = [float(term.gamma(across).mean()) for term in model.structures]
    if not sum(weights) > 0:
        return Anisotropy()
    skews = [term.anisotropy.skew for term in model.structures]
    east, north = np.average(skews, axis=0, weights=weights)
    return Anisotropy.of_skew((east, north), math.log(1e3))
