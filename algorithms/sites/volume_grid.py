"""The grid of a map in depth: the cells of a plan, repeated in each of several layers.

The mask, the footprint and any barriers are settled once in plan, by `OutputGrid`. Each layer is
cut into slices about as thin as the samples, and the sites of the plan are raised to the height of
each slice. They keep their detours, since a barrier is a wall through every layer. A cell shows the
mean of its slices that lie in the sampled ground, and volumes are sums over those slices, so that
neither depends on how thick the layers are drawn.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core import Grid, InputError, limits
from ...core.arrays import Array, batches, quick_tree
from ...core.data.samples import same_place
from ...core.data.sites import Sites
from ...core.geometry.axes import DETOURS, HEIGHT, PLAIN, PLAN
from ...core.geometry.footprint import Footprint
from ...core.geometry.grid import extent_around
from ...core.geometry.levels import Levels, ThinSlices
from ...core.messages import listing, tr
from ...core.models.cell_means import CellsOfPoints
from ...core.models.fitted import Fitted
from ...core.simulation.realizations import Cells
from ..framework.run import Run
from ..parameters.area import AreaSettings
from ..sources.depth_survey import DepthSurvey
from ..sources.rasters import RasterReader
from ..sources.survey import Survey
from .mapped_area import MappedArea
from .output_grid import OutputGrid, TileCells

# Without a cell size, the slices share so many cells, within these bounds for each.
_DEFAULT_CELLS = 400_000
_FEWEST_CELLS_A_SLICE = 2_500
_MOST_CELLS_A_SLICE = 100_000
# A mask that fills little of its extent gets more cells, so that as many lie within it. The empty
# ones still take memory, so the plan grows to no more than this.
_MOST_CELLS_AROUND_A_MASK = 1_000_000
# The top and the bottom of the mapped ground are sought at so many places.
_PROBES = 1_000
# There may be this many slices however fine the plan is, and more where it is coarse.
_USUAL_SLICES = 50
# Slices that are predicted together share the kriging systems that they draw on.
_SLICES_A_TILE = 4
# Multiples of this leave remainders that spread evenly from 0 to 1, however few they are.
_GOLDEN_RATIO = (1 + 5**0.5) / 2
# The coarse cells of a slice are picked from a plan that has so many times as many.
_PLACES_A_COARSE_CELL = 16


class Filling(NamedTuple):
    """Coarse cells that fill the mapped volume, layer after layer.

    Each of the `sites` stands for one of the `volumes` (n,), in cubic metres, and lies in the layer
    whose index is in `layers` (n,).
    """

    sites: Sites
    volumes: Array
    layers: Array


class VolumeGrid(OutputGrid):
    """A grid with `levels`, which leaves out the air and the ground that no hole reaches."""

    levels: Levels
    # What the extent, the template or the mask leave to be mapped, if any is given.
    _mapped_area: MappedArea | None = None

    def __init__(self, run: Run, area: AreaSettings, survey: DepthSurvey) -> None:
        self._depth_survey = survey
        self._step = survey.samples.in_holes.step
        super().__init__(run, area, survey.plan, soft=None, around=survey.xy)
        self._slices = self._sliced_for(_DEFAULT_CELLS)
        # The same layers, under the name that every grid has.
        self.layers = levels = self.levels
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

    def _lay_out(
        self, template: RasterReader | None, default_cells: int, around: Array | None
    ) -> Grid:
        """Settle the mapped area, then the layers that suit it, and then any default cell size."""
        survey = self._depth_survey
        grid = super()._lay_out(template, _MOST_CELLS_A_SLICE, around)
        probes = np.empty((0, 2))
        if self._is_bounded:
            self._mapped_area = MappedArea(grid.extent, self._mask, self.sample_xy)
            probes = survey.reference.transformed(
                self._mapped_area.places(_PROBES), self.crs, survey.crs
            )
        self.levels = survey.levels(self.covers, probes[np.isfinite(probes).all(axis=1)])
        if template or self.area.cell_size is not None:
            return grid
        slice_count = len(self.levels.sliced(self._step, _USUAL_SLICES).layers)
        cells = np.clip(_DEFAULT_CELLS // slice_count, _FEWEST_CELLS_A_SLICE, _MOST_CELLS_A_SLICE)
        # A round cell size may give twice as many cells as were asked for.
        room = limits.VOXELS // (4 * len(self.levels))
        return super()._lay_out(None, min(self._with_the_unmapped(int(cells)), room), around)

    @property
    def _is_bounded(self) -> bool:
        """Tell whether the user has said which area to map."""
        area = self.area
        return area.extent is not None or area.template is not None or self._mask is not None

    @property
    def _mapped_share(self) -> float:
        return 1.0 if self._mapped_area is None else self._mapped_area.share

    def _with_the_unmapped(self, cells: int) -> int:
        """Return how many cells the whole extent needs, for the mask to have so many `cells`."""
        return max(cells, min(round(cells / self._mapped_share), _MOST_CELLS_AROUND_A_MASK))

    def covers(self, xy: Array) -> Array:
        """Tell which places `xy` (n, 2), in the samples' CRS, lie within the extent and mask."""
        return self.pieces_of(xy) > 0

    def pieces_of(self, xy: Array) -> Array:
        """Number the separate pieces of the mask that hold the places `xy`, with 0 for none."""
        if self._mapped_area is None:
            return np.ones(len(xy), int)
        return self._mapped_area.pieces_of(xy)

    def _footprint_of(self, observed: Array) -> Footprint:
        return self._depth_survey.footprint

    def _sliced_for(self, site_count: int) -> ThinSlices:
        """Cut the layers as thinly as the samples are, if about so many sites allow it."""
        cells_in_plan = max(1, round(self._mapped_share * self.grid.rows * self.grid.columns))
        return self.levels.sliced(self._step, max(_USUAL_SLICES, site_count // cells_in_plan))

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
        slices = self._slices
        slices_a_layer = int(np.bincount(slices.layers).max())
        if offsets is None:
            fewest_slices = max(min(len(slices.layers), _SLICES_A_TILE), slices_a_layer)
            plan_tiles = super().tiles(max(1, cells // fewest_slices))
        else:
            plan_tiles = super().tiles(cells, offsets[:, PLAN])
        has_cells = np.zeros(len(levels), bool)
        for (window, chosen_in_plan), plan in plan_tiles:
            xy = self._chosen_centres(window, chosen_in_plan)
            held = self.holds(xy, slices.middles[:, None])
            has_cells[slices.layers[held.any(axis=1)]] = True
            room = 0 if offsets is not None else max(_SLICES_A_TILE, cells // max(1, len(xy)))
            for layers in batches(len(levels), max(1, room // slices_a_layer)):
                of_layers = (slices.layers >= layers.start) & (slices.layers < layers.stop)
                mapped, sites = self._cells_of(plan, layers, held & of_layers[:, None])
                if offsets is not None:
                    sites = self._thickened(sites, offsets[:, HEIGHT] * levels.thicknesses[layers])
                chosen = np.zeros((len(mapped), len(chosen_in_plan)), bool)
                chosen[:, chosen_in_plan] = mapped
                yield TileCells(replace(window, layer=layers.start), chosen), sites
        if not has_cells.any():
            raise no_ground_within_reach()
        if empty := [levels.names[layer] for layer in np.flatnonzero(~has_cells)]:
            self._run.monitor.info(
                tr(
                    "These layers have no cell in ground that the holes reach, so their bands are "
                    "empty and are not loaded: {names}.",
                    names=listing(empty, 12),
                )
            )

    def _cells_of(self, plan: Sites, layers: slice, held: Array) -> tuple[Array, Sites]:
        """Return which cells (layers, places) have a slice that is `held` (slices, places).

        Also return those cells as sites: blocks, or else the points that stand for each.
        """
        in_slice, place = np.nonzero(held)
        middles = self.levels.middles[layers]
        position = (self._slices.layers[in_slice] - layers.start) * len(plan) + place
        mapped = np.bincount(position, minlength=len(middles) * len(plan)) > 0
        layer, place_of_cell = np.nonzero(mapped.reshape(len(middles), len(plan)))
        cells = self._depth_survey.raised(plan[place_of_cell], middles[layer])
        # Plain kriging stays at the middle of a cell, where it equals gstat's.
        if plan.block is None and self._depth_survey.variable != "values":
            within = self._depth_survey.raised(plan[place], self._slices.middles[in_slice])
            cells = CellsOfPoints(
                **vars(cells), within=within, cell=np.cumsum(mapped)[position] - 1
            )
        return mapped.reshape(len(middles), len(plan)), cells

    def overview(self, most: int) -> Sites:
        """Return about `most` sites that stand for the whole volume."""
        return self.filling(most).sites

    def filling(self, most: int) -> Filling:
        """Fill the mapped volume with about `most` coarse cells.

        Each has the vertical support of a sample. Where slices must be thicker than that, the cells
        of one slice take turns among the heights within it, so that no thin bed is missed. Each
        slice has its cells at other places of the plan, so that no steep pipe is missed either.
        """
        fine_cells = self.grid.rows * self.grid.columns
        slices = self._sliced_for(most)
        cells_a_slice = max(1, most // len(slices.layers))
        place_count = self._with_the_unmapped(_PLACES_A_COARSE_CELL * cells_a_slice)
        places = self.grid.thinned(place_count)
        xy, plan = self.lattice(place_count)
        areas = self._areas_at(xy) * fine_cells / (places.rows * places.columns)
        areas *= self._share_around_the_holes(xy, places)
        over_the_extent = round(cells_a_slice / self._mapped_share)
        picked_areas = places.staggered(xy, areas, len(slices.layers), over_the_extent)

        thicknesses = slices.thicknesses[:, None]
        choices = np.maximum(np.rint(thicknesses / self._step), 1)
        share_of_slice = _GOLDEN_RATIO * np.arange(1, len(xy) + 1) % 1
        turn = np.floor(choices * share_of_slice)
        heights = slices.middles[:, None] + thicknesses * ((turn + 0.5) / choices - 0.5)
        # Of a slice that the surface or the holes' reach cuts, as many cells count as lie within.
        probed = slices.middles[:, None] + thicknesses * (share_of_slice - 0.5)
        in_slice, cell = np.nonzero(picked_areas)
        (is_held,) = self.holds(xy[cell], probed[None, in_slice, cell])
        in_slice, cell = in_slice[is_held], cell[is_held]
        if not len(cell):
            raise no_ground_within_reach()
        metres = self._depth_survey.reference.metres
        return Filling(
            sites=self._depth_survey.raised(plan[cell], heights[in_slice, cell]),
            volumes=picked_areas[in_slice, cell] * slices.thicknesses[in_slice] * metres**3,
            layers=slices.layers[in_slice],
        )

    def _share_around_the_holes(self, xy: Array, coarse: Grid) -> Array:
        """Return the share that counts of each `coarse` cell, whose centres are `xy` (n, 2).

        A grid that nothing else bounds is rounded outwards to whole cells. That rim is left out, or
        larger cells would give more tonnes.
        """
        if self._is_bounded:
            return np.ones(len(xy))
        low, high = np.reshape(extent_around(self.sample_xy(self._depth_survey.xy)), (2, 2))
        sides = np.array([coarse.cell_width, coarse.cell_height])
        overlaps = np.minimum(xy + sides / 2, high) - np.maximum(xy - sides / 2, low)
        return np.prod(np.maximum(overlaps, 0) / sides, axis=1)

    def cells_to_simulate(self, sites: Sites) -> Cells:
        """Return `sites` as cells to simulate. One holds a sample only if it lies right on it."""
        # Detours follow from the place, and would only slow the search.
        locations = self._depth_survey.samples.locations[:, PLAIN]
        distances, nearest = quick_tree(sites.points[:, PLAIN]).query(
            locations, distance_upper_bound=same_place(locations)
        )
        of_sample = np.where(np.isfinite(distances), nearest, -1)
        return Cells(np.arange(len(sites)), sites.points, of_sample)

    def holds(self, xy: Array, heights: Array) -> Array:
        """Tell which true `heights`, (k, 1) or (k, n), are mapped at the grid's places `xy`."""
        survey = self._depth_survey
        if not (survey.within_reach and len(xy)):
            return np.ones((len(heights), len(xy)), bool)
        places = survey.reference.transformed(xy, self.crs, survey.crs)
        return survey.sampled_ground.holds(places, heights)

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


def no_ground_within_reach() -> InputError:
    """Return the refusal of a volume that has no cell in the sampled ground."""
    return InputError(
        tr(
            "No cell lies in ground that the holes reach. Check LEVELS and EXTENT, or set "
            "FOOTPRINT to the whole extent."
        )
    )
