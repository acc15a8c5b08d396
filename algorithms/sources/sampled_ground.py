"""The ground that a volume fills: what lies below the surface, and within reach of the holes.

How far the samples reach depends on how they lie. Holes that go down from the surface reach to
their own depth. *Fans* of holes, as are drilled underground, reach the ground between them. A
*cloud* of single samples, one to a hole, sets no bound. The geometry is in `core.data`.
"""

from __future__ import annotations

import numpy as np

from ...core import Samples
from ...core.arrays import Array
from ...core.data.composites import Intervals
from ...core.data.fans import FanReach, go_down
from ...core.data.reach import Reach
from ...core.geometry.axes import HEIGHT, PLAN
from ...core.geometry.ground_surface import GroundSurface
from ..spatial.georeference import Georeference
from .drilling import Drilling
from .terrain import Terrain

# Samples are a cloud if their holes number more than this share of them.
_HOLES_OF_A_CLOUD = 0.75


class SampledGround:
    """Tells the ground of a volume from the air above it and from what its holes do not reach.

    Where layers are depths, the surface is level. Where they are elevations it is the `terrain`,
    and without one it joins the tops of the holes, except those that start underground. That
    surface is `between_holes`, or None if it is level or unknown. All places are in the samples'
    CRS.
    """

    def __init__(
        self,
        drilling: Drilling,
        intervals: Intervals,
        samples: Samples,
        reference: Georeference,
        terrain: Terrain | None,
    ) -> None:
        self._reference = reference
        self._terrain = terrain
        hole, places = _ends_of_samples(drilling, intervals, samples.in_holes.step)
        plan = self._reference.in_plan(places[:, PLAN])
        heights = places[:, HEIGHT]
        are_alone = samples.in_holes.count > _HOLES_OF_A_CLOUD * len(samples)
        is_a_cloud = are_alone and not intervals.lengths.any()
        xyz = np.column_stack([plan, heights])
        of_fan = drilling.underground[hole]
        if not is_a_cloud and (of_fan.all() or not go_down(hole[~of_fan], xyz[~of_fan])):
            of_fan[:] = True
        self._fans = FanReach(hole, xyz, of_fan) if of_fan.any() else None
        in_fans = of_fan.all()
        if not in_fans:
            # Only the holes from the surface tell where it lies, and reach down from it.
            hole, places, plan, heights = (each[~of_fan] for each in (hole, places, plan, heights))

        tops = _highest_of_each(hole, places)
        other_collars = np.empty((0, 3))
        if drilling.axis.to_height < 0:
            tops[:, HEIGHT] = max(0.0, drilling.ends(np.arange(len(drilling.rows))).max())
        elif is_a_cloud or in_fans:
            tops[:, HEIGHT] = np.inf if terrain is None else heights.max()
        elif drilling.collars is not None:
            collars = drilling.collars[np.unique(hole)]
            tops = np.where(collars[:, [HEIGHT]] >= tops[:, [HEIGHT]], collars, tops)
            # A hole without values tells where the ground lies as well as any other.
            without_values = np.setdiff1d(np.flatnonzero(~drilling.underground), hole)
            other_collars = drilling.collars[without_values]
        on_the_ground = np.vstack([tops, other_collars])
        self._top = float(on_the_ground[:, HEIGHT].max())
        self.between_holes = None
        if np.ptp(np.nan_to_num(on_the_ground[:, HEIGHT])):
            self.between_holes = GroundSurface(
                self._reference.in_plan(on_the_ground[:, PLAN]), on_the_ground[:, HEIGHT]
            )

        self._reach: Reach | None = None
        if not (is_a_cloud or in_fans):
            # A raster never quite meets the collars. The ground that it puts above one is taken to
            # be like the top of that hole.
            cover = np.maximum(self.surface(tops[:, PLAN]) - tops[:, HEIGHT], 0)
            depths = self.surface(places[:, PLAN]) - heights
            starts = depths - cover[np.unique(hole, return_inverse=True)[1]]
            self._reach = Reach(np.r_[hole, hole], np.vstack([plan, plan]), np.r_[starts, depths])

    def surface(self, xy: Array) -> Array:
        """Return the height of the ground at `xy` (n, 2). It is infinite if nothing tells it."""
        heights = np.full(len(xy), np.nan) if self._terrain is None else self._terrain.heights(xy)
        unknown = np.isnan(heights) & np.isfinite(xy).all(axis=1)
        if self.between_holes is None:
            heights[unknown] = self._top
        else:
            heights[unknown] = self.between_holes.at(self._reference.in_plan(xy[unknown]))
        return heights

    def holds(self, xy: Array, heights: Array) -> Array:
        """Tell which `heights`, (k, 1) or (k, n), lie in the sampled ground at `xy` (n, 2)."""
        depths = self.surface(xy) - heights
        reached = np.full(depths.shape, self._reach is None and self._fans is None)
        if self._reach is not None:
            reached |= self._reach.holds(self._reference.in_plan(xy), depths)
        if self._fans is not None:
            reached |= self._fans.holds(
                self._reference.in_plan(xy), np.broadcast_to(heights, depths.shape)
            )
        return reached & (depths >= 0)


def _ends_of_samples(drilling: Drilling, intervals: Intervals, step: float) -> tuple[Array, Array]:
    """Return the hole and the place (n, 3) of both ends of each sample.

    A sample without a length speaks for half a `step` above it and below.
    """
    if intervals.lengths.any():
        hole = np.tile(intervals.hole, 2)
        return hole, drilling.traces.at(hole, np.r_[intervals.start, intervals.end])
    half_step = (0, 0, step / 2)
    places = np.vstack([drilling.middles + half_step, drilling.middles - half_step])
    return np.tile(drilling.logs.hole, 2), places


def _highest_of_each(hole: Array, places: Array) -> Array:
    """Return the highest of each hole's `places` (n, 3), in the order of the holes."""
    highest_first = np.lexsort((-places[:, HEIGHT], hole))
    return places[highest_first[np.unique(hole[highest_first], return_index=True)[1]]]
