"""Warnings about values that are probably mistakes, or that would spoil the map."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..messages import figure, listing, tr
from ..monitor import Monitor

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


def screen(values: Array, name: str, suggest_indicators: bool, monitor: Monitor) -> None:
    suspect = np.isin(values, _USUAL_CODES) | (np.abs(values) > 1e30) & (np.abs(np.median(values)) < 1e20)
    rest = values[~suspect]
    if not len(rest):
        return
    margin = float(np.ptp(rest))
    codes = [
        code
        for code in np.unique(values[suspect])
        if code < rest.min() - margin or code > rest.max() + margin or code < 0 <= rest.min()
    ]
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
    rest = np.sort(values[~np.isin(values, codes)])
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
