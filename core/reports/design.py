"""The report of Plan samples: what each new sample gains, where it lies, and when to stop.

A gain is the share of the present uncertainty that a sample removes. That uncertainty is the mean
kriging variance without the nugget, or in a plan `for_limits` the mean of p(1 − p), where p is the
chance of exceeding a limit.
"""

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

# A sample that gains less than this share of what the first three did is hardly worth its cost.
_LEAST_RELATIVE_GAIN = 1 / 3
_MOST_DOTS = 2000


def design_sentences(plan: Design, for_limits: bool) -> list[str]:
    """Say what the plan gains, where one might stop, and why any samples lie close to others."""
    gains = plan.gains
    if for_limits:
        headline = tr(
            "{count} new [sample|samples] should remove {share:.0%} of the uncertainty about the "
            "limits.",
            count=len(gains),
            share=gains.sum(),
        )
    else:
        headline = tr(
            "{count} new [sample removes|samples remove] {share:.0%} of the variance that sampling "
            "can remove.",
            count=len(gains),
            share=gains.sum(),
        )
    # The close pairs at the end were not chosen for their gain.
    sentences = [headline, *_advice_on_stopping(gains[: len(gains) - plan.pairs])]
    if plan.pairs:
        sentences.append(
            tr(
                "The last {count} [lies|lie] close to existing samples on purpose: those are too "
                "far apart to show the nugget, on which the error bars rest. Take [it|them] even "
                "if you stop early.",
                count=plan.pairs,
            )
        )
    return sentences


def _advice_on_stopping(gains: Array) -> list[str]:
    hardly_worthwhile = np.flatnonzero(gains < _LEAST_RELATIVE_GAIN * gains[:3].mean())
    if len(hardly_worthwhile):
        count = hardly_worthwhile[0]
        return [
            tr(
                "The first {count} [brings|bring] {share:.0%} of that. Each later one gains under "
                "a third of what the first did, so this is a good place to stop.",
                count=count,
                share=gains[:count].sum() / gains.sum(),
            )
        ]
    if gains.sum() > 0:
        return [
            tr(
                "The last one still gains {share:.0%} of what the first did, so more would pay.",
                share=gains[-1] / gains[0],
            )
        ]
    return []


def design_report(
    subject: Subject,
    plan: Design,
    existing: Array,
    cells: Array,
    model: Variogram,
    degrees: Array,
    for_limits: bool,
) -> str:
    """Return the report as HTML.

    `existing` are the places of the samples so far, and `cells` those that the plan chose among,
    each as (places, axes). `degrees` (planned samples, 2) are longitudes and latitudes, or NaN.
    """
    title = tr("Sampling plan")
    if subject.field:
        title += f": {subject.field}"
    about = tr(
        "IndiKrig · {count} [sample|samples] so far · {new} planned",
        count=len(existing),
        new=len(plan.chosen),
    )
    page = Page(title, about)
    page.verdict("good", design_sentences(plan, for_limits))
    _add_gain_charts(page, percent_gains=100 * plan.gains)
    _add_maps(page, subject, plan, existing, cells)
    if for_limits:
        page.note(tr("The uncertainty is p(1 − p), where p is the chance of passing a limit."))
    else:
        page.note(
            tr(
                "The uncertainty is the kriging variance without the nugget, which no sampling "
                "removes."
            )
        )
    _add_table_of_places(page, degrees, percent_gains=100 * plan.gains)
    page.heading(tr("Model"))
    page.model_text(str(model))
    return page.html()


def _add_gain_charts(page: Page, percent_gains: Array) -> None:
    counts = np.arange(len(percent_gains) + 1)
    y_label = tr("Uncertainty removed (%)")
    cumulative = Chart(
        HALF,
        x=span(counts),
        y=(0, 1.08 * percent_gains.sum()),
        x_label=tr("New samples"),
        y_label=y_label,
    )
    cumulative.line(counts, np.r_[0, percent_gains.cumsum()], BLUE)

    bar_edges = counts + 0.5
    by_rank = Chart(
        HALF,
        x=span(bar_edges),
        y=(0, 1.08 * percent_gains.max()),
        x_label=tr("Rank"),
        y_label=y_label,
    )
    by_rank.bars(bar_edges, percent_gains)

    page.heading(tr("Gain"))
    page.figures(
        (cumulative, tr("The gain against the number of samples. Stop where it levels off.")),
        (by_rank, tr("The gain of each sample.")),
    )


def _add_maps(page: Page, subject: Subject, plan: Design, existing: Array, cells: Array) -> None:
    """Add maps of the uncertainty before and after the new samples, on one scale of colours."""
    x, y = cells[:, PLAN].T
    existing_x, existing_y = existing[seeded_subset(len(existing), _MOST_DOTS)][:, PLAN].T
    planned_radius = 4.5 if len(plan.chosen) < 100 else 2.5
    highest = float(plan.before.max()) or 1.0
    # The darkest fifth of the ramp is left out, so that the dots stay visible.
    shades = [colour_at(UNCERTAINTY, step / 40) for step in range(33)]
    darkest = len(shades) - 1
    # The squares overlap a little, so that no seams show between them.
    half_side = 0.52 * _cell_spacing(x, y)

    def map_of(uncertainty: Array) -> MapChart:
        steps = np.rint(darkest * uncertainty / highest).astype(int).clip(0, darkest)
        chart = MapChart((HALF[0], 420), span(x), span(y), subject.units)
        chart.squares(x, y, half_side, [shades[step] for step in steps])
        chart.colour_bar(shades, 0, highest)
        chart.points(existing_x, existing_y, INK, radius=1.8)
        chart.points(x[plan.chosen], y[plan.chosen], BLUE, radius=planned_radius, opacity=1)
        return chart

    before = tr(
        "The uncertainty now, with the samples so far in black and the planned ones in blue."
    )
    after = tr("The uncertainty that is expected afterwards, on the same scale.")
    page.heading(tr("Places"))
    page.figures((map_of(plan.before), before), (map_of(plan.after), after))


def _cell_spacing(x: Array, y: Array) -> float:
    """Estimate the spacing of a grid, as the distance from a middle cell to its fourth nearest."""
    middle = len(x) // 2
    distances = np.sort(np.hypot(x - x[middle], y - y[middle]))
    return float(distances[1:5].max(initial=0))


def _add_table_of_places(page: Page, degrees: Array, percent_gains: Array) -> None:
    rows = []
    samples = zip(degrees, percent_gains, percent_gains.cumsum())
    for rank, (place, gain, gain_so_far) in enumerate(samples, 1):
        angles = [shown(angle, ".6f") if np.isfinite(angle) else None for angle in place]
        rows.append([rank, *angles, figure(gain, 2), figure(gain_so_far, 3)])
    head = [tr("Rank"), tr("Longitude"), tr("Latitude"), tr("Gain") + " (%)", tr("So far") + " (%)"]
    page.table(head, rows, text_columns=())
