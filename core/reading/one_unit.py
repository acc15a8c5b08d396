"""Bringing the values of a column, whose rows may each state their own unit, into one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import listing, tr
from .doubts import Doubts
from .units import conversion, spelled, unit_in_name


@dataclass(frozen=True)
class StatedUnits:
    """The distinct `texts` of the units, of which the first is empty, and for each row the index of its own.

    `filters` has for each text the filter that keeps its rows, where one can be written.
    """

    texts: list[str]
    of_row: Array
    filters: list[str] | None = None

    def commonest(self, rows: Array | slice = slice(None)) -> str:
        """Return the unit that most of the `rows` state, in any spelling, or nothing if none states one."""
        counts = np.bincount(self.of_row[rows], minlength=len(self.texts))
        counts[0] = 0
        spellings = np.array([spelled(text) for text in self.texts])
        totals = [counts[spellings == spelling].sum() for spelling in spellings]
        return self.texts[max(range(len(counts)), key=lambda index: (totals[index], counts[index]))]

    def over(self, others: StatedUnits | None) -> StatedUnits:
        """Return these units, and for the rows that state none those of the `others`."""
        if others is None:
            return self
        lent = np.where(others.of_row > 0, others.of_row + len(self.texts) - 1, 0)
        return StatedUnits(
            [*self.texts, *others.texts[1:]], np.where(self.of_row > 0, self.of_row, lent)
        )


@dataclass(frozen=True)
class Conversion:
    """For each row, the factor and the offset that bring its value into the `unit`, which may be unknown."""

    unit: str
    factors: Array
    offsets: Array

    @classmethod
    def none(cls, rows: int, unit: str = "") -> Conversion:
        return cls(unit, np.broadcast_to(1.0, rows), np.broadcast_to(0.0, rows))


def to_one_unit(
    units: StatedUnits, values: Array, name: str, wanted: str, doubts: Doubts
) -> Conversion:
    """Work out how to bring the `values` of the column `name` into one unit.

    That is the one `wanted` for all the maps of a run, else that of the column's name, else the commonest. Units
    without a known factor between them are refused.
    """
    filled = np.isfinite(values)
    counts = np.bincount(units.of_row[filled], minlength=len(units.texts))
    commonest, header = units.commonest(filled), unit_in_name(name)
    if not commonest:
        return Conversion.none(len(values), header)
    target = next(
        unit for unit in (wanted, header, commonest) if unit and conversion(commonest, unit)
    )
    stated = {
        index: conversion(units.texts[index], target)
        for index in np.flatnonzero(counts).tolist()
        if index
    }
    unchanged = all(found == (1.0, 0.0) for found in stated.values())
    if unchanged and not _fractions_among_percentages(units, values, target):
        return Conversion.none(len(values), target)

    listed = listing(
        f"{text or tr('none')}: {count}" for text, count in zip(units.texts, counts) if count
    )
    finding = tr(
        "The values of {field} are in different units ({units}).", field=name, units=listed
    )
    if len(stated) == 1 and not counts[0]:
        finding = tr("The values of {field} are in {unit}.", field=name, unit=commonest)
    # A row without a unit has that of the header, or that which all the others agree on.
    unstated = (
        conversion(header or commonest, target)
        if header or len(set(stated.values())) == 1
        else None
    )
    if None in stated.values() or (counts[0] and (unstated is None or unchanged)):
        cure = tr(
            "No known factor joins them all. Give every row its unit, or convert them in the table."
        )
        doubts.refuse(
            finding, cure, units.filters[units.texts.index(commonest)] if units.filters else ""
        )
        return Conversion.none(len(values))
    if not doubts.put_right(finding, tr("All were converted to {unit}.", unit=target)):
        return Conversion.none(len(values))
    table = np.array(
        [stated.get(index) or unstated or (1.0, 0.0) for index in range(len(units.texts))]
    )
    return Conversion(target, table[units.of_row, 0], table[units.of_row, 1])


def _fractions_among_percentages(units: StatedUnits, values: Array, target: str) -> bool:
    """A spreadsheet stores a cell that shows 22% as 0.22, unless it was typed as text."""
    bare, marked = (
        values[np.isfinite(values) & rows] for rows in (units.of_row == 0, units.of_row > 0)
    )
    return (
        spelled(target) == "%"
        and len(bare) > 0
        and 0 < bare.max() <= 1
        and np.median(marked) > 20 * bare.max()
    )
