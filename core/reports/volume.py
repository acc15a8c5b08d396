"""The part of a volume's report that is read back from its cells.

It has a table of the layers with their cubic metres, any grade-tonnage curve, horizontal slices,
the sections and the mean profile. It takes the place that `map_figures.py` has in the report on a
flat map.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, batches, seeded_subset
from ..geometry.holes import outline_places
from ..geometry.levels import Levels
from ..messages import digits_for, figure, grouped, shown, tr
from ..models.contents import LayerContents
from . import palettes
from .chart import GREY, HALF, ORANGE, THIRD, Span, span
from .map_figures import standard_error_caption
from .page import CaptionedChart, Page, Subject
from .picture import (
    CLASS_LEGEND_MARGIN,
    MapChart,
    Thumbnail,
    classes_among,
    error_legend_span,
    height_for_legend,
    legend_span,
)
from .resources import Resources
from .sections import Section, SectionChart

# At most this many layers are drawn.
SLICES = 6

# The margins of a slice, in pixels: for the estimate's colour bar, and for any other legend.
_NARROW_MARGIN = 64
_WIDE_MARGIN = 84
# The wide margin holds labels of so many letters. Longer ones take a larger slice.
_SHORT_LABEL = 8
# A page has room for so many columns of figures beside the layers' names and counts.
_COLUMNS_A_TABLE = 5
# Volumes are sums over far fewer cells than a million, so a smaller share than this is only noise.
_LEAST_SHARE = 1e-6
_MOST_DOTS_IN_PROFILE = 1500
# The least distance between the dots of two holes, in pixels. Closer ones would hide a slice.
_GAP_IN_A_SLICE = 6
_GAP_IN_THE_PLAN = 1
# The column of the heights in `xyz`.
_UP = 2


@dataclass(frozen=True)
class Slices:
    """The `pictures` of a raster's drawn layers, by their numbers, and its `scale` of colours."""

    pictures: Mapping[int, Thumbnail]
    scale: Span = (0.0, 1.0)


@dataclass(frozen=True)
class VolumeFigures:
    """The pictures and the table of one volume. Places count from the pictures' lower left corner.

    estimate   the mapped numbers, or the codes of the `classes`
    error      a standard deviation, or for classes the chance that the mapped one is wrong
    risk       the chance of exceeding the first limit, if there is one
    sections   the vertical sections, and the vertices (n, 2) of each one's line in `traces`
    xyz        the places of the samples (samples, 3), with z as a height
    is_mapped  whether each sample lies within the map's extent and mask
    hole       the number of each sample's hole
    values     the samples' numbers, and empty for classes
    contents   what each layer holds, in cubic metres if it `has_volumes`
    density    in t/m³, if it is known
    classes    the label of each code, and empty for numbers
    succession the codes of the classes, from the top down as they usually lie in the holes
    resources  what lies above the limits, if that was simulated
    """

    subject: Subject
    levels: Levels
    estimate: Slices
    error: Slices
    risk: Slices | None
    sections: Sequence[Section]
    traces: Sequence[Array]
    xyz: Array
    is_mapped: Array
    hole: Array
    values: Array
    contents: LayerContents
    has_volumes: bool
    density: float | None
    classes: Mapping[int, str]
    succession: Sequence[int]
    resources: Resources | None

    @property
    def _described(self) -> Array:
        """Return the indices of the samples in the mapped area, or of all if it has none."""
        return np.flatnonzero(self.is_mapped | (not self.is_mapped.any()))

    def sentences(self) -> list[str]:
        """Say how much lies above each limit, or else how many tonnes there are of each class."""
        if self.resources is not None:
            return self.resources.sentences()
        if self.density is None or not self.has_volumes:
            return []
        labels, volumes = [tr("All")], [self.contents.volumes.sum()]
        if self.classes:
            labels, volumes = list(self.classes.values()), self.contents.amounts.sum(axis=0)
        whole = self.density * self.contents.volumes.sum()
        tonnes = "; ".join(
            f"{label}: {_amount(self.density * volume, whole)} t"
            for label, volume in zip(labels, volumes)
        )
        return [
            tr(
                "At {density} t/m³, the mapped ground holds these tonnes. {tonnes}.",
                density=shown(self.density),
                tonnes=tonnes,
            )
        ]

    def draw(self, page: Page) -> None:
        """Add the table of layers, the slices, any curves, the sections and the profile."""
        page.heading(tr("The layers"))
        self._add_table(page)
        self._add_estimate_slices(page)
        self._add_risk_slices(page)
        self._add_error_slices(page)
        if self.resources is not None:
            self.resources.add_curves(page)
        page.heading(tr("Sections"))
        page.figures(self._plan(), *([] if self.classes else [self._profile()]))
        scale = self.estimate.scale
        if not self.classes:
            # A section shows beds that are richer, and poorer, than the mean of any layer.
            scale = span(scale, np.quantile(self.values[self._described], (0.03, 0.97)), margin=0)
        for section in self.sections:
            page.figures(
                section.drawn(self.subject, self.levels, scale, self.classes, self.succession)
            )

    def _add_table(self, page: Page) -> None:
        """Add a row for each layer, and a last one for them all."""
        layer_count = len(self.levels)
        layer_of_sample = self.levels.layer_of(self.xyz[self.is_mapped, _UP])
        counts = np.bincount(layer_of_sample[layer_of_sample >= 0], minlength=layer_count)
        sample_counts = [str(count) for count in (*counts, counts.sum())]
        columns = self._columns_of_classes() if self.classes else self._columns_of_numbers()
        if self.resources:
            columns.update(_columns_above_limits(self.resources))
        for batch in batches(len(columns), _COLUMNS_A_TABLE):
            heads = list(columns)[batch]
            rows = zip(
                [*self.levels.names, tr("All")], sample_counts, *(columns[head] for head in heads)
            )
            page.table(
                [tr("Layer"), tr("Samples"), *heads], list(rows), highlighted_row=layer_count
            )
        if not self.is_mapped.all():
            page.note(
                tr(
                    "The table counts the samples within the mapped area. The map also draws on "
                    "the {count} outside it.",
                    count=int((~self.is_mapped).sum()),
                )
            )
        if self.resources and self.resources.limits:
            page.note(tr("In brackets is a 90% interval, from simulation."))
        if self.classes:
            page.note(
                tr(
                    "These are expected amounts, from the probabilities. The map shows the "
                    "commonest class of each cell, and so draws a rare one smaller than it is."
                )
            )

    def _columns_of_classes(self) -> dict[str, list[str]]:
        contents = self.contents.with_total()
        labels = self.classes.values()
        if self.has_volumes:
            return {
                f"{label} (m³)": [_amount(volume, contents.volumes[-1]) for volume in volumes]
                for label, volumes in zip(labels, contents.amounts.T)
            }
        shares = contents.amounts.T / np.where(contents.volumes > 0, contents.volumes, np.inf)
        return {
            f"{label} (%)": [shown(100 * share, ".1f") for share in of_class]
            for label, of_class in zip(labels, shares)
        }

    def _columns_of_numbers(self) -> dict[str, list[str]]:
        contents = self.contents.with_total()
        digits = digits_for(*self.estimate.scale, 3)
        means = ["–" if np.isnan(mean) else figure(mean, digits) for mean in contents.means]
        columns = {tr("Mean of the map"): means}
        if self.has_volumes:
            columns[tr("Volume (m³)")] = [grouped(volume) for volume in contents.volumes]
        return columns

    def _add_estimate_slices(self, page: Page) -> None:
        width, margin = THIRD[0], _WIDE_MARGIN if self.classes else _NARROW_MARGIN
        if any(len(label) > _SHORT_LABEL for label in self.classes.values()):
            width, margin = HALF[0], CLASS_LEGEND_MARGIN
        listed = []
        if self.classes:
            pictures = self.estimate.pictures.values()
            listed = classes_among(self.succession, *(picture.values for picture in pictures))
        charts = []
        for layer, picture in self.estimate.pictures.items():
            chart = self._blank_slice(layer, picture, margin, width, legend_rows=len(listed))
            if self.classes:
                chart.classes(picture, self.classes, listed)
            else:
                chart.surface(picture, palettes.ESTIMATE, legend_span(self.estimate.scale))
            charts.append(chart)
        caption = tr(
            "{field}, layer by layer. The dots are the holes in each.", field=self.subject.title
        )
        if not self._dot_the_holes(self.estimate.pictures, charts):
            caption += " " + tr("Where they crowd, only some are drawn.")
        if self.classes:
            caption += " " + tr(
                "Legends list the classes drawn, from the top down as they usually lie in the "
                "holes."
            )
        page.panels(charts, caption)

    def _add_risk_slices(self, page: Page) -> None:
        if not (self.risk and self.resources):
            return
        charts = []
        for layer, picture in self.risk.pictures.items():
            chart = self._blank_slice(layer, picture, _WIDE_MARGIN)
            chart.chances(picture, palettes.RISK)
            charts.append(chart)
        caption = tr("The chance of a value above {limit}.", limit=shown(self.resources.limits[0]))
        self._dot_the_holes(self.risk.pictures, charts)
        page.panels(charts, caption)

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
        self._dot_the_holes(self.error.pictures, charts)
        page.panels(charts, caption)

    def _blank_slice(
        self,
        layer: int,
        picture: Thumbnail,
        legend_margin: int,
        width: int = THIRD[0],
        legend_rows: int = 0,
    ) -> MapChart:
        across, up = picture.size
        height = int(np.clip((width - legend_margin) * up / across + 74, 170, 300))
        return MapChart(
            (width, max(height, height_for_legend(legend_rows))),
            x=(0, across),
            y=(0, up),
            units=self.subject.units,
            title=self.levels.names[layer],
            legend_margin=legend_margin,
        )

    def _dot_the_holes(self, layers: Iterable[int], charts: Sequence[MapChart]) -> bool:
        """Dot the chart of each layer with the holes in it, and tell whether all found room."""
        all_drawn = True
        layer_of_sample = self.levels.layer_of(self.xyz[:, _UP])
        for layer, chart in zip(layers, charts):
            in_layer = np.flatnonzero((layer_of_sample == layer) & self.is_mapped)
            one_of_each_hole = in_layer[np.unique(self.hole[in_layer], return_index=True)[1]]
            all_drawn &= chart.holes(self.xyz[one_of_each_hole, :_UP], _GAP_IN_A_SLICE)
        return all_drawn

    def _plan(self) -> CaptionedChart:
        """Draw the holes from above, with the lines of the sections."""
        xy = self.xyz[self._described, :_UP]
        shown_places = np.vstack([xy, *self.traces])
        x, y = (span(axis, margin=0.08) for axis in shown_places.T)
        chart = MapChart(HALF, x, y, units=self.subject.units, legend_margin=6)
        chart.holes(xy[outline_places(self.hole[self._described], xy)], _GAP_IN_THE_PLAN)
        for section, trace in zip(self.sections, self.traces):
            chart.line(trace[:, 0], trace[:, 1], ORANGE)
            east, north = trace[1] - trace[0]
            # Above the start of a line that runs north, its name would stand on it.
            chart.name(trace[0, 0], trace[0, 1], section.line.name, below=north > abs(east) / 4)
        return chart, tr("The holes from above. Each section is named at its left end.")

    def _profile(self) -> CaptionedChart:
        """Draw the samples' values, and the mean of each layer, against depth."""
        described = self._described
        drawn = described[seeded_subset(len(described), _MOST_DOTS_IN_PROFILE)]
        bottom = self.levels.heights.min()
        means = self.contents.means
        chart = SectionChart(
            HALF,
            x=span(np.quantile(self.values[described], (0.01, 0.99)), means),
            heights=(bottom, self.levels.heights.max()),
            levels=self.levels,
            x_label=self.subject.label,
            legend_margin=16,
        )
        heights = self.xyz[drawn, _UP] - bottom
        chart.points(self.values[drawn], heights, GREY, radius=2, label=tr("Samples"), opacity=0.35)
        chart.line(means, self.levels.middles - bottom, ORANGE, label=tr("Mean of the map"))
        return chart, tr("The mean profile.")


def _columns_above_limits(resources: Resources) -> dict[str, list[str]]:
    """Return a column for each limit, of the cubic metres above it with their 90% interval."""
    above = resources.above
    with_total = [np.vstack(parts) for parts in zip(above.in_layers, above.volume)]
    columns = {}
    for limit in resources.limits:
        layers = zip(*(part[:, above.column(limit)] for part in with_total))
        columns[tr("Above {limit} (m³)", limit=shown(limit))] = [
            _with_interval(mean, low, high, above.mapped) for mean, low, high in layers
        ]
    return columns


def _with_interval(mean: float, low: float, high: float, whole: float) -> str:
    """Write a simulated part of a `whole` volume, with its interval from `low` to `high`.

    Where nearly every realisation has nothing, the mean is that of a few freaks, and lies outside
    its own interval.
    """
    if not high:
        return tr("probably none") if mean else "0"
    return f"{_amount(mean, whole)} ({_amount(low, whole)} – {_amount(high, whole)})"


def _amount(part: float, whole: float) -> str:
    """Write a `part` of a `whole` volume or mass, or 0 if it is too small to mean anything.

    >>> _amount(3.57e-10, 2e8), _amount(4321, 2e8)
    ('0', '4320')
    """
    return grouped(part if part >= _LEAST_SHARE * whole else 0.0)
