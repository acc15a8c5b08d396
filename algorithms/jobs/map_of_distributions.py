"""The maps of a numeric field's distributions: for Indicator kriging, and for Map samples."""

from __future__ import annotations

from dataclasses import replace

from ...core import InputError
from ...core.arrays import Array
from ...core.messages import tr
from ...core.models.distribution import FittedDistribution
from ...core.reports import palettes
from ..framework.run import Run
from ..styling.maps import Raster, above, expected_error, probabilities, quantiles
from ..writers.destinations import Destinations
from ..writers.layers import Column
from .map_job import MapJob
from .stored_distribution import SHAPE_KEY


def settle_exceedance(
    run: Run, destinations: Destinations, thresholds: list[float], used_elsewhere: bool = False
) -> None:
    """Make the output of the probability of exceeding agree with the `thresholds`, or refuse.

    They are `used_elsewhere` if target sites or simulated volumes need them.
    """
    destinations.presentation.first = "OUTPUT_EXCEEDANCE"
    if (
        not thresholds
        and destinations.is_temporary("OUTPUT_EXCEEDANCE")
        and len(destinations.texts) > 1
    ):
        destinations.drop("OUTPUT_EXCEEDANCE")
        run.monitor.info(tr("There is no risk map, because THRESHOLDS is empty."))
    if "OUTPUT_EXCEEDANCE" in destinations and not thresholds:
        raise InputError(
            tr("The probability of exceeding needs a limit. Type one or more in THRESHOLDS.")
        )
    used = used_elsewhere or {"OUTPUT_EXCEEDANCE", "OUTPUT_REPORT"} & set(destinations.texts)
    if thresholds and not used:
        run.monitor.warn(
            tr("THRESHOLDS is not used, because the output OUTPUT_EXCEEDANCE is not asked for.")
        )


def map_distributions(job: MapJob, thresholds: list[float], levels: list[float]) -> dict[str, str]:
    fitted = job.fitter.indicators(job.fitting, levels, thresholds, job.has_blocks)
    form = fitted.block_form if job.output_grid and job.settings.area.blocks else fitted.form
    rasters = [
        Raster("OUTPUT", "estimate", tr("estimate")),
        Raster("OUTPUT_MEDIAN", "median", tr("median")),
        expected_error(),
        Raster("OUTPUT_IQR", "iqr", tr("interquartile range"), palettes.UNCERTAINTY),
        Raster("OUTPUT_VARIANCE", "variance", tr("variance"), palettes.UNCERTAINTY),
        Raster("OUTPUT_ENTROPY", "entropy", tr("entropy"), palettes.UNCERTAINTY),
        quantiles("OUTPUT_QUANTILES", "quantiles", levels),
        above("OUTPUT_EXCEEDANCE", "exceedance", thresholds),
        replace(
            probabilities(
                "OUTPUT_CCDF",
                "bands",
                tr("distribution"),
                form.band_names,
                {SHAPE_KEY: form.to_json()},
            ),
            holds_values=not form.textbook,
        ),
    ]
    values = job.write(
        fitted, rasters, job.targets(fitted), lambda results: _columns(fitted, results), thresholds
    )
    return {**values, "CUTOFFS": " ".join(map(repr, fitted.cutoffs))}


def _columns(fitted: FittedDistribution, results: dict[str, Array]) -> list[Column]:
    names = [
        *(f"q{'0' * (level < 0.1)}{100 * level:.10g}" for level in fitted.spec.quantiles),
        *(f"p_gt_{threshold:.12g}" for threshold in fitted.spec.thresholds),
        *(f"cdf_{number}" for number in range(1, len(fitted.cutoffs) + 1)),
    ]
    rows = [*results["quantiles"], *results["exceedance"], *results["ccdf"]]
    summaries = [
        Column(name, results[name]) for name in ("estimate", "median", "iqr", "variance", "entropy")
    ]
    return [*summaries, *(Column(name.replace(".", "_"), row) for name, row in zip(names, rows))]
