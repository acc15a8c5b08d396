"""Read how high the target sites of a volume lie, from their depths or their elevations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core import Monitor
from ...core.arrays import Array
from ...core.messages import tr
from ...core.reading.depths import METRES
from ...core.reading.drilling import find_elevation_field
from ..framework.run import Run
from ..parameters.depth import DepthSettings
from ..parameters.samples import SampleSettings
from .depth_table import depth_fields, depths_of, elevations_of
from .drilling import Drilling
from .points import Points, PointSource


class TargetHeights(NamedTuple):
    """The `points` of the targets, and their heights in `metres`.

    These count upwards from the datum, or `from_the_ground` above each target.
    """

    points: Points
    metres: Array
    from_the_ground: bool = False


def read_target_heights(
    run: Run,
    source: PointSource,
    drilling: Drilling,
    *,
    samples: SampleSettings,
    depth: DepthSettings,
    monitor: Monitor,
) -> TargetHeights:
    """Read the targets of `source`, which count as the rows of the `drilling` do.

    Where those rows are lengths along holes that have elevations, a target has an elevation too, or
    else a depth below the ground.
    """
    hang_from_collars = drilling.axis.to_height > 0 and not drilling.table.upwards
    elevation_field = (
        find_elevation_field(source.names, source.easting) if hang_from_collars else ""
    )
    fields = [elevation_field] if elevation_field else depth_fields(depth, source, samples.field)
    points = source.read(fields, monitor)
    if hang_from_collars and (
        elevations := elevations_of(source, points, elevation_field, monitor)
    ):
        unit = elevations.unit or drilling.axis.unit
        return TargetHeights(points, elevations.values * METRES[unit])

    depths = depths_of(run, samples.values, source, points, fields)
    if not (fields or drilling.table.upwards):
        # The targets' Z is a height in the unit of the plan, however the samples' columns count.
        return TargetHeights(points, depths.middle * drilling.metres_of_plan)
    if elevation_field:
        # All these elevations are zero, so they were taken for a column that was never filled in.
        return TargetHeights(points, depths.middle)
    metres = depths.middle * METRES[depths.unit or drilling.unit]
    return TargetHeights(points, metres if drilling.table.upwards else -metres, hang_from_collars)


def warn_of_far_targets(heights: Array, sampled: Array, monitor: Monitor) -> None:
    """Warn of `heights` that lie beyond the `sampled` ones by more than their whole span."""
    beyond = np.abs(heights - np.clip(heights, sampled.min(), sampled.max()))
    if far := int((beyond > np.ptp(sampled)).sum()):
        monitor.warn(
            tr(
                "{count} target [site lies|sites lie] far above or below all samples. Check "
                "the unit and the direction of their depths.",
                count=far,
            )
        )
