"""What the name and the values of a field say of the range that its quantity can take."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array
from .names import plain, words_of

# These are the starts of words, in English and Portuguese.
_DIFFERENCES = (
    "anomal",
    "change",
    "diff",
    "diferenca",
    "delta",
    "residu",
    "varia",
    "balan",
    "surplus",
    "deficit",
    "excess",
    "log",
    "trend",
    "flux",
)
_TEMPERATURES = (
    "temp",
    "tmin",
    "tmax",
    "tmed",
    "tmean",
    "tavg",
    "celsius",
    "degc",
    "dewp",
    "orvalho",
    "sst",
)
_LEVELS = ("elev", "altit", "cota", "head", "level", "nivel", "redox", "orp", "ndvi")
_MAY_BE_NIL = (
    "rain",
    "chuva",
    "prec",
    "pluvi",
    "snow",
    "neve",
    "count",
    "contagem",
    "catch",
    "captura",
    "abund",
)
_AMOUNTS = (
    *(
        "conc",
        "teor",
        "content",
        "grade",
        "yield",
        "yld",
        "produtiv",
        "rendimento",
        "biomass",
        "densi",
        "thick",
    ),
    *(
        "espess",
        "moist",
        "umidade",
        "humid",
        "clay",
        "argila",
        "sand",
        "areia",
        "silt",
        "cover",
        "cobertura",
    ),
    *(
        "organic",
        "carbon",
        "nitr",
        "sulf",
        "sulph",
        "phosph",
        "fosf",
        "potass",
        "calci",
        "magnes",
        "zinc",
        "lead",
    ),
    *(
        "chumbo",
        "copper",
        "cobre",
        "cadmi",
        "arsen",
        "gold",
        "ouro",
        "salini",
        "conduct",
        "condutiv",
        "turbid",
    ),
)
# These are whole words: symbols of elements, and parts of the units of a content.
_CONTENTS = {
    *(
        "ag",
        "al",
        "as",
        "au",
        "ca",
        "cd",
        "co",
        "cr",
        "cu",
        "fe",
        "hg",
        "k",
        "mg",
        "mn",
        "mo",
        "na",
        "ni",
        "p",
        "pb",
    ),
    *("sb", "bi", "se", "sn", "tl", "pd", "pt", "ba"),
    *("zn", "om", "soc", "cec", "ctc", "pm", "ppm", "ppb", "ug", "ng", "kg", "cmolc", "mmolc"),
}
_PERCENT = ("pct", "percent", "porcent", "prozent")


def _has_word(name: str, starts: tuple[str, ...]) -> bool:
    return any(word.startswith(starts) for word in words_of(name))


def may_be_nil(name: str) -> bool:
    """Tell whether zero is an everyday reading of the quantity, as it is of rain or of a catch."""
    return _has_word(name, _MAY_BE_NIL)


def may_be_negative(name: str) -> bool | None:
    """Tell whether the quantity can pass below zero, or return None if its name does not say.

    >>> [may_be_negative(name) for name in ("Temp_C", "Pb level", "water level", "yield change", "z")]
    [True, False, True, True, None]
    """
    if (
        _has_word(name, (*_DIFFERENCES, *_TEMPERATURES))
        or "°c" in plain(name)
        or "°f" in plain(name)
    ):
        return True
    if (
        _has_word(name, (*_MAY_BE_NIL, *_AMOUNTS))
        or _CONTENTS & set(words_of(name))
        or _is_named_a_percentage(name)
    ):
        return False
    return True if _has_word(name, _LEVELS) else None


def _is_named_a_percentage(name: str) -> bool:
    return "%" in name or _has_word(name, _PERCENT)


def is_percentage(name: str, values: Array) -> bool:
    """Tell it by the field's name, unless the values say otherwise.

    >>> [is_percentage(name, np.array([3, 97])) for name in ("V%", "cover_pct", "depth")]
    [True, True, False]
    """
    return _is_named_a_percentage(name) and bool(values.min() >= 0 and values.max() <= 100)


def natural_floor(name: str, values: Array) -> float | None:
    """Return 0 for an amount, minus infinity for what can pass zero, and None where nothing tells which it is.

    Where the name says nothing, the samples may: an amount piles up on zero, or crowds towards it with a long tail.
    """
    signed = may_be_negative(name)
    if signed or values.min() < 0:
        return -math.inf
    low, median, high = np.quantile(values, (0.05, 0.5, 0.95))
    crowds_towards_zero = high - median > 2 * (median - low) and low < high - median
    return 0.0 if signed is False or _piles_up_at(0.0, values) or crowds_towards_zero else None


def natural_ceiling(name: str, values: Array) -> float | None:
    """Return 100 for a percentage and 1 for a fraction, known by its name or by samples that pile up there."""
    if values.min() < 0 or _has_word(name, (*_DIFFERENCES, *_TEMPERATURES)):
        return None
    is_humidity = bool({"rh", "relh", "ur"} & set(words_of(name)))
    has_such_a_name = is_humidity or _has_word(name, ("cover", "cobertura", "satura", "humidity"))
    named_a_share = has_such_a_name and 1 < values.max() <= 100
    if is_percentage(name, values) or named_a_share:
        return 100.0
    return next(
        (whole for whole in (1.0, 100.0) if values.max() == whole and _piles_up_at(whole, values)),
        None,
    )


def _piles_up_at(end: float, values: Array) -> bool:
    """Tell whether more samples have this very value than rounding would give it, were the quantity to go on past."""
    _, counts = np.unique(values[values != end], return_counts=True)
    usual = counts.mean() if len(counts) > 2 else 0
    return bool((values == end).sum() > max(1, 1.5 * usual))
