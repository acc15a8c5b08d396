"""The report on suspect samples."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, seeded_subset
from ..geometry.axes import PLAN
from ..messages import figure, tr
from ..planning.suspects import KINDS, Suspects
from .chart import GREY, HALF, ORANGE, histogram, span
from .page import Page, Subject
from .palettes import ESTIMATE, colour_at
from .picture import MapChart
from .samples import statistics_table

_MOST_DOTS, _MOST_LISTED = 4000, 100
# More than this share are hardly all mistakes.
_MANY = 0.1


def screening_sentences(suspects: Suspects, values: Array) -> list[str]:
    flagged, counts = (
        suspects.flags(len(values)),
        {kind: len(found) for kind, found in suspects.reasons.items()},
    )
    if not flagged.any():
        return [tr("None of the {count} rows is suspect.", count=len(values))]
    sentences = [
        tr(
            "Of the {total} rows, {count} [is|are] suspect ({share:.1%}).",
            count=int(flagged.sum()),
            total=len(values),
            share=flagged.mean(),
        ),
        tr(
            "{overall} stand out from all the values, {neighbours} from their neighbours, and {place} by their place.",
            **counts,
        ),
        tr(
            "Nothing was deleted. Check each before you drop it: a suspect sample may be a true hot spot."
        ),
    ]
    if flagged.mean() > _MANY:
        sentences.append(
            tr(
                "So many point to a fault of the whole survey, or to two kinds of ground. Look at the map."
            )
        )
    return sentences


def screening_report(
    subject: Subject,
    points: Array,
    values: Array,
    suspects: Suspects,
    numbers: Sequence[int],
    near: Array,
    warnings: Sequence[str],
) -> str:
    """`numbers` are those of the rows, as the user sees them. Only the rows that are `near` the survey are drawn."""
    flagged, known = suspects.flags(len(values)), np.isfinite(values)
    page = Page(
        tr("Screening of {field}", field=subject.field),
        tr("IndiKrig · {count} rows", count=len(values)),
    )
    page.verdict(
        "poor" if flagged.mean() > _MANY else "fair" if flagged.any() or warnings else "good",
        [*screening_sentences(suspects, values), *warnings],
    )
    kept = known & ~flagged
    page.heading(tr("Values"))
    statistics_table(page, {tr("All"): values[known], tr("Kept"): values[kept]})
    charts = [
        (histogram(values[some], subject.field, tr("Samples")), caption)
        for some, caption in (
            (known, tr("Histogram of all the values.")),
            (kept, tr("Histogram of those that are kept.")),
        )
        if some.any()
    ]
    page.figures(*charts)
    if np.isfinite(suspects.fences).all():
        low, high = (figure(fence, 3) for fence in suspects.fences)
        page.note(tr("Values under {low} or over {high} are suspect overall.", low=low, high=high))
    if (kept & near).any():
        page.heading(tr("Places"))
        _maps(page, subject, points, values, kept & near, flagged & near)
    if flagged.any():
        page.heading(tr("Suspect samples"))
        # Each kind in turn, so that a thousand of one do not hide the few of another.
        listed = sorted(
            {row for kind in KINDS for row in list(suspects.reasons[kind])[: _MOST_LISTED // 2]}
        )
        listed = np.flatnonzero(flagged).tolist() if flagged.sum() <= _MOST_LISTED else listed
        page.table(
            [tr("Row"), subject.field, tr("Reason")],
            [[numbers[row], values[row], suspects.reason(row)] for row in listed],
            (2,),
        )
        if len(listed) < flagged.sum():
            page.note(tr("These are the first of each kind. The output layer has them all."))
    return page.html()


def _maps(
    page: Page, subject: Subject, points: Array, values: Array, kept: Array, flagged: Array
) -> None:
    x, y = points[:, PLAN].T
    good, bad = (
        rows[seeded_subset(len(rows), _MOST_DOTS)] for rows in map(np.flatnonzero, (kept, flagged))
    )
    of_values, of_suspects = (
        MapChart((HALF[0], 420), span(x[kept | flagged]), span(y[kept | flagged]), subject.units)
        for _ in range(2)
    )
    (low, high), radius = np.quantile(values[kept], (0.02, 0.98)), 3.5 if len(good) < 600 else 2.0
    shades = [colour_at(ESTIMATE, step / 31) for step in range(32)]
    steps = np.clip((values[good] - low) / ((high - low) or 1) * 32, 0, 31).astype(int)
    of_values.points(x[good], y[good], [shades[step] for step in steps], radius, opacity=1)
    of_values.colour_bar(ESTIMATE, low, high)
    of_suspects.points(x[good], y[good], GREY, radius - 1, opacity=0.25)
    of_suspects.points(x[bad], y[bad], ORANGE, radius + 0.5, opacity=1)
    subset = (
        " " + tr("A seeded sample of {count} sites is drawn.", count=len(good))
        if len(good) < kept.sum()
        else ""
    )
    page.figures(
        (of_values, tr("The values that are kept.") + subset),
        (of_suspects, tr("The suspect samples, in orange, without any strays.")),
    )
