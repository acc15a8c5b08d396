"""Experimental cross-variograms."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..data.variables import Variables
from ..monitor import Monitor
from ..variogram.experimental import Lags, LagSettings, measure


def cross_lags(
    variables: Variables, first: int, second: int, settings: LagSettings, monitor: Monitor
) -> Lags:
    """Half the mean product of the two variables' differences, over all directions. `settings` name the lag size.

    That needs both at one place. So unless they share most places, a sample takes its nearest of the other variable
    within half a lag.
    """
    one, other, gaps = variables.beside(first, second)
    shared = variables.places[first][one] == variables.places[second][other]
    near = shared if shared.mean() > 0.5 else gaps <= (settings.size or 0) / 2
    scales = [variables.values[end].std() or 1.0 for end in (first, second)]
    a, b = (
        variables.values[first][one[near]] / scales[0],
        variables.values[second][other[near]] / scales[1],
    )
    sparse, some = (
        (first, one)
        if len(variables.values[first]) <= len(variables.values[second])
        else (second, other)
    )
    if near.sum() < 2:
        return Lags(None, *np.empty((3, 0)), *np.empty((2, 1, 0)))
    plain = LagSettings(settings.size, settings.count)
    lags = measure(
        variables.locations[sparse][some[near]],
        np.array([a + b, a - b]),
        plain,
        monitor,
        directional=False,
    ).overall
    return replace(
        lags,
        gamma=(lags.gamma[:1] - lags.gamma[1:]) / 4 * np.prod(scales),
        error=np.nan * lags.error[:1],
    )
