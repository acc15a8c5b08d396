"""Arithmetic on maps, as an agronomist types it. It is parsed here, and nothing in it is ever run as code."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from string import ascii_uppercase
from typing import Union

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import excerpt, listing, tr
from ..reading.names import plain

# A number, the letter of a map, or an operation with its operands.
Term = Union[float, str, tuple]
LETTERS = ascii_uppercase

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
_SPELLINGS = {"×": "*", "÷": "/", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "==": "=", "!=": "<>", "**": "^", ";": ","}
_SPELLINGS |= {"se": "if", "minimo": "min", "maximo": "max", "minimum": "min", "maximum": "max"}
_LONGEST = 1000


@dataclass(frozen=True)
class Formula:
    """
    >>> Formula.of("max(0; 0,5 * A) + if(B > 0, A / B, 1)", 2).at(np.array([[4.0, 4.0], [2, 0]])).tolist()
    [4.0, 3.0]
    """

    term: Term

    @classmethod
    def of(cls, text: str, maps: int) -> Formula:
        """A comma between digits may be a decimal mark, or may part two arguments."""
        if grouped := re.search(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d\d0(?![\d.,])", text):
            raise InputError(
                tr(
                    '"{number}" in FORMULA could be a thousand times off. Write it without a mark, or without its last '
                    "zeros.",
                    number=grouped[0],
                )
            )
        if len(text) > _LONGEST:
            raise _unreadable(text)
        found = set()
        if ";" not in text:
            with suppress(InputError):
                found.add(_Parser(text, r"\.").whole())
        try:
            found.add(_Parser(text, "[.,]").whole())
        except InputError:
            if not found:
                raise
        if len(found) > 1:
            raise InputError(tr("The commas in FORMULA can be read in two ways. Put semicolons between arguments."))
        formula = cls(found.pop())
        if unknown := sorted(formula.letters - set(LETTERS[:maps])):
            raise InputError(
                tr(
                    "FORMULA uses {unknown}, but the maps are only {known}.",
                    unknown=listing(unknown),
                    known=listing(LETTERS[:maps], 26),
                )
            )
        return formula

    @property
    def letters(self) -> set[str]:
        if isinstance(self.term, tuple):
            return {letter for term in self.term[1:] for letter in Formula(term).letters}
        return {self.term} if isinstance(self.term, str) else set()

    def at(self, table: Array) -> Array:
        """For the maps in the rows of `table`. What follows from a division by zero is NaN, whatever comes after."""
        if not isinstance(self.term, tuple):
            row = table[LETTERS.index(self.term)] if isinstance(self.term, str) else np.full(table.shape[1], self.term)
            return row.astype(float)
        name, operands = self.term[0], [Formula(term).at(table) for term in self.term[1:]]
        if name == "if":
            return np.where(np.isnan(operands[0]), np.nan, np.where(operands[0] != 0, operands[1], operands[2]))
        if name in _COMPARISONS:
            # As the map has it: 5.5 in a raster of single precision is at the limit 5.5, and so is 5.1.
            operands = [np.clip(one, -3e38, 3e38).astype(np.float32) for one in operands]
        with np.errstate(all="ignore"):
            result = reduce(_OPERATIONS[name], operands)
        return np.where(np.isfinite(result) & ~np.isnan(operands).any(axis=0), result, np.nan)


class _Parser:
    def __init__(self, text: str, mark: str) -> None:
        number = rf"\d+(?:{mark}\d+)?(?:[eE][+-]?\d+)?|\.\d+"
        words = re.findall(rf"{number}|\w+|<=|>=|<>|==|!=|\*\*|\S", text.strip().removeprefix("="))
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
        if re.fullmatch("[a-z]", word):
            return self._waiting.pop().upper()
        if re.fullmatch(r"[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?", word):
            return float(self._waiting.pop().replace(",", "."))
        term, *more = self._bracketed()
        if more:
            raise _unreadable(",")
        return term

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
            'FORMULA cannot be read at "{where}". It takes the letters of the maps, numbers, + - * / ^, brackets, '
            "comparisons, min, max and if, as in: max(0; A * (60 - B) / 80)",
            where=excerpt(where, 20),
        )
    )
