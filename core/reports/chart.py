"""Small SVG charts, drawn without a plotting library, and the round numbers on their axes.

All styling is in attributes, so a chart keeps its look when it is pasted elsewhere. The variogram
window shows these charts too, so they keep to the SVG that Qt can render.

Marks are given in the units of the data. Sizes are in pixels, which count from the top left.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ArrayLike, round_step
from ..messages import excerpt, figure
from .markup import escape
from .palettes import colours_at

BLUE = "#0072b2"
LIGHT_BLUE = "#6baed6"
ORANGE = "#d55e00"
GREY = "#7b8794"
INK = "#1f2933"

# The width and height of a chart that fills a page's width, a half of it, or a third.
WIDE = (978, 380)
HALF = (478, 350)
THIRD = (312, 240)
# The margin that a colour bar and its labels need.
COLOUR_BAR_MARGIN = 78
TITLE_STYLE = ' font-size="12" font-weight="bold"'

# The lowest and the highest value of an axis or a legend.
Span = tuple[float, float]

_NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
_COLOUR_BAR_STEPS = 40


class Tick(NamedTuple):
    """A marked value on an axis."""

    value: float
    label: str


class _LegendEntry(NamedTuple):
    symbol: str
    label: str


class Chart:
    """A pair of axes over the spans `x` and `y`, to which points, lines and boxes are added.

    `equal_scales` widens one span until both axes have the same scale, as on a map, and leaves
    room for a colour bar. `margins` replaces the usual margins to the left and the right.
    """

    def __init__(
        self,
        size: tuple[int, int],
        x: Span,
        y: Span,
        *,
        x_label: str = "",
        y_label: str = "",
        title: str = "",
        equal_scales: bool = False,
        margins: tuple[int, int] | None = None,
    ) -> None:
        self.width, self.height = size
        self._x = widened_if_empty(x)
        self._y = widened_if_empty(y)

        # The edges of the plotting area, in pixels.
        left_margin, right_margin = margins or self._usual_margins(y_label, equal_scales)
        self._left = left_margin
        self._right = self.width - right_margin
        self._top = 26 if title else 12
        self._bottom = self.height - 44
        if equal_scales:
            self._equalise_scales()

        # The layers of SVG elements, from the back to the front.
        self._grid: list[str] = []
        self._marks: list[str] = []
        self._frame: list[str] = []
        self._legend_entries: list[_LegendEntry] = []
        self._draw_axes(x_label, y_label, title)

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | Sequence[str] = BLUE,
        *,
        radius: ArrayLike = 3.0,
        label: str = "",
        opacity: float = 0.7,
    ) -> None:
        """Draw a dot at each finite point. `colour` and `radius` may differ from dot to dot."""
        colours = [colour] * len(x) if isinstance(colour, str) else colour
        dots = zip(*self.place(x, y), np.broadcast_to(radius, len(x)), colours)
        circles = "".join(
            f'<circle cx="{across:.1f}" cy="{down:.1f}" r="{size:.1f}" fill="{fill}"/>'
            for across, down, size, fill in dots
            if math.isfinite(across + down)
        )
        self._marks.append(
            f'<g fill-opacity="{opacity}" stroke="{INK}" stroke-opacity=".35" stroke-width=".5">'
            f"{circles}</g>"
        )
        if label:
            fill = colours[0] if len(colours) else colour
            symbol = f'<circle cx="11" cy="-4" r="4" fill="{fill}"/>'
            self._legend_entries.append(_LegendEntry(symbol, label))

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str = INK,
        *,
        dashed: bool = False,
        label: str = "",
        width: float = 2.0,
    ) -> None:
        """Draw a line through the finite points. A `label` puts it into the legend."""
        stroke = f'fill="none" stroke="{colour}" stroke-width="{width}"'
        if dashed:
            stroke += ' stroke-dasharray="6 4"'
        vertices = " ".join(
            f"{across:.1f},{down:.1f}"
            for across, down in zip(*self.place(x, y))
            if math.isfinite(across + down)
        )
        self._marks.append(f'<polyline points="{vertices}" {stroke}/>')
        if label:
            self._legend_entries.append(_LegendEntry(f'<path d="M0 -4h22" {stroke}/>', label))

    def band(self, x: Array, low: Array, high: Array, colour: str = LIGHT_BLUE) -> None:
        """Shade the range from `low` to `high` along `x`, wherever both are finite."""
        known = np.isfinite(low + high)
        outline = self.place(np.r_[x[known], x[known][::-1]], np.r_[low[known], high[known][::-1]])
        vertices = " ".join(f"{across:.1f},{down:.1f}" for across, down in zip(*outline))
        self._marks.append(f'<polygon points="{vertices}" fill="{colour}" fill-opacity=".4"/>')

    def reference_line(self, x: ArrayLike, y: ArrayLike, label: str = "") -> None:
        """Draw a thin dashed line to compare the data with, such as the 1:1 line."""
        self.line(x, y, GREY, dashed=True, label=label, width=1.2)

    def joined_points(self, x: ArrayLike, y: ArrayLike, colour: str, label: str = "") -> None:
        """Draw a line with a solid dot at each of its points."""
        self.line(x, y, colour, label=label)
        self.points(x, y, colour, radius=4, opacity=1)

    def name(self, x: float, y: float, text: str, below: bool = False) -> None:
        """Write a `text` just above a point, or `below` it, over a white halo."""
        across, down = self.place(x, y)
        baseline = float(down) + (14 if below else -6)
        label = svg_text(float(across), baseline, excerpt(text, 24), style=TITLE_STYLE)
        self._marks += [f'<g stroke="#fff" stroke-width="3">{label}</g>', label]

    def bars(self, edges: Array, heights: Array) -> None:
        """Draw a bar from zero up to each of the `heights`, between successive `edges`."""
        self._rectangles(
            top_left=self.place(edges[:-1], heights),
            bottom_right=self.place(edges[1:], 0 * heights),
            colours=[LIGHT_BLUE] * len(heights),
            gap=0.5,
        )

    def squares(self, x: Array, y: Array, half_side: float, colours: Sequence[str]) -> None:
        """Draw a filled square around each point. `half_side` is in the units of the data."""
        self._rectangles(
            top_left=self.place(x - half_side, y + half_side),
            bottom_right=self.place(x + half_side, y - half_side),
            colours=colours,
            gap=0.0,
        )

    def colour_bar(self, ramp: Sequence[str], low: float, high: float) -> None:
        """Draw the legend of a `ramp` from `low` to `high`, in the right margin."""
        left = self._right + 10
        step_height = (self._bottom - self._top) / _COLOUR_BAR_STEPS
        middles = (np.arange(_COLOUR_BAR_STEPS) + 0.5) / _COLOUR_BAR_STEPS
        for step, colour in enumerate(colours_at(ramp, middles)):
            top = self._bottom - (step + 1) * step_height
            # The steps overlap a little, so that no seams show between them.
            self._frame.append(
                f'<rect x="{left}" y="{top:.1f}" width="10" height="{step_height + 0.6:.1f}" '
                f'fill="{colour}"/>'
            )
        limits = widened_if_empty((low, high))
        for tick in ticks(limits, 4):
            down = float(np.interp(tick.value, limits, (self._bottom, self._top)))
            self._frame.append(svg_text(left + 14, down + 4, tick.label, "start"))

    def svg(self, alone: bool = False) -> str:
        """Return the chart as an element of a page, or as a file that stands `alone`."""
        paper = f"M0 0H{self.width}V{self.height}H0z"
        plotting_area = f"M{self._left} {self._top}V{self._bottom}H{self._right}V{self._top}z"
        layers = [
            f'<path d="{paper}" fill="#fff"/>',
            *self._grid,
            *self._marks,
            # Qt draws neither clip paths nor nested pictures, so marks that pass the axes are
            # painted over with white margins.
            f'<path d="{paper}{plotting_area}" fill="#fff" fill-rule="evenodd"/>',
            *self._frame,
            self._legend(),
        ]
        namespaces = _NAMESPACES if alone else ""
        return (
            f'<svg width="{self.width}" height="{self.height}" '
            f'viewBox="0 0 {self.width} {self.height}" role="img" {namespaces} '
            f'font-family="sans-serif" font-size="11" fill="{INK}">{"".join(layers)}</svg>'
        )

    def place(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        """Convert values to pixels, across and down."""
        x_share = (np.asarray(x, dtype=float) - self._x[0]) / (self._x[1] - self._x[0])
        y_share = (np.asarray(y, dtype=float) - self._y[0]) / (self._y[1] - self._y[0])
        across = self._left + x_share * (self._right - self._left)
        # A curve may leave the chart far behind, and its coordinates must stay drawable.
        down = self._bottom - np.clip(y_share, -50, 50) * (self._bottom - self._top)
        return across, down

    def at(self, across: float, down: float) -> tuple[float, float]:
        """Convert a pixel to values. This is the inverse of `place`."""
        x_share = (across - self._left) / (self._right - self._left)
        y_share = (self._bottom - down) / (self._bottom - self._top)
        x = self._x[0] + x_share * (self._x[1] - self._x[0])
        y = self._y[0] + y_share * (self._y[1] - self._y[0])
        return x, y

    def _usual_margins(self, y_label: str, has_colour_bar: bool) -> tuple[int, int]:
        """Return a left margin that holds the labels of the y axis, and the right margin."""
        characters = max(len(tick.label) for tick in self._y_ticks())
        left = (30 if y_label else 14) + 7 * characters
        return left, COLOUR_BAR_MARGIN if has_colour_bar else 16

    def _equalise_scales(self) -> None:
        width = self._right - self._left
        height = self._bottom - self._top
        pixel = max((self._x[1] - self._x[0]) / width, (self._y[1] - self._y[0]) / height)
        x_middle = sum(self._x) / 2
        y_middle = sum(self._y) / 2
        self._x = (x_middle - pixel * width / 2, x_middle + pixel * width / 2)
        self._y = (y_middle - pixel * height / 2, y_middle + pixel * height / 2)

    def _x_ticks(self) -> list[Tick]:
        return ticks(self._x, (self._right - self._left) // 70)

    def _y_ticks(self) -> list[Tick]:
        return ticks(self._y, self.height // 60)

    def _draw_axes(self, x_label: str, y_label: str, title: str) -> None:
        """Draw the grid, the axes with their ticks and labels, and the title."""
        for tick in self._x_ticks():
            x = float(self.place(tick.value, 0)[0])
            self._grid.append(f'<path d="M{x:.1f} {self._top}V{self._bottom}" stroke="#e4e7eb"/>')
            self._frame.append(svg_text(x, self._bottom + 16, tick.label))
        for tick in self._y_ticks():
            y = float(self.place(0, tick.value)[1])
            self._grid.append(f'<path d="M{self._left} {y:.1f}H{self._right}" stroke="#e4e7eb"/>')
            self._frame.append(svg_text(self._left - 7, y + 4, tick.label, "end"))
        axes = f"M{self._left} {self._top}V{self._bottom}H{self._right}"
        x_middle = (self._left + self._right) / 2
        y_middle = (self._top + self._bottom) / 2
        upright = ' font-size="12" transform="rotate(-90)"'
        self._frame += [
            f'<path d="{axes}" fill="none" stroke="{GREY}"/>',
            svg_text(x_middle, self._bottom + 34, excerpt(x_label), style=' font-size="12"'),
            svg_text(-y_middle, 13, excerpt(y_label, 45), style=upright),
            svg_text(x_middle, 16, excerpt(title, 34), style=TITLE_STYLE),
        ]

    def _rectangles(
        self,
        top_left: tuple[Array, Array],
        bottom_right: tuple[Array, Array],
        colours: Sequence[str],
        gap: float,
    ) -> None:
        """Draw rectangles from their corners in pixels, each with a `gap` on either side."""
        rectangles = "".join(
            f'<rect x="{left + gap:.1f}" y="{top:.1f}" '
            f'width="{max(right - left - 2 * gap, 0.5) + 0.1:.1f}" '
            f'height="{bottom - top + 0.1:.1f}" fill="{fill}"/>'
            for left, top, right, bottom, fill in zip(*top_left, *bottom_right, colours)
        )
        self._marks.append(f'<g shape-rendering="crispEdges">{rectangles}</g>')

    def _legend(self) -> str:
        """Return the box, in the lower right corner, that names the labelled marks."""
        entries = self._legend_entries
        if not entries:
            return ""
        width = 40 + 6.4 * max(len(entry.label) for entry in entries)
        height = 16 * len(entries) + 6
        rows = "".join(
            f'<g transform="translate(5 {15 + 16 * row})">'
            f"{entry.symbol}{svg_text(28, 0, entry.label, 'start')}</g>"
            for row, entry in enumerate(entries)
        )
        return (
            f'<g transform="translate({self._right - width - 6:.0f} {self._bottom - height - 6})">'
            f'<rect width="{width:.0f}" height="{height}" fill="#fff" fill-opacity=".85" '
            f'stroke="#d9dee3"/>{rows}</g>'
        )


def histogram(
    values: Array, x_label: str, y_label: str, size: tuple[int, int] = HALF, title: str = ""
) -> Chart:
    """Draw a histogram. It has four bins more than the Rice rule's 2 n^(1/3), and at most 40."""
    bin_count = int(np.clip(2 * len(values) ** (1 / 3) + 4, 6, 40))
    low, high = widened_if_empty(span(values, margin=0))
    counts, edges = np.histogram(values, np.linspace(low, high, bin_count + 1))
    chart = Chart(
        size,
        x=span(edges, margin=0.02),
        y=(0, 1.08 * counts.max()),
        x_label=x_label,
        y_label=y_label,
        title=title,
    )
    chart.bars(edges, counts)
    return chart


def svg_text(x: float, y: float, text: str, anchor: str = "middle", style: str = "") -> str:
    """Return a text element at a pixel. `style` holds further attributes, each after a space."""
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{style}>{escape(text)}</text>'


def span(*arrays: ArrayLike, margin: float = 0.05) -> Span:
    """Return the span of all the finite values, with a share of it as a `margin` on both sides."""
    values = np.concatenate([np.ravel(array) for array in arrays]).astype(float)
    finite = values[np.isfinite(values)]
    low = float(finite.min()) if len(finite) else 0.0
    high = float(finite.max()) if len(finite) else 1.0
    return low - margin * (high - low), high + margin * (high - low)


def widened_if_empty(limits: Span) -> Span:
    """Give some width to a span whose ends are equal but for rounding, so that it can be drawn.

    >>> widened_if_empty((4, 4)), widened_if_empty((0, 0))
    ((2.0, 6.0), (-0.5, 0.5))
    """
    low, high = limits
    if high - low > 1e-11 * abs(high):
        return low, high
    return low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2


def round_span(limits: Span) -> list[float]:
    """Choose about seven round values in even steps, as the stops of a legend over `limits`.

    They cut at most a twentieth of a step off either end, because in skewed data much of a map
    lies just inside an end.

    >>> round_span((130, 1760))
    [0.0, 250.0, 500.0, 750.0, 1000.0, 1250.0, 1500.0, 1750.0]
    """
    low, high = widened_if_empty(limits)
    step = round_step((high - low) / 5.5, (1, 2, 2.5, 5, 10))
    multiples = range(math.floor(low / step + 0.05), math.ceil(high / step - 0.05) + 1)
    # Fifteen digits drop the rounding error of a product such as 3 × 0.1.
    return [float(f"{multiple * step:.15g}") for multiple in multiples]


def ticks(limits: Span, wanted: int) -> list[Tick]:
    """Choose about `wanted` round values inside `limits`, and always at least one tick."""
    low, high = limits
    step = round_step(1.1 * (high - low) / max(2, wanted))
    chosen = []
    for multiple in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1):
        label = figure(multiple * step, 8)
        if multiple < 0:
            label = label.replace("-", "−", 1)  # A true minus sign, but not in an exponent.
        chosen.append(Tick(multiple * step, label))
    return chosen or [Tick(low, figure(low))]
