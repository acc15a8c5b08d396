"""Warnings for a map that goes far beyond its samples, below zero, or past 100%."""

from __future__ import annotations

from .. import tuning
from ..data.samples import Samples
from ..messages import figure, tr
from ..monitor import Monitor


def warn_of_overshoot(
    samples: Samples, low: float, high: float, cause: str, monitor: Monitor
) -> None:
    least, most = float(samples.numbers.min()), float(samples.numbers.max())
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


def warn_of_negatives(samples: Samples, low: float, monitor: Monitor) -> None:
    if (
        samples.numbers.min() >= 0
        and low < -1e-4 * samples.numbers.std() - 1e-9 * samples.numbers.max()
    ):
        monitor.warn(
            tr(
                "No sample is negative, but the estimates go down to {low}: kriging undershoots beside high values. "
                "If the quantity cannot be negative, set MIN_VALUE to 0, or use the logarithm or Indicator kriging.",
                low=figure(low),
            )
        )


def warn_of_passing_100(samples: Samples, high: float, monitor: Monitor) -> None:
    if samples.numbers.min() >= 0 and 90 <= samples.numbers.max() <= 100 and high > 100.01:
        monitor.warn(
            tr(
                "No sample is above 100, but the estimates go up to {high}. If they are percentages, set MAX_VALUE to "
                "100.",
                high=figure(high),
            )
        )
