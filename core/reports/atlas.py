"""Many maps: the table that describes them, and what their report has before and after the sheet of each."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..data.statistics import statistics
from ..messages import figure, listing, tr, without_parameters
from ..models.fitted import Fitted
from ..validation.outcome import Validation
from ..variogram.experimental import LagSettings
from .map_figures import MapFigures
from .map_report import MapPage, technical_part
from .model_words import shapes_of
from .page import Page, Subject
from .samples import on_the_statistics, statistic_cells, statistic_names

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


def model_row(fitted: Fitted, validation: Validation | None) -> Row:
    if not np.ptp(fitted.samples.numbers):
        return {}
    model = fitted.model
    size, count = LagSettings().resolved(fitted.samples.locations)
    share = model.nugget_share(size * count)
    numbers = {"nugget": model.nugget, "sill": model.sill, "range": model.range}
    return {
        "shape": " + ".join(dict.fromkeys(term.shape for term in model.structures)) or "nugget",
        "shape in words": shapes_of(model),
        "model": str(model),
        **{key: value for key, value in numbers.items() if np.isfinite(value)},
        "nugget_pct": 100 * share,
        "dependence": _dependence(1.0 if fitted.pure_nugget else share),
        **{key: validation.scores[score] for key, score in _SCORES.items() if validation},
    }


def overview_row(sheet: MapPage, figures: MapFigures, warned: bool) -> Row:
    size = figures.subject.area()[1]
    cells = [f"{figure(area / size, 3)} ({values})" for _, values, area in figures.levels()]
    words = {"good": tr("Useful"), "fair": tr("See its page"), "poor": tr("Read with caution")}
    if warned and sheet.level == "good":
        words["good"] = tr("Useful, with warnings")
    return {
        "level": sheet.level,
        "verdict": words[sheet.level],
        "low": cells[0],
        "medium": cells[1] if len(cells) > 2 else None,
        "high": cells[-1],
    }


def _dependence(nugget_share: float) -> str:
    return (
        tr("weak")
        if nugget_share > 0.75
        else tr("moderate")
        if nugget_share > 0.25
        else tr("strong")
    )


def overview(page: Page, rows: Sequence[Row], units: str) -> None:
    failed, poor = (
        [row for row in rows if row.get("problem")],
        [row for row in rows if row.get("level") == "poor"],
    )
    sentences = [
        tr(
            "{made} of {asked} [map was|maps were] made.",
            made=len(rows) - len(failed),
            asked=len(rows),
        )
    ]
    if poor:
        sentences.append(
            tr(
                "Read these with caution, for they do hardly better than the mean of their samples: {names}.",
                names=listing(map(map_name, poor), 30),
            )
        )
    sentences += [
        f"{map_name(row)}: {without_parameters(str(row['problem']))}" for row in failed[:20]
    ]
    page.verdict("fair" if failed or poor else "good", sentences)
    unit = Subject("", units).area()[0]
    heads = {
        "verdict": tr("Verdict"),
        "low": f"{tr('Low')} ({unit})",
        "medium": f"{tr('Medium')} ({unit})",
        "high": f"{tr('High')} ({unit})",
    }
    page.table(
        [tr("Field"), *heads.values()],
        [[map_name(row), *map(row.get, heads)] for row in rows],
        (0, 1),
    )
    page.note(
        tr(
            "The values of each are in brackets. They divide a field's range about evenly, and are no official classes."
        )
    )


def technical_tables(page: Page, rows: Sequence[Row], units: str) -> None:
    technical_part(page)
    names = statistic_names()
    page.heading(tr("Samples"))
    page.table(
        [tr("Field"), *(names[key] for key in _STATISTICS)],
        [[map_name(row), *statistic_cells(row, _STATISTICS)] for row in rows],
    )
    page.note(on_the_statistics())
    heads = {
        "shape in words": tr("Model"),
        "dependence": tr("Spatial dependence"),
        "nugget": tr("Nugget"),
        "sill": tr("Sill"),
        "range": Subject("", units).with_units(tr("Range")),
        "nugget_pct": tr("Nugget / sill") + " (%)",
        "rmse": "RMSE",
        "r": "r",
    }
    page.heading(tr("Models and leave-one-out scores"))
    page.table(
        [tr("Field"), *heads.values()],
        [[map_name(row), *map(row.get, heads)] for row in rows],
        (0, 1, 2),
    )
    page.note(
        tr(
            "The dependence is strong where the nugget is up to 25% of the sill, and weak above 75%. Where the range "
            "lies far beyond the lags, the semivariance at the last lag stands for the sill. It is also weak where a "
            "pure nugget fits the samples about as well, whatever the model's own nugget."
        )
    )
    page.note(
        tr(
            "RMSE is the typical error of a left-out sample, in the field's units. r is 1 if the estimates rise and "
            "fall just as the samples do, and 0 if they are unrelated."
        )
    )


def map_name(row: Row) -> str:
    return " · ".join(str(row[key]) for key in ("field", "group") if row.get(key))
