"""Columns that complete the values of another: its qualifiers and its units."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np

from ..messages import tr
from .columns import Flags, holds_numbers
from .doubts import Doubts
from .filters import equal_to, narrowed
from .names import plain, words_of
from .one_unit import StatedUnits
from .others import Labels, OtherColumns, role_of
from .qualifiers import Qualifier, qualified
from .units import spelled, unit_of

_ANY_RESULT = {
    "result",
    "resultado",
    "value",
    "valor",
    "conc",
    "concentration",
    "concentracao",
    "teor",
    "reading",
}
_REMARKS = {"status", "code", "codigo", "cod", "obs", "observacao", "note", "nota", "lab"}
_LIMITS = {"limit", "limite", "mdl", "dl", "rl", "lod", "loq", "ld", "lq", "pql"}
_YES, _NO = (
    {"1", "true", "t", "yes", "y", "sim", "s", "verdadeiro"},
    {"0", "false", "f", "no", "n", "nao", "falso"},
)


def flags_of(others: OtherColumns, field: int, doubts: Doubts) -> Flags | None:
    """The qualifiers of the column `field`, if another column clearly holds them."""
    found = {
        one.index: (one, meanings)
        for one in others.each(True)
        if one.index != field and (meanings := _meanings(one, others.names))
    }
    own, sure = _companion(others, field, found)
    if own is None:
        return None
    column, meanings = found[own]
    if sure:
        return Flags(
            column.name or f"field_{own + 1}",
            np.array([meanings.get(text, "") for text in column.texts])[column.codes],
        )
    doubts.refuse(
        tr(
            'The column "{column}" marks values as beyond a limit of the laboratory, and does not say of which field.',
            column=column.name,
        ),
        tr(
            'If it speaks of {field}, rename it to "{field}_flag", and otherwise after the field that it does.',
            field=others.names[field],
        ),
    )
    return None


def units_of(others: OtherColumns, field: int) -> StatedUnits | None:
    """Return the unit of each row of the column `field`, if another column holds them."""
    candidates = {
        column.index: column
        for column in others.each(True, but=field)
        if _holds_units(column) and not _is_of_another_column(others, column.index, field)
    }
    own, _ = _companion(others, field, candidates)
    if own is None:
        return None
    column = candidates[own]
    filters = [narrowed(others.chosen_by, equal_to(column.name, text)) for text in column.texts]
    return StatedUnits(column.texts, column.codes, filters)


def _meanings(column: Labels, names: Sequence[str]) -> dict[str, Qualifier]:
    """Return what each text of a column of qualifiers says, and nothing for any other column."""
    texts = column.present
    words = set(words_of(column.name))
    is_of_a_field = _named_after(names, column.index, [column.index]) is not None
    if {plain(text) for text in texts} <= _YES | _NO:
        below = _answers_for_a_non_detect(column.name, is_of_a_field)
        return {text: "below" for text in texts if plain(text) in below}
    read = {text: reading for text in texts if (reading := qualified(text.upper()))}
    meanings = {text: meaning for text, (meaning, _) in read.items()}
    if (
        set(meanings.values()) <= {"estimated"}
        or any(number for _, number in read.values())
        or holds_numbers(texts)
    ):
        return {}
    if role_of(column.name) == "qualifier" or "detection" in words or set(texts) <= set("<>≤≥="):
        return meanings
    # Under another name, ND in every row is an analyte that was never found, and U and R are urban and rural.
    # No laboratory rejects a fifth of its results.
    rejected = [code for code, text in enumerate(column.texts) if meanings.get(text) == "rejected"]
    is_hinted = not column.name or words & _REMARKS or is_of_a_field
    return meanings if is_hinted and np.isin(column.codes, rejected).mean() < 0.2 else {}


def _answers_for_a_non_detect(name: str, is_of_a_field: bool) -> set[str]:
    """Return which answers mark a non-detect in a column of yes and no, if its `name` asks about that."""
    words = words_of(name)
    is_qualifier = role_of(name) == "qualifier"
    asks_if_detected = is_qualifier and any(word.startswith("detect") for word in words)
    # ProUCL puts D_ before the name of the field.
    if (asks_if_detected and not {"non", "not", "nao"} & set(words)) or (
        is_of_a_field and words[0] == "d"
    ):
        return _NO
    asks_if_censored = is_qualifier and any(
        word.startswith(("cen", "nondetect", "detect")) or word in ("nd", "bdl") for word in words
    )
    asks_if_below = words == ["less", "than"] or (
        {"below", "under", "less", "lt", "abaixo", "menor"} & set(words)
        and {"detection", "mdl", "dl", "rl", "lod", "loq", "ld", "lq"} & set(words)
    )
    return _YES if asks_if_censored or asks_if_below else set()


def _holds_units(column: Labels) -> bool:
    """Tell a column of units of measure from others, such as the geological units A, C and Km."""
    known = {text: unit for text in column.present if (unit := unit_of(text))}
    has_ratios = any("/" in spelled(text) or spelled(text).startswith("pp") for text in known)
    if role_of(column.name) != "unit":
        return has_ratios and 2 * len(known) > len(column.present)
    if has_ratios:
        return True
    has_lone_letters = any(len(text) == 1 for text in column.present if text not in known)
    is_of_one_quantity = len({unit.quantity for unit in known.values()}) == 1
    return is_of_one_quantity and not has_lone_letters and 2 * len(known) >= len(column.present)


def _is_of_another_column(others: OtherColumns, units: int, field: int) -> bool:
    """Tell whether the column of `units` is named for another measurement, as elev_unit is for elevation."""
    subjects = [
        word
        for word in words_of(others.names[units])
        if len(word) > 2 and role_of(word) != "unit" and word not in _ANY_RESULT | _REMARKS
    ]

    def is_subject(index: int) -> bool:
        words = words_of(others.names[index])
        return not _LIMITS & set(words) and any(word.startswith(tuple(subjects)) for word in words)

    return not is_subject(field) and any(
        is_subject(index) and holds_numbers(others.preview(index)) for index in others.indices
    )


def _companion(
    others: OtherColumns, field: int, candidates: Collection[int]
) -> tuple[int | None, bool]:
    """The one among `candidates` that may belong to the column `field`, and whether that is sure."""
    names = others.names
    owners = {index: _named_after(names, index, candidates) for index in candidates}
    own = [index for index, owner in owners.items() if owner == field]
    if own:
        return own[0], True
    free = [index for index, owner in owners.items() if owner is None]
    beside = [index for index in (field + 1, field - 1) if index in free]

    def measured(index: int) -> bool:
        if index in candidates or not 0 <= index < len(names):
            return False
        words = set(words_of(names[index]))
        return (
            not words & _LIMITS
            and role_of(names[index]) is None
            and holds_numbers(others.preview(index))
        )

    if len(free) > 1:
        # Where each field has its own, they all stand on the same side of it.
        sides = [
            side
            for side in (1, -1)
            if all(measured(index - side) or index - side == field for index in free)
        ]
        fitting = [field + side for side in sides if field + side in free]
        return next(iter(fitting or beside), None), len(fitting) == len(sides) == 1
    if not free:
        return None, False
    rivals = any(measured(index) for index in (free[0] - 1, free[0] + 1) if index != field)
    sure = not rivals or bool(set(words_of(names[field])) & _ANY_RESULT)
    return (free[0], sure) if sure or beside else (None, False)


def _named_after(names: Sequence[str], index: int, candidates: Collection[int]) -> int | None:
    """The column whose name that of `index` repeats and adds to, as Pb_flag does Pb."""
    words = set(words_of(names[index]))
    stems = {
        other: words_of(re.sub(r"[(\[].*", "", name))
        for other, name in enumerate(names)
        if other not in candidates
    }
    fitting = [other for other, stem in stems.items() if stem and set(stem) < words]
    return max(fitting, key=lambda other: len(stems[other]), default=None)
