"""What the coordinates of samples and sites mean.

Models, solvers and validation work on arrays of coordinates: points are rows (n, d), and axes are
columns (d, n). A `Geometry` names those d axes, and answers every question that depends on them.

==============  ==============================================
The plane       east, north
The globe       east, north, curvature
A volume        east, north, height
A series        east, north, time
With barriers   east, north, any of those three, detours, ...
==============  ==============================================

The *plan* is east and north: the survey as it is seen from above. On the globe, distances are
straight lines through the Earth, and the *curvature* is how far the ground has fallen below the
plane that touches it at the survey's centre. *Detours* are made-up coordinates that differ between
the two sides of a barrier, so that a distance across it is about as long as the way round. The
*plain* axes are all but the detours.

Distances take in all the axes. Each kind of axis has a fixed column, so that inner loops can slice
by the constants below. A plane with barriers therefore has a curvature, which is zero.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Protocol

import numpy as np

from ..arrays import Array, diagonal

# East and north. Tiles, folds and pictures work on these alone.
PLAN = slice(0, 2)
BEYOND_PLAN = slice(2, None)
HEIGHT = TIME = 2
# The axes of straight distances, and those that barriers add after them.
PLAIN = slice(0, 3)
DETOURS = slice(3, None)


class Axis(NamedTuple):
    """One coordinate.

    An axis is `free` if a site can lie anywhere along it. A model then has a range along it, and
    the solver may cut a large survey into patches across it. Any other axis follows from the free
    ones, and only adds to distances. True coordinates are multiplied by the `scale`.
    """

    name: str
    free: bool
    scale: float = 1.0


EAST = Axis("east", free=True)
NORTH = Axis("north", free=True)
CURVATURE = Axis("curvature", free=False)
DETOUR = Axis("detour", free=False)


@dataclass(frozen=True)
class Geometry:
    """The axes of a survey, and what follows from them for models and validation.

    Attributes
    ----------
    axes
        One for each column of the points. The free ones come first.
    left_out_together
        The samples that validation holds out as one. Those of a hole or a line are so close
        that they would predict each other far better than they do the map, and so
        would the visits to one site.
    mean_follows
        What the mean may vary with, without being asked to: the "height", and the "depth"
        below uneven ground.
    starting_shapes
        The shapes of the structures of an automatic model. If empty, the fit chooses them.
    """

    axes: tuple[Axis, ...]
    left_out_together: Literal["place", "hole", "line", "site"] = "place"
    mean_follows: tuple[str, ...] = ()
    starting_shapes: tuple[str, ...] = ()

    @classmethod
    def of_volume(cls, exaggeration: float) -> Geometry:
        """Return the geometry of samples in holes, with heights multiplied by `exaggeration`.

        A sample then has neighbours both along its hole and in other holes, so whatever searches,
        orders or compares by plain distance works as it does on a plane. Models undo it.

        On real surveys one structure tends to run along the holes, and another along the layers.
        A single stretched one cannot be both, and other shapes than exponentials added nothing.
        """
        return cls(
            (EAST, NORTH, Axis("height", free=True, scale=exaggeration)),
            left_out_together="hole",
            mean_follows=("height",),
            starting_shapes=("exponential", "exponential"),
        )

    @classmethod
    def of_series(cls, exaggeration: float) -> Geometry:
        """Return the geometry of sites that are visited over time, in days times `exaggeration`.

        Time is to a site what height is to a hole, so a series is solved as a volume is.
        """
        return cls((EAST, NORTH, Axis("time", free=True, scale=exaggeration)), "site")

    @property
    def names(self) -> tuple[str, ...]:
        """Return the name of each axis."""
        return tuple(axis.name for axis in self.axes)

    @property
    def free(self) -> slice:
        """Return the columns that a model stretches, and across which a patch may be divided."""
        return slice(0, sum(axis.free for axis in self.axes))

    @property
    def free_beyond_plan(self) -> range:
        """Return the columns of the free axes other than east and north."""
        return range(PLAN.stop, self.free.stop)

    @property
    def is_plane(self) -> bool:
        """Tell whether east and north are the only axes."""
        return self.axes == (EAST, NORTH)

    @property
    def has_detours(self) -> bool:
        """Tell whether distances go round barriers."""
        return DETOUR in self.axes

    @property
    def in_depth(self) -> bool:
        """Tell whether the survey fills a volume."""
        return "height" in self.names

    @property
    def in_time(self) -> bool:
        """Tell whether the survey is a series through time."""
        return "time" in self.names

    @property
    def sampled_in_strings(self) -> bool:
        """Tell whether samples lie along holes or lines, nearer to each other than to the cells."""
        return self.left_out_together in ("hole", "line")

    @property
    def scales(self) -> Array:
        """Return the factor (d,) by which each true coordinate is multiplied."""
        return np.array([axis.scale for axis in self.axes])

    @property
    def exaggeration(self) -> float:
        """Return the factor by which the heights of a volume or the days are multiplied."""
        return self.axes[HEIGHT].scale

    def true_coordinates(self, points: Array) -> Array:
        """Return `points` (n, d) in their true units, and without detours."""
        return (points / self.scales)[:, PLAIN]

    def plan_of(self, points: Array) -> Array:
        """Return where `points` (n, d) lie when they are seen from above: (n, 2)."""
        return flattened(points) if CURVATURE in self.axes else points[:, PLAN]

    def with_detours(self, count: int) -> Geometry:
        """Return this geometry with `count` axes of detours."""
        if not count:
            return self
        # A plane gets a curvature, so that the detours start at their fixed column.
        plain = (*self.axes, CURVATURE)[PLAIN]
        return replace(self, axes=(*plain, *[DETOUR] * count))

    def without_detours(self) -> Geometry:
        """Return the geometry of the `PLAIN` columns, in which distances are straight."""
        return replace(self, axes=self.axes[PLAIN])

    def with_constant_mean(self) -> Geometry:
        """Return this geometry with a mean that follows no axis."""
        return replace(self, mean_follows=())


PLANE = Geometry((EAST, NORTH))
GLOBE = Geometry((EAST, NORTH, CURVATURE))


class Space(Protocol):
    """A way from the coordinates of a CRS to points: the `Plane`, or `globe.Globe`."""

    @property
    def units(self) -> str:
        """Return the unit of its distances, or an empty text if that is unknown."""

    @property
    def geometry(self) -> Geometry:
        """Return the geometry of its points."""

    def points(self, places: Array) -> Array:
        """Return the points at `places` (n, 2), with NaN for a place that it does not hold."""


@dataclass(frozen=True)
class Plane:
    """The space of projected coordinates, which are distances as they stand."""

    units: str = ""
    geometry: Geometry = PLANE

    def points(self, places: Array) -> Array:
        """Return `places` unchanged."""
        return places


def survey_diagonal(points: Array) -> float:
    """Return the size of a survey: the diagonal of the box around its `points` (n, d).

    Detours do not count, so that a barrier changes neither the lags nor the bounds of a range.

    >>> survey_diagonal(np.array([(0, 0, 0, 0), (3, 4, 0, 99)]))
    5.0
    """
    return diagonal(points[:, PLAIN])


def horizontal(east: Array, north: Array) -> Array:
    """Return the horizontal vectors (plain axes, ...) that a model of any geometry can measure."""
    vectors = np.zeros((PLAIN.stop, *east.shape))
    vectors[PLAN] = east, north
    return vectors


def flattened(points: Array) -> Array:
    """Return points of the globe on a flat map: (n, 2).

    Each keeps its distance from the centre, so that a far one does not fold back onto others. For
    points of any geometry, use `Geometry.plan_of`.
    """
    curvature = points[:, PLAIN][:, BEYOND_PLAN]
    level = np.hypot(*points[:, PLAN].T)
    from_centre = np.hypot(level, curvature[:, 0])
    return points[:, PLAN] * (from_centre / np.maximum(level, 1e-300))[:, None]
