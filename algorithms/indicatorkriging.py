"""Indicator kriging of values."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsProcessingOutputString

from ..core import InputError
from ..core.arrays import Array
from ..core.messages import tr
from ..core.models.distribution import FittedDistribution
from ..core.reports import palettes
from .base import Algorithm
from .framework.run import Run
from .jobs.map_job import MapJob
from .jobs.stored_distribution import SHAPE_KEY
from .parameters import area, distributions, model, neighbourhood, samples
from .parameters.kinds import raster_output, text
from .styling.maps import Raster, above, probabilities, quantiles
from .writers.destinations import Destinations
from .writers.layers import Column


class IndicatorKrigingAlgorithm(Algorithm):
    ID = "indicatorkriging"
    GROUP = "map"
    TAGS = (
        "uncertainty",
        "probability",
        "risk",
        "quantile",
        "entropy",
        "distribution",
        "indicação",
        "indicatriz",
        "indicadora",
        "incerteza",
        "risco",
    )
    PLAIN = ("INPUT", "FIELD", "MODEL", "THRESHOLDS", "PIXEL_SIZE", "MASK", "EXTENT", "TARGETS")

    def displayName(self) -> str:
        return tr("Indicator kriging")

    def shortHelpString(self) -> str:
        return tr(
            "Maps a numeric field with error bars that follow the data: wide where nearby samples disagree, narrow "
            "where they agree.\nChoose the samples and the field, and run. The tool works out at each cell the "
            "chance of staying below each of several cut-offs, and so the whole range of likely values. It suits "
            "skewed data, outliers and many zeros.\nType a limit to get the risk of passing it. The output "
            "Distribution answers further questions later. With polygons as target sites, every result is that of the "
            "polygon's mean."
        )

    def definitions(self) -> list[Any]:
        return [
            *samples.definitions(intervals=True),
            *model.definitions(),
            text(
                "THRESHOLDS",
                tr("Limits to exceed"),
                tr(
                    "Values in the field's units, such as 500 1000. The output Probability of "
                    "exceeding gets a band for each."
                ),
            ),
            text(
                "QUANTILES",
                tr("Quantile levels"),
                tr("From 0 to 1. The levels 0.05 and 0.95 bound a 90% interval."),
                "0.05 0.95",
            ),
            *distributions.distribution(),
            *distributions.calibration(),
            *neighbourhood.definitions(),
            *model.covariates(),
            *distributions.soft(),
            *area.blocks(),
            *area.grid(),
            raster_output(
                "OUTPUT",
                tr("Estimate"),
                tr("The mean of the local distribution, in the field's units."),
                by_default=True,
            ),
            raster_output(
                "OUTPUT_IQR",
                tr("Interquartile range"),
                tr("The width of the middle half of the likely values, in the field's units."),
                by_default=True,
            ),
            raster_output(
                "OUTPUT_VARIANCE",
                tr("Variance"),
                tr("The variance of the local distribution, in the field's units squared."),
                by_default=True,
            ),
            distributions.entropy_output(),
            raster_output(
                "OUTPUT_MEDIAN", tr("Median"), tr("An estimate that outliers barely move, in the field's units.")
            ),
            raster_output("OUTPUT_QUANTILES", tr("Quantiles"), tr("A band for each level, in the field's units.")),
            raster_output(
                "OUTPUT_EXCEEDANCE",
                tr("Probability of exceeding"),
                tr("A band for each limit, from 0 to 1. Without a limit, a temporary one is not made."),
                by_default=True,
            ),
            raster_output(
                "OUTPUT_CCDF",
                tr("Distribution"),
                tr(
                    "A GeoTIFF whose first bands hold the probability up to each cut-off. Query distribution and "
                    "Classify distribution read it."
                ),
                by_default=True,
            ),
            *area.sites(polygons=True),
            QgsProcessingOutputString("VARIOGRAM", tr("Variogram as text")),
            QgsProcessingOutputString("CUTOFFS", tr("Cut-offs")),
        ]

    def execute(self, run: Run, destinations: Destinations) -> dict[str, Any]:
        levels, thresholds = run.numbers("QUANTILES"), run.numbers("THRESHOLDS")
        destinations.presentation.first = "OUTPUT_EXCEEDANCE"
        if not thresholds and destinations.is_temporary("OUTPUT_EXCEEDANCE") and len(destinations.texts) > 1:
            destinations.drop("OUTPUT_EXCEEDANCE")
            run.monitor.info(tr("There is no risk map, because THRESHOLDS is empty."))
        if "OUTPUT_EXCEEDANCE" in destinations and not thresholds:
            raise InputError(tr("The probability of exceeding needs a limit. Type one or more in THRESHOLDS."))
        if thresholds and "OUTPUT_EXCEEDANCE" not in destinations and "OUTPUT_SITES" not in destinations:
            run.monitor.warn(tr("THRESHOLDS is not used, because the output OUTPUT_EXCEEDANCE is not asked for."))
        job = MapJob(run, destinations, "indicators")
        fitted = job.fitter.indicators(job.fitting, levels, thresholds, job.has_blocks)
        form = fitted.block_form if job.output_grid and run.flag("BLOCK") else fitted.form
        rasters = [
            Raster("OUTPUT", "estimate", tr("estimate")),
            Raster("OUTPUT_MEDIAN", "median", tr("median")),
            Raster("OUTPUT_IQR", "iqr", tr("interquartile range"), palettes.UNCERTAINTY),
            Raster("OUTPUT_VARIANCE", "variance", tr("variance"), palettes.UNCERTAINTY),
            Raster("OUTPUT_ENTROPY", "entropy", tr("entropy"), palettes.UNCERTAINTY),
            quantiles("OUTPUT_QUANTILES", "quantiles", levels),
            above("OUTPUT_EXCEEDANCE", "exceedance", thresholds),
            replace(
                probabilities("OUTPUT_CCDF", "bands", tr("distribution"), form.band_names, {SHAPE_KEY: form.to_json()}),
                holds_values=not form.textbook,
            ),
        ]
        values = job.write(fitted, rasters, job.targets(fitted), lambda results: _columns(fitted, results))
        return {**values, "CUTOFFS": " ".join(map(repr, fitted.cutoffs))}


def _columns(fitted: FittedDistribution, results: dict[str, Array]) -> list[Column]:
    names = [
        *(f"q{'0' * (level < 0.1)}{100 * level:.10g}" for level in fitted.spec.quantiles),
        *(f"p_gt_{threshold:.12g}" for threshold in fitted.spec.thresholds),
        *(f"cdf_{number}" for number in range(1, len(fitted.cutoffs) + 1)),
    ]
    rows = [*results["quantiles"], *results["exceedance"], *results["ccdf"]]
    summaries = [Column(name, results[name]) for name in ("estimate", "median", "iqr", "variance", "entropy")]
    return [*summaries, *(Column(name.replace(".", "_"), row) for name, row in zip(names, rows))]
