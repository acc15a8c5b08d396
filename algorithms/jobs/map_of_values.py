"""The map of a numeric field's kriged values, for Kriging, Cokriging and Map in depth."""

from __future__ import annotations

from ...core.arrays import Array
from ...core.messages import tr
from ...core.reports import palettes
from ..styling.maps import Raster, expected_error
from ..writers.layers import Column
from .map_job import MapJob


def map_values(job: MapJob) -> dict[str, str]:
    """Krige a numeric field and write its outputs. Return the model and the methods as text."""
    fitted = job.fitter.values(job.fitting)
    rasters = [
        Raster("OUTPUT", "estimate", tr("estimate")),
        Raster("OUTPUT_VARIANCE", "variance", tr("variance"), palettes.UNCERTAINTY),
        expected_error(),
    ]
    return job.write(fitted, rasters, job.targets(fitted), _value_columns)


def _value_columns(results: dict[str, Array]) -> list[Column]:
    return [Column(name, values) for name, values in results.items()]
