"""What only the geometries of samples hold: the course of lines, and the Z."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from qgis.core import QgsFeature

from ...core import Monitor
from ...core.arrays import Array
from ...core.geometry.lines import points_along, step_along
from ...core.messages import figure, tr
from ..spatial.polygons import lines_of


def along_shapes(
    features: Iterable[QgsFeature], are_lines: bool, monitor: Monitor
) -> tuple[Array, Array, list[list[object]], float]:
    """The x, y and z of points, the feature of each, the attributes of the features, and the step along lines."""
    parts, owners, rows, step = [], [], [], 0.0
    for number, feature in enumerate(features):
        monitor.check()
        shape = feature.geometry()
        shape.convertToStraightSegment()
        found = lines_of(shape) or [np.full((1, 3), np.nan)]
        parts += found
        owners += [number] * len(found)
        rows.append(feature.attributes())
    if are_lines and (drawn := [part for part in parts if np.isfinite(part[0, 0])]):
        step = step_along(drawn)
        parts = [points_along(part, step) if np.isfinite(part[0, 0]) else part for part in parts]
        monitor.info(tr("The lines are sampled every {step} map units.", step=figure(step, 3)))
    return (
        np.vstack([np.empty((0, 3)), *parts]),
        np.repeat(np.array(owners, int), list(map(len, parts))),
        rows,
        step,
    )


def heights_of(features: Iterable[QgsFeature], owners: Array) -> Array:
    """The Z of each point of the features that are among the `owners`, or NaN."""
    each = [[vertex.z() for vertex in one.geometry().vertices()] or [np.nan] for one in features]
    return np.array([height for number in np.unique(owners).tolist() for height in each[number]])
