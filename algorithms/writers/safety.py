"""Destinations that would destroy something, or could not hold the result."""

from __future__ import annotations

import os
from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsVectorFileWriter

from ...core import InputError
from ...core.messages import listing, named, tr
from ..framework.locations import Location
from .datasets import files_of, is_part_of_a_dataset
from .protected import Inputs, layers_in, may_be_one_file

RASTER_DRIVERS = {
    ".tif": "GTiff",
    ".tiff": "GTiff",
    ".img": "HFA",
    ".asc": "AAIGrid",
    ".gpkg": "GPKG",
}
_CONTAINERS = (".gpkg", ".sqlite", ".xlsx", ".ods")
_TABLE_SUFFIXES = (*_CONTAINERS, ".csv", ".geojson", ".gml", ".kml", ".tab")
_WRITTEN_BESIDE = {
    ".shp": (".dbf", ".shx", ".prj"),
    ".asc": (".prj",),
    ".tab": (".dat", ".map", ".id"),
    ".gml": (".xsd",),
}


def check_file(name: str, kind: str, path: Path, inputs: Inputs, others: dict[str, Path]) -> None:
    suffix = path.suffix.lower()
    companions = [path.with_suffix(ending) for ending in _WRITTEN_BESIDE.get(suffix, ())]
    for file in filter(inputs.hold, (path, *companions)):
        raise overwrites_input(name, file)
    twin = next((other for other, other_path in others.items() if _collide(path, other_path)), None)
    if twin:
        raise _same_place(name, twin, path)
    # A projection file can be shared, if it says the same. That shows only once the new one is written.
    for file in (file for file in companions if file.suffix != ".prj" and file.exists()):
        if file not in files_of(path):
            raise overwrites_another_dataset(name, file)
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        raise InputError(
            tr(
                "{name} cannot be written, because {path} is a folder or is read-only. Choose another name.",
                name=named(name),
                path=path,
            )
        )
    # Of the plain files, such as reports and models, only voxels are a dataset themselves.
    if (
        kind == "fileDestination"
        and suffix not in (".nc", *_CONTAINERS)
        and is_part_of_a_dataset(path)
    ):
        raise overwrites_another_dataset(name, path)
    if kind == "rasterDestination" and suffix not in RASTER_DRIVERS:
        raise unfit_format(name, path, list(RASTER_DRIVERS))
    fit = [*_TABLE_SUFFIXES, *[".shp", ".fgb"] * (kind != "table"), *[".gpx"] * (kind == "points")]
    # A line is nothing without its course.
    fit = [one for one in fit if kind != "lines" or one not in (".csv", ".xlsx", ".ods")]
    if kind in ("sink", "points", "lines", "table") and (
        suffix not in fit or not QgsVectorFileWriter.driverForExtension(suffix)
    ):
        raise unfit_format(name, path, fit)
    if suffix in _CONTAINERS and path.exists() and path.stat().st_size:
        held = layers_in(path)
        # Only the one layer that an earlier run of this very output would have left may be replaced.
        lost = [
            layer
            for layer, is_raster in held
            if layer != path.stem
            or is_raster != (kind == "rasterDestination")
            or kind == "fileDestination"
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


def check_in_place(
    name: str, written: Location, inputs: Inputs, others: dict[str, Location]
) -> None:
    """For a layer that QGIS writes into a GeoPackage or a database, whose other layers it leaves alone."""
    if inputs.lose(written):
        raise overwrites_input(
            name, f"{written.store} ({written.layer})" if written.layer else written.store
        )
    for twin, other in others.items():
        whole = None in (written.layer, other.layer)
        if may_be_one_file(Path(written.store), Path(other.store)) and (
            whole or str(written.layer).lower() == str(other.layer).lower()
        ):
            raise _same_place(name, twin, written.store)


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
    first, second = (
        [file, *map(file.with_suffix, _WRITTEN_BESIDE.get(file.suffix.lower(), ()))]
        for file in (path, other)
    )
    return any(may_be_one_file(one, another) for one in first for another in second)


def overwrites_input(name: str, path: Path | str) -> InputError:
    return InputError(
        tr(
            "{name} would overwrite an input of this run, {path}. Choose another name.",
            name=named(name),
            path=path,
        )
    )


def overwrites_another_dataset(name: str, path: Path) -> InputError:
    return InputError(
        tr(
            "{name} would overwrite {path}, which is not a part of it. Choose another name, or move that file away.",
            name=named(name),
            path=path,
        )
    )


def says_the_same(new: Path, existing: Path) -> bool:
    """Tell whether an `existing` sidecar can serve in place of a `new` one. Programs spell one CRS in many ways."""
    if new.read_bytes() == existing.read_bytes():
        return True
    if new.suffix != ".prj":
        return False
    new_crs, existing_crs = (
        QgsCoordinateReferenceSystem.fromWkt(file.read_text(encoding="latin-1"))
        for file in (new, existing)
    )
    return new_crs.isValid() and new_crs == existing_crs


def _same_place(name: str, other: str, path: Path | str) -> InputError:
    return InputError(
        tr(
            "The outputs {name} and {other} have the same path, {path}. Give each its own, which differs in more than "
            "letter case.",
            name=named(name),
            other=named(other),
            path=path,
        )
    )
