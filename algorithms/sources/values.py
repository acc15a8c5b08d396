"""The values of one field: which rows have one, and what becomes of those that share a place."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import InputError, Monitor, Samples
from ...core.arrays import Array
from ...core.messages import named, tr
from ...core.reading import long_tables
from ...core.reading.columns import Censored, Numbers, Reading, read_numbers
from ...core.reading.companions import flags_of, warn_of_mixed_units
from ...core.reading.labels import read_labels
from ...core.reading.others import role_of
from ...core.reading.screening import screen
from ...core.survey.repeats import Repeats, Rule
from ..framework.run import Run
from .points import Points

CENSORED: tuple[Censored, ...] = ("stop", "half", "limit", "skip", "interval")
REPEATS: tuple[Rule, ...] = ("mean", "sum", "highest", "lowest")


def reading_of(run: Run, points: Points) -> Reading:
    """How the user wants the values of `points` read."""
    nodata, limit = run.number("NODATA_VALUE"), run.number("DETECTION_LIMIT")
    return replace(points.reading, nodata=nodata, censored=run.choice("CENSORED", CENSORED), limit=limit)


def numbers_of(run: Run, points: Points, field: str, monitor: Monitor) -> Numbers:
    """Those in the first column of `points`."""
    flags = flags_of(points.others, points.indices[0], monitor)
    numbers = read_numbers(points.cells[0], field, reading_of(run, points), monitor, flags=flags)
    warn_of_mixed_units(points.others.among(np.flatnonzero(np.isfinite(numbers.values))), points.indices[0], monitor)
    return numbers


def usable(run: Run, variable: str, points: Points, name: str, field: str, monitor: Monitor) -> tuple[Numbers, Array]:
    """The values of all rows, which for categories are labels, and the rows that have both a place and a value."""
    limits, settled = np.full(len(points.xy), np.nan), np.zeros(len(points.xy), bool)
    if variable == "places":
        values, present = np.zeros(len(points.xy)), np.ones(len(points.xy), bool)
    elif variable == "categories":
        values, present = read_labels(points.cells[0], field, reading_of(run, points), monitor)
    else:
        values, limits, settled = numbers_of(run, points, field, monitor)
        present = np.isfinite(values)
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
        (monitor.info if name == "INPUT" and run.given("SECONDARY_FIELDS") else monitor.warn)(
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
    return Numbers(values, limits, settled), np.flatnonzero(placed & present)


def screen_rows(
    run: Run, points: Points, numbers: Numbers, rows: Array, field: str, suggest_indicators: bool, monitor: Monitor
) -> None:
    """Before the rows of a place are combined, which would hide a code among them. What stands for a limit is none."""
    rows = rows[~numbers.settled[rows]]
    if len(rows):
        others, has_code = points.others.among(rows), run.given("NODATA_VALUE")
        screen(numbers.values[rows], points.xy[rows], field, others, suggest_indicators, monitor, has_code)


def repeats_of(samples: Samples, points: Points, rows: Array, name: str, rule: Rule, monitor: Monitor) -> Repeats:
    """`samples` are the `rows` of `points`. The log says what is combined, and which column tells it apart."""
    others, field = points.others.among(rows), next(iter(points.indices), -1)
    shared = samples.rows_per_place[samples.rows_per_place > 1]
    columns = long_tables.telling_apart(others, field, samples.place_of_row) if len(shared) and field >= 0 else []
    columns = [one for one in columns if not (samples.holes and role_of(one.name) == "depth")]
    counts = {"rows": int(shared.sum()), "name": named(name), "places": len(shared)}
    if len(shared) and rule == "mean":
        said = tr(
            "{rows} rows of {name} are duplicates: they share {places} [place|places], and were averaged [there|at "
            "each].",
            **counts,
        )
        if columns:
            said = tr(
                "{rows} rows of {name} share {places} [place|places], and were averaged [there|at each], although "
                "they differ in {columns}.",
                columns=long_tables.described(columns),
                **counts,
            )
        if columns and name == "INPUT":
            repeated = not any(map(long_tables.holds_other_quantities, columns))
            said += f" {tr('For their sum or their highest, set REPEATS.')}" * repeated
            said += f" {long_tables.advice(others, columns)}"
        monitor.warn(said)
    elif len(shared):
        kept = {"sum": tr("their sum"), "highest": tr("the highest"), "lowest": tr("the lowest")}[rule]
        monitor.info(
            tr("{rows} rows of {name} share {places} [place, which|places, and each] has {kept}.", kept=kept, **counts)
        )
        if mixed := list(filter(long_tables.holds_other_quantities, columns)):
            said = tr("REPEATS combines rows that differ in {columns}.", columns=long_tables.described(mixed))
            monitor.warn(f"{said} {long_tables.advice(others, mixed)}")
        if rule == "sum" and np.ptp(samples.rows_per_place):
            monitor.warn(
                tr(
                    "The sums are of {fewest} to {most} rows. Where rows are missing, as on days without a reading, a "
                    "sum is too low.",
                    fewest=samples.rows_per_place.min(),
                    most=samples.rows_per_place.max(),
                )
            )
    if not columns and field >= 0 and name == "INPUT" and samples.values.dtype.kind == "f":
        places, in_depth = samples.locations[samples.place_of_row], samples.holes is not None
        long_tables.warn_of_blends(others, field, places, samples.values, monitor, in_depth)
    monitor.info(tr("{name}: {count} sample [place is|places are] used.", name=named(name), count=len(samples)))
    return Repeats.of(samples, rule)
