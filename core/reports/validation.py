"""The validation report."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, seeded_subset
from ..events import mean_correction
from ..geometry.axes import PLAN
from ..messages import tr
from ..models.fitted import Fitted
from ..validation.contributions import Contributions
from ..validation.neighbours import Comparison
from ..validation.outcome import Validation
from ..validation.scores import confusion
from ..variogram.text import models_text
from .chart import BLUE, GREY, HALF, ORANGE, Chart, histogram, span
from .contributions import contribution_sentences, contributions_section
from .jackknife import jackknife_section
from .page import Page, Subject
from .palettes import DIVERGING, colour_at
from .verdicts import IDEAL, on_the_nugget, scheme_name, score_names, validation_verdict

_MOST_DOTS = 2500


def validation_report(
    subject: Subject,
    fitted: Fitted,
    validation: Validation,
    comparisons: Sequence[Comparison],
    brought: Contributions | None = None,
    remarks: Sequence[str] = (),
) -> str:
    """`comparisons` are the scores by neighbours of no model, one or two. `brought` is what any covariates
    or secondary variables did."""
    about = tr(
        "IndiKrig · {method} · {scheme} · {count} [site|sites] scored",
        method=fitted.method,
        scheme=scheme_name(validation.scheme),
        count=validation.scores["COUNT"],
    )
    page = Page(tr("Validation of {field}", field=subject.field), about)
    level, sentences = validation_verdict(validation, *comparisons)
    helpers = contribution_sentences(brought, validation.criterion) if brought else []
    unseen = on_the_nugget(validation.untested, subject)
    page.verdict(
        level, [sentences[0], *helpers, *remarks, *sentences[1:], *unseen, *validation.warnings()]
    )
    _scores(
        page,
        subject,
        validation,
        fitted.spec.given.models is None,
        tr("Cokriging") if fitted.variables else tr("Kriging"),
    )
    if brought:
        contributions_section(page, brought, validation.criterion)
    validation_figures(page, subject, validation)
    if validation.events["corrected"]:
        page.note(
            tr(
                "Order relations: the kriged probabilities were corrected at {count} of {total} sites, by {size:.3f} "
                "on average. Many corrections of about 0.01 to 0.03 are normal.",
                count=validation.events["corrected"],
                total=validation.scores["COUNT"],
                size=mean_correction(validation.events),
            )
        )
    if comparisons:
        jackknife_section(page, comparisons)
    page.heading(tr("Model"))
    page.code(models_text(fitted.models).replace("; ", ";\n"))
    for note, model in fitted.notes():
        page.note(note)
        if model is not None:
            page.code(str(model))
    for second in comparisons[1:]:
        page.note(tr("Second model"))
        page.code(second.model.replace("; ", ";\n"))
    search = fitted.search
    page.note(
        tr(
            "Neighbours: {count}.",
            count=(search.max_points or tr("all")) if search else tr("all, seamless"),
        )
    )
    return page.html()


def validation_figures(page: Page, subject: Subject, validation: Validation) -> None:
    known = np.flatnonzero(np.isfinite(validation.columns["estimate"]))
    (_classes if validation.labels else _numbers)(page, subject, validation, known)


def _scores(
    page: Page, subject: Subject, validation: Validation, fitted_here: bool, method: str
) -> None:
    page.heading(tr("Scores"))
    rows = [
        [
            name,
            validation.scores[key],
            validation.scores["ACCURACY"] if key == "CONFIDENCE" else IDEAL.get(key, tr("low")),
            *(_plain(key, kind, scores) for kind, scores in validation.baselines.items()),
        ]
        for key, name in score_names().items()
        if key in validation.scores
    ]
    overall = tr("Overall proportions") if validation.labels else tr("Overall mean")
    page.table([tr("Score"), method, tr("Ideal"), overall, tr("Inverse distance")], rows)
    page.note(
        tr(
            "The median distance to the nearest sample is {sites} for the tested sites, and {cells} for the map's "
            "cells.",
            sites=subject.distance(validation.gaps[0]),
            cells=subject.distance(validation.gaps[1]),
        )
    )
    if "SHARED_COVERAGE_90" in validation.scores or "SHARED_COVERAGE_50" in validation.scores:
        page.note(
            tr(
                "A value that equals an end of its interval, as zeros often do, counts as inside in the plain coverage "
                "and the accuracy plot. With ties shared it counts only in part, and that is what the verdict judges."
            )
        )
    if validation.scheme == "hold-out":
        page.note(
            tr("The hold-out samples took no part in this run's fit, calibration or kriging.")
        )
    elif fitted_here:
        page.note(
            tr(
                "The model was fitted on all samples, and so was any calibration. The scores are therefore slightly "
                "optimistic; a hold-out layer avoids that."
            )
        )
    else:
        page.note(
            tr(
                "The model was given. If it was fitted on all samples, as any calibration was, the scores are "
                "slightly optimistic."
            )
        )


def _plain(key: str, kind: str, scores: dict[str, float]) -> float | None:
    if key == "ME" and abs(scores[key]) < 1e-9 * scores["RMSE"]:
        return 0.0
    # The mean of the others falls as a sample rises, so its regression is an artefact.
    return None if kind == "mean" and key in ("INTERCEPT", "SLOPE", "R") else scores.get(key)


def _numbers(page: Page, subject: Subject, validation: Validation, known: Array) -> None:
    shown, scores = known[seeded_subset(len(known), _MOST_DOTS)], validation.scores
    observed, estimate, error = (
        validation.columns[name] for name in ("observed", "estimate", "error")
    )
    limits = span(observed[shown], estimate[shown])
    scatter = Chart(HALF, limits, limits, tr("Estimated"), tr("Observed"))
    scatter.line(limits, limits, GREY, dashed=True, label="1:1", width=1.2)
    scatter.points(estimate[shown], observed[shown], radius=_dot(shown), opacity=0.5)
    scatter.line(
        limits,
        scores["INTERCEPT"] + scores["SLOPE"] * np.array(limits),
        ORANGE,
        label=tr("Regression"),
    )

    largest = float(np.quantile(np.abs(error[known]), 0.95)) or 1.0
    shown = shown[np.argsort(np.abs(error[shown]))]
    residuals = _site_map(subject, validation)
    colours = [colour_at(DIVERGING, 0.5 + value / largest / 2) for value in error[shown]]
    residuals.points(
        validation.locations[shown, 0],
        validation.locations[shown, 1],
        colours,
        _dot(shown) + 0.8,
        opacity=1,
    )
    residuals.colour_bar(DIVERGING, -largest, largest)

    nominal = np.arange(10, 100, 10)
    accuracy = Chart(
        HALF,
        (0, 100),
        (0, 100),
        tr("Stated probability of the interval (%)"),
        tr("Observed values inside (%)"),
    )
    accuracy.line((0, 100), (0, 100), GREY, dashed=True, width=1.2)
    accuracy.line(nominal, 100 * validation.coverage, BLUE)
    accuracy.points(nominal, 100 * validation.coverage, radius=4, opacity=1)

    subset = (
        " " + tr("A seeded sample of {count} sites is drawn.", count=len(shown))
        if len(shown) < len(known)
        else ""
    )
    page.heading(tr("Estimates and errors"))
    page.figures(
        (scatter, tr("Observed against estimated. The dots should follow the 1:1 line.") + subset),
        (
            residuals,
            tr(
                "Errors, estimate minus observed. Patches of one colour show a pattern that the model misses."
            ),
        ),
        (
            histogram(error[known], tr("Error"), tr("Sites")),
            tr("Histogram of the errors. It should centre on zero."),
        ),
        (
            accuracy,
            tr(
                "Accuracy plot. On the diagonal the error bars are honest; below it they are too "
                "narrow, above it too wide."
            ),
        ),
    )


def _classes(page: Page, subject: Subject, validation: Validation, known: Array) -> None:
    columns, labels = validation.columns, validation.labels
    counts = confusion(
        columns["observed"][known].astype(int), columns["estimate"][known].astype(int), len(labels)
    )

    def right(number: int, total: int) -> str | None:
        return f"{counts[number, number] / total:.0%}" if total else None

    page.heading(tr("Confusion matrix"))
    short = sum(map(len, labels)) < 70
    rows: list[list[object]] = [
        [label if short else f"{k + 1} · {label}", *row, row.sum(), right(k, row.sum())]
        for k, (label, row) in enumerate(zip(labels, counts))
    ]
    rows.append(
        [
            tr("Right when predicted"),
            *(right(k, total) for k, total in enumerate(counts.sum(axis=0))),
            "",
            "",
        ]
    )
    page.table(
        [
            tr("Observed ↓, predicted →"),
            *(labels if short else map(str, range(1, len(labels) + 1))),
            tr("Total"),
            tr("Found"),
        ],
        rows,
    )

    shown = known[seeded_subset(len(known), _MOST_DOTS)]
    hits = _site_map(subject, validation)
    for value, colour, label in ((1, BLUE, tr("Right")), (0, ORANGE, tr("Wrong"))):
        places = validation.locations[shown[columns["correct"][shown] == value]]
        hits.points(places[:, 0], places[:, 1], colour, _dot(shown) + 0.5, label, 0.85)

    stated, correct = 1 - columns["uncertainty"][known], columns["correct"][known]
    groups = np.array_split(
        np.argsort(stated, kind="stable"), int(np.clip(len(known) // 25, 1, 10))
    )
    x, y = (
        np.array([100 * values[group].mean() for group in groups]) for values in (stated, correct)
    )
    reliability = Chart(
        HALF, (0, 102), (0, 102), tr("Stated probability of the class (%)"), tr("Sites right (%)")
    )
    reliability.line((0, 100), (0, 100), GREY, dashed=True, width=1.2)
    reliability.line(x, y, BLUE)
    reliability.points(x, y, radius=4, opacity=1)
    page.heading(tr("Errors and confidence"))
    page.figures(
        (hits, tr("Where the predicted class was right and wrong.")),
        (
            reliability,
            tr(
                "Sites grouped by confidence. On the diagonal the probabilities are honest; below it they are too sure."
            ),
        ),
    )


def _site_map(subject: Subject, validation: Validation) -> Chart:
    x, y = validation.locations[:, PLAN].T
    return Chart(
        HALF,
        span(x),
        span(y),
        subject.with_units(tr("East")),
        subject.with_units(tr("North")),
        square=True,
    )


def _dot(shown: Array) -> float:
    return 3.2 if len(shown) < 600 else 1.8
