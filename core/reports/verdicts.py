"""Validation scores in plain words."""

from __future__ import annotations

import math
from typing import Literal

from ..messages import figure, tr
from ..validation.crossvalidation import Validation
from ..validation.neighbours import Comparison

IDEAL = {
    **dict.fromkeys(("ME", "INTERCEPT", "MEAN_Z"), 0.0),
    **dict.fromkeys(("MSSE", "SLOPE", "R", "VARIANCE_Z", "ACCURACY", "KAPPA"), 1.0),
    "COVERAGE_50": 0.5,
    "COVERAGE_90": 0.9,
}


def score_names() -> dict[str, str]:
    return {
        "RMSE": tr("Root mean squared error (RMSE)"),
        "MAE": tr("Mean absolute error"),
        "ME": tr("Mean error"),
        "MSE": tr("Mean squared error"),
        "MSSE": tr("Mean squared reduced error"),
        "INTERCEPT": tr("Intercept"),
        "SLOPE": tr("Slope"),
        "R": tr("Correlation r"),
        "MEAN_Z": tr("Mean of the reduced error"),
        "VARIANCE_Z": tr("Variance of the reduced error"),
        "CRPS": tr("Error of the distribution (CRPS)"),
        "COVERAGE_50": tr("Coverage of 50% intervals"),
        "COVERAGE_90": tr("Coverage of 90% intervals"),
        "ACCURACY": tr("Accuracy"),
        "KAPPA": tr("Kappa"),
        "BRIER": tr("Brier score"),
    }


def scheme_name(scheme: str) -> str:
    return {
        "leave-one-out": tr("Leave one out"),
        "k-fold": tr("K-fold"),
        "blocks": tr("Spatial blocks"),
        "hold-out": tr("Hold-out layer"),
    }[scheme]


def validation_verdict(
    validation: Validation, criterion: str, comparison: Comparison | None
) -> tuple[Literal["good", "fair", "poor"], list[str]]:
    scores, mean = validation.scores, validation.baselines["mean"]
    over_mean, over_distance = (
        1 - scores[criterion] / plain[criterion] if plain[criterion] else 0.0 for plain in validation.baselines.values()
    )
    sentences = [
        tr("Kriging helps: its error is {gain:.0%} lower than that of ignoring where the samples lie.", gain=over_mean)
        if over_mean >= 0.05
        else tr(
            "Kriging does not help much: it is hardly better than ignoring where the samples lie. "
            "Read the map with caution."
        )
    ]
    if abs(over_distance) < 0.02:
        sentences.append(tr("It is about as accurate as inverse distance weighting."))
    elif over_distance > 0:
        sentences.append(
            tr("Its error is {gain:.0%} lower than that of inverse distance weighting.", gain=over_distance)
        )
    else:
        sentences.append(
            tr(
                "Its error is {loss:.0%} higher than that of inverse distance weighting, so "
                "another model may do better.",
                loss=-over_distance,
            )
        )
    honest = True
    if validation.labels:
        sentences.append(
            tr(
                "It gets {share:.0%} of the sites right; always naming the commonest class gets {plain:.0%}.",
                share=scores["ACCURACY"],
                plain=mean["ACCURACY"],
            )
        )
    else:
        inside = scores["COVERAGE_90"]
        honest = abs(inside - 0.9) <= max(0.03, 2 * math.sqrt(0.09 / scores["COUNT"]))
        bars = (
            tr("the error bars are honest")
            if honest
            else tr("the error bars are too narrow")
            if inside < 0.9
            else tr("the error bars are wider than they need be")
        )
        sentences.append(
            tr(
                "A typical estimate misses by {error}. The 90% intervals hold {share:.0%} of the "
                "observed values: {bars}.",
                error=figure(scores["MAE"], 3),
                share=inside,
                bars=bars,
            )
        )
    if scores["UNPREDICTED"]:
        sentences.append(
            tr(
                "{count} sites had too few neighbours to be predicted, and are left out of the scores.",
                count=scores["UNPREDICTED"],
            )
        )
    if comparison and comparison.best is None:
        sentences.append(tr("Recommended: leave MAX_POINTS empty. No number of neighbours does clearly better."))
    elif comparison:
        sentences.append(tr("Recommended number of neighbours (MAX_POINTS): {count}", count=comparison.best))
    return "poor" if over_mean < 0.05 else "good" if honest and over_distance > -0.02 else "fair", sentences
