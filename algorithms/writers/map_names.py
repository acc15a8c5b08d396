"""The names of the files in a folder of many maps."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from osgeo import gdal

from ...core import InputError, Monitor
from ...core.messages import listing, tr
from ...core.reports.markup import printable
from ..framework.gdal_errors import gdal_errors

_RESULTS = ("estimate", "variance", "iqr", "median")


def unclaimed_stems(
    folder: Path, stems: Sequence[str], map_names: Sequence[str], monitor: Monitor
) -> list[str]:
    """Return the stem of each map's files: its own, or a numbered one if another map has that.

    A file name cannot tell Co from CO, or <2 mm from >2 mm, but each file says which map it holds.
    So a run replaces only maps of the same field and group.
    """
    chosen: dict[str, None] = {}
    for stem, map_name in zip(stems, map_names):
        numbered = (f"{stem}_{number}" for number in itertools.count(2))
        candidates = (other for other in itertools.chain([stem], numbered) if other not in chosen)
        free = next(other for other in candidates if _is_free_for(map_name, folder, other))
        if free != stem:
            monitor.warn(
                tr(
                    "The files of {name} are called {free}, because {stem} is the name of another "
                    "map in the folder.",
                    name=map_name,
                    free=free,
                    stem=stem,
                )
            )
        chosen[free] = None
    if replaced := [
        name for name, stem in zip(map_names, chosen) if (folder / f"{stem}_estimate.tif").exists()
    ]:
        monitor.summary(
            tr("The earlier maps of {names} in the folder are replaced.", names=listing(replaced))
        )
    return list(chosen)


def _is_free_for(map_name: str, folder: Path, stem: str) -> bool:
    files = (folder / f"{stem}_{result}.tif" for result in _RESULTS)
    return all(_map_in(file) == printable(map_name) for file in files if file.exists())


def _map_in(file: Path) -> str | None:
    """Return the name of the map in a file, whose band is called like "zinc · 2024: estimate"."""
    name = None
    with suppress(InputError), gdal_errors(""):
        dataset = gdal.OpenEx(str(file), gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR)
        name = dataset.GetRasterBand(1).GetDescription().rpartition(": ")[0]
    return name
