"""The layers, CRSs and extents that a run's parameters name, looked up once, on the project's thread.

Whenever QGIS looks for a layer by its id, name or path, it frees the project's cached variables. On a run's own thread,
that crashes QGIS if the canvas is reading them at that moment.
"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProperty,
    QgsRasterLayer,
    QgsReferencedGeometryBase,
    QgsReferencedRectangle,
)

from .locations import Location, locations_read_by
from .snapshots import RasterSnapshot, VectorSnapshot


class Lookups:
    """By the name of the parameter. It holds no layer, so nothing that the user does to one can reach the run.

    `locations` are those of all that is read, and `variables` those that an expression may use.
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
            name, kind, value = (
                definition.name(),
                definition.type(),
                parameters.get(definition.name()),
            )
            arguments, layers = (parameters, name, context), []
            if kind == "source":
                part = value if isinstance(value, QgsProcessingFeatureSourceDefinition) else None
                layers = [
                    algorithm.parameterAsVectorLayer(
                        {name: part.source if part else value}, name, context
                    )
                ]
                if layers[0] is not None and layers[0].isValid():
                    self.vectors[name] = VectorSnapshot(layers[0], part)
            elif kind in ("raster", "multilayer"):
                single = kind == "raster"
                layers = (
                    [algorithm.parameterAsRasterLayer(*arguments)]
                    if single
                    else algorithm.parameterAsLayerList(*arguments)
                )
                self.rasters[name] = [
                    RasterSnapshot(layer, as_file=not _is_chosen(layer, value, context))
                    for layer in layers
                    if isinstance(layer, QgsRasterLayer) and layer.isValid()
                ]
            elif kind == "crs":
                self.crs[name] = algorithm.parameterAsCrs(*arguments)
            elif kind == "extent":
                self.extent[name], layers = (
                    _extent(algorithm, *arguments),
                    [algorithm.parameterAsLayer(*arguments)],
                )
            for layer in layers:
                self.locations += (
                    [] if layer is None else locations_read_by(layer, context.project())
                )
        # Reading features needs those variables. They are made anew here, so that the run's thread only copies them.
        QgsExpressionContextUtils.projectScope(QgsProject.instance())


def _is_chosen(layer: QgsRasterLayer, value: object, context: QgsProcessingContext) -> bool:
    """Tell whether a parameter's `value` names the layer itself. For a path, QGIS picks any layer of that file."""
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
    """With a CRS only if it comes with one: to four bare numbers, QGIS would lend the project's."""
    value, arguments = parameters.get(name), (parameters, name, context)
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    located = (
        isinstance(value, QgsReferencedGeometryBase)
        or (isinstance(value, str) and "[" in value)
        or algorithm.parameterAsLayer(*arguments) is not None
    )
    crs = algorithm.parameterAsExtentCrs(*arguments) if located else QgsCoordinateReferenceSystem()
    return QgsReferencedRectangle(algorithm.parameterAsExtent(*arguments), crs)
