"""Choosing the cut-offs at which indicator kriging divides the range of values into classes.

The main cut-offs are typed by the user, or split the samples evenly. Automatic ones are joined by
a few more in each tail, where a limit of interest often lies.
"""

from __future__ import annotations

import math

import numpy as np

from .. import limits
from ..arrays import Array, ArrayLike, as_floats
from ..errors import InputError
from ..messages import figure, listing, shown, tr
from ..monitor import Monitor

# The number of cut-offs for a survey with fewer than so many samples.
_COUNT_BELOW_SAMPLES = {50: 5, 90: 7, 600: 9, 2000: 11, 5000: 13}
_COUNT_FOR_LARGE_SURVEYS = 15
_MOST_IN_A_TAIL = 6


def choose_cutoffs(values: Array, typed: ArrayLike, count: int | None, monitor: Monitor) -> Array:
    """Return the `typed` cut-offs once checked, or else `count` of them at equal frequencies.

    If both are None, the count follows from the number of `values`.
    """
    if typed is not None:
        count = int(np.size(typed))
    elif count is None:
        count = default_count(len(values))
    if not 1 <= count <= limits.CUTOFFS:
        raise InputError(
            tr(
                "Use from 1 to {limit} cut-offs, not {count}; 5 to 15 are usually enough.",
                limit=limits.CUTOFFS,
                count=count,
            )
        )
    if typed is None:
        cutoffs = equal_frequencies(values, count)
        if len(cutoffs) < count:
            monitor.info(
                tr(
                    "Tied values leave room for {have} of the {wanted} cut-offs.",
                    have=len(cutoffs),
                    wanted=count,
                )
            )
    else:
        cutoffs = as_floats(typed).ravel()
        _check_typed(cutoffs, values, monitor)
    monitor.info(
        tr("Cut-offs: {cutoffs}", cutoffs=" ".join(f"{cutoff:.12g}" for cutoff in cutoffs))
    )
    return cutoffs


def _check_typed(cutoffs: Array, values: Array, monitor: Monitor) -> None:
    """Refuse cut-offs that do not ascend, and warn of those that lie outside the samples."""
    if not np.isfinite(cutoffs).all() or (np.diff(cutoffs) <= 0).any():
        raise InputError(
            tr(
                "The cut-offs must be numbers in ascending order, each given once: {cutoffs}.",
                cutoffs=listing(map(figure, cutoffs)),
            )
        )
    outside = cutoffs[(cutoffs < values.min()) | (cutoffs >= values.max())]
    if len(outside):
        monitor.warn(
            tr(
                "No sample lies on one side of the cut-offs {cutoffs}: they are outside the data, "
                "which run from {low} to {high}. Their probability is 0 or 1 everywhere.",
                cutoffs=listing(shown(cutoff) for cutoff in outside),
                low=figure(values.min(), 6),
                high=figure(values.max(), 6),
            )
        )


def default_count(samples: int) -> int:
    """Choose from 5 to 15 cut-offs, so that each class has enough samples to show a variogram."""
    for size, count in _COUNT_BELOW_SAMPLES.items():
        if samples < size:
            return count
    return _COUNT_FOR_LARGE_SURVEYS


def equal_frequencies(values: Array, count: int) -> Array:
    """Return up to `count` ascending cut-offs that split `values` evenly.

    Where a spike of ties would swallow several cut-offs it gets one, and the others share the
    values that are left.
    """
    remaining = np.sort(values)
    cutoffs: list[float] = []
    while count > 0 and remaining[0] < remaining[-1]:
        quantiles = np.quantile(remaining, np.arange(1, count + 1) / (count + 1))
        candidates = np.array([_shortened(quantile, remaining) for quantile in quantiles])
        if candidates[-1] >= remaining[-1]:
            return np.r_[cutoffs, _below_tied_maximum(remaining, count)]
        # Keep the candidates up to the first empty class, and start again above it.
        values_up_to = np.searchsorted(remaining, candidates, side="right")
        before_empty_class = np.flatnonzero(np.diff(values_up_to) == 0)
        kept = before_empty_class[0] + 1 if len(before_empty_class) else count
        cutoffs += list(candidates[:kept])
        remaining = remaining[remaining > cutoffs[-1]]
        count -= kept
    return np.array(cutoffs or remaining[:1], dtype=float)


def _below_tied_maximum(ascending: Array, count: int) -> Array:
    """Set the ties at the maximum apart with one cut-off, and split the rest with the others."""
    rest = ascending[ascending < ascending[-1]]
    if count > 1 and rest[0] < rest[-1]:
        return np.r_[equal_frequencies(rest, count - 1), rest[-1]]
    return rest[-1:]


def _shortened(cutoff: float, ascending: Array) -> float:
    """Round a cut-off to the fewest digits, from four on, that move no sample across it."""
    values_up_to = np.searchsorted(ascending, cutoff, side="right")
    for digits in range(4, 13):
        rounded = float(f"{cutoff:.{digits}g}")
        if np.searchsorted(ascending, rounded, side="right") == values_up_to:
            return rounded
    return float(cutoff)


def tail_cutoffs(values: Array, cutoff: float, side: int) -> Array:
    """Return more cut-offs, ascending, below (`side` -1) or above (1) the outermost `cutoff`.

    The farthest leaves a single sample beyond it. They are spaced half by the logarithm of how many
    samples they leave, and half by value, so that neither a crowd of samples nor a long stretch of
    values falls into one class.
    """
    # The lower tail is mirrored, so that either one starts at its extreme and descends.
    in_tail = values > cutoff if side > 0 else values <= cutoff
    tail = np.sort(side * values[in_tail])[::-1]
    if len(tail) < 2 or tail[0] == tail[-1]:
        return np.empty(0)

    # How far inward each gap between two samples lies, from 0 to nearly 1.
    gaps = tail[1:] / 2 + tail[:-1] / 2
    by_rank = np.log(np.arange(1, len(tail))) / math.log(len(tail))
    by_value = (gaps[0] - gaps) / (gaps[0] - tail[-1] or 1)
    inward = (by_rank + by_value) / 2
    count = min(_MOST_IN_A_TAIL, math.ceil(math.log2(len(tail))) + 1)
    chosen_gaps = np.rint(np.interp(np.arange(count) / count, inward, np.arange(len(inward))))

    # A cut-off cannot part ties, so each goes halfway to the next distinct value.
    distinct = np.unique(tail)
    just_beyond = np.searchsorted(distinct, tail[chosen_gaps.astype(int)])
    just_beyond = np.unique(np.maximum(just_beyond, 1))
    just_beyond = just_beyond[just_beyond < len(distinct)]
    cutoffs = np.unique(side * (distinct[just_beyond] / 2 + distinct[just_beyond - 1] / 2))
    return cutoffs[side * cutoffs > side * cutoff]
