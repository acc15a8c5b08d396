"""Charts that show a raster: small maps with a legend and a scale bar, and vertical sections.

The raster is thinned to a `Thumbnail`, and embedded in the SVG as a PNG.
"""

from __future__ import annotations

import base64
import math
import struct
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, quick_tree, seeded_subset
from ..messages import excerpt, figure
from .chart import (
    COLOUR_BAR_MARGIN,
    HALF,
    INK,
    TITLE_STYLE,
    Chart,
    Span,
    round_span,
    svg_text,
    ticks,
)
from .markup import escape
from .palettes import CHANCE_STEPS, chance_legend, class_colours

# The margin that a legend with the names of classes needs, in pixels.
CLASS_LEGEND_MARGIN = 190

# These keep a report small, however large its map is.
_MOST_CELLS_A_SIDE = 500
_SHADES = 64
_MOST_DOTS = 2500
_MOST_CONTOURS = 1500
_MOST_CONTOUR_LABELS = 40

# The lowest row of a legend that can be read, and the room above and below a chart, in pixels.
_LEGEND_ROW = 14
_TITLE_AND_AXIS = 70
# The smallest dot of a hole that still shows on a screen, in pixels.
_HOLE_RADIUS = 1.2

# Lengths on a drawn contour, in pixels.
_VERTEX_SPACING = 1.5
_SHORTEST_LABELLED_CONTOUR = 70
_HALF_LABEL = 12
_SHORTEST_CHORD_UNDER_LABEL = 21
_LABEL_SPACING = 42
# The places where a label is tried, in turn, as shares of the contour's length.
_LABEL_POSITIONS = (0.5, 0.25, 0.75, 0.1, 0.9)
# The size of a sample's label, in pixels, and the ways from its dot, across and down, in which it
# is tried.
_LETTER_WIDTH = 6.6
_LINE_HEIGHT = 11.5
_LABEL_SIDES = ((1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1))
# The outline of an arrow that points north, around its middle.
_ARROW = "M0 -7l3.5 6h-2.4v8h-2.2v-8h-2.4z"


@dataclass
class Thumbnail:
    """A raster that is thinned to every `step`th row and column.

    `values` is (rows, columns), with the top row first and NaN where nothing is known. `size` is
    the width and the height that it covers, in units of distance.
    """

    values: Array
    step: int
    size: tuple[float, float]

    @classmethod
    def of(cls, rows: int, columns: int, cell: tuple[float, float]) -> Thumbnail:
        """Make a blank thumbnail for a grid whose cells have the width and height `cell`."""
        step = math.ceil(max(rows, columns) / _MOST_CELLS_A_SIDE)
        kept_rows = math.ceil(rows / step)
        kept_columns = math.ceil(columns / step)
        size = (kept_columns * step * cell[0], kept_rows * step * cell[1])
        return cls(np.full((kept_rows, kept_columns), np.nan), step, size)

    def put(self, row: int, column: int, values: Array) -> None:
        """Fill in a tile of `values`, whose top left cell is at `row` and `column` of the grid."""
        top = math.ceil(row / self.step)
        left = math.ceil(column / self.step)
        kept = values[top * self.step - row :: self.step, left * self.step - column :: self.step]
        self.values[top : top + kept.shape[0], left : left + kept.shape[1]] = kept


class SampleLabel(NamedTuple):
    """The `lines` that are written beside a sample. Those of a higher `rank` are placed first."""

    lines: Sequence[str]
    rank: float


class PlotOutline(NamedTuple):
    """A plot's `name`, the `rings` (k, 2) of its border, and the `middles` (n, 2) of its parts."""

    name: str
    rings: Sequence[Array]
    middles: Array


def legend_span(scale: Span) -> Span:
    """Round the ends of a `scale` of colours, as the legend of the map's layer does."""
    stops = round_span(scale)
    return stops[0], stops[-1]


def error_legend_span(scale: Span) -> Span:
    """Round the ends of a `scale` of errors, which cannot be negative.

    Where every error is 0, rounding alone would widen the legend to both sides of it.
    """
    low, high = legend_span(scale)
    return max(low, 0.0), high


def height_for_legend(rows: int) -> int:
    """Return the least height of a chart, in pixels, whose legend has so many `rows`."""
    return rows * _LEGEND_ROW + _TITLE_AND_AXIS


def classes_among(succession: Sequence[int], *drawn: Array) -> list[int]:
    """Return the codes of a `succession` that occur in what is `drawn`, or all if none does."""
    occurring = set(np.unique(np.concatenate([codes.ravel() for codes in drawn])).tolist())
    return [code for code in succession if code in occurring] or list(succession)


class RasterChart(Chart):
    """A chart that holds a raster, with its lower left corner at (0, 0)."""

    def cells(self, index: Array, colours: Sequence[str], size: tuple[float, float]) -> None:
        """Draw a raster of the width and height `size`, without a legend.

        `index` is (rows, columns). It counts the `colours` from 1, and is 0 where nothing is drawn.
        """
        left, top = self.place(0, size[1])
        right, bottom = self.place(size[0], 0)
        png = base64.b64encode(_indexed_png(index, colours)).decode()
        self._marks.append(
            f'<image x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" '
            f'height="{bottom - top:.1f}" preserveAspectRatio="none" '
            f'style="image-rendering:pixelated" xlink:href="data:image/png;base64,{png}"/>'
        )

    def surface(self, picture: Thumbnail, ramp: Sequence[str], scale: Span) -> None:
        """Draw a continuous variable, with a colour bar that spreads `ramp` over `scale`."""
        low, high = scale
        position = np.clip((picture.values - low) / ((high - low) or 1.0), 0, 1)
        index = np.nan_to_num(np.rint(position * (_SHADES - 1)) + 1)
        self.cells(index, class_colours(_SHADES, ordered=True, ramp=ramp), picture.size)
        self.colour_bar(ramp, low, high)

    def classes(
        self, picture: Thumbnail, labels: Mapping[int, str], listed: Sequence[int] = ()
    ) -> None:
        """Draw a raster of class codes, with a legend. `labels` names each code.

        The legend has the `listed` codes in their order, or else all. That changes no colour.
        """
        colours = class_colours(len(labels))
        # NaN sorts after every code, and so takes the final 0.
        index_by_rank = np.r_[np.argsort(list(labels)) + 1, 0]
        ranks = np.searchsorted(sorted(labels), picture.values)
        self.cells(index_by_rank[ranks], colours, picture.size)
        colour_of = dict(zip(labels, colours))
        codes = listed or list(labels)
        self.swatches([labels[code] for code in codes], [colour_of[code] for code in codes])

    def chances(self, picture: Thumbnail, ramp: Sequence[str]) -> None:
        """Draw probabilities in the classes that the `CHANCE_STEPS` bound, with a legend."""
        self.steps(picture, CHANCE_STEPS, *chance_legend(ramp))

    def steps(
        self,
        picture: Thumbnail,
        breaks: Sequence[float],
        labels: Sequence[str],
        colours: Sequence[str],
    ) -> None:
        """Draw values in the classes that the `breaks` bound, with a legend."""
        index = np.searchsorted(breaks, picture.values) + 1
        self.cells(np.where(np.isfinite(picture.values), index, 0), colours, picture.size)
        self.swatches(labels, colours)

    def swatches(self, labels: Sequence[str], colours: Sequence[str]) -> None:
        """Draw a legend of coloured boxes in the right margin."""
        row_height = min(18.0, (self._bottom - self._top) / len(labels))
        left = self._right + 10
        longest = max(24, int((self.width - left - 20) / _LETTER_WIDTH))
        for row, (label, colour) in enumerate(zip(labels, colours)):
            top = self._top + row_height * row
            self._frame += [
                f'<rect x="{left}" y="{top:.1f}" width="14" height="{0.8 * row_height:.1f}" '
                f'fill="{escape(colour)}"/>',
                svg_text(left + 20, top + 0.65 * row_height, excerpt(label, longest), "start"),
            ]

    def open_ends(self, below: bool, above: bool) -> None:
        """Put an arrowhead on each end of the colour bar that values go beyond."""
        left = self._right + 10
        if above:
            self._frame.append(f'<path d="M{left} {self._top}l5 -8l5 8z"/>')
        if below:
            self._frame.append(f'<path d="M{left} {self._bottom}l5 8l5 -8z"/>')

    def samples(self, xy: Array) -> None:
        """Draw the samples at `xy` (samples, 2) as dots, which are smaller where there are many."""
        drawn = xy[seeded_subset(len(xy), _MOST_DOTS)]
        # Together they cover about a hundredth of the picture at most.
        self._dots(drawn, self.width * min(1 / 300, 0.02 / max(len(drawn), 1) ** 0.5))

    def holes(self, xy: Array, gap: float) -> bool:
        """Draw the holes at `xy` (holes, 2) as dots that can be seen, and tell whether all are.

        A hole is left out if it lies within a `gap` of so many pixels from one that is drawn.
        """
        candidates = xy[seeded_subset(len(xy), _MOST_DOTS)]
        pixels = np.column_stack(self.place(*candidates.T))
        is_drawn = np.ones(len(pixels), bool)
        tree = quick_tree(pixels)
        for hole, pixel in enumerate(pixels):
            if is_drawn[hole]:
                is_drawn[tree.query_ball_point(pixel, gap)] = False
                is_drawn[hole] = True
        self._dots(candidates[is_drawn], max(_HOLE_RADIUS, self.width / 300))
        return bool(is_drawn.sum() == len(xy))

    def _dots(self, xy: Array, radius: float) -> None:
        dots = "".join(
            f'<circle cx="{across:.1f}" cy="{down:.1f}" r="{radius:.2f}"/>'
            for across, down in zip(*self.place(*xy.T))
        )
        self._marks.append(
            f'<g fill="{INK}" stroke="#fff" stroke-width="{radius / 3:.2f}">{dots}</g>'
        )

    def plots(self, outlines: Sequence[PlotOutline]) -> None:
        """Draw the borders of any plots, and write its name in each part of them."""
        if not outlines:
            return
        rings = (np.column_stack(self.place(*ring.T)) for plot in outlines for ring in plot.rings)
        data = "".join(_DrawnContour.of(0.0, ring).path() for ring in rings)
        path = f'<path d="{data}" fill="none" stroke-linejoin="round"'
        names = "".join(
            svg_text(across, down + 4, excerpt(plot.name, 24))
            for plot in outlines
            for across, down in zip(*self.place(*plot.middles.T))
        )
        size = 13 if self.width > HALF[0] else 9
        self._marks += [
            f'{path} stroke="#fff" stroke-width="3.2"/>',
            f'{path} stroke="{INK}" stroke-width="1.4"/>',
            f'<g font-size="{size}" font-weight="bold">{_with_halo(names)}</g>',
        ]

    def sample_labels(self, xy: Array, labels: Sequence[SampleLabel]) -> None:
        """Write any `labels` beside their samples at `xy`, and leave out those without room."""
        dots = np.column_stack(self.place(*xy.T))
        frame = np.array([[self._left, self._top], [self._right, self._bottom]])
        # The centre and the half size of each box that is taken.
        centres = dots
        halves = np.full_like(dots, 2.0)
        texts = ""
        for label, dot in sorted(zip(labels, dots), key=lambda pair: -pair[0].rank):
            lines = [excerpt(line, 16) for line in label.lines]
            half = np.array([_LETTER_WIDTH * max(map(len, lines)), _LINE_HEIGHT * len(lines)]) / 2
            for centre in dot + np.array(_LABEL_SIDES) * (half + 3):
                is_free = (np.abs(centres - centre) >= halves + half).any(axis=1).all()
                if (
                    is_free
                    and (frame[0] <= centre - half).all()
                    and (centre + half <= frame[1]).all()
                ):
                    centres = np.vstack([centres, centre])
                    halves = np.vstack([halves, half])
                    for number, line in enumerate(lines, 1):
                        baseline = centre[1] - half[1] + number * _LINE_HEIGHT - 2
                        texts += svg_text(centre[0], baseline, line)
                    break
        if texts:
            self._marks.append(f'<g font-size="10" font-weight="bold">{_with_halo(texts)}</g>')

    def contours(self, lines: Sequence[tuple[float, Array]], avoided: Array | None = None) -> None:
        """Draw contour lines, each given as its level and its vertices (vertices, 2).

        The longest are drawn and labelled first, so it is the short ones that go without. No
        label comes near the places (n, 2) that are to be `avoided`.
        """
        contours = [
            _DrawnContour.of(level, np.column_stack(self.place(*xy.T))) for level, xy in lines
        ]
        contours.sort(key=lambda contour: -contour.length)
        contours = contours[:_MOST_CONTOURS]
        path = f'<path d="{"".join(contour.path() for contour in contours)}" fill="none"'
        taken = np.empty((0, 2)) if avoided is None else np.column_stack(self.place(*avoided.T))
        # Each is drawn over a white halo, so that it shows on any colour.
        self._marks += [
            f'{path} stroke="#fff" stroke-opacity=".45" stroke-width="2"/>',
            f'{path} stroke="{INK}" stroke-width=".7"/>',
            _with_halo(_contour_labels(contours, taken)),
        ]

    def arrows(self, xy: Array, azimuths: Array) -> None:
        """Draw an arrow at each of `xy` (arrows, 2), along its azimuth in degrees."""
        arrows = "".join(
            f'<path d="{_ARROW}" transform="translate({x:.1f} {y:.1f}) rotate({azimuth:.0f})"/>'
            for x, y, azimuth in zip(*self.place(*xy.T), azimuths)
        )
        self._marks.append(f'<g fill="#fff" stroke="{INK}" stroke-width=".6">{arrows}</g>')


class MapChart(RasterChart):
    """A map over `x` and `y`, in `units`. It has a scale bar and a north arrow in place of axes."""

    def __init__(
        self,
        size: tuple[int, int],
        x: Span,
        y: Span,
        units: str,
        *,
        title: str = "",
        legend_margin: int = COLOUR_BAR_MARGIN,
    ) -> None:
        self._units = units
        super().__init__(size, x, y, title=title, equal_scales=True, margins=(6, legend_margin))

    def _draw_axes(self, x_label: str, y_label: str, title: str) -> None:
        baseline = self._bottom + 14
        self._draw_scale_bar(baseline)
        self._frame += [
            f'<path d="M{self._right - 12} {baseline + 6}l5 -15l5 15l-5 -4z" fill="{INK}"/>',
            svg_text(self._right - 20, baseline + 4, "N"),
            svg_text((self._left + self._right) / 2, 16, excerpt(title, 50), style=TITLE_STYLE),
        ]

    def _draw_scale_bar(self, baseline: int) -> None:
        """Draw a bar of a round length, up to a third of the map's width."""
        map_width = self._x[1] - self._x[0]
        length = max(tick.value for tick in ticks((0, map_width / 3), 2))
        pixels = length / map_width * (self._right - self._left)
        if self._units == "m" and length >= 1000:
            label = f"{figure(length / 1000)} km"
        else:
            label = f"{figure(length)} {self._units}"
        left = self._left + 6
        self._frame += [
            f'<path d="M{left} {baseline - 4}v5h{pixels:.1f}v-5" fill="none" stroke="{INK}" '
            'stroke-width="1.5"/>',
            svg_text(left + pixels + 6, baseline + 4, label, "start"),
        ]


class _DrawnContour(NamedTuple):
    """A contour in pixels: its `vertices` (vertices, 2), and the distance `along` it to each."""

    level: float
    vertices: Array
    along: Array

    @classmethod
    def of(cls, level: float, vertices: Array) -> _DrawnContour:
        """Measure the distances along a line."""
        segments = np.linalg.norm(np.diff(vertices, axis=0), axis=1)
        return cls(level, vertices, np.r_[0, np.cumsum(segments)])

    @property
    def length(self) -> float:
        """Return the length of the whole line."""
        return self.along[-1]

    def path(self) -> str:
        """Return the line as SVG path data, without the vertices that are too close to be seen."""
        _, spaced = np.unique(self.along // _VERTEX_SPACING, return_index=True)
        kept = np.r_[spaced, len(self.along) - 1]
        return "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in self.vertices[kept])

    def point_at(self, distance: float) -> Array:
        """Return the pixel at a `distance` along the line."""
        return np.array([np.interp(distance, self.along, axis) for axis in self.vertices.T])


def _with_halo(texts: str) -> str:
    """Draw text elements over a white outline of themselves."""
    return f'<g stroke="#fff" stroke-width="3" stroke-linejoin="round">{texts}</g>{texts}'


def _contour_labels(contours: Sequence[_DrawnContour], taken: Array) -> str:
    """Label each contour once, on a straight stretch far from other labels and `taken` pixels."""
    labels: list[str] = []
    centres = taken
    for contour in contours:
        if not contour.length > _SHORTEST_LABELLED_CONTOUR or len(labels) == _MOST_CONTOUR_LABELS:
            continue
        for share in _LABEL_POSITIONS:
            start = contour.point_at(contour.length * share - _HALF_LABEL)
            end = contour.point_at(contour.length * share + _HALF_LABEL)
            centre = (start + end) / 2
            across, down = end - start
            is_straight = np.hypot(across, down) > _SHORTEST_CHORD_UNDER_LABEL
            if is_straight and (np.linalg.norm(centres - centre, axis=1) > _LABEL_SPACING).all():
                # Between -90° and 90°, so that no label stands on its head.
                angle = (np.degrees(np.arctan2(down, across)) + 90) % 180 - 90
                x, y = centre
                rotation = f' transform="rotate({angle:.0f} {x:.1f} {y:.1f})"'
                labels.append(svg_text(x, y + 3.5, figure(contour.level, 10), style=rotation))
                centres = np.vstack([centres, centre])
                break
    return "".join(labels)


def _indexed_png(index: Array, colours: Sequence[str]) -> bytes:
    """Encode a PNG in which `index` counts the `colours` from 1, and 0 is transparent."""

    def chunk(name: bytes, content: bytes) -> bytes:
        checksum = zlib.crc32(name + content)
        return struct.pack(">I", len(content)) + name + content + struct.pack(">I", checksum)

    height, width = index.shape
    # 8 bits a pixel; colour type 3, a palette; the standard compression and filters; no interlace.
    header = struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0)
    palette = bytes.fromhex("ffffff" + "".join(colour[1:] for colour in colours))
    # Each row starts with a 0, which says that it is not filtered.
    rows = np.pad(index.astype(np.uint8), ((0, 0), (1, 0)))
    return b"".join(
        [
            b"\x89PNG\r\n\x1a\n",
            chunk(b"IHDR", header),
            chunk(b"PLTE", palette),
            chunk(b"tRNS", b"\0"),
            chunk(b"IDAT", zlib.compress(rows.tobytes())),
            chunk(b"IEND", b""),
        ]
    )
