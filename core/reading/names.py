"""The names of columns: their words, which of them name coordinates, and which one a user means.

Names are compared by their words, without case or accents, because no two sheets spell them alike.
"""

from __future__ import annotations

import operator
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError
from ..messages import first_named, listing, tr
from .numbers import tidy


def vocabulary(words: str) -> frozenset[str]:
    """Return the set of `words`, which are separated by spaces."""
    return frozenset(words.split())


# What may be glued to either end of the word for an axis, as in "Xloc" or "utmeast".
_AFFIXES = (
    r"(?:coord(?:enada|inate)?s?|utm|point|ponto|loc(?:ation|al)?|pos|gps|geo|dec(?:imal)?|dd|m|km|"
    r"wgs|coll?ar|boca|hole|mga|grid|nmea)*"
)
# With one of these words, as in "x_error", a column says something about a coordinate and is none.
_NOT_COORDINATES = vocabulary("erro error err sd std sigma desvio precisao accuracy offset ref dir")
# The words for the hemispheres, of the x axis and then of the y axis.
NEGATIVE_HEMISPHERE = (vocabulary("w o west oeste wgr"), vocabulary("s south sul sur"))
POSITIVE_HEMISPHERE = (vocabulary("e l east leste"), vocabulary("n north norte"))


class _Convention(NamedTuple):
    """A way of naming the two axes, as the pattern of the word for each."""

    x: re.Pattern[str]
    y: re.Pattern[str]
    is_degrees: bool = False


def _with_affixes(word: str) -> re.Pattern[str]:
    return re.compile(f"({_AFFIXES})(?:{word})({_AFFIXES})")


# Longitude and latitude come first, because they alone say which CRS they are in.
_CONVENTIONS = (
    _Convention(_with_affixes("longitude?|long?|lng"), _with_affixes("latitude?|lat"), True),
    _Convention(_with_affixes("x"), _with_affixes("y")),
    _Convention(
        _with_affixes("eastings?|east|leste|este"), _with_affixes("northings?|north|norte")
    ),
    _Convention(_with_affixes("e"), _with_affixes("n")),
)


@dataclass(frozen=True)
class Axes:
    """The indices of two columns that may hold the coordinates.

    They are `named_degrees` if they are called like longitude and latitude. A `keyed` table has
    its coordinates in another one, and both indices are then that of the column naming the place.
    """

    x: int
    y: int
    named_degrees: bool = False
    keyed: bool = False


def plain(name: str) -> str:
    """Return `name` in lower case, without accents and with single spaces."""
    single_spaced = " ".join(tidy(name).casefold().replace("º", "°").split())
    if single_spaced.isascii():
        return single_spaced
    letters = unicodedata.normalize("NFKD", single_spaced)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(name: str) -> list[str]:
    """Split `name` into plain words and numbers.

    >>> words_of("SampleDate_2"), words_of("Elevação (m)")
    (['sample', 'date', '2'], ['elevacao', 'm'])
    """
    without_camel_case = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[a-z]+|[0-9]+", plain(without_camel_case))


def find_axes(names: Sequence[str]) -> list[Axes]:
    """Return the pairs of columns that are named like coordinates, the likeliest first.

    >>> names = ["VL_LATITUDE", "VL_LONGITUDE", "Xloc", "Yloc", "N", "x_error"]
    >>> [(axes.x, axes.y) for axes in find_axes(names)]
    [(1, 0), (2, 3)]
    """
    # Every row at the top of a sheet is tried as the names, and most hold only numbers.
    words = [
        words_of(name) if len(name) < 80 and any(map(str.isalpha, name)) else [] for name in names
    ]
    # Names such as ESTE_X and NORTE_Y follow two conventions, of which the first counts.
    pairs: dict[tuple[int, int], Axes] = {}
    for convention in _CONVENTIONS:
        for axes in _axes_by(convention, names, words):
            pairs.setdefault((axes.x, axes.y), axes)
    return list(pairs.values())


def _axes_by(convention: _Convention, names: Sequence[str], words: list[list[str]]) -> list[Axes]:
    """Return the pairs of columns that follow one `convention`, the likeliest first."""
    x_columns = _columns_of_axis(convention.x, names, words)
    y_columns = _columns_of_axis(convention.y, names, words)

    def are_alike(x: int, y: int) -> bool:
        return _same_but_for_the_axis(x_columns[x], y_columns[y])

    def are_bare(x: int, y: int) -> bool:
        return _is_bare(names[x], convention.x) and _is_bare(names[y], convention.y)

    def rank(axes: Axes) -> tuple[bool, int, bool, int]:
        """Prefer names that are alike, then short, then in the same case, then close together."""
        differ_in_case = names[axes.x].isupper() != names[axes.y].isupper()
        extra_words = len(x_columns[axes.x])
        return not are_alike(axes.x, axes.y), extra_words, differ_in_case, abs(axes.x - axes.y)

    pairs = [
        Axes(x, y, convention.is_degrees)
        for x in x_columns
        for y in y_columns
        if x != y and (are_alike(x, y) or are_bare(x, y))
    ]
    return sorted(pairs, key=rank)


def _columns_of_axis(
    axis: re.Pattern[str], names: Sequence[str], words: list[list[str]]
) -> dict[int, list[str]]:
    """Map the index of each column that is named for the `axis` to the other words of its name."""
    return {
        index: rest
        for index, name in enumerate(names)
        if (rest := _words_beside(axis, name, words[index])) is not None
    }


def _words_beside(axis: re.Pattern[str], name: str, words: list[str]) -> list[str] | None:
    """Return the `words` of a name without that for the `axis`, or None if it has no such word."""
    for index, word in enumerate(words):
        match = axis.fullmatch(word)
        if not match:
            continue
        rest = [*words[:index], *filter(None, match.groups()), *words[index + 1 :]]
        if word in ("e", "n") and not _is_letter_of_an_axis(name, rest):
            continue
        if not _NOT_COORDINATES & set(rest):
            return rest
    return None


def _is_letter_of_an_axis(name: str, other_words: list[str]) -> bool:
    """Tell whether a lone E or N is an axis. Among other words N is more often nitrogen."""
    only_affixes = all(re.fullmatch(_AFFIXES + "[0-9]*", word) for word in other_words)
    means_number = re.search(r"n ?[°.#]", plain(name))  # As Nº does.
    return ("utm" in other_words or only_affixes) and not means_number


def _same_but_for_the_axis(x_words: list[str], y_words: list[str]) -> bool:
    """Tell whether two names agree, but for a hemisphere or a second word for their own axis."""

    def other_words(words: list[str], axis: int) -> list[str]:
        hemispheres = NEGATIVE_HEMISPHERE[axis] | POSITIVE_HEMISPHERE[axis]
        patterns = [(convention.x, convention.y)[axis] for convention in _CONVENTIONS]
        return [
            word
            for word in words
            if word not in hemispheres and not any(pattern.fullmatch(word) for pattern in patterns)
        ]

    return x_words == y_words or other_words(x_words, 0) == other_words(y_words, 1)


def _is_bare(name: str, axis: re.Pattern[str]) -> bool:
    """Tell whether `name` is no more than the word for the `axis`, and perhaps some brackets."""
    return bool(axis.fullmatch(re.sub(r"[(\[].*|[^a-z]", "", plain(name))))


def matching(names: Sequence[str], name: str, *aliases: Sequence[str]) -> list[int]:
    """Return the indices of the columns called `name`.

    If none is, those count that differ from it only in case, spaces and accents, and then those
    that differ in letters garbled by a wrong encoding. Each list of `aliases` has another name for
    every column, and is tried in turn if `names` has no match.
    """
    for candidates in (names, *aliases):
        for is_same in (operator.eq, _same_when_plain, _same_when_garbled):
            indices = [
                index for index, other in enumerate(candidates) if other and is_same(other, name)
            ]
            if indices:
                return indices
    return []


def namesakes(names: Sequence[str], name: str) -> list[int]:
    """Return the columns `matching` another table's `name`, if need be without its punctuation.

    Within one table that would be too loose, for it would take "<2 mm" for ">2 mm".

    >>> namesakes(["StationName", "StationNumber"], "station number.")
    [1]
    """

    def letters(text: str) -> str:
        return re.sub(r"[\W_]", "", plain(text))

    return matching(names, name) or matching(list(map(letters, names)), letters(name))


def _same_when_plain(first: str, second: str) -> bool:
    return plain(first) == plain(second)


def _same_when_garbled(first: str, second: str) -> bool:
    """Tell whether two names agree in their ASCII letters, and either shows a wrong encoding."""

    def ascii_part(text: str) -> str:
        return re.sub(r"[^ -~]+", "?", tidy(text)).casefold()

    is_garbled = bool(re.search("[\ufffdÃÂ?]", first + second))
    return is_garbled and ascii_part(first) == ascii_part(second)


def find_field(names: Sequence[str], name: str, *aliases: Sequence[str]) -> int:
    """Return the index of the column `matching` a `name`, and refuse none or several."""
    indices = matching(names, name, *aliases)
    if len(indices) > 1:
        raise InputError(tr('Several columns are named "{name}". Rename all but one.', name=name))
    if indices:
        return indices[0]
    message = tr(
        'There is no field "{name}". The fields are: {names}.',
        name=name,
        names=listing(filter(None, names), 30),
    )
    if aliases:
        message += " " + tr(
            "If QGIS lists other fields, type the right one in {name}.",
            name=first_named("FIELD_NAME", "FIELD_NAMES"),
        )
    raise InputError(message)
