"""Sequential simulation."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber, QgsProcessingOutputString

from ..core import InputError, Monitor, limits
from ..core.arrays import Array, middle_one
from ..core.messages import figure, shown, tr
from ..core.models.fitted import Fitted
from ..core.reports import palettes
from ..core.reports.simulation import simulation_report
from ..core.simulation.realizations import check_size, simulate_cells
from ..core.simulation.summary import Summary
from ..core.variogram.text import models_text
from .base import Algorithm
from .framework.arguments import Arguments
from .framework.run import Run
from .jobs.fitting import Fitter
from .jobs.handing_on import methods_of
from .parameters import area, deliverables, distributions, model, neighbourhood, samples
from .parameters.distributions import SimulationSettings
from .parameters.kinds import integer, layer_output, raster_output, report_output, text
from .parameters.stages import MapSettings
from .sites.output_grid import OutputGrid
from .sources.survey import survey_of_either_kind
from .styling.maps import Raster, probabilities, risks
from .writers.destinations import Destinations
from .writers.layers import Column, Rows, write_layer
from .writers.provenance import provenance
from .writers.rasters import Rasters

_DEFAULT_CELLS = 50_000


class SimulateAlgorithm(Algorithm):
    ID = "simulate"
    GROUP = "decide"
    TAGS = (
        "stochastic",
        "sequential indicator simulation",
        "sisim",
        "sgsim",
        "realizations",
        "area",
        "simulação",
        "realizações",
    )
    PLAIN = (
        "INPUT",
        "FIELD",
        "VARIABLE",
        "REALIZATIONS",
        "THRESHOLDS",
        "PIXEL_SIZE",
        "MASK",
        "EXTENT",
    )
    PAGE = "recipes/risk.md"

    def displayName(self) -> str:
        return tr("Simulate")

    def shortHelpString(self) -> str:
        return tr(
            "Draws many equally likely maps that honour the samples and are as rough as the real thing, where "
            "kriging gives one smooth map.\nTogether they answer what kriging cannot: how much land in all lies "
            "above a limit or in each class, with error bars.\nNo single realisation is the best guess. The same "
            "seed gives the same realisations."
        )

    def modes(self) -> dict[str, str]:
        return {"indicators": tr("values"), "categories": tr("categories")}

    def definitions(self) -> list[Any]:
        areas = {
            "AREA_MEAN": tr("Mean area"),
            "AREA_SD": tr("Standard deviation of the area"),
            "AREA_Q05": tr("Area, 5% quantile"),
            "AREA_Q95": tr("Area, 95% quantile"),
        }
        return [
            *samples.definitions(intervals=True),
            model.numbers_or_labels(),
            integer(
                "REALIZATIONS",
                tr("Number of realisations"),
                tr("How many maps to draw. Error bars on areas need 50 or more."),
                50,
                1,
                limits.REALIZATIONS,
            ),
            text(
                "THRESHOLDS",
                tr("Limits to exceed"),
                tr(
                    "Values in the field's units. The area above each is reported; by default that "
                    "above the middle cut-off."
                ),
            ),
            distributions.seed(),
            *model.definitions(),
            samples.edge_value(),
            *neighbourhood.nearest(24),
            distributions.approach(disjunctive=False),
            *model.covariates(),
            *distributions.cutoffs(),
            *distributions.interpolation(),
            distributions.decluster(),
            distributions.proportions(),
            *distributions.soft(),
            *area.grid(),
            raster_output("OUTPUT", tr("Realisations"), tr("A band for each."), by_default=True),
            raster_output(
                "OUTPUT_FREQUENCIES",
                tr("Frequencies"),
                tr("The share of realisations above each limit, or in each class, from 0 to 1."),
                by_default=True,
            ),
            raster_output(
                "OUTPUT_MEAN",
                tr("Mean"),
                tr("For values: the mean of the realisations, in the field's units."),
            ),
            raster_output(
                "OUTPUT_DEVIATION",
                tr("Standard deviation"),
                tr("For values: the spread of the realisations, in the field's units."),
            ),
            layer_output(
                "OUTPUT_AREAS",
                tr("Total areas"),
                tr(
                    "A row for each limit or class and realisation, in hectares and in layer units squared (square "
                    "metres for longitude and latitude)."
                ),
            ),
            report_output(tr("Simulation report")),
            QgsProcessingOutputString("VARIOGRAM", tr("Variogram as text")),
            deliverables.methods(),
            *(
                QgsProcessingOutputNumber(name, tr("{area}, in layer units squared", area=label))
                for name, label in areas.items()
            ),
        ]

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        monitor = run.monitor
        settings = MapSettings.read(arguments)
        simulation = SimulationSettings.read(arguments)
        count = simulation.count
        seed = simulation.seed
        variable = model.read_numbers_or_labels(arguments)
        survey = survey_of_either_kind(run, settings.survey, variable, monitor.part(0, 0.05))
        destinations.presentation.first = "OUTPUT_FREQUENCIES"
        of_classes = survey.variable == "categories"
        if of_classes and ("OUTPUT_MEAN" in destinations or "OUTPUT_DEVIATION" in destinations):
            raise InputError(
                tr("Classes have no mean or standard deviation. Ask for OUTPUT_FREQUENCIES.")
            )
        fitter = Fitter(run, settings.method, survey)
        output_grid = OutputGrid(run, settings.area, survey, fitter.soft, _DEFAULT_CELLS)
        grid, fitting = output_grid.grid, monitor.part(0.05, 0.2)
        check_size(grid.rows * grid.columns, count)
        thresholds = [] if of_classes else arguments.numbers("THRESHOLDS")
        fitted, sets, classes = _fit(fitter, thresholds, of_classes, fitting)
        source, rasters = fitted.simulable(), _rasters(count, list(sets.values()), classes)
        cells = output_grid.cells()
        output_grid.warn_of_empty_cells()
        summary = Summary(output_grid.cell_areas(cells.index), list(sets), of_classes)
        chosen = np.zeros(grid.rows * grid.columns, bool)
        chosen[cells.index] = True

        gaussian = source.gaussian_count(count)
        method = _method(gaussian, count)
        monitor.info(tr("Method: {method}.", method=method))
        drawn = tr(
            "{count} [realisation was|realisations were] drawn by {method}, with the seed {seed}.",
            count=count,
            method=method,
            seed=seed,
        )
        methods = destinations.presentation.methods = methods_of(
            survey, fitted, output_grid, None, [drawn]
        )
        facts = {**fitted.facts(), "GAUSSIAN_REALIZATIONS": str(gaussian), "METHODS": methods}
        metadata = provenance(destinations.tool, survey.field, fitted.models, facts)
        with Rasters(
            run,
            destinations,
            rasters,
            grid,
            output_grid.crs,
            survey.field,
            metadata,
            None if of_classes else survey.samples.numbers,
        ) as written:
            for number, values in enumerate(
                simulate_cells(fitted, cells, count, seed, run.pool, monitor.part(0.2, 0.85))
            ):
                written.write(grid.whole, chosen, {"realisation": values}, number)
                summary.add(values)
                monitor.progress(0.85 + 0.15 * number / count)
            written.write(
                grid.whole, chosen, {"mean": summary.mean, "deviation": summary.deviation()}
            )
            for number in range(len(sets)):
                written.write(grid.whole, chosen, {"frequency": summary.frequency(number)}, number)

        names = list(sets.values())
        statistics = summary.area_statistics()
        variogram = models_text(fitted.models)
        unit, size = survey.subject.area()
        for name, mean, low, high in zip(
            names, statistics["mean"], statistics["q05"], statistics["q95"]
        ):
            monitor.summary(
                tr(
                    "Area of {name}: {mean} {unit}, with a 90% interval from {low} to {high}.",
                    name=name,
                    unit=unit,
                    mean=figure(mean / size),
                    low=figure(low / size),
                    high=figure(high / size),
                )
            )
        if "OUTPUT_AREAS" in destinations:
            write_layer(
                run,
                destinations,
                "OUTPUT_AREAS",
                f"{survey.field}: {tr('areas')}",
                Rows.plain(),
                _area_columns(names, summary, size if unit == "ha" else np.nan),
            )
        if "OUTPUT_REPORT" in destinations:
            used = [variogram] * (gaussian < count)
            if gaussian and source.gaussian is not None:
                used.insert(0, source.gaussian.scores.described(source.gaussian.model))
            destinations.write_text(
                "OUTPUT_REPORT",
                simulation_report(survey.subject, names, summary, seed, used, method),
            )
        return {
            "VARIOGRAM": variogram,
            "METHODS": methods,
            **{
                f"AREA_{name.upper()}": float(statistics[name][0])
                for name in ("mean", "sd", "q05", "q95")
            },
        }


def _method(gaussian: int, count: int) -> str:
    if 0 < gaussian < count:
        return tr(
            "sequential simulation, the first {count} realisations Gaussian and the rest by indicators",
            count=gaussian,
        )
    return (
        tr("sequential Gaussian simulation") if gaussian else tr("sequential indicator simulation")
    )


def _fit(
    fitter: Fitter, asked: list[float], of_classes: bool, monitor: Monitor
) -> tuple[Fitted, dict[float, str], dict[int, str]]:
    """The fit; the limits or class codes whose areas are wanted, with their names; and the labels of any classes."""
    if of_classes:
        classes = fitter.categories(monitor)
        labels = dict(zip(classes.codes.tolist(), classes.labels))
        return classes, {float(code): label for code, label in labels.items()}, labels
    fitted = fitter.indicators(monitor, (), asked, told=False)
    thresholds = fitted.spec.thresholds or [middle_one(fitted.cutoffs)]
    return (
        fitted,
        {threshold: f"{fitted.data.name} > {shown(threshold)}" for threshold in thresholds},
        {},
    )


def _rasters(count: int, names: list[str], classes: dict[int, str]) -> list[Raster]:
    bands = [tr("realisation {number}", number=number + 1) for number in range(count)]
    return [
        Raster(
            "OUTPUT",
            "realisation",
            tr("realisations"),
            bands=bands,
            classes=classes,
            bands_apart=False,
        ),
        Raster("OUTPUT_MEAN", "mean", tr("mean of the realisations")),
        Raster(
            "OUTPUT_DEVIATION", "deviation", tr("spread of the realisations"), palettes.UNCERTAINTY
        ),
        (probabilities if classes else risks)(
            "OUTPUT_FREQUENCIES", "frequency", tr("frequencies"), names
        ),
    ]


def _area_columns(names: list[str], summary: Summary, hectare: float) -> list[Column]:
    areas: Array = summary.areas
    return [
        Column("set", [name for name in names for _ in areas[0]], str),
        Column("realization", np.tile(np.arange(1, areas.shape[1] + 1), len(names)), int),
        Column("area", areas.ravel()),
        Column("share", areas.ravel() / summary.total_area),
        Column("area_ha", areas.ravel() / hectare),
    ]
