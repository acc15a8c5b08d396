"""The variogram report."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, middle_one
from ..fitting.diagnosis import hidden_below
from ..fitting.fit import Fit
from ..fitting.ranking import left_out_error, misfit
from ..messages import figure, shown, tr
from ..monitor import Monitor
from ..variogram.anisotropy import ISOTROPIC
from ..variogram.experimental import Experimental, Lags
from ..variogram.model import Variogram
from ..variogram.shapes import UNBOUNDED
from ..variogram.text import models_text
from .chart import GREY, HALF, ORANGE, THIRD, WIDE, Chart, histogram
from .model_words import shapes_of
from .page import Page, Subject
from .palettes import ESTIMATE, colour_at
from .plot import Plot
from .samples import statistics_table
from .verdicts import on_the_nugget

COLUMNS = {
    "variable": str,
    "azimuth": float,
    "distance": float,
    "pairs": int,
    "gamma": float,
    "model": float,
}


@dataclass(frozen=True)
class Study:
    """The variables `names` with their `values` (variables, places), their `fit`, and any `typed` models.

    `numbers` are the samples to describe, and None for classes.
    """

    subject: Subject
    names: Sequence[str]
    locations: Array
    values: Array
    numbers: Array | None
    fit: Fit
    typed: tuple[Variogram, ...] | None

    @property
    def models(self) -> tuple[Variogram, ...]:
        return self.typed or self.fit.models

    @property
    def experimental(self) -> Experimental:
        return self.fit.experimental

    def rows(self) -> list[tuple[object, ...]]:
        return [
            line
            for row, (name, model) in enumerate(zip(self.names, self.models))
            for lags in self.experimental.directions or [self.experimental.overall]
            for line in lag_rows(name, lags, row, model)
        ]


def lag_rows(name: str, lags: Lags, row: int, model: Variogram) -> list[tuple[object, ...]]:
    """The `COLUMNS` of each lag of one variable."""
    columns = lags.distance, lags.pairs, lags.gamma[row], model.gamma(lags.distance, lags.azimuth)
    return [(name, lags.azimuth, *lag) for lag in zip(*columns)]


def variogram_report(study: Study, monitor: Monitor) -> str:
    experimental = study.experimental
    about = tr(
        "IndiKrig · {count} sample places · {lags} lags of {size}",
        count=len(study.locations),
        lags=experimental.lag_count,
        size=study.subject.distance(experimental.lag_size),
    )
    page = Page(tr("Variogram of {field}", field=study.subject.field), about)
    ranking = _ranking(study, monitor)
    _verdict(page, study, ranking)
    _models(page, study)
    _directions(page, study)
    page.heading(tr("Candidates"))
    criterion = tr("Deviance above the best") if study.fit.by_likelihood else tr("Weighted misfit")
    page.table(
        [tr("Rank"), tr("Model"), criterion, tr("Gap to the points"), tr("Leave-one-out RMSE")],
        ranking,
        (0, 1),
        0,
    )
    page.note(
        tr(
            "Lower is better in all three columns, and the first sets the rank. The deviance measures how unlikely "
            "the samples are under a model, with a small handicap on smoother shapes and a second structure; a "
            "difference under 2 means little. It looks mostly at short distances, as kriging does, so the best model "
            "need not pass closest to the far points."
        )
        if study.fit.by_likelihood
        else tr("Lower is better in all three columns, and the first sets the rank.")
    )
    _samples(page, study)
    return page.html()


def _ranking(study: Study, monitor: Monitor) -> list[list[object]]:
    fit = study.fit
    best = fit.candidates[0].score if fit.by_likelihood else 0.0
    entries = [
        (str(rank), one.models, round(one.score - best, 1 if fit.by_likelihood else 3))
        for rank, one in enumerate(fit.candidates, 1)
    ]
    rows: list[list[object]] = []
    for rank, models, score in (
        [(tr("typed"), study.typed, math.nan), *entries] if study.typed else entries
    ):
        monitor.check()
        name = str(models[0]) if len(models) == 1 else shapes_of(*models)
        gap = misfit(models, fit.experimental.overall)
        rows.append(
            [
                rank,
                name,
                score,
                None if math.isnan(gap) else shown(gap, ".1%"),
                left_out_error(models, study.locations, study.values),
            ]
        )
    return rows


def _verdict(page: Page, study: Study, ranking: list[list[object]]) -> None:
    diagnosis, distance = study.fit.diagnosis, study.subject.distance
    longest = study.experimental.lag_size * study.experimental.lag_count
    share = middle_one(sorted(model.nugget_share(longest) for model in study.models))
    reach = float(np.median([model.range for model in study.models]))
    weak = diagnosis.pure_nugget or share > 0.75
    if weak:
        sentences = [
            tr("The spatial dependence is weak: a map will show little beyond the overall level.")
        ]
    elif share > 0.25:
        sentences = [
            tr(
                "The spatial dependence is moderate: kriging will show the broad pattern, and "
                "smooth over much local detail."
            )
        ]
    else:
        sentences = [
            tr(
                "The spatial dependence is strong: near samples are much alike, and kriging should map them well."
            )
        ]
    if not diagnosis.pure_nugget:
        sentences.append(
            tr(
                "Samples are related up to about {range}, and {share:.0%} of the variation is nugget: noise, or "
                "detail finer than the sampling.",
                range=distance(reach),
                share=share,
            )
            if reach <= 2 * longest
            and not any(term.shape == "hole" for term in study.models[0].structures)
            else tr(
                "Over the distances measured, {share:.0%} of the variation is nugget: noise, or detail "
                "finer than the sampling.",
                share=share,
            )
        )
    sentences += _patterns(study)
    if diagnosis.trend:
        sentences.append(
            tr(
                "The variogram keeps rising. Kriging needs no sill, and Cross-validate tests whether a trend helps."
            )
        )
    if study.typed:
        typed, fitted = (figure(float(str(row[-1]))) for row in ranking[:2])
        sentences.append(
            tr(
                "This is the typed model. Its leave-one-out RMSE is {typed}, and that of the fitted one {fitted}.",
                typed=typed,
                fitted=fitted,
            )
        )
    if not weak:
        sentences += on_the_nugget(
            hidden_below(middle_one(study.models), study.locations), study.subject
        )
    warnings = diagnosis.warnings()
    if diagnosis.few_pairs and len(study.locations) >= 30:
        warnings.append(tr("Wider lags would hold more pairs each."))
    page.verdict(
        "poor" if weak else "fair" if warnings or share > 0.25 else "good", [*sentences, *warnings]
    )


def _patterns(study: Study) -> list[str]:
    """What each structure of the middle model says of directions and waves."""
    structures, sentences = middle_one(study.models).structures, []
    for term in structures:
        if term.shape == "hole":
            period = study.subject.distance(2 * math.pi * term.range)
            sentences.append(tr("Highs and lows repeat about every {period}.", period=period))
        elif len(structures) > 1 and term.shape not in UNBOUNDED:
            sentences.append(
                tr("One structure reaches about {range}.", range=study.subject.distance(term.range))
            )
        if term.anisotropy != ISOTROPIC:
            sentences.append(
                tr(
                    "The pattern is {times:.1f} times as long towards azimuth {azimuth:.0f}° as across it.",
                    times=1 / term.anisotropy.ratio,
                    azimuth=term.anisotropy.azimuth,
                )
            )
    return sentences


def _models(page: Page, study: Study) -> None:
    page.heading(tr("Model"))
    overall, longest = (
        study.experimental.overall,
        study.experimental.lag_size * study.experimental.lag_count,
    )
    caption = tr(
        "Half the mean squared difference between samples, by their distance apart. Larger dots hold more pairs. The "
        "dashed level is the variance."
    )
    if len(study.names) == 1:
        page.figures((_panel(study, overall, [0], WIDE, "", legend=True), caption))
    else:
        page.panels(
            [
                _panel(study, overall, [row], THIRD, name, legend=bool(study.typed) and not row)
                for row, name in enumerate(study.names)
            ],
            caption,
        )
    head = [
        tr("Variable"),
        tr("Nugget"),
        tr("Sill"),
        tr("Share of nugget"),
        study.subject.with_units(tr("Range")),
        tr("Minor / major"),
        tr("Azimuth"),
    ]
    rows = [
        [
            name,
            model.nugget,
            model.sill,
            f"{model.nugget_share(longest):.0%}",
            model.range,
            *(
                (None, None)
                if model.anisotropy == ISOTROPIC
                else (round(model.anisotropy.ratio, 2), f"{model.anisotropy.azimuth:.0f}°")
            ),
        ]
        for name, model in zip(study.names, study.models)
    ]
    page.table(head, rows)
    if any(model.range > 2 * longest for model in study.models):
        page.note(
            tr(
                "Where the sill lies far beyond the last lag, the share is of the semivariance at that lag."
            )
        )
    page.note(
        tr(
            "To use or adjust the model, copy this text into “Variogram as text” (VARIOGRAM) of any IndiKrig tool."
        )
    )
    if study.numbers is not None and len(study.names) > 1 and not study.typed:
        page.note(
            tr(
                "Typed, these models give the indicator approach. The model file also serves the automatic one."
            )
        )
    page.code(models_text(study.models).replace("; ", ";\n"))


def _directions(page: Page, study: Study) -> None:
    experimental, every = study.experimental, list(range(len(study.names)))
    directions = experimental.directions or experimental.sectors
    top = max(
        (
            float(lags.gamma.mean(axis=0)[lags.pairs >= lags.pairs.max() / 8].max())
            for lags in directions
            if len(lags.pairs)
        ),
        default=0.0,
    )
    page.heading(tr("Directions"))
    charts = [
        _panel(study, lags, every, THIRD, tr("Azimuth {azimuth:g}°", azimuth=lags.azimuth), top=top)
        for lags in directions
    ]
    averaged = " " + tr("It is the mean over all the indicators.") if len(every) > 1 else ""
    page.panels(
        charts,
        tr(
            "The variogram in each direction, clockwise from north. It rises slowest where the pattern is longest."
        )
        + averaged,
    )


def _samples(page: Page, study: Study) -> None:
    page.heading(tr("Variogram map and samples"))
    figures = [
        (
            _map(study),
            tr(
                "The semivariance for each separation. Round contours mean isotropy; a dark band lies along the "
                "direction of greatest continuity."
            ),
        )
    ]
    if study.numbers is None:
        page.figures(*figures)
        rows = [
            [name, round(float(row.sum())), shown(row.mean(), ".1%")]
            for name, row in zip(study.names, study.values)
        ]
        page.table([tr("Class"), tr("Samples"), tr("Share")], rows)
        return
    values = study.numbers
    page.figures(
        *figures,
        (histogram(values, study.subject.field, tr("Samples")), tr("Histogram of the samples.")),
    )
    statistics_table(page, {study.subject.field: values})


def _panel(
    study: Study,
    lags: Lags,
    rows: list[int],
    size: tuple[int, int],
    title: str,
    legend: bool = False,
    top: float = 0.0,
) -> Chart:
    curves = [(study.fit.models, GREY if study.typed else ORANGE, tr("Fitted model"))]
    curves += [(study.typed, ORANGE, tr("Typed model"))] if study.typed else []
    plot = Plot.of(
        study.experimental, lags, rows, float(study.values[rows].var(axis=1).mean()), top
    )
    return plot.chart(
        size,
        study.subject,
        title,
        [(models, colour, label * legend) for models, colour, label in curves],
    )


def _map(study: Study) -> Chart:
    experimental = study.experimental
    gamma, cell = experimental.map.mean(axis=0), experimental.map_cell_size
    half = len(gamma) // 2
    reach = (-(half + 0.5) * cell, (half + 0.5) * cell)
    chart = Chart(
        HALF,
        reach,
        reach,
        study.subject.with_units(tr("East")),
        study.subject.with_units(tr("North")),
        square=True,
    )
    row, column = np.nonzero(np.isfinite(gamma))
    high = (float(np.quantile(gamma[row, column], 0.95)) if len(row) else 0.0) or 1.0
    x, y = (column - half) * cell, (half - row) * cell
    chart.boxes(
        x - cell / 2,
        x + cell / 2,
        y - cell / 2,
        y + cell / 2,
        [colour_at(ESTIMATE, value / high) for value in gamma[row, column]],
    )
    chart.colour_bar(ESTIMATE, 0, high)
    return chart
