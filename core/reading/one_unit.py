"""Bringing the values of a column, whose rows may each state their own unit, into one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import listing, tr
from .doubts import Doubts
from .units import UNCHANGED, conversion, spelled, unit_in_name


@dataclass(frozen=True)
class StatedUnits:
    """The unit that each row of a column states, in its cell or in another column.

    Attributes
    ----------
    texts
        The distinct units as they were written. The first is empty, and stands for none.
    of_row
        For each row, the index of its unit in `texts`.
    filters
        For each text the filter that keeps its rows, if such filters can be written.
    """

    texts: list[str]
    of_row: Array
    filters: list[str] | None = None

    def commonest(self, rows: Array | slice = slice(None)) -> str:
        """Return the unit that most of the `rows` state, in its commonest spelling, or nothing."""
        counts = np.bincount(self.of_row[rows], minlength=len(self.texts))
        counts[0] = 0
        spellings = np.array([spelled(text) for text in self.texts])
        totals = [counts[spellings == spelling].sum() for spelling in spellings]
        return self.texts[max(range(len(counts)), key=lambda index: (totals[index], counts[index]))]

    def over(self, others: StatedUnits | None) -> StatedUnits:
        """Return these units, and for the rows that state none those of the `others`."""
        if others is None:
            return self
        texts = [*self.texts, *others.texts[1:]]
        fallback = np.where(others.of_row > 0, others.of_row + len(self.texts) - 1, 0)
        return StatedUnits(texts, np.where(self.of_row > 0, self.of_row, fallback))


@dataclass(frozen=True)
class Conversion:
    """Each row's factor and offset into one `unit`, which is empty if it is not known."""

    unit: str
    factors: Array
    offsets: Array

    @classmethod
    def none(cls, rows: int, unit: str = "") -> Conversion:
        """Return the conversion that leaves so many `rows` as they are."""
        return cls(unit, np.broadcast_to(1.0, rows), np.broadcast_to(0.0, rows))


def to_one_unit(
    units: StatedUnits, values: Array, name: str, wanted: str, doubts: Doubts
) -> Conversion:
    """Work out how to bring the `values` of the column `name` into one unit.

    That is the one `wanted` for all the maps of a run, else that of the column's name, else the
    commonest. Units without a known factor between them are refused.
    """
    filled = np.isfinite(values)
    commonest = units.commonest(filled)
    header_unit = unit_in_name(name)
    if not commonest:
        return Conversion.none(len(values), header_unit)
    target = next(
        unit for unit in (wanted, header_unit, commonest) if unit and conversion(commonest, unit)
    )
    counts = np.bincount(units.of_row[filled], minlength=len(units.texts))
    in_use = [index for index in range(1, len(units.texts)) if counts[index]]
    rescalings = {index: conversion(units.texts[index], target) for index in in_use}
    distinct = set(rescalings.values())
    all_unchanged = distinct <= {UNCHANGED}
    if all_unchanged and not _fractions_among_percentages(units, values, target):
        return Conversion.none(len(values), target)

    # A row without a unit has that of the header, or that which all the others agree on.
    unstated = None
    if header_unit or len(distinct) == 1:
        unstated = conversion(header_unit or commonest, target)
    # If nothing was to be converted, only bare fractions among percentages have led here.
    unstated_in_doubt = counts[0] and (unstated is None or all_unchanged)
    finding = _describe_units(name, units.texts, counts, commonest)
    if None in distinct or unstated_in_doubt:
        cure = tr(
            "No known factor joins them all. Give every row its unit, or convert them in the table."
        )
        offered_filter = units.filters[units.texts.index(commonest)] if units.filters else ""
        doubts.refuse(finding, cure, offered_filter)
        return Conversion.none(len(values))
    if not doubts.put_right(finding, tr("All were converted to {unit}.", unit=target)):
        return Conversion.none(len(values))
    of_text = [rescalings.get(index) or unstated or UNCHANGED for index in range(len(units.texts))]
    factors, offsets = np.array(of_text).T
    return Conversion(target, factors[units.of_row], offsets[units.of_row])


def _describe_units(name: str, texts: list[str], counts: Array, commonest: str) -> str:
    """Say which units the values of the column `name` are in, with the `counts` of their rows."""
    if np.count_nonzero(counts) == 1:
        return tr("The values of {field} are in {unit}.", field=name, unit=commonest)
    listed = listing(
        f"{text or tr('none')}: {count}" for text, count in zip(texts, counts) if count
    )
    return tr("The values of {field} are in different units ({units}).", field=name, units=listed)


def _fractions_among_percentages(units: StatedUnits, values: Array, target: str) -> bool:
    """Tell whether the values without a unit may be fractions, beside others in percent.

    A spreadsheet stores a cell that shows 22% as 0.22, unless it was typed as text.
    """
    bare = values[np.isfinite(values) & (units.of_row == 0)]
    if spelled(target) != "%" or not len(bare):
        return False
    with_a_unit = values[np.isfinite(values) & (units.of_row > 0)]
    return bool(0 < bare.max() <= 1 and np.median(with_a_unit) > 20 * bare.max())
