"""Indicator kriging of classes."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, ArrayLike
from ..data.declustering import sample_weights
from ..data.sites import Prediction, Sites, chosen_outputs
from ..distribution.local import entropy, most_probable
from ..fitting.covariate_mean import covariate_mean_of, residuals
from ..fitting.fit import told_models
from ..fitting.regression import Regression
from ..fitting.variables import Classes
from ..messages import listing, tr
from ..monitor import Monitor
from ..solver.tiles import predict_sites
from ..variogram.file import ModelFile
from ..variogram.model import Variogram
from ..variogram.text import one_for_each
from .fitted import Fitted, Simulable, VariogramRow
from .indicators import IndicatorComponent
from .prior import Expectations
from .proportions import ProportionClassifier, checked_proportions
from .spec import ClassSpec, Given, Observations

_RARE = 5


@dataclass(frozen=True, eq=False)
class FittedClasses(Fitted):
    """The classes have `labels` and `codes`. Without a `classifier`, the most probable one is mapped."""

    spec: ClassSpec
    labels: tuple[str, ...]
    codes: Array
    indicators: IndicatorComponent
    classifier: ProportionClassifier | None = None

    OUTPUTS = VALIDATED = ("class", "uncertainty", "entropy", "probabilities")
    CRITERION = "BRIER"

    @classmethod
    def of(cls, spec: ClassSpec, data: Observations, monitor: Monitor) -> FittedClasses:
        samples, soft, given = data.for_models(spec.given).samples, data.soft, spec.given
        spec.require_enough(samples)
        classes = Classes.of(samples)
        coded, labels = classes.variables(samples), classes.labels
        weights = sample_weights(
            samples, spec.decluster, monitor if spec.proportions is None else monitor.quiet()
        )
        if spec.proportions is None:
            proportions = np.einsum("kn,n->k", coded, weights)
        else:
            proportions = checked_proportions(spec.proportions, labels)
        _describe(classes, proportions, monitor)
        covariates = covariate_mean_of(samples, spec.trend, coded, weights, monitor)
        if given.models is None:
            models, pure_nugget = told_models(
                samples, residuals(coded, covariates), monitor.part(0, 0.9)
            )
        else:
            models = one_for_each(
                given.file.of_classes(labels) if given.file else given.models, len(labels)
            )
            pure_nugget = False
        expected = (
            None
            if soft is None
            else Expectations.of_indicators(samples, soft, soft.for_classes(len(labels)), monitor)
        )
        component = IndicatorComponent.of(
            spec, samples, coded, models, proportions, False, covariates, expected, monitor
        )
        if spec.calibrate:
            # Among many classes, a surprise says less against the model.
            surprise = min(1.0, 2 / len(labels))
            component = component.calibrated(
                *component.left_out(monitor.part(0.9, 1)), monitor, surprise
            )
        return cls(spec, data, models, pure_nugget, labels, classes.codes, component)

    @property
    def method(self) -> str:
        return tr("categorical kriging")

    @property
    def procedure(self) -> str:
        chances = tr(
            "The probability of each of the {count} classes was found by indicator kriging.",
            count=len(self.labels),
        )
        if self.classifier is None:
            return f"{chances} {tr('The most probable one is mapped.')}"
        return f"{chances} {tr('They are mapped so that each keeps its share of the area.')}"

    def main_models(self) -> list[tuple[VariogramRow, Variogram]]:
        row = int(self.proportions.argmax())
        name = tr("the commonest class ({label})", label=self.labels[row])
        return [
            (
                VariogramRow(
                    name, self.indicators.kriging.problem.values[[row], : len(self.samples)]
                ),
                self.models[row],
            )
        ]

    @property
    def class_labels(self) -> tuple[str, ...]:
        return self.labels

    @property
    def proportions(self) -> Array:
        return self.indicators.proportions

    @property
    def model_file(self) -> ModelFile:
        """The models, in the form that gives the same results without a fit."""
        return ModelFile(
            "categories", self.models, labels=self.labels, fitted=not self.spec.given.typed
        )

    @property
    def as_given(self) -> Given:
        return Given.of(self.model_file)

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self.indicators.sites_per_tile()

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction:
        wanted = chosen_outputs(outputs, self.OUTPUTS)
        sites = Sites.of(where).like(self.samples)
        probabilities, on_sample, events = self.indicators.kriged(sites)
        empty = np.isnan(probabilities[0])
        events["empty"] += int(empty.sum())
        results = {"probabilities": probabilities}
        if "entropy" in wanted:
            results["entropy"] = entropy(probabilities)
        if {"class", "uncertainty"} & set(wanted):
            chosen = most_probable(probabilities)
            if self.classifier is not None:
                chosen = np.where(on_sample, chosen, self.classifier.choose(probabilities, sites))
            results["class"] = np.where(empty, np.nan, self.codes[chosen])
            results["uncertainty"] = 1 - probabilities[chosen, np.arange(len(chosen))]
        return Prediction({name: results[name] for name in wanted}, events)

    def honouring_proportions(
        self, groups: Sequence[Sites], executor: Executor | None, monitor: Monitor
    ) -> FittedClasses:
        """With the classifier that gives each class its share of the sites of `groups`."""
        probabilities = predict_sites(
            self, groups, ["probabilities"], executor, monitor.part(0, 0.7)
        )["probabilities"]
        known = np.isfinite(probabilities[0])
        if not known.any():
            return self
        shares = (
            probabilities[:, known].mean(axis=1)
            if self.spec.proportions is None
            else self.proportions
        )
        classifier = ProportionClassifier(self.samples.locations, self.indicators.coded > 0)
        classifier.balance(probabilities, groups, shares, monitor.part(0.7, 1))
        return replace(self, classifier=classifier)

    @property
    def regression(self) -> Regression | None:
        return self.indicators.kriging.prior.regression

    def without(self, unseen: Array, monitor: Monitor) -> FittedClasses:
        return replace(self, indicators=self.indicators.without(unseen, monitor))

    def simulable(self) -> Simulable:
        measured, known = (
            self.codes[most_probable(self.indicators.coded)],
            self.spec.proportions is not None,
        )
        return Simulable(self.indicators, lambda classes, _: self.codes[classes], measured, known)


def _describe(classes: Classes, proportions: Array, monitor: Monitor) -> None:
    counts = np.bincount(classes.index)
    for code, label, count, share in zip(classes.codes, classes.labels, counts, proportions):
        monitor.info(
            tr(
                "Class {code}: {label}, {count} [sample|samples], proportion {share:.1%}",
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
