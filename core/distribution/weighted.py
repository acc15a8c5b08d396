"""From samples to indicators at cut-offs, with the overall distribution that goes with them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..arrays import Array, ArrayLike, as_floats, on_polyline
from ..data.declustering import sample_weights
from ..data.samples import Samples
from ..errors import InputError
from ..messages import figure, tr
from ..monitor import Monitor
from .cutoffs import tail_cutoffs
from .interpolation import Interpolation

_MANY_PLACES = 100_000


@dataclass(frozen=True)
class WeightedSamples:
    """The sample rows with their `weights`, which sum to 1, their `ranks` and their detection `limits` or NaN."""

    samples: Samples
    weights: Array
    ranks: Ranks
    limits: Array

    @classmethod
    def of(
        cls, samples: Samples, decluster: bool, detection_limits: ArrayLike, monitor: Monitor
    ) -> WeightedSamples:
        values = samples.numbers
        limits = (
            np.full(len(values), np.nan)
            if detection_limits is None
            else as_floats(detection_limits)
        )
        if limits.shape != values.shape:
            raise InputError(
                tr("There must be one value for each of the {count} points.", count=len(values))
            )
        weights = (sample_weights(samples, decluster, monitor) / samples.rows_per_place)[
            samples.place_of_row
        ]
        monitor.check()
        ranks = Ranks.of(values, limits, weights, samples.place_of_row)
        if ranks.censored.all():
            monitor.warn(
                tr(
                    "Nothing was detected in any sample. The map says only that values lie below the limits."
                )
            )
        if decluster:
            monitor.info(
                tr(
                    "The plain mean is {plain}, and the declustered mean {declustered}.",
                    plain=figure(samples.average(ranks.values).mean()),
                    declustered=figure(float((weights * ranks.values).sum())),
                )
            )
        monitor.check()
        return cls(samples, weights, ranks, limits)

    @property
    def resolved(self) -> Array:
        """The values to place cut-offs among. Below the lowest measurement or limit nothing can be told apart."""
        least = np.where(self.ranks.censored, self.limits, self.ranks.values).min()
        return np.maximum(self.ranks.values, least)

    def with_tails(self, cutoffs: Array, interpolation: Interpolation) -> Array:
        """`cutoffs` and those that resolve each tail, unless it has a shape of the user's choosing."""
        values = np.clip(self.resolved, *interpolation.bounds(self.ranks.values))
        upper = () if interpolation.upper_tail else tail_cutoffs(values, cutoffs[-1], 1)
        return np.r_[tail_cutoffs(values, cutoffs[0], -1), cutoffs, upper]

    def indicators(self, cutoffs: Array, draws: Array | None) -> Array:
        """(cut-offs, places). Below its limit, a non-detect gives the share of its `draws` up to each cut-off."""
        ranks, samples = self.ranks, self.samples
        coded: Array = np.empty(
            (len(cutoffs), len(samples)), np.float32 if len(samples) > _MANY_PLACES else float
        )
        for row, cutoff, score in zip(coded, cutoffs, ndtri(ranks.share_up_to(cutoffs))):
            below = ranks.values <= cutoff
            if draws is not None:
                below = below.astype(float)
                below[ranks.censored] = np.where(
                    cutoff >= self.limits[ranks.censored], 1, (draws <= score).mean(axis=0)
                )
            row[:] = samples.average(below)
        return coded

    def proportions(self, cutoffs: Array) -> Array:
        """The overall share up to each cut-off."""
        return self.ranks.share_up_to(cutoffs)

    @property
    def measured(self) -> Array:
        """The value at each place, or NaN where it is not one measured number."""
        samples, values = self.samples, self.ranks.values
        first = values[samples.first_rows]
        inexact = self.ranks.censored | (values != first[samples.place_of_row])
        return np.where(np.bincount(samples.place_of_row, inexact) > 0, np.nan, first)


_GOLDEN = 0.6180339887


@dataclass(frozen=True)
class Ranks:
    """Each sample row lies between the shares `low` and `high` of the overall distribution.

    `values` are the measured ones, and stand-ins for those that are `censored`. The overall quantile function joins
    the points (`shares`, `levels`).
    """

    values: Array
    low: Array
    high: Array
    censored: Array
    shares: Array
    levels: Array

    @classmethod
    def of(cls, values: Array, limits: Array, weights: Array, places: Array) -> Ranks:
        """By the product-limit estimate of Kaplan and Meier, run from the top down. `limits` are NaN where measured.

        A value below a high limit is spread like the measured values below that limit. Only what lies below every
        measured value is spread evenly from zero.
        """
        censored = np.isfinite(limits)
        distinct, level = np.unique(values[~censored], return_inverse=True)
        mass = np.bincount(level, weights[~censored], len(distinct))
        hidden = np.bincount(
            np.searchsorted(distinct, limits[censored]), weights[censored], len(distinct) + 1
        )
        staying = 1 - mass / np.cumsum(mass + hidden[:-1])
        # The share below each distinct value, and then 1.
        below = np.r_[np.cumprod(staying[::-1])[::-1], 1.0]
        low, high = np.zeros(len(values)), np.zeros(len(values))
        low[~censored], high[~censored] = below[level], below[level + 1]
        shares, levels = np.repeat(below, 2)[1:-1], np.repeat(distinct, 2)
        if not censored.any():
            return cls(values, low, high, censored, shares, levels)
        high[censored] = below[np.searchsorted(distinct, limits[censored])]
        if below[0] > 0:
            least = limits[censored].min()
            shares, levels = np.r_[0.0, below[0], shares], np.r_[min(0.0, 2 * least), least, levels]
        rows = np.flatnonzero(censored)
        rows = rows[np.lexsort((limits[rows], places[rows]))]
        completed = values.copy()
        completed[rows] = np.interp(
            high[rows] * (np.arange(1, len(rows) + 1) * _GOLDEN % 1), shares, levels
        )
        return cls(completed, low, high, censored, shares, levels)

    def quantile(self, shares: Array) -> Array:
        return np.interp(shares, self.shares, self.levels)

    def share_up_to(self, values: Array) -> Array:
        return on_polyline(self.levels, self.shares, values, (0.0, 1.0))
