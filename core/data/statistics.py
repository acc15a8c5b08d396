"""The figures that describe a set of values."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array


def statistics(values: Array) -> dict[str, float]:
    """The deviation has n − 1 in it, and the skewness is that of spreadsheets. `cv` is in per cent, of values that are
    never negative. What is not defined is NaN."""
    count, mean = len(values), float(values.mean())
    deviation = float(values.std(ddof=1)) if count > 1 else math.nan
    varies = bool(np.ptp(values)) and count > 2
    quartiles = dict(
        zip(
            ("min", "q25", "median", "q75", "max"),
            np.quantile(values, np.linspace(0, 1, 5)).tolist(),
        )
    )
    return {
        "count": count,
        **quartiles,
        "mean": mean,
        "sd": deviation,
        "cv": 100 * deviation / mean if values.min() >= 0 and mean > 0 else math.nan,
        "skewness": float((((values - mean) / deviation) ** 3).sum())
        * count
        / (count - 1)
        / (count - 2)
        if varies
        else math.nan,
    }
