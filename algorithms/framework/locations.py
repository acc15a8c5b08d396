"""The file or the database, and the layer in it, that a QGIS data source refers to.

Locations are compared so that no output replaces an input.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

# A prefix such as "ogr:" names a provider. One as short as the drive "C:" does not.
_WITH_PROVIDER = re.compile(r"(\w{3,}):(?://)?(.*)", re.DOTALL)


@dataclass(frozen=True)
class Location:
    """The file, folder or database that holds some data, and the layer within it."""

    # A file, a folder, or the name of a database on a server.
    store: str
    # By its name or its number. None is the first.
    layer: str | int | None = None
    raster: bool = False
    # Whether it is an SQL query, which may read any layer of the store.
    query: bool = False
    server: bool = False


def location_of(provider: str, source: str) -> Location | None:
    """Return where a provider's `source` is kept, or None if that is in memory or on the web."""
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    if parts.get("path"):
        return _location_in_file(parts, is_raster=provider == "gdal")
    uri = QgsDataSourceUri(source)
    if not uri.table():
        return None
    table = f"{uri.schema() or 'public'}.{uri.table()}"
    return Location(f"{provider}:{uri.database() or uri.service()}", table, server=True)


def _location_in_file(parts: dict[str, Any], is_raster: bool) -> Location:
    """Return the location of a source that has a path, from the `parts` of its address."""
    name_and_number = (parts.get("layerName"), parts.get("layerId"))
    layer = next((key for key in name_and_number if isinstance(key, (str, int))), None)
    is_query = any(
        re.search(r"\bselect\b", str(text), re.IGNORECASE) for text in (parts.get("subset"), layer)
    )
    return Location(parts["path"], None if layer == "" else layer, raster=is_raster, query=is_query)


def locations_read_by(layer: QgsMapLayer, project: QgsProject | None) -> Iterator[Location]:
    """Yield the layer's location, and those of the layers that it is joined to or made from."""
    if location := location_of(layer.providerType(), layer.source()):
        yield location
    if not isinstance(layer, QgsVectorLayer):
        return
    others = [join.joinLayer() for join in layer.vectorJoins()]
    if layer.providerType() == "virtual":
        yield from _embedded_locations(layer)
        if project:
            others += [project.mapLayer(needed.layerId()) for needed in layer.dependencies()]
    for other in others:
        if other is not None:
            yield from locations_read_by(other, project)


def _embedded_locations(virtual_layer: QgsVectorLayer) -> Iterator[Location]:
    """Yield the locations that a virtual layer opens itself, and not through the project."""
    url = QUrl.fromEncoded(virtual_layer.source().encode())
    for source in QgsVirtualLayerDefinition.fromUrl(url).sourceLayers():
        if source.isReferenced():
            continue
        if location := location_of(source.provider(), source.source()):
            yield location


def names_a_provider(destination: str) -> bool:
    """Tell whether a destination starts with a provider, as Save to GeoPackage writes it.

    QGIS then writes one layer into that store, and does not replace a whole file.
    """
    return _WITH_PROVIDER.fullmatch(destination) is not None


def location_written_by(destination: str) -> Location | None:
    """Return where a destination that `names_a_provider` writes, or None if that is in memory."""
    parts = _WITH_PROVIDER.fullmatch(destination)
    if parts is None or parts[1] == "memory":
        return None
    provider, address = parts.groups()
    if provider == "postgis":
        provider = "postgres"
    uri = QgsDataSourceUri(address)
    if provider == "ogr" and uri.database():
        return Location(uri.database(), uri.table() or None)
    location = location_of(provider, address)
    # A destination is a table, even where its address looks like a query.
    return None if location is None else replace(location, query=False)
