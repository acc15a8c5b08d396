"""Depths as people write them: in two columns, in one, or as text such as 0-20 cm."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import excerpt, figure, listing, tr
from ..monitor import Monitor
from .columns import Reading, read_numbers
from .missing import is_missing
from .names import plain, words_of
from .numbers import tidy

# In the order of the options of DEPTH_UNIT.
METRES = {"m": 1.0, "cm": 0.01, "ft": 0.3048}
_UNIT_WORDS = {
    **dict.fromkeys(
        ("m", "metre", "metres", "meter", "meters", "metro", "metros", "mbgl", "mbgs", "masl"), "m"
    ),
    **dict.fromkeys(("cm", "centimetros", "centimetres", "centimeters"), "cm"),
    **dict.fromkeys(("ft", "feet", "foot", "pes"), "ft"),
}
_TOP = {
    "top",
    "from",
    "de",
    "topo",
    "sup",
    "superior",
    "upper",
    "inicial",
    "inicio",
    "ini",
    "start",
    "hzdept",
}
_LEAST, _MOST = {"min", "minima"}, {"max", "maxima"}
_BOTTOM = {
    "bottom",
    "bot",
    "to",
    "ate",
    "base",
    "inf",
    "inferior",
    "lower",
    "final",
    "fim",
    "end",
    "hzdepb",
}
_DEPTH = {"depth", "prof", "profund", "profundidade", "camada", "layer", "interval", "intervalo"}
_ELEVATION = {"z", "elev", "elevation", "cota", "altitude", "elevacao", "rl"}
_FILLING = {
    "sample",
    "limite",
    "limit",
    "horizon",
    "hz",
    "mid",
    "media",
    "of",
    "da",
    "amostra",
    "r",
    "bgs",
}
_FILLING |= {"coleta", "amostragem", "sampling", "soil", "solo", "do"}
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_INTERVAL = re.compile(
    rf"([+-]?{_NUMBER})\s*([a-z]+)??\s*(?:[-–—−_/]|ate|a|to)\s*([+-]?{_NUMBER})[\s_(]*([a-z]*)"
)
# The last two numbers of a name, with what joins them and their unit.
_ENDING = re.compile(
    rf"(?i)[\s_(]*({_NUMBER})\D{{1,6}}?({_NUMBER})(?:[\s_]*(cm|m|ft)\b)?\)?(?=\D*$|\s*\(.*\)$)"
)
_OPEN_ENDED = re.compile(rf"\s*(>\s*{_NUMBER}|{_NUMBER}\s*\+)\D*")
_WITH_UNIT = re.compile(rf"([+-]?{_NUMBER})\s*([a-z]+)")
# Deeper than any hole or sea.
_DEEPEST = 13_000.0
# In spans of the usual depths.
_STRAY = 100


@dataclass(frozen=True)
class Depths:
    """The `top` and `bottom` of each row as written, which are equal for one depth and NaN for none, and the `unit`
    that was written with them, if any."""

    top: Array
    bottom: Array
    unit: str = ""

    @property
    def middle(self) -> Array:
        return (self.top + self.bottom) / 2

    @classmethod
    def of_layers(cls, layers: Sequence[tuple[float, float, str]], rows: int) -> Depths:
        """Of so many `rows` in each of the `layers` in turn."""
        tops, bottoms, units = zip(*layers)
        return cls(np.repeat(tops, rows), np.repeat(bottoms, rows), max(units))

    def among(self, rows: Array) -> Depths:
        return Depths(self.top[rows], self.bottom[rows], self.unit)


def find_depth_fields(names: Sequence[str]) -> list[str]:
    """The top and the bottom, or one depth or elevation, or none. It does not choose among several.

    >>> find_depth_fields(["x", "y", "Prof. inicial (cm)", "Prof. final (cm)", "Teor de argila"])
    ['Prof. inicial (cm)', 'Prof. final (cm)']
    """

    def called(own: set[str], beside: set[str]) -> list[str]:
        allowed = own | beside | _FILLING | set(_UNIT_WORDS)
        return [
            name
            for name in names
            if own & set(words_of(name)) and set(words_of(name)) <= allowed | {"de"}
        ]

    tops, bottoms = called(_TOP, _DEPTH | _ELEVATION), called(_BOTTOM, _DEPTH | _ELEVATION)
    if not (tops and bottoms):
        tops, bottoms = (
            [one for one in called(end, _DEPTH) if _DEPTH & set(words_of(one))]
            for end in (_LEAST, _MOST)
        )
    found = (
        [tops, bottoms]
        if tops and bottoms
        else [called(_DEPTH, set()) or called(_ELEVATION, set())]
    )
    if any(len(some) > 1 for some in found):
        raise InputError(
            tr(
                "Several columns could hold the depths: {names}. Choose in DEPTH_FIELD and BOTTOM_FIELD.",
                names=listing(name for some in found for name in some),
            )
        )
    return [name for some in found for name in some]


def names_an_elevation(name: str) -> bool:
    return bool((_ELEVATION - {"z"}) & set(words_of(name)))


def unit_in(name: str) -> str:
    return next((_UNIT_WORDS[word] for word in words_of(name) if word in _UNIT_WORDS), "")


def interval_in(text: str) -> tuple[float, float, str] | None:
    """Two ends and a unit.

    >>> interval_in("0 - 20 cm"), interval_in("0,2 a 0,4m"), interval_in("3 ft")
    ((0.0, 20.0, 'cm'), (0.2, 0.4, 'm'), (3.0, 3.0, 'ft'))
    """
    text = plain(text)
    if found := _INTERVAL.fullmatch(text.rstrip("+.)")):
        top, first, bottom, second = found.groups()
        units = {_UNIT_WORDS.get(word, word) for word in (first, second) if word}
        if len(units) <= 1 and units <= set(METRES):
            return _number(top), _number(bottom), "".join(units)
    found = _WITH_UNIT.fullmatch(text)
    if found and found[2] in _UNIT_WORDS:
        return _number(found[1]), _number(found[1]), _UNIT_WORDS[found[2]]
    return None


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def without_interval(name: str) -> str:
    """
    >>> without_interval("P2O5_0_20"), without_interval("Argila 0-20 cm (%)")
    ('P2O5', 'Argila (%)')
    """
    return _ENDING.sub("", name).strip(" _") or name


def columns_of_layers(names: Sequence[str], field: str) -> dict[str, tuple[float, float, str]]:
    """In a wide sheet, those that are named like `field` but for their intervals.

    >>> list(columns_of_layers(["x", "Ca_20_40", "Mg_0_20", "Ca_0_20"], "Ca_0_20"))
    ['Ca_0_20', 'Ca_20_40']
    """
    stem = plain(without_interval(field))
    alike = {name: _ENDING.search(name) for name in names if plain(without_interval(name)) == stem}
    found = {
        name: (_number(ending[1]), _number(ending[2]), (ending[3] or "").lower())
        for name, ending in alike.items()
        # Years are no layers.
        if ending and _number(ending[1]) < _number(ending[2]) < 1900
    }
    if (
        field not in found
        or len(found) < 2
        or len({unit for *_, unit in found.values()} - {""}) > 1
    ):
        return {}
    return dict(sorted(found.items(), key=lambda item: item[1]))


def read_depths(
    columns: Sequence[Sequence[object]], names: Sequence[str], reading: Reading, monitor: Monitor
) -> Depths:
    """From one column, or from those of the top and the bottom."""
    ends = [_read_column(cells, name, reading, monitor) for cells, name in zip(columns, names)]
    units = {one.unit for one in ends} - {""}
    if len(units) > 1:
        raise _mixed_units(names, units)
    return Depths(ends[0].top, ends[-1].bottom, "".join(units))


def _read_column(cells: Sequence[object], name: str, reading: Reading, monitor: Monitor) -> Depths:
    texts = {
        text: interval_in(tidy(text)) for text in {cell for cell in cells if isinstance(cell, str)}
    }
    if open_ended := next(filter(_OPEN_ENDED.fullmatch, texts), ""):
        raise InputError(
            tr(
                'The layer "{text}" in {name} has no bottom. Write both its ends.',
                text=excerpt(open_ended),
                name=name,
            )
        )
    plain_cells = [None if isinstance(cell, str) and texts[cell] else cell for cell in cells]
    try:
        top = read_numbers(
            plain_cells,
            name,
            Reading(mark=reading.mark, shown=reading.shown),
            monitor.quiet(),
            coordinates=True,
        )[0]
    except InputError:
        odd = next(
            (
                text
                for text, found in texts.items()
                if not (found or is_missing(text) or re.fullmatch(rf"[+-]?{_NUMBER}", tidy(text)))
            ),
            "",
        )
        raise InputError(
            tr(
                'The depths in {name} cannot be read, such as "{text}". Write a number, or both ends as in 0-20 cm. A '
                "spreadsheet may have turned 10-20 into a date.",
                name=name,
                text=excerpt(odd),
            )
        ) from None
    top[top == reading.nodata] = np.nan
    bottom = top.copy()
    for row, cell in enumerate(cells) if any(texts.values()) else ():
        if isinstance(cell, str) and (found := texts[cell]):
            top[row], bottom[row] = found[:2]
    units = {found[2] for found in texts.values() if found} - {""}
    if len(units) > 1:
        raise _mixed_units([name], units)
    return Depths(top, bottom, "".join(units) or unit_in(name))


def _mixed_units(names: Sequence[str], units: set[str]) -> InputError:
    return InputError(
        tr(
            "The depths in {names} mix the units {units}. Write them all in one.",
            names=listing(names),
            units=listing(sorted(units)),
        )
    )


def check_order(depths: Depths, upwards: bool, lines: Array) -> None:
    """`lines` are the numbers by which the user knows the rows."""
    thickness = (depths.top - depths.bottom) * (1 if upwards else -1)
    if (thickness < 0).any() and not (thickness > 0).any():
        raise InputError(
            tr(
                "Every interval has its bottom above its top. Swap DEPTH_FIELD and BOTTOM_FIELD, or change VERTICAL."
            )
        )
    if (thickness < 0).any():
        raise InputError(
            tr(
                "{count} [interval has its|intervals have their] bottom above the top, in these rows: {rows}. Correct "
                "them.",
                count=int((thickness < 0).sum()),
                rows=listing(lines[thickness < 0]),
            )
        )


def check_strays(depths: Depths, lines: Array) -> None:
    """A code for missing data, or the number of a date, would stretch the volume to itself."""
    low, high = np.quantile(np.r_[depths.top, depths.bottom], (0.2, 0.8))
    stray = np.abs(depths.middle - np.clip(depths.middle, low, high)) > _STRAY * (
        high - low or np.inf
    )
    if stray.any():
        raise InputError(
            tr(
                "{count} [depth lies|depths lie] far from all the others, such as {depth}, in these rows: {rows}. A "
                "spreadsheet may have turned 10-20 into a date. Correct them, or set NODATA_VALUE or FILTER.",
                count=int(stray.sum()),
                depth=figure(float(depths.middle[stray][0]), 8),
                rows=listing(lines[stray]),
            )
        )


def warn_of_overlaps(depths: Depths, hole: Array, lines: Array, monitor: Monitor) -> None:
    low, high = np.minimum(depths.top, depths.bottom), np.maximum(depths.top, depths.bottom)
    order = np.lexsort((high, low, hole))
    low, high = low[order], high[order]
    repeated = (low[1:] == low[:-1]) & (high[1:] == high[:-1])
    overlapping = (
        (np.diff(hole[order]) == 0) & (high[:-1] - low[1:] > 1e-3 * (high - low)[1:]) & ~repeated
    )
    if overlapping.any():
        monitor.warn(
            tr(
                "{count} [interval overlaps|intervals overlap] another in the same hole, in these rows: {rows}. Each "
                "counts at its own middle. If some are composites of the others, leave those out with FILTER. If "
                "several holes share a place, name them in HOLE_FIELD.",
                count=int(overlapping.sum()),
                rows=listing(np.sort(lines[order[1:][overlapping]])),
            )
        )


def warn_of_the_unit(
    depths: Depths, unit: str, stated: bool, upwards: bool, holes: int, monitor: Monitor
) -> None:
    ends = np.r_[depths.top, depths.bottom]
    extent, each = float(np.ptp(ends)), len(depths.top) / holes
    # A few thick layers in whole numbers, down to no more than a pit's depth in centimetres.
    like_soil = (
        ends.min() >= 0
        and max(20, 8 * each) <= ends.max() <= 300
        and each <= 8
        and not (ends % 1).any()
    )
    too_deep = extent * METRES[unit] > _DEEPEST or (like_soil and not (stated or upwards))
    if too_deep or (unit == "cm" and 0 < extent < 2):
        monitor.warn(
            tr(
                "The depths are taken as {unit}, and so span {extent} m. If that is wrong, so are the volumes and any "
                "typed model: set DEPTH_UNIT.",
                unit=unit,
                extent=figure(extent * METRES[unit]),
            )
        )
    if not upwards and ends.max() <= 0 < extent:
        monitor.warn(
            tr("No depth is above zero. If they count upwards, as elevations do, set VERTICAL.")
        )
