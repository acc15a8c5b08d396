"""Indicator kriging of categories, and the choice of the class to map.

Each class has an indicator, whose kriged estimate is its probability. By default the most probable
class is mapped, which favours the common ones. `ProportionClassifier` instead gives each class a
stated share of the map.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, ArrayLike, as_floats
from ..data.declustering import sample_weights
from ..data.sites import Prediction, Sites, chosen_outputs
from ..distribution.local import entropy, most_probable
from ..errors import InputError
from ..fitting.covariate_mean import covariate_mean_of, residuals
from ..fitting.fit import logged_automatic_models
from ..fitting.regression import Regression
from ..fitting.variables import Classes
from ..geometry.axes import survey_diagonal
from ..messages import listing, shown, tr
from ..monitor import Monitor
from ..solver.tiles import predict_sites
from ..variogram.file import ModelFile
from ..variogram.model import Variogram
from ..variogram.text import one_for_each
from .class_spans import within_spans
from .fitted import Fitted, Simulable, VariogramRow
from .indicators import IndicatorComponent
from .prior import PriorInformation, SoftValues
from .spec import ClassSpec, Given, Observations

# A class with fewer samples gets a warning.
_FEWEST_SAMPLES_OF_A_CLASS = 5
_MOST_BALANCING_ROUNDS = 300
# The most that nearness to its samples adds to a class's probability, to break ties.
_NEARNESS_BONUS = 0.02


@dataclass(frozen=True, eq=False)
class FittedClasses(Fitted):
    """Predicts the probability of each class, and the class to map.

    The classes have `labels`, and the `codes` that stand for them in a raster. Without a
    `classifier`, the most probable one is mapped.
    """

    spec: ClassSpec
    labels: tuple[str, ...]
    codes: Array
    indicators: IndicatorComponent
    classifier: ProportionClassifier | None = None

    OUTPUTS = VALIDATED = ("class", "uncertainty", "entropy", "probabilities")
    CRITERION = "BRIER"

    @classmethod
    def of(cls, spec: ClassSpec, data: Observations, monitor: Monitor) -> FittedClasses:
        """Code the classes as indicators, fit their variograms, and calibrate the probabilities."""
        samples = data.for_models(spec.given).samples
        spec.require_enough(samples)
        classes = Classes.of(samples)
        labels = classes.labels
        coded = classes.variables(samples)
        if spec.proportions is None:
            weights = sample_weights(samples, spec.decluster, monitor)
            proportions = np.einsum("kn,n->k", coded, weights)
        else:
            weights = sample_weights(samples, spec.decluster, monitor.quiet())
            proportions = _checked_proportions(spec.proportions, labels)
        _log_classes(classes, proportions, monitor)

        covariates = covariate_mean_of(samples, spec.trend, coded, weights, monitor)
        given = spec.given
        if given.models is None:
            to_fit = residuals(coded, covariates)
            models, pure_nugget = logged_automatic_models(samples, to_fit, monitor.part(0, 0.9))
        else:
            listed = given.file.of_classes(labels) if given.file else given.models
            models = one_for_each(listed, len(labels))
            pure_nugget = False

        soft = None
        if data.soft is not None:
            probabilities = data.soft.for_classes(len(labels))
            soft = SoftValues.of_indicators(samples, data.soft, probabilities, monitor)
        indicators = IndicatorComponent.of(
            spec,
            samples,
            coded,
            models=models,
            ordered=False,
            prior=PriorInformation(proportions, covariates, soft),
            monitor=monitor,
        )
        if spec.calibrate:
            left_out = indicators.left_out(monitor.part(0.9, 1))
            # Among many classes, an unlikely outcome says less against the model.
            surprise_weight = min(1.0, 2 / len(labels))
            indicators = indicators.calibrated(left_out, monitor, surprise_weight)
        return cls(
            spec=spec,
            data=data,
            models=models,
            pure_nugget=pure_nugget,
            labels=labels,
            codes=classes.codes,
            indicators=indicators,
        )

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction:
        """Krige the probabilities, and choose a class. A site on a sample keeps its class."""
        wanted = chosen_outputs(outputs, self.OUTPUTS)
        sites = Sites.of(where).like(self.samples)
        probabilities, on_sample, events = self.indicators.kriged(sites)
        if self.samples.geometry.mean_follows and not self.spec.given.typed:
            present = self.indicators.coded > 0
            probabilities = within_spans(probabilities, sites, self.samples, present)
        empty = np.isnan(probabilities[0])
        events["empty"] += int(empty.sum())
        results = {"probabilities": probabilities}
        if "entropy" in wanted:
            results["entropy"] = entropy(probabilities)
        if "class" in wanted or "uncertainty" in wanted:
            chosen = most_probable(probabilities)
            if self.classifier is not None:
                chosen = np.where(on_sample, chosen, self.classifier.choose(probabilities, sites))
            results["class"] = np.where(empty, np.nan, self.codes[chosen])
            results["uncertainty"] = 1 - probabilities[chosen, np.arange(len(chosen))]
        return Prediction({name: results[name] for name in wanted}, events)

    def predict_means(
        self, sites: Sites, mean: Callable[[Array], Array], outputs: Collection[str] | None
    ) -> Prediction:
        """Give each group of `sites` its mean probabilities, and the class that fills it most."""
        prediction = self.predict(sites, ["probabilities"])
        shares = mean(prediction["probabilities"])
        results = {
            "probabilities": shares,
            "entropy": entropy(shares),
            "class": np.where(np.isnan(shares[0]), np.nan, self.codes[most_probable(shares)]),
            "uncertainty": 1 - shares.max(axis=0),
        }
        wanted = chosen_outputs(outputs, self.OUTPUTS)
        return replace(prediction, values={name: results[name] for name in wanted})

    def sites_per_tile(self, block_points: int = 1) -> int:
        """Return how many sites to predict at once."""
        return self.indicators.sites_per_tile()

    def honouring_proportions(
        self, groups: Sequence[Sites], executor: Executor | None, monitor: Monitor
    ) -> FittedClasses:
        """Return a copy that gives each class its share of all the sites in `groups`.

        The shares are the user's proportions, or else the mean probabilities at those sites.
        """
        prediction = predict_sites(self, groups, ["probabilities"], executor, monitor.part(0, 0.7))
        probabilities = prediction["probabilities"]
        known = np.isfinite(probabilities[0])
        if not known.any():
            return self
        expected_shares = probabilities[:, known].mean(axis=1)
        shares = expected_shares if self.spec.proportions is None else self.proportions
        classifier = ProportionClassifier(self.samples.locations, self.indicators.coded > 0)
        classifier.balance(probabilities, groups, shares, monitor.part(0.7, 1))
        return replace(self, classifier=classifier)

    @property
    def class_labels(self) -> tuple[str, ...]:
        """Return the labels of the classes."""
        return self.labels

    @property
    def proportions(self) -> Array:
        """Return each class's share of the whole area, as given or as declustered."""
        return self.indicators.proportions

    @property
    def regression(self) -> Regression | None:
        """Return the regression of the indicators on covariates and a trend."""
        return self.indicators.kriging.prior.regression

    @property
    def model_file(self) -> ModelFile:
        """Return the variograms, as a file that repeats the results without a fit."""
        return ModelFile(
            "categories", self.models, labels=self.labels, fitted=not self.spec.given.typed
        )

    @property
    def as_given(self) -> Given:
        """Return the `model_file` as the given models of another fit."""
        return Given.of(self.model_file)

    def without(self, unseen: Array, monitor: Monitor) -> FittedClasses:
        """Return a copy whose regression has not seen the `unseen` samples."""
        return replace(self, indicators=self.indicators.without(unseen, monitor))

    def simulable(self) -> Simulable:
        """Return what indicator simulation draws from. The value of a class is its code."""
        return Simulable(
            indicators=self.indicators,
            value_in=lambda classes, _: self.codes[classes],
            measured=self.codes[most_probable(self.indicators.coded)],
            known_proportions=self.spec.proportions is not None,
        )

    @property
    def method(self) -> str:
        """Return the name of the method, for use within a sentence."""
        return tr("categorical kriging")

    @property
    def procedure(self) -> str:
        """Say how the probabilities were estimated, and how the class was chosen."""
        estimation = tr(
            "The probability of each of the {count} classes was found by indicator kriging.",
            count=len(self.labels),
        )
        if self.classifier is None:
            choice = tr("The most probable one is mapped.")
        else:
            choice = tr("They are mapped so that each keeps its share of the area.")
        return f"{estimation} {choice}"

    def main_models(self) -> list[tuple[VariogramRow, Variogram]]:
        """Return the variogram of the commonest class."""
        commonest = int(self.proportions.argmax())
        name = tr("the commonest class ({label})", label=self.labels[commonest])
        values = self.indicators.kriging.problem.values[[commonest], : len(self.samples)]
        return [(VariogramRow(name, values), self.models[commonest])]


class ProportionClassifier:
    """Chooses classes so that each gets a given share of the map.

    It adds one bonus to each class's probability, chosen so that the shares come out right. Of all
    maps with those shares, this one is expected to have the most sites right. Once `balance` has
    set the bonuses, it works tile by tile.

    `present` (classes, places) says which classes were sampled at each of the `locations`.
    """

    def __init__(self, locations: Array, present: Array) -> None:
        self._places_by_class = [np.flatnonzero(row) for row in present]
        self._trees = [cKDTree(locations[places]) for places in self._places_by_class]
        self._extent = survey_diagonal(locations)
        self._bonus = np.zeros(len(present))

    def choose(self, probabilities: Array, sites: Sites) -> Array:
        """Return the index of the class to map at each site."""
        return (probabilities + self._nearness(sites) + self._bonus[:, None]).argmax(axis=0)

    def balance(
        self, probabilities: Array, groups: Sequence[Sites], proportions: Array, monitor: Monitor
    ) -> None:
        """Set each bonus in turn so that its class wins its quota of sites, until all do.

        `probabilities` (classes, sites) are of all the `groups` of sites together. A class's
        *merit* at a site is its probability plus its bonuses, and the highest merit wins the site.
        """
        nearness = np.hstack([self._nearness(sites) for sites in groups])
        merits = (probabilities + nearness)[:, ~np.isnan(probabilities[0])]
        site_count = merits.shape[1]
        # Rounding the running total makes the quotas sum to the number of sites.
        quotas = np.diff(np.r_[0, np.rint(np.cumsum(proportions) * site_count)]).astype(int)
        for _ in range(_MOST_BALANCING_ROUNDS):
            if np.abs(_sites_won(merits) - quotas).max() <= site_count // 2000:
                break
            for index, quota in enumerate(quotas):
                monitor.check()
                merit = merits[index].copy()
                merits[index] = -np.inf
                shortfalls = np.sort(merits.max(axis=0) - merit)
                # A step between the quota-th shortfall and the next wins just that many sites.
                padded = np.r_[shortfalls[0] - 2, shortfalls, shortfalls[-1] + 2]
                step = padded[quota : quota + 2].mean()
                self._bonus[index] += step
                merits[index] = merit + step
        shares = _sites_won(merits) / site_count
        monitor.info(
            tr(
                "Shares of the classes in the result: {shares}.",
                shares=listing((shown(share, ".1%") for share in shares), 100),
            )
        )

    def _nearness(self, sites: Sites) -> Array:
        """Return a small bonus (classes, sites) for lying near a sample of each class.

        Far from the samples, whole regions have equal probabilities, and this splits them. A sample
        that is held out has no part in it.
        """
        distances = np.empty((len(self._trees), len(sites)))
        for row, tree, places in zip(distances, self._trees, self._places_by_class):
            visible = tree if sites.hidden is None else cKDTree(tree.data[~sites.hidden[places]])
            row[:] = visible.query(sites.points)[0]
            if sites.left_out is not None:
                # A left-out sample of this class is its own nearest, so take the second nearest.
                of_class = np.isin(sites.left_out, places)
                row[of_class] = visible.query(sites.points[of_class], [2])[0][:, 0]
        return _NEARNESS_BONUS / (1 + distances / self._extent)


def _sites_won(merits: Array) -> Array:
    """Count the sites at which each class has the highest of the `merits` (classes, sites)."""
    return np.bincount(merits.argmax(axis=0), minlength=len(merits))


def _checked_proportions(proportions: ArrayLike, labels: Sequence[str]) -> Array:
    """Return shares that sum to 1, from the user's fractions or percentages."""
    shares = as_floats(proportions).ravel()
    total = shares.sum()
    adds_up = abs(total - 1) <= 0.02 or abs(total - 100) <= 2
    if not (len(shares) == len(labels) and (shares >= 0).all() and adds_up):
        raise InputError(
            tr(
                "Give {count} proportions that sum to 1 or to 100, one for each class in this "
                "order: {labels}.",
                count=len(labels),
                labels=listing(labels, 30),
            )
        )
    return shares / total


def _log_classes(classes: Classes, proportions: Array, monitor: Monitor) -> None:
    """List the classes in the log, and warn of those with very few samples."""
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
    rare = [
        label for label, count in zip(classes.labels, counts) if count < _FEWEST_SAMPLES_OF_A_CLASS
    ]
    if rare:
        monitor.warn(
            tr(
                "These classes have fewer than {count} samples, and will be mapped only close to "
                "them: {labels}.",
                count=_FEWEST_SAMPLES_OF_A_CLASS,
                labels=listing(rare),
            )
        )
