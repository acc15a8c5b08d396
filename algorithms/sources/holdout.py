"""VALIDATION: samples that only test a map."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import Monitor, Samples
from ...core.arrays import Array
from ...core.messages import listing, named, tr
from ...core.reading.doubts import Doubts
from ...core.reading.spellings import caseless
from ..framework.run import Run
from ..parameters.samples import HoldoutSettings
from ..spatial.georeference import Crs
from .placement import without_strays
from .points import PointSource
from .shared_places import check_kinds, repeats_of
from .survey import Survey
from .values import screen_rows, usable


def holdout_of(
    run: Run, settings: HoldoutSettings, survey: Survey, monitor: Monitor
) -> tuple[Samples, Array, Array, Crs]:
    """The samples of VALIDATION, with their `xy`, their features and their CRS."""
    source = PointSource(run, settings.layer)
    field = settings.field or survey.field
    value_settings = survey.settings.samples.values
    points = source.read([field], monitor)
    if set(survey.secondary) & set(source.names):
        monitor.warn(
            tr(
                "The secondary values in VALIDATION are not used. To use them, add its rows to the secondary samples."
            )
        )
    xy, crs = survey.beside(source, points)
    points = replace(points, xy=xy, reading=replace(points.reading, unit=survey.unit_of_values))
    numbers, rows = usable(
        run, survey.settings.samples, survey.variable, points, "VALIDATION", field, monitor
    )
    values = _spelled_like(numbers.values, survey.samples.values, run.doubts(monitor))
    if np.isfinite(numbers.limits[rows]).any():
        monitor.warn(
            tr("Hold-out non-detects are scored as half their limit, which can distort the scores.")
        )
    rows = without_strays(run, survey.settings, points, rows, crs)
    samples, rows = survey.located(points.xy, values, rows, crs, "VALIDATION", monitor)
    check_kinds(run, value_settings, samples, points, rows, "VALIDATION", survey.rule, monitor)
    if survey.variable != "categories":
        screen_rows(run, value_settings, points, numbers, rows, field, survey.in_depth, monitor)
    repeats = repeats_of(samples, "VALIDATION", survey.rule, monitor)
    return repeats.merged(), points.xy[rows[repeats.rows]], points.feature[rows[repeats.rows]], crs


def _spelled_like(held_out: Array, mapped: Array, doubts: Doubts) -> Array:
    """Return the `held_out` values, with any labels in the letter case that the `mapped` ones have."""
    if held_out.dtype.kind != "U" or mapped.dtype.kind != "U":
        return held_out
    known = np.unique(mapped).tolist()
    usual = {caseless(label): label for label in known}
    strays = [
        label
        for label in np.unique(held_out).tolist()
        if label not in known and caseless(label) in usual
    ]
    finding = tr(
        "Some labels of {name} differ only in letter case: {labels}.",
        name=named("VALIDATION"),
        labels=listing(strays),
    )
    if not strays or not doubts.put_right(finding, tr("They are taken as the same label.")):
        return held_out
    return np.array(
        [usual[caseless(label)] if label in strays else label for label in held_out.tolist()]
    )
