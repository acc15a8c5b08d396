"""The drilled rock that a table of intervals has no row for.

A table of assays often starts where a hole meets the ore, ends where it leaves it, and lacks the
barren holes altogether. That rock is *unlisted*, and only the collars and their lengths tell of it.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import Monitor
from ...core.arrays import Array
from ...core.data.composites import Intervals
from ...core.geometry.axes import HEIGHT, PLAN
from .collars import lengths_of_holes, with_unassayed_holes
from .drilling import Drilling
from .sampled_ground import SampledGround

# The middles of ten equal pieces, which stand for a stretch of a hole.
_SHARES_ALONG = (np.arange(10) + 0.5) / 10


def drilled_spans(drilling: Drilling, monitor: Monitor) -> Intervals:
    """Return each hole from its collar to its length in PLACES, or else to its last row."""
    spans = drilling.logs.spans()
    table = drilling.table
    if table.upwards:
        return spans
    lengths = lengths_of_holes(table, drilling.rows, drilling.logs.hole, drilling.unit, monitor)
    ends = spans.end if lengths is None else np.fmax(spans.end, lengths)
    return replace(spans, start=np.minimum(spans.start, 0), end=ends)


def unlisted_ends(drilling: Drilling, ground: SampledGround, monitor: Monitor) -> float:
    """Return the length, above and below the rows of the holes, that lies in the mapped `ground`.

    The rest does no harm: a cover that no hole assayed is not mapped either.
    """
    ends = drilling.logs.spans().gaps_in(drilled_spans(drilling, monitor))
    if not len(ends):
        return 0.0
    along = ends.start[:, None] + ends.lengths[:, None] * _SHARES_ALONG
    places = drilling.traces.at(np.repeat(ends.hole, len(_SHARES_ALONG)), along.ravel())
    is_mapped = ground.holds(places[:, PLAN], places[None, :, HEIGHT])
    return float(ends.lengths @ is_mapped.reshape(along.shape).mean(axis=1))


def unlisted_holes(drilling: Drilling, monitor: Monitor) -> tuple[Array, Array]:
    """Return the collar (n, 2) and the length (n,) of each hole that only PLACES has."""
    written = len(drilling.table.depths.bottom)
    table = with_unassayed_holes(drilling.table, drilling.unit, monitor)
    return table.sheet.points.xy[written:], np.nan_to_num(table.depths.bottom[written:])
