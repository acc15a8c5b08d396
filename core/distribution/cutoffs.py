"""Where the range of values is cut."""

from __future__ import annotations

import math

import numpy as np

from .. import limits
from ..arrays import Array, ArrayLike, as_floats
from ..errors import InputError
from ..messages import figure, listing, shown, tr
from ..monitor import Monitor


def choose_cutoffs(values: Array, typed: ArrayLike, count: int | None, monitor: Monitor) -> Array:
    """The `typed` cut-offs in ascending order, or else `count` at equal frequencies."""
    wanted = (
        int(np.size(typed))
        if typed is not None
        else count
        if count is not None
        else default_count(len(values))
    )
    if not 1 <= wanted <= limits.CUTOFFS:
        raise InputError(
            tr(
                "Use from 1 to {limit} cut-offs, not {count}; 5 to 15 are usually enough.",
                limit=limits.CUTOFFS,
                count=wanted,
            )
        )
    if typed is None:
        cutoffs = equal_frequencies(values, wanted)
        if len(cutoffs) < wanted:
            monitor.info(
                tr(
                    "Tied values leave room for {have} of the {wanted} cut-offs.",
                    have=len(cutoffs),
                    wanted=wanted,
                )
            )
    else:
        cutoffs = as_floats(typed).ravel()
        if not np.isfinite(cutoffs).all() or (np.diff(cutoffs) <= 0).any():
            raise InputError(
                tr(
                    "The cut-offs must be numbers in ascending order, each given once: {cutoffs}.",
                    cutoffs=listing(map(figure, cutoffs)),
                )
            )
        _check_within(values, cutoffs, monitor)
    monitor.info(
        tr("Cut-offs: {cutoffs}", cutoffs=" ".join(f"{cutoff:.12g}" for cutoff in cutoffs))
    )
    return cutoffs


def default_count(samples: int) -> int:
    """From 5 to 15, so that each class keeps enough samples to show its own variogram."""
    return next(
        (
            count
            for most, count in ((50, 5), (90, 7), (600, 9), (2000, 11), (5000, 13))
            if samples < most
        ),
        15,
    )


def equal_frequencies(values: Array, count: int) -> Array:
    """Cut-offs that split `values` evenly. Where a spike of ties would swallow several, the rest share what is left."""
    remaining = np.sort(values)
    cutoffs: list[float] = []
    while count > 0 and remaining[0] < remaining[-1]:
        levels = np.array(
            [
                _short(level, remaining)
                for level in np.quantile(remaining, np.arange(1, count + 1) / (count + 1))
            ]
        )
        below_top = remaining[remaining < remaining[-1]]
        if levels[-1] >= remaining[-1]:
            lower = (
                equal_frequencies(below_top, count - 1)
                if below_top[0] < below_top[-1] and count > 1
                else np.empty(0)
            )
            return np.r_[cutoffs, lower, below_top[-1]]
        repeats = np.flatnonzero(np.diff(np.searchsorted(remaining, levels, side="right")) == 0)
        taken = repeats[0] + 1 if len(repeats) else count
        cutoffs += list(levels[:taken])
        remaining, count = remaining[remaining > cutoffs[-1]], count - taken
    return np.array(cutoffs or remaining[:1], dtype=float)


def _short(level: float, ordered: Array) -> float:
    """The level in as few digits, from four on, as leave the same samples on each side of it."""
    side = np.searchsorted(ordered, level, side="right")
    shorter = (float(f"{level:.{digits}g}") for digits in range(4, 13))
    return next(
        (one for one in shorter if np.searchsorted(ordered, one, side="right") == side),
        float(level),
    )


def _check_within(values: Array, cutoffs: Array, monitor: Monitor) -> None:
    outside = cutoffs[(cutoffs < values.min()) | (cutoffs >= values.max())]
    if len(outside):
        monitor.warn(
            tr(
                "No sample lies on one side of the cut-offs {cutoffs}: they are outside the data, which run from "
                "{low} to {high}. Their probability is 0 or 1 everywhere.",
                cutoffs=listing(shown(cutoff) for cutoff in outside),
                low=figure(values.min(), 6),
                high=figure(values.max(), 6),
            )
        )


_MOST_CUTOFFS = 6


def tail_cutoffs(values: Array, cutoff: float, side: int) -> Array:
    """Ascending cut-offs below (`side` -1) or above (1) the outermost one, the last of which leaves a single sample.

    They are spaced half by the logarithm of how many samples they leave, and half by value, so that neither a crowd
    of samples nor a long stretch of values falls into one class.
    """
    tail = np.sort(side * values[values > cutoff if side > 0 else values <= cutoff])[::-1]
    if len(tail) < 2 or tail[0] == tail[-1]:
        return np.empty(0)
    by_rank = np.log(np.arange(1, len(tail))) / math.log(len(tail))
    middles = tail[1:] / 2 + tail[:-1] / 2
    depth = (by_rank + (middles[0] - middles) / (middles[0] - tail[-1] or 1)) / 2
    steps = min(_MOST_CUTOFFS, math.ceil(math.log2(len(tail))) + 1)
    left = 1 + np.rint(np.interp(np.arange(steps) / steps, depth, np.arange(len(depth)))).astype(
        int
    )
    distinct = np.unique(tail)
    outer = np.unique(np.maximum(np.searchsorted(distinct, tail[left - 1]), 1))
    outer = outer[outer < len(distinct)]
    levels = np.unique(side * (distinct[outer] / 2 + distinct[outer - 1] / 2))
    return levels[side * levels > side * cutoff]
