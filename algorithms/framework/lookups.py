"""The layers, CRSs and extents that a run's parameters name, looked up on the project's thread.

Whenever QGIS looks for a layer by its id, name or path, it frees the project's cached variables. On
a run's own thread, that crashes QGIS if the canvas is reading them at that moment. So all is looked
up once, before the run.
"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProperty,
    QgsRasterLayer,
    QgsReferencedGeometryBase,
    QgsReferencedRectangle,
    QgsVectorLayer,
)

from .locations import Location, locations_read_by
from .snapshots import RasterSnapshot, VectorSnapshot


class Lookups:
    """Snapshots of a call's layers, and its CRSs and extents, each by the name of its parameter.

    It holds no layer, so nothing that the user does to one can reach the run. `locations` are
    those of all that is read, and `variables` those that an expression may use.
    """

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        self.vectors: dict[str, VectorSnapshot] = {}
        self.rasters: dict[str, list[RasterSnapshot]] = {}
        self.crs: dict[str, QgsCoordinateReferenceSystem] = {}
        self.extent: dict[str, QgsReferencedRectangle] = {}
        self.locations: list[Location] = []
        self.variables = QgsExpressionContext(context.expressionContext())
        for definition in algorithm.parameterDefinitions():
            name = definition.name()
            kind = definition.type()
            value = parameters.get(name)
            layers = []
            if kind == "source":
                part = value if isinstance(value, QgsProcessingFeatureSourceDefinition) else None
                source = part.source if part else value
                layers = [algorithm.parameterAsVectorLayer({name: source}, name, context)]
                self._add_vector(name, layers[0], part)
            elif kind == "raster":
                layers = [algorithm.parameterAsRasterLayer(parameters, name, context)]
                self.rasters[name] = _raster_snapshots(layers, value, context)
            elif kind == "multilayer":
                layers = algorithm.parameterAsLayerList(parameters, name, context)
                self.rasters[name] = _raster_snapshots(layers, value, context)
            elif kind == "crs":
                self.crs[name] = algorithm.parameterAsCrs(parameters, name, context)
            elif kind == "extent":
                self.extent[name] = _extent(algorithm, parameters, name, context)
                layers = [algorithm.parameterAsLayer(parameters, name, context)]
            for layer in layers:
                if layer is not None:
                    self.locations += locations_read_by(layer, context.project())
        # Reading features needs the project's cached variables. They are made anew here, so that
        # the run's thread only copies them.
        QgsExpressionContextUtils.projectScope(QgsProject.instance())

    def _add_vector(
        self,
        name: str,
        layer: QgsVectorLayer | None,
        part: QgsProcessingFeatureSourceDefinition | None,
    ) -> None:
        if layer is not None and layer.isValid():
            self.vectors[name] = VectorSnapshot(layer, part)


def _raster_snapshots(
    layers: list[QgsMapLayer | None], value: object, context: QgsProcessingContext
) -> list[RasterSnapshot]:
    """Take a snapshot of each valid raster among the `layers` that a parameter's `value` gave."""
    return [
        RasterSnapshot(layer, as_file=not _is_chosen(layer, value, context))
        for layer in layers
        if isinstance(layer, QgsRasterLayer) and layer.isValid()
    ]


def _is_chosen(layer: QgsRasterLayer, value: object, context: QgsProcessingContext) -> bool:
    """Tell whether a parameter's `value` names the layer itself, and not just its file.

    For a path, QGIS picks any layer of that file.
    """
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    if isinstance(value, (list, tuple)):
        return any(_is_chosen(layer, entry, context) for entry in value)
    return value is layer or (isinstance(value, str) and value in (layer.id(), layer.name()))


def _extent(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    name: str,
    context: QgsProcessingContext,
) -> QgsReferencedRectangle:
    """Return an extent, with a CRS only if it came with one.

    To four bare numbers, QGIS would lend the project's CRS.
    """
    value = parameters.get(name)
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    has_crs = (
        isinstance(value, QgsReferencedGeometryBase)
        or (isinstance(value, str) and "[" in value)
        or algorithm.parameterAsLayer(parameters, name, context) is not None
    )
    crs = QgsCoordinateReferenceSystem()
    if has_crs:
        crs = algorithm.parameterAsExtentCrs(parameters, name, context)
    return QgsReferencedRectangle(algorithm.parameterAsExtent(parameters, name, context), crs)
