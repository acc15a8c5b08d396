"""Indicator kriging of classes."""

from __future__ import annotations

import copy
from collections.abc import Collection
from concurrent.futures import Executor
from typing import cast

import numpy as np

from ..arrays import Array, ArrayLike
from ..distribution.local import entropy, most_probable
from ..distribution.soft import SoftSamples
from ..fitting.covariate_mean import covariate_mean_of, residuals
from ..fitting.fit import automatic_models
from ..fitting.variables import Classes
from ..messages import listing, tr
from ..monitor import LOGGING, Monitor
from ..solver.moving.search import Search
from ..solver.tiles import predict_sites
from ..survey.declustering import sample_weights
from ..survey.samples import Samples
from ..survey.sites import Prediction, Sites, chosen_outputs
from ..variogram.file import ModelFile
from ..variogram.text import Models, one_for_each
from .indicators import IndicatorPart
from .informed import Expectations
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
        variogram: Models | ModelFile | None = None,
        *,
        search: Search | None = None,
        simple: bool = False,
        proportions: ArrayLike = None,
        decluster: bool = True,
        calibrate: bool = True,
        soft: SoftSamples | None = None,
        trend: int = 0,
        monitor: Monitor = LOGGING,
    ) -> None:
        samples.require(max(2, search.min_points if search else 0))
        classes = Classes.of(samples)
        self.samples, self.search, self.labels, self.codes = samples, search, classes.labels, classes.codes
        indicators = classes.variables(samples)
        weights = sample_weights(samples, decluster, monitor if proportions is None else monitor.quiet())
        if proportions is None:
            self.proportions = np.einsum("kn,n->k", indicators, weights)
        else:
            self.proportions = checked_proportions(proportions, self.labels)
        _describe(classes, self.proportions, monitor)
        guide = covariate_mean_of(samples, trend, indicators, weights, monitor)
        self.typed = not variogram.fitted if isinstance(variogram, ModelFile) else variogram is not None
        if isinstance(variogram, ModelFile):
            variogram = variogram.of_classes(self.labels)
        elif variogram is None:
            variogram, _ = automatic_models(samples.locations, residuals(indicators, guide), monitor.part(0, 0.9))
        self.models, self.known_proportions = one_for_each(variogram, len(indicators)), proportions is not None
        expected = (
            None if soft is None else Expectations.of_indicators(soft, soft.for_classes(len(self.labels)), monitor)
        )
        self.indicators = IndicatorPart(
            samples.locations,
            indicators,
            self.models,
            self.proportions,
            False,
            guide,
            expected,
            search,
            simple,
            monitor,
        )
        if calibrate:
            # Typed models keep the calibration of the first release, which is too wary of many classes.
            self.indicators.left_out(True, monitor.part(0.9, 1), 1.0 if self.typed else min(1.0, 2 / len(self.labels)))
        self._classifier: ProportionClassifier | None = None

    @property
    def model_file(self) -> ModelFile:
        """The models, in the form that gives the same results without a fit."""
        return ModelFile("categories", self.models, labels=self.labels, fitted=not self.typed)

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self.indicators.sites_per_tile()

    def predict(
        self,
        where: Sites | ArrayLike,
        outputs: Collection[str] | None = None,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
    ) -> Prediction:
        """At points (n, 2): the code of the `class`, its `uncertainty` 1 - p (4.35), the `entropy` (4.36) and the
        `probabilities` (classes, n)."""
        wanted = chosen_outputs(outputs, self.OUTPUTS)
        sites = Sites.of(where, covariates, class_covariates).like(self.samples)
        probabilities, on_sample, events = self.indicators.kriged(sites)
        empty = np.isnan(probabilities[0])
        events["empty"] += int(empty.sum())
        results = {"probabilities": probabilities}
        if "entropy" in wanted:
            results["entropy"] = entropy(probabilities)
        if {"class", "uncertainty"} & set(wanted):
            chosen = most_probable(probabilities)
            if self._classifier is not None:
                chosen = np.where(on_sample, chosen, self._classifier.choose(probabilities, sites))
            results["class"] = np.where(empty, np.nan, self.codes[chosen])
            results["uncertainty"] = 1 - probabilities[chosen, np.arange(len(chosen))]
        return Prediction({name: results[name] for name in wanted}, events)

    def honouring_proportions(
        self,
        where: Sites | list[Sites] | ArrayLike,
        *,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
        executor: Executor | None = None,
        monitor: Monitor = LOGGING,
    ) -> CategoricalKriging:
        """A copy that gives each class its share of `where`, in place of always choosing the most probable.

        The shares are the given `proportions`, or else those that the probabilities lead one to expect there.
        """
        several = isinstance(where, list) and isinstance(where[0], Sites)
        groups = list(cast("list[Sites]", where)) if several else [Sites.of(where, covariates, class_covariates)]
        probabilities = predict_sites(self, groups, ["probabilities"], executor, monitor.part(0, 0.7))["probabilities"]
        known = np.isfinite(probabilities[0])
        honouring = copy.copy(self)
        if known.any():
            shares = self.proportions if self.known_proportions else probabilities[:, known].mean(axis=1)
            honouring._classifier = ProportionClassifier(self.samples.locations, self.indicators.indicators > 0)
            honouring._classifier.balance(probabilities, groups, shares, monitor.part(0.7, 1))
        return honouring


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
