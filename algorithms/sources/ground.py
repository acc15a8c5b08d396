"""What people know about the ground: the barriers in it, and the value along its edge."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsGeometry

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.geometry.detours import Detours
from ...core.geometry.lines import points_along
from ...core.messages import tr
from ..framework.run import Run
from ..parameters.stages import SurveySettings
from ..spatial.georeference import Georeference
from ..spatial.polygons import lines_of
from .barriers import barrier_lines, detours_round
from .mask import Placing, whole_mask
from .points import PointSource

_FEWEST_ON_THE_EDGE, _MOST_ON_THE_EDGE = 60, 5000


@dataclass(frozen=True)
class Ground:
    """The lines of any `barriers`, and the `detours` round them; and the places that stand for any known `edge`."""

    barriers: QgsGeometry | None = None
    detours: Detours | None = None
    edge: Array | None = None
    edge_value: float = np.nan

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
        """Around samples at `xy`, and in their CRS."""
        known, barriers, detours = settings.ground.edge_value, None, None
        if known is None and settings.ground.barriers is None:
            return cls()
        mask = whole_mask(run, settings.area.mask, survey, reference)
        if settings.ground.barriers is not None:
            source = PointSource(run, settings.ground.barriers)
            barriers = barrier_lines(
                run, source, survey.crs_of(source.crs, "BARRIERS"), reference, xy, mask
            )
            detours = detours_round(barriers, reference, xy, monitor)
        if known is None:
            return cls(barriers, detours)
        if mask is None or not numeric:
            raise InputError(tr("EDGE_VALUE needs a numeric field, and the outline in MASK."))
        scale = settings.scale
        lowest = -np.inf if scale.minimum is None else scale.minimum
        if np.clip(known, lowest, scale.maximum) != known or (known <= 0 and scale.logarithm):
            raise InputError(
                tr(
                    "EDGE_VALUE must lie from MIN_VALUE to MAX_VALUE, and for the logarithm above zero."
                )
            )
        return cls(barriers, detours, _along_the_edge(mask, len(np.unique(xy, axis=0))), known)


def _along_the_edge(mask: QgsGeometry, samples: int) -> Array:
    """Somewhat closer together than so many `samples` would lie if they were spread evenly. They are a hair inside, so
    that they are on the water's side of a shore that is a barrier too."""
    inside, length = mask.buffer(-1e-4 * mask.area() / mask.length(), 1), mask.length()
    step = np.clip(
        np.sqrt(mask.area() / samples) / 2, length / _MOST_ON_THE_EDGE, length / _FEWEST_ON_THE_EDGE
    )
    return np.vstack([points_along(line, float(step))[:, :2] for line in lines_of(inside)])
