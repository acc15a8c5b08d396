"""Choose the two fields that join the samples to PLACES, where the user has not named both.

The names of the fields are tried first, and then their values.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice, product

from ...core import InputError
from ...core.messages import tr
from ...core.reading.drilling import find_hole_field
from ...core.reading.headers import HEADER_LINES, is_numeric
from ...core.reading.keys import KeyPair, find_key_by_values, tells_places_apart
from ...core.reading.names import matching, namesakes
from ..framework.arguments import Arguments
from ..framework.fields import plain_cells
from ..framework.snapshots import VectorSnapshot

# So many rows of the samples show which of their columns names places.
_ROWS_TO_SEE = 5000


def read_key_fields(arguments: Arguments) -> KeyPair:
    """Return the key of the samples and that of PLACES, or refuse if they cannot be told."""
    typed = KeyPair(arguments.text("ID_FIELD"), arguments.text("PLACES_ID_FIELD"))
    if all(typed):
        return typed
    samples = arguments.lookups.vectors.get("INPUT")
    places = arguments.lookups.vectors.get("PLACES")
    if samples is not None and places is not None and (found := _find(samples, places, typed)):
        return found
    # QGIS does not know the names under a title or in a .txt, so one that was typed, or that names
    # the holes in one table, may yet be in both.
    known = [name for layer in (samples, places) if layer is not None for name in _names_of(layer)]
    if name := typed.of_results or typed.of_places or find_hole_field(known):
        return KeyPair(name, name)
    raise InputError(tr("Say which field names each row's place, in ID_FIELD and PLACES_ID_FIELD."))


def _find(samples: VectorSnapshot, places: VectorSnapshot, typed: KeyPair) -> KeyPair | None:
    """Find the pair that completes whatever was `typed`."""
    own = [typed.of_results] if typed.of_results else _names_of(samples)
    other = [typed.of_places] if typed.of_places else _names_of(places)
    any_pairs = [KeyPair(*pair) for pair in product(own, other)]
    shared: dict[str, str] = {}
    for find in (matching, namesakes):
        shared = {name: other[index] for name in own for index in find(other, name)[:1]}
        if key := _only_one_or_of_holes(list(shared)):
            pair = KeyPair(key, shared[key])
            if any(typed) or find_hole_field([key]):
                return pair
            of_places = _columns_of(places)
            if tells_places_apart(of_places.get(pair.of_places, ())):
                return pair
            # The one shared column may hold only classes, beside a key that has two names.
            of_samples = _columns_of(samples, _ROWS_TO_SEE)
            return find_key_by_values(any_pairs, of_samples, of_places) or pair
    # Under a title, QGIS takes the true header for a row of values.
    under_titles = [*_among_first_cells(own, places), *_among_first_cells(other, samples)]
    if key := _only_one_or_of_holes(under_titles):
        return KeyPair(typed.of_results or key, typed.of_places or key)
    columns = _columns_of(samples, _ROWS_TO_SEE), _columns_of(places)
    of_one_name = [KeyPair(*pair) for pair in shared.items()]
    # Running numbers come last, because a column such as "id" may only number each table's rows.
    return (
        find_key_by_values(of_one_name, *columns)
        or find_key_by_values(any_pairs, *columns)
        or find_key_by_values(of_one_name, *columns, named_alike=True)
    )


def _only_one_or_of_holes(names: list[str]) -> str:
    """Return the only one of the `names`, else any that names drill holes, else an empty text."""
    return names[0] if len(names) == 1 else find_hole_field(names)


def _among_first_cells(names: list[str], layer: VectorSnapshot) -> list[str]:
    """Return those `names` that stand in the rows of a `layer` where its header could be."""
    columns = _columns_of(layer, HEADER_LINES).values()
    texts = [cell for cells in columns for cell in cells if isinstance(cell, str)]
    return [name for name in names if matching(texts, name)]


def _names_of(layer: VectorSnapshot) -> list[str]:
    # Every GeoPackage has a fid, which only numbers its rows.
    return [name for name in _names_below_a_title(layer) or layer.fields.names() if name != "fid"]


def _names_below_a_title(layer: VectorSnapshot) -> list[str]:
    """Return the first row of a `layer` if it is the header, and QGIS took a title for that.

    The first field is then named by the title, and the others only have numbers.
    """
    numbered = [bool(re.fullmatch(r"(?i)field_?[0-9]+", name)) for name in layer.fields.names()]
    if len(numbered) < 2 or numbered[0] or not all(numbered[1:]):
        return []
    row = [cell for feature in islice(layer.features(), 1) for cell in feature.attributes()]
    names = [cell.strip() for cell in row if isinstance(cell, str) and not is_numeric(cell)]
    return names if len(set(names) - {""}) == len(numbered) else []


def _columns_of(layer: VectorSnapshot, most: int | None = None) -> dict[str, Sequence[object]]:
    """Return the cells of each field, in at `most` so many rows."""
    names = _names_below_a_title(layer)
    rows = [feature.attributes() for feature in islice(layer.features(), bool(names), most)]
    columns = zip(names or layer.fields.names(), zip(*rows))
    return {name: plain_cells(list(cells)) for name, cells in columns}
