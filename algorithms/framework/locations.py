"""Where a source or a destination keeps its data, as QGIS itself reads their addresses."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

# Processing takes what stands before a colon for a provider, unless it is as short as the letter of a drive.
_WITH_PROVIDER = re.compile(r"(\w{3,}):(?://)?(.*)", re.DOTALL)


@dataclass(frozen=True)
class Location:
    """A `store`, which is a file, a folder or the name of a database on a `server`, and the `layer` in it by its name
    or its number. None is the first. A `query` may read any of them."""

    store: str
    layer: str | int | None = None
    raster: bool = False
    query: bool = False
    server: bool = False


def location_of(provider: str, source: str) -> Location | None:
    """None for what is in memory or on the web."""
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    if parts.get("path"):
        layer = next(
            (
                parts[key]
                for key in ("layerName", "layerId")
                if isinstance(parts.get(key), (str, int))
            ),
            None,
        )
        is_query = any(
            re.search(r"\bselect\b", str(text), re.IGNORECASE)
            for text in (parts.get("subset"), layer)
        )
        return Location(parts["path"], None if layer == "" else layer, provider == "gdal", is_query)
    uri = QgsDataSourceUri(source)
    if not uri.table():
        return None
    table = f"{uri.schema() or 'public'}.{uri.table()}"
    return Location(f"{provider}:{uri.database() or uri.service()}", table, server=True)


def locations_read_by(layer: QgsMapLayer, project: QgsProject | None) -> Iterator[Location]:
    """Its own, and those of the layers that it is joined to or made from."""
    own = location_of(layer.providerType(), layer.source())
    if own:
        yield own
    if not isinstance(layer, QgsVectorLayer):
        return
    others = [join.joinLayer() for join in layer.vectorJoins()]
    if layer.providerType() == "virtual":
        for one in QgsVirtualLayerDefinition.fromUrl(
            QUrl.fromEncoded(layer.source().encode())
        ).sourceLayers():
            if not one.isReferenced() and (embedded := location_of(one.provider(), one.source())):
                yield embedded
        others += (
            [project.mapLayer(one.layerId()) for one in layer.dependencies()] if project else []
        )
    for other in filter(lambda one: one is not None, others):
        yield from locations_read_by(other, project)


def names_a_provider(destination: str) -> bool:
    """Whether QGIS writes it in place, as it does for Save to GeoPackage, and not as a plain file."""
    return _WITH_PROVIDER.fullmatch(destination) is not None


def location_written_by(destination: str) -> Location | None:
    """For one that `names_a_provider`."""
    parts = _WITH_PROVIDER.fullmatch(destination)
    if parts is None or parts[1] == "memory":
        return None
    provider, address = "postgres" if parts[1] == "postgis" else parts[1], parts[2]
    uri = QgsDataSourceUri(address)
    if provider == "ogr" and uri.database():
        return Location(uri.database(), uri.table() or None)
    found = location_of(provider, address)
    return found and replace(found, query=False)
