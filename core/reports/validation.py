"""The report of Cross-validate: the scores, the diagnostic charts and the model that was tested.

For numbers the charts are observed against estimated, a map and a histogram of the errors, and the
accuracy plot (Deutsch, 1997). For classes they are the confusion matrix, a map of the mistakes and
a reliability diagram. A map's report ends with the same charts.

The jack-knife curves, which show each score against the number of neighbours, follow on request.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Array, batches, seeded_subset
from ..events import mean_correction
from ..geometry.axes import PLAN
from ..messages import tr
from ..models.fitted import Fitted
from ..validation.contributions import Contributions
from ..validation.neighbours import Comparison
from ..validation.outcome import Validation
from ..validation.scores import confusion
from ..validation.trials import JACKKNIFE
from ..variogram.text import models_text
from .chart import BLUE, HALF, ORANGE, THIRD, Chart, histogram, span
from .contributions import add_coefficients_table, add_contributions_table, contribution_sentences
from .page import Page, Subject
from .palettes import DIVERGING, colours_at
from .verdicts import IDEAL, score_names, unseen_nugget_sentences, validation_verdict

_MOST_DOTS = 2500
# A page has room for so many columns of a confusion matrix. They are numbered if their labels are
# together this long, with the gap between two columns counted as so many letters.
_COLUMNS_A_MATRIX = 10
_LONG_LABELS = 80
_LETTERS_A_GAP = 2
# A dot of the reliability diagram stands for at least this many sites, if there are so many.
_SITES_PER_GROUP = 25
_MOST_GROUPS = 10


def validation_report(
    subject: Subject,
    fitted: Fitted,
    validation: Validation,
    comparisons: Sequence[Comparison],
    contributions: Contributions | None = None,
    remarks: Sequence[str] = (),
) -> str:
    """Return the report as HTML.

    `comparisons` hold the scores by the number of neighbours, for no model, for one or for two.
    `contributions` are those of any covariates or secondary variables. `remarks` join the verdict.
    """
    about = tr(
        "IndiKrig · {method} · {scheme} · {count} [site|sites] scored",
        method=fitted.method,
        scheme=_scheme_name(validation.scheme),
        count=validation.scores["COUNT"],
    )
    page = Page(tr("Validation of {field}", field=subject.title), about)

    verdict = validation_verdict(validation, *comparisons)
    headline, *details = verdict.sentences
    sentences = [headline]
    if contributions:
        sentences += contribution_sentences(contributions, validation.criterion)
    sentences += [
        *remarks,
        *details,
        *unseen_nugget_sentences(validation.untested, subject),
        *validation.warnings(),
    ]
    page.verdict(verdict.level, sentences)

    _add_scores(page, subject, fitted, validation)
    if contributions:
        add_contributions_table(page, contributions, validation.criterion)
    add_coefficients_table(page, fitted)
    add_validation_figures(page, subject, validation)
    if validation.events["corrected"]:
        page.note(_order_relations_note(validation))
    if comparisons:
        _add_jackknife(page, comparisons)
    _add_models(page, fitted, comparisons)
    return page.html()


def add_validation_figures(page: Page, subject: Subject, validation: Validation) -> None:
    """Add the diagnostic charts, of the sites that could be predicted."""
    predicted = np.flatnonzero(np.isfinite(validation.columns["estimate"]))
    drawn = predicted[seeded_subset(len(predicted), _MOST_DOTS)]
    if validation.labels:
        _add_confusion_matrix(page, validation, predicted)
        _add_charts_of_classes(page, subject, validation, predicted, drawn)
    else:
        _add_charts_of_numbers(page, subject, validation, predicted, drawn)


def _scheme_name(scheme: str) -> str:
    return {
        "leave-one-out": tr("Leave one out"),
        "k-fold": tr("K-fold"),
        "blocks": tr("Spatial blocks"),
        "map": tr("Like the map"),
        "hold-out": tr("Hold-out layer"),
    }[scheme]


def _order_relations_note(validation: Validation) -> str:
    return tr(
        "Order relations: the kriged probabilities were corrected at {count} of {total} sites, by "
        "{size:.3f} on average. Many corrections of about 0.01 to 0.03 are normal.",
        count=validation.events["corrected"],
        total=validation.scores["COUNT"],
        size=mean_correction(validation.events),
    )


def _add_models(page: Page, fitted: Fitted, comparisons: Sequence[Comparison]) -> None:
    page.heading(tr("Model"))
    page.model_text(models_text(fitted.models))
    for note, model in fitted.notes():
        page.note(note)
        if model is not None:
            page.model_text(str(model))
    for second in comparisons[1:]:
        page.note(tr("Second model"))
        page.model_text(second.model)
    search = fitted.search
    neighbours = (search.max_points or tr("all")) if search else tr("all, seamless")
    page.note(tr("Neighbours: {count}.", count=neighbours))


# The table of scores


def _add_scores(page: Page, subject: Subject, fitted: Fitted, validation: Validation) -> None:
    """Add each score beside its ideal value and those of the two baselines."""
    scores = validation.scores
    head = [
        tr("Score"),
        tr("Cokriging") if fitted.variables else tr("Kriging"),
        tr("Ideal"),
        tr("Overall proportions") if validation.labels else tr("Overall mean"),
        tr("Inverse distance"),
    ]
    rows = []
    for key, name in score_names().items():
        if key in scores:
            # A calibrated model is right as often as it says that it will be.
            ideal = scores["ACCURACY"] if key == "CONFIDENCE" else IDEAL.get(key, tr("low"))
            baselines = [_baseline_score(validation, kind, key) for kind in validation.baselines]
            rows.append([name, scores[key], ideal, *baselines])
    page.heading(tr("Scores"))
    page.table(head, rows)

    gap_of_sites, gap_of_cells = validation.gaps
    page.note(
        tr(
            "The median distance to the nearest sample is {sites} for the tested sites, and "
            "{cells} for the map's cells.",
            sites=subject.distance(gap_of_sites),
            cells=subject.distance(gap_of_cells),
        )
    )
    if "SHARED_COVERAGE_90" in scores or "SHARED_COVERAGE_50" in scores:
        page.note(
            tr(
                "A value that equals an end of its interval, as zeros often do, counts as inside "
                "in the plain coverage and the accuracy plot. With ties shared it counts only in "
                "part, and that is what the verdict judges."
            )
        )
    page.note(_optimism_note(fitted, validation))


def _baseline_score(validation: Validation, baseline: str, key: str) -> float | None:
    """Return a score of a baseline, or None if it has none or it would mislead."""
    scores = validation.baselines[baseline]
    if key == "ME" and abs(scores["ME"]) < 1e-9 * scores["RMSE"]:
        return 0.0  # It is only rounding error.
    if baseline == "mean" and key in ("INTERCEPT", "SLOPE", "R"):
        # The mean of the others falls as a sample rises, so its regression is an artefact.
        return None
    return scores.get(key)


def _optimism_note(fitted: Fitted, validation: Validation) -> str:
    """Say whether the tested samples had a part in the model, which flatters its scores."""
    if validation.scheme == "hold-out":
        return tr("The hold-out samples took no part in this run's fit, calibration or kriging.")
    if fitted.spec.given.models is None:
        return tr(
            "The model was fitted on all samples, and so was any calibration. The scores are "
            "therefore slightly optimistic; a hold-out layer avoids that."
        )
    return tr(
        "The model was given. If it was fitted on all samples, as any calibration was, the scores "
        "are slightly optimistic."
    )


# The charts. `predicted` indexes the sites that have an estimate, and `drawn` those that get a dot.


def _add_charts_of_numbers(
    page: Page, subject: Subject, validation: Validation, predicted: Array, drawn: Array
) -> None:
    scatter_caption = tr("Observed against estimated. The dots should follow the 1:1 line.")
    if len(drawn) < len(predicted):
        scatter_caption += " " + tr("A seeded sample of {count} sites is drawn.", count=len(drawn))
    map_caption = tr(
        "Errors, estimate minus observed. Patches of one colour show a pattern that the model "
        "misses."
    )
    histogram_caption = tr("Histogram of the errors. It should centre on zero.")
    accuracy_caption = tr(
        "Accuracy plot. On the diagonal the error bars are honest; below it they are too narrow, "
        "above it too wide."
    )
    errors = validation.columns["error"][predicted]
    page.heading(tr("Estimates and errors"))
    page.figures(
        (_scatter_plot(validation, drawn), scatter_caption),
        (_map_of_errors(subject, validation, predicted, drawn), map_caption),
        (histogram(errors, tr("Error"), tr("Sites")), histogram_caption),
        (_accuracy_plot(validation), accuracy_caption),
    )


def _scatter_plot(validation: Validation, drawn: Array) -> Chart:
    """Draw observed against estimated. A slope other than 1 shows conditional bias."""
    observed = validation.columns["observed"][drawn]
    estimates = validation.columns["estimate"][drawn]
    limits = span(observed, estimates)
    regression = validation.scores["INTERCEPT"] + validation.scores["SLOPE"] * np.array(limits)
    chart = Chart(HALF, x=limits, y=limits, x_label=tr("Estimated"), y_label=tr("Observed"))
    chart.reference_line(limits, limits, label="1:1")
    chart.points(estimates, observed, radius=_dot_radius(len(drawn)), opacity=0.5)
    chart.line(limits, regression, ORANGE, label=tr("Regression"))
    return chart


def _map_of_errors(
    subject: Subject, validation: Validation, predicted: Array, drawn: Array
) -> Chart:
    errors = validation.columns["error"]
    # The colours end at a quantile, so that one outlier does not leave all other dots pale.
    colour_limit = float(np.quantile(np.abs(errors[predicted]), 0.95)) or 1.0
    largest_on_top = drawn[np.argsort(np.abs(errors[drawn]))]
    colours = colours_at(DIVERGING, 0.5 + errors[largest_on_top] / colour_limit / 2)
    x, y = validation.locations[largest_on_top][:, PLAN].T
    chart = _blank_map(subject, validation)
    chart.points(x, y, colours, radius=_dot_radius(len(drawn)) + 0.8, opacity=1)
    chart.colour_bar(DIVERGING, -colour_limit, colour_limit)
    return chart


def _accuracy_plot(validation: Validation) -> Chart:
    """Draw the share of values inside the central intervals of 10%, 20% … 90%."""
    chart = Chart(
        HALF,
        x=(0, 100),
        y=(0, 100),
        x_label=tr("Stated probability of the interval (%)"),
        y_label=tr("Observed values inside (%)"),
    )
    chart.reference_line((0, 100), (0, 100))
    chart.joined_points(np.arange(10, 100, 10), 100 * validation.coverage, BLUE)
    return chart


def _add_confusion_matrix(page: Page, validation: Validation, predicted: Array) -> None:
    """Add the counts of sites by observed class, in rows, and by predicted class, in columns.

    The last column is the producer's accuracy, and the last row the user's accuracy. A matrix too
    wide for the page loses its empty columns, and what remains is split into several tables.
    """
    labels = validation.labels
    observed = validation.columns["observed"][predicted].astype(int)
    estimates = validation.columns["estimate"][predicted].astype(int)
    counts = confusion(observed, estimates, len(labels))
    hits = np.diagonal(counts)

    def share_right(right: int, total: int) -> str | None:
        return f"{right / total:.0%}" if total else None

    is_wide = len(labels) > _COLUMNS_A_MATRIX
    has_column = counts.any(axis=0) | (not is_wide)
    columns = np.flatnonzero(has_column)
    tables = [columns[batch] for batch in batches(len(columns), _COLUMNS_A_MATRIX)]
    widths = np.array([len(label) + _LETTERS_A_GAP for label in labels])
    row_labels = column_labels = list(labels)
    if any(widths[table].sum() >= _LONG_LABELS for table in tables):
        row_labels = [f"{number} · {label}" for number, label in enumerate(labels, 1)]
        column_labels = [str(number) for number in range(1, len(labels) + 1)]
    page.heading(tr("Confusion matrix"))
    for table in tables:
        head = [tr("Observed ↓, predicted →"), *(column_labels[column] for column in table)]
        rows: list[list[object]] = [[label, *row[table]] for label, row in zip(row_labels, counts)]
        shares = map(share_right, hits[table], counts.sum(axis=0)[table])
        last_row: list[object] = [tr("Right when predicted"), *shares]
        if table is tables[-1]:
            head += [tr("Total"), tr("Found")]
            last_row += ["", ""]
            for row, right, total in zip(rows, hits, counts.sum(axis=1)):
                row += [total, share_right(right, total)]
        page.table(head, [*rows, last_row])
    if not has_column.all():
        page.note(tr("Classes that were never predicted have no column."))


def _add_charts_of_classes(
    page: Page, subject: Subject, validation: Validation, predicted: Array, drawn: Array
) -> None:
    map_caption = tr("Where the predicted class was right and wrong.")
    reliability_caption = tr(
        "Sites grouped by confidence. On the diagonal the probabilities are honest; below it they "
        "are too sure."
    )
    page.heading(tr("Errors and confidence"))
    page.figures(
        (_map_of_mistakes(subject, validation, drawn), map_caption),
        (_reliability_diagram(validation, predicted), reliability_caption),
    )


def _map_of_mistakes(subject: Subject, validation: Validation, drawn: Array) -> Chart:
    xy = validation.locations[drawn][:, PLAN]
    correct = validation.columns["correct"][drawn]
    right_x, right_y = xy[correct == 1].T
    wrong_x, wrong_y = xy[correct == 0].T
    radius = _dot_radius(len(drawn)) + 0.5
    chart = _blank_map(subject, validation)
    chart.points(right_x, right_y, BLUE, radius=radius, label=tr("Right"), opacity=0.85)
    chart.points(wrong_x, wrong_y, ORANGE, radius=radius, label=tr("Wrong"), opacity=0.85)
    return chart


def _reliability_diagram(validation: Validation, predicted: Array) -> Chart:
    """Draw how often the mapped class was right, in equal groups of its stated probability."""
    stated = 1 - validation.columns["uncertainty"][predicted]
    correct = validation.columns["correct"][predicted]
    group_count = int(np.clip(len(predicted) // _SITES_PER_GROUP, 1, _MOST_GROUPS))
    groups = np.array_split(np.argsort(stated, kind="stable"), group_count)
    chart = Chart(
        HALF,
        x=(0, 102),
        y=(0, 102),
        x_label=tr("Stated probability of the class (%)"),
        y_label=tr("Sites right (%)"),
    )
    chart.reference_line((0, 100), (0, 100))
    chart.joined_points(
        x=[100 * stated[group].mean() for group in groups],
        y=[100 * correct[group].mean() for group in groups],
        colour=BLUE,
    )
    return chart


def _blank_map(subject: Subject, validation: Validation) -> Chart:
    x, y = validation.locations[:, PLAN].T
    return Chart(
        HALF,
        x=span(x),
        y=span(y),
        x_label=subject.with_units(tr("East")),
        y_label=subject.with_units(tr("North")),
        equal_scales=True,
    )


def _dot_radius(dot_count: int) -> float:
    return 3.2 if dot_count < 600 else 1.8


# The jack-knife curves


def _add_jackknife(page: Page, comparisons: Sequence[Comparison]) -> None:
    """Add a chart and a column for each score, by the number of neighbours."""
    first = comparisons[0]
    other_keys = [key for key in (*JACKKNIFE, "ACCURACY", "KAPPA") if key in first.default]
    keys = [first.criterion, *other_keys]
    model_names = [tr("First model"), tr("Second model")] if len(comparisons) > 1 else [""]
    models = list(zip(model_names, comparisons))

    page.heading(tr("Number of neighbours"))
    page.panels(
        [_jackknife_chart(models, key, with_legend=key == first.criterion) for key in keys],
        tr(
            "Each score by the number of neighbours. A thin level line is the default, with all "
            "samples, and the dashed line is the ideal value."
        ),
    )

    rows = []
    for model_name, comparison in models:
        prefix = f"{model_name} · " if model_name else ""
        trials = [*zip(comparison.counts, comparison.scores), (tr("Default"), comparison.default)]
        for neighbours, scores in trials:
            rows.append([f"{prefix}{neighbours}", *(scores[key] for key in keys)])
    recommended = len(first.counts) if first.best is None else first.counts.index(first.best)
    names = score_names()
    page.table([tr("Neighbours"), *(names[key] for key in keys)], rows, highlighted_row=recommended)
    page.note(
        tr(
            "The default, with MAX_POINTS empty, is recommended unless a number beats its first "
            "score by 2%. Then it is the smallest number within 0.5% of the best."
        )
    )


def _jackknife_chart(
    models: Sequence[tuple[str, Comparison]], key: str, with_legend: bool
) -> Chart:
    """Draw the score `key` against the number of neighbours, for each of the named `models`."""
    comparisons = [comparison for _, comparison in models]
    counts = comparisons[0].counts
    ideal = IDEAL.get(key, math.nan)
    every_score = [
        scores[key]
        for comparison in comparisons
        for scores in (*comparison.scores, comparison.default)
    ]
    ends = span(counts)
    chart = Chart(
        THIRD,
        x=ends,
        y=span(every_score, [ideal], margin=0.12),
        x_label=tr("Neighbours"),
        title=score_names()[key],
    )
    chart.reference_line(ends, (ideal, ideal))
    for (name, comparison), colour in zip(models, (BLUE, ORANGE)):
        default = comparison.default[key]
        chart.line(ends, (default, default), colour, width=0.8)
        curve = [scores[key] for scores in comparison.scores]
        chart.joined_points(counts, curve, colour, label=name if with_legend else "")
    return chart
