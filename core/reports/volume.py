"""The part of a volume's report that is read back from its cells.

It has a table of the layers with their cubic metres, horizontal slices, two vertical sections and
the mean profile. It takes the place that `map_figures.py` has in the report on a flat map.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, seeded_subset
from ..geometry.levels import Levels
from ..messages import digits_for, figure, grouped, shown, tr
from ..simulation.volumes import VolumesAbove
from . import palettes
from .chart import COLOUR_BAR_MARGIN, GREY, HALF, ORANGE, THIRD, WIDE, Span, span
from .map_figures import standard_error_caption
from .page import CaptionedChart, Page, Subject
from .picture import (
    CLASS_LEGEND_MARGIN,
    MapChart,
    RasterChart,
    SectionChart,
    Thumbnail,
    error_legend_span,
    legend_span,
)

# At most this many layers are drawn.
SLICES = 6

# The margins of a slice, in pixels: for the estimate's colour bar, and for any other legend.
_NARROW_MARGIN = 64
_WIDE_MARGIN = 84
_SECTION_ROWS = 240
_MOST_DOTS_IN_PROFILE = 1500
# The columns of `xyz`.
_EAST, _NORTH, _UP = range(3)


@dataclass(frozen=True)
class Slices:
    """The `pictures` of a raster's drawn layers, by their numbers, and its `scale` of colours."""

    pictures: Mapping[int, Thumbnail]
    scale: Span = (0.0, 1.0)


@dataclass(frozen=True)
class VolumeFigures:
    """The pictures and the table of one volume. Places count from the pictures' lower left corner.

    estimate  the mapped numbers, or the codes of the `classes`
    error     a standard deviation, or for classes the chance that the mapped one is wrong
    risk      the chance of exceeding the first limit, if there is one
    sections  the estimates (layers, cells) from west to east, and those from south to north
    crossing  the x and y at which the two sections cross
    xyz       the places of the samples (samples, 3), with z as a height
    values    the samples' numbers, and empty for classes
    volumes   the cubic metres that are mapped, as (layers, classes) or else (layers, 1)
    means     the mean estimate of each layer
    classes   the label of each code, and empty for numbers
    above     the simulated volumes above the limits, if there are any
    """

    subject: Subject
    levels: Levels
    estimate: Slices
    error: Slices
    risk: Slices | None
    sections: tuple[Array, Array]
    crossing: Array
    xyz: Array
    values: Array
    volumes: Array
    means: Array
    classes: Mapping[int, str]
    above: VolumesAbove | None

    def sentences(self) -> list[str]:
        """Say how many cubic metres lie above each limit."""
        return [] if self.above is None else volume_sentences(self.above)

    def draw(self, page: Page) -> None:
        """Add the table of layers, the slices, the sections and, for numbers, the profile."""
        page.heading(tr("The layers"))
        self._add_table(page)
        self._add_estimate_slices(page)
        self._add_risk_slices(page)
        self._add_error_slices(page)
        figures = [self._section(along=_EAST), self._section(along=_NORTH)]
        if not self.classes:
            figures.append(self._profile())
        page.heading(tr("Sections"))
        page.figures(*figures)

    def _add_table(self, page: Page) -> None:
        """Add a row for each layer, and a last one for them all."""
        layer_count = len(self.levels)
        layer_of_sample = self.levels.layer_of(self.xyz[:, _UP])
        counts = np.bincount(layer_of_sample[layer_of_sample >= 0], minlength=layer_count)
        columns = {tr("Samples"): [str(count) for count in (*counts, counts.sum())]}
        columns.update(self._columns_of_classes() if self.classes else self._columns_of_numbers())
        if self.above:
            columns.update(_columns_above_limits(self.above))
        rows = list(zip([*self.levels.names, tr("All")], *columns.values()))
        page.table([tr("Layer"), *columns], rows, highlighted_row=layer_count)
        if self.above:
            page.note(
                tr(
                    "In brackets is a 90% interval, from simulation. It counts all ground where a "
                    "sample would lie above the limit, also in pockets too small to dig out alone."
                )
            )
        if self.classes:
            page.note(
                tr(
                    "These are the volumes on the map. It draws a rare class smaller than it is in "
                    "the ground."
                )
            )

    def _columns_of_classes(self) -> dict[str, list[str]]:
        with_totals = np.vstack([self.volumes, self.volumes.sum(axis=0)])
        return {
            f"{self.classes[code]} (m³)": [grouped(volume) for volume in volumes]
            for code, volumes in zip(sorted(self.classes), with_totals.T)
        }

    def _columns_of_numbers(self) -> dict[str, list[str]]:
        volumes = self.volumes.sum(axis=1)
        overall_mean = np.nansum(self.means * volumes) / (volumes.sum() or np.nan)
        digits = digits_for(*self.estimate.scale, 3)
        means = (*self.means, overall_mean)
        return {
            tr("Mean of the map"): [
                "–" if np.isnan(mean) else figure(mean, digits) for mean in means
            ],
            tr("Volume (m³)"): [grouped(volume) for volume in (*volumes, volumes.sum())],
        }

    def _add_estimate_slices(self, page: Page) -> None:
        charts = []
        for layer, picture in self.estimate.pictures.items():
            chart = self._blank_slice(
                layer, picture, _WIDE_MARGIN if self.classes else _NARROW_MARGIN
            )
            self._paint_estimate(chart, picture)
            charts.append(chart)
            if len(charts) == 1:
                self._mark_sections(chart, picture)
        caption = tr(
            "{field}, layer by layer. The dots are the samples in each.", field=self.subject.title
        )
        self._add_slices(page, self.estimate.pictures, charts, caption)

    def _add_risk_slices(self, page: Page) -> None:
        if not (self.risk and self.above):
            return
        charts = []
        for layer, picture in self.risk.pictures.items():
            chart = self._blank_slice(layer, picture, _WIDE_MARGIN)
            chart.chances(picture, palettes.RISK)
            charts.append(chart)
        caption = tr("The chance of a value above {limit}.", limit=shown(self.above.limits[0]))
        self._add_slices(page, self.risk.pictures, charts, caption)

    def _add_error_slices(self, page: Page) -> None:
        charts = []
        for layer, picture in self.error.pictures.items():
            chart = self._blank_slice(layer, picture, _WIDE_MARGIN)
            if self.classes:
                chart.chances(picture, palettes.UNCERTAINTY)
            else:
                chart.surface(picture, palettes.UNCERTAINTY, error_legend_span(self.error.scale))
            charts.append(chart)
        for_classes = tr("The chance that the mapped class is wrong.")
        caption = for_classes if self.classes else standard_error_caption()
        self._add_slices(page, self.error.pictures, charts, caption)

    def _blank_slice(self, layer: int, picture: Thumbnail, legend_margin: int) -> MapChart:
        across, up = picture.size
        width = THIRD[0]
        height = int(np.clip((width - legend_margin) * up / across + 74, 170, 300))
        return MapChart(
            (width, height),
            x=(0, across),
            y=(0, up),
            units=self.subject.units,
            title=self.levels.names[layer],
            legend_margin=legend_margin,
        )

    def _add_slices(
        self, page: Page, layers: Iterable[int], charts: Sequence[MapChart], caption: str
    ) -> None:
        """Dot the chart of each layer with the samples in it, and add them all as one figure."""
        layer_of_sample = self.levels.layer_of(self.xyz[:, _UP])
        for layer, chart in zip(layers, charts):
            xy = self.xyz[layer_of_sample == layer][:, [_EAST, _NORTH]]
            chart.samples(np.unique(xy, axis=0))
        page.panels(charts, caption)

    def _paint_estimate(self, chart: RasterChart, picture: Thumbnail) -> None:
        if self.classes:
            chart.classes(picture, self.classes)
        else:
            chart.surface(picture, palettes.ESTIMATE, legend_span(self.estimate.scale))

    def _mark_sections(self, chart: MapChart, picture: Thumbnail) -> None:
        """Draw the traces of the two sections on a slice."""
        across, up = picture.size
        x, y = self.crossing
        chart.line((0, across), (y, y), "#fff", dashed=True, width=1)
        chart.line((x, x), (0, up), "#fff", dashed=True, width=1)

    def _section(self, along: int) -> CaptionedChart:
        """Draw the vertical section along one horizontal axis, with the samples near it."""
        any_slice = next(iter(self.estimate.pictures.values()))
        length = any_slice.size[along]
        top = self.levels.heights.max()
        bottom = self.levels.heights.min()
        # Layers may differ in thickness, so they are resampled at the middles of equal rows.
        row_heights = np.linspace(top, bottom, 2 * _SECTION_ROWS + 1)[1::2]
        values = self.sections[along][self.levels.layer_of(row_heights)]
        label = tr("From west to east") if along == _EAST else tr("From south to north")
        chart = SectionChart(
            (WIDE[0], 250),
            (0, length),
            self.levels,
            x_label=self.subject.with_units(label),
            legend_margin=CLASS_LEGEND_MARGIN if self.classes else COLOUR_BAR_MARGIN,
        )
        self._paint_estimate(chart, Thumbnail(values, step=1, size=(length, float(top - bottom))))
        sideways = _NORTH if along == _EAST else _EAST
        is_near = np.abs(self.xyz[:, sideways] - self.crossing[sideways]) <= length / 20
        chart.samples(self.xyz[is_near][:, [along, _UP]] - (0, bottom))
        return chart, tr(
            "A section along a dashed line of the first slice, with the samples near it. Heights "
            "are stretched."
        )

    def _profile(self) -> CaptionedChart:
        """Draw the samples' values, and the mean of each layer, against depth."""
        drawn = seeded_subset(len(self.values), _MOST_DOTS_IN_PROFILE)
        bottom = self.levels.heights.min()
        ends = span(np.quantile(self.values, (0.01, 0.99)), self.means)
        chart = SectionChart(HALF, ends, self.levels, x_label=self.subject.label, legend_margin=16)
        heights = self.xyz[drawn, _UP] - bottom
        chart.points(self.values[drawn], heights, GREY, radius=2, label=tr("Samples"), opacity=0.35)
        chart.line(self.means, self.levels.middles - bottom, ORANGE, label=tr("Mean of the map"))
        return chart, tr("The mean profile.")


def volume_sentences(above: VolumesAbove) -> list[str]:
    """Say how many cubic metres lie above each limit, in all the layers together."""
    all_layers = -1
    return [
        tr(
            "About {mean} m³ of the {total} m³ mapped lie above {limit}, with a 90% interval from "
            "{low} to {high}.",
            mean=grouped(above.mean[all_layers, column]),
            total=grouped(above.mapped[all_layers]),
            limit=shown(limit),
            low=grouped(above.low[all_layers, column]),
            high=grouped(above.high[all_layers, column]),
        )
        for column, limit in enumerate(above.limits)
    ]


def _columns_above_limits(above: VolumesAbove) -> dict[str, list[str]]:
    """Return a column for each limit, of the cubic metres above it with their 90% interval."""
    columns = {}
    for column, limit in enumerate(above.limits):
        layers = zip(above.mean[:, column], above.low[:, column], above.high[:, column])
        columns[tr("Above {limit} (m³)", limit=shown(limit))] = [
            f"{grouped(mean)} ({grouped(low)} – {grouped(high)})" for mean, low, high in layers
        ]
    return columns
