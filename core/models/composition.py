"""Parts of a whole, such as sand, silt and clay. Each is fitted by itself, and their estimates are made to add up."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import ArrayLike
from ..survey.samples import Samples
from ..survey.sites import Prediction, Sites
from .fitted import Fitted


@dataclass(frozen=True)
class PartOfWhole:
    """Predicts its `own` part, scaled as all must be for it and the `others` to sum to `total`."""

    own: Fitted
    others: Sequence[Fitted]
    total: float

    @property
    def samples(self) -> Samples:
        return self.own.samples

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self.own.sites_per_tile(block_points)

    def predict(self, where: Sites | ArrayLike, outputs: Collection[str] | None = None) -> Prediction:
        prediction = self.own.predict(where, outputs)
        if "estimate" not in prediction.values:
            return prediction
        rest = (other.predict(where, ["estimate"])["estimate"] for other in self.others)
        parts = np.maximum([prediction["estimate"], *rest], 0)
        whole = parts.sum(axis=0)
        # Where another part is left empty, there is nothing to add up to.
        estimate = np.where(whole > 0, self.total * parts[0] / np.where(whole > 0, whole, 1), parts[0])
        return replace(prediction, values={**prediction.values, "estimate": estimate})
