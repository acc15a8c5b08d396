"""The indicator part of a local distribution: the probabilities at the cut-offs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..distribution.calibration import Calibration, calibrate
from ..distribution.local import corrected_order, corrected_sum
from ..fitting.covariate_mean import CovariateMean
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..solver.problem import Problem
from ..survey.sites import Sites
from ..variogram.model import Variogram
from .informed import Expectations, InformedSolver


class IndicatorPart:
    """Kriges `indicators` (variables, places) into probabilities: cumulative if `ordered`, and otherwise of classes."""

    def __init__(
        self,
        locations: Array,
        indicators: Array,
        models: Sequence[Variogram],
        proportions: Array,
        ordered: bool,
        guide: CovariateMean | None,
        soft: Expectations | None,
        search: Search | None,
        simple: bool,
        monitor: Monitor,
    ) -> None:
        self.indicators, self.proportions, self.ordered = indicators, proportions, ordered
        problem = Problem(locations, indicators, models, proportions if simple else None, indicators=True)
        self.solver = InformedSolver(problem, proportions, guide, soft, search, monitor)
        self.calibration = Calibration(proportions)

    def share_one_model(self, monitor: Monitor) -> None:
        """Kriges all with the middle model from now on, which takes one system in place of many."""
        self.solver.use_for_all(self.solver.problem.models[int(np.abs(self.proportions - 0.5).argmin())])
        monitor.info(tr("The indicators count for little, and so share the model of the middle cut-off."))

    def sites_per_tile(self) -> int:
        return self.solver.solver.sites_per_tile()

    def raw(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        """The probabilities before calibration, which sites lie on a sample, and what happened on the way."""
        solution = self.solver.solve(sites)
        if self.ordered:
            return corrected_order(solution.estimate, solution.events), solution.on_sample, solution.events
        return corrected_sum(solution.estimate, self.proportions, solution.events), solution.on_sample, solution.events

    def kriged(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        probabilities, on_sample, events = self.raw(sites)
        return self.calibration.apply(probabilities, on_sample), on_sample, events

    def left_out(self, calibrated: bool, monitor: Monitor, wariness: float = 1.0) -> tuple[Array, Array]:
        """Some samples, and the probabilities of each from the others. If `calibrated`, they set the calibration."""
        chosen, raw = self.solver.left_out(lambda sites: self.raw(sites)[0], monitor)
        if calibrated:
            truth = self.indicators[:, chosen].astype(np.float64)
            self.calibration = calibrate(raw, truth, self.proportions, self.ordered, monitor, wariness)
        return chosen, self.calibration.apply(raw)
