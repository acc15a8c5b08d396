"""Read the values of one field, and check that they are all plain measurements.

The rules are those of `core.reading`. This module applies them to the rows of an input, with the
user's settings.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.data.censoring import Censoring
from ...core.messages import figure, named, tr
from ...core.reading.columns import Numbers, Reading, read_measurements, units_in_cells
from ...core.reading.companions import flags_of, units_of
from ...core.reading.directions import calms, period_of
from ...core.reading.labels import read_labels
from ...core.reading.screening import (
    refuse_lost_readings,
    refuse_misread_thousands,
    refuse_possible_codes,
)
from ...core.reading.units import Conversion
from ..framework.run import Run
from ..parameters.samples import SampleSettings, ValueSettings
from .points import Points

# Anything beyond this is a code for a missing coordinate.
_LARGEST_COORDINATE = 1e15


def reading_of(settings: ValueSettings, points: Points) -> Reading:
    """Return how the values of `points` are to be read, given what the user has said of them."""
    return replace(
        points.reading,
        nodata=settings.nodata,
        censored=settings.censored,
        limit=settings.detection_limit,
    )


def numbers_of(
    run: Run,
    settings: ValueSettings,
    points: Points,
    field: str,
    monitor: Monitor,
    keep_codes: bool = False,
) -> Numbers:
    """Read the first column of `points`, with any flags and units that other columns give it."""
    flags = flags_of(points.others, points.indices[0], run.doubts(monitor))
    units = units_of(points.others, points.indices[0])
    return read_measurements(
        points.cells[0], field, reading_of(settings, points), monitor, flags, units, keep_codes
    )


def commonest_unit(points: Points) -> str:
    """Return the unit that most rows state for the first column of `points`, or an empty text."""
    in_cells = units_in_cells(points.cells[0])
    in_a_column = units_of(points.others, points.indices[0])
    units = in_a_column if in_cells is None else in_cells.over(in_a_column)
    return "" if units is None else units.commonest()


def usable_rows(
    run: Run,
    settings: SampleSettings,
    variable: str,
    points: Points,
    field: str,
    *,
    name: str,
    monitor: Monitor,
) -> tuple[Numbers, Array]:
    """Return the values of all rows of the input `name`, and the rows with a place and a value.

    The values of categories are labels. The log counts the rows that are skipped.
    """
    numbers, has_value = _read_variable(run, settings.values, variable, points, field, monitor)
    has_place = (np.abs(points.xy) < _LARGEST_COORDINATE).all(axis=1)
    if not has_place.all():
        monitor.warn(
            tr(
                "{count} [row|rows] of {name} [has|have] no place (an empty geometry or "
                "coordinate), and [was|were] skipped.",
                count=int((~has_place).sum()),
                name=named(name),
            )
        )
    # The log has told of the settled rows already.
    if empty := int((has_place & ~has_value & ~numbers.settled).sum()):
        # In cokriging most rows are meant to lack the field.
        tell = monitor.info if name == "INPUT" and settings.secondary_fields else monitor.warn
        tell(
            tr(
                "{count} [row has|rows have] no value in {field} (NULL, empty, missing or "
                "infinite), and [was|were] skipped.",
                count=empty,
                field=field,
            )
        )
    rows = np.flatnonzero(has_place & has_value)
    if not len(rows):
        raise InputError(
            tr(
                "{name} has no points with a value in {field}. Check the field, the selection and "
                "any filter on the layer.",
                name=named(name),
                field=field,
            )
        )
    return numbers, rows


def _read_variable(
    run: Run, settings: ValueSettings, variable: str, points: Points, field: str, monitor: Monitor
) -> tuple[Numbers, Array]:
    """Return the values of all n rows, and a mask (n,) of the rows that have one."""
    count = len(points.xy)
    if variable == "places":
        return _plain(np.zeros(count)), np.ones(count, bool)
    if variable == "categories":
        labels, present = read_labels(points.cells[0], field, reading_of(settings, points), monitor)
        return _plain(labels), present
    numbers = numbers_of(run, settings, points, field, monitor)
    # A calm has no wind direction, though it is written as 0.
    calm = calms(numbers.values, field, points.others, run.doubts(monitor))
    return numbers._replace(settled=numbers.settled | calm), np.isfinite(numbers.values) & ~calm


def _plain(values: Array) -> Numbers:
    """Return `values` as a column without intervals, codes or units."""
    count = len(values)
    return Numbers(values, Censoring.of(count), np.zeros(count, bool), Conversion.none(count))


def screen_rows(
    run: Run,
    settings: ValueSettings,
    points: Points,
    numbers: Numbers,
    rows: Array,
    *,
    field: str,
    in_depth: bool,
    monitor: Monitor,
) -> None:
    """Refuse values that may be misread thousands, codes for missing data or lost readings.

    This must come before the rows of a place are combined, which would hide a code among them.
    """
    # What stands for a limit is no code.
    rows = rows[~numbers.settled[rows]]
    if not len(rows):
        return
    values = numbers.values[rows]
    xy = points.xy[rows]
    others = points.others.among(rows)
    doubts = run.doubts(monitor)
    quantity = others.quantity_of(field, numbers.conversion.unit)
    has_nodata = settings.nodata is not None
    if not (points.reading.mark and points.reading.untyped):
        refuse_misread_thousands(values, field, doubts)
    refuse_possible_codes(values, xy, field, quantity, others, has_nodata, doubts)
    # Rows in depth follow each other down a hole, which is no track of a moving sensor.
    if not in_depth:
        refuse_lost_readings(values, xy, field, quantity, others, has_nodata, doubts)


def period_of_directions(
    run: Run,
    points: Points,
    values: Array,
    rows: Array,
    field: str,
    *,
    can_map: bool,
    monitor: Monitor,
) -> float | None:
    """Return the period of the values, such as 360, if they are to be mapped as directions.

    Return None for ordinary values. Directions are refused unless the tool `can_map` them.
    """
    others = points.others.among(rows)
    period = period_of(values[rows], points.xy[rows], others.quantity_of(field, ""), others)
    if period is None:
        return None
    finding = tr(
        "{name} holds directions, which start again at {period}: as plain numbers, those on "
        "either side of it would average to the opposite.",
        name=field,
        period=figure(period, 3),
    )
    doubts = run.doubts(monitor)
    if can_map:
        return period if doubts.put_right(finding, tr("They are mapped as directions.")) else None
    doubts.refuse(finding, tr("Map samples maps them as directions."))
    return None
