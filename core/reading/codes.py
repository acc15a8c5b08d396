"""Numbers that stand for something else: for a missing value, a lost reading or a detection limit."""

from __future__ import annotations

import re

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, seeded_subset
from .names import plain
from .quantities import may_be_negative, may_be_nil

_NINES = [
    float("9" * count + decimals) for count in range(3, 9) for decimals in ("", ".9", ".99", ".999")
]
_USUAL_CODES = np.array(
    [
        *_NINES,
        *(-code for code in _NINES),
        *(-9, -99, -99.9, -99.99, -999.25, -6999, -7777, -7999, -8888, -888),
        *(-32768, -32767, 32767, 65535, -(2**31), 1 - 2**31, 2**31 - 1, 2**32 - 1),
    ]
)
# As they come back from a raster or a field of single precision.
_USUAL_CODES = np.union1d(_USUAL_CODES, _USUAL_CODES.astype(np.float32))
# Surfer, NetCDF and GDAL mark their voids by numbers from here up.
_VAST = 9e19
# A gap beyond the rest, in the distance from their middle to their edge. A pH of 0 is that far from any soil.
_APART = 1.5
_FEWEST_OTHERS = 5
_COMPARED = 5000
# A survey has had a few laboratories, each with its detection limit. More are readings.
MOST_NEGATIVE_CODES = 8


def missing_codes(values: Array, usual: Array | None = None) -> list[float]:
    """Return the usual codes for missing data among `values` that can be nothing else.

    Such a code lies a whole range beyond the other values and any `usual` ones, or is the only kind of negative one.

    >>> missing_codes(np.array([4.0, 7, -9999, 999])), missing_codes(np.array([400.0, 999, 1200]))
    ([-9999.0, 999.0], [])
    """
    suspect = np.isin(values, _USUAL_CODES) | (np.abs(values) > _VAST)
    if not suspect.any():
        return []
    rest = (
        values[~suspect]
        if usual is None
        else np.r_[values[~suspect], usual[~np.isin(usual, values[suspect])]]
    )
    if not len(rest):
        return [code for code in np.unique(values).tolist() if code <= -99 or code > _VAST]
    if np.abs(np.median(rest)) > 1e-6 * _VAST:
        return []
    low, high = float(rest.min()), float(rest.max())
    # Among a handful of samples, or close to the rest of a high plateau, a whole range is no distance.
    margin = max(high - low, 0.5 * max(abs(low), abs(high)))
    return [
        code
        for code in np.unique(values[suspect]).tolist()
        if code < low - margin or code > high + margin or (code <= -99 and low >= 0)
        if code != -9 or low >= 0
    ]


def doubtful_codes(values: Array, places: Array, name: str) -> list[float]:
    """Return the `values` at `places` that look like codes, such as 0 or 888, and stand apart from all the others."""
    distinct, counts = np.unique(values, return_counts=True)
    is_ph = (
        re.search("(?<![a-z])ph(?![a-z])", plain(name))
        and np.median(values[values != 0].tolist() or 0) > 3
    )
    codes = [0.0] if is_ph and 0 in distinct else []
    for side in (1, -1):
        ordered, ordered_counts = (side * distinct)[::side], counts[::side]
        for outer in range(1, min(5, len(distinct) - _FEWEST_OTHERS + 1)):
            rest = ordered[:-outer][~np.isin(side * ordered[:-outer], codes)]
            if len(rest) < _FEWEST_OTHERS:
                continue
            gap = (ordered[-outer] - rest[-1]) / (rest[-1] - np.median(rest))
            for code, count in zip((side * ordered[-outer:]).tolist(), ordered_counts[-outer:]):
                far = gap > _gap_of_a_code(code, count, len(rest))
                if far and 2 * count < len(values) and not _is_genuine(code, values, places, name):
                    codes.append(code + 0.0)
    return sorted(set(codes))


def _gap_of_a_code(code: float, count: int, others: int) -> float:
    """Return how far from the rest a value must lie to be taken for a code. Readings come out far and equal by chance
    now and then, but hardly as 0 or 888."""
    digits = re.sub(r"\D", "", f"{code:.7g}")
    repeats_one_digit = len(digits) > 1 and len(set(digits)) == 1 and abs(code) > 50
    # Networks that give each cause of a gap its own code count down from the nines: 998, -996, 990.
    is_near_nines = digits.startswith("99") and code % 1 == 0 and (code < 0 or count > 2)
    if (code in _USUAL_CODES and code != -9) or (
        (repeats_one_digit or is_near_nines) and len(digits) > 2
    ):
        return _APART / 3 if count > 2 else _APART
    if count > 2 and code < 0 and code not in (-1, -9) and not repeats_one_digit:
        return 2 * _APART
    if count > 1 and (repeats_one_digit or code in (0, -1, -9)):
        return _APART
    # A lone zero must lie twice as far, and beyond a fair number of others.
    return 2 * _APART if code == 0 and others >= 2 * _FEWEST_OTHERS else np.inf


def _is_genuine(code: float, values: Array, places: Array, name: str) -> bool:
    """Rain can be nil, and zero can hold over a whole part of the map. Missing samples lie here and there."""
    if code != 0:
        return False
    if may_be_nil(name):
        return True
    zeros = np.flatnonzero(values == 0)
    if len(zeros) <= 3:
        return False
    nearest = cKDTree(places).query(places[zeros[seeded_subset(len(zeros), 500)]], 2)[1]
    return bool((values[nearest] == 0).all(axis=1).mean() > 0.7)


def lost_readings(values: Array, places: Array, name: str) -> int:
    """Count the zeros of a track at which its instrument seems to have lost the signal, if they matter.

    The rows must be in the order of their recording. True zeros, as at a shore, are reached through ever smaller
    values, or else fill a good part of the map. Lost readings drop to zero in one step.
    """
    zero = values == 0
    if (
        not 0 < zero.sum() < len(values) / 2
        or may_be_nil(name)
        or values.min() < 0
        or not _is_a_track(places)
    ):
        return 0
    steps = np.abs(np.diff(values))[~zero[1:] & ~zero[:-1]]
    if len(steps) < 50:
        return 0
    leap = max(3 * float(np.quantile(steps, 0.9)), 0.25 * float(np.median(values[~zero])))
    edges = np.flatnonzero(np.diff(np.r_[False, zero, False]))
    starts, stops = edges[::2], edges[1::2]
    padded = np.r_[0.0, values, 0.0]
    abrupt = np.maximum(padded[starts], padded[stops + 1]) > leap
    lost = np.concatenate([np.empty(0, np.intp), *map(np.arange, starts[abrupt], stops[abrupt])])
    if len(lost) < max(3, 0.1 * zero.sum()):
        return 0
    is_a_part_of_the_map = zero.mean() > 0.1 and _fill_their_ground(lost, zero, places)
    return 0 if is_a_part_of_the_map else len(lost)


def _is_a_track(places: Array) -> bool:
    """Tell whether each row lies about as close to the next row as to any other."""
    if len(places) < 100:
        return False
    rows = seeded_subset(len(places) - 1, _COMPARED)
    to_the_next = np.linalg.norm(places[rows + 1] - places[rows], axis=1)
    to_a_near_one = cKDTree(places).query(places[rows], 7)[0][:, -1]
    return bool(((to_the_next > 0) & (to_the_next <= to_a_near_one)).mean() > 0.8)


def _fill_their_ground(lost: Array, zero: Array, places: Array) -> bool:
    """Tell whether the zeros have mostly zeros on every side, as in a bare part of a field, and not only in line."""
    rows = lost[seeded_subset(len(lost), 500)]
    nearest = cKDTree(places).query(places[rows], min(200, len(places)))[1][:, 1:]
    offsets = places[nearest] - places[rows, None]
    sectors = (
        np.floor(np.arctan2(offsets[..., 1], offsets[..., 0]) / (np.pi / 4) + 0.5).astype(int) % 8
    )
    zeros_around = sides = 0
    for sector in range(8):
        has_one = (sectors == sector).any(axis=1)
        first = nearest[np.arange(len(rows)), (sectors == sector).argmax(axis=1)]
        zeros_around += int(zero[first][has_one].sum())
        sides += int(has_one.sum())
    return zeros_around > 0.6 * sides


def negative_codes(values: Array, name: str) -> list[float]:
    """Return the few negative numbers among amounts that no run of values leads down to, such as -20 for <20.

    >>> negative_codes(np.array([-20.0, -20, 20, 21, 23, 25, 40]), "z"), negative_codes(np.arange(-2.0, 9), "z")
    ([-20.0], [])
    """
    negatives, counts = np.unique(values[values < 0], return_counts=True)
    lowest = np.unique(values[values >= 0])[:10]
    signed = may_be_negative(name)
    if signed or not 0 < len(negatives) <= MOST_NEGATIVE_CODES:
        return []
    # Rounded readings below zero come out equal by chance now and then, but not all of them.
    repeated = counts.sum() >= 2 * len(negatives) or (signed is False and counts.max() >= 2)
    if signed is False:
        is_a_code = repeated or stand_for_limits(negatives, values)
        return negatives.tolist() if is_a_code and not _lead_down(negatives, lowest) else []
    if len(negatives) > 4 or len(lowest) < 4:
        return []
    is_round = all(float(f"{negative:.2g}") == float(f"{negative:.6g}") for negative in negatives)
    gap = (lowest[0] - negatives[-1]) / np.median(np.diff(lowest))
    stands_apart = gap > 3 or (
        gap >= 2 and stand_for_limits(negatives, values) and counts.max() >= 5
    )
    return negatives.tolist() if is_round and repeated and stands_apart else []


def _lead_down(negatives: Array, lowest: Array) -> bool:
    """Tell whether several `negatives` carry on the steps of the `lowest` other values, as noise does."""
    if len(negatives) < 3 or len(lowest) < 2:
        return False
    steps = np.diff(np.r_[negatives, lowest[0]])
    return bool(np.median(steps) <= 3 * np.median(np.diff(lowest)))


def stand_for_limits(negatives: Array, values: Array) -> bool:
    """Tell whether `negatives` could be detection limits with a minus sign: the other values start at the least."""
    others = values[values >= 0]
    return (
        len(negatives) > 0 and len(others) > 0 and 0.999 <= others.min() / -np.max(negatives) <= 10
    )
