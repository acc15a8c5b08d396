"""Scoring estimates and distributions of a numeric variable."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ..arrays import Array, batches
from ..data.sites import Prediction
from ..distribution.local import Answers, Distributions, corrected_order
from ..fitting.variables import indicator_variables, value_variable
from ..messages import tr
from ..models.fitted import FittedNumbers
from ..monitor import Monitor
from . import scores as score
from .baselines import baselines
from .judging import Claim, Gain, shared_hits
from .outcome import Scores, Validation, assembled
from .schemes import Split


def of_numbers(
    fitted: FittedNumbers, split: Split, prediction: Prediction, known: Array, monitor: Monitor
) -> Validation:
    own_samples, by_error = split.scheme != "hold-out", fitted.CRITERION == "RMSE"
    if own_samples:
        prediction = fitted.as_measured(prediction, split.places)
    observed, estimate, variance = (
        split.observed(split.truth.numbers),
        prediction["estimate"],
        prediction["variance"],
    )

    def quantiles_at(sites: Array | slice, levels: Array) -> Array:
        return _quantiles(fitted.answers(prediction.reordered(sites)), levels)

    if own_samples:
        _complete(
            observed,
            np.where(known, fitted.detection_limits[split.places], np.nan),
            quantiles_at,
            monitor,
        )
    zscore = score.reduced_errors(estimate - observed, variance)
    columns = {
        "observed": observed,
        "estimate": estimate,
        "error": estimate - observed,
        "variance": variance,
        "zscore": zscore,
    }
    quantiles = quantiles_at(slice(None), score.LEVELS)
    if not by_error:
        columns.update(
            median=quantiles[9], iqr=quantiles[14] - quantiles[4], entropy=prediction["entropy"]
        )
    columns.update(q05=quantiles[0], q95=quantiles[-1], crps=score.crps(observed, quantiles))
    truth, blocks = observed[known], split.blocks[known]
    scores = {
        **score.error_scores(truth, estimate[known]),
        **score.reduced_scores(zscore),
        **score.distribution_scores(truth, quantiles[:, known]),
    }
    claims = []
    for percent, edge in ((90, 0), (50, 4)):
        hits = shared_hits(
            observed, quantiles[edge], quantiles[-1 - edge], percent / 100, quantiles_at
        )[known]
        claims.append(Claim.of(np.full(len(hits), percent / 100), hits, blocks))
        if claims[-1].found < scores[f"COVERAGE_{percent}"] - 1e-9:
            scores[f"SHARED_COVERAGE_{percent}"] = claims[-1].found
    wide, narrow = claims[0].judged(0.03), claims[1].judged(0.1)
    scores["CALIBRATED"] = -1 if narrow < 0 else wide
    losses = (columns["error"] ** 2 if by_error else columns["crps"])[known]
    others = [
        (found, Gain.of(losses, rival, blocks, by_error))
        for found, rival in _plain(fitted, split, truth, known, monitor)
    ]
    judged = fitted.CRITERION, claims[narrow < 0 <= wide], losses
    coverage = score.coverage(truth, quantiles[:, known])
    return assembled(split, prediction, known, scores, others, judged, columns, coverage=coverage)


def _complete(
    observed: Array, limits: Array, quantiles_at: Callable[[Array, Array], Array], monitor: Monitor
) -> None:
    """Gives each non-detect a seeded draw from its own predicted distribution, below its limit. Any fixed stand-in,
    such as half the limit, would make right intervals look wrong."""
    censored, generator = np.flatnonzero(np.isfinite(limits)), np.random.default_rng(0)
    for batch in batches(len(censored), 20_000):
        monitor.check()
        sites = censored[batch]
        quantiles = quantiles_at(sites, np.arange(0.5, 100) / 100)
        below = (quantiles <= limits[sites]).sum(axis=0)
        drawn = quantiles[
            (generator.random(len(sites)) * below).astype(np.intp), np.arange(len(sites))
        ]
        observed[sites] = np.minimum(drawn, limits[sites])
    if len(censored):
        monitor.warn(
            tr(
                "{count} tested [sample is a non-detect|samples are non-detects]. Each is scored by a value drawn "
                "below its limit from its own prediction. That is fair to the intervals, but makes the errors look "
                "somewhat smaller.",
                count=len(censored),
            )
        )


def _plain(
    fitted: FittedNumbers, split: Split, truth: Array, known: Array, monitor: Monitor
) -> Iterator[tuple[Scores, Array]]:
    """The scores of each baseline, and its loss at each site."""
    samples, shape = fitted.samples, fitted.shape
    variables = value_variable(samples)
    if shape is not None:
        variables = np.vstack([variables, indicator_variables(samples, np.array(shape.cutoffs))])
    for estimates in baselines(samples.locations, variables, split, monitor):
        found = score.error_scores(truth, estimates[0, known])
        if shape is None:
            yield found, (estimates[0, known] - truth) ** 2
        else:
            quantiles = _quantiles(
                Distributions(shape, corrected_order(estimates[1:, known])), score.LEVELS
            )
            yield (
                {**found, **score.distribution_scores(truth, quantiles)},
                score.crps(truth, quantiles),
            )


def _quantiles(local: Answers, levels: Array) -> Array:
    return np.array([local.quantile(level) for level in levels])
