"""Kriging of values with the help of other variables."""

from __future__ import annotations

from typing import Any

from ..core.messages import tr
from ..core.variogram.coregionalisation import pairs_of
from .framework.arguments import Arguments
from .framework.run import Run
from .kriging import KrigingAlgorithm
from .parameters import neighbourhood, samples
from .writers.destinations import Destinations


class CokrigingAlgorithm(KrigingAlgorithm):
    ID = "cokriging"
    TAGS = (
        "co-kriging",
        "secondary",
        "sensor",
        "conductivity",
        "coregionalisation",
        "cokrigagem",
        "co-krigagem",
    )
    PLAIN = (
        "INPUT",
        "FIELD",
        "SECONDARY",
        "SECONDARY_FIELDS",
        "PIXEL_SIZE",
        "MASK",
        "FOOTPRINT",
        "TARGETS",
    )
    PAGE = "recipes/other-data.md"

    def displayName(self) -> str:
        return tr("Cokriging")

    def shortHelpString(self) -> str:
        return tr(
            "Maps a field that has few samples, such as laboratory clay, with the help of related ones that have "
            "many, such as a conductivity sensor's.\n"
            "Choose the samples and the field, then the secondary ones, and run: the variograms and "
            "cross-variograms are fitted for you. Cross-validate shows whether the other fields help.\n"
            "If the other variable is a raster, give it to Kriging as a covariate. A typed model lists the pairs row "
            "by row: field·field; field·other; other·other."
        )

    def method(self) -> list[Any]:
        return [*samples.secondary(), *neighbourhood.search()]

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        pairs_of(1 + len(arguments.fields("SECONDARY_FIELDS")))
        return super().execute(arguments, run, destinations)
