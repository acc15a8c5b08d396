"""Find the earlier maps that would show around a new one, and so pass for a part of it.

Extents cannot tell: those of neighbouring plots overlap, and a mask may only cut a hole. So the
maps are drawn small, as the canvas would draw them, and their pixels are compared.
"""

from __future__ import annotations

import numpy as np
from qgis.core import QgsMapLayer, QgsMapRendererCustomPainterJob, QgsMapSettings, QgsProject
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter

from ...core.arrays import Array

_PIXELS_A_SIDE = 128
# The picture is so many times as wide as the new map, to take in what lies around that.
_ZOOM_OUT = 1.25
# Two maps are of the same ground if the earlier lies under this share of the new one. The margins
# of neighbouring maps overlap by less, and a mask may reach well beyond the earlier map.
_SAME_GROUND = 0.25


class Overlap:
    """The ground that the `new` map of a `project` covers, to compare with that of earlier ones."""

    def __init__(self, project: QgsProject, new: QgsMapLayer) -> None:
        self._settings = settings = QgsMapSettings()
        settings.setDestinationCrs(new.crs())
        settings.setTransformContext(project.transformContext())
        settings.setOutputSize(QSize(_PIXELS_A_SIDE, _PIXELS_A_SIDE))
        settings.setExtent(new.extent().scaled(_ZOOM_OUT))
        settings.setBackgroundColor(QColor(Qt.GlobalColor.transparent))
        settings.setFlag(QgsMapSettings.Flag.DrawLabeling, False)
        self._new = self._drawn(new)

    def hides_only_part_of(self, earlier: QgsMapLayer) -> bool:
        """Tell whether an `earlier` map is of the same ground, and shows around the new one."""
        drawn = self._drawn(earlier)
        return self._is_same_ground(drawn) and bool((drawn & ~self._new).any())

    def lies_on(self, earlier: QgsMapLayer) -> bool:
        """Tell whether an `earlier` map is of the same ground."""
        return self._is_same_ground(self._drawn(earlier))

    def _is_same_ground(self, drawn: Array) -> bool:
        return bool((drawn & self._new).sum() > _SAME_GROUND * self._new.sum())

    def _drawn(self, layer: QgsMapLayer) -> Array:
        """Tell for each pixel of the picture whether the `layer` paints it."""
        self._settings.setLayers([layer])
        image = QImage(self._settings.outputSize(), QImage.Format.Format_ARGB32_Premultiplied)
        image.fill(Qt.GlobalColor.transparent)
        painter = QPainter(image)
        QgsMapRendererCustomPainterJob(self._settings, painter).renderSynchronously()
        painter.end()
        # A pixel that nothing painted is zero in all four channels.
        return np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint32) > 0
