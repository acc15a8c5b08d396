"""Indicator kriging of classes."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Collection
from concurrent.futures import Executor

import numpy as np

from ..arrays import Array, ArrayLike
from ..distribution.calibration import Calibration
from ..distribution.local import corrected_sum, entropy, most_probable
from ..distribution.soft import SoftSamples
from ..fitting.variables import Classes
from ..messages import listing, tr
from ..monitor import LOGGING, Monitor
from ..solver.search import Search
from ..solver.tiles import predict_sites
from ..survey.declustering import sample_weights
from ..survey.samples import Samples
from ..survey.sites import Prediction, Sites, chosen_outputs
from ..variogram.text import Models
from .calibrating import Uncalibrated
from .indicator_solver import indicator_solver
from .proportions import ProportionClassifier, checked_proportions

_RARE = 5


class CategoricalKriging:
    """The probability of each class at each site, and the class to map.

    `labels` lists the classes in sorted order. Their `codes` are 1 to K, or the values themselves if those are whole
    numbers. `proportions` are the classes' shares of the whole area, by default those of the samples. The other
    arguments are those of `IndicatorKriging`.

    >>> samples = Samples([(0, 0), (10, 0)], ["sand", "clay"])
    >>> kriging = CategoricalKriging(samples, "spherical(0.25, 20)")
    >>> kriging.labels, kriging.predict([(1, 0)])["class"].tolist()
    (('clay', 'sand'), [2.0])
    """

    OUTPUTS = ("class", "uncertainty", "entropy", "probabilities")

    def __init__(
        self,
        samples: Samples,
        variogram: Models | None = None,
        *,
        search: Search | None = None,
        simple: bool = False,
        proportions: ArrayLike = None,
        decluster: bool = True,
        calibrate: bool = True,
        soft: SoftSamples | None = None,
        monitor: Monitor = LOGGING,
    ) -> None:
        samples.require(max(2, search.min_points if search else 0))
        classes = Classes.of(samples)
        self.samples, self.search, self.labels, self.codes = samples, search, classes.labels, classes.codes
        indicators = classes.variables(samples)
        if proportions is None:
            self.proportions = np.einsum("kn,n->k", indicators, sample_weights(samples, decluster, monitor))
        else:
            self.proportions = checked_proportions(proportions, self.labels)
        _describe(classes, self.proportions, monitor)
        indirect = None if soft is None else (soft, soft.for_classes(len(self.labels)))
        doubt = np.broadcast_to(0.0, indicators.shape)
        self.solver = indicator_solver(
            samples, indicators, doubt, indirect, variogram, self.proportions, search, simple, monitor.part(0, 0.9)
        )
        self.models = tuple(self.solver.problem.models)
        self._calibration = (
            self._calibrated(indicators, monitor.part(0.9, 1)) if calibrate else Calibration(self.proportions)
        )
        self._classifier: ProportionClassifier | None = None

    def _calibrated(self, indicators: Array, monitor: Monitor) -> Calibration:
        uncalibrated = Uncalibrated(self.samples, self.solver, self._kriged)
        return uncalibrated.calibration(indicators, self.proportions, False, monitor)

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self.solver.sites_per_tile()

    def predict(self, where: Sites | ArrayLike, outputs: Collection[str] | None = None) -> Prediction:
        """At points (n, 2): the code of the `class`, its `uncertainty` 1 - p (4.35), the `entropy` (4.36) and the
        `probabilities` (classes, n)."""
        wanted, sites = chosen_outputs(outputs, self.OUTPUTS), Sites.of(where)
        kriged, on_sample, events = self._kriged(sites)
        probabilities = self._calibration.apply(kriged, on_sample)
        empty = np.isnan(probabilities[0])
        events["empty"] += int(empty.sum())
        results = {"probabilities": probabilities}
        if "entropy" in wanted:
            results["entropy"] = entropy(probabilities)
        if {"class", "uncertainty"} & set(wanted):
            chosen = most_probable(probabilities)
            if self._classifier is not None:
                chosen = np.where(on_sample, chosen, self._classifier.choose(probabilities, sites.points))
            results["class"] = np.where(empty, np.nan, self.codes[chosen])
            results["uncertainty"] = 1 - probabilities[chosen, np.arange(len(chosen))]
        return Prediction({name: results[name] for name in wanted}, events)

    def honouring_proportions(
        self, where: Sites | ArrayLike, *, executor: Executor | None = None, monitor: Monitor = LOGGING
    ) -> CategoricalKriging:
        """A copy that gives each class its proportion of `where`, in place of always choosing the most probable."""
        sites = Sites.of(where)
        probabilities = predict_sites(self, [sites], ["probabilities"], executor, monitor.part(0, 0.7))["probabilities"]
        known = np.isfinite(probabilities[0])
        honouring = copy.copy(self)
        if known.any():
            members = [self.samples.locations[row > 0] for row in self.solver.problem.values[:, : len(self.samples)]]
            honouring._classifier = ProportionClassifier(members)
            honouring._classifier.balance(
                probabilities[:, known], sites.points[known], self.proportions, monitor.part(0.7, 1)
            )
        return honouring

    def _kriged(self, sites: Sites) -> tuple[Array, Array, Counter[str]]:
        solution = self.solver.solve(sites)
        return corrected_sum(solution.estimate, self.proportions, solution.events), solution.on_sample, solution.events


def _describe(classes: Classes, proportions: Array, monitor: Monitor) -> None:
    counts = np.bincount(classes.index)
    for code, label, count, share in zip(classes.codes, classes.labels, counts, proportions):
        monitor.info(
            tr(
                "Class {code}: {label}, {count} samples, proportion {share:.1%}",
                code=code,
                label=label,
                count=count,
                share=share,
            )
        )
    rare = [label for label, count in zip(classes.labels, counts) if count < _RARE]
    if rare:
        monitor.warn(
            tr(
                "These classes have fewer than {count} samples, and will be mapped only close to them: {labels}.",
                count=_RARE,
                labels=listing(rare),
            )
        )
