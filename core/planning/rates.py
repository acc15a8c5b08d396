"""Rates that a machine can apply."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, round_step, seeded_subset
from ..errors import InputError
from ..messages import figure, named, tr
from ..monitor import Monitor

_MOST_AS_THEY_ARE, _USUAL_STEPS, _MOST_RATES = 12, 8, 250
_MOST_CHANGE = 0.4
LIKE_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")


@dataclass(frozen=True)
class Unit:
    """Of a rate, and of its `total`. ISOXML knows it by its `ddi`, and has `per_unit` of its own in each. The highest
    rate of a field is `plausible` between two ends."""

    name: str
    total: str
    ddi: str
    per_unit: float
    plausible: tuple[float, float]


def units() -> tuple[Unit, ...]:
    """In the order of UNIT. The ends catch kilograms for tonnes, and the tenfold slip of mmolc for cmolc."""
    return (
        Unit("kg/ha", "kg", "0006", 100, (8, 12_000)),
        Unit("t/ha", "t", "0006", 100_000, (0.05, 12)),
        Unit("L/ha", "L", "0001", 10_000, (0.2, 100_000)),
        Unit(tr("seeds/ha"), tr("seeds"), "000B", 0.1, (5000, 10_000_000)),
    )


def check_thousands(text: str, name: str) -> None:
    """1.250 is a thousand times as much in Brazil as in Britain."""
    if found := LIKE_THOUSANDS.search(text):
        raise InputError(
            tr(
                '"{number}" in {name} could be a thousand times off. Write thousands without a mark, as 1250, and '
                "decimals with two digits or four, as 1.25.",
                number=found[0],
                name=named(name),
            )
        )


@dataclass(frozen=True)
class Machine:
    """It applies nothing, or from the `least` to the `most` in multiples of a `step`."""

    least: float = 0.0
    most: float | None = None
    step: float | None = None

    def __post_init__(self) -> None:
        if self.most is not None and not (self.least <= self.most and self.most > 0):
            raise InputError(tr("MAX_RATE must be above zero, and no less than MIN_RATE."))

    def rates(
        self, wanted: Array, monitor: Monitor, typed: Array | None = None
    ) -> tuple[Array, Array]:
        """The rates that occur, ascending, and the index of the nearest to each that is `wanted`. If those are means
        of a few that were `typed`, as in a table, it keeps to these."""
        most, step, few = self.most or np.inf, self.step, _few(wanted if typed is None else typed)
        if not step and len(few):
            wanted = few[np.searchsorted((few[1:] + few[:-1]) / 2, wanted)]
        held = np.where(wanted > 0, np.clip(wanted, self.least, most), 0.0)
        low, high = np.quantile(held[seeded_subset(len(held), 100_000)], (0.005, 0.995))
        if not step and not len(few) and np.ptp(held):
            rough = float(high - low or high or np.ptp(held)) / _USUAL_STEPS
            step = round_step(rough, (1, 2, 2.5, 5, 10), at_least=True)
            monitor.summary(
                tr("The rates go in steps of {step}. RATE_STEP sets another.", step=figure(step))
            )
        if step:
            rounded = np.where(
                held > 0, np.clip(np.floor(held / step + 0.5) * step, self.least, most), 0.0
            )
            held = rounded if self.step else self._with_small_rates(held, rounded, step)
        if held.max() > 3 * high > 0:
            monitor.warn(
                tr(
                    "A few cells get up to {rate}, far more than the rest. Check the maps, or set MAX_RATE.",
                    rate=figure(float(held.max())),
                )
            )
        if abs(held.sum() - (due := np.maximum(wanted, 0).sum())) > _MOST_CHANGE * due:
            monitor.warn(
                tr(
                    "The limits and the step make the total {share:.0%} of what the formula gives. Check that "
                    "MIN_RATE, MAX_RATE and RATE_STEP are in its unit.",
                    share=held.sum() / due,
                )
            )
        found = np.unique(held)
        if len(found) > _MOST_RATES:
            raise InputError(
                tr(
                    "There would be {count} different rates. Raise RATE_STEP, or set MAX_RATE.",
                    count=len(found),
                )
            )
        # Single precision leaves a trail of digits.
        rates, same = np.unique([float(f"{rate:.6g}") for rate in found], return_inverse=True)
        return rates, same[np.searchsorted(found, held)]

    def _with_small_rates(self, needs: Array, rounded: Array, step: float) -> Array:
        """Return the `rounded` rates, with rates of their own for the needs that a `step` of ours would distort.

        A need at the least rate keeps that. The others under three quarters of a step fall into three classes, each
        half as high as the one before, and get the mean need of their class.
        """
        rates = np.where(needs == self.least, needs, rounded)
        tops = 0.75 * step / np.array([1, 2, 4, np.inf])
        for top, bottom in zip(tops, tops[1:]):
            small = (needs > max(bottom, self.least)) & (needs <= top)
            if small.any():
                rates[small] = np.clip(
                    float(f"{needs[small].mean():.2g}"), self.least, self.most or np.inf
                )
        return rates


def _few(rates: Array) -> Array:
    """The different ones, or none if they are many."""
    if len(np.unique(rates[seeded_subset(len(rates), 10_000)])) > _MOST_AS_THEY_ARE:
        return np.empty(0)
    found = np.unique(rates)
    return found[: len(found) * (len(found) <= _MOST_AS_THEY_ARE)]


def warn_if_implausible(wanted: Array, unit: Unit, monitor: Monitor) -> None:
    """Before the machine's limits, which would hide it."""
    highest = float(np.quantile(wanted[wanted > 0], 0.95)) if (wanted > 0).any() else 0.0
    if not highest:
        monitor.warn(
            tr(
                "The formula gives no rate above zero. Check it, and which map each of its names is."
            )
        )
    elif not unit.plausible[0] <= highest <= unit.plausible[1]:
        monitor.warn(
            tr(
                "The formula gives rates of about {rate} {unit}, which is unusual. Check UNIT, the formula's maps "
                "and their units: mmolc is ten times the number in cmolc.",
                rate=figure(highest, 3),
                unit=unit.name,
            )
        )
