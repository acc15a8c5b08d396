"""Warnings for a map that goes far beyond its samples, below zero, or past 100%.

Kriging weights can be negative and a drift can be extrapolated, so nothing keeps estimates within
the range of the samples. These checks are made on the least and greatest estimate of a whole map.
"""

from __future__ import annotations

from .. import tuning
from ..data.samples import Samples
from ..messages import figure, tr
from ..monitor import Monitor


def warn_of_overshoot(
    samples: Samples, low: float, high: float, cause: str, monitor: Monitor
) -> None:
    """Warn, with the likely `cause`, if estimates from `low` to `high` far exceed the samples."""
    least = float(samples.numbers.min())
    most = float(samples.numbers.max())
    slack = tuning.OVERSHOOT * (most - least) + 1e-6 * max(abs(least), abs(most))
    if most > least and (low < least - slack or high > most + slack):
        monitor.warn(
            tr(
                "The estimates run from {low} to {high}, far beyond the samples, which run from "
                "{least} to {most}. {cause}",
                low=figure(low, 5),
                high=figure(high, 5),
                least=figure(least, 5),
                most=figure(most, 5),
                cause=cause,
            )
        )


def cause_in_the_drift() -> str:
    """Name a trend or a covariate as the cause of an overshoot, with its cure."""
    return tr(
        "The likely cause is that the trend or a covariate is carried past what the "
        "samples cover. Unless you trust it there, map only near the samples with "
        "FOOTPRINT or MASK, or use a lower TREND."
    )


def warn_of_negatives(samples: Samples, low: float, monitor: Monitor) -> None:
    """Warn if the lowest estimate is clearly negative, although no sample is."""
    values = samples.numbers
    slack = 1e-4 * values.std() + 1e-9 * values.max()
    if values.min() >= 0 and low < -slack:
        monitor.warn(
            tr(
                "No sample is negative, but the estimates go down to {low}: kriging undershoots "
                "beside high values. If the quantity cannot be negative, set MIN_VALUE to 0, or "
                "use the logarithm or Indicator kriging.",
                low=figure(low),
            )
        )


def warn_of_passing_100(samples: Samples, high: float, monitor: Monitor) -> None:
    """Warn if the highest estimate passes 100, and the samples look like percentages."""
    like_percentages = samples.numbers.min() >= 0 and 90 <= samples.numbers.max() <= 100
    if like_percentages and high > 100.01:
        monitor.warn(
            tr(
                "No sample is above 100, but the estimates go up to {high}. If they are "
                "percentages, set MAX_VALUE to 100.",
                high=figure(high),
            )
        )
