"""Small SVG charts. All styling is in attributes, so a chart keeps its look when it is pasted elsewhere."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Array, ArrayLike, round_step
from ..messages import excerpt, figure
from .markup import escape
from .palettes import colour_at

BLUE, ORANGE, GREY, INK = "#0072b2", "#d55e00", "#7b8794", "#1f2933"
WIDE, HALF, THIRD = (978, 380), (478, 350), (312, 240)
Span = tuple[float, float]
_NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'


class Chart:
    """Axes over the ranges `x` and `y`. `square` gives both the same scale, as on a map, and leaves room for a
    colour bar. `margins` are those to the left and the right."""

    def __init__(
        self,
        size: tuple[int, int],
        x: Span,
        y: Span,
        x_label: str,
        y_label: str,
        title: str = "",
        square: bool = False,
        margins: tuple[int, int] | None = None,
    ) -> None:
        self.width, self.height = size
        self._x, self._y = opened(x), opened(y)
        digits = max(len(text) for _, text in ticks(self._y, self.height // 60))
        self._left, self._right = (
            14 + 16 * bool(y_label) + 7 * digits,
            self.width - (78 if square else 16),
        )
        if margins:
            self._left, self._right = margins[0], self.width - margins[1]
        self._top, self._bottom = 26 if title else 12, self.height - 44
        if square:
            self._equalise()
        self._grid: list[str] = []
        self._marks: list[str] = []
        self._keys: list[tuple[str, str]] = []
        self._frame = self._axes(x_label, y_label, title)

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | Sequence[str] = BLUE,
        radius: ArrayLike = 3.0,
        label: str = "",
        opacity: float = 0.7,
    ) -> None:
        colours = [colour] * len(x) if isinstance(colour, str) else colour
        dots = zip(*self.place(x, y), np.broadcast_to(radius, len(x)), colours)
        circles = "".join(
            f'<circle cx="{cx:.1f}" cy="{cy:.1f}" r="{r:.1f}" fill="{fill}"/>'
            for cx, cy, r, fill in dots
            if math.isfinite(cx + cy)
        )
        self._marks.append(
            f'<g fill-opacity="{opacity}" stroke="{INK}" stroke-opacity=".35" stroke-width=".5">{circles}</g>'
        )
        if label:
            self._keys.append(
                (
                    f'<circle cx="11" cy="-4" r="4" fill="{colours[0] if len(colours) else colour}"/>',
                    label,
                )
            )

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str = INK,
        dashed: bool = False,
        label: str = "",
        width: float = 2.0,
    ) -> None:
        stroke = (
            f'fill="none" stroke="{colour}" stroke-width="{width}"'
            + ' stroke-dasharray="6 4"' * dashed
        )
        corners = " ".join(
            f"{px:.1f},{py:.1f}" for px, py in zip(*self.place(x, y)) if math.isfinite(px + py)
        )
        self._marks.append(f'<polyline points="{corners}" {stroke}/>')
        if label:
            self._keys.append((f'<path d="M0 -4h22" {stroke}/>', label))

    def boxes(
        self,
        left: ArrayLike,
        right: ArrayLike,
        bottom: ArrayLike,
        top: ArrayLike,
        colours: Sequence[str],
        gap: float = 0.0,
    ) -> None:
        (x0, y0), (x1, y1) = self.place(left, top), self.place(right, bottom)
        rectangles = "".join(
            f'<rect x="{a + gap:.1f}" y="{b:.1f}" width="{max(c - a - 2 * gap, 0.5) + 0.1:.1f}" '
            f'height="{d - b + 0.1:.1f}" fill="{fill}"/>'
            for a, b, c, d, fill in zip(x0, y0, x1, y1, colours)
        )
        self._marks.append(f'<g shape-rendering="crispEdges">{rectangles}</g>')

    def colour_bar(self, ramp: Sequence[str], low: float, high: float) -> None:
        x, height = self._right + 10, (self._bottom - self._top) / 40
        for step in range(40):
            y = self._bottom - (step + 1) * height
            self._frame.append(
                f'<rect x="{x}" y="{y:.1f}" width="10" height="{height + 0.6:.1f}" '
                f'fill="{colour_at(ramp, (step + 0.5) / 40)}"/>'
            )
        for value, text in ticks(opened((low, high)), 4):
            self._frame.append(
                text_at(
                    x + 14,
                    float(np.interp(value, opened((low, high)), (self._bottom, self._top))) + 4,
                    text,
                    "start",
                )
            )

    def svg(self, alone: bool = False) -> str:
        """For a page, or as a file that stands `alone`."""
        paper, (x, y) = f'<path d="M0 0H{self.width}V{self.height}H0z', (self._left, self._top)
        # Qt draws neither clip paths nor nested pictures, so what passes the axes is painted over.
        margins = (
            f'{paper}M{x} {y}V{self._bottom}H{self._right}V{y}z" fill="#fff" fill-rule="evenodd"/>'
        )
        layers = [
            f'{paper}" fill="#fff"/>',
            *self._grid,
            *self._marks,
            margins,
            *self._frame,
            self._legend(),
        ]
        return (
            f'<svg width="{self.width}" height="{self.height}" viewBox="0 0 {self.width} {self.height}" role="img" '
            f'{_NAMESPACES * alone} font-family="sans-serif" font-size="11" fill="{INK}">{"".join(layers)}</svg>'
        )

    def at(self, across: float, down: float) -> tuple[float, float]:
        """The values at a pixel: the inverse of `place`."""
        x = (across - self._left) / (self._right - self._left)
        y = (self._bottom - down) / (self._bottom - self._top)
        return self._x[0] + x * (self._x[1] - self._x[0]), self._y[0] + y * (
            self._y[1] - self._y[0]
        )

    def place(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        across = (np.asarray(x, dtype=float) - self._x[0]) / (self._x[1] - self._x[0])
        up = (np.asarray(y, dtype=float) - self._y[0]) / (self._y[1] - self._y[0])
        return self._left + across * (self._right - self._left), self._bottom - np.clip(
            up, -50, 50
        ) * (self._bottom - self._top)

    def _equalise(self) -> None:
        wide, tall = self._right - self._left, self._bottom - self._top
        unit = max((self._x[1] - self._x[0]) / wide, (self._y[1] - self._y[0]) / tall)
        x, y = sum(self._x) / 2, sum(self._y) / 2
        self._x, self._y = (
            (x - unit * wide / 2, x + unit * wide / 2),
            (y - unit * tall / 2, y + unit * tall / 2),
        )

    def _y_ticks(self) -> list[tuple[float, str]]:
        return ticks(self._y, self.height // 60)

    def _axes(self, x_label: str, y_label: str, title: str) -> list[str]:
        parts, middle = [], (self._left + self._right) / 2
        for value, text in ticks(self._x, (self._right - self._left) // 70):
            x = float(self.place(value, 0)[0])
            self._grid.append(f'<path d="M{x:.1f} {self._top}V{self._bottom}" stroke="#e4e7eb"/>')
            parts.append(text_at(x, self._bottom + 16, text))
        for value, text in self._y_ticks():
            y = float(self.place(0, value)[1])
            self._grid.append(f'<path d="M{self._left} {y:.1f}H{self._right}" stroke="#e4e7eb"/>')
            parts.append(text_at(self._left - 7, y + 4, text, "end"))
        return [
            *parts,
            f'<path d="M{self._left} {self._top}V{self._bottom}H{self._right}" fill="none" stroke="{GREY}"/>',
            text_at(middle, self._bottom + 34, excerpt(x_label), style=' font-size="12"'),
            text_at(
                -(self._top + self._bottom) / 2,
                13,
                excerpt(y_label, 45),
                style=' font-size="12" transform="rotate(-90)"',
            ),
            text_at(middle, 16, excerpt(title, 34), style=' font-size="12" font-weight="bold"'),
        ]

    def _legend(self) -> str:
        if not self._keys:
            return ""
        wide, tall = 40 + 6.4 * max(len(label) for _, label in self._keys), 16 * len(self._keys) + 6
        rows = "".join(
            f'<g transform="translate(5 {15 + 16 * row})">{mark}{text_at(28, 0, label, "start")}</g>'
            for row, (mark, label) in enumerate(self._keys)
        )
        backing = f'<rect width="{wide:.0f}" height="{tall}" fill="#fff" fill-opacity=".85" stroke="#d9dee3"/>'
        return f'<g transform="translate({self._right - wide - 6:.0f} {self._bottom - tall - 6})">{backing}{rows}</g>'


def span(*values: ArrayLike, margin: float = 0.05) -> Span:
    """The range of the finite values, with a margin on both sides."""
    joined = np.concatenate([np.ravel(some) for some in values]).astype(float)
    finite = joined[np.isfinite(joined)]
    low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 1.0)
    return low - margin * (high - low), high + margin * (high - low)


def histogram(
    values: Array, x_label: str, y_label: str, size: tuple[int, int] = HALF, title: str = ""
) -> Chart:
    bins = int(np.clip(2 * len(values) ** (1 / 3) + 4, 6, 40))
    counts, edges = np.histogram(values, np.linspace(*opened(span(values, margin=0)), bins + 1))
    chart = Chart(size, span(edges, margin=0.02), (0, 1.08 * counts.max()), x_label, y_label, title)
    chart.boxes(edges[:-1], edges[1:], 0 * counts, counts, ["#6baed6"] * bins, gap=0.5)
    return chart


def round_span(limits: Span) -> list[float]:
    """About seven round values in even steps. They cut hardly anything off `limits`, for in skewed data much of a map
    lies just inside an end.

    >>> round_span((130, 1760))
    [0.0, 250.0, 500.0, 750.0, 1000.0, 1250.0, 1500.0, 1750.0]
    """
    low, high = opened(limits)
    step = round_step((high - low) / 5.5, (1, 2, 2.5, 5, 10))
    numbers = range(math.floor(low / step + 0.05), math.ceil(high / step - 0.05) + 1)
    return [float(f"{number * step:.15g}") for number in numbers]


def opened(limits: Span) -> Span:
    low, high = limits
    return (
        (low, high)
        if high - low > 1e-11 * abs(high)
        else (low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2)
    )


def ticks(limits: Span, wanted: int) -> list[tuple[float, str]]:
    step = round_step(1.1 * (limits[1] - limits[0]) / max(2, wanted))
    numbers = range(math.ceil(limits[0] / step - 1e-9), math.floor(limits[1] / step + 1e-9) + 1)
    return [
        (number * step, figure(number * step, 8).replace("-", "−", number < 0))
        for number in numbers
    ] or [(limits[0], figure(limits[0]))]


def text_at(x: float, y: float, text: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{style}>{escape(text)}</text>'
