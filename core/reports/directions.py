"""The report on a map of directions."""

from __future__ import annotations

from dataclasses import dataclass

from ..messages import figure, tr
from ..validation.of_directions import DirectionTest
from . import palettes
from .chart import HALF, WIDE, Span
from .map_figures import MapFigures
from .map_report import MapPage
from .page import Page

# The share by which a map must beat the mean direction to be worth more than it.
_WORTHWHILE = 0.1


def page_of_directions(test: DirectionTest, methods: str) -> MapPage:
    scores = tr(
        "A sample that is left out is missed by {error} on average, against {plain} for the mean direction of all. "
        "The 90% intervals hold {share:.0%} of them.",
        error=figure(test.mean_error, 2),
        plain=figure(test.mean_error / (1 - test.gain), 2),
        share=test.coverage,
    )
    if test.gain > _WORTHWHILE:
        return MapPage(
            "good", [tr("This map of directions is a useful guide."), scores], methods, []
        )
    return MapPage(
        "poor", [tr("This map does hardly better than the mean direction."), scores], methods, []
    )


@dataclass(frozen=True)
class DirectionFigures:
    """The pictures of a map whose colours close in a circle over the whole `turn`."""

    figures: MapFigures
    turn: Span

    def sentences(self) -> list[str]:
        return []

    def draw(self, page: Page) -> None:
        figures = self.figures
        directions, errors = (
            figures.blank_chart((WIDE[0], 620)),
            figures.blank_chart((HALF[0], 340)),
        )
        directions.surface(figures.estimate.picture, palettes.DIRECTION, self.turn)
        figures.error.paint(errors, palettes.UNCERTAINTY)
        for chart in (directions, errors):
            chart.samples(figures.samples)
        page.figures(
            (directions, tr("{field}. The dots are the samples.", field=figures.subject.field)),
            (
                errors,
                tr(
                    "The expected error, in the map's units. About two true values in three lie that close to the map."
                ),
            ),
        )
