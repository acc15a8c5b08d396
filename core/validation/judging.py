"""What scores prove, given how few samples they rest on."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..arrays import Array, seeded_subset

_FINE_LEVELS = np.arange(0.5, 200) / 200


@dataclass(frozen=True)
class Claim:
    """A share that is `stated`, and the one that is `found`, with the half-widths of its 90% and 98% intervals."""

    stated: float
    found: float
    likely: float
    possible: float

    @classmethod
    def of(cls, stated: Array, hits: Array, blocks: Array) -> Claim:
        if_true = math.sqrt(float((stated * (1 - stated)).sum())) / len(hits)
        return cls(
            float(stated.mean()), float(hits.mean()), *_margins(hits - stated, blocks, if_true)
        )

    def judged(self, slack: float) -> int:
        """-1 if it is clearly wrong by more than `slack`, 1 if it is clearly right to twice that, and otherwise 0."""
        gap = abs(self.found - self.stated)
        return -1 if gap > max(slack, self.possible) else int(gap + self.likely <= 2 * slack)


@dataclass(frozen=True)
class Gain:
    """By what `share` a score is lower than a rival's, and how large a share chance could give: `noise`."""

    share: float
    noise: float

    @classmethod
    def of(cls, losses: Array, rival: Array, blocks: Array, root: bool) -> Gain:
        """From the losses at each site. With `root`, the score is the square root of their mean."""
        if not rival.mean() > 0:
            return cls(0.0, 0.0)
        ratio, power = float(losses.mean() / rival.mean()), 0.5 if root else 1.0
        # Around the ratio, so that a few sites where both err widely do not drown a steady gain.
        margin = _margins((losses - ratio * rival) / rival.mean(), blocks, 0.0)[0]
        return cls(
            1 - ratio**power,
            abs(max(ratio + math.copysign(margin, 1 - ratio), 0) ** power - ratio**power),
        )

    @property
    def clear(self) -> bool:
        return abs(self.share) > self.noise


def _margins(values: Array, blocks: Array, least_error: float) -> tuple[float, float]:
    """Half the 90% and the 98% interval of the mean of `values`, of which those in one block may go together."""
    sums = np.bincount(np.unique(blocks, return_inverse=True)[1], values - values.mean())
    if len(sums) < 2:
        return math.inf, math.inf
    error = math.sqrt(float(sums @ sums) * len(sums) / (len(sums) - 1)) / len(values)
    error = max(error, least_error) if len(sums) < len(values) or not least_error else least_error
    likely, possible = error * stdtrit(len(sums) - 1, [0.95, 0.99])
    return float(likely), float(possible)


def shared_hits(
    observed: Array, low: Array, high: Array, level: float, finer: Callable[[Array, Array], Array]
) -> Array:
    """Whether each site lies in its central interval of `level`, from `low` to `high`.

    A value that ties with an end, as zeros do, is only partly inside: by the share of its own probability that the
    interval takes in. `finer` gives the quantiles (levels, sites) of some sites.
    """
    hits = ((observed >= low) & (observed <= high)).astype(float)
    tied = np.flatnonzero((observed == low) | (observed == high))
    if len(tied):
        some = tied[seeded_subset(len(tied), 3000)]
        equal = finer(some, _FINE_LEVELS) == observed[some]
        inside = (np.abs(_FINE_LEVELS - 0.5) < level / 2) @ equal.astype(float)
        shares = np.where(equal.any(axis=0), inside / np.maximum(equal.sum(axis=0), 1), 1.0)
        hits[tied], hits[some] = shares.mean(), shares
    return hits
