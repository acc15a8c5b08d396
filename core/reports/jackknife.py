"""The jack-knife curves: validation scores by the number of neighbours, for one model or two."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..messages import tr
from ..validation.neighbours import Comparison
from ..validation.trials import JACKKNIFE
from .chart import BLUE, GREY, ORANGE, THIRD, Chart, span
from .page import Page
from .verdicts import IDEAL, score_names

_INDICATORS = (*JACKKNIFE, "ACCURACY", "KAPPA")


def jackknife_section(page: Page, comparisons: Sequence[Comparison]) -> None:
    first, names = comparisons[0], score_names()
    keys = [first.criterion, *(key for key in _INDICATORS if key in first.default)]
    models = [tr("First model"), tr("Second model")] if len(comparisons) > 1 else [""]
    page.heading(tr("Number of neighbours"))
    caption = tr(
        "Each score by the number of neighbours. A thin level line is the default, with all samples, and the dashed "
        "line is the ideal value."
    )
    page.panels([_curves(comparisons, models, key, key == keys[0]) for key in keys], caption)
    trials = [
        [" · ".join(filter(None, (model, str(count)))), *(scores[key] for key in keys)]
        for model, one in zip(models, comparisons)
        for count, scores in (*zip(one.counts, one.scores), (tr("Default"), one.default))
    ]
    page.table(
        [tr("Neighbours"), *(names[key] for key in keys)],
        trials,
        (0,),
        (*first.counts, None).index(first.best),
    )
    page.note(
        tr(
            "The default, with MAX_POINTS empty, is recommended unless a number beats its first score by 2%. Then it "
            "is the smallest number within 0.5% of the best."
        )
    )


def _curves(
    comparisons: Sequence[Comparison], models: Sequence[str], key: str, legend: bool
) -> Chart:
    counts, ideal = comparisons[0].counts, IDEAL.get(key, math.nan)
    curves = [[scores[key] for scores in one.scores] for one in comparisons]
    x, y = (
        span(counts),
        span(*curves, [ideal, *(one.default[key] for one in comparisons)], margin=0.12),
    )
    chart = Chart(THIRD, x, y, tr("Neighbours"), "", score_names()[key])
    chart.line(x, (ideal, ideal), GREY, dashed=True, width=1.2)
    for one, values, model, colour in zip(comparisons, curves, models, (BLUE, ORANGE)):
        chart.line(x, (one.default[key],) * 2, colour, width=0.8)
        chart.line(counts, values, colour, label=model * legend)
        chart.points(counts, values, colour, 4, opacity=1)
    return chart
