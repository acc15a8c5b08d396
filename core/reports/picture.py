"""Small maps for reports: a picture, with its legend and a scale bar."""

from __future__ import annotations

import base64
import struct
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, seeded_subset
from ..geometry.levels import Levels
from ..messages import excerpt, figure, tr
from .chart import INK, Chart, Span, text_at, ticks
from .markup import escape
from .palettes import CHANCE_STEPS, chance_legend, class_colours, colour_at

_MOST_PIXELS = 500
_LEVELS = 64
_MOST_DOTS, _MOST_LINES, _MOST_LABELS = 2500, 1500, 40


@dataclass
class Thumbnail:
    """Every `step`th cell of a grid, NaN until it is known, and the `size` on the ground of the whole."""

    values: Array
    step: int
    size: tuple[float, float]

    @classmethod
    def of(cls, rows: int, columns: int, cell: tuple[float, float]) -> Thumbnail:
        step = -(-max(rows, columns) // _MOST_PIXELS)
        shape = -(-rows // step), -(-columns // step)
        return cls(
            np.full(shape, np.nan), step, (shape[1] * step * cell[0], shape[0] * step * cell[1])
        )

    def put(self, row: int, column: int, values: Array) -> None:
        """The cells of a window that starts at `row` and `column`."""
        kept = values[-row % self.step :: self.step, -column % self.step :: self.step]
        top, left = -(-row // self.step), -(-column // self.step)
        self.values[top : top + kept.shape[0], left : left + kept.shape[1]] = kept


class Picture(Chart):
    """A chart that holds a raster."""

    def cells(self, index: Array, colours: Sequence[str], size: tuple[float, float]) -> None:
        """A picture from (0, 0) to `size`. `index` counts the `colours` from 1, and is 0 where nothing is drawn."""
        (x0, y0), (x1, y1) = self.place(0, size[1]), self.place(size[0], 0)
        self._marks.append(
            f'<image x="{x0:.1f}" y="{y0:.1f}" width="{x1 - x0:.1f}" height="{y1 - y0:.1f}" preserveAspectRatio="none" '
            f'style="image-rendering:pixelated" xlink:href="data:image/png;base64,{_png(index, colours)}"/>'
        )

    def surface(self, picture: Thumbnail, ramp: Sequence[str], scale: Span) -> None:
        position = np.clip((picture.values - scale[0]) / ((scale[1] - scale[0]) or 1.0), 0, 1)
        colours = [colour_at(ramp, level / (_LEVELS - 1)) for level in range(_LEVELS)]
        self.cells(np.nan_to_num(np.rint(position * (_LEVELS - 1)) + 1), colours, picture.size)
        self.colour_bar(ramp, *scale)

    def classes(self, picture: Thumbnail, labels: Mapping[int, str]) -> None:
        """Of the codes that have the `labels`."""
        colours, order = class_colours(len(labels)), np.argsort(list(labels))
        self.cells(
            np.r_[order + 1, 0][np.searchsorted(sorted(labels), picture.values)],
            colours,
            picture.size,
        )
        self.swatches(list(labels.values()), colours)

    def chances(self, picture: Thumbnail, ramp: Sequence[str]) -> None:
        (labels, colours), values = chance_legend(ramp), picture.values
        self.cells(
            (np.searchsorted(CHANCE_STEPS, values) + 1) * np.isfinite(values), colours, picture.size
        )
        self.swatches(labels, colours)

    def open_ends(self, below: bool, above: bool) -> None:
        """Marks the ends of the colour bar that values go beyond."""
        x = self._right + 10
        self._frame += [f'<path d="M{x} {self._top}l5 -8l5 8z"/>'] * above + [
            f'<path d="M{x} {self._bottom}l5 8l5 -8z"/>'
        ] * below

    def samples(self, xy: Array) -> None:
        some = xy[seeded_subset(len(xy), _MOST_DOTS)]
        radius = min(self.width / 300, 0.2 + 35 / len(some) ** 0.5) if len(some) else 0.0
        dots = "".join(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}"/>'
            for x, y in zip(*self.place(*some.T))
        )
        self._marks.append(
            f'<g fill="{INK}" stroke="#fff" stroke-width="{radius / 3:.1f}">{dots}</g>'
        )

    def contours(self, lines: Sequence[tuple[float, Array]]) -> None:
        """Each is a level and its vertices. The longer ones get their labels first, where there is room."""
        drawn = [(level, np.column_stack(self.place(*xy.T))) for level, xy in lines]
        along = [
            np.r_[0, np.cumsum(np.linalg.norm(np.diff(xy, axis=0), axis=1))] for _, xy in drawn
        ]
        paths, taken = [], np.empty((0, 2))
        labels: list[str] = []
        for number in np.argsort([-way[-1] for way in along], kind="stable")[:_MOST_LINES]:
            (level, xy), way = drawn[number], along[number]
            kept = np.r_[np.unique(way // 1.5, return_index=True)[1], len(way) - 1]
            paths.append("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in xy[kept]))
            for at in (
                way[-1] * np.array([0.5, 0.25, 0.75, 0.1, 0.9])
                if way[-1] > 70 and len(labels) < _MOST_LABELS
                else ()
            ):
                start, end = (
                    np.array([np.interp(at + step, way, axis) for axis in xy.T])
                    for step in (-12, 12)
                )
                (x, y), (across, down) = (start + end) / 2, end - start
                if (
                    np.hypot(across, down) > 21
                    and (np.linalg.norm(taken - (x, y), axis=1) > 42).all()
                ):
                    turn = (np.degrees(np.arctan2(down, across)) + 90) % 180 - 90
                    style = f' transform="rotate({turn:.0f} {x:.1f} {y:.1f})"'
                    labels.append(text_at(x, y + 3.5, figure(level, 10), style=style))
                    taken = np.vstack([taken, (x, y)])
                    break
        path, texts = f'<path d="{"".join(paths)}" fill="none"', "".join(labels)
        self._marks += [
            f'{path} stroke="#fff" stroke-opacity=".45" stroke-width="2"/>{path} stroke="{INK}" stroke-width=".7"/>',
            f'<g stroke="#fff" stroke-width="3" stroke-linejoin="round">{texts}</g>{texts}',
        ]

    def swatches(self, labels: Sequence[str], colours: Sequence[str]) -> None:
        step = min(18.0, (self._bottom - self._top) / len(labels))
        for number, (label, colour) in enumerate(zip(labels, colours)):
            x, y = self._right + 10, self._top + step * number
            box = f'<rect x="{x}" y="{y:.1f}" width="14" height="{0.8 * step:.1f}" fill="{escape(colour)}"/>'
            self._frame.append(box + text_at(x + 20, y + 0.65 * step, excerpt(label, 24), "start"))


class MapChart(Picture):
    """A map over `x` and `y`, in `units`, with north up. It has a scale bar in place of axes."""

    def __init__(
        self, size: tuple[int, int], x: Span, y: Span, units: str, title: str = "", legend: int = 78
    ) -> None:
        self._units = units
        super().__init__(size, x, y, "", "", title, square=True, margins=(6, legend))

    def _axes(self, x_label: str, y_label: str, title: str) -> list[str]:
        span, left, y = self._x[1] - self._x[0], self._left + 6, self._bottom + 14
        length = max(value for value, _ in ticks((0, span / 3), 2))
        pixels, shown = (
            length / span * (self._right - self._left),
            f"{figure(length)} {self._units}",
        )
        if self._units == "m" and length >= 1000:
            shown = f"{figure(length / 1000)} km"
        north = f'<path d="M{self._right - 12} {y + 6}l5 -15l5 15l-5 -4z" fill="{INK}"/>'
        return [
            f'<path d="M{left} {y - 4}v5h{pixels:.1f}v-5" fill="none" stroke="{INK}" stroke-width="1.5"/>',
            text_at(left + pixels + 6, y + 4, shown, "start"),
            north + text_at(self._right - 20, y + 4, "N"),
            text_at(
                (self._left + self._right) / 2,
                16,
                excerpt(title, 50),
                style=' font-size="12" font-weight="bold"',
            ),
        ]


class Section(Picture):
    """Over `x`, and from the bottom of the `levels` to their top. Its axis counts as the user does."""

    def __init__(
        self, size: tuple[int, int], x: Span, levels: Levels, x_label: str, legend: int
    ) -> None:
        self._levels, name = levels, tr("Elevation") if levels.to_height > 0 else tr("Depth")
        y = 0.0, float(np.ptp(levels.heights))
        super().__init__(size, x, y, x_label, f"{name} ({levels.unit})", margins=(64, legend))

    def _y_ticks(self) -> list[tuple[float, str]]:
        levels = self._levels
        own = ticks((min(levels.boundaries), max(levels.boundaries)), self.height // 50)
        return [(value * levels.to_height - levels.heights.min(), text) for value, text in own]


def _png(index: Array, colours: Sequence[str]) -> str:
    def chunk(name: bytes, content: bytes) -> bytes:
        return (
            struct.pack(">I", len(content))
            + name
            + content
            + struct.pack(">I", zlib.crc32(name + content))
        )

    lines = np.pad(index.astype(np.uint8), ((0, 0), (1, 0)))
    parts = (
        chunk(b"IHDR", struct.pack(">IIBBBBB", *index.shape[::-1], 8, 3, 0, 0, 0)),
        chunk(b"PLTE", bytes.fromhex("ffffff" + "".join(colour[1:] for colour in colours))),
        chunk(b"tRNS", b"\0"),
        chunk(b"IDAT", zlib.compress(lines.tobytes())),
        chunk(b"IEND", b""),
    )
    return base64.b64encode(b"\x89PNG\r\n\x1a\n" + b"".join(parts)).decode()
