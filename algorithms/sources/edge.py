"""EDGE_VALUE: the places along the outline of the mask that stand for it."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsGeometry

from ...core.arrays import Array
from ...core.survey.lines import points_along
from ..spatial.polygons import lines_of

_FEWEST, _MOST = 60, 5000


def edge_places(mask: QgsGeometry, samples: int) -> Array:
    """Somewhat closer together than so many `samples` would lie if they were spread evenly. They are a hair inside, so
    that they are on the water's side of a shore that is a barrier too."""
    inside = mask.buffer(-1e-4 * mask.area() / mask.length(), 1)
    step = np.clip(np.sqrt(mask.area() / samples) / 2, mask.length() / _MOST, mask.length() / _FEWEST)
    return np.vstack([points_along(line, float(step))[:, :2] for line in lines_of(inside)])
