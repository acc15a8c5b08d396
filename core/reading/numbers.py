"""Numbers written as text, with either decimal mark. What could mean two numbers is named and never guessed."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import Literal, Optional

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..messages import decimal_mark, excerpt, named, tr

Mark = Optional[Literal[".", ","]]

_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other} '][0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}"
    )
    for mark, other in (".,", ",.")
}
_TIDY = str.maketrans(
    {
        "\u2212": "-",
        "\u00a0": " ",
        "\u202f": " ",
        "\u2009": " ",
        "\u200b": None,
        "\ufeff": None,
        "\u2019": "'",
    }
    | {chr(0xFEE0 + ord(plain)): plain for plain in "0123456789+-.,"}
)


def tidy(text: str) -> str:
    """Without the invisible and typographic characters that spreadsheets and web pages bring."""
    return (text if text.isascii() else text.translate(_TIDY)).strip()


def with_mark(text: str, mark: str) -> float | None:
    """The number that `text` is if `mark` is the decimal mark, or None."""
    if not _PATTERNS[mark].fullmatch(text):
        return None
    return float(
        text.replace("," if mark == "." else ".", "")
        .replace(" ", "")
        .replace("'", "")
        .replace(",", ".")
    )


def marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some text leaves no doubt about."""
    shown = set()
    for text in texts:
        if "," in text or ("." not in shown and "." in text):
            point, comma = with_mark(text, "."), with_mark(text, ",")
            if (point is None) != (comma is None):
                shown.add("." if comma is None else ",")
    return shown


def parse_number(text: str, shown: set[str], mark: Mark = None) -> float | None:
    """The number in `text`, or None if it is none. `shown` holds the decimal marks used around it.

    >>> parse_number("1.234,5", set()), parse_number("1,234", {","}), parse_number("1.234", set())
    (1234.5, 1.234, 1.234)
    """
    if mark:
        return with_mark(text, mark)
    point = with_mark(text, ".")
    if point is not None and "," not in text and ("," not in shown or "." not in text):
        return point
    comma = with_mark(text, ",")
    if point is None or comma is None:
        return comma if point is None else point
    if shown == {","} and "," in text:
        return comma
    raise ambiguous(text)


def may_be_thousands(values: Array) -> bool:
    """Whether the values are whole numbers up to 999 and fractions from 1 on, as 950 and 1.050 would be read."""
    size = np.abs(values[np.isfinite(values)])
    whole, broken = size[size % 1 == 0], size[size % 1 != 0]
    if not (len(whole) and len(broken)) or whole.max() > 999 or broken.min() < 1:
        return False
    if whole.max() < 100 or _are_rounded_as_fractions(broken, whole[whole >= 100]):
        return False
    return bool(
        whole.max() > 5 * np.median(broken)
        and np.allclose(broken * 1000, np.rint(broken * 1000), rtol=0, atol=1e-6)
    )


def _are_rounded_as_fractions(broken: Array, hundreds: Array) -> bool:
    """Tell whether the `broken` numbers are too coarse for thousands, as 63.4 is beside 147.

    Results of three significant figures have no third decimal, and run up to the whole `hundreds`.
    """

    def share_with(decimals: int) -> float:
        return float(np.isclose(broken, broken.round(decimals), rtol=1e-6, atol=0).mean())

    if share_with(1) > 0.5 and (hundreds % 10 != 0).mean() > 0.5:
        return True
    return share_with(2) == 1 and broken.max() > hundreds.min() / 3


def ambiguous(text: str) -> InputError:
    point, comma = with_mark(text, "."), with_mark(text, ",")
    return InputError(
        tr(
            'The number "{text}" is ambiguous: it may be {point:.12g} or {comma:.12g}. Say which decimal mark the '
            "data use, in DECIMAL_MARK.",
            text=text,
            point=point,
            comma=comma,
        )
    )


def parse_typed(text: str, name: str) -> float:
    """The one number that a user typed in the parameter `name`. A decimal comma is taken where the language has it."""
    word = text.strip()
    if decimal_mark() == "," and with_mark(word, ".") is None:
        word = word.replace(",", ".")
    if not re.fullmatch(rf"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}", word) or not math.isfinite(
        float(word)
    ):
        raise InputError(
            tr(
                '{name} must be a number with a decimal point, such as 1.5, and not "{text}".',
                name=named(name),
                text=excerpt(text.strip()),
            )
        )
    return float(word)


def parse_local(text: str, name: str) -> float:
    """As `parse_typed`, but first as the language writes numbers. It is for a box that shows how it read them.

    >>> parse_local("1,200", "Range"), parse_local("1.200", "Range")
    (1200.0, 1.2)
    """
    number = with_mark(tidy(text), decimal_mark())
    return number if number is not None and math.isfinite(number) else parse_typed(text, name)


def may_be_misread(text: str) -> bool:
    """Whether a typed list that `parse_list` accepts means something else where the comma is the decimal mark."""
    return decimal_mark() == "," and bool(
        re.search(r"[0-9],[0-9]+,[0-9]|[1-9][0-9]*\.[0-9]{2}0(?![0-9])", text)
    )


def _is_one_number(word: str) -> bool:
    """Whether a lone word with a comma is a decimal, and not a list of two such as 10,20.

    >>> _is_one_number("0,25"), _is_one_number("1,5")
    (True, False)
    """
    parts = re.fullmatch(r"[+-]?([0-9]+),([0-9]+)", word)
    if parts is None:
        return decimal_mark() == ","
    whole, fraction = parts.groups()
    round_and_rising = (
        fraction.endswith("0") and not fraction.startswith("0") and float(fraction) > float(whole)
    )
    return whole == "0" or (decimal_mark() == "," and not round_and_rising)


def parse_list(text: str, name: str) -> list[float]:
    """The numbers that a user typed in the parameter `name`.

    >>> parse_list("0,05 0,95", "QUANTILES"), parse_list("10, 20; 30", "CUTOFFS"), parse_list("1,2,3", "CUTOFFS")
    ([0.05, 0.95], [10.0, 20.0, 30.0], [1.0, 2.0, 3.0])
    """
    words = re.split(r",?[\s;]+", tidy(text).strip("[]() ;"))
    if len(words) == 1 and (words[0].count(",") > 1 or words[0].count(".") > 1):
        words = words[0].split(",")
    numbers = []
    for word in filter(None, words):
        lone_pair = len(words) == 1 and "," in word and not _is_one_number(word)
        readings = (
            {with_mark(word, ","), with_mark(word, ".")} - {None}
            if "," in word
            else {with_mark(word, ".")}
        )
        number = readings.pop() if len(readings) == 1 and not lone_pair else None
        if number is None or not abs(number) < 1e300:
            raise InputError(
                tr(
                    'Cannot tell what "{word}" means in {name}. Separate the numbers by spaces and use a decimal '
                    "point: 10 20.5 30",
                    word=excerpt(word),
                    name=named(name),
                )
            )
        numbers.append(number)
    if len(numbers) > limits.LISTED_NUMBERS:
        raise InputError(
            tr(
                "{name} takes at most {limit} numbers.",
                name=named(name),
                limit=limits.LISTED_NUMBERS,
            )
        )
    return numbers
