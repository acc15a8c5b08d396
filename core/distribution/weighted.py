"""The overall distribution of the samples, and their coding as indicators.

Clustered samples are weighted down, and a non-detect is known only to lie below its limit. `Ranks`
says where each sample then stands in the overall distribution. A *row* is one measurement, and a
*place* may have several.
"""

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

# Above this many places, indicators are kept in single precision.
_MANY_PLACES = 100_000
# The fractional parts of its multiples fill 0 to 1 evenly, with no need for random numbers.
_GOLDEN_RATIO = 0.6180339887


@dataclass(frozen=True)
class Ranks:
    """The overall distribution, in which each row lies between the shares `low` and `high`.

    `values` are the measured ones, with stand-ins for the rows that are `censored`. The overall
    quantile function joins the points (`knot_shares`, `knot_values`).
    """

    values: Array
    low: Array
    high: Array
    censored: Array
    knot_shares: Array
    knot_values: Array

    @classmethod
    def of(cls, values: Array, limits: Array, weights: Array, places: Array) -> Ranks:
        """Rank the rows by the product-limit estimate of Kaplan and Meier (1958), from the top.

        The arguments are (rows,), and the detection `limits` are NaN where a value was measured. A
        value below a high limit is spread like the measured values below that limit. Only what lies
        below every measured value is spread evenly from zero.
        """
        censored = np.isfinite(limits)
        distinct, value_index = np.unique(values[~censored], return_inverse=True)
        limit_index = np.searchsorted(distinct, limits[censored])
        measured_mass = np.bincount(value_index, weights[~censored], len(distinct))
        censored_mass = np.bincount(limit_index, weights[censored], len(distinct) + 1)
        # P(Z < z | Z ≤ z) at each distinct value z. Their products give P(Z < z), and 1 follows.
        conditional = 1 - measured_mass / np.cumsum(measured_mass + censored_mass[:-1])
        share_below = np.r_[np.cumprod(conditional[::-1])[::-1], 1.0]

        low = np.zeros(len(values))
        high = np.zeros(len(values))
        low[~censored] = share_below[value_index]
        high[~censored] = share_below[value_index + 1]
        high[censored] = share_below[limit_index]
        knot_shares = np.repeat(share_below, 2)[1:-1]
        knot_values = np.repeat(distinct, 2)

        if censored.any():
            if share_below[0] > 0:
                lowest_limit = limits[censored].min()
                knot_shares = np.r_[0.0, share_below[0], knot_shares]
                knot_values = np.r_[min(0.0, 2 * lowest_limit), lowest_limit, knot_values]
            # Stand-ins are dealt out in an order that does not depend on that of the input.
            rows = np.flatnonzero(censored)
            rows = rows[np.lexsort((limits[rows], places[rows]))]
            fractions = np.arange(1, len(rows) + 1) * _GOLDEN_RATIO % 1
            values = values.copy()
            values[rows] = np.interp(high[rows] * fractions, knot_shares, knot_values)
        return cls(
            values=values,
            low=low,
            high=high,
            censored=censored,
            knot_shares=knot_shares,
            knot_values=knot_values,
        )

    def quantile(self, shares: Array) -> Array:
        """Return the value below which lies each of `shares` of the overall distribution."""
        return np.interp(shares, self.knot_shares, self.knot_values)

    def share_up_to(self, values: Array) -> Array:
        """Return the share of the overall distribution at or below each of `values`."""
        return on_polyline(self.knot_values, self.knot_shares, values, (0.0, 1.0))


@dataclass(frozen=True)
class WeightedSamples:
    """The samples with a weight, a rank and a detection limit for each row.

    The `weights` sum to 1, and the `limits` are NaN where a value was measured.
    """

    samples: Samples
    weights: Array
    ranks: Ranks
    limits: Array

    @classmethod
    def of(
        cls, samples: Samples, decluster: bool, detection_limits: ArrayLike, monitor: Monitor
    ) -> WeightedSamples:
        """Weigh and rank the samples. The rows at one place share its weight."""
        values = samples.numbers
        limits = np.full(len(values), np.nan)
        if detection_limits is not None:
            limits = as_floats(detection_limits)
        if limits.shape != values.shape:
            raise InputError(
                tr("There must be one value for each of the {count} points.", count=len(values))
            )
        place_weights = sample_weights(samples, decluster, monitor)
        weights = (place_weights / samples.rows_per_place)[samples.place_of_row]
        monitor.check()
        ranks = Ranks.of(values, limits, weights, samples.place_of_row)
        if ranks.censored.all():
            monitor.warn(
                tr(
                    "Nothing was detected in any sample. The map says only that values lie below "
                    "the limits."
                )
            )
        if decluster:
            measured = np.isin(samples.place_of_row, samples.measured)
            declustered = np.average(ranks.values[measured], weights=weights[measured])
            monitor.info(
                tr(
                    "The plain mean is {plain}, and the declustered mean {declustered}.",
                    plain=figure(samples.average(ranks.values)[samples.measured].mean()),
                    declustered=figure(float(declustered)),
                )
            )
        monitor.check()
        return cls(samples, weights, ranks, limits)

    @property
    def resolved(self) -> Array:
        """Return the values (rows,) to place cut-offs among.

        Nothing can be told apart below the lowest measurement or limit, so they are raised to that.
        """
        lowest = np.where(self.ranks.censored, self.limits, self.ranks.values).min()
        return np.maximum(self.ranks.values, lowest)

    @property
    def measured(self) -> Array:
        """Return the value at each place, or NaN where it has a non-detect or rows that differ."""
        place_of_row = self.samples.place_of_row
        first_values = self.ranks.values[self.samples.first_rows]
        inexact = self.ranks.censored | (self.ranks.values != first_values[place_of_row])
        return np.where(np.bincount(place_of_row, inexact) > 0, np.nan, first_values)

    def with_tails(self, cutoffs: Array, interpolation: Interpolation) -> Array:
        """Add to `cutoffs` those that resolve each tail, unless the user chose its model."""
        values = np.clip(self.resolved, *interpolation.bounds(self.ranks.values))
        lower = tail_cutoffs(values, cutoffs[0], side=-1)
        upper = () if interpolation.upper_tail else tail_cutoffs(values, cutoffs[-1], side=1)
        return np.r_[lower, cutoffs, upper]

    def proportions(self, cutoffs: Array) -> Array:
        """Return the overall share at or below each cut-off."""
        return self.ranks.share_up_to(cutoffs)

    def indicators(self, cutoffs: Array, draws: Array | None) -> Array:
        """Code each row as 1 where z ≤ cut-off (4.5), and average them as (cut-offs, places).

        `draws` (rounds, censored rows) are normal scores that were drawn for any non-detects. For a
        cut-off below its limit, a non-detect gives the share of its draws up to that cut-off.
        """
        censored = self.ranks.censored
        precision = np.float32 if len(self.samples) > _MANY_PLACES else float
        coded: Array = np.empty((len(cutoffs), len(self.samples)), precision)
        cutoff_scores = ndtri(self.proportions(cutoffs))
        for indicator, cutoff, score in zip(coded, cutoffs, cutoff_scores):
            below = self.ranks.values <= cutoff
            if draws is not None:
                below = below.astype(float)
                surely_below = cutoff >= self.limits[censored]
                below[censored] = np.where(surely_below, 1, (draws <= score).mean(axis=0))
            indicator[:] = self.samples.average(below)
        return coded
