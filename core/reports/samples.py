"""The descriptive statistics of samples, as the table that several reports share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ..arrays import Array
from ..data.statistics import statistics
from ..messages import digits_for, figure, tr
from .page import Page

_MEASURES_OF_LOCATION = ("min", "q25", "median", "q75", "max", "mean")


def add_statistics_table(page: Page, named_values: Mapping[str, Array]) -> None:
    """Add a table with a row of statistics for each set of values that is not empty."""
    names = statistic_names()
    rows = [
        [name, *statistic_cells(statistics(values), keys=names)]
        for name, values in named_values.items()
        if len(values)
    ]
    page.table(["", *names.values()], rows)
    page.note(statistics_note())


def statistic_names() -> dict[str, str]:
    """Return the heading of each statistic, by its key in the result of `statistics`."""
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


def statistic_cells(summary: Mapping[str, Any], keys: Iterable[str]) -> list[object]:
    """Return a table's cell for each of the `keys`, which is None if the `summary` lacks it.

    Measures of location get enough digits to tell the minimum from the maximum.
    """
    digits = digits_for(summary.get("min", 0), summary.get("max", 0))
    return [
        figure(summary[key], digits)
        if key in _MEASURES_OF_LOCATION and key in summary
        else summary.get(key)
        for key in keys
    ]


def statistics_note() -> str:
    """Explain the two statistics that a lay reader may not know."""
    return tr(
        "CV is the standard deviation over the mean. A skewness above 1 means that a few values "
        "are far higher than most."
    )
