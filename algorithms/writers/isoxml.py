"""A prescription as a task of ISO 11783-10, with its rates in a grid of degrees."""

from __future__ import annotations

from html import escape
from pathlib import Path

import numpy as np

from ... import __version__
from ...core import Grid, InputError
from ...core.arrays import Array, corners
from ...core.messages import tr
from ...core.planning.rates import Unit
from ..framework.run import Run
from ..spatial.georeference import Crs, transformed, untransformable
from ..styling.raster_styles import printable
from .destinations import Destinations

_TASK, _GRID = "TASKDATA.XML", "GRD00001"
_AFFORDABLE_CELLS = 250_000
_OURS = 'ManagementSoftwareManufacturer="IndiKrig"'


def stage_isoxml(destinations: Destinations) -> None:
    """A terminal keeps the records of its work under the same name."""
    folder = Path(destinations.result("OUTPUT_ISOXML"))
    path = (folder if folder.name.upper() == "TASKDATA" else folder / "TASKDATA") / _TASK
    if path.is_file() and not all(mark.encode() in path.read_bytes() for mark in (_OURS, 'DataTransferOrigin="1"')):
        raise InputError(
            tr(
                "{path} holds another program's tasks, which would be lost. Move it away, or choose another folder.",
                path=path,
            )
        )
    destinations.add_file(_TASK, path)


def write_isoxml(
    run: Run, destinations: Destinations, rates: Array, grid: Grid, crs: Crs, unit: Unit, name: str, hectares: float
) -> None:
    """`rates` (rows, columns) are NaN where nothing is to be applied."""
    if np.nanmax(rates) * unit.per_unit >= 2**31:
        raise InputError(tr("The rates are too large for ISOXML. Check UNIT and FORMULA."))
    degrees, context = Crs("EPSG:4326"), run.context.transformContext()
    cells, path = _in_degrees(run, grid, crs), destinations.staged(_TASK)
    whole = np.r_[np.rint(np.nan_to_num(rates.ravel()) * unit.per_unit), 0].astype("<i4")
    values = np.empty((cells.rows, cells.columns), "<i4")
    for window in cells.windows(1 << 18):
        run.monitor.check()
        places = np.nan_to_num(transformed(cells.centres(window), degrees, crs, context), nan=np.inf)
        values[window.slices] = whole[grid.cells_of(places)].reshape(window.rows, window.columns)
    path.with_name(f"{_GRID}.bin").write_bytes(values[::-1].tobytes())
    (west, south, *_), name = cells.extent, escape(printable(name)[:32])
    path.write_text(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<ISO11783_TaskData VersionMajor="3" VersionMinor="3" {_OURS} ManagementSoftwareVersion="{__version__}" '
        'DataTransferOrigin="1">\n'
        f'<CTR A="CTR1" B="{name}"/>\n<FRM A="FRM1" B="{name}" I="CTR1"/>\n'
        f'<PFD A="PFD1" C="{name}" D="{round(1e4 * hectares)}" E="CTR1" F="FRM1"/>\n'
        f'<TSK A="TSK1" B="{name}" C="CTR1" D="FRM1" E="PFD1" G="1" H="0" I="0" J="0">\n'
        f'<TZN A="0"><PDV A="{unit.ddi}" B="0"/></TZN>\n'
        f'<GRD A="{south:.9f}" B="{west:.9f}" C="{cells.cell_height:.12f}" D="{cells.cell_width:.12f}" '
        f'E="{cells.columns}" F="{cells.rows}" G="{_GRID}" H="{values.nbytes}" I="2" J="0"/>\n'
        "</TSK>\n</ISO11783_TaskData>\n",
        encoding="utf-8",
    )


def _in_degrees(run: Run, grid: Grid, crs: Crs) -> Grid:
    """Over `grid`. The two are turned against each other, so it is finer where a terminal can afford that."""
    west, south, east, north = grid.extent
    frame = np.stack(np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9)), axis=-1).reshape(-1, 2)
    low, high = corners(transformed(frame, crs, Crs("EPSG:4326"), run.context.transformContext()))
    if not np.isfinite(high - low).all():
        raise untransformable("INPUT", Crs("EPSG:4326"))
    finer = int(np.clip(np.sqrt(_AFFORDABLE_CELLS / (grid.rows * grid.columns)), 1, 4))
    rows, columns = finer * grid.rows, finer * grid.columns
    width, height = ((high - low) / (columns, rows)).tolist()
    return Grid(float(low[0]), float(high[1]), width, height, rows, columns)
