"""The table that describes samples."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ..arrays import Array
from ..data.statistics import statistics
from ..messages import digits_for, figure, tr
from .page import Page


def statistic_names() -> dict[str, str]:
    return {
        "count": tr("Samples"),
        "min": tr("Minimum"),
        "q25": tr("Lower quartile"),
        "median": tr("Median"),
        "q75": tr("Upper quartile"),
        "max": tr("Maximum"),
        "mean": tr("Mean"),
        "sd": tr("Standard deviation"),
        "cv": tr("CV") + " (%)",
        "skewness": tr("Skewness"),
    }


def statistics_table(page: Page, sets: Mapping[str, Array]) -> None:
    names = statistic_names()
    found = {name: statistics(values) for name, values in sets.items() if len(values)}
    page.table(
        ["", *names.values()],
        [[name, *statistic_cells(figures, names)] for name, figures in found.items()],
    )
    page.note(on_the_statistics())


def on_the_statistics() -> str:
    return tr(
        "CV is the standard deviation over the mean. A skewness above 1 means that a few values are far higher than "
        "most."
    )


def statistic_cells(figures: Mapping[str, Any], keys: Iterable[str]) -> list[object]:
    digits = digits_for(figures.get("min", 0), figures.get("max", 0))
    levels = ("min", "q25", "median", "q75", "max", "mean")
    return [
        figure(figures[key], digits) if key in levels and key in figures else figures.get(key)
        for key in keys
    ]
