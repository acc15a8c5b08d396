"""The chart of the variogram window, in which the model's curve can be dragged.

It draws the same SVG as the reports do, so the screen and an exported figure look alike. On top of
that it draws square handles: one for the nugget, and one at the range and sill of each structure.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from qgis.PyQt.QtCore import QByteArray, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from qgis.PyQt.QtSvg import QSvgRenderer
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ..core import Variogram
from ..core.arrays import Array
from ..core.messages import tr
from ..core.reports.chart import GREY, INK, ORANGE, Chart
from ..core.reports.page import Subject
from ..core.reports.plot import ModelCurve, Plot
from ..core.variogram.draft import Draft, Point

# In pixels: the side of a handle, and how near the pointer must come to grab it or the curve.
_HANDLE_SIDE = 9
_GRAB_DISTANCE = 10


@dataclass(frozen=True)
class Scene:
    """Holds all that the window shows of one variable.

    `plot` has the experimental variogram and the extent of the axes. `automatic` is the model that
    a map would fit. `draft` has the numbers as the user has set them, which may be invalid for a
    while, and `model` is the last valid variogram that they gave.
    """

    subject: Subject
    title: str
    plot: Plot
    automatic: Variogram
    model: Variogram
    draft: Draft

    def chart(self, size: tuple[int, int]) -> Chart:
        """Chart the experimental points and both models, at a `size` (width, height) in pixels."""
        curves = [
            ModelCurve([self.automatic], GREY, tr("Automatic fit")),
            ModelCurve([self.model], ORANGE, tr("Your model")),
        ]
        azimuth = self.plot.lags.azimuth
        title = self.title if azimuth is None else f"{self.title} · {azimuth:g}°"
        # The axes must not move while the curve is dragged.
        return self.plot.chart(size, self.subject, title, curves, steady=True)


class _Grip(NamedTuple):
    """Records what the pointer took hold of when a drag began."""

    draft: Draft
    handle: int | None  # The index among the draft's handles, or None for the curve itself.
    start: Point  # The distance and the semivariance of the point that is held.
    offset: QPointF  # From the pointer to that point, in pixels, so that it does not jump.


class _CachedChart(NamedTuple):
    """Keeps a chart with what it was made from, since every move of the pointer needs it."""

    scene: Scene
    size: tuple[int, int]
    chart: Chart


class Canvas(QWidget):
    """Shows a `Scene`, and emits `dragged` with a new `Draft` as the user drags the model.

    It is white in every theme, as the figure will be on paper.
    """

    dragged = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__(mouseTracking=True)
        self.setMinimumSize(420, 240)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.scene: Scene | None = None
        self._cached: _CachedChart | None = None
        self._grip: _Grip | None = None

    def show_scene(self, scene: Scene | None) -> None:
        """Show another scene. None empties the canvas, and ends any drag."""
        self.scene = scene
        if scene is None:
            self._grip = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the chart and its handles or, without a scene, a line that says what is awaited."""
        painter = QPainter(self)
        if self.scene is None:
            painter.fillRect(self.rect(), Qt.GlobalColor.white)
            painter.setPen(QColor(INK))
            message = self.accessibleDescription()
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, message)
        else:
            _paint_chart(self._chart(self.scene), painter, QRectF(self.rect()))
            painter.setPen(QPen(QColor(ORANGE), 2))
            painter.setBrush(Qt.GlobalColor.white)
            corners = self._handle_pixels(self.scene) - _HANDLE_SIDE / 2
            for left, top in corners.tolist():
                painter.drawRect(QRectF(left, top, _HANDLE_SIDE, _HANDLE_SIDE))
        painter.end()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Begin a drag if the left button goes down on a handle or on the curve."""
        if event.button() == Qt.MouseButton.LeftButton:
            self._grip = self._grip_at(QPointF(event.pos()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Carry on a drag, or else show by the cursor whether one could begin here."""
        pointer = QPointF(event.pos())
        grip = self._grip
        if grip is not None and self.scene is not None:
            target = pointer + grip.offset
            end = self._chart(self.scene).at(target.x(), target.y())
            self.dragged.emit(grip.draft.dragged(grip.handle, grip.start, end))
        elif self._grip_at(pointer) is not None:
            self.setCursor(Qt.CursorShape.SizeAllCursor)
        else:
            self.setCursor(Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """End any drag."""
        self._grip = None

    def _chart(self, scene: Scene) -> Chart:
        """Return the chart of a scene at the present size of the canvas."""
        size = (self.width(), self.height())
        if self._cached is None or self._cached.scene is not scene or self._cached.size != size:
            self._cached = _CachedChart(scene, size, scene.chart(size))
        return self._cached.chart

    def _handle_pixels(self, scene: Scene) -> Array:
        """Return the pixels (handles, 2) of the handles. Any beyond the axes stay at their edge."""
        plot = scene.plot
        ends_of_axes = (plot.longest, 1.1 * plot.top)
        distance, gamma = np.minimum(scene.draft.handles(plot.lags.azimuth), ends_of_axes).T
        return np.column_stack(self._chart(scene).place(distance, gamma))

    def _curve_pixels(self, scene: Scene) -> Array:
        """Return closely spaced pixels (n, 2) along the curve of the user's model."""
        distance = np.linspace(0.002, 1, 500) * scene.plot.longest
        gamma = scene.model.gamma(distance, scene.plot.lags.azimuth)
        return np.column_stack(self._chart(scene).place(distance, gamma))

    def _grip_at(self, pointer: QPointF) -> _Grip | None:
        """Return what a press at `pointer` would hold: a handle if any is near, else the curve."""
        scene = self.scene
        if scene is None:
            return None
        pixels = self._handle_pixels(scene)
        handle = nearest = _nearest_within_reach(pixels, pointer)
        if handle is None:
            pixels = self._curve_pixels(scene)
            nearest = _nearest_within_reach(pixels, pointer)
        if nearest is None:
            return None
        x, y = pixels[nearest].tolist()
        start = self._chart(scene).at(x, y)
        return _Grip(scene.draft, handle, start, offset=QPointF(x, y) - pointer)


def picture_of(chart: Chart, scale: int) -> QImage:
    """Render a chart as an image with `scale` times its width and height."""
    picture = QImage(scale * chart.width, scale * chart.height, QImage.Format.Format_RGB32)
    painter = QPainter(picture)
    _paint_chart(chart, painter, QRectF(picture.rect()))
    painter.end()
    return picture


def _paint_chart(chart: Chart, painter: QPainter, area: QRectF) -> None:
    painter.fillRect(area, Qt.GlobalColor.white)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    QSvgRenderer(QByteArray(chart.svg(alone=True).encode())).render(painter, area)


def _nearest_within_reach(pixels: Array, pointer: QPointF) -> int | None:
    """Return the row of `pixels` (n, 2) nearest to the pointer, or None if it is out of reach."""
    distances = np.hypot(pixels[:, 0] - pointer.x(), pixels[:, 1] - pointer.y())
    return int(distances.argmin()) if distances.min() <= _GRAB_DISTANCE else None
