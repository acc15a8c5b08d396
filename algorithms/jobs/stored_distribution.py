"""The distribution raster: the numbers of each cell in its bands, and in its metadata the form that completes them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...core import InputError
from ...core.arrays import Array
from ...core.distribution.form import DistributionForm
from ...core.distribution.local import Answers
from ...core.messages import tr
from ..framework.run import Run
from ..parameters.inputs import RasterSettings
from ..sources.rasters import RasterReader
from ..styling.maps import Raster
from ..writers.destinations import Destinations
from ..writers.provenance import provenance
from ..writers.rasters import Rasters

SHAPE_KEY = "INDIKRIG_DISTRIBUTION"


class DistributionRaster:
    def __init__(self, run: Run, settings: RasterSettings) -> None:
        self._run = run
        self._reader = reader = RasterReader(settings.first, settings.name)
        if SHAPE_KEY not in reader.metadata:
            raise InputError(
                tr(
                    "{name} is not a distribution raster. Use the output Distribution "
                    "(OUTPUT_CCDF) of Indicator kriging.",
                    name=reader.name,
                )
            )
        self.form = DistributionForm.from_json(reader.metadata[SHAPE_KEY])
        if reader.bands != len(self.form.band_names):
            raise InputError(
                tr(
                    "{name} has {bands} [band|bands], and should have {count}. Use the distribution raster with all "
                    "its bands.",
                    name=reader.name,
                    bands=reader.bands,
                    count=len(self.form.band_names),
                )
            )
        self.field = reader.metadata.get("INDIKRIG_FIELD", reader.name)

    def answer(
        self,
        destinations: Destinations,
        rasters: Sequence[Raster],
        question: Callable[[Answers], dict[str, Array]],
    ) -> None:
        """Writes the answers to `question`, tile by tile."""
        run, reader, grid = self._run, self._reader, self._reader.grid
        inherited = {
            key: value
            for key, value in reader.metadata.items()
            if key.startswith("INDIKRIG_") and key != SHAPE_KEY
        }
        metadata = {
            **inherited,
            **provenance(destinations.tool, self.field),
            "INDIKRIG_SOURCE_SETTINGS": inherited.get("INDIKRIG_SETTINGS", ""),
        }
        ends, bands = np.array(self.form.shape.ends), range(self.form.first_part, reader.bands)
        done = 0
        with Rasters(
            run, destinations, rasters, grid, reader.crs, self.field, metadata, ends
        ) as written:
            for window in grid.windows(1 << 16):
                parts = np.array([reader.read(window, band + 1).ravel() for band in bands])
                known = np.isfinite(parts).all(axis=0)
                parts = parts[:, known]
                if not self.form.sound(parts):
                    raise InputError(
                        tr(
                            "The bands of {name} are no longer cumulative probabilities. Resample it only by nearest "
                            "neighbour or bilinearly.",
                            name=reader.name,
                        )
                    )
                written.write(window, known, question(self.form.local(parts)))
                done += known.size
                run.monitor.progress(done / (grid.rows * grid.columns))
