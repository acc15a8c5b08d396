"""The report on a map: for a client first, and for a colleague last."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..messages import tr
from ..models.fitted import Fitted
from ..monitor import Monitor
from ..validation.outcome import Validation
from ..variogram.experimental import LagSettings, measure
from ..variogram.pairs import EXACT_PAIRS
from .chart import HALF, ORANGE, Chart, histogram
from .map_figures import MapFigures
from .model_words import in_words
from .page import Level, Page, Subject
from .plot import Plot
from .samples import statistics_table
from .validation import validation_figures
from .verdicts import plain_verdict, score_names

_MOST_REMARKS = 10
_LOW = (HALF[0], 280)


@dataclass(frozen=True)
class MapPage:
    """What a fit and its test say of a map. It holds neither, for a run may make a thousand."""

    level: Level
    sentences: list[str]
    methods: str
    charts: list[tuple[Chart, str]]

    @classmethod
    def of(
        cls, subject: Subject, fitted: Fitted, validation: Validation | None, methods: str, monitor: Monitor
    ) -> MapPage:
        samples, charts = fitted.samples, []
        if (samples.values == samples.values[0]).all():
            return cls("fair", [tr("All samples have the same value, so the map shows nothing more.")], methods, [])
        for (name, values), model in fitted.main_models():
            points = measure(
                samples.locations, values, LagSettings(), monitor, directional=False, budget=EXACT_PAIRS // 10
            )
            chart = Plot.of(points, points.overall, [0], float(values.var())).chart(
                _LOW, subject, "", [([model], ORANGE, "")]
            )
            charts.append((chart, tr("The variogram of {name}: {model}.", name=name, model=in_words(model, subject))))
        if not fitted.class_labels:
            charts.append(
                (histogram(samples.numbers, subject.field, tr("Samples"), _LOW), tr("Histogram of the samples."))
            )
        return cls(*plain_verdict(validation), methods, charts)

    def level_with(self, warned: bool) -> Level:
        return "fair" if warned and self.level == "good" else self.level

    def draw(self, page: Page, figures: MapFigures, remarks: Sequence[str], warnings: Sequence[str]) -> None:
        """All but the technical part."""
        more = [tr("The log of the run has further warnings.")] * (len(warnings) > _MOST_REMARKS)
        details = " ".join([*self.sentences[1:], *remarks])
        sentences = [self.sentences[0], *figures.sentences(), details, *warnings[:_MOST_REMARKS], *more]
        page.verdict(self.level_with(bool(warnings)), list(filter(None, sentences)))
        figures.draw(page)
        page.heading(tr("Methods"))
        page.paragraph(self.methods)


def technical_part(page: Page) -> None:
    page.heading(tr("Technical part"), new_sheet=True)
    page.note(
        tr(
            "A variogram shows how much two samples differ, by their distance apart: the dots are measured, and the "
            "curve is the model. Its nugget is the difference at no distance, which is noise or very fine detail. It "
            "levels off at the sill, and its range is the distance beyond which samples tell nothing of each other."
        )
    )


def finish_report(page: Page, subject: Subject, sheet: MapPage, fitted: Fitted, validation: Validation | None) -> str:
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
        "R": tr("1 if the estimates rise and fall just as the samples do, and 0 if they are unrelated."),
        "COVERAGE_90": tr("How many samples lay within their error bars. It should be near 90%."),
        "ACCURACY": tr("How many samples were given their right class."),
        "CONFIDENCE": tr("How sure the map was of them. It should be near the accuracy."),
    }
