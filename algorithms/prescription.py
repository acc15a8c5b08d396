"""From maps and a formula to the files that a controller loads."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import (
    QgsFields,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFolderDestination,
    QgsWkbTypes,
)

from ..core import InputError
from ..core.messages import figure, listing, tr
from ..core.planning.formula import Formula, without_names
from ..core.planning.rates import LIKE_THOUSANDS, Machine, check_thousands, units
from ..core.planning.slivers import patches_of
from ..core.reports import palettes
from ..core.reports.chart import WIDE
from ..core.reports.prescription import Bill, prescription_report
from ..core.reports.zones import zones_chart
from .base import Algorithm
from .framework.arguments import Arguments
from .framework.run import Run
from .jobs.dosing import Doses, DosingSettings
from .jobs.handing_on import for_readers, titled_page
from .parameters import area
from .parameters.inputs import LayerSettings, RasterSettings
from .parameters.kinds import (
    Source,
    choice,
    helped,
    layer_output,
    number,
    raster_output,
    rasters,
    report_output,
    text,
)
from .parameters.samples import as_given
from .sources.formula_maps import FormulaMaps
from .sources.stack import Stack, input_maps
from .spatial.georeference import Crs
from .styling.maps import Raster
from .styling.vector_styles import by_category
from .writers.destinations import Destinations
from .writers.isoxml import stage_isoxml, write_isoxml
from .writers.layers import Column, Rows, write_layer
from .writers.outlines import Patch, check_patches, outlines
from .writers.provenance import provenance
from .writers.rasters import Rasters

# Some terminals load no more.
_MANY_POLYGONS, _MANY_VERTICES = 500, 30_000


class PrescriptionAlgorithm(Algorithm):
    ID = "prescription"
    GROUP = "decide"
    TAGS = (
        "variable rate",
        "lime",
        "fertiliser",
        "ISOXML",
        "ISOBUS",
        "prescrição",
        "taxa variável",
        "calagem",
    )
    PLAIN = ("INPUT", "FORMULA", "UNIT", "MIN_RATE", "MAX_RATE", "CELL_SIZE", "MIN_AREA", "MASK")
    PAGE = "recipes/lime.md"

    def displayName(self) -> str:
        return tr("Prescription")

    def shortHelpString(self) -> str:
        return tr(
            "Turns soil maps and your formula into rates for a controller, with the total to buy.\n"
            "Name each map in double quotes. Lime by base saturation, from maps of the CEC in cmolc/dm³ and of V%, is "
            '1000 * "CEC" * (60 - "V") / 80 in kg/ha.\n'
            "Save the polygons as a shapefile, or choose a folder for ISOXML. No real terminal has been tried: check "
            "the rates on yours before you apply them."
        )

    def definitions(self) -> list[Any]:
        cell = number(
            "CELL_SIZE",
            tr("Width of the implement (m)"),
            tr(
                "Each cell of this size gets its mean rate. If empty, the cells are those of the first map."
            ),
            minimum=0,
        )
        least = number(
            "MIN_AREA",
            tr("Smallest area (ha)"),
            tr("A smaller patch joins the neighbour that it shares the most border with."),
            minimum=0,
        )
        cell.setGuiDefaultValueOverride(15)
        least.setGuiDefaultValueOverride(0.2)
        folder = QgsProcessingParameterFolderDestination(
            "OUTPUT_ISOXML", tr("Folder for ISOXML"), optional=True, createByDefault=False
        )
        return [
            rasters(
                "INPUT",
                tr("Maps"),
                tr("They may differ in grid and CRS. Of a layer, the band that it shows is used."),
            ),
            text(
                "FORMULA",
                tr("Formula"),
                tr(
                    'Name a map by its layer, its file or its field, in double quotes, and a band like "soil"@2. With '
                    "+ - * / ^, comparisons, min, max and if. A result below zero is a rate of 0."
                ),
                optional=False,
            ),
            choice(
                "UNIT",
                tr("Unit"),
                tr("Of what the formula gives, and of all the rates here."),
                [one.name for one in units()],
            ),
            number(
                "MIN_RATE",
                tr("Least rate"),
                tr("A lower rate that is above zero is raised to it."),
                minimum=0,
            ),
            number(
                "MAX_RATE", tr("Highest rate"), tr("A higher rate is lowered to it."), minimum=0
            ),
            number(
                "RATE_STEP",
                tr("Step between rates"),
                tr("By default a round one that gives up to ten rates."),
                minimum=0,
            ),
            as_given(),
            cell,
            least,
            area.mask(tr("The boundary of the field. The polygons end on it.")),
            text(
                "TITLE",
                tr("Title"),
                tr(
                    "Of the report, and of the task on the terminal, where it replaces a task of the same title."
                ),
            ),
            layer_output(
                "OUTPUT",
                tr("Prescription"),
                tr("Single polygons in WGS 84, with the field rate."),
                Source.TypeVectorPolygon,
                by_default=True,
            ),
            raster_output(
                "OUTPUT_RASTER", tr("Rates as a raster"), tr("In the CRS of the first map.")
            ),
            helped(
                folder, tr("Such as the memory stick. The task is added to its folder TASKDATA.")
            ),
            report_output(tr("Report on the prescription")),
            QgsProcessingOutputNumber("TOTAL", tr("Rate times hectares")),
        ]

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        settings = _read_dosing(arguments)
        unit = settings.unit
        title = arguments.text("TITLE").strip()
        typed = arguments.text("FORMULA").strip()
        if "OUTPUT_ISOXML" in destinations:
            stage_isoxml(destinations)
        formula = Formula.of(typed)
        maps = FormulaMaps.of(formula, input_maps(RasterSettings.read(arguments, "INPUT")))
        stack = Stack.read(run, maps.readers, run.monitor.part(0, 0.3))
        if not stack.crs.isValid():
            raise InputError(
                tr(
                    "The first map has no CRS, so a controller could not find the field. Assign its CRS."
                )
            )
        methods = _describe_formula(run, typed, stack, maps, unit.name)
        doses = Doses.of(run, settings, stack, formula, maps)
        run.monitor.progress(0.6)
        patches = _patches(run, stack, doses)
        cells = np.bincount(
            [one.zone - 1 for one in patches], [one.cells for one in patches], len(doses.rates)
        )
        bill, colours = (
            Bill(doses.rates, doses.hectares * cells, unit),
            palettes.class_colours(len(cells), True),
        )
        subject = destinations.presentation.subject = title or unit.name
        destinations.presentation.title = title or self.displayName()
        destinations.presentation.methods = methods
        for sentence in bill.sentences():
            run.monitor.summary(sentence)
        if "OUTPUT" in destinations:
            _write_polygons(run, destinations, patches, bill, doses.hectares, colours)
        raster = Raster("OUTPUT_RASTER", "rate", tr("rates"))
        metadata = provenance(destinations.tool, subject, (), {"METHODS": methods})
        with Rasters(
            run, destinations, [raster], doses.grid, stack.crs, subject, metadata
        ) as written:
            written.write(
                doses.grid.whole, np.ones(doses.cells.size, bool), {"rate": doses.values.ravel()}
            )
        if "OUTPUT_ISOXML" in destinations:
            write_isoxml(
                run,
                destinations,
                doses.values,
                doses.grid,
                stack.crs,
                unit,
                float(bill.hectares.sum()),
                title,
            )
        if "OUTPUT_REPORT" in destinations:
            chart = zones_chart(
                doses.cells, bill.labels, colours, doses.metres, (WIDE[0], 620), 150
            )
            page, warnings = titled_page(title, self.displayName()), for_readers(run.log.warnings)
            destinations.write_text(
                "OUTPUT_REPORT", prescription_report(page, bill, chart, methods, warnings)
            )
        return {"TOTAL": bill.total}


def _read_dosing(arguments: Arguments) -> DosingSettings:
    """Read the machine and the field, and refuse a rate that may have a mark for thousands."""
    for name in ("MIN_RATE", "MAX_RATE", "RATE_STEP"):
        if isinstance(arguments.raw(name), str):
            check_thousands(arguments.text(name), name)
    return DosingSettings(
        unit=arguments.choice("UNIT", units()),
        machine=Machine(
            arguments.number("MIN_RATE") or 0.0,
            arguments.number("MAX_RATE"),
            arguments.number("RATE_STEP"),
        ),
        cell_size=arguments.number("CELL_SIZE"),
        smallest_patch=arguments.number("MIN_AREA") or 0.0,
        mask=LayerSettings.read_if_given(arguments, "MASK"),
    )


def _describe_formula(run: Run, typed: str, stack: Stack, maps: FormulaMaps, unit: str) -> str:
    """Tell the log which map each name or letter is, with its range, and return that sentence."""
    meanings = []
    for reference, row in maps.reader_of.items():
        low, high = (
            figure(float(end), 3)
            for end in (stack.layers.table[row].min(), stack.layers.table[row].max())
        )
        meanings.append(f"{reference} = {stack.layers.names[row]} ({low} – {high})")
    said = tr("The rate in {unit} is {formula}.", unit=unit, formula=typed)
    if meanings:
        said = tr(
            "The rate in {unit} is {formula}, where {maps}.",
            unit=unit,
            formula=typed,
            maps="; ".join(meanings),
        )
    run.monitor.summary(said)
    if doubtful := LIKE_THOUSANDS.search(without_names(typed)):
        run.monitor.warn(
            tr(
                '"{number}" in FORMULA is read as a decimal. Write thousands without a mark.',
                number=doubtful[0],
            )
        )
    if maps.unused:
        run.monitor.warn(
            tr(
                "The formula does not use {names}. Check it, and the list of maps.",
                names=listing(maps.unused),
            )
        )
    return said


def _patches(run: Run, stack: Stack, doses: Doses) -> list[Patch]:
    check_patches(len(run.waiting_for(patches_of, doses.cells)[1]) - 1)
    patches = outlines(run, doses.cells, doses.grid, stack.crs, Crs("EPSG:4326"), doses.mask)
    vertices = sum(one.shape.constGet().nCoordinates() for one in patches)
    if len(patches) > _MANY_POLYGONS or vertices > _MANY_VERTICES:
        run.monitor.warn(
            tr(
                "There are {count} polygons with {vertices} vertices, which a terminal may refuse. Raise CELL_SIZE, "
                "MIN_AREA or RATE_STEP.",
                count=len(patches),
                vertices=vertices,
            )
        )
    return sorted(patches, key=lambda one: one.zone)


def _write_polygons(
    run: Run,
    destinations: Destinations,
    patches: list[Patch],
    bill: Bill,
    hectares: float,
    colours: list[str],
) -> None:
    rows = Rows(
        QgsFields(),
        QgsWkbTypes.Type.Polygon,
        Crs("EPSG:4326"),
        [(one.shape, []) for one in patches],
    )
    columns = [
        Column("rate", [bill.rates[one.zone - 1] for one in patches]),
        Column("unit", [bill.unit.name] * len(patches), str),
        Column("area_ha", [one.cells * hectares for one in patches]),
        Column("zone", [one.zone for one in patches], int),
    ]
    legend = [
        (zone, f"{label} ({figure(area, 3)} ha)", colour)
        for zone, (label, area, colour) in enumerate(zip(bill.labels, bill.hectares, colours), 1)
        if area
    ]
    title = f"{destinations.presentation.subject}: {tr('prescription')}"
    write_layer(run, destinations, "OUTPUT", title, rows, columns, by_category("zone", legend))
