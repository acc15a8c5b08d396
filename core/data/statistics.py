"""The figures that describe a set of values."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array


def statistics(values: Array) -> dict[str, float]:
    """Return the descriptive statistics that reports show, with NaN for one that is not defined.

    The standard deviation has n − 1 in it, and the skewness is the adjusted one of spreadsheets.
    `cv` is in per cent, and only for values that are never negative.
    """
    count = len(values)
    mean = float(values.mean())
    deviation = float(values.std(ddof=1)) if count > 1 else math.nan
    quartiles = np.quantile(values, np.linspace(0, 1, 5)).tolist()
    skewness = math.nan
    if np.ptp(values) and count > 2:
        cubes = float((((values - mean) / deviation) ** 3).sum())
        skewness = cubes * count / (count - 1) / (count - 2)
    return {
        "count": count,
        **dict(zip(("min", "q25", "median", "q75", "max"), quartiles)),
        "mean": mean,
        "sd": deviation,
        "cv": 100 * deviation / mean if values.min() >= 0 and mean > 0 else math.nan,
        "skewness": skewness,
    }
