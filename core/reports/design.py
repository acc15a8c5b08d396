"""The report on a sampling plan."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, seeded_subset
from ..geometry.axes import PLAN
from ..messages import figure, shown, tr
from ..planning.design import Design
from ..variogram.model import Variogram
from .chart import BLUE, HALF, INK, Chart, span
from .page import Page, Subject
from .palettes import UNCERTAINTY, colour_at
from .picture import MapChart

# A sample that gains less than this share of what the first ones did is hardly worth its cost.
_FADED = 1 / 3


def design_sentences(plan: Design, for_limits: bool) -> list[str]:
    gains = plan.gains
    quoted = {"count": len(gains), "share": gains.sum()}
    if for_limits:
        sentences = [
            tr(
                "{count} new [sample|samples] should remove {share:.0%} of the uncertainty about the limits.",
                **quoted,
            )
        ]
    else:
        sentences = [
            tr(
                "{count} new [sample removes|samples remove] {share:.0%} of the variance that sampling can remove.",
                **quoted,
            )
        ]
    gains = gains[: len(gains) - plan.pairs]
    faded = np.flatnonzero(gains < _FADED * gains[:3].mean())
    if len(faded):
        sentences.append(
            tr(
                "The first {count} [brings|bring] {share:.0%} of that. Each later one gains under a third of what the "
                "first did, so this is a good place to stop.",
                count=faded[0],
                share=gains[: faded[0]].sum() / gains.sum(),
            )
        )
    elif gains.sum() > 0:
        sentences.append(
            tr(
                "The last one still gains {share:.0%} of what the first did, so more would pay.",
                share=gains[-1] / gains[0],
            )
        )
    if plan.pairs:
        sentences.append(
            tr(
                "The last {count} [lies|lie] close to existing samples on purpose: those are too far apart to show "
                "the nugget, on which the error bars rest. Take [it|them] even if you stop early.",
                count=plan.pairs,
            )
        )
    return sentences


def design_report(
    subject: Subject,
    plan: Design,
    existing: Array,
    cells: Array,
    model: Variogram,
    degrees: Array,
    for_limits: bool,
) -> str:
    """`degrees` are the longitudes and latitudes of the planned samples, or NaN."""
    about = tr(
        "IndiKrig · {count} [sample|samples] so far · {new} planned",
        count=len(existing),
        new=len(plan.chosen),
    )
    page = Page(tr("Sampling plan") + f": {subject.field}" * bool(subject.field), about)
    page.verdict("good", design_sentences(plan, for_limits))
    numbers, gains = np.arange(len(plan.left)), 100 * plan.gains
    total = Chart(
        HALF,
        span(numbers),
        (0, 1.08 * gains.sum()),
        tr("New samples"),
        tr("Uncertainty removed (%)"),
    )
    total.line(numbers, np.r_[0, gains.cumsum()], BLUE)
    each = Chart(
        HALF,
        span(numbers + 0.5),
        (0, 1.08 * gains.max()),
        tr("Rank"),
        tr("Uncertainty removed (%)"),
    )
    each.boxes(
        numbers[1:] - 0.5, numbers[1:] + 0.5, 0 * gains, gains, ["#6baed6"] * len(gains), gap=0.5
    )
    page.heading(tr("Gain"))
    page.figures(
        (total, tr("The gain against the number of samples. Stop where it levels off.")),
        (each, tr("The gain of each sample.")),
    )
    page.heading(tr("Places"))
    page.figures(
        (
            _map(subject, plan, plan.before, existing, cells),
            tr(
                "The uncertainty now, with the samples so far in black and the planned ones in blue."
            ),
        ),
        (
            _map(subject, plan, plan.after, existing, cells),
            tr("The uncertainty that is expected afterwards, on the same scale."),
        ),
    )
    page.note(
        tr("The uncertainty is p(1 − p), where p is the chance of passing a limit.")
        if for_limits
        else tr(
            "The uncertainty is the kriging variance without the nugget, which no sampling removes."
        )
    )
    rows = [
        [
            rank,
            *(shown(angle, ".6f") if np.isfinite(angle) else None for angle in place),
            figure(gain, 2),
            figure(so_far, 3),
        ]
        for rank, place, gain, so_far in zip(numbers[1:], degrees, gains, gains.cumsum())
    ]
    page.table(
        [tr("Rank"), tr("Longitude"), tr("Latitude"), tr("Gain") + " (%)", tr("So far") + " (%)"],
        rows,
        (),
    )
    page.heading(tr("Model"))
    page.code(str(model))
    return page.html()


def _map(
    subject: Subject, plan: Design, uncertainties: Array, existing: Array, cells: Array
) -> Chart:
    (x, y), top = cells[:, PLAN].T, float(plan.before.max()) or 1.0
    chart = MapChart((HALF[0], 420), span(x), span(y), subject.units)
    half = 0.52 * float(
        np.sort(np.hypot(x - x[len(x) // 2], y - y[len(x) // 2]))[1:5].max(initial=0)
    )
    shades = [colour_at(UNCERTAINTY, step / 40) for step in range(33)]
    chart.boxes(
        x - half,
        x + half,
        y - half,
        y + half,
        [shades[step] for step in np.rint(32 * uncertainties / top).astype(int).clip(0, 32)],
    )
    chart.colour_bar(shades, 0, top)
    shown = existing[seeded_subset(len(existing), 2000)]
    chart.points(shown[:, 0], shown[:, 1], INK, 1.8)
    chart.points(
        x[plan.chosen], y[plan.chosen], BLUE, 4.5 if len(plan.chosen) < 100 else 2.5, opacity=1
    )
    return chart
