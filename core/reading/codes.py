"""Numbers that stand for something else: for a missing value, a lost reading or a detection limit.

One -9999 among the samples ruins the variogram and the map around it. `missing_codes` finds the
codes that can be nothing else, which are skipped. The other functions find those that might also be
readings, which `screening` asks the user about. `values` are finite, (n,), and `places` are (n, 2).

A value is suspected for two reasons together: it looks like a code, as 999, 888 and 0 do, and it
*stands apart*, with a wide gap between it and the other values. A *track* is a survey whose rows
were logged one after another by a moving sensor, such as an echo sounder or a harvester. The `name`
is that of the field, with any analyte and unit, which tells whether zero or less can be real.
"""

from __future__ import annotations

import re

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, seeded_subset
from .names import plain
from .quantities import may_be_negative, may_be_nil, natural_ceiling

_NINES = [
    float("9" * count + decimals) for count in range(3, 9) for decimals in ("", ".9", ".99", ".999")
]
_OTHER_CONVENTIONS = (-9, -99, -99.9, -99.99, -999.25, -6999, -7777, -7999, -8888, -888)
_ENDS_OF_INTEGER_TYPES = (-32768, -32767, 32767, 65535, -(2**31), 1 - 2**31, 2**31 - 1, 2**32 - 1)
_EXACT_CODES = np.r_[_NINES, np.negative(_NINES), _OTHER_CONVENTIONS, _ENDS_OF_INTEGER_TYPES]
# The same codes may come back from a raster or a field of single precision.
_USUAL_CODES = np.union1d(_EXACT_CODES, _EXACT_CODES.astype(np.float32))
# Surfer, NetCDF and GDAL mark their voids by numbers from here up.
_VAST = 9e19
# A value stands apart if its gap from the others is this many times the distance from their median
# to their edge. A pH of 0 is that far from any soil.
_APART = 1.5
# A value is compared with at least this many others, and only so many at each end are suspected.
_FEWEST_OTHERS = 5
_MOST_CODES_AT_AN_END = 4
# A lone 999 or -99 may be a reading within so many margins of the others. Hot spots reach far.
_MARGINS_TO_A_HOT_SPOT = 50
_MARGINS_TO_A_LOW_READING = 5
# A survey has had a few laboratories, each with its detection limit. More negatives are readings.
MOST_NEGATIVE_CODES = 8
# A negative value is compared with so many of the distinct values next to it.
_NEAREST_VALUES = 10


def missing_codes(values: Array, usual: Array | None = None) -> list[float]:
    """Return the usual codes for missing data among `values` that can be nothing else.

    Such a code lies a whole range beyond the other values, or is the only kind of negative one.
    `usual` may hold further values of the same quantity to compare with.

    >>> missing_codes(np.array([4.0, 7, -9999, 999])), missing_codes(np.array([400.0, 999, 1200]))
    ([-9999.0, 999.0], [])
    """
    is_suspect = np.isin(values, _USUAL_CODES) | (np.abs(values) > _VAST)
    if not is_suspect.any():
        return []
    suspects = np.unique(values[is_suspect]).tolist()
    rest = values[~is_suspect]
    if usual is not None:
        rest = np.r_[rest, usual[~np.isin(usual, suspects)]]
    if not len(rest):
        # Values that differ from each other and are all vast are the quantity itself.
        return [
            code
            for code in suspects
            if -_VAST <= code <= -99 or (abs(code) > _VAST and len(suspects) == 1)
        ]
    if np.abs(np.median(rest)) > 1e-6 * _VAST:
        return []  # The quantity itself is vast.

    low = float(rest.min())
    high = float(rest.max())
    margin = _margin(rest)

    def is_a_code(value: float) -> bool:
        if value == -9 and low < 0:
            return False
        return value < low - margin or value > high + margin or (value <= -99 and low >= 0)

    return list(filter(is_a_code, suspects))


def _margin(values: Array) -> float:
    """Return the distance beyond which a number does not belong with the `values`."""
    # Among a handful of samples, or on a high plateau, a whole range is no distance.
    return float(max(np.ptp(values), 0.5 * np.abs(values).max()))


def possible_readings(codes: list[float], values: Array, name: str) -> list[float]:
    """Return those of the `missing_codes` of a field's `values` that may yet be readings.

    A reading of up to three figures comes out as 999 or -99 now and then. It does not do so twice,
    and hardly ever as 9999 or 999.9. The quantity must also be able to get there.

    >>> lone = np.array([4.0, 7, 999])
    >>> possible_readings([999], lone, "Pb"), possible_readings([999], lone, "clay (%)")
    ([999], [])
    """
    rest = values[~np.isin(values, codes)]
    if not len(rest):
        return []
    signed = may_be_negative(name)

    def is_within_reach(code: float) -> bool:
        if code < 0:
            lowest = rest.min() - _MARGINS_TO_A_LOW_READING * _margin(rest)
            return bool((signed or rest.min() < 0) and code > lowest)
        if natural_ceiling(name, rest) is not None:
            return False
        is_an_amount = signed is False
        return is_an_amount or bool(code < rest.max() + _MARGINS_TO_A_HOT_SPOT * _margin(rest))

    return [
        code
        for code in codes
        if abs(code) < 1000
        and code % 1 == 0
        and (values == code).sum() == 1
        and is_within_reach(code)
    ]


def doubtful_codes(values: Array, places: Array, name: str) -> list[float]:
    """Return the `values` that look like codes, such as 0 or 888, and stand apart from the rest."""
    distinct, counts = np.unique(values, return_counts=True)
    codes = [0.0] if 0 in distinct and _is_ph(values, name) else []
    # The top end is searched first, and then the bottom end, with the order of the values reversed.
    for direction in (1, -1):
        ordered = distinct[::direction]
        ordered_counts = counts[::direction]
        for outer in range(1, _MOST_CODES_AT_AN_END + 1):
            inner = ordered[:-outer]
            rest = inner[~np.isin(inner, codes)]
            if len(rest) < _FEWEST_OTHERS:
                continue
            gap = (ordered[-outer] - rest[-1]) / (rest[-1] - np.median(rest))
            for value, count in zip(ordered[-outer:].tolist(), ordered_counts[-outer:]):
                is_apart = gap > _gap_of_a_code(value, count, len(rest)) and 2 * count < len(values)
                if is_apart and not (value == 0 and _are_true_zeros(values, places, name)):
                    codes.append(value + 0.0)  # Adding zero turns -0.0 into 0.0.
    return sorted(set(codes))


def _is_ph(values: Array, name: str) -> bool:
    """Tell whether a field is named pH and has the values of one, so that it cannot be 0."""
    if not re.search("(?<![a-z])ph(?![a-z])", plain(name)):
        return False
    return bool(values.any() and np.median(values[values != 0]) > 3)


def _gap_of_a_code(value: float, count: int, other_count: int) -> float:
    """Return how far from the rest a `value` that occurs `count` times must lie to be a code.

    The gap is in the units of `_APART`. Readings come out far and equal by chance now and then, but
    hardly as 0 or 888. So the more a value looks like a code, the smaller the gap that it needs.
    """
    digits = re.sub(r"\D", "", f"{value:.7g}")
    repeats_one_digit = len(digits) > 1 and len(set(digits)) == 1 and abs(value) > 50
    # Networks that give each cause of a gap its own code count down from the nines: 998, -996, 990.
    is_near_nines = digits.startswith("99") and value % 1 == 0 and (value < 0 or count > 2)
    is_usual = value in _USUAL_CODES and value != -9
    if is_usual or (len(digits) > 2 and (repeats_one_digit or is_near_nines)):
        return _APART / 3 if count > 2 else _APART
    if count > 1 and (repeats_one_digit or value in (0, -1, -9)):
        return _APART
    if count > 2 and value < 0:
        return 2 * _APART
    # A lone zero must lie twice as far, and beyond a fair number of others.
    return 2 * _APART if value == 0 and other_count >= 2 * _FEWEST_OTHERS else np.inf


def _are_true_zeros(values: Array, places: Array, name: str) -> bool:
    """Tell whether the zeros are readings: of rain or the like, or over a whole part of the map.

    Missing samples lie here and there, and so seldom have a zero as their nearest neighbour.
    """
    if may_be_nil(name):
        return True
    zeros = np.flatnonzero(values == 0)
    if len(zeros) <= 3:
        return False
    nearest = cKDTree(places).query(places[zeros[seeded_subset(len(zeros), 500)]], 2)[1]
    return bool((values[nearest] == 0).all(axis=1).mean() > 0.7)


def lost_readings(values: Array, places: Array, name: str) -> Array:
    """Return the zeros of a track at which its instrument seems to have lost the signal.

    The rows must be in the order of their recording. True zeros, as at a shore, are reached through
    ever smaller values, or else fill a good part of the map. Lost readings drop to zero in one
    step. No rows are returned if they are too few to matter.
    """
    no_rows = np.empty(0, np.intp)
    is_zero = values == 0
    if not 0 < is_zero.sum() < len(values) / 2:
        return no_rows
    if may_be_nil(name) or values.min() < 0 or not _is_a_track(places):
        return no_rows
    lost = _abrupt_zeros(values)
    if len(lost) < max(3, 0.1 * is_zero.sum()):
        return no_rows
    is_a_part_of_the_map = is_zero.mean() > 0.1 and _are_surrounded_by_zeros(lost, is_zero, places)
    return no_rows if is_a_part_of_the_map else lost


def _is_a_track(places: Array) -> bool:
    """Tell whether the next row is nearly always among a row's six nearest neighbours."""
    if len(places) < 100:
        return False
    rows = seeded_subset(len(places) - 1, 5000)
    to_the_next = np.linalg.norm(places[rows + 1] - places[rows], axis=1)
    to_the_sixth = cKDTree(places).query(places[rows], 7)[0][:, -1]
    return bool(((to_the_next > 0) & (to_the_next <= to_the_sixth)).mean() > 0.8)


def _abrupt_zeros(values: Array) -> Array:
    """Return the rows of the runs of zeros that start or end with a far larger step than usual."""
    is_zero = values == 0
    steps = np.abs(np.diff(values))[~is_zero[1:] & ~is_zero[:-1]]
    no_rows = np.empty(0, np.intp)
    if len(steps) < 50:
        return no_rows
    leap = max(3 * float(np.quantile(steps, 0.9)), 0.25 * float(np.median(values[~is_zero])))
    starts, stops = np.flatnonzero(np.diff(np.r_[False, is_zero, False])).reshape(-1, 2).T
    before = np.r_[0.0, values][starts]
    after = np.r_[values, 0.0][stops]
    is_abrupt = np.maximum(before, after) > leap
    return np.concatenate([no_rows, *map(np.arange, starts[is_abrupt], stops[is_abrupt])])


def _are_surrounded_by_zeros(rows: Array, is_zero: Array, places: Array) -> bool:
    """Tell whether `rows` have mostly zeros on every side, as in a bare patch, not just in line.

    The nearest sample in each of eight sectors is looked at.
    """
    rows = rows[seeded_subset(len(rows), 500)]
    nearest = cKDTree(places).query(places[rows], min(200, len(places)))[1][:, 1:]
    offsets = places[nearest] - places[rows, None]
    angles = np.arctan2(offsets[..., 1], offsets[..., 0])
    sectors = np.floor(angles / (np.pi / 4) + 0.5).astype(int) % 8
    neighbours = []
    for sector in range(8):
        in_sector = sectors == sector
        first = nearest[np.arange(len(rows)), in_sector.argmax(axis=1)]
        neighbours.append(first[in_sector.any(axis=1)])
    around = is_zero[np.concatenate(neighbours)]
    return bool(around.sum() > 0.6 * len(around))


def negative_codes(values: Array, name: str) -> list[float]:
    """Return the few negative values among amounts that may be codes, such as -20 for <20.

    Negative readings, which noise gives, are reached by a run of ever smaller values instead.

    >>> negative_codes(np.array([-20.0, -20, 20, 21, 23, 25, 40]), "z")
    [-20.0]
    >>> negative_codes(np.arange(-2.0, 9), "z")
    []
    """
    negatives, counts = np.unique(values[values < 0], return_counts=True)
    signed = may_be_negative(name)
    if signed or not 0 < len(negatives) <= MOST_NEGATIVE_CODES:
        return []
    lowest = np.unique(values[values >= 0])[:_NEAREST_VALUES]
    like_limits = stand_for_limits(negatives, values)
    if signed is False:
        are_codes = (counts.max() >= 2 or like_limits) and not _lead_down(negatives, lowest)
        return negatives.tolist() if are_codes else []

    # The name does not say that it is an amount, so the values must show more.
    if len(negatives) > 4 or len(lowest) < 4:
        return []
    # Rounded readings below zero come out equal by chance now and then, but not all of them.
    are_repeated = counts.sum() >= 2 * len(negatives)
    are_round = all(float(f"{negative:.2g}") == float(f"{negative:.6g}") for negative in negatives)
    gap_in_steps = (lowest[0] - negatives[-1]) / np.median(np.diff(lowest))
    stand_apart = gap_in_steps > 3 or (gap_in_steps >= 2 and like_limits and counts.max() >= 5)
    return negatives.tolist() if are_round and are_repeated and stand_apart else []


def piled_negatives(values: Array, name: str) -> list[float]:
    """Return any whole negative number on which the `values` pile up, among whatever readings.

    True negative readings close the gap that would betray a code, but its count still does. More
    rows hold it than its nearest values together, and than any number that rounding would favour.

    >>> piled_negatives(np.r_[np.linspace(-5.3, 27, 100), [-1] * 40], "FC")
    [-1.0]
    """
    distinct, counts = np.unique(values, return_counts=True)
    # Zero is left out, since true readings do pile up there.
    whole = np.flatnonzero((distinct % 1 == 0) & (distinct != 0))
    if may_be_negative(name) or not len(whole) or len(distinct) <= _NEAREST_VALUES:
        return []
    pile = whole[counts[whole].argmax()]
    nearest = np.argsort(np.abs(distinct - distinct[pile]))[1 : 1 + _NEAREST_VALUES]
    is_a_code = distinct[pile] < 0 and counts[pile] > counts[nearest].sum()
    # A quantity that is mostly negative may have a favourite value there, as dips have -90.
    is_mostly_negative = np.median(values[values != distinct[pile]]) < 0
    return [float(distinct[pile])] if is_a_code and not is_mostly_negative else []


def _lead_down(negatives: Array, lowest: Array) -> bool:
    """Tell whether several `negatives` carry on the steps of the `lowest` other values."""
    if len(negatives) < 3 or len(lowest) < 2:
        return False
    steps = np.diff(np.r_[negatives, lowest[0]])
    return bool(np.median(steps) <= 3 * np.median(np.diff(lowest)))


def stand_for_limits(negatives: Array, values: Array) -> bool:
    """Tell whether `negatives` could be detection limits that were given a minus sign.

    The other values then start at the least of those limits, or not far above it.
    """
    detected = values[values >= 0]
    if not (len(negatives) and len(detected)):
        return False
    least_limit = -np.max(negatives)
    return bool(0.999 <= detected.min() / least_limit <= 10)
