"""The rasters of COVARIATES and CLASS_COVARIATES, read at any places."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...core import Samples
from ...core.arrays import Array, InSpace, seeded_subset
from ...core.messages import tr
from ..framework.run import Run
from ..parameters.model import CovariateSettings
from .rasters import RasterReader, empty_the_voids, raster_readers


class Covariates:
    def __init__(self, run: Run, settings: CovariateSettings) -> None:
        self._run = run
        measured = raster_readers(settings.amounts)
        self._readers = measured + raster_readers(settings.classes)
        self._measured = len(measured)
        for reader in self._readers:
            reader.tell_of_band(run.monitor)
        self._usual: Array | None = None
        self._partial, self._least_share = 0, 1.0

    def __len__(self) -> int:
        return len(self._readers)

    def read(self, places_in: Callable[[RasterReader], Array], points: int) -> tuple[Array, Array]:
        """At each site (p, n), NaN where there is none, and at the `points` of its block (p, points, n). A point that
        lacks a value gets that of its site."""
        read = np.array([reader.at(places_in(reader)) for reader in self._readers])
        for number, reader in enumerate(self._readers):
            usual = None if self._usual is None else self._usual[number]
            empty_the_voids(read[number], usual, reader.name, self._run.doubts())
        read = read.reshape(len(read), points, read.shape[1] // points)
        known = np.isfinite(read).sum(axis=1)
        shares = known.min(axis=0) / points
        partial = shares[(shares > 0) & (shares < 0.98)]
        self._partial, self._least_share = (
            self._partial + len(partial),
            partial.min(initial=self._least_share),
        )
        at_sites = np.nansum(read, axis=1) / np.where(known > 0, known, np.nan)
        at_sites[self._measured :] = np.fmax.reduce(read[self._measured :], axis=1)
        return at_sites, np.where(np.isfinite(read), read, at_sites[:, None])

    def warn_of_partial_blocks(self) -> None:
        if self._partial:
            self._run.monitor.warn(
                tr(
                    "A covariate covers only part of {count} [polygon or cell|polygons or cells], down to "
                    "{share:.0%}. The rest of each is taken to be like that part, so its mean may be far off. Give a "
                    "covariate that covers them.",
                    count=self._partial,
                    share=self._least_share,
                )
            )

    def samples(self, points: Array, values: Array, table: Array | None) -> Samples:
        points = points.view(InSpace)
        if table is None:
            return Samples(points, values)
        return Samples(
            points,
            values,
            table[: self._measured],
            table[self._measured :],
            [one.name for one in self._readers],
        )

    def learn(self, samples: Samples) -> None:
        """Keeps what is usual at the samples, to tell a code for missing data by."""
        if samples.covariates is None:
            return
        self._usual = samples.covariates[:, seeded_subset(len(samples), 1000)]
        for name, row in zip(samples.names, samples.covariates):
            if np.ptp(row) == 0:
                self._run.monitor.warn(
                    tr(
                        "The covariate {name} is constant over the samples, so it explains nothing and is left out.",
                        name=name,
                    )
                )
