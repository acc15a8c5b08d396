"""Cross-validation of any of the three predictors."""

from __future__ import annotations

from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Union

import numpy as np
from scipy.special import ndtri

from ..arrays import Array
from ..distribution.local import Distributions, corrected_order, most_probable
from ..errors import InputError
from ..events import report_events
from ..fitting.variables import Classes, indicator_variables, label_of, value_variable
from ..messages import listing, tr
from ..monitor import LOGGING, Monitor
from ..predictors.categorical import CategoricalKriging
from ..predictors.continuous import IndicatorKriging
from ..predictors.values import Kriging
from ..solver.tiles import predict_sites
from ..survey.samples import Samples
from ..survey.sites import Prediction
from . import scores as score
from .baselines import baselines
from .schemes import Scheme, Split

AnyKriging = Union[Kriging, IndicatorKriging, CategoricalKriging]
Scores = dict[str, float]


@dataclass(frozen=True)
class Validation:
    """The outcome of `cross_validate`.

    scores     by the names that the `crossvalidate` algorithm returns
    baselines  the scores of the overall `mean` and of `inverse distance` at the same sites
    rows       for each site its first input row, ascending: duplicates are one site
    columns    `observed`, `estimate` and more at each site, NaN where it could not be predicted
    labels     for classes, what the indices in `observed` and `estimate` stand for
    coverage   for numbers, the share of sites inside the central intervals of 10%, 20% … 90%
    """

    scores: Scores
    baselines: dict[str, Scores]
    rows: Array
    columns: dict[str, Array]
    locations: Array
    scheme: str
    events: Counter[str]
    labels: tuple[str, ...] = ()
    coverage: Array = field(default_factory=lambda: np.empty(0))


def cross_validate(
    predictor: AnyKriging,
    scheme: Scheme = "leave-one-out",
    folds: int = 10,
    holdout: Samples | None = None,
    *,
    executor: Executor | None = None,
    monitor: Monitor = LOGGING,
) -> Validation:
    """Predicts the predictor's own samples from the others, or else the `holdout` samples, and scores the results.

    The models and the calibration stay as they are. Only a `holdout` is therefore wholly new to the predictor.
    """
    validation = validate(predictor, Split.of(predictor.samples, scheme, folds, holdout), executor, monitor)
    report_events(validation.events, monitor)
    return validation


def validate(predictor: AnyKriging, split: Split, executor: Executor | None, monitor: Monitor) -> Validation:
    outputs = ("estimate", "variance", "entropy", "ccdf") if isinstance(predictor, IndicatorKriging) else None
    prediction = predict_sites(predictor, split.groups, outputs, executor, monitor.part(0, 0.8)).reordered(split.order)
    known = np.isfinite(prediction["class" if isinstance(predictor, CategoricalKriging) else "estimate"])
    if not known.any():
        raise InputError(
            tr(
                "No site could be predicted from the other samples: too few lie within the search radius, or too few "
                "remain for the trend. Raise RADIUS, lower MIN_POINTS or lower TREND."
            )
        )
    if isinstance(predictor, CategoricalKriging):
        return _of_classes(predictor, split, prediction, known, monitor)
    return _of_numbers(predictor, split, prediction, known, monitor)


def _of_numbers(
    predictor: Kriging | IndicatorKriging, split: Split, prediction: Prediction, known: Array, monitor: Monitor
) -> Validation:
    samples = predictor.samples
    observed, estimate, variance = split.observed(split.truth.numbers), prediction["estimate"], prediction["variance"]
    zscore = score.reduced_errors(estimate - observed, variance)
    columns = {
        "observed": observed,
        "estimate": estimate,
        "error": estimate - observed,
        "variance": variance,
        "zscore": zscore,
    }
    variables = value_variable(samples)
    if isinstance(predictor, IndicatorKriging):
        quantiles = _quantiles(Distributions(predictor.shape, prediction["ccdf"]))
        columns.update(median=quantiles[9], iqr=quantiles[14] - quantiles[4], entropy=prediction["entropy"])
        variables = np.vstack([variables, indicator_variables(samples, np.array(predictor.cutoffs))])
    else:
        quantiles = predictor.quantiles(estimate, variance, ndtri(score.LEVELS))
    columns.update(q05=quantiles[0], q95=quantiles[-1], crps=score.crps(observed, quantiles))
    truth = observed[known]
    scores = {
        **score.error_scores(truth, estimate[known]),
        **score.reduced_scores(zscore),
        **score.distribution_scores(truth, quantiles[:, known]),
    }

    def plain(estimates: Array) -> Scores:
        found = score.error_scores(truth, estimates[0, known])
        if isinstance(predictor, IndicatorKriging):
            local = Distributions(predictor.shape, corrected_order(estimates[1:, known], Counter()))
            found.update(score.distribution_scores(truth, _quantiles(local)))
        return found

    others = [plain(estimates) for estimates in baselines(samples.locations, variables, split, monitor)]
    return _assembled(
        split, prediction, known, scores, others, columns, coverage=score.coverage(truth, quantiles[:, known])
    )


def _of_classes(
    predictor: CategoricalKriging, split: Split, prediction: Prediction, known: Array, monitor: Monitor
) -> Validation:
    distinct, index = np.unique(split.truth.values, return_inverse=True)
    seen = [label_of(value) for value in distinct]
    new = [label for label in seen if label not in predictor.labels]
    if len(new) == len(seen):
        raise InputError(tr("The hold-out samples share no class with the others. Check VALIDATION_FIELD."))
    if new:
        monitor.warn(
            tr("These hold-out classes are not among the samples, and count as missed: {labels}.", labels=listing(new))
        )
    labels = (*predictor.labels, *new)
    happened = split.observed(
        np.array([labels.index(label) for label in seen])[index] == np.arange(len(labels))[:, None]
    )

    def padded(probabilities: Array) -> Array:
        return np.vstack([probabilities[:, known], np.zeros((len(new), int(known.sum())))])

    chosen, observed = np.searchsorted(predictor.codes, prediction["class"][known]), most_probable(happened)
    estimate = np.full(len(known), np.nan)
    estimate[known] = chosen
    columns = {
        "observed": observed.astype(float),
        "estimate": estimate,
        "correct": np.where(known, estimate == observed, np.nan),
        **{name: prediction[name] for name in ("uncertainty", "entropy", "probabilities")},
    }
    scores = score.class_scores(happened[:, known], padded(prediction["probabilities"]), chosen)
    samples = predictor.samples
    plain = baselines(samples.locations, Classes.of(samples).variables(samples), split, monitor)
    others = [score.class_scores(happened[:, known], padded(probabilities)) for probabilities in plain]
    return _assembled(split, prediction, known, scores, others, columns, labels)


def _quantiles(local: Distributions) -> Array:
    return np.array([local.quantile(level) for level in score.LEVELS])


def _assembled(
    split: Split,
    prediction: Prediction,
    known: Array,
    scores: Scores,
    others: list[Scores],
    columns: dict[str, Array],
    labels: tuple[str, ...] = (),
    coverage: Array | None = None,
) -> Validation:
    return Validation(
        {"COUNT": int(known.sum()), "UNPREDICTED": int((~known).sum()), **scores},
        dict(zip(("mean", "inverse distance"), others)),
        split.truth.first_rows[split.places],
        columns,
        split.truth.locations[split.places],
        split.scheme,
        prediction.events,
        labels,
        np.empty(0) if coverage is None else coverage,
    )
