"""The report on a map: for a client first, and for a colleague last."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Array
from ..data.samples import Samples
from ..messages import tr
from ..models.fitted import Fitted
from ..monitor import Monitor
from ..validation.outcome import Validation
from ..variogram.experimental import LagSettings, measure
from ..variogram.in_depth import down_and_across, downwards
from ..variogram.model import Variogram
from ..variogram.pairs import ROUGH_PAIRS
from .chart import HALF, ORANGE, Chart, histogram
from .model_words import in_words
from .page import Level, Page, Subject
from .plot import Plot
from .samples import statistics_table
from .validation import validation_figures
from .verdicts import plain_verdict, score_names

_MOST_REMARKS = 10
_LOW = (HALF[0], 280)


class Figures(Protocol):
    """What was read back from the rasters of a map or a volume."""

    def sentences(self) -> list[str]:
        """The answer to each limit."""

    def draw(self, page: Page) -> None: ...


@dataclass(frozen=True)
class MapPage:
    """What a fit and its test say of a map. It holds neither, for a run may make a thousand."""

    level: Level
    sentences: list[str]
    methods: str
    charts: list[tuple[Chart, str]]

    @classmethod
    def of(
        cls,
        subject: Subject,
        fitted: Fitted,
        validation: Validation | None,
        methods: str,
        monitor: Monitor,
    ) -> MapPage:
        samples, charts = fitted.samples, []
        if (samples.values == samples.values[0]).all():
            return cls(
                "fair",
                [tr("All samples have the same value, so the map shows nothing more.")],
                methods,
                [],
            )
        for (name, values), model in fitted.main_models():
            caption = tr(
                "The variogram of {name}: {model}.", name=name, model=in_words(model, subject)
            )
            for title, plot, curve in _plots(samples, values, model, monitor):
                charts.append((plot.chart(_LOW, subject, title, [([curve], ORANGE, "")]), caption))
        if not fitted.class_labels:
            charts.append(
                (
                    histogram(samples.numbers, subject.field, tr("Samples"), _LOW),
                    tr("Histogram of the samples."),
                )
            )
        return cls(*plain_verdict(validation), methods, charts)

    def level_with(self, warned: bool) -> Level:
        return "fair" if warned and self.level == "good" else self.level

    def draw(
        self, page: Page, figures: Figures, remarks: Sequence[str], warnings: Sequence[str]
    ) -> None:
        """All but the technical part."""
        more = [tr("The log of the run has further warnings.")] * (len(warnings) > _MOST_REMARKS)
        details = " ".join([*self.sentences[1:], *remarks])
        sentences = [
            self.sentences[0],
            *figures.sentences(),
            details,
            *warnings[:_MOST_REMARKS],
            *more,
        ]
        page.verdict(self.level_with(bool(warnings)), list(filter(None, sentences)))
        figures.draw(page)
        page.heading(tr("Methods"))
        page.paragraph(self.methods)


def _plots(
    samples: Samples, values: Array, model: Variogram, monitor: Monitor
) -> list[tuple[str, Plot, Variogram]]:
    """Each with its title, and the model that draws its curve."""
    variance, holes = float(values.var()), samples.holes
    if holes is None:
        points = measure(
            samples.locations, values, LagSettings(), monitor, directional=False, budget=ROUGH_PAIRS
        )
        return [("", Plot.of(points, points.overall, [0], variance), model)]
    xyz = samples.locations / (1, 1, holes.volume.exaggeration)
    both = zip(
        (tr("Down the holes"), tr("Across, from hole to hole")),
        down_and_across(xyz, holes.of_place, holes.step, values[0]),
        (downwards(model), model),
    )
    return [
        (
            title,
            Plot(lags, [0], 1.05 * lags.distance.max(), variance, max(variance, lags.gamma.max())),
            curve,
        )
        for title, lags, curve in both
        if len(lags.distance)
    ]


def technical_part(page: Page) -> None:
    page.heading(tr("Technical part"), new_sheet=True)
    page.note(
        tr(
            "A variogram shows how much two samples differ, by their distance apart: the dots are measured, and the "
            "curve is the model. Its nugget is the difference at no distance, which is noise or very fine detail. It "
            "levels off at the sill, and its range is the distance beyond which samples tell nothing of each other."
        )
    )


def finish_report(
    page: Page, subject: Subject, sheet: MapPage, fitted: Fitted, validation: Validation | None
) -> str:
    """Of one map, whose `sheet` has been drawn."""
    technical_part(page)
    page.figures(*sheet.charts)
    if not fitted.class_labels:
        statistics_table(page, {subject.field: fitted.samples.numbers})
    if validation is not None and sheet.charts:
        page.heading(tr("The test on left-out samples"))
        scores, names = validation.scores, score_names()
        rows = [
            [names[key], f"{scores[key]:.0%}" if key in _SHARES else scores[key], meaning]
            for key, meaning in score_meanings().items()
            if np.isfinite(scores.get(key, np.nan))
        ]
        page.table([tr("Score"), "", tr("What it means")], rows, (0, 2))
        validation_figures(page, subject, validation)
    return page.html()


_SHARES = ("COVERAGE_90", "ACCURACY", "CONFIDENCE")


def score_meanings() -> dict[str, str]:
    return {
        "MAE": tr("The average size of an error, in the map's units."),
        "RMSE": tr("The same, but with large errors counting more."),
        "ME": tr("Above zero if the map runs high, and below if it runs low."),
        "R": tr(
            "1 if the estimates rise and fall just as the samples do, and 0 if they are unrelated."
        ),
        "COVERAGE_90": tr("How many samples lay within their error bars. It should be near 90%."),
        "ACCURACY": tr("How many samples were given their right class."),
        "CONFIDENCE": tr("How sure the map was of them. It should be near the accuracy."),
    }
