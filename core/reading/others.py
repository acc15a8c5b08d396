"""The columns beside the one that is mapped, which may say what its rows are: of which date, in which unit."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..arrays import Array
from .headers import text_of
from .missing import is_missing
from .names import words_of
from .spellings import caseless

Role = Literal["quantity", "time", "depth", "unit", "qualifier", "zone"]

_WORDS: dict[Role, str] = {
    "unit": "unit units unidade unidades unidad unid un uom einheit",
    "qualifier": "flag flags qualifier qualifiers qualificador qual qualif q remark rmk sinal sign vorzeichen prefix "
    "operator "
    "censored censurado censura cen nondetect nd bdl detect detected detectado",
    "zone": "fuso zone zona",
    "quantity": "analyte analito parameter parametro param variable variavel element elemento substance substancia "
    "compound composto chemical characteristic determinand constituent pollutant poluente contaminant contaminante",
    "time": "date data dt day dia month mes year ano yr season safra campaign campanha period periodo epoca time hora "
    "hour week semana quarter trimestre rodada timestamp",
    "depth": "depth prof profundidade camada layer horizon horizonte intervalo",
}
# Among other words these mean something else, as in "crop flow" and "teor de argila".
_ALONE: dict[str, Role] = {
    **dict.fromkeys(
        ("from", "to", "de", "ate", "top", "bottom", "topo", "base", "interval"), "depth"
    ),
    **dict.fromkeys(("crop", "cultura", "harvest", "colheita", "round", "event", "evento"), "time"),
}
_FEW = 40


def role_of(name: str) -> Role | None:
    """
    >>> [role_of(name) for name in ("Data da coleta", "colldate", "Prof. (cm)", "to", "Teor de argila")]
    ['time', 'time', 'depth', 'depth', None]
    """
    words = [word for word in words_of(name) if word not in ("m", "cm", "ft", "sample")]
    if len(words) == 1 and words[0] in _ALONE:
        return _ALONE[words[0]]
    found = next((role for role, own in _WORDS.items() if set(own.split()) & set(words)), None)
    return found or ("time" if any(word.endswith(("date", "year")) for word in words) else None)


@dataclass(frozen=True)
class Labels:
    """The column `index`: its distinct `texts`, and for each row the number of its own. Empty rows have the
    first. Texts that differ only in letter case are one."""

    index: int
    name: str
    texts: list[str]
    codes: Array

    @property
    def present(self) -> list[str]:
        """The texts that its rows have, in the order in which they came."""
        return [self.texts[code] for code in np.flatnonzero(np.bincount(self.codes)) if code]


class OtherColumns:
    """All `names` of a table, and the `cells` of those columns that are at hand and are not its coordinates.
    `chosen_by` is the filter that its rows have passed."""

    chosen_by = ""

    def __init__(self, names: Sequence[str], cells: Mapping[int, Sequence[object]]) -> None:
        self.names, self._cells = names, cells
        self._rows: Array | None = None
        self._labels: dict[int, Labels] = {}
        self._heads: dict[int, list[str]] = {}

    def among(self, rows: Array, chosen_by: str = "") -> OtherColumns:
        other = copy.copy(self)
        other.chosen_by = chosen_by or self.chosen_by
        other._rows = rows if self._rows is None else self._rows[rows]
        return other

    def head(self, index: int) -> list[str]:
        """Some texts of a column, from all over it. None if it is not at hand."""
        if index not in self._heads:
            cells = self._cells.get(index, ())
            self._heads[index] = [
                text
                for text in map(text_of, cells[:: len(cells) // 300 + 1])
                if not is_missing(text)
            ]
        return self._heads[index]

    def each(self, few: bool = False, but: int = -1) -> Iterator[Labels]:
        """With `few`, only columns that repeat a few labels, which spares the work on a large table's measurements."""
        for index in self._cells:
            if index != but and not (few and len(set(self.head(index))) > _FEW):
                yield self.column(index)

    @property
    def indices(self) -> list[int]:
        """Those of the columns that are at hand."""
        return list(self._cells)

    def column(self, index: int) -> Labels:
        if index not in self._labels:
            self._labels[index] = _labels(index, self.names[index], self._cells[index])
        whole = self._labels[index]
        return whole if self._rows is None else replace(whole, codes=whole.codes[self._rows])

    def names_of_places(self, place_of_row: Array, but: int) -> Labels | None:
        """Return a column that has one label for each place and another for each other, such as a gauge's name."""
        first_rows = np.unique(place_of_row, return_index=True)[1]
        for column in self.each(but=but):
            of_place = column.codes[first_rows]
            is_named = of_place.all() and len(np.unique(of_place)) == len(of_place)
            if (
                is_named
                and (of_place[place_of_row] == column.codes).all()
                and "." not in column.texts[1]
            ):
                return column
        return None

    def quantity_of(self, field: str, unit: str) -> str:
        """Return the words that say what a field holds: its name, any one analyte of its rows, and its `unit`."""
        analytes = (
            self.column(index).present
            for index in self._cells
            if role_of(self.names[index]) == "quantity"
        )
        return " ".join(
            [field, *(labels[0] for labels in analytes if len(labels) == 1), unit]
        ).strip()


def _labels(index: int, name: str, cells: Sequence[object]) -> Labels:
    try:
        distinct = dict.fromkeys(cells)
    except TypeError:  # A layer's field may hold lists.
        cells = list(map(str, cells))
        distinct = dict.fromkeys(cells)
    texts, numbers, of_analytes = [""], {"": 0}, role_of(name) == "quantity"
    for cell in distinct:
        text = text_of(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
        distinct[cell] = numbers.setdefault(
            "" if is_missing(text) else caseless(text, of_analytes), len(numbers)
        )
        if len(numbers) > len(texts):
            texts.append(text)
    return Labels(
        index, name, texts, np.fromiter(map(distinct.__getitem__, cells), np.intp, len(cells))
    )
