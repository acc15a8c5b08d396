"""Warnings about values that are probably mistakes, or that would spoil the map."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, seeded_subset
from ..messages import figure, listing, tr
from ..monitor import Monitor
from .filters import column_reference, narrowed
from .names import words_of
from .numbers import may_be_thousands
from .others import OtherColumns, role_of

_USUAL_CODES = (
    -9999999,
    -999999,
    -99999,
    -32768,
    -32767,
    -9999,
    -999.9,
    -999.25,
    -999,
    -99.9,
    -99,
    -9,
    999,
    9999,
    32767,
    65535,
    99999,
    999999,
)
# In spreads of the central 90%: a lognormal with a coefficient of variation of 2 gets there about once in 1,300.
_WILD = 6.0
# Beyond the rest, in the distance from their middle to their edge. A pH of 0 is that far from any soil.
_APART = 1.5
_MAY_BE_DRY = ("rain", "chuva", "prec", "pluvi", "snow", "neve", "count", "contagem")
_ANGLES = {
    *("direction", "direcao", "dir", "azimuth", "azimute", "aspect", "aspecto", "bearing", "heading", "rumo"),
    *("strike", "dipdir", "orientation", "orientacao", "angle", "angulo", "wd", "wdir", "winddir"),
}


def missing_codes(values: Array, usual: Array | None = None) -> list[float]:
    """Those of `values` that look like codes for missing data, beside the rest of them or some `usual` ones."""
    suspect = np.isin(values, _USUAL_CODES) | (np.abs(values) > 1e30)
    if not suspect.any():
        return []
    rest = values[~suspect] if usual is None else np.r_[values[~suspect], usual[~np.isin(usual, values[suspect])]]
    if not len(rest) or np.abs(np.median(rest)) > 1e20:
        return []
    margin = float(np.ptp(rest))
    codes = np.unique(values[suspect]).tolist()
    return [
        code for code in codes if code < rest.min() - margin or code > rest.max() + margin or code < 0 <= rest.min()
    ]


def sample_codes(values: Array, places: Array, name: str) -> list[float]:
    """The usual codes among the `values` at `places`, and any other value that is repeated far from all the rest."""
    codes = missing_codes(values)
    distinct, counts = np.unique(values, return_counts=True)
    for side in (1, -1):
        ordered, times = (side * distinct)[::side], counts[::side]
        for apart in range(1, min(5, len(distinct) - 4)):
            rest = ordered[:-apart][~np.isin(side * ordered[:-apart], codes)]
            if len(rest) < 5:
                continue
            gap = (ordered[-apart] - rest[-1]) / (rest[-1] - np.median(rest))
            for code, count in zip((side * ordered[-apart:]).tolist(), times[-apart:]):
                # Readings come out far and equal by chance now and then, but hardly as 0 or 888.
                one_digit = _one_digit(code)
                repeated = count >= (2 if one_digit else 3) or (code in _USUAL_CODES and gap > _APART)
                far = gap > (_APART / 3 if one_digit and abs(code) > 50 and count > 2 else _APART)
                if repeated and far and 2 * count < len(values) and not _genuine(code, values, places, name):
                    codes.append(code + 0.0)
    return sorted(set(codes))


def _genuine(code: float, values: Array, places: Array, name: str) -> bool:
    """Rain can be nil, and a value can hold over a whole part of the map. Missing samples lie here and there."""
    words = words_of(name)
    if code == 0 and ("ph" in words or any(word.startswith(_MAY_BE_DRY) for word in words)):
        return "ph" not in words
    rows = np.flatnonzero(values == code)
    if len(rows) <= 3 or (abs(code) > 50 and _one_digit(code)):
        return False
    nearest = cKDTree(places).query(places[rows[seeded_subset(len(rows), 500)]], 2)[1]
    return bool((values[nearest] == code).all(axis=1).mean() > 0.7)


def _one_digit(code: float) -> bool:
    return len(set(f"{abs(code):g}") - {"."}) == 1


def screen_angles(values: Array, places: Array, name: str, monitor: Monitor) -> None:
    """Warns where neighbours lie on both sides of north. Unless the name says so, the values must show clearly that
    they go round in a circle."""
    if len(values) < 2:
        return
    named = bool(set(words_of(name)) & _ANGLES)
    # A line without a head, such as a strike, comes round at 180.
    turn = (
        360.0 if not named or values.min() < -6.3 or values.max() > 180 else 180.0 if values.max() > 6.3 else 2 * np.pi
    )
    if not turn / 2 < np.ptp(values) <= turn * 1.001 or values.min() < -turn / 2 or values.max() > turn * 1.001:
        return
    some = seeded_subset(len(values), 2000)
    near = cKDTree(places[some]).query(places[some], min(4, len(some)))[1][:, 1:]
    steps = np.abs(values[some][:, None] - values[some][near]) / turn
    round_the_back, halfway = (steps > 0.75).sum(), ((steps > 0.25) & (steps <= 0.75)).sum()
    ends_meet = np.ptp(values) > 0.9 * turn and len(np.unique(values)) > 8 and round_the_back >= 6 + 4 * halfway
    if (named and (round_the_back > halfway if turn == 180 else (steps > 0.5).any())) or ends_meet:
        monitor.warn(
            tr(
                "{name} looks like an angle, which starts again at 360° or 180°. Kriging takes it as a plain number, "
                "so "
                "between 350° and 10° it maps 180°. Map its sine and its cosine instead, as the manual shows under "
                '"Directions".',
                name=name,
            )
        )


def screen_covariate(values: Array, usual: Array | None, name: str, monitor: Monitor) -> None:
    for code in missing_codes(values[np.isfinite(values)], usual)[:3]:
        monitor.warn(
            tr(
                "The covariate {name} holds {code}, which looks like a code for missing data. It is used as it is, and "
                "spoils the map. Add it as a NoData value under Layer Properties, Transparency.",
                name=name,
                code=f"{code:.12g}",
            )
        )


def screen(
    values: Array,
    places: Array,
    name: str,
    others: OtherColumns,
    suggest_indicators: bool,
    monitor: Monitor,
    has_code: bool = False,
) -> None:
    """`has_code` says that the one missing-value code that a run takes is in use."""
    # In a long table, a column says what the values are of.
    kinds = [
        one.present[0] for one in others.each(few=True) if role_of(one.name) == "quantity" and len(one.present) == 1
    ]
    codes = sample_codes(values, places, " ".join([name, *kinds]))
    real = values[~np.isin(values, codes)]
    whole = real[real % 1 == 0]
    if may_be_thousands(real) and np.count_nonzero(np.abs(whole) >= 100) >= max(3, len(whole) / 2):
        monitor.warn(
            tr(
                "{name} holds whole hundreds beside fractions such as {example}. If those are thousands that were read "
                "with the wrong decimal mark, give the file itself as the samples, and set DECIMAL_MARK.",
                name=name,
                example=f"{values[values % 1 != 0][0]:.3f}",
            )
        )
    if codes:
        texts = [f"{code:.12g}" for code in codes]
        cure = tr("To skip them, set NODATA_VALUE.")
        if has_code or len(codes) > 1:
            example = narrowed(others.chosen_by, f"{column_reference(name)} NOT IN ({', '.join(texts)})")
            cure = tr("NODATA_VALUE takes one code. To skip these, set FILTER to: {example}", example=example)
        said = tr(
            "{count} [value|values] of {name} [is|are] {codes}, which looks like a code for missing data. [It is used "
            "as it is|They are used as they are].",
            count=int(np.isin(values, codes).sum()),
            name=name,
            codes=listing(texts),
        )
        monitor.warn(f"{said} {cure}")
    screen_angles(real, places[~np.isin(values, codes)], name, monitor)
    rest = np.sort(real)
    if len(rest) < 10:
        return
    trimmed = max(2, len(rest) // 20)
    low, high = rest[trimmed], rest[-1 - trimmed]
    wild = rest[(rest > high + _WILD * (high - low)) | (rest < low - _WILD * (high - low))]
    if len(wild) and high > low:
        advice = (
            tr("Indicator kriging resists such outliers better.")
            if suggest_indicators
            else tr("They mostly affect the mean and the variance.")
        )
        monitor.warn(
            tr(
                "{count} [value|values] of {name} [is a wild outlier|are wild outliers] ({examples}), while most lie "
                "from {low} to {high}. Check [it|them]. {advice}",
                count=len(wild),
                name=name,
                examples=listing(map(figure, wild[np.argsort(-np.abs(wild - np.median(rest)))][:4]), 3),
                low=figure(low),
                high=figure(high),
                advice=advice,
            )
        )
