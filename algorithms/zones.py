"""Zones with their hectares, from rasters."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsFields,
    QgsGeometry,
    QgsProcessingOutputNumber,
    QgsProcessingParameterCrs,
    QgsWkbTypes,
)

from ..core import InputError, limits
from ..core.messages import figure, listing, tr
from ..core.planning.clusters import FUZZINESS
from ..core.planning.rates import check_thousands
from ..core.planning.zones import Summary, Zones
from ..core.reading.labels import safe_names
from ..core.reports import palettes
from ..core.reports.zones import labels_with_rates, total_sentences, zone_warnings, zones_report
from .base import Algorithm
from .framework.arguments import Arguments
from .framework.run import Run
from .parameters.inputs import RasterSettings, read_crs
from .parameters.kinds import (
    Source,
    helped,
    integer,
    layer_output,
    number,
    raster_output,
    rasters,
    report_output,
    text,
)
from .parameters.samples import as_given
from .sources.stack import Stack, input_maps, stored_labels
from .spatial.georeference import Crs
from .styling.maps import RISK_KEY, Raster
from .styling.vector_styles import by_category
from .writers.destinations import Destinations
from .writers.layers import Column, Rows, write_layer
from .writers.outlines import check_patches, outlines
from .writers.provenance import METHODS_KEY, provenance
from .writers.rasters import Rasters

_FOR_OLD_CONTROLLERS = str.maketrans({"≤": "<=", "–": "-"})


@dataclass(frozen=True)
class ZoneSettings:
    """How the zones are drawn, and the rate that each gets."""

    breaks: list[float]
    # None for the recommended number.
    count: int | None
    fuzziness: float
    # In hectares.
    smallest_patch: float
    rates: list[float]
    # Invalid where the polygons keep the CRS of the first raster.
    crs: Crs

    @classmethod
    def read(cls, arguments: Arguments) -> ZoneSettings:
        """Read the zones' parameters, and refuse a rate that may have a mark for thousands."""
        check_thousands(arguments.text("RATES"), "RATES")
        return cls(
            breaks=arguments.numbers("BREAKS"),
            count=arguments.integer("ZONE_COUNT"),
            fuzziness=arguments.number("FUZZINESS") or FUZZINESS,
            smallest_patch=arguments.number("MIN_AREA") or 0.0,
            rates=arguments.numbers("RATES"),
            crs=read_crs(arguments, "TARGET_CRS"),
        )


class ZonesAlgorithm(Algorithm):
    ID = "zones"
    GROUP = "decide"
    TAGS = (
        "management zones",
        "hectares",
        "fuzzy c-means",
        "variable rate",
        "prescription",
        "zonas de manejo",
        "taxa variável",
    )
    PLAIN = ("INPUT", "BREAKS", "ZONE_COUNT", "MIN_AREA", "RATES", "TARGET_CRS")
    PAGE = "recipes/zones.md"

    def displayName(self) -> str:
        return tr("Zones")

    def shortHelpString(self) -> str:
        return tr(
            "Turns maps into polygons with labels and hectares.\nWith one raster and limits, the zones lie between "
            "the limits. A map of classes keeps its classes. Otherwise the rasters are grouped into management zones "
            "by fuzzy c-means, and the number of zones is recommended for you.\nFor rates from a formula, use "
            "Prescription."
        )

    def definitions(self) -> list[Any]:
        fuzziness = number(
            "FUZZINESS",
            tr("Fuzziness exponent"),
            tr("Of fuzzy c-means. The higher it is, the more the zones overlap."),
            FUZZINESS,
            1.05,
        )
        fuzziness.setMaximum(4)
        return [
            rasters(
                "INPUT",
                tr("Rasters"),
                tr(
                    "The first in the list sets the grid, and management zones are numbered by its mean, from low to "
                    "high. Of a layer, the band that it shows is used."
                ),
            ),
            text(
                "BREAKS",
                tr("Limits between the zones"),
                tr(
                    "For one raster: ascending values, such as 20 50. Each zone includes its upper limit."
                ),
            ),
            integer(
                "ZONE_COUNT",
                tr("Number of zones"),
                tr("For management zones. If empty, the recommended number is used."),
                None,
                2,
                limits.ZONES,
            ),
            number(
                "MIN_AREA",
                tr("Smallest area (ha)"),
                tr("A smaller patch joins the neighbour that it shares the most border with."),
                minimum=0,
            ),
            text(
                "RATES",
                tr("Rates"),
                tr("A number for each zone in order, such as 80 120 160, for the field rate."),
            ),
            helped(
                QgsProcessingParameterCrs("TARGET_CRS", tr("CRS of the polygons"), optional=True),
                tr("By default that of the first raster. Most controllers want EPSG:4326."),
            ),
            fuzziness,
            as_given(),
            layer_output(
                "OUTPUT",
                tr("Zones"),
                tr(
                    "A feature for each zone, with its label, its hectares and the mean of each raster."
                ),
                Source.TypeVectorPolygon,
                by_default=True,
            ),
            raster_output(
                "OUTPUT_RASTER", tr("Zones as a raster"), tr("The number of each cell's zone.")
            ),
            report_output(tr("Report on the zones")),
            QgsProcessingOutputNumber("ZONE_COUNT", tr("Number of zones")),
        ]

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        monitor = run.monitor
        settings = ZoneSettings.read(arguments)
        readers = input_maps(RasterSettings.read(arguments, "INPUT"))
        stack = Stack.read(run, readers, monitor.part(0, 0.2))
        layers = stack.layers
        zones, ordered = _zones(run, settings, stack)
        zones = zones.finished(layers, settings.smallest_patch, monitor.part(0.6, 0.7))
        ramp = palettes.RISK if RISK_KEY in stack.readers[0].metadata else palettes.ESTIMATE
        rates = _rates(settings, zones)
        summary = run.waiting_for(Summary.of, zones, layers)
        colours = palettes.class_colours(len(zones.labels), ordered, ramp)
        methods = destinations.presentation.methods = _methods(settings, stack, zones)
        fields = dict.fromkeys(name.partition(": ")[0] for name in layers.names)
        destinations.presentation.subject = subject = listing(fields, 3)
        for zone, area in zip(summary.numbers, summary.hectares):
            monitor.summary(
                f"{labels_with_rates(zones.labels, rates)[zone - 1]}: {figure(area)} ha"
            )
        for sentence in total_sentences(summary, rates):
            monitor.summary(sentence)
        for warning in zone_warnings(zones, summary):
            monitor.warn(warning)
        if "OUTPUT" in destinations:
            _write_polygons(run, destinations, settings, stack, zones, summary, colours)
        raster = Raster(
            "OUTPUT_RASTER",
            "zone",
            tr("zones"),
            ramp,
            classes=dict(enumerate(zones.labels, 1)),
            ordered=ordered,
        )
        with Rasters(
            run,
            destinations,
            [raster],
            stack.grid,
            stack.crs,
            subject,
            provenance(destinations.tool, subject, (), {"METHODS": methods}),
        ) as written:
            for window in stack.grid.windows(1 << 18):
                monitor.check()
                cells = zones.cells[window.slices].ravel()
                written.write(window, cells > 0, {"zone": cells[cells > 0]})
        if "OUTPUT_REPORT" in destinations:
            destinations.write_text(
                "OUTPUT_REPORT", zones_report(zones, layers, summary, colours, stack.cell, rates)
            )
        return {"ZONE_COUNT": len(summary.numbers)}


def _zones(run: Run, settings: ZoneSettings, stack: Stack) -> tuple[Zones, bool]:
    """With whether they have an order."""
    layers = stack.layers
    breaks = settings.breaks
    count = settings.count
    if breaks and (len(layers.names) > 1 or count not in (None, len(breaks) + 1)):
        raise InputError(
            tr(
                "BREAKS is for one raster, and sets the number of zones itself. Clear it, or clear ZONE_COUNT and "
                "the other rasters."
            )
        )
    if breaks:
        return Zones.between(layers, breaks), True
    classes = stack.classes() if len(layers.names) == 1 and not count else None
    if classes is not None:
        run.monitor.info(tr("The raster holds classes, and each is a zone."))
        return Zones.of_classes(layers, classes), False
    for reader in stack.readers:
        labels = {**stored_labels(reader), **reader.labels}.values()
        # Two classes are as good as an amount, and so are those between limits, such as "≤ 20".
        if len(labels) > 2 and not all(re.search("[0-9]", label) for label in labels):
            run.doubts().refuse(
                tr(
                    "{name} holds classes, whose codes would be taken as amounts.", name=reader.name
                ),
                tr("Leave it out, or make zones of it alone, without ZONE_COUNT."),
            )
    return Zones.clustered(layers, count, settings.fuzziness, run.monitor.part(0.2, 0.6)), True


def _methods(settings: ZoneSettings, stack: Stack, zones: Zones) -> str:
    """After those of the maps."""
    how = (
        tr("by fuzzy c-means")
        if zones.clustering
        else tr("between limits")
        if settings.breaks
        else tr("from their classes")
    )
    own = tr("Zones of {names} were drawn {how}.", names=listing(stack.layers.names, 30), how=how)
    if least := settings.smallest_patch:
        own += " " + tr("Patches under {area} ha joined a neighbour.", area=figure(least))
    return "\n\n".join(
        [
            *dict.fromkeys(filter(None, (one.metadata.get(METHODS_KEY) for one in stack.readers))),
            own,
        ]
    )


def _rates(settings: ZoneSettings, zones: Zones) -> list[float]:
    rates = settings.rates
    if min(rates, default=0) < 0:
        raise InputError(tr("RATES cannot be below zero. Type 0 for a zone that gets nothing."))
    if rates and len(rates) != len(zones.labels):
        cure = (
            tr("Limits make one zone more than there are of them: give a rate for each zone.")
            if settings.breaks
            else tr("Give one for each, or set ZONE_COUNT.")
            if zones.clustering
            else tr("Give one for each, in this order: {labels}.", labels=listing(zones.labels, 20))
        )
        fault = tr(
            "There are {count} zones, and RATES has {given} [number|numbers].",
            count=len(zones.labels),
            given=len(rates),
        )
        raise InputError(f"{fault} {cure}")
    return rates


def _write_polygons(
    run: Run,
    destinations: Destinations,
    settings: ZoneSettings,
    stack: Stack,
    zones: Zones,
    summary: Summary,
    colours: list[str],
) -> None:
    check_patches(int(summary.patches.sum()))
    numbers = summary.numbers.tolist()
    crs = settings.crs
    rates = settings.rates
    patches = outlines(run, zones.cells, stack.grid, stack.crs, crs)
    shapes = {
        zone: QgsGeometry.collectGeometry([one.shape for one in patches if one.zone == zone])
        for zone in numbers
    }
    for shape in shapes.values():
        shape.convertToMultiType()
    labels = [zones.labels[zone - 1] for zone in numbers]
    shapefile = destinations.texts["OUTPUT"].lower().endswith(".shp")
    names = safe_names(
        (f"{'m' if shapefile else 'mean'}_{name}" for name in stack.layers.names),
        8 if shapefile else 40,
    )
    columns = [
        Column("zone", numbers, int),
        Column(
            "label",
            [label.translate(_FOR_OLD_CONTROLLERS) if shapefile else label for label in labels],
            str,
        ),
        Column("area_ha", summary.hectares),
        *([Column("rate", [rates[zone - 1] for zone in numbers])] if rates else []),
        *(Column(name.replace("-", "_"), means) for name, means in zip(names, summary.means)),
    ]
    rows = Rows(
        QgsFields(),
        QgsWkbTypes.Type.MultiPolygon,
        crs if crs.isValid() else stack.crs,
        [(shapes[zone], []) for zone in numbers],
    )
    legend = [
        (
            zone,
            f"{labels_with_rates(zones.labels, rates)[zone - 1]} ({figure(area, 3)} ha)",
            colours[zone - 1],
        )
        for zone, area in zip(numbers, summary.hectares)
    ]
    write_layer(
        run,
        destinations,
        "OUTPUT",
        f"{destinations.presentation.subject}: {tr('zones')}",
        rows,
        columns,
        by_category("zone", legend),
    )
