"""Sums over the record of each place, such as a month of daily rain."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..messages import listing, tr
from .doubts import Doubts

# The share of a whole record below which a sum is not worth mapping.
_ENOUGH = 0.8


def complete_places(
    rows_per_place: Array, values: Array, name_of: Callable[[int], str], doubts: Doubts
) -> Array:
    """Return for each place whether enough of its record is there for a sum, and name those where it is not.

    A record can have gaps only if it has a row for every occasion. That shows by most places having as many rows, or
    by its listing zeros. A list of catches or of rainy days has as many rows as there were.
    """
    usual = float(np.median(rows_per_place))
    is_regular = (np.abs(rows_per_place - usual) <= 0.1 * usual).mean() > 0.5
    whole = (
        usual
        if is_regular
        else float(np.quantile(rows_per_place, 0.75))
        if (values == 0).any()
        else 0.0
    )
    complete = rows_per_place >= _ENOUGH * whole
    if not complete.all():
        finding = tr(
            "{count} [place has|places have] much less than the usual {whole} rows to sum: {places}.",
            count=int((~complete).sum()),
            whole=round(whole),
            places=listing(
                (
                    f"{name_of(place)}: {rows_per_place[place]}"
                    for place in np.flatnonzero(~complete).tolist()
                ),
                20,
            ),
        )
        if not doubts.put_right(finding, tr("Such a sum is too low, and is left out.")):
            complete[:] = True
    if np.ptp(rows_per_place[complete]):
        doubts.monitor.warn(
            tr(
                "The sums are of {fewest} to {most} rows. Where rows are missing, as on days without a reading, a "
                "sum is too low.",
                fewest=rows_per_place[complete].min(),
                most=rows_per_place[complete].max(),
            )
        )
    return complete
