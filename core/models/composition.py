"""Parts of a whole, such as sand, silt and clay. Each is fitted by itself, and their estimates are made to add up."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, ArrayLike
from ..data.samples import Samples
from ..data.sites import Prediction, Sites
from .fitted import Fitted

_MOMENTS = ("estimate", "variance")


@dataclass(frozen=True)
class SitesOfParts(Sites):
    """Each part has coordinates of its own on the globe and among barriers. So for each of the `others`: the same
    places as its sites, and which of them it can predict."""

    others: Sequence[tuple[Sites, Array]] = ()


@dataclass(frozen=True)
class PartOfWhole:
    """Predicts its `own` part, moved as all must be for it and the `others` to sum to `total` within `bounds`.

    Each takes a share of the gap in proportion to its variance, which is the best estimate given the sum. So a part
    that was measured nearby hardly moves for one that was not.
    """

    own: Fitted
    others: Sequence[Fitted]
    total: float
    bounds: tuple[float, float]

    @property
    def samples(self) -> Samples:
        return self.own.samples

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self.own.sites_per_tile(block_points)

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction:
        prediction = self.own.predict(where, {*(outputs or self.own.OUTPUTS), *_MOMENTS})
        sites = Sites.of(where)
        theirs = (
            sites.others
            if isinstance(sites, SitesOfParts)
            else [(sites, np.ones(len(sites), bool))] * len(self.others)
        )
        parts, variances = np.full((2, 1 + len(self.others), len(sites)), np.nan)
        parts[0], variances[0] = (prediction[name] for name in _MOMENTS)
        for row, (other, (own, known)) in enumerate(zip(self.others, theirs), 1):
            found = other.predict(own, _MOMENTS)
            parts[row, known], variances[row, known] = (found[name] for name in _MOMENTS)
        parts = np.clip(parts, *self.bounds)
        for _ in range(len(parts)):
            gap = self.total - parts.sum(axis=0)
            shares = (variances + 1e-12 * self.total**2) * np.where(
                gap > 0, parts < self.bounds[1], parts > self.bounds[0]
            )
            # Where another part is left empty, there is nothing to add up to.
            parts = np.clip(
                parts + np.nan_to_num(gap * shares / np.maximum(shares.sum(axis=0), 1e-300)),
                *self.bounds,
            )
        return replace(prediction, values={**prediction.values, "estimate": parts[0]})
