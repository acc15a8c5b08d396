"""Reading the depths of samples as people write them, and checking that they make sense.

They may stand in two columns, in one, as text such as "0-20 cm", or in the names of the columns of
a wide sheet, such as Ca_0_20. The top and the bottom stay as written, in their unit and direction.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import excerpt, figure, listing, tr
from ..monitor import Monitor
from .cells import is_missing
from .columns import Reading, read_numbers
from .names import plain, vocabulary, words_of
from .numbers import tidy
from .others import OtherColumns

# The length of each unit, in the order of the options of DEPTH_UNIT.
METRES = {"m": 1.0, "cm": 0.01, "ft": 0.3048, "mm": 0.001, "in": 0.0254}
_UNIT_OF_WORD = {
    **dict.fromkeys(vocabulary("m metre metres meter meters metro metros mbgl mbgs masl"), "m"),
    **dict.fromkeys(vocabulary("cm centimetros centimetres centimeters"), "cm"),
    **dict.fromkeys(vocabulary("ft feet foot pes"), "ft"),
    **dict.fromkeys(vocabulary("mm milimetros millimetres millimeters"), "mm"),
    **dict.fromkeys(vocabulary("in inch inches pol polegadas"), "in"),
}


def _alone_or_glued(words: str) -> frozenset[str]:
    """Return the `words`, and each joined to a word for depth, as in BEGDEPTH and DEPTHTO."""
    forms = ("{}", "{}depth", "depth{}", "prof{}")
    return frozenset(form.format(word) for word in words.split() for form in forms)


# The words in the names of columns of depths.
_TOP = _alone_or_glued(
    "top from geolfrom sampfrom mfrom desde de topo sup superior upper inicial inicio ini start "
    "beg begin beginning hzdept"
)
_BOTTOM = _alone_or_glued(
    "bottom bot btm to geolto sampto mto hasta ate base inf inferior lower final fim fin end "
    "ending hzdepb"
)
_LEAST = vocabulary("min minima")
_MOST = vocabulary("max maxima")
_DEPTH = vocabulary("depth prof profund profundidade profundidad camada layer interval intervalo")
ELEVATION_WORDS = vocabulary("z elev elevation cota altitude elevacao rl")
_LENGTH = _DEPTH | ELEVATION_WORDS | vocabulary("length thickness eoh td comprimento espessura")
_OF_A_UNIT = vocabulary("unit units uom unidade")
# These may stand beside any of those without changing its meaning.
_NEUTRAL = vocabulary(
    "sample limite limit horizon hz mid media of da de do amostra r bgs coleta amostragem sampling "
    "soil solo"
).union(_UNIT_OF_WORD)

_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_INTERVAL = re.compile(
    rf"(?P<top>[+-]?{_NUMBER})\s*(?P<top_unit>[a-z]+)??\s*(?:[-–—−_/]|ate|a|to)\s*"
    rf"(?P<bottom>[+-]?{_NUMBER})[\s_(]*(?P<bottom_unit>[a-z]*)"
)
_DEPTH_WITH_UNIT = re.compile(rf"(?P<depth>[+-]?{_NUMBER})\s*(?P<unit>[a-z]+)")
# Such as ">100" or "100+ cm".
_OPEN_ENDED = re.compile(rf"\s*(>\s*{_NUMBER}|{_NUMBER}\s*\+)\D*")
# The last two numbers in the name of a column, with what joins them and their unit.
_INTERVAL_IN_NAME = re.compile(
    rf"[\s_(]*(?P<top>{_NUMBER})\D{{1,6}}?(?P<bottom>{_NUMBER})(?:[\s_(]*(?P<unit>cm|mm|m|ft|in|inch|inches)\b)?\)?"
    r"(?=\D*$|\s*\(.*\)$)",
    re.IGNORECASE,
)

# Metres. This is deeper than any hole or sea.
DEEPEST = 13_000.0
# A stray depth lies this far from the middle 60% of the depths, in spans of those.
_STRAY = 100
# This share of the profiles of a soil survey may be augered to any depth.
_DEEP_PROFILES = 0.1


class DepthInterval(NamedTuple):
    """The two ends of a sample as they were written, and their unit, which may be empty."""

    top: float
    bottom: float
    unit: str


@dataclass(frozen=True)
class Depths:
    """The `top` and the `bottom` of each row, and the `unit` that was written with them, if any.

    Both ends are equal for a sample at one depth, and NaN for a row without any.
    """

    top: Array
    bottom: Array
    unit: str = ""

    @property
    def middle(self) -> Array:
        """Return the middle of each interval."""
        return (self.top + self.bottom) / 2

    @property
    def mostly_increase(self) -> bool:
        """Tell whether more intervals have the larger number at the bottom than at the top.

        Rows without a length or without depths have no say, and a few reversed ones are mistakes.
        """
        return bool((self.top < self.bottom).sum() > (self.top > self.bottom).sum())

    @classmethod
    def of_layers(cls, layers: Sequence[DepthInterval], rows: int) -> Depths:
        """Return the depths of so many `rows` in the first of the `layers`, then in the next."""
        tops, bottoms, units = zip(*layers)
        # The layers that state a unit agree on it, and `max` passes over those that state none.
        return cls(np.repeat(tops, rows), np.repeat(bottoms, rows), max(units))

    def among(self, rows: Array) -> Depths:
        """Return the depths of a selection of the `rows`."""
        return Depths(self.top[rows], self.bottom[rows], self.unit)


def find_depth_fields(names: Sequence[str]) -> list[str]:
    """Return the names of the columns of top and bottom, or of one depth or elevation, or none.

    If several columns could be meant, the user must choose.

    >>> find_depth_fields(["x", "y", "Prof. inicial (cm)", "Prof. final (cm)", "Teor de argila"])
    ['Prof. inicial (cm)', 'Prof. final (cm)']
    """
    tops = named_by(names, _TOP, optional=_DEPTH | ELEVATION_WORDS)
    bottoms = named_by(names, _BOTTOM, optional=_DEPTH | ELEVATION_WORDS)
    if not (tops and bottoms):
        # A bare "min" and "max" could be of anything.
        of_depth = [name for name in names if _DEPTH & set(words_of(name))]
        tops = named_by(of_depth, _LEAST, optional=_DEPTH)
        bottoms = named_by(of_depth, _MOST, optional=_DEPTH)
    if tops and bottoms:
        fields = [*tops, *bottoms]
        expected = 2
    else:
        fields = named_by(names, _DEPTH)
        if not fields and (ends := _ends_named_as_depths(names)):
            return ends
        fields = fields or named_by(names, ELEVATION_WORDS)
        expected = 1
    if len(fields) > expected:
        raise _several_depths(fields)
    return fields


def _ends_named_as_depths(names: Sequence[str]) -> list[str]:
    """Return a top that calls itself a depth, with its bottom if it has one.

    They may carry a letter that tells their table, as Depth_top_L does in one of lithology.
    """
    of_depth = [name for name in names if re.search("depth|prof", plain(name))]
    tops = named_by(of_depth, _TOP, optional=_DEPTH | set(ascii_lowercase))
    bottoms = named_by(of_depth, _BOTTOM, optional=_DEPTH | set(ascii_lowercase))
    if tops and max(len(tops), len(bottoms)) > 1:
        raise _several_depths([*tops, *bottoms])
    # A bottom under a name that is not understood must not turn intervals into points.
    may_have_a_bottom = any(_BOTTOM.intersection(words_of(name)) for name in of_depth)
    return [*tops, *bottoms] if tops and (bottoms or not may_have_a_bottom) else []


def with_its_bottom(names: Sequence[str], top: str) -> list[str]:
    """Return the column `top` with that of its bottom, or alone if it has none among the `names`.

    The bottom is the one that would be found unaided, or else is named alike but for its end.

    >>> with_its_bottom(["Lith_From", "Lith_To", "Vein_From", "Vein_To"], "Vein_From")
    ['Vein_From', 'Vein_To']
    """
    with suppress(InputError):
        interval = find_depth_fields(names)
        if interval[:1] == [top]:
            return interval
    if _TOP.isdisjoint(words_of(top)):
        return [top]

    def rest(name: str) -> list[str]:
        return [word for word in words_of(name) if word not in _TOP and word not in _BOTTOM]

    bottoms = [
        name
        for name in names
        if name != top and _BOTTOM.intersection(words_of(name)) and rest(name) == rest(top)
    ]
    if len(bottoms) > 1:
        raise _several_depths([top, *bottoms])
    return [top, *bottoms]


def _several_depths(names: Sequence[str]) -> InputError:
    return InputError(
        tr(
            "Several columns could hold the depths: {names}. Choose in DEPTH_FIELD and "
            "BOTTOM_FIELD.",
            names=listing(names),
        )
    )


def interval_along_holes(names: Sequence[str]) -> list[str]:
    """Return the two columns that are named like the ends of an interval of depth, or none."""
    with suppress(InputError):
        fields = find_depth_fields(names)
        if len(fields) == 2 and not any(map(names_an_elevation, fields)):
            return fields
    return []


def named_by(names: Sequence[str], words: Set[str], optional: Set[str] = frozenset()) -> list[str]:
    """Return the `names` with one of the `words`, and otherwise only `optional` or neutral ones."""
    allowed = words | optional | _NEUTRAL
    return [name for name in names if words & (used := set(words_of(name))) and used <= allowed]


def names_an_elevation(name: str) -> bool:
    """Tell whether a column is named as counting upwards. A bare z may count either way."""
    return bool((ELEVATION_WORDS - {"z"}) & set(words_of(name)))


def names_a_length(name: str) -> bool:
    """Tell whether a column is named like a depth, an elevation or a length of anything."""
    return not _LENGTH.isdisjoint(words_of(name))


def length_unit_in(name: str) -> str:
    """Return the unit of length that the `name` of a column ends in, or else contains.

    >>> length_unit_in("depth in cm"), length_unit_in("Top (in)"), length_unit_in("top")
    ('cm', 'in', '')
    """
    words = words_of(name.replace('"', " in "))
    units = (_UNIT_OF_WORD[word] for word in reversed(words) if word in _UNIT_OF_WORD)
    return next(units, "")


def unit_in_a_column(others: OtherColumns) -> str:
    """Return the unit that a column such as "depth unit" gives, and refuse several."""
    for index in others.indices:
        name = others.names[index]
        words = set(words_of(name))
        if words & _DEPTH and words & _OF_A_UNIT:
            return _common_unit(map(length_unit_in, others.column(index).present), [name])
    return ""


def interval_in(text: str) -> DepthInterval | None:
    """Return the interval, or the depth with a unit, that `text` gives. A bare number gives None.

    >>> interval_in("0 - 20 cm")
    DepthInterval(top=0.0, bottom=20.0, unit='cm')
    >>> tuple(interval_in("0,2 a 0,4m")), tuple(interval_in("3 ft"))
    ((0.2, 0.4, 'm'), (3.0, 3.0, 'ft'))
    """
    text = plain(text).replace('"', "in").replace("'", "ft")
    if match := _INTERVAL.fullmatch(text.rstrip("+.)")):
        words = filter(None, match.group("top_unit", "bottom_unit"))
        units = {_UNIT_OF_WORD.get(word, word) for word in words}
        if len(units) <= 1 and units <= set(METRES):
            return DepthInterval(_number(match["top"]), _number(match["bottom"]), "".join(units))
    match = _DEPTH_WITH_UNIT.fullmatch(text)
    if match and match["unit"] in _UNIT_OF_WORD:
        depth = _number(match["depth"])
        return DepthInterval(depth, depth, _UNIT_OF_WORD[match["unit"]])
    return None


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def without_interval(name: str) -> str:
    """Return the name of a column of a wide sheet without the depths of its layer.

    >>> without_interval("P2O5_0_20"), without_interval("Argila 0-20 cm (%)")
    ('P2O5', 'Argila (%)')
    """
    return _INTERVAL_IN_NAME.sub("", name).strip(" _") or name


def columns_of_layers(names: Sequence[str], field: str) -> dict[str, DepthInterval]:
    """Map the columns that hold `field` at each depth to their intervals, from the top down.

    They are named like `field` but for their intervals. The result is empty unless there are
    several, in one unit.

    >>> list(columns_of_layers(["x", "Ca_20_40", "Mg_0_20", "Ca_0_20"], "Ca_0_20"))
    ['Ca_0_20', 'Ca_20_40']
    """
    stem = plain(without_interval(field))
    layers = {}
    for name in names:
        match = _INTERVAL_IN_NAME.search(name)
        if not match or plain(without_interval(name)) != stem:
            continue
        unit = length_unit_in(match["unit"] or "")
        layer = DepthInterval(_number(match["top"]), _number(match["bottom"]), unit)
        # Years, as in yield_2019_2020, are no layers.
        if layer.top < layer.bottom < 1900:
            layers[name] = layer
    units = {layer.unit for layer in layers.values()} - {""}
    if field not in layers or len(layers) < 2 or len(units) > 1:
        return {}
    return {name: layers[name] for name in sorted(layers, key=layers.__getitem__)}


def read_depths(
    columns: Sequence[Sequence[object]], names: Sequence[str], reading: Reading, monitor: Monitor
) -> Depths:
    """Read the depths from the cells of one column, or of those of the top and the bottom."""
    ends = [_read_column(cells, name, reading, monitor) for cells, name in zip(columns, names)]
    return Depths(ends[0].top, ends[-1].bottom, _common_unit((end.unit for end in ends), names))


def _read_column(cells: Sequence[object], name: str, reading: Reading, monitor: Monitor) -> Depths:
    """Read a column whose cells may be plain numbers, depths with a unit, or intervals."""
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    if open_ended := next(filter(_OPEN_ENDED.fullmatch, texts), ""):
        raise InputError(
            tr(
                'The layer "{text}" in {name} has no bottom. Write both its ends.',
                text=excerpt(open_ended),
                name=name,
            )
        )
    intervals = {text: interval for text in texts if (interval := interval_in(tidy(text)))}
    numbers = [None if isinstance(cell, str) and cell in intervals else cell for cell in cells]
    marks_only = Reading(mark=reading.mark, shown=reading.shown)
    try:
        top = read_numbers(numbers, name, marks_only, monitor.quiet(), coordinates=True).values
    except InputError:
        raise _unreadable(name, [text for text in texts if text not in intervals]) from None
    top[top == reading.nodata] = np.nan
    bottom = top.copy()
    if intervals:
        for row, cell in enumerate(cells):
            if isinstance(cell, str) and cell in intervals:
                top[row] = intervals[cell].top
                bottom[row] = intervals[cell].bottom
    unit = _common_unit((interval.unit for interval in intervals.values()), [name])
    return Depths(top, bottom, unit or length_unit_in(name))


def _unreadable(name: str, texts: list[str]) -> InputError:
    """Return the error for a column of depths, with the first of its `texts` that is no number."""
    faulty = (
        text
        for text in texts
        if not is_missing(text) and not re.fullmatch(rf"[+-]?{_NUMBER}", tidy(text))
    )
    return InputError(
        tr(
            'The depths in {name} cannot be read, such as "{text}". Write a number, or both ends '
            "as in 0-20 cm. A spreadsheet may have turned 10-20 into a date.",
            name=name,
            text=excerpt(next(faulty, "")),
        )
    )


def _common_unit(units: Iterable[str], names: Sequence[str]) -> str:
    """Return the one unit that is stated in the columns `names`, if any, and refuse several."""
    stated = sorted(set(units) - {""})
    if len(stated) > 1:
        raise InputError(
            tr(
                "The depths in {names} mix the units {units}. Write them all in one.",
                names=listing(names),
                units=listing(stated),
            )
        )
    return stated[0] if stated else ""


def check_order(depths: Depths, upwards: bool, lines: Array) -> None:
    """Refuse intervals whose bottom is above their top. The user knows the rows by `lines`."""
    thickness = depths.top - depths.bottom if upwards else depths.bottom - depths.top
    is_reversed = thickness < 0
    if not is_reversed.any():
        return
    if not (thickness > 0).any():
        raise InputError(
            tr(
                "Every interval has its bottom above its top. Swap DEPTH_FIELD and BOTTOM_FIELD, "
                "or change VERTICAL."
            )
        )
    raise InputError(
        tr(
            "{count} [interval has its|intervals have their] bottom above the top, in these rows: "
            "{rows}. Correct them, or leave them out with FILTER.",
            count=int(is_reversed.sum()),
            rows=listing(lines[is_reversed]),
        )
    )


def check_strays(depths: Depths, lines: Array) -> None:
    """Refuse depths far from all others, which would stretch the volume to themselves.

    They are usually a code for missing data, or the serial number of a date.
    """
    low, high = np.quantile(np.r_[depths.top, depths.bottom], (0.2, 0.8))
    beyond = np.abs(depths.middle - np.clip(depths.middle, low, high))
    is_stray = beyond > _STRAY * (high - low)
    if high > low and is_stray.any():
        raise InputError(
            tr(
                "{count} [depth lies|depths lie] far from all the others, such as {depth}, in "
                "these rows: {rows}. A spreadsheet may have turned 10-20 into a date. Correct "
                "them, or set NODATA_VALUE or FILTER.",
                count=int(is_stray.sum()),
                depth=figure(float(depths.middle[is_stray][0]), 8),
                rows=listing(lines[is_stray]),
            )
        )


def warn_of_overlaps(depths: Depths, hole: Array, lines: Array, monitor: Monitor) -> None:
    """Warn of intervals that overlap the one before in their `hole`. Exact twins do not count."""
    low = np.minimum(depths.top, depths.bottom)
    high = np.maximum(depths.top, depths.bottom)
    order = np.lexsort((high, low, hole))
    before = order[:-1]
    after = order[1:]
    is_twin = (low[after] == low[before]) & (high[after] == high[before])
    # An overlap of a thousandth of the thickness is put down to rounding.
    starts_inside = high[before] - low[after] > 1e-3 * (high - low)[after]
    overlapping = after[(hole[after] == hole[before]) & starts_inside & ~is_twin]
    if len(overlapping):
        monitor.warn(
            tr(
                "{count} [interval overlaps|intervals overlap] another in the same hole, in these "
                "rows: {rows}. All of them count. If some are composites of the others, leave "
                "those out with FILTER. If several holes share a place, name them in HOLE_FIELD.",
                count=len(overlapping),
                rows=listing(np.sort(lines[overlapping])),
            )
        )


def is_doubtful_unit(depths: Depths, unit: str, stated: bool, upwards: bool, hole: Array) -> bool:
    """Tell whether the depths, each in its `hole`, may well be in another than that `unit`.

    The unit was `stated` in the table, or else is only that of the CRS.
    """
    ends = np.r_[depths.top, depths.bottom]
    extent = float(np.ptp(ends))
    too_deep = extent * METRES[unit] > DEEPEST
    too_shallow = unit in ("cm", "mm") and 0 < extent < 2
    return too_deep or too_shallow or (not (stated or upwards) and _are_like_soil(depths, hole))


def _are_like_soil(depths: Depths, hole: Array) -> bool:
    """Tell whether there are a few thick layers in whole numbers, as those of a pit are in cm.

    In millimetres they are round hundreds or fifties, and in inches multiples of six. Litter lies
    above zero, and a few profiles may go far deeper than a pit.
    """
    is_litter = depths.top < 0
    if is_litter.mean() >= 0.5:
        return False
    soil = depths.among(~is_litter)
    ends = np.r_[soil.top, soil.bottom]
    numbers, profile = np.unique(hole[~is_litter], return_inverse=True)
    samples_per_hole = len(soil.top) / len(numbers)
    if (ends % 1).any() or samples_per_hole > 8:
        return False
    toes = np.zeros(len(numbers))
    np.maximum.at(toes, profile, soil.bottom)
    usual_toe = np.sort(toes)[-1 - int(_DEEP_PROFILES * len(toes))]
    shallowest = max(20, 8 * samples_per_hole)
    in_centimetres = any(shallowest <= toe <= 300 for toe in (usual_toe, toes.max()))
    are_layers = bool((soil.top != soil.bottom).any())
    in_millimetres = are_layers and usual_toe <= 3000 and not (ends % 50).any()
    in_inches = are_layers and usual_toe <= 120 and not (ends % 6).any()
    return bool(in_centimetres or in_millimetres or in_inches)
