"""What the names of columns say."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..messages import first_named, listing, tr
from .numbers import tidy

_GLUED = (
    r"(?:coord(?:enada|inate)?s?|utm|point|ponto|loc(?:ation|al)?|pos|gps|geo|dec(?:imal)?|dd|m|km|wgs|"
    r"coll?ar|boca|hole|mga|grid|nmea)*"
)
_WORDS = (
    ("longitude?|long?|lng", "latitude?|lat"),
    ("x", "y"),
    ("eastings?|east|leste|este", "northings?|north|norte"),
    ("e", "n"),
)
# Longitude and latitude come first, because they alone say which CRS they are in.
_AXES = [[re.compile(f"({_GLUED})(?:{words})({_GLUED})") for words in pair] for pair in _WORDS]
NEGATIVE = ({"w", "o", "west", "oeste", "wgr"}, {"s", "south", "sul", "sur"})
POSITIVE = ({"e", "l", "east", "leste"}, {"n", "north", "norte"})
_NO_PLACES = {
    "erro",
    "error",
    "err",
    "sd",
    "std",
    "sigma",
    "desvio",
    "precisao",
    "accuracy",
    "offset",
    "ref",
    "dir",
}


@dataclass(frozen=True)
class Axes:
    """Two columns whose names are alike but for the axis. In a `keyed` table both are the column that names the
    place."""

    x: int
    y: int
    named_degrees: bool
    keyed: bool = False


def words_of(name: str) -> list[str]:
    return re.findall(r"[a-z]+|[0-9]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


def find_axes(names: Sequence[str]) -> list[Axes]:
    """The pairs of columns that may hold coordinates, by their names in English or Portuguese, the likeliest first.

    >>> [(one.x, one.y) for one in find_axes(["VL_LATITUDE", "VL_LONGITUDE", "Xloc", "Yloc", "N", "x_error"])]
    [(1, 0), (2, 3)]
    """
    found = []
    # Every row at the top of a sheet is asked, and most hold numbers.
    words = [
        words_of(name) if len(name) < 80 and any(map(str.isalpha, name)) else [] for name in names
    ]
    for kind, patterns in enumerate(_AXES):
        east, north = (
            [_other_words(*both, pattern) for both in zip(names, words)] for pattern in patterns
        )
        pairs = [
            (
                (
                    not _alike(first, second),
                    len(first),
                    names[x].isupper() != names[y].isupper(),
                    abs(x - y),
                ),
                Axes(x, y, kind == 0),
            )
            for x, first in enumerate(east)
            if first is not None
            for y, second in enumerate(north)
            if second is not None
            and x != y
            and (_alike(first, second) or _bare(names[x], names[y], patterns))
        ]
        found += [pair for _, pair in sorted(pairs, key=lambda one: one[0])]
    return found


def _other_words(name: str, words: list[str], pattern: re.Pattern[str]) -> list[str] | None:
    """The words of a name beside that of this axis, or None if it has no such word."""
    for index, word in enumerate(words):
        found = pattern.fullmatch(word)
        rest = [*words[:index], *filter(None, found.groups()), *words[index + 1 :]] if found else []
        # Among other words a lone N is more often nitrogen, and Nº is a number.
        usual = "utm" in rest or all(re.fullmatch(_GLUED + "[0-9]*", other) for other in rest)
        if (
            found
            and (word not in ("e", "n") or (usual and not re.search(r"n ?[°.#]", plain(name))))
            and not _NO_PLACES & set(rest)
        ):
            return rest
    return None


def _alike(x: list[str], y: list[str]) -> bool:
    """But for their hemispheres."""
    first, second = (
        [word for word in words if word not in NEGATIVE[axis] | POSITIVE[axis]]
        for axis, words in enumerate((x, y))
    )
    return x == y or first == second


def _bare(x: str, y: str, patterns: list[re.Pattern[str]]) -> bool:
    """Whether both names are no more than their axis, but for what stands in brackets."""
    keys = (re.sub(r"[(\[].*|[^a-z]", "", plain(name)) for name in (x, y))
    return all(pattern.fullmatch(key) for pattern, key in zip(patterns, keys))


def matching(names: Sequence[str], name: str) -> list[int]:
    """The fields called `name`; failing that, those that differ only in case, spaces, accents or garbled letters."""

    def ungarbled(text: str) -> str:
        return re.sub(r"[^ -~]+", "?", tidy(text)).casefold()

    for key in (str, plain, ungarbled):
        found = [index for index, other in enumerate(names) if other and key(other) == key(name)]
        found = [
            index
            for index in found
            if key is not ungarbled or re.search("[\ufffdÃÂ?]", name + names[index])
        ]
        if found:
            return found
    return []


def find_field(names: Sequence[str], name: str, *aliases: Sequence[str]) -> int:
    """The index of the field `name`. Each of `aliases` is another name for every column, or empty."""
    found = next(filter(None, (matching(some, name) for some in (names, *aliases))), [])
    if len(found) > 1:
        raise InputError(tr('Several columns are named "{name}". Rename all but one.', name=name))
    if not found:
        typed = first_named("FIELD_NAME", "FIELD_NAMES")
        advice = (
            " " + tr("If QGIS lists other fields, type the right one in {name}.", name=typed)
            if aliases
            else ""
        )
        listed = listing(filter(None, names), 30)
        raise InputError(
            tr('There is no field "{name}". The fields are: {names}.', name=name, names=listed)
            + advice
        )
    return found[0]


def plain(name: str) -> str:
    letters = unicodedata.normalize(
        "NFKD", " ".join(tidy(name).casefold().replace("º", "°").split())
    )
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
