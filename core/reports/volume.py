"""The part of a volume's report that comes from its cells: slices, sections, the profile and the cubic metres."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, seeded_subset
from ..geometry.levels import Levels
from ..messages import digits_for, figure, grouped, shown, tr
from ..simulation.volumes import VolumesAbove
from . import palettes
from .chart import GREY, HALF, ORANGE, THIRD, WIDE, Span, round_span, span
from .page import Page, Subject
from .picture import MapChart, Picture, Section, Thumbnail

SLICES = 6
_SECTION_ROWS = 240


@dataclass(frozen=True)
class Slices:
    """The `pictures` of some layers of a raster, by their numbers, and the `scale` of its colours."""

    pictures: Mapping[int, Thumbnail]
    scale: Span = (0.0, 1.0)


@dataclass(frozen=True)
class VolumeFigures:
    """The `estimate` is of numbers, or of the codes of `classes`. `volumes` (layers, classes or 1) are in cubic metres,
    and `means` are those of the layers. The `sections` (layers, cells) run from west to east and from south to north,
    through the `crossing`. That and the samples' `xyz` are measured from the lower left corner of the pictures."""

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
        return [] if self.above is None else volume_sentences(self.above)

    def draw(self, page: Page) -> None:
        page.heading(tr("The layers"))
        self._table(page)
        caption = tr(
            "{field}, layer by layer. The dots are the samples in each.", field=self.subject.field
        )
        page.panels(self._slices(self.estimate, palettes.ESTIMATE), caption)
        if self.risk and self.above:
            caption = tr("The chance of a value above {limit}.", limit=shown(self.above.limits[0]))
            page.panels(self._slices(self.risk, palettes.RISK), caption)
        caption = (
            tr("The chance that the mapped class is wrong.")
            if self.classes
            else tr(
                "The expected error, in the map's units. About two true values in three lie that close to the map."
            )
        )
        page.panels(self._slices(self.error, palettes.UNCERTAINTY), caption)
        page.heading(tr("Sections"))
        page.figures(
            *(self._section(axis) for axis in (0, 1)), *([] if self.classes else [self._profile()])
        )

    def _table(self, page: Page) -> None:
        layer, count = self.levels.layer_of(self.xyz[:, 2]), len(self.levels)
        inside, sizes = layer >= 0, self.volumes.sum(axis=1)
        counts = np.bincount(layer[inside], minlength=count)
        columns: dict[str, list[str]] = {tr("Samples"): list(map(str, [*counts, counts.sum()]))}
        if self.classes:
            totals = np.vstack([self.volumes, self.volumes.sum(axis=0)]).T
            for code, column in zip(sorted(self.classes), totals):
                columns[f"{self.classes[code]} (m³)"] = [grouped(one) for one in column]
        else:
            whole = np.nansum(self.means * sizes) / (sizes.sum() or np.nan)
            digits = digits_for(*self.estimate.scale, 3)
            columns[tr("Mean of the map")] = [
                figure(one, digits) if one == one else "–" for one in (*self.means, whole)
            ]
            columns[tr("Volume (m³)")] = [grouped(one) for one in (*sizes, sizes.sum())]
        above = self.above
        for limit, *ends in (
            zip(above.limits, above.mean.T, above.low.T, above.high.T) if above else ()
        ):
            columns[tr("Above {limit} (m³)", limit=shown(limit))] = [
                f"{grouped(mean)} ({grouped(low)} – {grouped(high)})"
                for mean, low, high in zip(*ends)
            ]
        rows = list(zip([*self.levels.names, tr("All")], *columns.values()))
        page.table([tr("Layer"), *columns], rows, chosen=count)
        if self.above:
            page.note(
                tr(
                    "In brackets is a 90% interval, from simulation. It counts all ground where a sample would lie "
                    "above the limit, also in pockets too small to dig out alone."
                )
            )
        if self.classes:
            page.note(
                tr(
                    "These are the volumes on the map. It draws a rare class smaller than it is in the ground."
                )
            )

    def _slices(self, slices: Slices, ramp: Sequence[str]) -> list[MapChart]:
        charts: list[MapChart] = []
        layer = self.levels.layer_of(self.xyz[:, 2])
        for number, picture in slices.pictures.items():
            (across, up), legend = (
                picture.size,
                64 if ramp is palettes.ESTIMATE and not self.classes else 84,
            )
            size = THIRD[0], int(np.clip((THIRD[0] - legend) * up / across + 74, 170, 300))
            chart = MapChart(
                size, (0, across), (0, up), self.subject.units, self.levels.names[number], legend
            )
            self._paint(chart, picture, ramp, slices.scale)
            if slices is self.estimate and not charts:
                chart.line((0, across), [self.crossing[1]] * 2, "#fff", dashed=True, width=1)
                chart.line([self.crossing[0]] * 2, (0, up), "#fff", dashed=True, width=1)
            chart.samples(np.unique(self.xyz[layer == number, :2], axis=0))
            charts.append(chart)
        return charts

    def _paint(self, chart: Picture, picture: Thumbnail, ramp: Sequence[str], scale: Span) -> None:
        if ramp is palettes.ESTIMATE and self.classes:
            chart.classes(picture, self.classes)
        elif ramp is palettes.RISK or self.classes:
            chart.chances(picture, ramp)
        else:
            low, *_, high = round_span(scale)
            chart.surface(picture, ramp, (low, high))

    def _section(self, axis: int) -> tuple[Section, str]:
        length, heights = (
            next(iter(self.estimate.pictures.values())).size[axis],
            self.levels.heights,
        )
        steps = np.linspace(heights.max(), heights.min(), 2 * _SECTION_ROWS + 1)[1::2]
        picture = Thumbnail(
            self.sections[axis][self.levels.layer_of(steps)], 1, (length, float(np.ptp(heights)))
        )
        label = self.subject.with_units(
            tr("From south to north") if axis else tr("From west to east")
        )
        chart = Section(
            (WIDE[0], 250), (0, length), self.levels, label, legend=190 if self.classes else 78
        )
        self._paint(chart, picture, palettes.ESTIMATE, self.estimate.scale)
        near = np.abs(self.xyz[:, 1 - axis] - self.crossing[1 - axis]) <= length / 20
        chart.samples(self.xyz[near][:, [axis, 2]] - (0, heights.min()))
        return chart, tr(
            "A section along a dashed line of the first slice, with the samples near it. Heights are stretched."
        )

    def _profile(self) -> tuple[Section, str]:
        some, bottom = seeded_subset(len(self.values), 1500), self.levels.heights.min()
        ends = span(np.quantile(self.values, (0.01, 0.99)), self.means)
        chart = Section(HALF, ends, self.levels, self.subject.field, legend=16)
        chart.points(self.values[some], self.xyz[some, 2] - bottom, GREY, 2, tr("Samples"), 0.35)
        chart.line(self.means, self.levels.middles - bottom, ORANGE, label=tr("Mean of the map"))
        return chart, tr("The mean profile.")


def volume_sentences(above: VolumesAbove) -> list[str]:
    return [
        tr(
            "About {mean} m³ of the {total} m³ mapped lie above {limit}, with a 90% interval from {low} to {high}.",
            limit=shown(limit),
            total=grouped(above.mapped[-1]),
            **{name: grouped(one) for name, one in zip(("mean", "low", "high"), ends)},
        )
        for limit, *ends in zip(above.limits, above.mean[-1], above.low[-1], above.high[-1])
    ]
