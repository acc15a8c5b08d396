"""Read what the user knows of the ground: its barriers, and the value along its edge.

Barriers lengthen the distances across them. A known edge, such as the zero depth of a lake's shore,
becomes points of that value along the outline of the mask, and a `Shore` to measure distances from.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsGeometry

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.geometry.detours import Detours
from ...core.geometry.lines import points_along
from ...core.geometry.shore import Shore
from ...core.messages import tr
from ..framework.run import Run
from ..parameters.stages import SurveySettings
from ..spatial.georeference import Georeference
from ..spatial.polygons import lines_of
from .barriers import barrier_lines, detours_round
from .mask import Placing, whole_mask
from .points import PointSource

# The bounds on the number of points that stand for an edge.
_FEWEST_ON_THE_EDGE = 60
_MOST_ON_THE_EDGE = 5000


@dataclass(frozen=True)
class Ground:
    """Holds any barriers and any known edge of a survey, in the CRS of its samples.

    `detours` lead round the lines of the `barriers`. The points (k, 2) of the `edge` all have the
    `edge_value`, and the `shore` is its outline in the plan of the samples' space.
    """

    barriers: QgsGeometry | None = None
    detours: Detours | None = None
    edge: Array | None = None
    edge_value: float = np.nan
    shore: Shore | None = None

    @classmethod
    def read(
        cls,
        run: Run,
        settings: SurveySettings,
        survey: Placing,
        reference: Georeference,
        xy: Array,
        numeric: bool,
        monitor: Monitor,
    ) -> Ground:
        """Read BARRIERS and EDGE_VALUE for samples at `xy`, whose values may be `numeric`."""
        edge_value = settings.ground.edge_value
        if edge_value is None and settings.ground.barriers is None:
            return cls()
        mask = whole_mask(run, settings.area.mask, survey, reference)
        barriers = detours = None
        if settings.ground.barriers is not None:
            source = PointSource(run, settings.ground.barriers)
            crs = survey.crs_of(source.crs, "BARRIERS")
            barriers = barrier_lines(run, source, crs, reference=reference, xy=xy, mask=mask)
            detours = detours_round(barriers, reference, xy, monitor)
        if edge_value is None:
            return cls(barriers, detours)
        if mask is None or not numeric:
            raise InputError(tr("EDGE_VALUE needs a numeric field, and the outline in MASK."))
        scale = settings.scale
        lowest = -np.inf if scale.minimum is None else scale.minimum
        is_in_bounds = np.clip(edge_value, lowest, scale.maximum) == edge_value
        if not is_in_bounds or (edge_value <= 0 and scale.logarithm):
            raise InputError(
                tr(
                    "EDGE_VALUE must lie from MIN_VALUE to MAX_VALUE, and for the logarithm above "
                    "zero."
                )
            )
        edge = _along_the_edge(mask, len(np.unique(xy, axis=0)))
        return cls(barriers, detours, edge, edge_value, _shore_of(mask, reference))


def _shore_of(mask: QgsGeometry, reference: Georeference) -> Shore:
    """Return the outline of `mask` and its islands, with vertices far closer than its banks."""
    length = mask.length()
    step = max(mask.area() / length / 8, length / _MOST_ON_THE_EDGE / 10)
    space = reference.space
    rings = lines_of(mask.forceRHR().densifyByDistance(step))
    return Shore([space.geometry.plan_of(space.points(ring[:, :2])) for ring in rings])


def _along_the_edge(mask: QgsGeometry, sample_count: int) -> Array:
    """Return points (k, 2) along the outline of `mask`, at half the samples' even spacing.

    They are a hair inside, to be on the water's side of a shore that is a barrier too.
    """
    length = mask.length()
    inside = mask.buffer(-1e-4 * mask.area() / length, 1)
    even_spacing = np.sqrt(mask.area() / sample_count)
    step = np.clip(even_spacing / 2, length / _MOST_ON_THE_EDGE, length / _FEWEST_ON_THE_EDGE)
    return np.vstack([points_along(line, float(step))[:, :2] for line in lines_of(inside)])
