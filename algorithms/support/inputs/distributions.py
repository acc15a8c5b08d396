"""The distribution raster: a band for each cut-off, and in its metadata the shape that completes them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ....core import InputError
from ....core.arrays import Array
from ....core.distribution.interpolation import Shape
from ....core.distribution.local import Distributions
from ....core.messages import tr
from ..outputs.destinations import Destinations
from ..outputs.maps import Raster
from ..outputs.provenance import provenance
from ..outputs.rasters import Rasters
from ..run import Run
from .rasters import RasterReader

SHAPE_KEY = "INDIKRIG_DISTRIBUTION"


class DistributionRaster:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._reader = reader = RasterReader(
            run.algorithm.parameterAsRasterLayer(run.parameters, "INPUT", run.context), "INPUT"
        )
        if SHAPE_KEY not in reader.metadata:
            raise InputError(
                tr(
                    "{name} is not a distribution raster. Use the output Distribution "
                    "(OUTPUT_CCDF) of Indicator kriging.",
                    name=reader.name,
                )
            )
        self.shape = Shape.from_json(reader.metadata[SHAPE_KEY])
        if reader.bands != len(self.shape.cutoffs):
            raise InputError(
                tr(
                    "{name} has {bands} bands for {count} cut-offs. Use the distribution raster with all its bands.",
                    name=reader.name,
                    bands=reader.bands,
                    count=len(self.shape.cutoffs),
                )
            )
        self.field = reader.metadata.get("INDIKRIG_FIELD", reader.name)

    def answer(
        self,
        destinations: Destinations,
        rasters: Sequence[Raster],
        question: Callable[[Distributions], dict[str, Array]],
    ) -> None:
        """Writes the answers to `question`, tile by tile."""
        run, reader, grid = self._run, self._reader, self._reader.grid
        inherited = {
            key: value for key, value in reader.metadata.items() if key.startswith("INDIKRIG_") and key != SHAPE_KEY
        }
        metadata = {
            **inherited,
            **provenance(run, self.field),
            "INDIKRIG_SOURCE_SETTINGS": inherited.get("INDIKRIG_SETTINGS", ""),
        }
        ends = self.shape.value_at(np.array([0, reader.bands]), np.array([0.0, 1.0]))
        done = 0
        with Rasters(run, destinations, rasters, grid, reader.crs, self.field, metadata, ends) as written:
            for window in grid.windows(1 << 16):
                ccdf = np.array([reader.read(window, band + 1).ravel() for band in range(reader.bands)])
                known = np.isfinite(ccdf).all(axis=0)
                ccdf = ccdf[:, known]
                if (np.diff(ccdf, axis=0, prepend=0, append=1) < -1e-5).any():
                    raise InputError(
                        tr(
                            "The bands of {name} are no longer cumulative probabilities. Resample it only by nearest "
                            "neighbour or bilinearly.",
                            name=reader.name,
                        )
                    )
                written.write(window, known, question(Distributions(self.shape, ccdf)))
                done += known.size
                run.monitor.progress(done / (grid.rows * grid.columns))
