"""What becomes of rows that share a place, or that are of several kinds."""

from __future__ import annotations

import numpy as np

from ...core import Monitor, Samples
from ...core.arrays import Array
from ...core.data.repeats import Repeats, Rule
from ...core.messages import named, tr
from ...core.reading.long_tables import (
    Kinds,
    LongTable,
    described,
    has_several_analytes,
    refuse_mixed_kinds,
)
from ...core.reading.missing import is_missing
from ...core.reading.records import complete_places
from ..framework.run import Run
from ..parameters.samples import ValueSettings
from .points import Points


def refuse_several_analytes(
    run: Run, settings: ValueSettings, points: Points, in_depth: bool, monitor: Monitor
) -> None:
    """Refuse them before the values are read, whose mixed units and detection limits would only hide that cause."""
    if settings.repeats or run.as_given or not has_several_analytes(points.others):
        return
    filled = np.array(
        [cell is not None and not is_missing(str(cell).strip()) for cell in points.cells[0]]
    )
    rows = np.flatnonzero(filled & np.isfinite(points.xy).all(axis=1))
    others = points.others.among(rows)
    if len(rows) and has_several_analytes(others):
        table = LongTable(
            others, points.indices[0], places_of(points.xy[rows]), points.xy[rows], None, in_depth
        )
        refuse_mixed_kinds(table, table.mixed_kinds(), True, run.doubts(monitor))


def places_of(xy: Array) -> Array:
    """Number the distinct places of the rows at `xy`."""
    return np.unique(np.nan_to_num(xy), axis=0, return_inverse=True)[1].ravel()


def check_kinds(
    run: Run,
    settings: ValueSettings,
    samples: Samples,
    points: Points,
    rows: Array,
    name: str,
    rule: Rule,
    monitor: Monitor,
) -> None:
    """Refuse `rows` of several analytes, dates or depths, unless REPEATS says what is wanted of them.

    `samples` are those rows of the `points` of the input `name`.
    """
    # A collar's elevation is the same in every row of its hole, so it matters nothing which rows are meant.
    repeats_its_values = (
        samples.values[samples.first_rows][samples.place_of_row] == samples.values
    ).all()
    if repeats_its_values and len(samples.values) > 1.5 * len(samples) and rule != "sum":
        return
    table = LongTable(
        points.others.among(rows),
        points.indices[0],
        samples.place_of_row,
        samples.locations[samples.place_of_row],
        samples.numbers if samples.values.dtype.kind == "f" else None,
        in_depth=samples.holes is not None,
    )
    mixed = table.mixed_kinds()
    if mixed and _is_left_open(settings, mixed, rule):
        refuse_mixed_kinds(
            table,
            mixed,
            name == "INPUT",
            run.doubts(monitor),
            "quantity" if settings.repeats else None,
        )
    elif mixed:
        tell = monitor.warn if any(kinds.role == "quantity" for kinds in mixed) else monitor.info
        tell(tr("REPEATS combines rows that differ in {columns}.", columns=described(mixed)))


def _is_left_open(settings: ValueSettings, mixed: list[Kinds], rule: Rule) -> bool:
    """A sum or an extreme may be meant over the analytes or over the dates, but hardly over both at once."""
    roles = {kinds.role for kinds in mixed}
    return not settings.repeats or (rule != "mean" and "quantity" in roles and len(roles) > 1)


def rows_of_whole_records(
    run: Run, samples: Samples, points: Points, rows: Array, monitor: Monitor
) -> Array:
    """Return those of the `rows` whose place has enough of them for a sum. `samples` are all the `rows`."""
    first_rows = samples.first_rows
    names = points.others.among(rows).names_of_places(samples.place_of_row, but=points.indices[0])

    def name_of(place: int) -> str:
        x, y = points.xy[rows[first_rows[place]]]
        return (
            f"({x:.10g} {y:.10g})" if names is None else names.texts[names.codes[first_rows[place]]]
        )

    return rows[
        complete_places(samples.rows_per_place, samples.numbers, name_of, run.doubts(monitor))[
            samples.place_of_row
        ]
    ]


def repeats_of(samples: Samples, name: str, rule: Rule, monitor: Monitor) -> Repeats:
    """Tell the log how the rows of the input `name` that share a place are combined, and return that."""
    shared = samples.rows_per_place[samples.rows_per_place > 1]
    counts = {"rows": int(shared.sum()), "name": named(name), "places": len(shared)}
    if len(shared) and rule == "mean":
        monitor.warn(
            tr(
                "{rows} rows of {name} are duplicates: they share {places} [place|places], and were averaged [there|at "
                "each].",
                **counts,
            )
        )
    elif len(shared):
        kept = {"sum": tr("their sum"), "highest": tr("the highest"), "lowest": tr("the lowest")}[
            rule
        ]
        monitor.info(
            tr(
                "{rows} rows of {name} share {places} [place, which|places, and each] has {kept}.",
                kept=kept,
                **counts,
            )
        )
    monitor.info(
        tr(
            "{name}: {count} sample [place is|places are] used.",
            name=named(name),
            count=len(samples),
        )
    )
    return Repeats.of(samples, rule)
