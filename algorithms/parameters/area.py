"""The parameters that say where to predict: the grid, the mask and the target sites."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterExtent,
    QgsProcessingParameterRasterLayer,
)

from ...core import limits
from ...core.messages import tr
from .kinds import (
    Parameter,
    Source,
    choice,
    flag,
    helped,
    integer,
    layer,
    layer_output,
    number,
    optional,
)


def mask(help_text: str) -> Parameter:
    return layer("MASK", tr("Mask"), help_text)


def footprint() -> Parameter:
    parameter = choice(
        "FOOTPRINT",
        tr("Area to fill"),
        tr(
            "Near the samples leaves empty what no sample speaks of, following the outline of the survey and of each "
            "cluster. It is the default in dialogs. A mask overrides it."
        ),
        [tr("The whole extent"), tr("Only near the samples")],
    )
    parameter.setGuiDefaultValueOverride(1)
    return optional(parameter)


def extent() -> Parameter:
    return helped(
        QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
        tr(
            "The area to map. By default that of the template, else of the mask, else of the samples."
        ),
    )


def grid() -> list[Parameter]:
    return [
        number(
            "PIXEL_SIZE",
            tr("Cell size"),
            tr(
                "In the units of the output CRS. For longitude and latitude that is degrees, and a size too large for "
                "degrees is taken as metres. By default a round size that suits the extent."
            ),
            minimum=0,
        ),
        mask(
            tr(
                "Polygons, a closed line, a list of vertices or a Surfer .bln file, such as a farm boundary. Only "
                "cells "
                "whose centre lies inside are mapped."
            )
        ),
        footprint(),
        extent(),
        helped(
            QgsProcessingParameterCrs("TARGET_CRS", tr("Output CRS"), optional=True),
            tr("By default that of the samples."),
        ),
        helped(
            QgsProcessingParameterRasterLayer("TEMPLATE", tr("Template raster"), optional=True),
            tr("The output takes this raster's CRS and lines up with its cells."),
        ),
    ]


def blocks(usual: int = 6, most: int = limits.BLOCK_POINTS) -> list[Parameter]:
    label = tr("Estimate cell averages")
    help_text = tr("Block kriging: the mean of each cell, in place of the value at its centre.")
    points = integer(
        "BLOCK_POINTS",
        tr("Points per side of a block"),
        tr(
            "How finely a cell or a polygon is cut up to find its mean. One that holds many samples is cut more finely."
        ),
        usual,
        1,
        most,
    )
    return [optional(flag("BLOCK", label, help_text, False)), optional(points)]


def sites(polygons: bool = False) -> list[Parameter]:
    help_text = (
        tr("Points to predict at, or polygons whose mean is wanted.")
        if polygons
        else tr("Points to predict at.")
    )
    return [
        layer("TARGETS", tr("Target sites"), help_text),
        layer_output(
            "OUTPUT_SITES",
            tr("Results at the target sites"),
            tr(
                "The target sites with their attributes and every result. It is made whenever there are target sites."
            ),
            Source.TypeVectorAnyGeometry,
            by_default=True,
        ),
    ]
