"""The Processing provider."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import __version__
from .algorithms.framework.language import translate
from .algorithms.missingscipy import MissingScipy, scipy_failure

_ICON = str(Path(__file__).parent / "icons" / "indikrig.svg")
_RASTER_FORMATS = (
    ("GTiff", "tif"),
    ("GTiff", "tiff"),
    ("HFA", "img"),
    ("AAIGrid", "asc"),
    ("GPKG", "gpkg"),
)


class IndiKrigProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "indikrig"

    def name(self) -> str:
        return "IndiKrig"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(_ICON)

    def svgIconPath(self) -> str:
        return _ICON

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return [extension for _, extension in _RASTER_FORMATS]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """What QGIS 4 asks in place of the above."""
        return list(_RASTER_FORMATS)

    def loadAlgorithms(self) -> None:
        for algorithm in _algorithms():
            self.addAlgorithm(algorithm())


def _algorithms() -> list[type[QgsProcessingAlgorithm]]:
    if scipy_failure():
        return [MissingScipy]

    from .algorithms.categoricalkriging import CategoricalKrigingAlgorithm
    from .algorithms.classifydistribution import ClassifyDistributionAlgorithm
    from .algorithms.cokriging import CokrigingAlgorithm
    from .algorithms.crossvalidate import CrossValidateAlgorithm
    from .algorithms.fitvariogram import FitVariogramAlgorithm
    from .algorithms.indicatorkriging import IndicatorKrigingAlgorithm
    from .algorithms.kriging import KrigingAlgorithm
    from .algorithms.mapfields import MapFieldsAlgorithm
    from .algorithms.plansamples import PlanSamplesAlgorithm
    from .algorithms.prescription import PrescriptionAlgorithm
    from .algorithms.querydistribution import QueryDistributionAlgorithm
    from .algorithms.quickmap import QuickMapAlgorithm
    from .algorithms.screensamples import ScreenSamplesAlgorithm
    from .algorithms.simulate import SimulateAlgorithm
    from .algorithms.volume import VolumeAlgorithm
    from .algorithms.zones import ZonesAlgorithm
    from .core.messages import set_translator

    set_translator(translate)
    return [
        QuickMapAlgorithm,
        ScreenSamplesAlgorithm,
        FitVariogramAlgorithm,
        CrossValidateAlgorithm,
        KrigingAlgorithm,
        CokrigingAlgorithm,
        IndicatorKrigingAlgorithm,
        CategoricalKrigingAlgorithm,
        MapFieldsAlgorithm,
        VolumeAlgorithm,
        QueryDistributionAlgorithm,
        ClassifyDistributionAlgorithm,
        SimulateAlgorithm,
        ZonesAlgorithm,
        PrescriptionAlgorithm,
        PlanSamplesAlgorithm,
    ]
