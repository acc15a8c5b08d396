"""The maps of a numeric field's local distributions: their means, quantiles and risks.

Indicator kriging, Map samples and Map in depth all make them here, on a `MapJob`.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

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
from .stored_distribution import FORM_KEY


def map_distributions(job: MapJob, thresholds: list[float], levels: list[float]) -> dict[str, str]:
    """Map the local distributions of a numeric field, and write what is asked of them.

    The outputs include the probability of exceeding each of the `thresholds`, and the quantile at
    each of the probability `levels`. Return the model, the methods and the cut-offs as text.
    """
    fitted = job.fitter.indicators(job.fitting, levels, thresholds, job.has_blocks)
    form = fitted.block_form if job.output_grid and job.settings.area.blocks else fitted.form
    distribution = probabilities(
        "OUTPUT_CCDF", "bands", tr("distribution"), form.band_names, {FORM_KEY: form.to_json()}
    )
    rasters = [
        Raster("OUTPUT", "estimate", tr("estimate")),
        Raster("OUTPUT_MEDIAN", "median", tr("median")),
        expected_error(),
        Raster("OUTPUT_IQR", "iqr", tr("interquartile range"), palettes.UNCERTAINTY),
        Raster("OUTPUT_VARIANCE", "variance", tr("variance"), palettes.UNCERTAINTY),
        Raster("OUTPUT_ENTROPY", "entropy", tr("entropy"), palettes.UNCERTAINTY),
        quantiles("OUTPUT_QUANTILES", "quantiles", levels),
        above("OUTPUT_EXCEEDANCE", "exceedance", thresholds),
        replace(distribution, holds_values=not form.textbook),
    ]
    columns = partial(_distribution_columns, fitted)
    texts = job.write(fitted, rasters, job.targets(fitted), columns, thresholds)
    return {**texts, "CUTOFFS": " ".join(map(repr, fitted.cutoffs))}


def settle_exceedance(
    run: Run, destinations: Destinations, thresholds: list[float], used_elsewhere: bool = False
) -> None:
    """Make the output of the probability of exceeding agree with the `thresholds`, or refuse.

    They are `used_elsewhere` if target sites or simulated volumes need them.
    """
    destinations.presentation.first = "OUTPUT_EXCEEDANCE"
    if thresholds:
        drawn = {"OUTPUT_EXCEEDANCE", "OUTPUT_REPORT"} & set(destinations.texts)
        if not (drawn or used_elsewhere):
            run.monitor.warn(
                tr("THRESHOLDS is not used, because the output OUTPUT_EXCEEDANCE is not asked for.")
            )
    elif destinations.is_temporary("OUTPUT_EXCEEDANCE") and len(destinations.texts) > 1:
        # The dialog ticks this output by default, so a temporary one need not have been meant.
        destinations.drop("OUTPUT_EXCEEDANCE")
        run.monitor.info(tr("There is no risk map, because THRESHOLDS is empty."))
    elif "OUTPUT_EXCEEDANCE" in destinations:
        raise InputError(
            tr("The probability of exceeding needs a limit. Type one or more in THRESHOLDS.")
        )


def _distribution_columns(fitted: FittedDistribution, results: dict[str, Array]) -> list[Column]:
    """Return the summaries of each distribution, and then columns such as q05, p_gt_2_5, cdf_1."""
    by_name = [
        (name, results[name]) for name in ("estimate", "median", "iqr", "variance", "entropy")
    ]
    for level, values in zip(fitted.spec.quantiles, results["quantiles"]):
        prefix = "q0" if level < 0.1 else "q"
        by_name.append((f"{prefix}{100 * level:.10g}", values))
    for threshold, values in zip(fitted.spec.thresholds, results["exceedance"]):
        by_name.append((f"p_gt_{threshold:.12g}", values))
    for number, values in zip(range(1, len(fitted.cutoffs) + 1), results["ccdf"]):
        by_name.append((f"cdf_{number}", values))
    return [Column(name.replace(".", "_"), values) for name, values in by_name]
