"""The part of a map's report that comes from its rasters: the pictures and the hectares."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..distribution.questions import interval_labels
from ..geometry.grid import Window
from ..messages import digits_for, figure, shown, tr
from . import palettes
from .chart import HALF, WIDE, Span, opened, round_span, ticks
from .page import Page, Subject
from .picture import MapChart, Thumbnail

# Chances up to the first are probably no, and those past the second probably yes.
DOUBT = (0.2, 0.8)
_MOST_RISKS_DRAWN = 7


@dataclass(frozen=True)
class Band:
    """A raster's `picture` and the `scale` of its colours; the `areas` of its cells in each interval between `breaks`;
    its `integral`, the sum of each value times its cell's area; and the `ends` of its values."""

    picture: Thumbnail
    scale: Span
    breaks: Sequence[float]
    areas: Array
    integral: float
    ends: Span

    @classmethod
    def of(
        cls,
        tiles: Iterable[tuple[Window, Array, Array]],
        blank: Thumbnail,
        scale: Span,
        breaks: Sequence[float],
    ) -> Band:
        """Each tile has its values, and the areas of the cells that have one."""
        areas, integral, low, high = np.zeros(len(breaks) + 1), 0.0, np.inf, -np.inf
        for window, values, sizes in tiles:
            blank.put(window.row, window.column, values)
            known = values[np.isfinite(values)]
            areas += np.bincount(np.searchsorted(breaks, known), sizes, len(areas))
            integral += float(np.sum(known * sizes))
            low, high = known.min(initial=low), known.max(initial=high)
        return cls(
            blank,
            scale,
            breaks,
            areas,
            integral,
            (float(low), float(high)) if low <= high else scale,
        )

    @property
    def expected(self) -> float:
        """The area that chances add up to. A trace counts as none."""
        return self.integral * bool(self.integral > 1e-4 * self.areas.sum())

    def paint(self, chart: MapChart, ramp: Sequence[str]) -> None:
        """With the ends that the layer's legend has."""
        low, *_, high = round_span(self.scale)
        chart.surface(self.picture, ramp, (low, high))
        chart.open_ends(self.ends[0] < low, self.ends[1] > high)


def thirds(scale: Span) -> list[float]:
    """Two round limits that part low, medium and high.

    >>> thirds((130, 1760)), thirds((5.02, 6.41))
    ([700.0, 1200.0], [5.5, 5.9])
    """
    scale = opened(scale)
    round_ones = np.array([float(f"{value:.12g}") for value, _ in ticks(scale, 20)])
    wanted = np.linspace(*scale, 4)[1:3]
    return sorted(set(round_ones[np.abs(round_ones - wanted[:, None]).argmin(axis=1)].tolist()))


@dataclass(frozen=True)
class MapFigures:
    """The `estimate` is of numbers, or of the codes of `classes`. The `error` is a standard deviation, an
    `interquartile` range, or for classes the chance of a wrong one. `risks` go by their limits. `samples` and
    `contours` are measured from the lower left corner of the pictures."""

    subject: Subject
    estimate: Band
    error: Band
    samples: Array
    risks: Mapping[float, Band] = field(default_factory=dict)
    contours: Sequence[tuple[float, Array]] = ()
    classes: Mapping[int, str] = field(default_factory=dict)
    interquartile: bool = False

    def sentences(self) -> list[str]:
        """The answer to each limit."""
        return [
            tr(
                "About {area} of the {total} mapped ({share:.0%}) are expected to lie above {limit}.",
                area=self.subject.extent(risk.expected),
                total=self.subject.extent(risk.areas.sum()),
                share=risk.integral / risk.areas.sum(),
                limit=shown(limit),
            )
            for limit, risk in self.risks.items()
            if risk.areas.sum()
        ]

    def levels(self) -> list[tuple[str, str, float]]:
        """The name, the values and the area of each class, or of low, medium and high."""
        areas = self.estimate.areas.tolist()
        if self.classes:
            return [
                (self.classes[code], "", area) for code, area in zip(sorted(self.classes), areas)
            ]
        names = [tr("Low"), *[tr("Medium")] * (len(areas) - 2), tr("High")]
        return list(zip(names, interval_labels(self.estimate.breaks), areas))

    def draw(self, page: Page) -> None:
        with page.beside(self._main(), *self._smaller()):
            self._levels(page)
        if self.risks:
            self._limits(page)

    def _levels(self, page: Page) -> None:
        (unit, size), total = self.subject.area(), float(self.estimate.areas.sum()) or 1.0
        page.heading(tr("Area of each class") if self.classes else tr("Low, medium and high"))
        rows = [
            [name, *[values] * (not self.classes), figure(area / size, 3), f"{area / total:.0%}"]
            for name, values, area in self.levels()
        ]
        page.table(["", *[self.subject.field] * (not self.classes), unit, tr("Share")], rows)
        page.note(
            tr(
                "These are the areas on the map. It draws a rare class smaller than it is on the ground."
            )
            if self.classes
            else tr(
                "The three divide the usual values of this map evenly, and are no official classes. The mean over the "
                "map is {mean}.",
                mean=figure(self.estimate.integral / total, digits_for(*self.estimate.scale, 3)),
            )
        )

    def blank_chart(self, size: tuple[int, int], legend: int = 78) -> MapChart:
        across, up = self.estimate.picture.size
        # A wide map leaves no empty paper above and below it.
        height = int(np.clip((size[0] - legend) * up / across + 60, 200, size[1]))
        return MapChart((size[0], height), (0, across), (0, up), self.subject.units, legend=legend)

    def _main(self) -> tuple[MapChart, str]:
        chart, picture = (
            self.blank_chart((WIDE[0], 620), 190 if self.classes else 78),
            self.estimate.picture,
        )
        if self.classes:
            chart.classes(picture, self.classes)
        else:
            self.estimate.paint(chart, palettes.ESTIMATE)
            chart.contours(self.contours)
        chart.samples(self.samples)
        low, high = (figure(end, digits_for(*self.estimate.ends, 3)) for end in self.estimate.ends)
        ends = (
            ""
            if self.classes
            else " " + tr("The estimates run from {low} to {high}.", low=low, high=high)
        )
        return chart, tr("{field}. The dots are the samples.", field=self.subject.field) + ends

    def _smaller(self) -> list[tuple[MapChart, str]]:
        if self.classes:
            return [
                (
                    self._chances(self.error, palettes.UNCERTAINTY),
                    tr("The chance that the mapped class is wrong."),
                )
            ]
        error = self.blank_chart((HALF[0], 340))
        self.error.paint(error, palettes.UNCERTAINTY)
        error.samples(self.samples)
        caption = (
            tr(
                "The error, in the map's units: the width of a range that holds the true value half of the time."
            )
            if self.interquartile
            else tr(
                "The expected error, in the map's units. About two true values in three lie that close to the map."
            )
        )
        risks = [
            (
                self._chances(risk, palettes.RISK),
                tr("The chance of a value above {limit}.", limit=shown(limit)),
            )
            for limit, risk in list(self.risks.items())[:_MOST_RISKS_DRAWN]
        ]
        return [(error, caption), *risks]

    def _chances(self, band: Band, ramp: Sequence[str]) -> MapChart:
        chart = self.blank_chart((HALF[0], 340), 96)
        chart.chances(band.picture, ramp)
        chart.samples(self.samples)
        return chart

    def _limits(self, page: Page) -> None:
        unit, size = self.subject.area()
        page.heading(tr("Area above each limit"))
        heads = [tr("Expected above"), tr("Probably above"), tr("In doubt"), tr("Probably below")]
        page.table(
            [tr("Limit"), *(f"{head} ({unit})" for head in heads)],
            [
                [
                    shown(limit),
                    *(figure(area / size, 3) for area in (risk.expected, *risk.areas[::-1])),
                ]
                for limit, risk in self.risks.items()
            ],
        )
        page.note(
            tr(
                "The expected area counts each cell by its chance of lying above the limit. Probably above means a "
                "chance over {high:.0%}, and probably below one up to {low:.0%}.",
                low=DOUBT[0],
                high=DOUBT[1],
            )
        )
