"""The values of one field: how they are read, which rows have one, and whether all are measurements."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.messages import figure, named, tr
from ...core.reading.columns import Numbers, Reading, read_measurements, units_in_cells
from ...core.reading.companions import flags_of, units_of
from ...core.reading.directions import calms, period_of
from ...core.reading.labels import read_labels
from ...core.reading.one_unit import Conversion
from ...core.reading.screening import (
    refuse_lost_readings,
    refuse_misread_thousands,
    refuse_possible_codes,
)
from ..framework.run import Run
from ..parameters.samples import SampleSettings, ValueSettings
from .points import Points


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
    """Read the first column of `points`, with the flags and the units that the other columns give it."""
    flags = flags_of(points.others, points.indices[0], run.doubts(monitor))
    units = units_of(points.others, points.indices[0])
    return read_measurements(
        points.cells[0], field, reading_of(settings, points), monitor, flags, units, keep_codes
    )


def commonest_unit(points: Points) -> str:
    """Return the unit that most rows state for the first column of `points`, or nothing if none does."""
    in_cells, in_a_column = (
        units_in_cells(points.cells[0]),
        units_of(points.others, points.indices[0]),
    )
    units = in_a_column if in_cells is None else in_cells.over(in_a_column)
    return "" if units is None else units.commonest()


def usable(
    run: Run,
    settings: SampleSettings,
    variable: str,
    points: Points,
    name: str,
    field: str,
    monitor: Monitor,
) -> tuple[Numbers, Array]:
    """The values of all rows, which for categories are labels, and the rows that have both a place and a value."""
    limits, settled = np.full(len(points.xy), np.nan), np.zeros(len(points.xy), bool)
    conversion = Conversion.none(len(points.xy))
    if variable == "places":
        values, present = np.zeros(len(points.xy)), np.ones(len(points.xy), bool)
    elif variable == "categories":
        values, present = read_labels(
            points.cells[0], field, reading_of(settings.values, points), monitor
        )
    else:
        values, limits, settled, conversion = numbers_of(
            run, settings.values, points, field, monitor
        )
        calm = calms(values, field, points.others, run.doubts(monitor))
        present = np.isfinite(values) & ~calm
        settled = settled | calm
    placed = (np.abs(points.xy) < 1e15).all(axis=1)
    if not placed.all():
        monitor.warn(
            tr(
                "{count} [row|rows] of {name} [has|have] no place (an empty geometry or coordinate), and [was|were] "
                "skipped.",
                count=int((~placed).sum()),
                name=named(name),
            )
        )
    if (placed & ~present & ~settled).any():
        # In cokriging most rows are meant to lack the field.
        (monitor.info if name == "INPUT" and settings.secondary_fields else monitor.warn)(
            tr(
                "{count} [row has|rows have] no value in {field} (NULL, empty, missing or infinite), and [was|were] "
                "skipped.",
                count=int((placed & ~present & ~settled).sum()),
                field=field,
            )
        )
    if not (placed & present).any():
        raise InputError(
            tr(
                "{name} has no points with a value in {field}. Check the field, the selection and "
                "any filter on the layer.",
                name=named(name),
                field=field,
            )
        )
    return Numbers(values, limits, settled, conversion), np.flatnonzero(placed & present)


def screen_rows(
    run: Run,
    settings: ValueSettings,
    points: Points,
    numbers: Numbers,
    rows: Array,
    field: str,
    in_depth: bool,
    monitor: Monitor,
) -> None:
    """Look for codes, before the rows of a place are combined, which would hide one among them.

    Rows `in_depth` follow each other down a hole, which is no track.
    """
    # What stands for a limit is no code.
    rows = rows[~numbers.settled[rows]]
    if not len(rows):
        return
    values, others, doubts = numbers.values[rows], points.others.among(rows), run.doubts(monitor)
    quantity = others.quantity_of(field, numbers.conversion.unit)
    if not (points.reading.mark and points.reading.untyped):
        refuse_misread_thousands(values, field, doubts)
    refuse_possible_codes(
        values, points.xy[rows], field, quantity, others, settings.nodata is not None, doubts
    )
    if not in_depth:
        refuse_lost_readings(
            values, points.xy[rows], field, quantity, others, settings.nodata is not None, doubts
        )


def period_of_directions(
    run: Run,
    points: Points,
    values: Array,
    rows: Array,
    field: str,
    mapped_as_such: bool,
    monitor: Monitor,
) -> float | None:
    """Return where the values start again, if they are directions that are to be `mapped_as_such`; else refuse
    those."""
    others = points.others.among(rows)
    period = period_of(values[rows], points.xy[rows], others.quantity_of(field, ""), others)
    if period is None:
        return None
    finding = tr(
        "{name} holds directions, which start again at {period}: as plain numbers, those on either side of it would "
        "average to the opposite.",
        name=field,
        period=figure(period, 3),
    )
    if mapped_as_such:
        return (
            period
            if run.doubts(monitor).put_right(finding, tr("They are mapped as directions."))
            else None
        )
    run.doubts(monitor).refuse(finding, tr("Map samples maps them as directions."))
    return None
