"""The grid of a map in depth: the cells of a plan, repeated in each of several layers.

The mask, the footprint and any barriers are settled once in plan, by `OutputGrid`. The sites of the
plan are then raised to the height of each layer. They keep their detours, since a barrier is a wall
through every layer.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core import InputError, limits
from ...core.arrays import Array, batches, quick_tree
from ...core.data.reach import Reach
from ...core.data.samples import same_place
from ...core.data.sites import Sites
from ...core.geometry.axes import DETOURS, HEIGHT, PLAIN, PLAN
from ...core.messages import listing, tr
from ...core.models.fitted import Fitted
from ...core.simulation.realizations import Cells
from ..framework.run import Run
from ..parameters.area import AreaSettings
from ..sources.depth_survey import DepthSurvey
from ..sources.survey import Survey
from .output_grid import OutputGrid, TileCells

# Without a cell size, the layers share so many cells, within these bounds for each.
_DEFAULT_CELLS = 300_000
_FEWEST_CELLS_A_LAYER = 2_500
_MOST_CELLS_A_LAYER = 100_000
_MOST_SLICES = 60
# Layers that are predicted together share the kriging systems that they draw on.
_LAYERS_A_TILE = 4


class Filling(NamedTuple):
    """Coarse cells that fill the mapped volume, layer after layer.

    Each of the `sites` stands for one of the `volumes` (n,), in the cube of the samples' unit of
    distance, and lies in the layer whose index is in `layers` (n,).
    """

    sites: Sites
    volumes: Array
    layers: Array


class VolumeGrid(OutputGrid):
    """A grid with `levels`, whose footprint also leaves out what lies above or below the holes."""

    def __init__(self, run: Run, area: AreaSettings, survey: DepthSurvey) -> None:
        self._depth_survey = survey
        levels = survey.levels()
        cells_a_layer = np.clip(
            _DEFAULT_CELLS // len(levels), _FEWEST_CELLS_A_LAYER, _MOST_CELLS_A_LAYER
        )
        super().__init__(run, area, survey.plan, soft=None, default_cells=int(cells_a_layer))
        # The same layers, under a name that is never None.
        self.levels = self.layers = levels
        if self.cell_count > limits.VOXELS:
            raise InputError(
                tr(
                    "The volume would have {count} cells, and the limit is {limit}. Use larger "
                    "cells or fewer LEVELS.",
                    count=self.cell_count,
                    limit=limits.VOXELS,
                )
            )
        run.monitor.info(tr("Layers: {names}.", names=listing(levels.names, 12)))
        self._reach = Reach(survey.samples)

    def block(self, fitted: Fitted) -> Array | None:
        """Return the offsets (q, 3) that discretise a cell for block kriging, or else None.

        Layers differ in thickness, so the vertical offset is a fraction of it, within ±0.5.
        """
        if not self.area.blocks:
            return None
        a_side = self.area.block_points
        in_plan = self.grid.block_offsets(a_side)
        vertical = (np.arange(a_side) + 0.5) / a_side - 0.5
        return np.column_stack([np.tile(in_plan, (a_side, 1)), np.repeat(vertical, len(in_plan))])

    def tiles(
        self, cells: int, offsets: Array | None = None, parts: Sequence[Survey] = ()
    ) -> Iterator[tuple[TileCells, Sites]]:
        """Cut the volume into tiles of about so many `cells`, and yield each with its sites.

        A tile is a window of the plan in several layers. With `offsets` from `block` it has one
        layer, so that its blocks are equally thick. A volume has no other `parts`.
        """
        levels = self.levels
        fewest_layers = min(len(levels), _LAYERS_A_TILE)
        if offsets is None:
            plan_tiles = super().tiles(cells // fewest_layers)
        else:
            plan_tiles = super().tiles(cells, offsets[:, PLAN])
        for (window, chosen_in_plan), plan in plan_tiles:
            layer_count = max(fewest_layers, cells // len(chosen_in_plan)) if offsets is None else 1
            for layers in batches(len(levels), layer_count):
                heights = levels.middles[layers]
                mapped = self._mapped(plan, heights)
                layer, cell = np.nonzero(mapped)
                sites = self._depth_survey.raised(plan[cell], heights[layer])
                if offsets is not None:
                    sites = self._thickened(sites, offsets[:, HEIGHT] * levels.thicknesses[layers])
                chosen = np.zeros((len(heights), len(chosen_in_plan)), bool)
                chosen[:, chosen_in_plan] = mapped
                yield TileCells(replace(window, layer=layers.start), chosen), sites

    def overview(self, most: int) -> Sites:
        """Return about `most` sites that stand for the whole volume."""
        return self.filling(most).sites

    def filling(self, most: int) -> Filling:
        """Fill the mapped volume with about `most` coarse cells.

        A thick layer is cut into slices as thin as the samples, so that each cell has their
        vertical support.
        """
        step = self._depth_survey.samples.in_holes.step
        heights, thicknesses, layer_of_slice = self.levels.sliced(step, _MOST_SLICES)
        cells_a_slice = max(1, most // len(heights))
        coarse = self.grid.thinned(cells_a_slice)
        xy, plan = self.lattice(cells_a_slice)
        fine_cells = self.grid.rows * self.grid.columns
        areas = self._areas_at(xy) * fine_cells / (coarse.rows * coarse.columns)
        # A slice covers the same ground as the map of its layer.
        in_slice, cell = np.nonzero(self._mapped(plan, self.levels.middles)[layer_of_slice])
        return Filling(
            sites=self._depth_survey.raised(plan[cell], heights[in_slice]),
            volumes=areas[cell] * thicknesses[in_slice],
            layers=layer_of_slice[in_slice],
        )

    def cells_to_simulate(self, sites: Sites) -> Cells:
        """Return `sites` as cells to simulate. One holds a sample only if it lies right on it."""
        # Detours follow from the place, and would only slow the search.
        locations = self._depth_survey.samples.locations[:, PLAIN]
        distances, nearest = quick_tree(sites.points[:, PLAIN]).query(
            locations, distance_upper_bound=same_place(locations)
        )
        of_sample = np.where(np.isfinite(distances), nearest, -1)
        return Cells(np.arange(len(sites)), sites.points, of_sample)

    def share_beyond_reach(self) -> float:
        """Return the share of the mapped volume that lies above or below the holes nearby."""
        plan = self.lattice(_FEWEST_CELLS_A_LAYER).sites
        if self.area.near_samples_only or not len(plan):
            return 0.0
        shares = [
            1 - self._reach.holds(plan.points, height).mean()
            for height in self.levels.middles.tolist()
        ]
        return float(np.average(shares, weights=self.levels.thicknesses))

    def _mapped(self, plan: Sites, heights: Array) -> Array:
        """Tell which sites of the `plan` are mapped at each true height: (heights, sites)."""
        if not self.area.near_samples_only:
            return np.ones((len(heights), len(plan)), bool)
        return np.array([self._reach.holds(plan.points, height) for height in heights])

    def _thickened(self, sites: Sites, rises: Array) -> Sites:
        """Give the flat blocks of `sites` the true vertical offsets `rises` (q,).

        The height takes the place of any curvature, and the detours follow it.
        """
        if sites.block is None:
            return sites
        exaggerated = rises[:, None] * self._depth_survey.samples.geometry.exaggeration
        vertical = np.broadcast_to(exaggerated, (1, *sites.block.shape[1:]))
        block = np.concatenate([sites.block[PLAN], vertical, sites.block[DETOURS]])
        return replace(sites, block=block)
