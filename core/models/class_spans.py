"""Keeping each class of a volume near the depths at which the holes have met it.

Kriging leaves every class some of its overall share wherever the holes are far apart. Summed over a
deposit, that puts much of a thin cover hundreds of metres down, where all holes have shown that it
is not. So a class fades beyond its *span*: the stretch from its highest top to its deepest base.

How quickly depends on how well the holes agree. The deeper half of the bases is taken to have an
exponential tail. With the scale of that tail unknown, the chance that another base lies t beyond
the deepest falls as (1 + t / T) ** -m, where the m bases of the tail reach T beyond its start in
all. A bed that many holes cut at one depth thus ends sharply, and a dyke that two have met hardly
fades. Tops are treated alike, and both are measured in height and below the ground.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..data.samples import Samples
from ..data.sites import Sites

# Some class must be left where all are far beyond their spans.
_LEAST_FACTOR = 1e-12


def within_spans(probabilities: Array, sites: Sites, samples: Samples, present: Array) -> Array:
    """Fade the `probabilities` (classes, sites) beyond the spans, and make them sum to 1 again.

    `present` (classes, places) tells which classes the `samples` have. Those that are hidden from
    the `sites` have no say in the spans.
    """
    holes = samples.in_holes
    seen = slice(None) if sites.hidden is None else ~sites.hidden
    factors = np.ones(probabilities.shape)
    for axis in samples.geometry.mean_follows:
        of_samples = holes.along(axis, samples.locations[seen])
        of_sites = holes.along(axis, sites.points)
        # With the sign turned, a top is handled as a base is.
        for sign in (1, -1):
            holes_ends = _farthest_in_each_hole(holes.of_place[seen], sign * of_samples)
            for factor, is_of_class in zip(factors, present[:, seen]):
                ends = _farthest_in_each_hole(
                    holes.of_place[seen], np.where(is_of_class, sign * of_samples, -np.inf)
                )
                chances = _chances_of_reaching(sign * of_sites, ends, holes_ends, holes.step)
                np.minimum(factor, chances, out=factor)
    faded = probabilities * np.maximum(factors, _LEAST_FACTOR)
    return faded / faded.sum(axis=0)


def _farthest_in_each_hole(hole: Array, positions: Array) -> Array:
    """Return the greatest of the `positions` in each `hole`, or -∞ for one that has none."""
    farthest = np.full(hole.max() + 1, -np.inf)
    np.maximum.at(farthest, hole, positions)
    return farthest


def _chances_of_reaching(
    positions: Array, ends: Array, holes_ends: Array, step: float
) -> Array | float:
    """Return the chance that a class gets to each of the `positions`, if it gets to all its `ends`.

    Those are of its last sample in each hole, and so are known only to within a `step`.
    """
    farthest_first = np.argsort(-ends, kind="stable")
    tail = farthest_first[: np.isfinite(ends).sum() // 2]
    # Where the holes end in the class, nothing tells how far the class goes on.
    if 2 * (ends[tail] < holes_ends[tail]).sum() <= len(tail):
        return 1.0
    total_excess = (ends[tail] - ends[farthest_first[len(tail)]] + step).sum()
    beyond = np.maximum(positions - ends.max() - step / 2, 0)
    return (1 + beyond / total_excess) ** -len(tail)
