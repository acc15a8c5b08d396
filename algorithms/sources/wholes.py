"""The fields of a sheet that add up to a whole, such as sand, silt and clay."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...core import InputError
from ...core.arrays import Array
from ...core.messages import figure, listing, tr
from ...core.reading.columns import read_measurements
from ...core.reading.shares import wholes
from ..framework.run import Run
from ..parameters.samples import ValueSettings
from .sheet import Sheet
from .values import reading_of

Labels = tuple[str, ...]


def find_wholes(
    run: Run,
    settings: ValueSettings,
    sheet: Sheet,
    fields: list[str],
    groups: list[tuple[Labels, Labels, Array | None]],
) -> list[tuple[list[tuple[str, Labels]], float]]:
    """Each set of parts, with their sum. A part is a field and a quantity. Each of the `groups` has its quantity, its
    occasion, such as a date, and its rows."""
    quantities = list(dict.fromkeys(quantity for quantity, *_ in groups))
    parts = [(field, quantity) for field in fields for quantity in quantities]
    if len(parts) < 2 or settings.rule != "mean":
        return []
    count, occasions = (
        len(sheet.points.xy),
        {occasion: number for number, (_, occasion, _) in enumerate(groups)},
    )
    kinds, keys = np.zeros(count, int), np.column_stack([sheet.points.xy, np.arange(count)])
    # In a long sheet, the parts of one sample are rows that share a place and an occasion.
    if len(quantities) > 1:
        kinds[:] = -1
        for quantity, occasion, rows in groups:
            kinds[rows], keys[rows, 2] = quantities.index(quantity), -1 - occasions[occasion]
    first, sample = np.unique(np.nan_to_num(keys), axis=0, return_index=True, return_inverse=True)[
        1:
    ]
    table, sample, found = (
        np.full((len(fields), len(quantities), len(first)), np.nan),
        sample.ravel(),
        [],
    )
    for rows, field in zip(table, fields):
        column = sheet.column(field)
        with suppress(InputError):
            values = read_measurements(
                column.cells[0], field, reading_of(settings, column), run.monitor.quiet()
            ).values
            rows[kinds[kinds >= 0], sample[kinds >= 0]] = values[kinds >= 0]
    by_part = table.reshape(len(parts), -1)
    for members, total in wholes(by_part):
        found.append(([parts[member] for member in members], total))
        off = np.abs(by_part[list(members)].sum(axis=0) / total - 1) > 0.04
        if off.any():
            run.monitor.warn(
                tr(
                    "{names} sum to {total}, but not in these rows: {rows}. Check them.",
                    names=listing(" ".join(quantity) or field for field, quantity in found[-1][0]),
                    total=figure(total),
                    rows=listing(np.sort(sheet.points.feature[first[off]]) + 1),
                )
            )
    return found
