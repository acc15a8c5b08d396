"""A volume for programs that show it in three dimensions: as NetCDF, or as legacy VTK."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from osgeo import gdal

from ...core import Grid, Monitor
from ...core.geometry.grid import Window
from ...core.geometry.levels import Levels
from ...core.messages import named, tr
from ..framework.gdal_errors import gdal_errors
from .provenance import METHODS_KEY
from .rasters import RasterFile
from .reading_back import check_raster_is_whole
from .safety import unfit_format

# The code by which NetCDF knows double precision.
_NETCDF_DOUBLE = 6


def check_voxels(path: Path) -> None:
    """Refuse a format that voxels cannot be written in. Not every GDAL has NetCDF."""
    fit = [".nc", ".vtk"] if gdal.GetDriverByName("netCDF") else [".vtk"]
    if path.suffix.lower() not in fit:
        raise unfit_format("OUTPUT_VOXELS", path, fit)


def write_voxels(
    path: Path, grid: Grid, levels: Levels, files: Mapping[str, RasterFile], monitor: Monitor
) -> None:
    """Write the finished raster `files` as voxels. Their z counts up, in the unit of the plan."""
    if path.suffix.lower() == ".vtk":
        _write_vtk(path, grid, levels, files, monitor)
    else:
        _write_netcdf(path, levels, files["OUTPUT"], monitor)


def _write_netcdf(path: Path, levels: Levels, file: RasterFile, monitor: Monitor) -> None:
    """Write one variable only, for then QGIS opens the file as bands."""
    heights = [repr(float(f"{middle:.12g}")) for middle in levels.middles]
    complaint = tr(
        "{name} could not be written. Check that the disk has room.", name=named("OUTPUT_VOXELS")
    )
    with gdal_errors(complaint):
        copy = gdal.GetDriverByName("VRT").CreateCopy("", gdal.Open(str(file.path)))
        copy.SetMetadata(
            {
                "NETCDF_DIM_EXTRA": "{z}",
                "NETCDF_DIM_z_DEF": f"{{{len(heights)},{_NETCDF_DOUBLE}}}",
                "NETCDF_DIM_z_VALUES": f"{{{','.join(heights)}}}",
                "z#axis": "Z",
                "z#positive": "up",
                # GDAL would cut the text short at an equals sign.
                "NC_GLOBAL#comment": copy.GetMetadataItem(METHODS_KEY).replace("=", " "),
            }
        )
        for number, height in enumerate(heights, 1):
            copy.GetRasterBand(number).SetMetadata(
                {
                    "NETCDF_VARNAME": file.raster.result,
                    "long_name": file.raster.title,
                    "NETCDF_DIM_z": height,
                }
            )
        # Without its history, the file does not name the folder that it was made in.
        gdal.GetDriverByName("netCDF").CreateCopy(
            str(path), copy, options=["WRITE_GDAL_HISTORY=NO"]
        ).FlushCache()
    check_raster_is_whole(path, complaint, file.path)
    monitor.check()


def _write_vtk(
    path: Path, grid: Grid, levels: Levels, files: Mapping[str, RasterFile], monitor: Monitor
) -> None:
    """Write an array for each of the `files`, from the south-west cell at the bottom."""
    west, south, east, north = grid.extent
    axes = (
        np.linspace(west, east, grid.columns + 1),
        np.linspace(south, north, grid.rows + 1),
        np.sort(levels.heights),
    )
    step = max(1, 1_000_000 // grid.columns)
    strips = [
        Window(row, 0, min(step, grid.rows - row), grid.columns)
        for row in range(0, grid.rows, step)
    ][::-1]
    arrays = {
        _array_name(file, number): (file, first)
        for file in files.values()
        for number, first in enumerate(range(0, file.band_count, len(levels)))
    }
    count = grid.rows * grid.columns * len(levels)
    with path.open("wb") as out:
        sizes = " ".join(str(len(axis)) for axis in axes)
        out.write(b"# vtk DataFile Version 3.0\nIndiKrig\nBINARY\n")
        out.write(f"DATASET RECTILINEAR_GRID\nDIMENSIONS {sizes}\n".encode())
        for name, axis in zip("XYZ", axes):
            out.write(
                f"{name}_COORDINATES {len(axis)} double\n".encode()
                + axis.astype(">f8").tobytes()
                + b"\n"
            )
        out.write(f"CELL_DATA {count}\n".encode())
        for name, (file, first) in arrays.items():
            out.write(f"SCALARS {name} float 1\nLOOKUP_TABLE default\n".encode())
            for layer in np.argsort(levels.middles).tolist():
                for _, values in file.tiles(strips, first + layer + 1):
                    monitor.check()
                    out.write(values[::-1].astype(">f4").tobytes())
            out.write(b"\n")


def _array_name(file: RasterFile, number: int) -> str:
    """Name the array of one of the results in a `file`, after its output."""
    name = (
        file.raster.result
        if file.raster.name == "OUTPUT"
        else file.raster.name.removeprefix("OUTPUT_").lower()
    )
    return f"{name}_{number + 1}" if file.raster.bands else name
