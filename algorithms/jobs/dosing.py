"""From maps and a formula to the rate of each cell of the implement."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsGeometry
from scipy import ndimage

from ...core import Grid, InputError
from ...core.arrays import Array, batches
from ...core.messages import figure, tr
from ...core.planning.formula import Formula
from ...core.planning.rates import Machine, Unit, warn_if_implausible
from ...core.planning.regridding import carried_to, regridded
from ...core.planning.slivers import without_small_patches
from ...core.reading.doubts import Doubts
from ..framework.run import Run
from ..parameters.inputs import LayerSettings
from ..sources.formula_maps import FormulaMaps
from ..sources.mask import whole_mask
from ..sources.stack import Stack
from ..spatial.georeference import Georeference
from ..spatial.polygons import Polygons


@dataclass(frozen=True)
class DosingSettings:
    """What the machine can apply, and on which field."""

    unit: Unit
    machine: Machine
    # The width of the implement in metres, or None for the cells of the first map.
    cell_size: float | None
    # In hectares.
    smallest_patch: float
    mask: LayerSettings | None


@dataclass(frozen=True)
class Doses:
    """Each of the `cells` of the `grid` has the number of one of the `rates`, from 1, or else 0. They cover all of any
    `mask`. A whole cell has `hectares`, and its sides measure `metres`."""

    cells: Array
    rates: Array
    grid: Grid
    mask: QgsGeometry | None
    hectares: float
    metres: tuple[float, float]

    @classmethod
    def of(
        cls, run: Run, settings: DosingSettings, stack: Stack, formula: Formula, maps: FormulaMaps
    ) -> Doses:
        places, context = stack.grid.thinned(4).centres(), run.context.transformContext()
        mask = whole_mask(
            run,
            settings.mask,
            stack,
            Georeference(stack.crs, places, context, Doubts(run.monitor.quiet(), as_given=True)),
        )
        size = settings.cell_size
        wanted, grid = _wanted(run, stack, formula, maps, mask), _cells_of(stack, size)
        if (below := np.count_nonzero(wanted < 0)) > 0:
            share = below / np.count_nonzero(np.isfinite(wanted))
            run.monitor.info(
                tr(
                    "On {share:.1%} of the land the formula gives less than zero, so the rate is 0.",
                    share=share,
                )
            )
        wanted = np.maximum(wanted, 0)
        typed = wanted[np.isfinite(wanted)]
        warn_if_implausible(typed, settings.unit, run.monitor)
        wanted, covered = run.waiting_for(regridded, wanted, stack.grid, grid)
        ratio = (
            grid.cell_width * grid.cell_height / (stack.grid.cell_width * stack.grid.cell_height)
        )
        hectares = ratio * float(stack.layers.hectares[stack.layers.known].mean())
        if mask is None:
            covered = covered > 0.499
            wanted = np.where(covered, wanted, np.nan)
        else:
            wanted = np.where(_inside(mask, grid, True), wanted, np.nan)
        known = np.isfinite(wanted)
        if not known.any():
            raise InputError(tr("CELL_SIZE is larger than the field. It is in metres."))
        rates, index = settings.machine.rates(wanted[known], run.monitor, typed)
        cells = np.zeros(known.shape, np.int16)
        cells[known] = index + 1
        cells = without_small_patches(
            cells, hectares * covered, settings.smallest_patch, run.monitor
        )
        return cls(cells, rates, grid, mask, hectares, (size, size) if size else stack.cell)

    @property
    def values(self) -> Array:
        return np.r_[np.nan, self.rates][self.cells]


def _inside(mask: QgsGeometry, grid: Grid, touched: bool = False) -> Array:
    mask = mask.buffer(-1e-4 * grid.cell_width, 1) if touched else mask
    return (
        Polygons(mask.asGeometryCollection())
        .numbers(grid, grid.whole, touched)
        .reshape(grid.rows, grid.columns)
        > 0
    )


def _wanted(
    run: Run, stack: Stack, formula: Formula, maps: FormulaMaps, mask: QgsGeometry | None
) -> Array:
    """On the maps' grid. The log counts the land of the field that gets no rate."""
    layers, found = stack.layers, np.empty(stack.layers.table.shape[1])
    for batch in batches(len(found), 1 << 18):
        run.monitor.check()
        values = {reference: layers.table[row, batch] for reference, row in maps.reader_of.items()}
        found[batch] = formula.at(values, len(found[batch]))
    wanted = np.full(layers.known.shape, np.nan)
    wanted[layers.known] = found
    field = ndimage.binary_fill_holes(layers.known) if mask is None else _inside(mask, stack.grid)
    if mask is not None:
        # The maps end a little short of the boundary, for they have whole cells.
        touched = _inside(mask, stack.grid, True)
        wanted = np.where(touched, carried_to(wanted, touched & ~field), np.nan)
    if np.isnan(wanted).all():
        raise InputError(
            tr(
                "No cell gets a rate. Check that MASK lies on the maps, and that FORMULA does not divide by zero."
            )
        )
    for cells, reason in (
        (field & ~layers.known, tr("a map is empty there")),
        (
            field & layers.known & np.isnan(wanted),
            tr("the formula divides by zero there, or has no result"),
        ),
    ):
        if cells.any():
            run.monitor.warn(
                tr(
                    "{count} [cell|cells] of the maps, with {area} ha, [gives|give] no rate, because {reason}.",
                    count=int(cells.sum()),
                    area=figure(float(layers.hectares[cells].sum()), 3),
                    reason=reason,
                )
            )
    cell = stack.grid.cell_width * stack.grid.cell_height
    if mask is not None and (beyond := 1 - field.sum() * cell / mask.area()) > 0.03:
        run.monitor.warn(
            tr("{share:.0%} of MASK lies beyond the maps, and gets no rate.", share=beyond)
        )
    return wanted


def _cells_of(stack: Stack, size: float | None) -> Grid:
    """With sides of `size` metres."""
    grid = stack.grid
    if not size:
        return grid
    width, height = grid.cell_width * size / stack.cell[0], grid.cell_height * size / stack.cell[1]
    cells = Grid(grid.left, grid.top, width, height, 1, 1).aligned(grid.extent)
    if cells.rows * cells.columns > max(grid.rows * grid.columns, 25_000_000):
        raise InputError(
            tr(
                "CELL_SIZE is too small for so large a field. Give the width of the implement, in metres."
            )
        )
    return cells
