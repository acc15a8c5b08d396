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

Role = Literal["quantity", "time", "depth", "unit", "qualifier", "zone"]

_WORDS: dict[Role, str] = {
    "unit": "unit units unidade unidades unid un uom",
    "qualifier": "flag flags qualifier qualifiers qualificador qual qualif q remark rmk sinal sign prefix operator "
    "censored censurado censura cen nondetect nd bdl detect detected detectado",
    "zone": "fuso zone zona",
    "quantity": "analyte analito parameter parametro param variable variavel element elemento substance substancia "
    "compound composto chemical characteristic determinand constituent pollutant poluente contaminant contaminante",
    "time": "date data dt day dia month mes year ano yr season safra campaign campanha period periodo epoca time hora "
    "hour week semana quarter trimestre rodada",
    "depth": "depth prof profundidade camada layer horizon horizonte intervalo",
}
# Among other words these mean something else, as in "crop flow" and "teor de argila".
_ALONE: dict[str, Role] = {
    **dict.fromkeys(("from", "to", "de", "ate", "top", "bottom", "topo", "base", "interval"), "depth"),
    **dict.fromkeys(("crop", "cultura", "harvest", "colheita", "round"), "time"),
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
    """The column `index`: its distinct `texts`, and for each row the number of its own. Empty rows have the first."""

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
                text for text in map(text_of, cells[:: len(cells) // 300 + 1]) if not is_missing(text)
            ]
        return self._heads[index]

    def each(self, few: bool = False, but: int = -1) -> Iterator[Labels]:
        """With `few`, only columns that repeat a few labels, which spares the work on a large table's measurements."""
        for index, cells in self._cells.items():
            if index == but or (few and len(set(self.head(index))) > _FEW):
                continue
            if index not in self._labels:
                self._labels[index] = _labels(index, self.names[index], cells)
            whole = self._labels[index]
            yield whole if self._rows is None else replace(whole, codes=whole.codes[self._rows])


def _labels(index: int, name: str, cells: Sequence[object]) -> Labels:
    try:
        distinct = dict.fromkeys(cells)
    except TypeError:  # A layer's field may hold lists.
        cells = list(map(str, cells))
        distinct = dict.fromkeys(cells)
    numbers = {"": 0}
    for cell in distinct:
        text = text_of(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
        distinct[cell] = numbers.setdefault("" if is_missing(text) else text, len(numbers))
    return Labels(index, name, list(numbers), np.fromiter(map(distinct.__getitem__, cells), np.intp, len(cells)))
