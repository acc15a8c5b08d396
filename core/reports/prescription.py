"""The page that goes to the farmer with a prescription."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import grouped, shown, tr
from ..planning.rates import Unit
from .page import Page
from .picture import MapChart

# Of the rate that is needed: more or less than this much is too much or too little.
_AMISS = 0.2


@dataclass(frozen=True)
class Bill:
    """The `hectares` at each of some `rates`."""

    rates: Array
    hectares: Array
    unit: Unit

    @property
    def total(self) -> float:
        return float(self.rates @ self.hectares)

    @property
    def labels(self) -> list[str]:
        return [f"{shown(rate)} {self.unit.name}" for rate in self.rates]

    def sentences(self) -> list[str]:
        area, unit = float(self.hectares.sum()), self.unit
        mean, highest = self.total / area, float(self.rates[self.hectares > 0].max())
        buy = tr(
            "In all: {total} {unit} for {area} ha, or {mean} {rate} on average.",
            total=grouped(self.total, 4),
            unit=unit.total,
            area=grouped(area, 4),
            mean=grouped(mean),
            rate=unit.name,
        )
        if np.count_nonzero(self.hectares) < 2:
            return [buy]
        same = tr(
            "Spread evenly, the same amount would give too little to {under:.0%} of the land and too much to "
            "{over:.0%}, by over a fifth.",
            under=self.hectares[mean < (1 - _AMISS) * self.rates].sum() / area,
            over=self.hectares[mean > (1 + _AMISS) * self.rates].sum() / area,
        )
        enough = tr(
            "One rate that is enough everywhere, {highest} {rate}, would take {total} {unit}: {more:.0%} more.",
            highest=shown(highest),
            rate=unit.name,
            total=grouped(highest * area, 4),
            unit=unit.total,
            more=highest / mean - 1,
        )
        return [buy, same, enough]


def prescription_report(
    page: Page, bill: Bill, chart: MapChart, methods: str, warnings: Sequence[str]
) -> str:
    page.verdict("fair" if warnings else "good", [*bill.sentences(), *warnings])
    used, area = np.flatnonzero(bill.hectares), bill.hectares.sum()
    with page.beside((chart, tr("The rate at each place."))):
        rows = [
            [
                bill.labels[one],
                grouped(bill.hectares[one]),
                f"{bill.hectares[one] / area:.0%}",
                grouped(bill.rates[one] * bill.hectares[one], 4),
            ]
            for one in used
        ]
        rows.append([tr("All"), grouped(area, 4), "100%", grouped(bill.total, 4)])
        page.table([tr("Rate"), "ha", tr("Share"), bill.unit.total], rows, chosen=len(used))
    page.note(methods)
    return page.html()
