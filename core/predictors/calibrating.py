"""Calibrating a predictor of probabilities on its own samples, each left out in turn."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass

from ..arrays import Array, ArrayLike
from ..distribution.calibration import Calibration, calibrate
from ..monitor import Monitor
from ..solver.solver import Solver
from ..solver.tiles import predict_sites
from ..survey.samples import Samples
from ..survey.sites import Prediction, Sites

_MOST = 3000


@dataclass(frozen=True)
class Uncalibrated:
    """A predictor of the probabilities that `kriged` gives first."""

    samples: Samples
    solver: Solver
    kriged: Callable[[Sites], tuple[Array, Array, Counter[str]]]

    def predict(self, where: Sites | ArrayLike, outputs: Collection[str] | None = None) -> Prediction:
        return Prediction({"kriged": self.kriged(Sites.of(where))[0]})

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self.solver.sites_per_tile()

    def calibration(self, indicators: Array, overall: Array, ordered: bool, monitor: Monitor) -> Calibration:
        chosen = self.solver.neighbourhood.cheap_to_leave_out(len(self.samples), _MOST)
        left_out = predict_sites(self, [Sites.leaving_out(self.samples, chosen)], None, None, monitor)
        return calibrate(left_out["kriged"], indicators[:, chosen], overall, ordered, monitor)
