"""Arithmetic on maps, as an agronomist types it. It is parsed here, and nothing in it is ever run as code."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from string import ascii_uppercase
from typing import Union

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import excerpt, tr
from ..reading.names import plain

LETTERS = ascii_uppercase


@dataclass(frozen=True)
class MapReference:
    """A map as a formula speaks of it: by its `name` in quotes or by the letter of its place, perhaps with a `band`."""

    name: str
    is_letter: bool
    band: int | None = None

    def __str__(self) -> str:
        written = self.name if self.is_letter else '"{}"'.format(self.name.replace('"', '""'))
        return written if self.band is None else f"{written}@{self.band}"


# A number, a map, or an operation with its operands.
Term = Union[float, MapReference, tuple]

_COMPARISONS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "=": np.equal,
    "<>": np.not_equal,
}
_OPERATIONS: dict[str, Callable[[Array, Array], Array]] = {
    **_COMPARISONS,
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power},
    **{"min": np.minimum, "max": np.maximum},
}
_BY_BINDING = (tuple(_COMPARISONS), ("+", "-"), ("*", "/"))
_SPELLINGS = {
    "×": "*",
    "÷": "/",
    "−": "-",
    "–": "-",
    "≤": "<=",
    "≥": ">=",
    "==": "=",
    "!=": "<>",
    "**": "^",
    ";": ",",
}
_SPELLINGS |= {"se": "if", "minimo": "min", "maximo": "max", "minimum": "min", "maximum": "max"}
_LONGEST = 1000
# A word processor curls the quotes.
_QUOTED = r'"(?:[^"]|"")*"|“[^“”]*”'


@dataclass(frozen=True)
class Formula:
    """A parsed formula, which `at` works out for the values of its maps.

    >>> formula = Formula.of('max(0; 0,5 * "clay") + if(B > 0, "clay" / B, 1)')
    >>> clay, second = formula.references
    >>> formula.at({clay: np.array([4.0, 4.0]), second: np.array([2.0, 0.0])}, 2).tolist()
    [4.0, 3.0]
    """

    term: Term

    @classmethod
    def of(cls, text: str) -> Formula:
        """Parse `text`, in which a comma between digits may be a decimal mark, or may part two arguments."""
        arithmetic = without_names(text)
        if grouped := re.search(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d\d0(?![\d.,])", arithmetic):
            raise InputError(
                tr(
                    '"{number}" in FORMULA could be a thousand times off. Write it without a mark, or without its last '
                    "zeros.",
                    number=grouped[0],
                )
            )
        if len(arithmetic) > _LONGEST:
            raise _unreadable(text)
        readings = set()
        if ";" not in arithmetic:
            with suppress(InputError):
                readings.add(_Parser(text, r"\.").whole())
        try:
            readings.add(_Parser(text, "[.,]").whole())
        except InputError:
            if not readings:
                raise
        if len(readings) > 1:
            raise InputError(
                tr(
                    "The commas in FORMULA can be read in two ways. Put semicolons between arguments."
                )
            )
        return cls(readings.pop())

    @property
    def references(self) -> list[MapReference]:
        """The maps that it speaks of, in the order in which they first stand in it."""
        if isinstance(self.term, tuple):
            return list(
                dict.fromkeys(
                    reference for term in self.term[1:] for reference in Formula(term).references
                )
            )
        return [self.term] if isinstance(self.term, MapReference) else []

    def at(self, maps: Mapping[MapReference, Array], cells: int) -> Array:
        """Work it out for so many `cells`. What follows from a division by zero is NaN, whatever comes after."""
        if isinstance(self.term, MapReference):
            return maps[self.term].astype(float)
        if not isinstance(self.term, tuple):
            return np.full(cells, self.term)
        name, operands = self.term[0], [Formula(term).at(maps, cells) for term in self.term[1:]]
        if name == "if":
            return np.where(
                np.isnan(operands[0]), np.nan, np.where(operands[0] != 0, operands[1], operands[2])
            )
        if name in _COMPARISONS:
            # As the map has it: 5.5 in a raster of single precision is at the limit 5.5, and so is 5.1.
            operands = [np.clip(one, -3e38, 3e38).astype(np.float32) for one in operands]
        with np.errstate(all="ignore"):
            result = reduce(_OPERATIONS[name], operands)
        return np.where(np.isfinite(result) & ~np.isnan(operands).any(axis=0), result, np.nan)


def without_names(text: str) -> str:
    """Return a formula without the names of its maps, whose digits and marks are no arithmetic."""
    return re.sub(_QUOTED, '""', text)


class _Parser:
    def __init__(self, text: str, mark: str) -> None:
        number = rf"\d+(?:{mark}\d+)?(?:[eE][+-]?\d+)?|\.\d+"
        words = re.findall(
            rf"{_QUOTED}|@\s*[0-9]{{1,5}}|{number}|\w+|<=|>=|<>|==|!=|\*\*|\S",
            text.strip().removeprefix("="),
        )
        words = [plain(word) if word.isalpha() else word for word in words]
        self._waiting, self._depth = [_SPELLINGS.get(word, word) for word in reversed(words)], 0

    def whole(self) -> Term:
        term = self._chain(0)
        if self._waiting:
            raise self._stuck()
        return term

    def _take(self, wanted: Sequence[str]) -> str:
        return self._waiting.pop() if self._waiting and self._waiting[-1] in wanted else ""

    def _chain(self, binding: int) -> Term:
        if binding == len(_BY_BINDING):
            return self._signed()
        term, count = self._chain(binding + 1), 0
        while name := self._take(_BY_BINDING[binding]):
            term, count = (name, term, self._chain(binding + 1)), count + 1
            # 10 < A < 20 would compare a yes or no with 20.
            if count > (100 if binding else 1):
                raise _unreadable(name)
        return term

    def _signed(self) -> Term:
        self._depth += 1
        if self._depth > 40:
            raise self._stuck()
        if sign := self._take(("+", "-")):
            term: Term = (sign, 0.0, self._signed())
        else:
            term = self._operand()
            term = ("^", term, self._signed()) if self._take(("^",)) else term
        self._depth -= 1
        return term

    def _operand(self) -> Term:
        if name := self._take(("min", "max", "if")):
            terms = self._bracketed()
            if len(terms) < 2 or (name == "if" and len(terms) != 3):
                raise _unreadable(name)
            return (name, *terms)
        word = self._waiting[-1] if self._waiting else ""
        if re.fullmatch(f"[a-z]|{_QUOTED}", word):
            return self._map()
        if re.fullmatch(r"[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?", word):
            return float(self._waiting.pop().replace(",", "."))
        term, *more = self._bracketed()
        if more:
            raise _unreadable(",")
        return term

    def _map(self) -> MapReference:
        word = self._waiting.pop()
        has_band = self._waiting and re.fullmatch(r"@\s*[0-9]+", self._waiting[-1])
        band = int(self._waiting.pop()[1:]) if has_band else None
        if len(word) == 1:
            return MapReference(word.upper(), True, band)
        return MapReference(word[1:-1].replace('""', '"'), False, band)

    def _bracketed(self) -> list[Term]:
        if not self._take(("(",)):
            raise self._stuck()
        terms = [self._chain(0)]
        while self._take((",",)):
            terms.append(self._chain(0))
        if not self._take((")",)):
            raise self._stuck()
        return terms

    def _stuck(self) -> InputError:
        return _unreadable(self._waiting[-1] if self._waiting else "…")


def _unreadable(where: str) -> InputError:
    return InputError(
        tr(
            'FORMULA cannot be read at "{where}". It takes the names of the maps in double quotes, numbers, + - * / ^, '
            'brackets, comparisons, min, max and if, as in: max(0; 1000 * "CEC" * (60 - "V") / 80)',
            where=excerpt(where, 20),
        )
    )
