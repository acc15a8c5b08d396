"""Vertical sections through a volume, with the logs of the holes drawn over the estimate.

Logs and estimate share their colours, so that a geologist sees at once where the two disagree.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..geometry.levels import Levels
from ..geometry.sections import SectionLine
from ..messages import excerpt, figure, tr
from . import palettes
from .chart import COLOUR_BAR_MARGIN, INK, WIDE, Span, Tick, svg_text, ticks
from .page import CaptionedChart, Subject
from .picture import (
    CLASS_LEGEND_MARGIN,
    RasterChart,
    Thumbnail,
    classes_among,
    height_for_legend,
    legend_span,
)

_HEIGHT = 380
# The room above a section for the names of holes, as a share of its height, and the least distance
# between two names, in pixels.
_NAME_SHARE = 0.27
_NAME_SPACING = 10
# A name may stand so many pixels aside from its hole. Farther off, its line is hard to follow.
_FARTHEST_NAME = 30
# The logs are drawn in so many shades of the legend's ramp.
_SHADES = 32
# The bends of a line are marked if it has at most so many vertices.
_MOST_MARKED_VERTICES = 12
# A class is hatched where its chance of being wrong is above this, which is a step in the legend of
# the slices. Paler colours would pass for other classes.
_UNSURE = 0.4
# The distance between the lines of the hatching, in pixels.
_HATCH_SPACING = 6


class Logs(NamedTuple):
    """The n samples that lie within a `corridor` on either side of a section.

    `distances` along the section and `heights` are (2, n), for both ends of each sample. `values`
    are numbers or the codes of classes, and each `hole` indexes the `names`.
    """

    hole: Array
    distances: Array
    heights: Array
    values: Array
    names: Sequence[str]
    corridor: float


@dataclass(frozen=True)
class Section:
    """The estimates under a `line`, as `values` (rows, columns) from the top down, or NaN.

    They fill the `heights` from the lower to the higher. `surface` (columns,) is the ground's
    height. For classes, `uncertainty` (rows, columns) is the chance that the one drawn is wrong.
    """

    line: SectionLine
    values: Array
    heights: Span
    surface: Array
    logs: Logs
    uncertainty: Array | None = None

    def drawn(
        self,
        subject: Subject,
        levels: Levels,
        scale: Span,
        classes: Mapping[int, str],
        succession: Sequence[int],
    ) -> CaptionedChart:
        """Draw numbers in the colours of a `scale`, or `classes` by their codes.

        The legend lists the classes that are drawn, in the order of their codes in `succession`.
        """
        listed = classes_among(succession, self.values, self.logs.values) if classes else []
        length = self.line.length
        bottom, top = self.heights
        headroom = (top - bottom) * _NAME_SHARE if any(self.logs.names) else 0.0
        # A deep section is drawn taller, up to a square, so that steep beds do not look flat.
        true_height = WIDE[0] * (top + headroom - bottom) / length
        height = max(int(np.clip(true_height, _HEIGHT, WIDE[0])), height_for_legend(len(listed)))
        chart = SectionChart(
            (WIDE[0], height),
            x=(-0.01 * length, 1.01 * length),
            heights=(bottom, top + headroom),
            levels=levels,
            x_label=subject.with_units(tr("Distance along the line")),
            title=_title(self.line),
            legend_margin=CLASS_LEGEND_MARGIN if classes else COLOUR_BAR_MARGIN,
        )
        picture = Thumbnail(self.values, step=1, size=(length, top - bottom))
        if classes:
            chart.classes(picture, classes, listed)
        else:
            chart.surface(picture, palettes.ESTIMATE, legend_span(scale))
        remarks = []
        if self.uncertainty is not None and (self.uncertainty > _UNSURE).any():
            chart.hatch(self.uncertainty > _UNSURE, picture.size)
            remarks.append(
                tr(
                    "Only the most probable class is drawn, and it is hatched where its chance of "
                    "being wrong is over {percent}%. A thin bed is seldom the most probable away "
                    "from the holes, so it may well continue where it seems to end.",
                    percent=round(100 * _UNSURE),
                )
            )
        middles = (np.arange(len(self.surface)) + 0.5) / len(self.surface) * length
        if levels.to_height > 0:
            # Level ground may lie at the very top, but for rounding.
            is_in_view = self.surface <= top + 1e-6 * (top - bottom)
            ground = np.where(is_in_view, self.surface - bottom, np.nan)
            # Between two patches of holes the ground is unknown, and no line may bridge it.
            for stretch in np.ma.clump_unmasked(np.ma.masked_invalid(ground)):
                chart.line(middles[stretch], ground[stretch], width=1)
        if len(self.line.vertices) <= _MOST_MARKED_VERTICES:
            for bend in self.line.stations[1:-1]:
                chart.reference_line((bend, bend), (0, top - bottom))
        chart.logs(self.logs, _colours_of(self.logs.values, scale, classes), bottom, top)
        caption = tr(
            "Section {name}, with the logs that lie within {distance} of it.",
            name=self.line.name,
            distance=subject.distance(float(f"{self.logs.corridor:.2g}")),
        )
        exaggeration = tr(
            "The vertical exaggeration is {factor}.", factor=figure(chart.exaggeration, 2)
        )
        return chart, " ".join([caption, exaggeration, *remarks])


def _title(line: SectionLine) -> str:
    """Return the name of a section, with the points of the compass on its left and its right."""
    compass = tr("N NE E SE S SW W NW").split()
    right = round(line.azimuth / 45)
    return f"{line.name} ({compass[(right + 4) % 8]} – {compass[right % 8]})"


def _colours_of(values: Array, scale: Span, classes: Mapping[int, str]) -> list[str]:
    """Return the colour that the section's own legend gives each of the `values`."""
    if classes:
        colour_of_code = dict(zip(classes, palettes.class_colours(len(classes))))
        return [colour_of_code[code] for code in values.tolist()]
    low, high = legend_span(scale)
    shades = palettes.class_colours(_SHADES, ordered=True, ramp=palettes.ESTIMATE)
    positions = np.clip((values - low) / ((high - low) or 1.0), 0, 1)
    return [shades[shade] for shade in np.rint(positions * (_SHADES - 1)).astype(int).tolist()]


def _traces(hole: Array, across: Array, down: Array) -> str:
    """Return the path that joins the samples of each `hole`, whose ends are at pixels (2, n)."""
    middles = np.column_stack([across.mean(axis=0), down.mean(axis=0)])
    paths = []
    for number in np.unique(hole):
        points = middles[hole == number]
        # A hole runs one way along the axis on which it is longest.
        in_order = points[np.argsort(points[:, np.ptp(points, axis=0).argmax()])]
        paths.append("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in in_order))
    return "".join(paths)


class SectionChart(RasterChart):
    """A chart whose vertical axis runs over true `heights`, and is labelled as the `levels` are.

    Marks are placed by their height above the lower of the two.
    """

    def __init__(
        self,
        size: tuple[int, int],
        x: Span,
        heights: Span,
        levels: Levels,
        *,
        x_label: str,
        legend_margin: int,
        title: str = "",
    ) -> None:
        self._levels = levels
        self._heights = heights
        name = tr("Elevation") if levels.to_height > 0 else tr("Depth")
        super().__init__(
            size,
            x,
            y=(0.0, heights[1] - heights[0]),
            x_label=x_label,
            y_label=f"{name} ({levels.unit})" if levels.unit else name,
            title=title,
            margins=(64, legend_margin),
        )

    @property
    def exaggeration(self) -> float:
        """Return how many times longer a distance is drawn upwards than across."""
        across, down = np.diff(self.place((0, 1e-3), (0, 1e-3)))[:, 0]
        return float(-down / across)

    def hatch(self, marked: Array, size: tuple[float, float]) -> None:
        """Hatch the `marked` cells (rows, columns) of a raster of the width and height `size`."""
        width, height = np.abs(np.diff(self.place((0, size[0]), (0, size[1])))).astype(int).ravel()
        # The lines are drawn in the chart's pixels, so that they look alike in cells of any shape.
        down, across = np.ogrid[:height, :width]
        is_marked = marked[down * marked.shape[0] // height, across * marked.shape[1] // width]
        self.cells(is_marked & ((down + across) % _HATCH_SPACING == 0), ["#ffffff"], size)

    def logs(self, logs: Logs, colours: Sequence[str], bottom: float, top: float) -> None:
        """Draw each sample as a stroke in its colour, and name the holes above the `top`."""
        across, down = self.place(logs.distances, np.clip(logs.heights, bottom, top) - bottom)
        strokes = [
            f"M{x0:.1f} {y0:.1f}L{x1:.1f} {y1:.1f}" for x0, x1, y0, y1 in zip(*across, *down)
        ]
        by_colour: dict[str, list[str]] = {}
        for stroke, colour in zip(strokes, colours):
            by_colour.setdefault(colour, []).append(stroke)
        outline = f'<path d="{"".join(strokes)}"'
        self._marks += [
            f'<path d="{_traces(logs.hole, across, down)}" fill="none" stroke="{INK}" '
            'stroke-width=".8"/>',
            f'{outline} stroke="#fff" stroke-width="8"/>',
            f'{outline} stroke="{INK}" stroke-width="6"/>',
            *(
                f'<path d="{"".join(path)}" stroke="{colour}" stroke-width="4.6"/>'
                for colour, path in by_colour.items()
            ),
        ]
        highest_first = np.argsort(down[0], kind="stable")
        holes, firsts = np.unique(logs.hole[highest_first], return_index=True)
        tops = highest_first[firsts]
        names = [logs.names[hole] for hole in holes.tolist()]
        lengths = np.bincount(logs.hole, np.hypot(*np.diff([across, down], axis=1)[:, 0]))[holes]
        ground = float(self.place(0, top - bottom)[1])
        self._name_holes(names, across[0, tops], down[0, tops], ground, lengths)

    def _name_holes(
        self, names: list[str], across: Array, down: Array, ground: float, lengths: Array
    ) -> None:
        """Write the `names` upright over the pixel row `ground`, each with a line to its hole.

        Where they crowd, the holes with the greatest `lengths` in the section are named.
        """
        shifts = sorted(range(-_FARTHEST_NAME, _FARTHEST_NAME + 1), key=abs)
        place_of_hole: dict[int, float] = {}
        for hole in np.argsort(-lengths, kind="stable").tolist():
            places = across[hole] + np.array(shifts)
            gaps = np.abs(places[:, None] - list(place_of_hole.values()))
            is_free = (gaps >= _NAME_SPACING).all(axis=1)
            is_free &= (self._left < places) & (places < self._right)
            if is_free.any():
                place_of_hole[hole] = float(places[is_free][0])
        # Names in the order of their holes keep the lines from crossing.
        named = sorted(place_of_hole, key=across.__getitem__)
        for hole, x in zip(named, sorted(place_of_hole.values())):
            if names[hole]:
                upright = f' font-size="9" transform="rotate(-90 {x + 3:.1f} {ground - 7:.1f})"'
                self._marks += [
                    f'<path d="M{x:.1f} {ground - 6:.1f}L{across[hole]:.1f} {ground:.1f}'
                    f'V{down[hole]:.1f}" fill="none" stroke="{INK}" stroke-width=".4"/>',
                    svg_text(x + 3, ground - 7, excerpt(names[hole], 11), "start", upright),
                ]

    def _y_ticks(self) -> list[Tick]:
        to_height = self._levels.to_height
        bottom = self._heights[0]
        highest = min(self._heights[1], self._levels.heights.max())
        low, high = sorted((bottom / to_height, highest / to_height))
        users_ticks = ticks((low, high), self.height // 50)
        return [Tick(tick.value * to_height - bottom, tick.label) for tick in users_ticks]
