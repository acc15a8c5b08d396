"""A prescription as a task of ISO 11783-10, with its rates in a grid of degrees."""

from __future__ import annotations

import itertools
from pathlib import Path

import numpy as np

from ...core import Grid, InputError
from ...core.arrays import Array, corners
from ...core.messages import listing, tr
from ...core.planning.rates import Unit
from ..framework.run import Run
from ..spatial.georeference import Crs, transformed, untransformable
from .destinations import Destinations
from .task_file import TaskFile, task_name

_TASK_FILE, _GRID_FILE = "OUTPUT_ISOXML tasks", "OUTPUT_ISOXML grid"
_AFFORDABLE_CELLS = 250_000


def stage_isoxml(destinations: Destinations) -> None:
    """Claim the stick's task file, and refuse before any work if it is not IndiKrig's to add to."""
    folder = Path(destinations.result("OUTPUT_ISOXML"))
    if folder.name.upper() != "TASKDATA":
        folder = _in_any_case(folder, "TASKDATA")
    path = _in_any_case(folder, "TASKDATA.XML")
    TaskFile(path)
    destinations.add_file(_TASK_FILE, path)


def _in_any_case(folder: Path, name: str) -> Path:
    """A stick ignores letter case, so what is copied to one must not differ by that alone."""
    existing = folder.iterdir() if folder.is_dir() else ()
    return next((entry for entry in existing if entry.name.upper() == name), folder / name)


def write_isoxml(
    run: Run,
    destinations: Destinations,
    rates: Array,
    grid: Grid,
    crs: Crs,
    unit: Unit,
    hectares: float,
    title: str,
) -> None:
    """Add a task to the stick. `rates` (rows, columns) are NaN where nothing is to be applied."""
    if np.nanmax(rates) * unit.per_unit >= 2**31:
        raise InputError(tr("The rates are too large for ISOXML. Check UNIT and FORMULA."))
    degrees, context = Crs("EPSG:4326"), run.context.transformContext()
    cells = _in_degrees(run, grid, crs)
    whole = np.r_[np.rint(np.nan_to_num(rates.ravel()) * unit.per_unit), 0].astype("<i4")
    values = np.empty((cells.rows, cells.columns), "<i4")
    for window in cells.windows(1 << 18):
        run.monitor.check()
        places = np.nan_to_num(
            transformed(cells.centres(window), degrees, crs, context), nan=np.inf
        )
        values[window.slices] = whole[grid.cells_of(places)].reshape(window.rows, window.columns)
    content = values[::-1].tobytes()
    west, south, *_ = cells.extent
    placement = {
        "A": f"{south:.9f}",
        "B": f"{west:.9f}",
        "C": f"{cells.cell_height:.12f}",
        "D": f"{cells.cell_width:.12f}",
        "E": str(cells.columns),
        "F": str(cells.rows),
    }
    tasks = TaskFile(destinations.files[_TASK_FILE])
    name = task_name(title)
    # Without a title, nothing says that this task is meant to replace another.
    name = name or tasks.name_of_equal_task(placement, unit.ddi, content) or _free_name(tasks)
    if name in tasks.names:
        run.monitor.summary(tr('The task "{name}" on the stick is replaced.', name=name))
    grid_file = tasks.remove(name) or tasks.free_grid_file()
    if tasks.names:
        run.monitor.summary(
            tr(
                'The task is called "{name}". The stick also holds: {others}.',
                name=name,
                others=listing(tasks.names, 20),
            )
        )
    tasks.add(
        name,
        hectares,
        unit.ddi,
        {**placement, "G": grid_file.stem, "H": str(len(content)), "I": "2", "J": "0"},
    )
    destinations.add_file(_GRID_FILE, grid_file)
    destinations.staged(_GRID_FILE).write_bytes(content)
    destinations.staged(_TASK_FILE).write_bytes(tasks.content())


def _free_name(tasks: TaskFile) -> str:
    names = itertools.chain(
        [tr("Prescription")], (f"{tr('Prescription')} {number}" for number in itertools.count(2))
    )
    return next(name for name in names if name not in tasks.names)


def _in_degrees(run: Run, grid: Grid, crs: Crs) -> Grid:
    """Over `grid`. The two are turned against each other, so it is finer where a terminal can afford that."""
    west, south, east, north = grid.extent
    frame = np.stack(
        np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9)), axis=-1
    ).reshape(-1, 2)
    low, high = corners(transformed(frame, crs, Crs("EPSG:4326"), run.context.transformContext()))
    if not np.isfinite(high - low).all():
        raise untransformable("INPUT", Crs("EPSG:4326"))
    finer = int(np.clip(np.sqrt(_AFFORDABLE_CELLS / (grid.rows * grid.columns)), 1, 4))
    rows, columns = finer * grid.rows, finer * grid.columns
    width, height = ((high - low) / (columns, rows)).tolist()
    return Grid(float(low[0]), float(high[1]), width, height, rows, columns)
