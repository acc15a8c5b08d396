"""The layers, CRSs and extents that a run's parameters name, looked up once, on the project's thread.

Whenever QGIS looks for a layer by its id, name or path, it frees the project's cached variables. On a run's own thread,
that crashes QGIS if the canvas is reading them at that moment.
"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContextUtils,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProperty,
    QgsReferencedGeometryBase,
    QgsReferencedRectangle,
)


class Lookups:
    """By the name of the parameter. A layer that the user has removed since is no longer given out."""

    def __init__(
        self, algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        self._project = project = context.project()
        self._sources: dict[str, QgsProcessingFeatureSource | None] = {}
        self._layers: dict[str, list[tuple[QgsMapLayer, str]]] = {}
        self.crs: dict[str, QgsCoordinateReferenceSystem] = {}
        self.extent: dict[str, QgsReferencedRectangle] = {}
        for definition in algorithm.parameterDefinitions():
            name, kind, value = definition.name(), definition.type(), parameters.get(definition.name())
            arguments, layers = (parameters, name, context), []
            if kind == "source":
                self._sources[name] = algorithm.parameterAsSource(*arguments)
                whole = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
                layers = [algorithm.parameterAsVectorLayer({name: whole}, name, context)]
            elif kind == "raster":
                layers = [algorithm.parameterAsRasterLayer(*arguments)]
            elif kind == "multilayer":
                layers = algorithm.parameterAsLayerList(*arguments)
            elif kind == "crs":
                self.crs[name] = algorithm.parameterAsCrs(*arguments)
            elif kind == "extent":
                self.extent[name] = _extent(algorithm, *arguments)
            self._layers[name] = [(layer, _id_in(project, layer)) for layer in layers if layer is not None]
        # Reading features needs those variables. They are made anew here, so that the run's thread only copies them.
        QgsExpressionContextUtils.projectScope(QgsProject.instance())

    def layers(self, name: str) -> list[QgsMapLayer]:
        found = self._layers.get(name, [])
        return [layer for layer, identifier in found if not identifier or self._project.mapLayer(identifier) is layer]

    def layer(self, name: str) -> QgsMapLayer | None:
        return next(iter(self.layers(name)), None)

    def source(self, name: str) -> QgsProcessingFeatureSource | None:
        return self._sources.get(name) if len(self.layers(name)) == len(self._layers.get(name, [])) else None


def _id_in(project: QgsProject | None, layer: QgsMapLayer) -> str:
    """Empty for a layer that is not the project's."""
    return layer.id() if project is not None and project.mapLayer(layer.id()) is layer else ""


def _extent(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], name: str, context: QgsProcessingContext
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
