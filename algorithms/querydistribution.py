"""Questions to a stored distribution."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..core import InputError
from ..core.distribution.local import check_levels
from ..core.messages import figure, shown, tr
from ..core.reports import palettes
from .base import Algorithm
from .framework.arguments import Arguments
from .framework.run import Run
from .jobs.stored_distribution import DistributionRaster
from .parameters import distributions
from .parameters.inputs import RasterSettings
from .parameters.kinds import choice, raster_output, text
from .styling.maps import Raster, above, probabilities, quantiles
from .writers.destinations import Destinations

_USUAL = {"quantile": [0.5], "range": [0.25, 0.75]}


class QueryDistributionAlgorithm(Algorithm):
    ID = "querydistribution"
    GROUP = "decide"
    TAGS = (
        "risk",
        "probability",
        "quantile",
        "threshold",
        "loss",
        "risco",
        "probabilidade",
        "quantil",
    )
    PLAIN = ("INPUT", "QUERY", "VALUES")
    PAGE = "recipes/risk.md"

    def displayName(self) -> str:
        return tr("Query distribution")

    def shortHelpString(self) -> str:
        return tr(
            "Answers a new question from the output Distribution of Indicator kriging, without kriging again.\nMap "
            "the risk of passing a limit, the chance of lying in a range, a quantile, or the width of an "
            "interval.\nThe least-loss estimate is for errors that cost more on one side. If over-estimating costs "
            "0.9 and under-estimating 0.1, type 0.9 0.1 to get a cautious, low estimate."
        )

    def definitions(self) -> list[Any]:
        queries = [
            tr("Quantiles"),
            tr("Probability above"),
            tr("Probability between"),
            tr("Interquantile range"),
            tr("Least-loss estimate"),
        ]
        return [
            distributions.distribution_raster(),
            choice("QUERY", tr("Question"), tr("What to map."), queries),
            text(
                "VALUES",
                tr("Limits, levels or costs"),
                tr(
                    "Quantiles: levels from 0 to 1 (default 0.5). Above: limits in the field's units. Between: two "
                    "limits. Range: two levels (default 0.25 0.75). Least loss: the costs of over- and of "
                    "under-estimating."
                ),
            ),
            raster_output(
                "OUTPUT",
                tr("Answer"),
                tr("A band for each number, or pair of numbers."),
                by_default=True,
            ),
        ]

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        query = arguments.choice("QUERY", ("quantile", "above", "between", "range", "loss"))
        values = arguments.numbers("VALUES") or _USUAL.get(query, [])
        in_pairs = query not in ("quantile", "above")
        questions = list(zip(values[::2], values[1::2]) if in_pairs else zip(values))
        if not values or (in_pairs and len(values) % 2):
            raise InputError(
                tr("This question needs two numbers in VALUES.")
                if in_pairs
                else tr("This question needs at least one number in VALUES.")
            )
        if query in ("between", "range") and any(
            first >= second for first, second in zip(values[::2], values[1::2])
        ):
            raise InputError(tr("In VALUES, give the lower number first."))
        if query in ("quantile", "range"):
            check_levels(values)
        raster, method = _plan(query, values, questions)
        source = DistributionRaster(run, RasterSettings.read(arguments, "INPUT"))
        if query in ("above", "between"):
            source.form.check_limits(values, run.monitor)
        source.answer(
            destinations,
            [raster],
            lambda local: {
                "answer": np.array([getattr(local, method)(*question) for question in questions])
            },
        )
        return {}


def _plan(
    query: str, values: list[float], questions: list[tuple[float, ...]]
) -> tuple[Raster, str]:
    """The output, and the name of the distributions' method that answers."""
    if query == "quantile":
        return quantiles("OUTPUT", "answer", values), "quantile"
    if query == "above":
        return above("OUTPUT", "answer", values), "above"
    if query == "between":
        bands = [f"P({shown(low)} < Z ≤ {shown(high)})" for low, high in questions]
        return probabilities("OUTPUT", "answer", bands[0], bands), "between"
    if query == "range":
        bands = [f"q{figure(high, 6)} − q{figure(low, 6)}" for low, high in questions]
        return Raster(
            "OUTPUT", "answer", tr("interquantile range"), palettes.UNCERTAINTY, bands
        ), "interquantile_range"
    bands = [
        tr("least loss for costs {over:g} over and {under:g} under", over=over, under=under)
        for over, under in questions
    ]
    return Raster("OUTPUT", "answer", tr("least-loss estimate"), bands=bands), "least_loss"
