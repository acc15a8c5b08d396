"""The fields of a sheet that add up to a whole, such as sand, silt and clay."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...core import InputError
from ...core.messages import figure, listing, tr
from ...core.reading.columns import read_numbers
from ...core.reading.shares import wholes
from ..framework.run import Run
from .sheet import Sheet
from .values import REPEATS, reading_of


def find_wholes(run: Run, sheet: Sheet, fields: list[str]) -> dict[str, tuple[list[str], float]]:
    """For each field that is a part of a whole, all the parts and their sum."""
    if len(fields) < 2 or run.choice("REPEATS", REPEATS) != "mean":
        return {}
    table, found = np.full((len(fields), len(sheet.points.xy)), np.nan), {}
    for row, field in zip(table, fields):
        column = sheet.column(field)
        with suppress(InputError):
            row[:] = read_numbers(column.cells[0], field, reading_of(run, column), run.monitor.quiet())[0]
    for members, total in wholes(table):
        parts = [fields[member] for member in members]
        off = np.abs(table[list(members)].sum(axis=0) / total - 1) > 0.04
        if off.any():
            run.monitor.warn(
                tr(
                    "{names} sum to {total}, but not in these rows: {rows}. Check them.",
                    names=listing(parts),
                    total=figure(total),
                    rows=listing(sheet.points.feature[off] + 1),
                )
            )
        found.update(dict.fromkeys(parts, (parts, total)))
    return found
