"""Columns that complete the values of another: its qualifiers and its units."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np

from ..messages import listing, tr
from ..monitor import Monitor
from .columns import Flags, holds_numbers
from .filters import equal_to, narrowed
from .names import plain, words_of
from .others import Labels, OtherColumns, role_of
from .qualifiers import Qualifier, qualified

_ANY_RESULT = {"result", "resultado", "value", "valor", "conc", "concentration", "concentracao", "teor", "reading"}
_REMARKS = {"status", "code", "codigo", "cod", "obs", "observacao", "note", "nota", "lab"}
_LIMITS = {"limit", "limite", "mdl", "dl", "rl", "lod", "loq", "ld", "lq", "pql"}
_YES, _NO = {"1", "true", "t", "yes", "y", "sim", "s", "verdadeiro"}, {"0", "false", "f", "no", "n", "nao", "falso"}
_AMOUNT = (
    r"(?:[pnumcdk]?(?:g|l|m|s|mol|molc|eq|bq)[23]?|t|ton|oz|lb|bu|sc|sacas?|ha|ac|ft|in|h|d|dia|day|cfu|ufc|nmp|mpn)"
)
_UNIT = re.compile(rf"{_AMOUNT}(?:/(?:100)?{_AMOUNT})*|pp[mbt]|%|pct|°?[cfk]|deg[cf]|feet|met(?:er|re|ro)s?")
# Laboratories use these for one another.
_SAME = {"mg/kg": "ppm", "ug/g": "ppm", "g/t": "ppm", "mg/l": "ppm", "mg/dm3": "ppm", "ug/kg": "ppb", "ug/l": "ppb"}


def flags_of(others: OtherColumns, field: int, monitor: Monitor) -> Flags | None:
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
            column.name or f"field_{own + 1}", np.array([meanings.get(text, "") for text in column.texts])[column.codes]
        )
    monitor.warn(
        tr(
            'The column "{column}" marks values as beyond a limit of the laboratory, and does not say of which field. '
            'It is not used. If it speaks of {field}, rename it to "{field}_flag".',
            column=column.name,
            field=others.names[field],
        )
    )
    return None


def warn_of_mixed_units(others: OtherColumns, field: int, monitor: Monitor) -> None:
    found = {one.index: one for one in others.each(True) if one.index != field and _holds_units(one)}
    own, _ = _companion(others, field, found)
    if own is None or len({_unit(text) for text in found[own].present}) < 2:
        return
    column = found[own]
    counts = np.bincount(column.codes)
    counts[0] = 0
    monitor.warn(
        tr(
            "The values of {field} are in different units, as the column {column} shows ({units}), and are mapped as "
            "if they were in one. Convert them in the table, or keep one unit by setting FILTER to: {example}",
            field=others.names[field],
            column=column.name,
            units=listing(f"{text}: {count}" for text, count in zip(column.texts, counts) if count),
            example=narrowed(others.chosen_by, equal_to(column.name, column.texts[int(counts.argmax())])),
        )
    )


def _meanings(column: Labels, names: Sequence[str]) -> dict[str, Qualifier]:
    """What each text of a column of qualifiers says. Empty for any other column."""
    texts, words, named = column.present, set(words_of(column.name)), role_of(column.name) == "qualifier"
    if named and {plain(text) for text in texts} <= _YES | _NO:
        finds = any(word.startswith("detect") for word in words) and not words & {"non", "not", "nao"}
        tells = finds or any(word.startswith(("cen", "nondetect", "detect")) or word in ("nd", "bdl") for word in words)
        return {text: "below" for text in texts if tells and plain(text) in (_NO if finds else _YES)}
    read = {text: found for text in texts if (found := qualified(text.upper()))}
    meanings = {text: meaning for text, (meaning, _) in read.items()}
    if set(meanings.values()) <= {"estimated"} or any(number for _, number in read.values()) or holds_numbers(texts):
        return {}
    # Under another name, ND in every row is an analyte that was never found, and U and R are urban and rural.
    hinted = (
        named or not column.name or words & _REMARKS or _named_after(names, column.index, [column.index]) is not None
    )
    return meanings if hinted or set(texts) <= set("<>≤≥=") else {}


def _unit(text: str) -> str:
    short = re.sub(r"[ .·]([a-z]+)-1$", r"/\1", plain(text).replace("μ", "u").replace("−", "-")).replace(" ", "")
    return _SAME.get(short, short)


def _holds_units(column: Labels) -> bool:
    units = [_unit(text) for text in column.present]
    known = [unit for unit in units if _UNIT.fullmatch(unit)]
    # Lone letters are units only under that name.
    telling = role_of(column.name) == "unit" or any("/" in unit or unit.startswith("pp") for unit in known)
    return telling and 2 * len(known) > len(units)


def _companion(others: OtherColumns, field: int, candidates: Collection[int]) -> tuple[int | None, bool]:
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
        return not words & _LIMITS and role_of(names[index]) is None and holds_numbers(others.head(index))

    if len(free) > 1:
        # Where each field has its own, they all stand on the same side of it.
        sides = [side for side in (1, -1) if all(measured(index - side) or index - side == field for index in free)]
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
        other: words_of(re.sub(r"[(\[].*", "", name)) for other, name in enumerate(names) if other not in candidates
    }
    fitting = [other for other, stem in stems.items() if stem and set(stem) < words]
    return max(fitting, key=lambda other: len(stems[other]), default=None)
