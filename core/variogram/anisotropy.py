"""Distances that depend on direction."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Union

import numpy as np

from ..arrays import Array
from ..geometry.axes import BEYOND_PLAN, DETOURS, PLAIN, PLAN


class Anisotropy(NamedTuple):
    """The minor range as a share of the major one, and the azimuth of the major axis."""

    ratio: float = 1.0
    azimuth: float = 0.0

    @classmethod
    def of_skew(cls, skew: Sequence[float] | Array, most: float) -> Anisotropy:
        """The inverse of `skew`, with -log(ratio) held to `most`."""
        strength = min(math.hypot(*skew), most)
        if strength <= 1e-12:
            return cls()
        return cls(math.exp(-strength), math.degrees(math.atan2(skew[1], skew[0])) / 2 % 180)

    @property
    def skew(self) -> tuple[float, float]:
        """The point of the plane whose distance from the origin is -log(ratio), at twice the azimuth.

        Unlike a ratio and an angle, these two numbers pass smoothly through isotropy.
        """
        strength, angle = -math.log(self.ratio), math.radians(2 * self.azimuth)
        return strength * math.cos(angle), strength * math.sin(angle)

    def stretch(self, vectors: Array) -> Array:
        """Vectors of shape (d, ...) in the space where the ellipse of ranges is a circle of the major range."""
        if self.ratio == 1:
            return vectors
        sine, cosine = math.sin(math.radians(self.azimuth)), math.cos(math.radians(self.azimuth))
        stretched = np.empty_like(vectors)
        # In place, for fresh memory takes longer than the arithmetic.
        across, along = stretched[0, ...], stretched[1, ...]
        np.multiply(vectors[0], cosine / self.ratio, out=across)
        across -= np.multiply(vectors[1], sine / self.ratio, out=along)
        np.multiply(vectors[0], sine, out=along)
        along += vectors[1] * cosine
        # The Earth's curvature and detours have no direction of their own.
        stretched[BEYOND_PLAN] = vectors[BEYOND_PLAN] / math.sqrt(self.ratio)
        return stretched


ISOTROPIC = Anisotropy()


class Ellipsoid(NamedTuple):
    """Anisotropy in a volume whose heights have an `exaggeration`. Distances along its three axes are multiplied by the
    `factors`, of which a zero makes it zonal. The major axis dips by the `plunge`, and the others `roll` around it."""

    factors: tuple[float, float, float]
    azimuth: float
    plunge: float
    roll: float
    exaggeration: float

    def stretch(self, vectors: Array) -> Array:
        """Return vectors (d, ...) in the space where the ellipsoid of ranges is a sphere.

        Vectors with only east and north are level.
        """
        matrix = _matrix(self)
        stretched = np.zeros((max(len(vectors), PLAIN.stop), *vectors.shape[1:]), vectors.dtype)
        for row, column in zip(*np.nonzero(matrix[:, : len(vectors)])):
            stretched[row] += float(matrix[row, column]) * vectors[column]
        if len(detours := vectors[DETOURS]):
            stretched[DETOURS] = _level_stretch(self) * detours
        return stretched

    @property
    def ratio(self) -> float:
        """Of the plan's ellipse, if it has one."""
        major, minor, _ = self.factors
        return major / minor if major and minor and not (self.plunge or self.roll) else 1.0

    @property
    def skew(self) -> tuple[float, float]:
        return Anisotropy(self.ratio, self.azimuth).skew


@lru_cache(maxsize=256)
def _matrix(ellipsoid: Ellipsoid) -> Array:
    angles = np.radians([ellipsoid.azimuth, ellipsoid.plunge, ellipsoid.roll])
    (east, down, up_share), (north, level, left_share) = np.sin(angles), np.cos(angles)
    major, left = np.array([east * level, north * level, -down]), np.array([-north, east, 0.0])
    up = np.cross(major, left)
    axes = np.array([major, left_share * left + up_share * up, left_share * up - up_share * left])
    return axes * np.array(ellipsoid.factors)[:, None] / (1, 1, ellipsoid.exaggeration)


@lru_cache(maxsize=256)
def _level_stretch(ellipsoid: Ellipsoid) -> float:
    """Return the geometric mean of the greatest and the least stretch of a level vector.

    A detour is level, and has no direction of its own.
    """
    return math.sqrt(np.linalg.svd(_matrix(ellipsoid)[:, PLAN], compute_uv=False).prod())


Directions = Union[Anisotropy, Ellipsoid]


class Traits(NamedTuple):
    """What tells points apart in cokriging: which `variable` each is of, the number of its `place`, and how many
    `samples` it stands for. They travel as one array (3, ...), to be indexed together."""

    variable: Array
    place: Array
    samples: Array


class Separations:
    """Vectors between points, of shape (d, ...). Their lengths are worked out once, however many models ask.

    In cokriging, `ends` holds the `Traits` of the points at either end.
    """

    ends: tuple[Array, Array] | None = None

    def __init__(self, vectors: Array) -> None:
        self.vectors = vectors
        self._lengths: dict[Directions, Array] = {}

    def between(self, first: Array | None, second: Array | None) -> Separations:
        self.ends = None if first is None or second is None else (first, second)
        return self

    def lengths(self, anisotropy: Directions = ISOTROPIC) -> Array:
        lengths = self._lengths.get(anisotropy)
        if lengths is None:
            lengths = self._squared(anisotropy)
            np.sqrt(lengths, out=lengths)
            if len(self._lengths) >= 4:
                self._lengths.clear()
            self._lengths[anisotropy] = lengths
        return lengths

    def _squared(self, anisotropy: Directions) -> Array:
        stretched = anisotropy.stretch(self.vectors)
        return np.einsum("d...,d...->...", stretched, stretched)


class AllPairs(Separations):
    """From each of the points `first` (d, k) to each of `second` (d, n). The points are stretched, not the pairs."""

    def __init__(self, first: Array, second: Array) -> None:
        self._first, self._second = first, second
        self._lengths = {}

    def _squared(self, anisotropy: Directions) -> Array:
        first, second = anisotropy.stretch(self._first), anisotropy.stretch(self._second)
        total = first[0][:, None] - second[0]
        total *= total
        for axis in range(1, len(first)):
            step = first[axis][:, None] - second[axis]
            step *= step
            total += step
        return total
