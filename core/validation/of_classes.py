"""Scoring the probabilities of classes."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..data.sites import Prediction
from ..distribution.local import most_probable
from ..errors import InputError
from ..fitting.variables import Classes, label_of
from ..messages import listing, tr
from ..models.classes import FittedClasses
from ..monitor import Monitor
from . import scores as score
from .baselines import baselines
from .judging import Claim, Gain
from .outcome import Validation, assembled
from .schemes import Split


def of_classes(
    fitted: FittedClasses, split: Split, prediction: Prediction, known: Array, monitor: Monitor
) -> Validation:
    distinct, index = np.unique(split.truth.values, return_inverse=True)
    seen = [label_of(value) for value in distinct]
    new = [label for label in seen if label not in fitted.labels]
    if len(new) == len(seen):
        raise InputError(
            tr("The hold-out samples share no class with the others. Check VALIDATION_FIELD.")
        )
    if new:
        monitor.warn(
            tr(
                "These hold-out classes are not among the samples, and count as missed: {labels}.",
                labels=listing(new),
            )
        )
    labels = (*fitted.labels, *new)
    happened = split.observed(
        np.array([labels.index(label) for label in seen])[index] == np.arange(len(labels))[:, None]
    )

    def padded(probabilities: Array) -> Array:
        return np.vstack([probabilities[:, known], np.zeros((len(new), int(known.sum())))])

    chosen, observed = (
        np.searchsorted(fitted.codes, prediction["class"][known]),
        most_probable(happened),
    )
    estimate = np.full(len(known), np.nan)
    estimate[known] = chosen
    columns = {
        "observed": observed.astype(float),
        "estimate": estimate,
        "correct": np.where(known, estimate == observed, np.nan),
        **{name: prediction[name] for name in ("uncertainty", "entropy", "probabilities")},
    }
    truth, blocks, stated = (
        happened[:, known],
        split.blocks[known],
        1 - prediction["uncertainty"][known],
    )
    probabilities, samples = padded(prediction["probabilities"]), fitted.samples
    claim = Claim.of(stated, columns["correct"][known], blocks)
    scores = score.class_scores(truth, probabilities, chosen)
    scores.update(CONFIDENCE=claim.stated, CALIBRATED=claim.judged(0.04))
    indicators = Classes.of(samples).variables(samples)
    # Among classes that tie for the commonest, a held-out sample's own would always come second.
    commonest = np.full(len(chosen), most_probable(indicators.mean(axis=1)))
    losses = score.brier(truth, probabilities)
    others = [
        (
            score.class_scores(truth, padded(plain), named),
            Gain.of(losses, score.brier(truth, padded(plain)), blocks, False),
        )
        for plain, named in zip(
            baselines(samples.locations, indicators, split, monitor), (commonest, None)
        )
    ]
    return assembled(
        split, prediction, known, scores, others, (fitted.CRITERION, claim, losses), columns, labels
    )
