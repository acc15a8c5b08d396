"""Finding the columns that join results to their table of places.

Two tables may call their key by different names, and its values then give it away. It may also need
further columns.

A repository of many surveys may number its profiles anew in each, as a farm numbers its points in
each field. Joined by that number alone, a result would get the place of another survey's profile.

The *key* is the column by which the user joins the two tables. A *label* is a cell of any other
column that both have, and a *set* is a survey or a field within which the keys are unique.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import listing, named, tr
from ..monitor import Monitor
from .cells import key_of, label_of, whole_number
from .names import vocabulary, words_of
from .numbers import is_number
from .others import role_of

# A column with such a word in its name may hold the sets within which places are numbered.
_OF_A_SET = vocabulary(
    "id code cod codigo dataset project projeto survey levantamento study estudo farm fazenda "
    "field talhao gleba plot parcela site area"
)
# Two columns plainly match if they share so many keys, which place more than half of the results.
_LEAST_SHARED_KEYS = 3
# In a column that names places, at least this share of the keys is used only once.
_UNIQUE_SHARE = 0.8
# Whole numbers that take up less of their range than this are codes, and do not match by chance.
_SPARSE_CODES = 0.01


class KeyPair(NamedTuple):
    """The names of the column that names a place in the results, and in the table of places."""

    of_results: str
    of_places: str


def find_key_by_values(
    pairs: Sequence[KeyPair],
    results: Mapping[str, Sequence[object]],
    places: Mapping[str, Sequence[object]],
    named_alike: bool = False,
) -> KeyPair | None:
    """Return that one of the `pairs` of columns whose values plainly match, if there is one.

    Several may, as a station's number and its name do. The one that places the most `results` is
    then taken, unless another would give some row a different place. If the pairs are
    `named_alike`, their match is no chance, so wells may be numbered one after another.
    """
    keys = {name: as_keys(cells) for name, cells in results.items() if _may_be_a_key(name)}
    indices = {
        name: _index_of_places(cells, named_alike)
        for name, cells in places.items()
        if _may_be_a_key(name)
    }
    joins: dict[KeyPair, Array] = {}
    for pair in pairs:
        if pair.of_results in keys and (index := indices.get(pair.of_places)):
            rows = np.array([index.get(key, -1) for key in keys[pair.of_results]])
            if len(np.unique(rows[rows >= 0])) >= _LEAST_SHARED_KEYS and np.mean(rows >= 0) > 0.5:
                joins[pair] = rows
    if not joins:
        return None
    best = max(joins, key=lambda pair: int((joins[pair] >= 0).sum()))
    for pair, rows in joins.items():
        if ((rows != joins[best]) & (rows >= 0) & (joins[best] >= 0)).any():
            raise InputError(
                tr(
                    "The samples can be matched to PLACES by {first} or by {second}, and these "
                    "give different places. Choose the fields in ID_FIELD and PLACES_ID_FIELD.",
                    first=" = ".join(best),
                    second=" = ".join(pair),
                )
            )
    return best


def _may_be_a_key(name: str) -> bool:
    """Rule out dates, depths and the like, and a column that QGIS numbered for want of its name."""
    return role_of(name) is None and not re.fullmatch(r"(Field|field_)[0-9]+", name)


def tells_places_apart(cells: Sequence[object]) -> bool:
    """Tell whether most labels in a column of the places are used only once, unlike classes."""
    uses = Counter(filter(None, as_keys(cells)))
    return bool(uses) and list(uses.values()).count(1) >= _UNIQUE_SHARE * len(uses)


def _index_of_places(cells: Sequence[object], may_count: bool) -> dict[str, int]:
    """Return the first row of each key, or nothing if a match with these `cells` proves little.

    So it is with classes and with measurements. Unless the keys `may_count`, it is so with 1, 2, 3
    too, which number the rows of any table.
    """
    if not tells_places_apart(cells):
        return {}
    keys = as_keys(cells)
    uses = set(filter(None, keys))
    numbers = [key for key in uses if is_number(key)]
    if 2 * len(numbers) > len(uses):
        if not all(map(whole_number, numbers)):
            return {}
        # The median gap is not misled by one code such as 9999 after 1, 2, 3.
        gaps = np.diff(sorted(map(float, numbers)))
        if not may_count and (not len(gaps) or np.median(gaps) < 1 / _SPARSE_CODES):
            return {}
    return {key: row for row, key in reversed(list(enumerate(keys))) if key}


@dataclass(frozen=True)
class KeyColumn:
    """A column that both tables have. Its cells are spelt alike, so that 001 matches 1."""

    name: str
    of_results: list[str]
    of_places: list[str]

    @classmethod
    def of(cls, name: str, of_results: Sequence[object], of_places: Sequence[object]) -> KeyColumn:
        """Make it from the cells as they were written."""
        return cls(name, as_keys(of_results), as_keys(of_places))


def as_keys(cells: Sequence[object]) -> list[str]:
    """Return the `cells` in the form in which keys are compared, so that 001 matches 1."""
    return [whole_number(key) or key for key in map(key_of, cells)]


def respellings(cells: Iterable[object], known: Iterable[object]) -> dict[str, str]:
    """Map each name among the `cells` that is not `known` to the known one that it must mean.

    The two differ only in leading zeros and separators. A table that itself has two such names may
    mean two places by them, so neither is matched. Whole numbers are left to `as_keys`.

    >>> respellings(["MNJ01", "dh 7", "B1", "P-1.5"], ["MNJ001", "DH-07", "B-1", "B01", "P-1.05"])
    {'MNJ01': 'MNJ001', 'dh 7': 'DH-07'}
    """
    theirs = _lone_spellings(known)
    return {
        name: theirs[form]
        for form, name in _lone_spellings(cells).items()
        if form in theirs and as_keys([name]) != as_keys([theirs[form]])
    }


def _lone_spellings(cells: Iterable[object]) -> dict[tuple[str, ...], str]:
    """Return the names among the `cells` by their parts, but for those that share their parts."""
    spellings: dict[tuple[str, ...], dict[str, str]] = {}
    for cell in dict.fromkeys(cells):
        if key := key_of(cell):
            spellings.setdefault(_parts_of(key), {}).setdefault(key, label_of(cell))
    return {parts: min(names.values()) for parts, names in spellings.items() if len(names) == 1}


def _parts_of(key: str) -> tuple[str, ...]:
    """Split a `key` into words, numbers without leading zeros, and signs that are no separators.

    Decimals keep their zeros, and a hyphen at the start stays, for it may be a minus.
    """
    parts = re.findall(r"^-|[0-9]+(?:[.,][0-9]+)*|[^\W0-9_]+|[^\s_-]", key)
    return tuple(re.sub(r"^0+(?=[0-9])", "", part) for part in parts)


def log_respellings(names: Mapping[str, str], table: str, monitor: Monitor) -> None:
    """Tell of any `respellings` of the samples' `names` in a `table`."""
    if names:
        monitor.warn(
            tr(
                "{count} [name is|names are] written with other zeros or separators in {table}: "
                "{pairs}. Each pair is taken as one place.",
                count=len(names),
                table=named(table),
                pairs=listing(f'"{own}" = "{other}"' for own, other in names.items()),
            )
        )


def completes_the_key(
    column: KeyColumn, keys_of_results: list[str], keys_of_places: list[str], xy: Array
) -> bool:
    """Tell whether a `column` is a further part of the key. `xy` (places, 2) may hold NaN.

    There are two signs of that. Either it tells apart the places that share a key, and the two
    tables mostly agree on it. Or it names sets of places, and the results use one key in several.
    """
    labels_of_places = _labels_by_key(keys_of_places, column.of_places)
    agree = [
        label in labels_of_places[key]
        for key, label in zip(keys_of_results, column.of_results)
        if label and key in labels_of_places
    ]
    if not any(agree):
        return False

    # A place that lacks its coordinates counts as another place.
    spots = _labels_by_key(keys_of_places, list(map(str, xy.tolist())))
    parts_places = any(
        len(labels) > 1 and len(spots[key]) > 1 for key, labels in labels_of_places.items()
    )
    if parts_places and np.mean(agree) > 0.5:
        return True

    holds_sets = 2 * len(set(column.of_places)) <= len(labels_of_places)
    labels_of_results = _labels_by_key(keys_of_results, column.of_results)
    keys_recur = any(len(labels) > 1 for labels in labels_of_results.values())
    return holds_sets and keys_recur and bool(_OF_A_SET & set(words_of(column.name)))


def _labels_by_key(keys: list[str], labels: list[str]) -> dict[str, set[str]]:
    """Collect the `labels` that come with each of the `keys`. Empty ones do not count."""
    by_key: dict[str, set[str]] = {}
    for key, label in zip(keys, labels):
        if key and label:
            by_key.setdefault(key, set()).add(label)
    return by_key


def rows_that_agree(columns: list[KeyColumn], result: int, rows: list[int]) -> list[int]:
    """Return those `rows` of the places that agree with a `result` in all the `columns`.

    An empty cell agrees with any other.
    """
    for column in columns:
        if label := column.of_results[result]:
            rows = [row for row in rows if column.of_places[row] in (label, "")]
    return rows
