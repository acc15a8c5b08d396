"""The paragraph on methods, for people to paste into their own reports."""

from __future__ import annotations

import numpy as np

from ..data.samples import Samples
from ..geometry.axes import DETOURS
from ..messages import figure, listing, tr
from ..models.fitted import Fitted
from ..validation.outcome import Validation
from .model_words import in_words
from .page import Subject


def methods_paragraph(
    subject: Subject,
    fitted: Fitted,
    version: str,
    own: list[str],
    validation: Validation | None = None,
) -> str:
    """`own` are the sentences on what the tool did with the fit."""
    opening = tr(
        "{field} was mapped from {count} samples with IndiKrig {version}, a plugin for QGIS.",
        field=subject.field,
        count=len(fitted.samples),
        version=version,
    )
    tested = [_test(validation, fitted.samples)] if validation else []
    return " ".join([opening, *own, *_data(fitted), *_models(subject, fitted), *tested])


def _data(fitted: Fitted) -> list[str]:
    data, spec, sentences = fitted.data, fitted.spec, []
    if data.detection_limits is not None:
        sentences.append(
            tr(
                "{count} [value|values] below a detection limit counted as lying anywhere beneath it.",
                count=int(np.isfinite(data.detection_limits).sum()),
            )
        )
    if data.soft is not None:
        sentences.append(
            tr(
                "{count} further [sample|samples] gave only an interval or probabilities.",
                count=len(data.soft.coordinates),
            )
        )
    if spec.trend:
        sentences.append(
            tr("The mean had a linear trend.")
            if spec.trend == 1
            else tr("The mean had a quadratic trend.")
        )
    if fitted.samples.locations[:, DETOURS].size:
        sentences.append(tr("Distances went round barriers."))
    if edge := len(fitted.samples) - len(fitted.samples.measured):
        sentences.append(
            tr("{count} of the samples gave the known value along the edge.", count=edge)
        )
    if fitted.follows_depth:
        sentences.append(tr("The mean was a smooth curve in depth."))
    if fitted.samples.names:
        sentences.append(
            tr("The covariates were {names}.", names=listing(fitted.samples.names, 30))
        )
    return sentences


def _models(subject: Subject, fitted: Fitted) -> list[str]:
    sentences = [
        tr("The variogram of {name} was: {model}.", name=row.name, model=in_words(model, subject))
        for row, model in fitted.main_models()
    ]
    if fitted.spec.given.models is not None:
        return [*sentences, tr("The model was given by the user.")]
    if fitted.spec.through:
        return [
            *sentences,
            tr(
                "The fit was by maximum likelihood, without a nugget, so that the map meets the samples."
            ),
        ]
    return [*sentences, tr("The fit was automatic, by maximum likelihood.")]


def on_the_neighbours(subject: Subject, fitted: Fitted) -> str:
    search = fitted.search
    if search is None or not (search.max_points or search.radius):
        return tr("Each estimate drew on all the samples.")
    which = (
        tr("the {count} nearest [sample|samples]", count=search.max_points)
        if search.max_points
        else tr("the samples")
    )
    if search.radius:
        which = tr(
            "{samples} within {distance}", samples=which, distance=subject.distance(search.radius)
        )
    return tr("Each estimate drew on {samples}.", samples=which)


def _test(validation: Validation, samples: Samples) -> str:
    scores = validation.scores
    how = (
        tr("Cross-validation held samples out as far from the others as the map's cells are.")
        if validation.scheme == "map"
        else tr("Cross-validation left out one sample at a time.")
        if validation.scheme == "leave-one-out"
        else tr("Cross-validation left out whole holes.")
        if samples.holes
        else tr("Cross-validation left out whole lines.")
        if samples.together is not None
        else tr(
            "Cross-validation left out a tenth of the places at a time, with all that was measured there."
        )
    )
    if validation.labels:
        return f"{how} {tr('The right class was named for {share:.0%} of them.', share=scores['ACCURACY'])}"
    found = tr(
        "The mean absolute error was {mean}, the root mean squared error {root}, and the 90% intervals held "
        "{share:.0%} of the values.",
        mean=figure(scores["MAE"], 3),
        root=figure(scores["RMSE"], 3),
        share=scores.get("SHARED_COVERAGE_90", scores["COVERAGE_90"]),
    )
    return f"{how} {found}"
