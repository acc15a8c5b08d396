"""Putting finished files in the place of earlier ones: all of them, or none."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

_AFTER_THE_NAME = (
    *(".aux.xml", ".aux", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".vat.dbf", ".vat.cpg"),
    *("-wal", "-shm", "-journal"),
)
_IN_PLACE_OF_THE_SUFFIX = {
    ".shp": (".shx", ".dbf", ".cpg", ".prj", ".qpj", ".qix", ".sbn", ".sbx", ".idm", ".ind"),
    ".asc": (".prj",),
    ".tif": (".tfw", ".tifw"),
    ".tiff": (".tiffw",),
    ".img": (".ige",),
    ".csv": (".csvt",),
    ".gml": (".gfs", ".xsd"),
    ".tab": (".dat", ".map", ".id", ".ind"),
}


def files_of(path: Path) -> list[Path]:
    """The existing file at `path`, and the sidecars that speak of it."""
    suffixes = _IN_PLACE_OF_THE_SUFFIX.get(path.suffix.lower(), ())
    named = [path, *(Path(f"{path}{ending}") for ending in _AFTER_THE_NAME), *map(path.with_suffix, suffixes)]
    return [file for file in (*named, *_pyramids(path), *_unshared(path)) if file.is_file()]


def _unshared(path: Path) -> list[Path]:
    """A projection or world file belongs to whatever has its stem, so it goes only if nothing else might need it."""
    users = (".shp", ".asc", ".csv", ".tif", ".tiff", ".png", ".jpg", ".bil")
    alone = not any(path.with_suffix(suffix).exists() for suffix in users if suffix != path.suffix.lower())
    return [path.with_suffix(suffix) for suffix in (".prj", ".wld")] if alone and path.suffix.lower() in users else []


def _pyramids(path: Path) -> Iterator[Path]:
    """Erdas's sidecars may belong to any raster of the same stem, and name the one that they do."""
    for file in map(path.with_suffix, (".aux", ".rrd")):
        if file.is_file():
            with file.open("rb") as stream:
                start = stream.read(1 << 20)
            if start.startswith(b"EHFA_HEADER_TAG") and os.fsencode(path.name) in start:
                yield file


def is_locked(file: Path) -> bool:
    """Windows will not rename a file that a program holds open, not even to its own name."""
    try:
        os.replace(file, file)
    except PermissionError:
        return True
    return False


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Makes each move in turn, and if one fails, undoes those before it."""
    done = []
    try:
        for source, target in moves:
            os.replace(source, target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            os.replace(target, source)
        raise
