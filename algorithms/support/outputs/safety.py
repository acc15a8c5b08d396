"""Destinations that would destroy something, or could not hold the result."""

from __future__ import annotations

import os
import re
from pathlib import Path

from osgeo import gdal
from qgis.core import QgsProviderRegistry, QgsVectorFileWriter

from ....core import InputError
from ....core.messages import listing, named, tr
from ..gdal_errors import gdal_errors
from ..run import Run

RASTER_DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".img": "HFA", ".asc": "AAIGrid", ".gpkg": "GPKG"}
_CONTAINERS = (".gpkg", ".sqlite", ".xlsx", ".ods")
_TABLE_SUFFIXES = (*_CONTAINERS, ".csv", ".geojson", ".gml", ".kml", ".tab")
_SHARE_A_PROJECTION_FILE = {".shp", ".asc"}

Inputs = dict[Path, set[str]]


def input_files(run: Run) -> Inputs:
    """The files that the run reads, each with the names of the layers read from it."""
    files: Inputs = {}
    for definition in run.algorithm.parameterDefinitions():
        name = definition.name()
        if definition.type() not in ("source", "raster", "multilayer", "file") or not run.given(name):
            continue
        value, layers = run.raw(name), run.lookups.layers(name)
        parts = [QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()) for layer in layers]
        for part in [*parts, {"path": value if isinstance(value, str) else ""}]:
            if part.get("path") and os.path.isfile(part["path"]):
                path = Path(os.path.realpath(part["path"]))
                files.setdefault(path, set()).add(str(part.get("layerName") or path.stem).lower())
    return files


def check_file(name: str, kind: str, path: Path, inputs: Inputs, others: dict[str, Path]) -> None:
    suffix = path.suffix.lower()
    if any(_collide(path, other) for other in inputs):
        raise _overwrites_input(name, path)
    twin = next((other for other, other_path in others.items() if _collide(path, other_path)), None)
    if twin:
        raise _same_place(name, twin, path)
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        raise InputError(
            tr(
                "{name} cannot be written, because {path} is a folder or is read-only. Choose another name.",
                name=named(name),
                path=path,
            )
        )
    if kind == "rasterDestination" and suffix not in RASTER_DRIVERS:
        raise unfit_format(name, path, list(RASTER_DRIVERS))
    fit = [*_TABLE_SUFFIXES, *[".shp", ".fgb"] * (kind != "table"), *[".gpx"] * (kind == "points")]
    if kind in ("sink", "points", "table") and (
        suffix not in fit or not QgsVectorFileWriter.driverForExtension(suffix)
    ):
        raise unfit_format(name, path, fit)
    if suffix in _CONTAINERS and path.exists() and path.stat().st_size:
        held = _contents(path)
        # Only the one layer that an earlier run of this very output would have left may be replaced.
        lost = [
            layer
            for layer, is_raster in held
            if layer != path.stem or is_raster != (kind == "rasterDestination") or kind == "fileDestination"
        ]
        if lost:
            raise InputError(
                tr(
                    "Writing {name} to {path} would erase its layers: {layers}. Choose a new file, and copy the "
                    "result in afterwards.",
                    name=named(name),
                    path=path,
                    layers=listing(lost),
                )
            )


def check_provider_uri(name: str, uri: str, inputs: Inputs, others: set[str]) -> None:
    """A layer inside a GeoPackage is written in place by QGIS, which leaves the other layers alone."""
    parts = re.match(r"ogr:dbname='(.*?)' table=\"(.*?)\"", uri)
    if not parts:
        return
    path = Path(os.path.realpath(parts[1]))
    if parts[2].lower() in inputs.get(path, ()):
        raise _overwrites_input(name, path)
    if f"{path}|{parts[2].lower()}" in others:
        raise _same_place(name, parts[2], path)
    others.add(f"{path}|{parts[2].lower()}")


def unfit_format(name: str, path: Path, fit: list[str]) -> InputError:
    return InputError(
        tr(
            "The format {suffix} cannot hold {name}. Use one of: {suffixes}.",
            suffix=path.suffix,
            name=named(name),
            suffixes=listing(fit, 20),
        )
    )


def _collide(path: Path, other: Path) -> bool:
    same = os.path.normcase(path) == os.path.normcase(other) or (
        path.exists() and other.exists() and path.samefile(other)
    )
    suffixes = {path.suffix.lower(), other.suffix.lower()}
    companions = suffixes <= _SHARE_A_PROJECTION_FILE or (".shp" in suffixes and suffixes & {".dbf", ".shx", ".prj"})
    return same or bool(companions and path.with_suffix("") == other.with_suffix(""))


def _contents(path: Path) -> list[tuple[str, bool]]:
    """The name of each layer in a file, and whether it is a raster."""
    with gdal_errors(tr("{path} exists and cannot be inspected, so it is left alone. Choose a new file.", path=path)):
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR)
        held = [(dataset.GetLayerByIndex(index).GetName(), False) for index in range(dataset.GetLayerCount())]
        held += [(source.rpartition(":")[2], True) for source, _ in dataset.GetSubDatasets()]
        return [*held, (dataset.GetMetadataItem("IDENTIFIER") or path.stem, True)] if dataset.RasterCount else held


def _overwrites_input(name: str, path: Path) -> InputError:
    return InputError(
        tr("{name} would overwrite an input of this run, {path}. Choose another name.", name=named(name), path=path)
    )


def _same_place(name: str, other: str, path: Path) -> InputError:
    return InputError(
        tr(
            "The outputs {name} and {other} have the same path, {path}. Give each its own.",
            name=named(name),
            other=named(other),
            path=path,
        )
    )
