"""VALIDATION: samples that only test a map."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import Monitor, Samples
from ...core.arrays import Array
from ...core.messages import tr
from ..framework.run import Run
from ..spatial.georeference import Crs
from .placement import without_strays
from .points import PointSource
from .survey import Survey
from .values import repeats_of, usable


def holdout_of(run: Run, survey: Survey, monitor: Monitor) -> tuple[Samples, Array, Array, Crs]:
    """The samples of VALIDATION, with their `xy`, their features and their CRS."""
    source, field = PointSource(run, "VALIDATION"), run.text("VALIDATION_FIELD") or survey.field
    points = source.read([field], monitor)
    if set(survey.secondary) & set(source.names):
        monitor.warn(
            tr("The secondary values in VALIDATION are not used. To use them, add its rows to the secondary samples.")
        )
    xy, crs = survey.beside(source, points)
    points = replace(points, xy=xy)
    (values, limits, _), rows = usable(run, survey.variable, points, "VALIDATION", field, monitor)
    if np.isfinite(limits[rows]).any():
        monitor.warn(tr("Hold-out non-detects are scored as half their limit, which can distort the scores."))
    rows = without_strays(run, points, rows, crs)
    samples, rows = survey.located(points.xy, values, rows, crs, "VALIDATION", monitor)
    repeats = repeats_of(samples, points, rows, "VALIDATION", survey.rule, monitor)
    return repeats.merged(), points.xy[rows[repeats.rows]], points.feature[rows[repeats.rows]], crs
