"""Cross-validation of any of the three predictors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Union

import numpy as np
from scipy.special import ndtri

from ..arrays import Array, ArrayLike, as_points, batches
from ..distribution.local import Answers, Distributions, corrected_order, most_probable
from ..errors import InputError
from ..events import report_events
from ..fitting.variables import Classes, indicator_variables, label_of, value_variable
from ..messages import figure, listing, tr
from ..monitor import LOGGING, Monitor
from ..predictors.categorical import CategoricalKriging
from ..predictors.continuous import IndicatorKriging
from ..predictors.values import Kriging
from ..solver.tiles import predict_sites
from ..survey.samples import Samples
from ..survey.sites import Prediction
from . import scores as score
from .baselines import baselines
from .judging import Claim, Gain, shared_hits
from .schemes import Scheme, Split

AnyKriging = Union[Kriging, IndicatorKriging, CategoricalKriging]
Scores = dict[str, float]

_FLATTERING = 2.5
_BASELINES = ("mean", "inverse distance")


@dataclass(frozen=True)
class Validation:
    """The outcome of `cross_validate`.

    scores     by the names that the `crossvalidate` algorithm returns
    baselines  the scores of the overall `mean` and of `inverse distance` at the same sites
    rows       for each site its first input row, ascending: duplicates are one site
    columns    `observed`, `estimate` and more at each site, NaN where it could not be predicted
    labels     for classes, what the indices in `observed` and `estimate` stand for
    coverage   for numbers, the share of sites inside the central intervals of 10%, 20% … 90%
    gains      over each baseline, in the score named `criterion`
    claim      the stated probability that decided `CALIBRATED`, beside what was found
    gaps       the median distance to the nearest sample that is used: from the sites, and from the map's cells
    """

    scores: Scores
    baselines: dict[str, Scores]
    rows: Array
    columns: dict[str, Array]
    locations: Array
    scheme: str
    events: Counter[str]
    criterion: str
    gains: dict[str, Gain]
    claim: Claim
    gaps: tuple[float, float]
    labels: tuple[str, ...] = ()
    coverage: Array = field(default_factory=lambda: np.empty(0))

    def warnings(self) -> list[str]:
        sites, cells = self.gaps
        if not cells > _FLATTERING * sites:
            return []
        distances = {"sites": figure(sites, 3), "cells": figure(cells, 3)}
        if self.scheme == "map":
            return [
                tr(
                    "These scores flatter the map: its cells lie about {cells} from a sample, and no sample can be "
                    "held out farther than about {sites} from the rest.",
                    **distances,
                )
            ]
        return [
            tr(
                "These scores flatter the map, for the samples are clustered or leave gaps: a tested site lies about "
                "{sites} from the "
                "nearest sample, and a cell of the map about {cells}. Choose the scheme Like the map, or give the area "
                "that you will map (MASK or FOOTPRINT).",
                **distances,
            )
        ]


def cross_validate(
    predictor: AnyKriging,
    scheme: Scheme = "leave-one-out",
    folds: int = 10,
    holdout: Samples | None = None,
    *,
    cells: ArrayLike = None,
    executor: Executor | None = None,
    monitor: Monitor = LOGGING,
) -> Validation:
    """Predicts the predictor's own samples from the others, or else the `holdout` samples, and scores the results.

    The models and the calibration stay as they are. Only a `holdout` is therefore wholly new to the predictor. The
    scheme `map` holds samples out as far from the rest as the map's `cells` (n, 2) are, which by default fill the
    extent.
    """
    area = None if cells is None else as_points(cells)
    split = Split.of(predictor.samples, scheme, folds, holdout, area, monitor=monitor)
    validation = validate(predictor, split, executor, monitor)
    report_events(validation.events, monitor)
    for warning in validation.warnings():
        monitor.warn(warning)
    return validation


def validate(predictor: AnyKriging, split: Split, executor: Executor | None, monitor: Monitor) -> Validation:
    outputs = ("estimate", "variance", "entropy", "bands") if isinstance(predictor, IndicatorKriging) else None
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
    observed, estimate, variance = split.observed(split.truth.numbers), prediction["estimate"], prediction["variance"]

    def quantiles_at(sites: Array | slice, levels: Array) -> Array:
        if isinstance(predictor, Kriging):
            return predictor.quantiles(estimate[sites], variance[sites], ndtri(levels))
        return _quantiles(predictor.form.local(prediction["bands"][predictor.form.first_part :, sites]), levels)

    if isinstance(predictor, IndicatorKriging) and split.scheme != "hold-out":
        _complete(observed, np.where(known, predictor.detection_limits[split.places], np.nan), quantiles_at, monitor)
    zscore = score.reduced_errors(estimate - observed, variance)
    columns = {
        "observed": observed,
        "estimate": estimate,
        "error": estimate - observed,
        "variance": variance,
        "zscore": zscore,
    }
    quantiles = quantiles_at(slice(None), score.LEVELS)
    if isinstance(predictor, IndicatorKriging):
        columns.update(median=quantiles[9], iqr=quantiles[14] - quantiles[4], entropy=prediction["entropy"])
    columns.update(q05=quantiles[0], q95=quantiles[-1], crps=score.crps(observed, quantiles))
    truth, blocks, by_error = observed[known], split.blocks[known], isinstance(predictor, Kriging)
    scores = {
        **score.error_scores(truth, estimate[known]),
        **score.reduced_scores(zscore),
        **score.distribution_scores(truth, quantiles[:, known]),
    }
    claims = []
    for percent, edge in ((90, 0), (50, 4)):
        hits = shared_hits(observed, quantiles[edge], quantiles[-1 - edge], percent / 100, quantiles_at)[known]
        claims.append(Claim.of(np.full(len(hits), percent / 100), hits, blocks))
        if claims[-1].found < scores[f"COVERAGE_{percent}"] - 1e-9:
            scores[f"SHARED_COVERAGE_{percent}"] = claims[-1].found
    wide, narrow = claims[0].judged(0.03), claims[1].judged(0.1)
    scores["CALIBRATED"] = -1 if narrow < 0 else wide
    losses = (columns["error"] ** 2 if by_error else columns["crps"])[known]
    others = [
        (found, Gain.of(losses, rival, blocks, by_error))
        for found, rival in _plain(predictor, split, truth, known, monitor)
    ]
    judged = "RMSE" if by_error else "CRPS", claims[narrow < 0 <= wide]
    coverage = score.coverage(truth, quantiles[:, known])
    return _assembled(split, prediction, known, scores, others, judged, columns, coverage=coverage)


def _complete(observed: Array, limits: Array, quantiles_at: Callable[[Array, Array], Array], monitor: Monitor) -> None:
    """Gives each non-detect a seeded draw from its own predicted distribution, below its limit. Any fixed stand-in,
    such as half the limit, would make right intervals look wrong."""
    censored, generator = np.flatnonzero(np.isfinite(limits)), np.random.default_rng(0)
    for batch in batches(len(censored), 20_000):
        monitor.check()
        sites = censored[batch]
        quantiles = quantiles_at(sites, np.arange(0.5, 100) / 100)
        below = (quantiles <= limits[sites]).sum(axis=0)
        drawn = quantiles[(generator.random(len(sites)) * below).astype(np.intp), np.arange(len(sites))]
        observed[sites] = np.minimum(drawn, limits[sites])
    if len(censored):
        monitor.warn(
            tr(
                "{count} tested samples are non-detects. Each is scored by a value drawn below its limit from its own "
                "prediction. That is fair to the intervals, but makes the errors look somewhat smaller.",
                count=len(censored),
            )
        )


def _plain(
    predictor: Kriging | IndicatorKriging, split: Split, truth: Array, known: Array, monitor: Monitor
) -> Iterator[tuple[Scores, Array]]:
    """The scores of each baseline, and its loss at each site."""
    samples = predictor.samples
    variables = value_variable(samples)
    if isinstance(predictor, IndicatorKriging):
        variables = np.vstack([variables, indicator_variables(samples, np.array(predictor.shape.cutoffs))])
    for estimates in baselines(samples.locations, variables, split, monitor):
        found = score.error_scores(truth, estimates[0, known])
        if isinstance(predictor, Kriging):
            yield found, (estimates[0, known] - truth) ** 2
        else:
            quantiles = _quantiles(Distributions(predictor.shape, corrected_order(estimates[1:, known])), score.LEVELS)
            yield {**found, **score.distribution_scores(truth, quantiles)}, score.crps(truth, quantiles)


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
    truth, blocks, stated = happened[:, known], split.blocks[known], 1 - prediction["uncertainty"][known]
    probabilities, samples = padded(prediction["probabilities"]), predictor.samples
    claim = Claim.of(stated, columns["correct"][known], blocks)
    scores = score.class_scores(truth, probabilities, chosen)
    scores.update(CONFIDENCE=claim.stated, CALIBRATED=claim.judged(0.04))
    indicators = Classes.of(samples).variables(samples)
    # Among classes that tie for the commonest, a held-out sample's own would always come second.
    commonest = np.full(len(chosen), most_probable(indicators.mean(axis=1)))
    others = [
        (
            score.class_scores(truth, padded(plain), named),
            Gain.of(score.brier(truth, probabilities), score.brier(truth, padded(plain)), blocks, False),
        )
        for plain, named in zip(baselines(samples.locations, indicators, split, monitor), (commonest, None))
    ]
    return _assembled(split, prediction, known, scores, others, ("BRIER", claim), columns, labels)


def _quantiles(local: Answers, levels: Array) -> Array:
    return np.array([local.quantile(level) for level in levels])


def _assembled(
    split: Split,
    prediction: Prediction,
    known: Array,
    scores: Scores,
    others: list[tuple[Scores, Gain]],
    judged: tuple[str, Claim],
    columns: dict[str, Array],
    labels: tuple[str, ...] = (),
    coverage: Array | None = None,
) -> Validation:
    return Validation(
        {"COUNT": int(known.sum()), "UNPREDICTED": int((~known).sum()), **scores},
        {name: found for name, (found, _) in zip(_BASELINES, others)},
        split.truth.first_rows[split.places],
        columns,
        split.truth.locations[split.places],
        split.scheme,
        prediction.events,
        judged[0],
        {name: gain for name, (_, gain) in zip(_BASELINES, others)},
        judged[1],
        split.gaps,
        labels,
        np.empty(0) if coverage is None else coverage,
    )
