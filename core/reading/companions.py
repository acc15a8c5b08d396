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
        column.index: column for column in others.each(True, but=field) if _holds_units(column)
    }
    own, _ = _companion(others, field, candidates)
    if own is None:
        return None
    column = candidates[own]
    filters = [narrowed(others.chosen_by, equal_to(column.name, text)) for text in column.texts]
    return StatedUnits(column.texts, column.codes, filters)


def _meanings(column: Labels, names: Sequence[str]) -> dict[str, Qualifier]:
    """What each text of a column of qualifiers says. Empty for any other column."""
    texts, words, named = (
        column.present,
        set(words_of(column.name)),
        role_of(column.name) == "qualifier",
    )
    if named and {plain(text) for text in texts} <= _YES | _NO:
        finds = any(word.startswith("detect") for word in words) and not words & {
            "non",
            "not",
            "nao",
        }
        tells = finds or any(
            word.startswith(("cen", "nondetect", "detect")) or word in ("nd", "bdl")
            for word in words
        )
        return {
            text: "below" for text in texts if tells and plain(text) in (_NO if finds else _YES)
        }
    read = {text: found for text in texts if (found := qualified(text.upper()))}
    meanings = {text: meaning for text, (meaning, _) in read.items()}
    if (
        set(meanings.values()) <= {"estimated"}
        or any(number for _, number in read.values())
        or holds_numbers(texts)
    ):
        return {}
    # Under another name, ND in every row is an analyte that was never found, and U and R are urban and rural.
    hinted = (
        named
        or not column.name
        or words & _REMARKS
        or _named_after(names, column.index, [column.index]) is not None
    )
    return meanings if hinted or set(texts) <= set("<>≤≥=") else {}


def _holds_units(column: Labels) -> bool:
    known = [spelled(text) for text in column.present if unit_of(text)]
    if role_of(column.name) == "unit":
        return 2 * len(known) >= len(column.present) > 0 or any("/" in unit for unit in known)
    # Lone letters are units only under that name.
    return 2 * len(known) > len(column.present) and any(
        "/" in unit or unit.startswith("pp") for unit in known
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
            and holds_numbers(others.head(index))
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
