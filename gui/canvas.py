"""The reports' chart of a variogram on the screen, with a curve that can be dragged."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.PyQt.QtCore import QByteArray, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from qgis.PyQt.QtSvg import QSvgRenderer
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ..core import Variogram
from ..core.messages import tr
from ..core.reports.chart import GREY, INK, ORANGE, Chart
from ..core.reports.page import Subject
from ..core.reports.plot import Plot
from ..core.variogram.draft import Draft, Point

_GRASP = 10


@dataclass(frozen=True)
class Scene:
    """`model` is the last valid form of the `draft`."""

    subject: Subject
    title: str
    plot: Plot
    automatic: Variogram
    model: Variogram
    draft: Draft

    def chart(self, size: tuple[int, int]) -> Chart:
        curves = [
            ([self.automatic], GREY, tr("Automatic fit")),
            ([self.model], ORANGE, tr("Your model")),
        ]
        azimuth = self.plot.lags.azimuth
        title = self.title if azimuth is None else f"{self.title} · {azimuth:g}°"
        return self.plot.chart(size, self.subject, title, curves, steady=True)


def picture_of(chart: Chart, scale: int) -> QImage:
    picture = QImage(scale * chart.width, scale * chart.height, QImage.Format.Format_RGB32)
    painter = QPainter(picture)
    _draw(chart, painter, QRectF(picture.rect()))
    painter.end()
    return picture


def _draw(chart: Chart, painter: QPainter, area: QRectF) -> None:
    painter.fillRect(area, Qt.GlobalColor.white)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    QSvgRenderer(QByteArray(chart.svg(alone=True).encode())).render(painter, area)


class Canvas(QWidget):
    """It is white in every theme, as the figure will be on paper. `dragged` gives the new draft."""

    dragged = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__(mouseTracking=True)
        self.setMinimumSize(420, 240)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.scene: Scene | None = None
        self._drawn: tuple[Scene, tuple[int, int], Chart] | None = None
        self._held: tuple[Draft, int | None, Point, QPointF] | None = None

    def show_scene(self, scene: Scene | None) -> None:
        self.scene, self._held = scene, self._held if scene else None
        self.update()

    def handles(self) -> list[QPointF]:
        """One that lies beyond the axes stays at their edge."""
        if self.scene is None:
            return []
        plot, chart = self.scene.plot, self._chart(self.scene)
        distance, gamma = np.minimum(
            self.scene.draft.handles(plot.lags.azimuth), (plot.longest, 1.1 * plot.top)
        ).T
        return [QPointF(x, y) for x, y in zip(*chart.place(distance, gamma))]

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        if self.scene is None:
            painter.fillRect(self.rect(), Qt.GlobalColor.white)
            painter.setPen(QColor(INK))
            painter.drawText(
                self.rect(), Qt.AlignmentFlag.AlignCenter, self.accessibleDescription()
            )
        else:
            _draw(self._chart(self.scene), painter, QRectF(self.rect()))
            painter.setPen(QPen(QColor(ORANGE), 2))
            painter.setBrush(Qt.GlobalColor.white)
            for handle in self.handles():
                painter.drawRect(QRectF(handle.x() - 4.5, handle.y() - 4.5, 9, 9))
        painter.end()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._held = self._grasped(QPointF(event.pos()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pointer = QPointF(event.pos())
        if self._held and self.scene:
            draft, handle, start, offset = self._held
            end = self._chart(self.scene).at(pointer.x() + offset.x(), pointer.y() + offset.y())
            self.dragged.emit(draft.dragged(handle, start, end))
        else:
            self.setCursor(
                Qt.CursorShape.SizeAllCursor
                if self._grasped(pointer)
                else Qt.CursorShape.ArrowCursor
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None

    def _chart(self, scene: Scene) -> Chart:
        size = self.width(), self.height()
        if self._drawn is None or self._drawn[0] is not scene or self._drawn[1] != size:
            self._drawn = scene, size, scene.chart(size)
        return self._drawn[2]

    def _grasped(self, pointer: QPointF) -> tuple[Draft, int | None, Point, QPointF] | None:
        """The draft, any handle, the point that is held, and the way from the pointer to it."""
        if self.scene is None:
            return None
        scene, chart, handles = self.scene, self._chart(self.scene), self.handles()
        distances = np.linspace(0.002, 1, 500) * scene.plot.longest
        curve = np.column_stack(
            chart.place(distances, scene.model.gamma(distances, scene.plot.lags.azimuth))
        )
        for places in (np.array([(one.x(), one.y()) for one in handles]), curve):
            gaps = np.hypot(*(places - (pointer.x(), pointer.y())).T)
            if gaps.min() <= _GRASP:
                x, y = places[gaps.argmin()].tolist()
                return (
                    scene.draft,
                    None if places is curve else int(gaps.argmin()),
                    chart.at(x, y),
                    QPointF(x, y) - pointer,
                )
        return None
