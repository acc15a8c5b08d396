"""Short ways to define each kind of parameter. Every one carries help, and few are required."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from ...core.messages import tr

Source = QgsProcessing.SourceType
# QGIS lists a sheet without geometry only if this type stands alone. The run refuses a geometry that it cannot use.
LAYERS_AND_TABLES = (Source.TypeVector,)


def helped(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter


def optional(parameter: Parameter) -> Parameter:
    """For a parameter that is added to a released algorithm, or the modeler would flag saved models that lack it."""
    parameter.setFlags(parameter.flags() | Parameter.Flag.FlagOptional)
    return parameter


def number(
    name: str,
    label: str,
    help_text: str,
    default: float | None = None,
    minimum: float | None = None,
) -> Parameter:
    parameter = QgsProcessingParameterNumber(
        name, label, QgsProcessingParameterNumber.Type.Double, default, optional=default is None
    )
    if minimum is not None:
        parameter.setMinimum(minimum)
    return helped(parameter, help_text)


def integer(
    name: str,
    label: str,
    help_text: str,
    default: int | None,
    minimum: int,
    maximum: int = 2**31 - 1,
) -> Parameter:
    kind = QgsProcessingParameterNumber.Type.Integer
    return helped(
        QgsProcessingParameterNumber(name, label, kind, default, default is None, minimum, maximum),
        help_text,
    )


def choice(
    name: str, label: str, help_text: str, options: Sequence[str], default: int | None = 0
) -> Parameter:
    """Define a choice, which without a `default` may be left empty."""
    parameter = QgsProcessingParameterEnum(
        name, label, list(options), defaultValue=default, optional=default is None
    )
    return helped(parameter, help_text)


def flag(name: str, label: str, help_text: str, default: bool) -> Parameter:
    return helped(QgsProcessingParameterBoolean(name, label, default), help_text)


def text(
    name: str, label: str, help_text: str, default: str | None = None, optional: bool = True
) -> Parameter:
    return helped(QgsProcessingParameterString(name, label, default, optional=optional), help_text)


def layer(
    name: str,
    label: str,
    help_text: str,
    types: Sequence[QgsProcessing.SourceType] = LAYERS_AND_TABLES,
) -> Parameter:
    return helped(
        QgsProcessingParameterFeatureSource(name, label, list(types), optional=name != "INPUT"),
        help_text,
    )


def rasters(name: str, label: str, help_text: str) -> Parameter:
    parameter = QgsProcessingParameterMultipleLayers(
        name, label, Source.TypeRaster, optional=name != "INPUT"
    )
    return helped(parameter, help_text)


def field(name: str, label: str, help_text: str, parent: str, several: bool = False) -> Parameter:
    parameter = QgsProcessingParameterField(
        name,
        label,
        parentLayerParameterName=parent,
        allowMultiple=several,
        optional=name not in ("FIELD", "FIELDS"),
    )
    return helped(parameter, help_text)


def raster_output(name: str, label: str, help_text: str, by_default: bool = False) -> Parameter:
    return helped(
        QgsProcessingParameterRasterDestination(
            name, label, optional=True, createByDefault=by_default
        ),
        help_text,
    )


def layer_output(
    name: str,
    label: str,
    help_text: str,
    kind: QgsProcessing.SourceType = Source.TypeVector,
    by_default: bool = False,
) -> Parameter:
    return helped(
        QgsProcessingParameterFeatureSink(
            name, label, kind, optional=True, createByDefault=by_default
        ),
        help_text,
    )


def file_output(
    name: str, label: str, help_text: str, file_filter: str, by_default: bool = True
) -> Parameter:
    return helped(
        QgsProcessingParameterFileDestination(
            name, label, file_filter, optional=True, createByDefault=by_default
        ),
        help_text,
    )


def report_output(label: str) -> Parameter:
    """The `label` is what the Results Viewer lists."""
    help_text = tr(
        "One HTML file that opens with a verdict in plain words, followed by charts and tables."
    )
    return file_output("OUTPUT_REPORT", label, help_text, "HTML (*.html *.htm)")
