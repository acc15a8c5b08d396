"""The maps of a numeric field's values: for Kriging, Cokriging and Map in depth."""

from __future__ import annotations

from ...core.messages import tr
from ...core.reports import palettes
from ..styling.maps import Raster, expected_error
from ..writers.layers import Column
from .map_job import MapJob


def map_values(job: MapJob) -> dict[str, str]:
    fitted = job.fitter.values(job.fitting)
    rasters = [
        Raster("OUTPUT", "estimate", tr("estimate")),
        Raster("OUTPUT_VARIANCE", "variance", tr("variance"), palettes.UNCERTAINTY),
        expected_error(),
    ]
    return job.write(
        fitted,
        rasters,
        job.targets(fitted),
        lambda results: list(map(Column, results, results.values())),
    )
