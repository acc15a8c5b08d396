"""How places become the coordinates that a model sees.

Points are rows (n, d), and axes are columns (d, n). The first two coordinates, the `PLAN`, are always east and north.
Any that lie `BEYOND_PLAN` belong to the space: the plane has none, and a large part of the globe has its `CURVATURE`,
the height above the plane that touches its centre. A volume is flat, and has the `HEIGHT` there. Barriers add the
`DETOURS` after a curvature, which may be zero. Distances take in all of them. What works on the plan alone, such as
tiles, patches, folds and pictures, says so by these names.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Array

PLAN, BEYOND_PLAN, CURVATURE, HEIGHT = slice(0, 2), slice(2, None), 2, 2
PLAIN, DETOURS = slice(0, 3), slice(3, None)


class Space(Protocol):
    """Its members are the `Plane` and `earth.Globe`."""

    @property
    def units(self) -> str:
        """Of its distances, if they are known."""

    def points(self, places: Array) -> Array:
        """Of `places` (n, 2) in the survey's CRS. A place that the space does not hold is NaN."""


@dataclass(frozen=True)
class Plane:
    """Projected coordinates are distances as they stand."""

    units: str = ""

    def points(self, places: Array) -> Array:
        return places


@dataclass(frozen=True)
class Volume:
    """Heights are multiplied by the `exaggeration`, so that a sample has neighbours both along its hole and in other
    holes. Whatever searches, orders or compares by plain distance then works as it does on a plane. Models undo it."""

    exaggeration: float

    def points(self, plan: Array, heights: Array) -> Array:
        """From the points of another space, and true heights."""
        return np.column_stack([flattened(plan), self.exaggeration * heights])


def is_curved(points: Array) -> bool:
    return points.shape[1] > CURVATURE


def flattened(points: Array) -> Array:
    """On the plan. Curved ones keep their distance from the centre, so that a far one does not fold back onto
    others."""
    if not is_curved(points):
        return points
    level = np.hypot(*points[:, PLAN].T)
    return (
        points[:, PLAN]
        * (np.hypot(level, points[:, CURVATURE]) / np.maximum(level, 1e-300))[:, None]
    )
