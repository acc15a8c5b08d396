"""The page that goes to the farmer with a prescription for variable-rate application.

It says how much to buy and where it goes, and what one rate for the whole field would do instead.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import grouped, shown, tr
from ..planning.rates import RateUnit
from .page import Page
from .picture import MapChart

# Land gets too much or too little if its rate is off by more than this share of what it needs.
_RATE_TOLERANCE = 0.2


@dataclass(frozen=True)
class Bill:
    """The amounts in a prescription: each of its `rates`, in `unit`, and the `hectares` at each."""

    rates: Array
    hectares: Array
    unit: RateUnit

    @property
    def total(self) -> float:
        """Return the amount of product for the whole field."""
        return float(self.rates @ self.hectares)

    @property
    def labels(self) -> list[str]:
        """Return each rate with its unit, such as "200 kg/ha"."""
        return [f"{shown(rate)} {self.unit.name}" for rate in self.rates]

    def sentences(self) -> list[str]:
        """Say how much to buy. If the rate varies, compare it with two uniform rates."""
        area = float(self.hectares.sum())
        mean_rate = self.total / area
        to_buy = tr(
            "In all: {total} {unit} for {area} ha, or {mean} {rate} on average.",
            total=grouped(self.total, 4),
            unit=self.unit.total,
            area=grouped(area, 4),
            mean=grouped(mean_rate),
            rate=self.unit.name,
        )
        if np.count_nonzero(self.hectares) < 2:
            return [to_buy]

        underdosed = mean_rate < (1 - _RATE_TOLERANCE) * self.rates
        overdosed = mean_rate > (1 + _RATE_TOLERANCE) * self.rates
        at_the_mean_rate = tr(
            "Spread evenly, the same amount would give too little to {under:.0%} of the land and "
            "too much to {over:.0%}, by over a fifth.",
            under=self.hectares[underdosed].sum() / area,
            over=self.hectares[overdosed].sum() / area,
        )
        highest_rate = float(self.rates[self.hectares > 0].max())
        at_the_highest_rate = tr(
            "One rate that is enough everywhere, {highest} {rate}, would take {total} {unit}: "
            "{more:.0%} more.",
            highest=shown(highest_rate),
            rate=self.unit.name,
            total=grouped(highest_rate * area, 4),
            unit=self.unit.total,
            more=highest_rate / mean_rate - 1,
        )
        return [to_buy, at_the_mean_rate, at_the_highest_rate]


def prescription_report(
    page: Page, bill: Bill, chart: MapChart, methods: str, warnings: Sequence[str]
) -> str:
    """Fill `page` with the `chart` of the rates and a table of the amounts, and return its HTML."""
    area = bill.hectares.sum()
    rows = [
        [label, grouped(hectares), f"{hectares / area:.0%}", grouped(rate * hectares, 4)]
        for label, rate, hectares in zip(bill.labels, bill.rates, bill.hectares)
        if hectares
    ]
    totals = [tr("All"), grouped(area, 4), "100%", grouped(bill.total, 4)]
    head = [tr("Rate"), "ha", tr("Share"), bill.unit.total]

    page.verdict("fair" if warnings else "good", [*bill.sentences(), *warnings])
    with page.beside((chart, tr("The rate at each place."))):
        page.table(head, [*rows, totals], highlighted_row=len(rows))
    page.note(methods)
    return page.html()
