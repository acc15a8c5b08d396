"""The cells of a volume: those of a grid, in each of some layers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...core import InputError, limits
from ...core.arrays import Array, batches, quick_tree
from ...core.data.reach import Reach
from ...core.data.samples import same_place
from ...core.data.sites import Sites
from ...core.geometry.axes import PLAN
from ...core.geometry.grid import Window
from ...core.messages import listing, tr
from ...core.models.fitted import Fitted
from ...core.simulation.realizations import Cells
from ..framework.run import Run
from ..parameters.area import AreaSettings
from ..sources.depth_survey import DepthSurvey
from ..sources.survey import Survey
from .output_grid import OutputGrid

_DEFAULT_CELLS, _FEWEST_A_LAYER, _MOST_A_LAYER = 300_000, 2_500, 100_000
_MOST_SLICES, _LAYERS_A_TILE = 60, 4


class VolumeGrid(OutputGrid):
    """A footprint also leaves out what lies above or below the holes."""

    def __init__(self, run: Run, area: AreaSettings, survey: DepthSurvey) -> None:
        self._solid, levels = survey, survey.levels()
        super().__init__(
            run,
            area,
            survey.plan,
            None,
            int(np.clip(_DEFAULT_CELLS // len(levels), _FEWEST_A_LAYER, _MOST_A_LAYER)),
        )
        self.levels = self.layers = levels
        if self.cell_count > limits.VOXELS:
            raise InputError(
                tr(
                    "The volume would have {count} cells, and the limit is {limit}. Use larger cells or fewer LEVELS.",
                    count=self.cell_count,
                    limit=limits.VOXELS,
                )
            )
        run.monitor.info(tr("Layers: {names}.", names=listing(levels.names, 12)))
        self._reach = Reach(survey.samples)
        self._near_only = area.near_samples_only

    def share_beyond_reach(self) -> float:
        """Of the mapped volume."""
        plan = self.lattice(_FEWEST_A_LAYER)[1]
        if self._near_only or not len(plan):
            return 0.0
        shares = [
            1 - self._reach.holds(plan.points, height).mean()
            for height in self.levels.middles.tolist()
        ]
        return float(np.average(shares, weights=self.levels.thicknesses))

    def block(self, fitted: Fitted) -> Array | None:
        """The third coordinate is in thicknesses of a layer."""
        if not self.area.blocks:
            return None
        count = self.area.block_points
        plan, rises = self.grid.block_offsets(count), (np.arange(count) + 0.5) / count - 0.5
        return np.column_stack([np.tile(plan, (count, 1)), np.repeat(rises, len(plan))])

    def tiles(
        self, cells: int, offsets: Array | None = None, parts: Sequence[Survey] = ()
    ) -> Iterator[tuple[tuple[Window, Array], Sites]]:
        """A tile has a row of chosen cells for each of some layers. Several at once share the systems that they
        draw on. A volume has no `parts`."""
        levels, exaggeration = self.levels, self._solid.samples.in_holes.volume.exaggeration
        # The blocks of a tile are alike.
        count = min(len(levels), _LAYERS_A_TILE) if offsets is None else 1
        for (window, chosen), plan in super().tiles(
            cells // count, None if offsets is None else offsets[:, PLAN]
        ):
            for some in batches(
                len(levels), max(count, cells // len(chosen)) if offsets is None else 1
            ):
                held = np.array([self._held(plan, height) for height in levels.middles[some]])
                layer, cell = np.nonzero(held)
                sites = self._solid.raised(plan[cell], levels.middles[some][layer])
                if offsets is not None and sites.block is not None:
                    rises = offsets[:, 2:] * levels.thicknesses[some] * exaggeration
                    block = [sites.block[PLAN], np.broadcast_to(rises, sites.block[:1].shape)]
                    sites = replace(sites, block=np.concatenate(block))
                own = np.zeros((len(held), len(chosen)), bool)
                own[:, chosen] = held
                yield (replace(window, layer=some.start), own), sites

    def overview(self, most: int) -> Sites:
        return self._filled(most)[0]

    def lattice_of_cells(self, most: int) -> tuple[Cells, Array, Array]:
        """About `most` cells that fill the volume, layer after layer; and the size and the layer of each."""
        sites, sizes, layers = self._filled(most)
        locations, holding = self._solid.samples.locations, np.full(len(self._solid.samples), -1)
        if len(sites):
            gaps, nearest = quick_tree(sites.points).query(
                locations, distance_upper_bound=same_place(locations)
            )
            holding = np.where(np.isfinite(gaps), nearest, -1)
        return Cells(np.arange(len(sites)), sites.points, holding), sizes, layers

    def _filled(self, most: int) -> tuple[Sites, Array, Array]:
        """A thick layer is cut into slices as thin as the samples."""
        heights, thicknesses, layers = self.levels.sliced(
            self._solid.samples.in_holes.step, _MOST_SLICES
        )
        coarse = self.grid.thinned(max(1, most // len(heights)))
        xy, plan = self.lattice(max(1, most // len(heights)))
        areas = (
            self._areas_at(xy)
            * (self.grid.rows * self.grid.columns)
            / (coarse.rows * coarse.columns)
        )
        level, cell = np.nonzero(
            np.array([self._held(plan, height) for height in self.levels.middles])[layers]
        )
        return (
            self._solid.raised(plan[cell], heights[level]),
            areas[cell] * thicknesses[level],
            layers[level],
        )

    def _held(self, plan: Sites, height: float) -> Array:
        return (
            self._reach.holds(plan.points, height) if self._near_only else np.ones(len(plan), bool)
        )
