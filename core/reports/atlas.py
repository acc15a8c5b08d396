"""Many maps: the table that describes them, and a report with a sheet for each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import tr
from ..models.fitted import FittedNumbers
from ..monitor import Monitor
from ..survey.statistics import statistics
from ..validation.outcome import Validation
from ..variogram.experimental import LagSettings, measure
from ..variogram.model import Variogram
from ..variogram.pairs import EXACT_PAIRS
from .chart import HALF, ORANGE, Chart, Span, histogram
from .page import Page, Subject
from .palettes import ESTIMATE
from .picture import MapChart, Thumbnail
from .plot import Plot
from .samples import statistic_names
from .verdicts import validation_verdict

Row = dict[str, object]
_STATISTICS = ("count", "mean", "median", "min", "max", "sd", "cv", "skewness")
_SCORES = {
    "rmse": "RMSE",
    "me": "ME",
    "mae": "MAE",
    "r": "R",
    "msse": "MSSE",
    "crps": "CRPS",
    "cover_90": "COVERAGE_90",
}
COLUMNS: dict[str, type] = {
    "field": str,
    "group": str,
    **dict.fromkeys(_STATISTICS, float),
    "count": int,
    **dict.fromkeys(("shape", "model"), str),
    **dict.fromkeys(("nugget", "sill", "range", "nugget_pct"), float),
    "dependence": str,
    **dict.fromkeys(_SCORES, float),
    **dict.fromkeys(("file", "problem"), str),
}


def sample_row(values: Array) -> Row:
    found = statistics(values)
    return {name: found[name] for name in _STATISTICS}


@dataclass(frozen=True)
class MapPage:
    """All of one map's sheet but its picture, which waits for the scale that the maps of a field share."""

    subject: Subject
    model: Variogram | None
    row: Row
    verdict: tuple[str, list[str]]
    charts: list[tuple[Chart, str]]

    @classmethod
    def of(cls, subject: Subject, fitted: FittedNumbers, validation: Validation | None, monitor: Monitor) -> MapPage:
        samples = fitted.samples
        if not np.ptp(samples.numbers):
            return cls(subject, None, sample_row(samples.numbers), ("fair", [tr("There is no variogram to show.")]), [])
        model, (name, variable) = fitted.model, fitted.variogram_row()
        points = measure(
            samples.locations, variable, LagSettings(), monitor, directional=False, budget=EXACT_PAIRS // 10
        )
        share = model.nugget_share(points.lag_size * points.lag_count)
        row: Row = {
            **sample_row(samples.numbers),
            "shape": " + ".join(dict.fromkeys(term.shape for term in model.structures)) or "nugget",
            "model": str(model),
            **{
                key: value
                for key, value in (("nugget", model.nugget), ("sill", model.sill), ("range", model.range))
                if np.isfinite(value)
            },
            "nugget_pct": 100 * share,
            "dependence": _dependence(1.0 if fitted.pure_nugget else share),
            **{key: validation.scores[score] for key, score in _SCORES.items() if validation},
        }
        plot = Plot.of(points, points.overall, [0], float(variable.var()))
        charts = [
            (
                plot.chart((HALF[0], 280), subject, name, [([model], ORANGE, "")]),
                tr("The experimental variogram, and the model."),
            ),
            (histogram(samples.numbers, subject.field, tr("Samples"), (HALF[0], 280)), tr("Histogram of the samples.")),
        ]
        level, sentences = (
            validation_verdict(validation)
            if validation
            else ("fair", [tr("There are too few samples to validate the map.")])
        )
        return cls(subject, model, row, (level, sentences), charts)

    def draw(self, page: Page, picture: Thumbnail, scale: Span, warnings: Sequence[str]) -> None:
        page.heading(self.subject.field, new_sheet=True)
        level, sentences = self.verdict
        page.verdict(
            "poor" if level == "poor" else "fair" if warnings or level == "fair" else "good",
            [sentences[0], " ".join(sentences[1:]), *warnings[:6]],
        )
        chart = MapChart((978, 560), (0, picture.size[0]), (0, picture.size[1]), self.subject.units)
        chart.surface(picture, ESTIMATE, scale)
        page.figures(
            (chart, tr("The estimate. Values beyond the ends of the legend have the colours of those ends.")),
            *self.charts,
        )
        if self.model is not None:
            page.code(str(self.model))


def _dependence(nugget_share: float) -> str:
    return tr("weak") if nugget_share > 0.75 else tr("moderate") if nugget_share > 0.25 else tr("strong")


def overview(page: Page, rows: Sequence[Row], units: str) -> None:
    failed = [row for row in rows if row.get("problem")]
    sentences = [tr("{made} of {asked} [map was|maps were] made.", made=len(rows) - len(failed), asked=len(rows))]
    page.verdict(
        "fair" if failed else "good", [*sentences, *(f"{map_name(row)}: {row['problem']}" for row in failed[:20])]
    )
    names = statistic_names()
    page.heading(tr("Samples"))
    page.table(
        [tr("Field"), *(names[key] for key in _STATISTICS)],
        [[map_name(row), *map(row.get, _STATISTICS)] for row in rows],
    )
    heads = {
        "shape": tr("Model"),
        "dependence": tr("Spatial dependence"),
        "nugget": tr("Nugget"),
        "sill": tr("Sill"),
        "range": Subject("", units).with_units(tr("Range")),
        "nugget_pct": tr("Nugget / sill") + " (%)",
        "rmse": "RMSE",
        "r": "r",
    }
    page.heading(tr("Models and leave-one-out scores"))
    page.table([tr("Field"), *heads.values()], [[map_name(row), *map(row.get, heads)] for row in rows], (0, 1, 2))
    page.note(
        tr(
            "The dependence is strong where the nugget is up to 25% of the sill, and weak above 75%. Where the range "
            "lies far beyond the lags, the semivariance at the last lag stands for the sill. It is also weak where a "
            "pure nugget fits the samples about as well, whatever the model's own nugget."
        )
    )


def map_name(row: Row) -> str:
    return " · ".join(str(row[key]) for key in ("field", "group") if row.get(key))
