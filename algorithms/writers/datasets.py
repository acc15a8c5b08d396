"""Which files in a folder make up one dataset, and which it shares with its neighbours."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from osgeo import gdal

from ...core import InputError
from ..framework.gdal_errors import gdal_errors

# These follow the whole name, as in zinc.tif.ovr, so they can speak of no other dataset.
_AFTER_THE_NAME = (
    *(".aux.xml", ".aux", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".vat.dbf", ".vat.cpg"),
    *("-wal", "-shm", "-journal"),
)
# Only one format uses these. GDAL leaves some out of its list, and lists none for a damaged file.
_OF_ONE_FORMAT = {
    ".shp": (".shx", ".cpg", ".qpj", ".qix", ".sbn", ".sbx", ".idm"),
    ".tif": (".tfw", ".tifw"),
    ".csv": (".csvt",),
    ".gml": (".gfs",),
}
# Without its main file, such a part might as well be a table or a schema of the user's.
_ONLY_BESIDE_THE_MAIN_FILE = {".shp": (".dbf", ".ind"), ".gml": (".xsd",)}
_ANY_KIND = gdal.OF_VECTOR | gdal.OF_RASTER


def listed_by_gdal(source: str, kinds: int = _ANY_KIND) -> list[str]:
    """Return the files that GDAL reads for `source`, or none if it is not one of those `kinds`."""
    files: list[str] = []
    with suppress(InputError), gdal_errors(""):
        files = gdal.OpenEx(source, kinds | gdal.OF_VERBOSE_ERROR).GetFileList() or []
    return files


def files_of(path: Path) -> list[Path]:
    """Return the existing files that belong to the dataset at `path`, and to no other dataset."""
    suffix = path.suffix.lower()
    certain = [path, *(Path(f"{path}{ending}") for ending in _AFTER_THE_NAME)]
    parts = [path.with_suffix(ending) for ending in _OF_ONE_FORMAT.get(suffix, ())]
    if path.is_file():
        parts += [path.with_suffix(ending) for ending in _ONLY_BESIDE_THE_MAIN_FILE.get(suffix, ())]
        parts += _sidecars(path)
    parts = [part for part in dict.fromkeys(parts) if part.is_file() and part not in certain]
    if parts:
        shared = {file for neighbour in _neighbours(path, parts) for file in _sidecars(neighbour)}
        parts = [part for part in parts if part not in shared]
    return [file for file in certain if file.is_file()] + parts


def is_part_of_a_dataset(path: Path) -> bool:
    """Tell whether an existing file is a layer or a raster, or a sidecar of one."""
    if not path.is_file():
        return False
    return bool(listed_by_gdal(str(path))) or any(
        path in _sidecars(other) for other in _neighbours(path, [])
    )


def shares_its_stem_with_a_raster(path: Path) -> bool:
    """Tell whether another raster would take the style file that is named after `path`."""
    return any(
        listed_by_gdal(str(neighbour), gdal.OF_RASTER)
        for neighbour in _neighbours(path, files_of(path))
    )


def _sidecars(path: Path) -> list[Path]:
    """List the files that GDAL reads beside `path` under its stem, with any pyramids of Erdas.

    GDAL also lists what a dataset merely refers to, such as the sources of a VRT or the metadata of
    a whole scene. Those are left out.
    """
    listed = [Path(file) for file in listed_by_gdal(str(path))]
    if path.is_file() and _is_virtual(path):
        return []
    beside = [file for file in listed if file.parent == path.parent and file.stem == path.stem]
    return [*beside, *_pyramids(path)]


def _is_virtual(path: Path) -> bool:
    driver = gdal.IdentifyDriver(str(path))
    return driver is not None and driver.ShortName in ("VRT", "OGR_VRT")


def _neighbours(path: Path, own_parts: list[Path]) -> Iterator[Path]:
    """Yield the other files of the same stem, which may be the main files of other datasets."""
    for file in path.parent.glob(f"{glob.escape(path.stem)}.*"):
        is_own = file in own_parts or (path.exists() and file.exists() and file.samefile(path))
        if file.stem == path.stem and file.is_file() and not is_own:
            yield file


def _pyramids(path: Path) -> Iterator[Path]:
    """Yield Erdas's sidecars of a raster. Any of that stem may have them, so they name theirs."""
    for file in map(path.with_suffix, (".aux", ".rrd")):
        if file.is_file():
            with file.open("rb") as stream:
                start = stream.read(1 << 20)
            if start.startswith(b"EHFA_HEADER_TAG") and os.fsencode(path.name) in start:
                yield file
