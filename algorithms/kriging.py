"""Kriging of values."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputString

from ..core import limits
from ..core.messages import tr
from ..core.predictors.areas import points_a_cell_side
from ..core.reports import palettes
from .support.base import Algorithm
from .support.map_job import MapJob
from .support.outputs.destinations import Destinations
from .support.outputs.layers import Column
from .support.outputs.maps import Raster
from .support.parameters import area, distributions, neighbourhood, shared
from .support.parameters.kinds import flag, integer, raster_output
from .support.run import Run


class KrigingAlgorithm(Algorithm):
    ID = "kriging"
    GROUP = "map"
    TAGS = ("ordinary", "simple", "universal", "external drift", "block", "lognormal", "variance", "ordinária", "bloco")
    PLAIN = ("INPUT", "FIELD", "MODEL", "PIXEL_SIZE", "MASK", "FOOTPRINT", "EXTENT", "TARGETS")

    def displayName(self) -> str:
        return tr("Kriging")

    def shortHelpString(self) -> str:
        return tr(
            "Maps a numeric field from its samples, with the variance of each estimate.\n"
            "Choose the samples and the field, and run: the variogram is fitted for you. Each estimate is a weighted "
            "mean in which the near samples count most, and the variance shows where they are too sparse to be sure.\n"
            "For skewed data, outliers or the risk of passing a limit, use Indicator kriging."
        )

    def definitions(self) -> list[Any]:
        return [
            *shared.samples(),
            *shared.model(),
            *neighbourhood.definitions(),
            shared.mean(),
            *shared.drift(),
            *distributions.bounds(),
            flag(
                "BLOCK",
                tr("Estimate cell averages"),
                tr("Block kriging: the mean of each cell, in place of the value at its centre."),
                False,
            ),
            integer(
                "BLOCK_POINTS",
                tr("Points per side of a block"),
                tr(
                    "How finely a cell or a polygon is cut up to find its mean. One that holds many samples is cut "
                    "more finely."
                ),
                6,
                1,
                limits.BLOCK_POINTS,
            ),
            *area.grid(),
            raster_output("OUTPUT", tr("Estimate"), tr("In the field's units."), by_default=True),
            raster_output(
                "OUTPUT_VARIANCE",
                tr("Variance"),
                tr("The expected squared error, in the field's units squared."),
                by_default=True,
            ),
            *area.sites(polygons=True),
            QgsProcessingOutputString("VARIOGRAM", tr("Variogram as text")),
        ]

    def execute(self, run: Run, destinations: Destinations) -> dict[str, Any]:
        job = MapJob(run, destinations, "values")
        predictor, per_side = job.predictors.values(job.fitting), run.integer("BLOCK_POINTS") or 1
        rasters = [
            Raster("OUTPUT", "estimate", tr("estimate")),
            Raster("OUTPUT_VARIANCE", "variance", tr("variance"), palettes.UNCERTAINTY),
        ]
        block = None
        if job.output_grid and run.flag("BLOCK"):
            grid = job.output_grid.grid
            holding = grid.cells_of(job.output_grid.sample_xy()[job.survey.samples.first_rows])
            block = grid.block_offsets(
                points_a_cell_side(per_side, holding, grid.rows * grid.columns, predictor.search, run.monitor)
            )
        return job.write(
            predictor,
            rasters,
            job.targets(per_side, predictor.detail),
            lambda results: [Column(name, values) for name, values in results.items()],
            block,
        )
