"""Warnings about values that are probably mistakes, or that would spoil the map."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..messages import figure, listing, tr
from ..monitor import Monitor
from .numbers import may_be_thousands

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


def screen(values: Array, name: str, suggest_indicators: bool, monitor: Monitor) -> None:
    codes = missing_codes(values)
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
        monitor.warn(
            tr(
                "{count} values of {name} are {codes}, which looks like a code for missing data. They are used as "
                "they are. To skip them, set NODATA_VALUE.",
                count=int(np.isin(values, codes).sum()),
                name=name,
                codes=listing(f"{code:.12g}" for code in codes),
            )
        )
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
                "{count} values of {name} are wild outliers ({examples}), while most lie from {low} to "
                "{high}. Check them. {advice}",
                count=len(wild),
                name=name,
                examples=listing(map(figure, wild[np.argsort(-np.abs(wild - np.median(rest)))][:4]), 3),
                low=figure(low),
                high=figure(high),
                advice=advice,
            )
        )
